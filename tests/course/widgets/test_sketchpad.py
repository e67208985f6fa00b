"""The sketchpad's Python end. Drawing itself is tested in tests/course/web/test_board.py."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

from assignments.authoring.family import family_names, load_family, polygon_variant
from assignments.handouts.board import board_spec
from assignments.variants.problem import problem
from autograder.marking.draughting import board_answer
from course import Sketchpad
from kinematics_core import InputError
from kinematics_core.mechanisms import CATALOGUE, four_bar, inverted_slider_crank

pytestmark = pytest.mark.slow

VARIANT = polygon_variant(four_bar(), "velocity")
(PART,) = VARIANT.parts


def checked(pad, text):
    return pad.keeper.answer({"text": text})["verdict"]


def in_a_cell(monkeypatch, kept=None, **variables):
    request = {"metadata": {"kinematics_sketch": kept}}
    shell = SimpleNamespace(user_ns=variables, kernel=SimpleNamespace(get_parent=lambda: request))
    monkeypatch.setattr("course.widgets.keeper.get_ipython", lambda: shell)
    return variables


def test_the_check_says_which_point_is_wrong_and_why():
    pad = Sketchpad(four_bar())
    assert checked(pad, board_answer(VARIANT, PART))["words"].startswith("Right")
    backwards = replace(PART, points={name: -at for name, at in PART.points.items()})
    assert "You drew ab backwards" in checked(pad, board_answer(VARIANT, backwards))["words"]
    assert checked(pad, "") is None


def test_a_polygon_that_is_right_so_far_is_told_so():
    verdict = checked(Sketchpad(four_bar()), "b = (0.4813, -0.4039) m/s")
    assert "placed are right" in verdict["words"] and not verdict["right"]


def test_a_students_problem_has_no_check():
    variant = load_family("four-bar-polygon").variant(1)
    pad = Sketchpad.for_part(problem(variant), variant.parts[0].name)
    assert not pad.keeper.shown["problem"] and checked(pad, "b = (1, 0) m/s") is None


@pytest.mark.parametrize("name", CATALOGUE)
def test_any_mechanism_has_a_pad_that_offers_every_name_and_states_the_givens(name):
    for kind in ("velocity", "acceleration"):
        shown = Sketchpad(CATALOGUE[name], kind).keeper.shown
        (paper,) = [paper for paper in shown["board"]["papers"] if paper["part"]]
        assert paper["kind"] == kind and "/s" in shown["givens"]
        assert paper["names"] and {*paper["names"]} <= {name.lower() for name in shown["board"]["places"]}


@pytest.mark.parametrize("family", family_names())
def test_every_problem_has_a_paper_for_each_drawing_and_no_key(family):
    variant = load_family(family).variant(1)
    if not variant.mechanism:
        assert not any(part.is_drawn or part.points for part in variant.parts)
        return
    spec = json.loads(json.dumps(board_spec(problem(variant)), allow_nan=False))
    on_board = {paper["part"] for paper in spec["papers"]} | {*(spec["centres"] or {}).values()}
    assert {part.name for part in variant.parts if part.kind in ("polygon", "centre")} <= on_board
    # A chain with no driver has no velocities to draw.
    first = ["configuration", "velocity"] if "[[drivers]]" in variant.mechanism else ["configuration"]
    assert [paper["kind"] for paper in spec["papers"][:2]] == first
    assert {*spec} == {"figure", "origin", "places", "links", "guides", "centres", "first", "papers"}


@pytest.mark.parametrize(
    ("mechanism", "kind", "subject"),
    [
        (four_bar(), "velocity", "46536bc6658e"),
        (
            inverted_slider_crank(crank=180, frame=400, angle=110, speed="20 rad/s cw"),
            "acceleration",
            "9976b93131ff",
        ),
    ],
)
def test_a_drawing_that_the_first_release_kept_is_known_for_its_own(monkeypatch, mechanism, kind, subject):
    text = f"b = (0.5, 0.25) {'m/s' if kind == 'velocity' else 'm/s²'}"
    in_a_cell(monkeypatch, {"format": 1, "subject": subject, "lines": [], "lengths": [], "text": text})
    assert Sketchpad(mechanism, kind).text == text
    assert Sketchpad(four_bar(angle=10), kind).text == ""


def test_typed_points_are_restated_for_the_board_and_a_drawing_reaches_its_variable(monkeypatch):
    variables = in_a_cell(monkeypatch, polygon="B: 500 mm/s to the right")
    pad = Sketchpad(four_bar(), name="polygon")
    assert pad.keeper.shown["restated"] == "b = (0.5, 0) m/s"
    pad.keeper.text = board_answer(VARIANT, PART)
    assert variables["polygon"] == pad.text
    still = pad.still()
    assert ">c<" in still.panels["paper"].svg() and "working" not in still.text


def test_work_from_a_later_release_is_refused(monkeypatch):
    in_a_cell(monkeypatch, {"format": 2, "subject": "46536bc6658e"})
    with pytest.raises(InputError, match="format 2"):
        Sketchpad(four_bar())
