"""Wrong steps, drawn by hand from the mechanism's geometry and stored as the board stores them."""

import cmath
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

from assignments.authoring.family import load_family, polygon_variant
from assignments.variants.policy import USUAL, Policy
from autograder.feedback import answer_picture, problem_html
from autograder.marking import mark
from autograder.marking.draughting import board_answer, misdrawings
from autograder.marking.steps import wrong_step
from kinematics_core import load, loads

REFERENCE = Path(__file__).parents[2] / "reference"


def pair(at):
    return f"({at.real:.6f}, {at.imag:.6f})"


def stored(unit, points, *strokes):
    named = "; ".join(f"{name} = {pair(at)} {unit}" for name, at in points.items())
    working = "; ".join(f"{kind} {pair(start)} {pair(end)} {how}" for kind, start, end, how in strokes)
    return f"{named} | working 1 ({unit}): {working}" if strokes else named


def meet(start, way, other_start, other_way):
    return start + way * ((other_start - start) / other_way).imag / (way / other_way).imag


def judged(variant, text, index=0, policy=USUAL):
    part = variant.parts[index]
    return wrong_step(variant, part, mark(variant, {part.name: text})[index], policy)


@pytest.fixture(scope="module")
def four_bar():
    mechanism = load(REFERENCE / "mechanisms" / "four-bar-120rpm.toml")
    now = mechanism.solve()
    return polygon_variant(mechanism, "velocity"), now, *(now.point(name).position for name in "ABCD")


def test_each_line_of_a_four_bar(four_bar):
    variant, now, A, B, C, D = four_bar
    true = now.point("B").velocity

    def drawn(b=true, way=1j * (C - B), how="square BC", start=None, lines=True):
        start = b if start is None else start
        c = meet(start, way, 0, 1j * (C - D))
        strokes = (
            ("vector", 0j, b, "square AB"),
            ("line", 0j, 1j * (C - D), "square DC"),
            ("line", start, start + way, how),
        )
        return judged(variant, stored("m/s", {"b": b, "c": c}, *strokes[: 3 * lines]))

    assert drawn() is None
    for step, words, stroke in [
        (drawn(way=C - B, how="along BC"), "You drew bc along BC; it must be square to it.", 2),
        (drawn(way=C - B, lines=False), "You drew bc along BC; it must be square to it.", None),
        (drawn(way=B - A, how="along AB"), "You drew bc along AB; it must be square to BC.", 2),
        (
            drawn(way=(C - B) * cmath.rect(1, 1.92), how=""),
            "You drew bc 20° out; it must be square to BC.",
            2,
        ),
        (drawn(start=0j), "You drew the line to c from the pole; it must start from b.", 2),
        (drawn(b=-true), "You drew ab backwards; it must be clockwise about A.", 0),
        (drawn(b=1j * true), "You drew ab along AB; it must be square to it.", 0),
        (drawn(b=9.549 * true), "You laid off ab as 4.80 m/s; it must be ω × AB = 0.503 m/s.", 0),
    ]:
        assert (step.message, step.stroke) == (words, stroke)
    unfinished = judged(variant, stored("m/s", {"b": true}, ("vector", 0j, true, "square AB")))
    assert unfinished.message.startswith("You have not marked c. It lies on the line through b, square to BC")
    strokes = ("vector", 0j, true, "square AB"), ("line", true, true + C - B, "along BC")
    uncrossed = judged(variant, stored("m/s", {"b": true}, *strokes))
    assert uncrossed.message == "You drew bc along BC; it must be square to it. You have not marked c."
    assert (uncrossed.stroke, uncrossed.skill) == (1, "square-line")
    assert judged(variant, stored("m/s", {"b": -true}), policy=Policy(hold_back=True)) is None


@pytest.mark.parametrize(
    ("factor", "words"),
    [(0, "You left out the Coriolis"), (-1, "Coriolis component backwards"), (0.5, "as ωv; it must be 2ωv")],
)
@pytest.mark.parametrize("lines", [True, False])
def test_the_coriolis_component(factor, words, lines):
    variant = load_family("slotted-lever-coriolis").variant(1)
    now = loads(variant.mechanism).solve()
    arm, omega = now.point("A").position - now.point("Q").position, now.omega("lever")
    a, corner = now.point("A").acceleration, -(omega**2) * arm
    tail = a - factor * 2j * omega * (now.point("A").velocity - 1j * omega * arm)
    under = meet(corner, 1j * arm, tail, arm)
    strokes = [("line", corner, under, "square QR"), ("line", tail, under, "along the slide at A")]
    strokes += [("vector", a, tail, "square the slide at A [Coriolis] [back]")] * bool(factor)
    step = judged(variant, stored("m/s^2", {"a": a, "a4": under}, *strokes * lines), 4)
    assert words in step.message and step.point == "a4"
    assert step.stroke == (1 + bool(factor) if lines else None)


def test_a_crossing_follows_from_the_student_s_own_earlier_image():
    variant = load_family("toggle-press").variant(1)
    now = loads(variant.mechanism).solve()
    a, b, rod = (
        now.point("A").velocity,
        now.point("B").velocity,
        now.point("D").position - now.point("B").position,
    )

    def credit(b, d):
        return mark(variant, {"velocity_polygon": stored("m/s", {"a": a, "b": b, "d": d})})[0].credit

    d = meet(1.5 * b, 1j * rod, 0, 1)
    assert [3 * credit(*each) for each in ((1.5 * b, d), (1.5 * b, 1.5 * d), (0j, 0j))] == pytest.approx(
        [2, 1, 1]
    )


def test_accelerations_follow_from_the_student_s_own_velocities():
    variant = load_family("slotted-lever-coriolis").variant(1)
    now = loads(variant.mechanism).solve()
    arm, speed, a = now.point("A").position - now.point("Q").position, *now.point("A")[1:]
    lever = abs(now.point("R").position - now.point("Q").position)
    under = meet(0, 1j * arm, speed, arm * cmath.rect(1, 0.4))  # the sliding line is drawn askew
    omega = (under / arm).imag
    sliding = arm / abs(arm) * math.copysign(abs(speed - under), ((speed - under) / arm).real)
    end = meet(-(omega**2) * arm, 1j * arm, a - 2j * omega * sliding, arm)
    answers = {
        "velocity_polygon": stored("m/s", {"a": speed, "a4": under}),
        "acceleration_polygon": stored("m/s^2", {"a": a, "a4": end, "r": end * lever / abs(arm)}),
    }
    marks = mark(variant, answers)
    assert (marks[0].status, marks[4].status) == ("partly right", "carried")
    assert "your own velocity polygon" in marks[4].reason
    assert mark(variant, answers | {"velocity_polygon": ""})[4].status == "partly right"


def test_a_centre_s_wrong_line():
    variant = load_family("slider-crank-centres").variant(3)
    now = loads(variant.mechanism).solve()
    A, B = (1000 * now.point(name).position for name in "AB")
    at = meet(0, A, B, 1j * (B - A))
    working = f"line (0, 0) {pair(A)} through O A; line {pair(B)} {pair(at)} square AB"
    step = judged(variant, f"{pair(at)} mm | working 1 (mm): {working}", 1)
    assert step.stroke == 1 and step.message == (
        "You drew a line square to AB; centre 13 must lie on the line through centres "
        "14 (at infinity, square to the slide) and 34 (pin B)."
    )
    assert "at infinity, square to the slide" in judged(variant, "(0, 0) mm").message


@pytest.mark.parametrize(
    "name", ["geneva", "curved-slot", "wedge", "flat-follower", "wheel-by-its-centre", "hatch"]
)
@pytest.mark.parametrize("kind", ["velocity", "acceleration"])
def test_wrong_steps_at_any_joint(name, kind):
    variant = polygon_variant(load(REFERENCE / "textbook" / f"{name}.toml"), kind)
    (part,) = variant.parts
    assert mark(variant, {part.name: board_answer(variant, part)})[0].credit == 1
    for text, point, _ in misdrawings(variant, part):
        assert judged(variant, text).point == point


def test_any_scribble_gets_its_feedback():
    chance = random.Random(1)

    def anywhere():
        size = chance.choice([0, 0, 1e-5, 0.3, 1, 1, 50, 400, 1e9])
        return size * chance.choice([1, 1j, cmath.rect(1, chance.uniform(0, 7))])

    for family in ("quick-return-accelerations", "offset-points", "six-bar-centres"):
        variant = replace(load_family(family).variant(1), constructions=())
        for _ in range(12):
            answers = {}
            for part in (part for part in variant.parts if part.points):
                points = {name: chance.choice([key, anywhere()]) for name, key in part.points.items()}
                kinds = chance.choices(["line", "vector", "arc", "image", "<b>"], k=chance.randrange(6))
                text = stored(
                    part.unit, points, *((kind, anywhere(), anywhere(), "along <i>") for kind in kinds)
                )
                answers[part.name] = text.removeprefix("centre = ")
            marks = mark(variant, answers)
            assert "<i>" not in problem_html(variant, marks, USUAL)
            assert "Your drawing" in answer_picture(variant, variant.parts[0], marks[0])
