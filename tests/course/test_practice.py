from dataclasses import replace
from html import unescape
from types import SimpleNamespace

import pytest

from assignments.authoring.family import family_names, load_family
from autograder.marking import model_answer
from course import Practice
from kinematics_core import InputError


def part_named(practice, name):
    return next(part for part in practice.variant.parts if part.name == name)


def said(practice, name):
    return unescape(practice.verdicts[name].value)


@pytest.mark.parametrize("family", family_names())
def test_the_exact_answer_is_right_in_every_box(family):
    practice = Practice(family)
    assert practice.variant == load_family(family).variant(1)
    assert {*practice.boxes, *practice.pads} == {part.name for part in practice.variant.parts}
    for name, box in practice.boxes.items():
        box.value = model_answer(part_named(practice, name))
        assert "✓" in said(practice, name)
    assert practice.score.value == f"{len(practice.boxes)} of {len(practice.variant.parts)} right."


def test_a_slip_is_named_without_giving_the_answer_away():
    practice = Practice("engine-rubbing")
    part = part_named(practice, "rubbing_O")
    practice.boxes[part.name].value = model_answer(replace(part, value=2 * part.value))
    assert "✗" in said(practice, part.name) and "diameter" in said(practice, part.name)
    assert model_answer(part) not in said(practice, part.name) + practice.solution.value


@pytest.mark.parametrize(
    ("typed", "advice"), [("4.8", "no unit"), ("4.8 rad/s", "no sense"), ("4.8 m/s", "rad/s"), ("<b>x", "?")]
)
def test_an_incomplete_answer_gets_advice_and_no_verdict(typed, advice):
    practice = Practice("four-bar-velocities")
    practice.boxes["omega_rocker"].value = typed
    shown = practice.verdicts["omega_rocker"].value
    assert advice in shown and not {"✓", "✗"} & set(shown) and "<b>x" not in shown


def test_the_solution_stays_folded_until_it_is_asked_for():
    practice = Practice("four-bar-velocities")
    assert practice.solution.value == ""
    practice.unfold.value = True
    assert "Mark the pole" in practice.solution.value
    assert all(model_answer(part) in practice.solution.value for part in practice.variant.parts[1:])


def test_new_numbers_start_afresh_and_an_old_variant_comes_back():
    practice = Practice("four-bar-velocities", "four-bar-polygon")
    first = practice.variant
    practice.boxes["v_C"].value, practice.unfold.value = "1 m/s", True
    practice.new.click()
    assert practice.variant.givens != first.givens
    assert (practice.boxes["v_C"].value, practice.solution.value, practice.score.value) == ("", "", "")
    practice.number.value = 1
    assert (practice.variant, practice.boxes["v_C"].value) == (first, "1 m/s")
    practice.family.index = 1
    assert practice.variant.family == "four-bar-polygon" and practice.pads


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
    assert (practice.number.value, practice.boxes["v_C"].value) == (number, typed)


def test_the_still_picture_holds_the_whole_question():
    practice = Practice("four-bar-velocities")
    still = practice.still()
    assert all(part.prompt in still.text for part in practice.variant.parts) and still.panels


def test_a_misspelt_family_is_named():
    with pytest.raises(InputError, match="Did you mean 'shaper'"):
        Practice("shapper")
