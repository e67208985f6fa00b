"""Whatever the right answer is, the circles can spell it, and the marker gives it full marks."""

import cmath
import math
from dataclasses import replace

import pytest

from assignments.scanned.rows import lines_for
from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant
from autograder import mark
from course.simulated_scans.candidate import circles_for


def rows_of(part, policy=USUAL):
    return [
        [{"text": text} for text, _ in group.choices] for line in lines_for(part, policy) for group in line
    ]


def credit(part, policy=USUAL):
    rows = rows_of(part, policy)
    assert all(len(row) > 1 for row in rows)
    text = "".join(box["text"] for box in circles_for(part, rows))
    (given,) = mark(Variant("", "", "", "", {}, (part,), ()), {"x": text}, policy)
    assert not given.review, (text, given.reason)
    return given.credit


def quantity(unit, sense, value, direction=2.3456):
    turn = direction if sense in ("direction", "components") else None
    band = 0.01 * abs(value) or 0.01
    return Part("x", "quantity", "", unit, 1, sense, value, band, turn, 0.01)


ASKED = [
    *((unit, "none") for unit in ("", "mm", "in", "s", "deg", "W", "hp", "N", "lbf", "m/s")),
    *((unit, "turning") for unit in ("rad/s", "rpm", "rad/s^2", "N*m", "lbf*ft")),
    *((unit, sense) for unit in ("m/s", "ft/s^2", "in") for sense in ("horizontal", "vertical", "direction")),
    ("m/s", "components"),
    ("in/s^2", "components"),
]


@pytest.mark.parametrize(("unit", "sense"), ASKED)
@pytest.mark.parametrize("policy", [USUAL, Policy(flat_band=0.001)])
def test_every_value_can_be_filled_in(unit, sense, policy):
    signs = (1, -1) if sense in ("turning", "horizontal", "vertical") else (1,)
    for size in (0.0, 1.00499, 9.99951, 0.0381234, 1.23456e-5, 4.56789e7):
        assert [credit(quantity(unit, sense, sign * size), policy) for sign in signs] == [1] * len(signs)


@pytest.mark.parametrize("degrees", [0, 0.4, 5, 89.5, 180, 270, 359.7, -30])
def test_every_direction_can_be_filled_in(degrees):
    turn = math.radians(degrees)
    assert (
        credit(quantity("m/s", "direction", 2.0, turn))
        == credit(quantity("m/s", "components", 2.0, turn))
        == 1
    )
    assert credit(Part("x", "centre", "", "mm", direction=turn, direction_band=0.03)) == 1


def test_counts_and_choices():
    assert {credit(Part("x", "count", "", "", value=count)) for count in (-2, 0, 1, 28, 120)} == {1}
    assert credit(Part("x", "choice", "", "", value=4, options=tuple("vwxyz"))) == 1


def test_the_circles_say_nothing_of_the_key():
    assert len({str(rows_of(quantity("rad/s", "turning", value))) for value in (0, -3e-4, 4.8, 6e4)}) == 1
    assert len({str(rows_of(Part("x", "count", "", "", value=count))) for count in (-1, 0, 6, 45)}) == 1
    far = Part("x", "centre", "", "mm", direction=1.0, direction_band=0.03)
    assert rows_of(far) == rows_of(replace(far, direction=None, points={"centre": cmath.rect(0.1, 1)}))
