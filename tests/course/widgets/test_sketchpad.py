import json
import math

import numpy as np
import pytest

from assignments.authoring.family import load_family
from assignments.variants.problem import problem
from autograder.answers.points import parse_polygon
from course import Sketchpad
from course.widgets.sketch import Sketch
from kinematics_core.mechanisms import CATALOGUE, four_bar, slider_crank, slotted_lever
from tests.course.widgets.using import click, point, press


def rule(pad, key, edge):
    pad.edge.value = next(index for label, index in pad.edge.options if label.startswith(edge))
    press(pad, key)


def lay_off(pad, vector):
    press(pad, *f"{abs(vector):.5f}", ">" if vector.real > 0 else "<")
    assert pad.message == ""


def drawn(pad, unit="m/s"):
    return {name: place.point for name, place in parse_polygon(pad.text, unit).items()}


def four_bar_pad(sense=">"):
    pad = Sketchpad(four_bar())
    press(pad, *f"s0,6283{sense}n", *"ds", *"ods", *"xn")
    return pad


def test_the_textbook_construction_gives_the_solvers_velocities():
    pad, now = four_bar_pad(), four_bar().solve()
    assert drawn(pad) == pytest.approx({"b": now.point("B").velocity, "c": now.point("C").velocity}, abs=1e-4)
    click(pad, "Check")
    assert pad.frame.text.startswith("Right")


def test_a_polygon_with_coriolis_can_be_drawn():
    mechanism = CATALOGUE["inverted_slider_crank"]()
    pad, now = Sketchpad(mechanism, "acceleration"), mechanism.solve()
    rule(pad, "p", "OA")
    lay_off(pad, now.point("A").acceleration)
    click(pad, "Name a′")
    rule(pad, "s", "the guide at A")
    lay_off(pad, -now.slide("block").coriolis)
    press(pad, "p", "o")
    rule(pad, "p", "QA")
    lay_off(pad, -(now.omega("lever") ** 2) * (now.point("A").position - now.point("Q").position))
    press(pad, "s", "x")
    assert "the lines parallel to the guide at A and square to QA cross" in pad.frame.text
    click(pad, "Join")
    assert "joining" in pad.frame.text
    press(pad, "o")
    under = now.links["lever"].at(now.point("A").position).acceleration
    lay_off(pad, under * 650 / (1000 * np.linalg.norm(now.position("A", "Q"))))
    click(pad, "Name r′")
    assert drawn(pad, "m/s^2")["r"] == pytest.approx(now.point("R").acceleration, abs=0.02)


def test_the_check_says_which_point_is_wrong_and_why():
    pad = four_bar_pad("<")
    click(pad, "Check")
    assert "reversed" in pad.frame.text and "b ✗" in pad.frame.panels["paper"].svg()
    press(pad, "u")
    assert "✗" not in pad.frame.panels["paper"].svg()


def test_the_pencil_snaps_and_the_ruler_measures():
    pad, now = four_bar_pad(), four_bar().solve()
    b, c = now.point("B").velocity, now.point("C").velocity
    miss = 1.5j * pad.frame.panels["paper"].scale
    point(pad, "down", "paper", b + miss)
    click(pad, "Measure from here")
    point(pad, "down", "paper", c - miss)
    assert f"{abs(c - b):.3f} m/s at 120.4° from point b" in pad.frame.text
    point(pad, "down", "paper", (b + c) / 2 + miss)
    click(pad, "Name c")
    assert ((drawn(pad)["c"] - b) / (c - b)).imag == pytest.approx(0, abs=1e-3)


def test_a_click_on_a_link_puts_the_set_square_on_it():
    pad, now = Sketchpad(slider_crank()), slider_crank().solve()
    point(pad, "down", "configuration", (now.point("A").position + now.point("B").position) / 2)
    assert "set square is on AB." in pad.frame.text


def test_undo_takes_back_anything_even_clear():
    pad = four_bar_pad()
    text, sketch = pad.text, pad.sketch
    press(pad, "Delete")
    assert list(drawn(pad)) == ["b"]
    click(pad, "Clear")
    assert (pad.text, pad.sketch) == ("", Sketch())
    press(pad, "Undo", "u")
    assert (pad.text, pad.sketch) == (text, sketch)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [("1>", "needs a line"), ("s>", "Type the length"), ("s1..2>", "cannot read"), ("s0>", "positive")]
    + [("s99999999>", "millimetres"), ("j", "two points"), ("sx", "crosses no"), ("u", "nothing to undo")],
)
def test_a_tool_that_cannot_be_used_says_why(keys, cause):
    pad = Sketchpad(four_bar())
    press(pad, *keys)
    assert cause in pad.message and pad.text == ""


def test_the_paper_follows_a_long_line():
    pad = Sketchpad(four_bar())
    press(pad, *"s60>n")
    assert ">b<" in pad.frame.panels["paper"].svg() and ">a, d<" in pad.frame.panels["paper"].svg()


def test_a_students_problem_has_no_check():
    variant = load_family("four-bar-polygon").variant(1)
    pad = Sketchpad.for_part(problem(variant), variant.parts[0].name)
    press(pad, *"s1>nc")
    assert "Check" not in repr(pad.children) and pad.frame.text.startswith("The pencil is at point b")


@pytest.mark.parametrize(
    "name", ["trunnion", "five_bar", "two_sliders", "wheel_on_line", "quadrant_and_rack"]
)
def test_any_mechanism_has_a_pad_whose_text_names_every_point(name):
    for kind in ("velocity", "acceleration"):
        pad = Sketchpad(CATALOGUE[name], kind)
        while "Still to name" in pad.frame.text:
            press(pad, "n")
        press(pad, "c")
        assert pad.message == "" and "missing" not in pad.frame.text


def test_working_survives_json_and_damage_to_it_costs_only_the_lines():
    pad = Sketchpad(slotted_lever())
    press(pad, *"s1>ds")
    working = json.loads(json.dumps(pad.sketch.working()))
    assert Sketch.from_working(working).working()["lengths"] == working["lengths"]
    assert len(Sketch.from_working(working).lines) == 2
    for lines in (7, [[1, 2]], [[0, 0, 0, 0, "a", "b"]], [[math.nan, 0, 1, 0, "a", "b"]]):
        assert Sketch.from_working(working | {"lines": lines}) == Sketch()


def test_a_point_of_an_acceleration_polygon_is_spoken_of_with_its_prime():
    pad = Sketchpad(four_bar(), "acceleration")
    press(pad, *"p7.9<n")
    assert "The pencil is at point b′:" in pad.frame.text
