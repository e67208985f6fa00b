import subprocess
import sys
from dataclasses import replace
from html import unescape
from types import SimpleNamespace

import pytest

from assignments.authoring.family import family_names, load_family
from autograder.marking import model_answer
from autograder.marking.draughting import misdrawings
from course import Practice
from kinematics_core import InputError

pytestmark = pytest.mark.slow


def asked(practice, answers, **more):
    """As the front end asks."""
    shown = practice.keeper.shown
    question = {"family": shown["family"], "variant": shown["variant"], "answers": answers}
    return practice.keeper.answer(question | more)


def said(practice, name, typed):
    verdict = asked(practice, {name: typed})["verdicts"][name]
    return f"{verdict['symbol']} {verdict['words']}"


@pytest.mark.parametrize("family", family_names())
def test_the_exact_answer_is_right_in_every_box(family):
    practice = Practice(family)
    parts = practice.variant.parts
    assert practice.variant == load_family(family).variant(1)
    assert [part["name"] for part in practice.keeper.shown["problem"]["parts"]] == [
        part.name for part in parts
    ]
    verdicts = asked(practice, {part.name: model_answer(part) for part in parts})["verdicts"]
    assert [(verdict["symbol"], verdict["right"]) for verdict in verdicts.values()] == [("✓", True)] * len(
        parts
    )


def test_a_slip_is_named_without_giving_the_answer_away():
    practice = Practice("engine-rubbing")
    part = next(part for part in practice.variant.parts if part.name.startswith("rubbing"))
    answer = asked(practice, {part.name: model_answer(replace(part, value=2 * part.value))})
    verdict = answer["verdicts"][part.name]
    assert verdict["symbol"] == "✗" and "diameter" in verdict["words"]
    assert model_answer(part) not in unescape(verdict["words"] + answer["solution"])


def test_the_step_that_went_wrong_is_named():
    practice = Practice("four-bar-polygon")
    part = practice.variant.parts[0]
    verdicts = [
        asked(practice, {part.name: wrong.text})["verdicts"][part.name]
        for wrong in misdrawings(practice.variant, part)
    ]
    assert any("along BC; it must be square to it" in each["words"] for each in verdicts)
    assert not any(each["right"] for each in verdicts)


@pytest.mark.parametrize(
    ("typed", "advice"), [("4.8", "no unit"), ("4.8 rad/s", "no sense"), ("4.8 m/s", "rad/s"), ("<b>x", "?")]
)
def test_an_incomplete_answer_gets_advice_and_no_verdict(typed, advice):
    shown = said(Practice("four-bar-velocities"), "omega_rocker", typed)
    assert advice in shown and not {"✓", "✗"} & set(shown) and "<b>x" not in shown


def test_the_solution_is_not_sent_until_it_is_asked_for():
    practice = Practice("four-bar-velocities")
    assert asked(practice, {})["solution"] == ""
    solution = asked(practice, {}, solution=True)["solution"]
    assert "Mark the pole" in solution
    assert all(model_answer(part) in solution for part in practice.variant.parts if part.kind == "quantity")


def test_new_numbers_are_marked_by_their_own_key_and_an_old_variant_comes_back():
    practice = Practice("four-bar-velocities", "four-bar-polygon")
    first = practice.variant
    answers = {part.name: model_answer(part) for part in first.parts}
    assert not all(each["right"] for each in asked(practice, answers, variant=2)["verdicts"].values())
    assert practice.variant.givens != first.givens and practice.keeper.shown["variant"] == 2
    assert all(each["right"] for each in asked(practice, answers, variant=1)["verdicts"].values())
    asked(practice, {}, family=1)
    assert practice.variant.family == "four-bar-polygon"


@pytest.mark.parametrize(
    ("kept", "number", "typed"),
    [
        ({"variant": 3, "answers": {"four-bar-velocities 3": {"v_C": "1 m/s"}}}, 3, "1 m/s"),
        ({"variant": 3, "subject": "shaper 1"}, 1, ""),
        ({"family": 7, "variant": "3", "answers": {"four-bar-velocities 1": {"v_C": 5}}}, 1, ""),
        ({"family": None, "variant": -4, "answers": []}, 1, ""),
    ],
)
def test_it_opens_as_its_cell_left_it_unless_that_is_damaged(monkeypatch, kept, number, typed):
    request = {"metadata": {"kinematics_practice": {"format": 1, "subject": "four-bar-velocities 1"} | kept}}
    shell = SimpleNamespace(user_ns={}, kernel=SimpleNamespace(get_parent=lambda: request))
    monkeypatch.setattr("course.widgets.keeper.get_ipython", lambda: shell)
    practice = Practice("four-bar-velocities")
    marks = {each.part: each.typed for each in practice.marks()}
    assert (practice.keeper.shown["variant"], marks["v_C"]) == (number, typed)


def test_answers_from_the_first_release_keep_their_problems(monkeypatch):
    kept = {"format": 1, "subject": "four-bar-polygon 1", "variant": 1}
    kept["answers"] = {"four-bar-polygon 1": {"velocity_polygon": {"text": "b = (-1.753, -0.153) m/s"}}}
    request = {"metadata": {"kinematics_practice": kept}}
    shell = SimpleNamespace(user_ns={}, kernel=SimpleNamespace(get_parent=lambda: request))
    monkeypatch.setattr("course.widgets.keeper.get_ipython", lambda: shell)
    practice = Practice("four-bar-polygon")
    assert "is 95°" in practice.variant.statement and practice.marks()[0].points[0].credit == 1

    working = practice.keeper.working
    answers = working["answers"] | {"four-bar-polygon 2": {"omega_rocker": "1 rad/s"}}
    request["metadata"]["kinematics_practice"] = working | {"variant": 2, "answers": answers}
    assert Practice("four-bar-polygon").variant == load_family("four-bar-polygon").variant(2)


def test_the_still_picture_holds_the_whole_question():
    practice = Practice("four-bar-velocities")
    still = practice.still()
    assert all(part.prompt in still.text for part in practice.variant.parts) and still.panels


def test_a_set_of_parts_is_a_problem_of_its_own():
    shown = Practice("toggle-press", "toggle-press:accelerations").keeper.shown
    assert [family["name"] for family in shown["families"]] == ["toggle-press", "toggle-press:accelerations"]
    assert "acceleration" in Practice("toggle-press:accelerations").variant.constructions


def test_a_misspelt_family_is_named():
    with pytest.raises(InputError, match="Did you mean 'shaper'"):
        Practice("shapper")


def test_it_imports_nothing_that_a_browsers_python_lacks():
    script = """import sys
from course import Practice, Sketchpad
Practice("four-bar-polygon").keeper.answer({"family": 0, "variant": 2, "solution": True})
print(*{"filelock", "nbgrader", "multiprocessing", "matplotlib", "openpyxl", "nbformat"} & {*sys.modules})"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == ""
