"""The kernel's end of the tutor: the record of skills, and the problems that it offers."""

import json

import pytest

from assignments.authoring.family import load_family
from assignments.variants.problem import problem
from autograder.tutor.skills import SKILLS
from course import Practice, Sketchpad
from course.widgets.tutoring.record import FILE


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def standing(practice, facts):
    return practice.keeper.answer({"facts": facts})["standing"]


def shown(found):
    return [skill["id"] for skill in found["skills"] if skill["shown"]]


def test_the_browsers_facts_and_the_files_fill_each_others_gaps():
    practice = Practice("four-bar-velocities")
    assert shown(standing(practice, [])) == [] and not FILE.exists()
    standing(practice, [[1, "shaper 1", "omega", True]])
    assert shown(standing(practice, [[2, "shaper 2", "omega", True]])) == ["omega"]
    assert shown(standing(Practice("engine-rubbing"), [])) == ["omega"]
    found = standing(practice, [[3, "shaper 2", "omega", False], 7, [4, "shaper 3", "omega"], None])
    assert (shown(found), found["weakest"], len(found["facts"])) == ([], "omega", 3)


@pytest.mark.parametrize("held", ["{", json.dumps({"format": 2, "facts": []})])
def test_a_file_that_cannot_be_read_is_left_alone_and_the_browsers_facts_still_count(held):
    FILE.write_text(held, encoding="utf-8")
    found = standing(Practice("crank-pin"), [[n, f"shaper {n}", "omega", True] for n in (1, 2)])
    assert (shown(found), found["filed"], FILE.read_text(encoding="utf-8")) == (["omega"], False, held)


def test_guidance_fades_from_one_problem_to_the_next_and_comes_back_after_a_mistake():
    facts, levels = [], []
    for number, right in enumerate([True, True, False, True], 1):
        facts += [[number, f"four-bar-velocities {number}", skill, right] for skill in SKILLS]
        levels.append(standing(Practice("four-bar-velocities", variant=number), facts)["guidance"])
    assert levels == ["steps", "hints", "none", "steps"]


def test_a_problem_like_it_is_one_not_tried_and_may_be_another_lessons():
    practice = Practice("crank-pin")
    facts = [[1, "engine-rubbing 1", "rubbing", False]]
    choice = practice.keeper.answer({"like": "rubbing", "facts": facts})["choice"]
    practice.keeper.answer(choice)
    assert practice.variant == load_family("engine-rubbing").variant(2)
    practice.keeper.answer(choice | {"family": 0})
    assert practice.variant == load_family("crank-pin").variant(2)


@pytest.mark.parametrize("name", ["nothing", "mine.toml", "shaper:nothing"])
def test_an_address_that_names_no_shipped_problem_is_told_so(name):
    assert name in Practice("crank-pin").keeper.answer({"like": name, "facts": []})["error"]


def test_a_homework_pad_gives_no_advice():
    pad = Sketchpad.for_part(problem(load_family("four-bar-polygon").variant(1)), "velocity_polygon")
    assert pad.keeper.answer({"advise": ["velocity_polygon"], "answers": {}, "hint": True}) == {
        "verdict": None
    }


def test_a_fresh_start_sets_earlier_problems_aside_and_can_be_taken_back():
    practice = Practice("crank-pin")
    first = [[n, f"engine-rubbing {n}", "rubbing", True] for n in (1, 2)]
    assert shown(standing(practice, first)) == ["rubbing"]
    # The last student's answers are still in the notebook, and are marked again when it opens.
    found = standing(practice, [[3, "", "", True], [4, "engine-rubbing 2", "omega", True]])
    assert found["afresh"] and not any(skill["tries"] for skill in found["skills"])
    assert practice.keeper.answer({"like": "engine-rubbing", "facts": []})["choice"]["variant"] == 3
    assert shown(standing(practice, [[n, f"shaper {n}", "sliding", True] for n in (5, 6)])) == ["sliding"]
    found = standing(practice, [[7, "", "", False]])
    assert (shown(found), found["afresh"]) == (["rubbing", "sliding"], False)
