import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assignments.authoring.arithmetic import evaluate
from assignments.authoring.givens import fill_table, fill_text
from kinematics_core import InputError

VALUES = {"crank": 40.0, "angle": 30, "way.sign": "-", "pose.x": -5, "in": 2}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2*crank + 1", 81),
        ("crank - 10 - 5", 25),
        ("crank / 4 / 2", 5),
        ("-2^2", -4),
        ("2**3^2", 512),
        ("2^-1", 0.5),
        ("(crank − 4) × .5 ÷ in", 9),
        ("crank * sin(angle) - pose.x", 25),
        ("atan(-1, -1) + acos(0) + asin(1) + atan(1)", 90),
        ("sqrt(abs(-9)) * pi", 3 * math.pi),
        ("round(2.5) + round(137, 5)", 138),
    ],
)
def test_sums_follow_the_usual_rules(text, value):
    assert evaluate(text, VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "no function"),
        ("crank.real", "not in"),
        ("1/(crank-40)", "no value"),
        ("9^9^9^9", "no value"),
        ("(-8)^0.5", "no value"),
        ("(" * 50 + "1" + ")" * 50, "nested"),
        ("1+" * 200 + "1", "limit"),
        ("sqrt(2,5)", "not a comma"),
        ("(1", "not closed"),
        ("1 +", "must come last"),
    ],
)
def test_anything_else_is_refused_in_words(text, message):
    with pytest.raises(InputError, match=message):
        evaluate(text, VALUES)


@given(st.lists(st.sampled_from([*"()+-*/^,. 09e", "crank", "round(", "tan(", "way.sign", "²"])).map("".join))
def test_any_text_gives_a_number_or_a_message(text):
    try:
        assert math.isfinite(evaluate(text, VALUES))
    except InputError as error:
        assert str(error).endswith((".", "?"))


def test_words_are_rounded_and_the_mechanism_is_not():
    assert fill_text("{crank/3}, {crank*0.1*3}, {cos(90)}, {1e5/3}", VALUES) == "13.33, 12, 0, 33333"
    assert fill_table(["{crank/3}", "-{pose.x}", "{way.sign}{2*in} m/s"], VALUES) == [
        pytest.approx(40 / 3, rel=1e-13),
        5,
        "-4 m/s",
    ]


def test_latex_keeps_its_own_braces():
    assert fill_text(r"$\frac{in^2}{2} = {2*crank}$", VALUES) == r"$\frac{in^2}{2} = 80$"
