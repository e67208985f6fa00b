import cmath
import json
import math
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assignments.variants.policy import FirstPolicy, Policy
from assignments.variants.variant import Carry, Part, Slip, Span
from autograder.marking import Mark, mark, model_answer, read_back
from autograder.marking.copying import Classmates
from kinematics_core import InputError
from tests.autograder.samples import CENTRE, OMEGA, PARTS, USUAL, VARIANT, V, alone, polygon_text

TURN = Part("w", "quantity", "", "rad/s", sense="turning", value=-4.8, band=0.1)
SLIDE = Part("v", "quantity", "", "m/s", sense="horizontal", value=0.3, band=0.01)
ZERO = replace(SLIDE, value=-3e-17)
VECTOR = replace(SLIDE, sense="direction", direction=math.radians(359), direction_band=math.radians(2))
FAR = Part("I14", "centre", "", "mm", direction=math.pi / 2, direction_band=0.02)
POLYGON, CENTRE_PART, COUNT = PARTS[4:]


@pytest.mark.parametrize(
    "policy", [USUAL, Policy(flat_band=0.001), Policy(calculated=True), Policy(drafting=0.1)]
)
def test_model_answers_earn_everything_and_blanks_nothing(policy):
    for part in (*PARTS, TURN, SLIDE, ZERO, VECTOR, FAR):
        assert alone(part, model_answer(part), policy).credit == 1, part.name
        assert read_back(part, model_answer(part)).ok
        for blank in (None, "", "  ", "..."):
            assert (alone(part, blank).status, alone(part, blank).credit) == ("blank", 0)


@pytest.mark.parametrize(
    ("part", "text", "credit", "slip"),
    [
        (TURN, "4.9 rad/s cw", 1, None),
        (TURN, "4.7 rad/s cw", 1, None),
        (TURN, "-46 rpm", 1, None),
        (TURN, "4.9001 rad/s cw", 0.5, None),
        (TURN, "5.0 rad/s cw", 0.5, None),
        (TURN, "5.001 rad/s cw", 0, None),
        (TURN, "4.8 rad/s ccw", 0.75, "sense-reversed"),
        (TURN, "4.8 rad/s", 0.75, None),
        (TURN, "5 rad/s ccw", 0.375, None),
        (TURN, "4.8 cw", 0.5, None),
        (TURN, "46 cw", 0.5, None),
        (SLIDE, "0.315 right", 0.25, None),
        (SLIDE, "315 right", 0.25, None),
        (TURN, "48 rad/s cw", 0, "power-of-ten"),
        (TURN, "45.8 rad/s cw", 0, "rpm-as-rad/s"),
        (TURN, "4.8 rpm cw", 0, "rpm-as-rad/s"),
        (TURN, "1e299 rad/s cw", 0, None),
        (SLIDE, "310 mm/s right", 1, None),
        (SLIDE, "0.3 m/s at 0°", 1, None),
        (SLIDE, "0.3 m/s at 180°", 0.75, "sense-reversed"),
        (SLIDE, "0.3 m/s up", 0.75, None),
        (SLIDE, "0.3 mm/s right", 0, "power-of-ten"),
        (replace(SLIDE, sense="none"), "0.3 m/s left", 1, None),
        (replace(SLIDE, sense="none"), "0.3 m/s towards A", 1, None),
        (ZERO, "0", 1, None),
        (ZERO, "0.01 m/s right", 1, None),
        (ZERO, "0.015 m/s", 0.5, None),
        (ZERO, "0.3 m/s", 0, None),
        (VECTOR, "0.3 m/s at 1°", 1, None),
        (VECTOR, "0.3 m/s right", 1, None),
        (VECTOR, "0.3 m/s at 2°", 0.875, None),
        (VECTOR, "0.3 m/s at 179°", 0.75, "sense-reversed"),
        (VECTOR, "0.3 m/s", 0.75, None),
        (VECTOR, "0.6 m/s at 359°", 0, None),
        (COUNT, "six", 1, None),
        (COUNT, "12", 0, "pairs-twice"),
        (FAR, "infinity at 270°", 1, None),
        (FAR, "infinity", 0.5, None),
        (FAR, "(0, 9000) mm", 0, None),
        (CENTRE_PART, "infinity at 90°", 0, None),
        (CENTRE_PART, f"({CENTRE.real + 0.003!r}, {CENTRE.imag!r}) m", 1, None),
        (CENTRE_PART, f"({CENTRE.real + 0.005}, {CENTRE.imag}) m", 0.5, None),
        (CENTRE_PART, f"({CENTRE.real}, {CENTRE.imag})", 0.5, None),
        (CENTRE_PART, f"({CENTRE.real}, {-CENTRE.imag}) m", 0, "coordinate-sign"),
        (CENTRE_PART, f"({CENTRE.real}, {CENTRE.imag}) mm", 0, "power-of-ten"),
    ],
)
def test_credit_and_diagnosis(part, text, credit, slip):
    result = alone(part, text)
    assert (result.credit, result.slip, result.review) == (credit, slip, False)
    assert Mark.from_json(json.loads(json.dumps(result.to_json(), allow_nan=False))) == result


@pytest.mark.parametrize(
    ("part", "text"),
    [
        (TURN, "4.8 m/s"),
        (TURN, "4 or 5 rad/s"),
        (TURN, "4.8/2π rev/s cw"),
        (TURN, "x" * 10**5),
        (SLIDE, "0.3 m/s towards A"),
        (COUNT, "6.5"),
        (POLYGON, "see my drawing"),
        (POLYGON, polygon_text(V).replace("c =", "q =")),
    ],
    ids=range(8),
)
def test_doubt_goes_to_review(part, text):
    assert alone(part, text).review
    assert not read_back(part, text).ok


def test_a_full_stop_goes_to_review_only_if_thousands_would_earn_more():
    part = Part("a", "quantity", "", "m/s^2", value=117.0, band=4.0)
    assert alone(part, "117.000 mm/s^2").review and alone(part, "a = 123.500 mm/s²").review
    assert alone(replace(part, sense="direction", direction=1.0), "117.000 mm/s^2 at 57.296°").review
    far = replace(CENTRE_PART, points={"centre": 1.25 - 0.3j})
    assert alone(far, "(1.250; -300) mm").review
    for text, status in (("117.000 m/s^2", "right"), ("17.000 mm/s^2", "wrong"), ("117.00 mm/s^2", "wrong")):
        assert alone(part, text).status == status


def test_the_policy_sets_the_band_and_the_shares():
    assert alone(TURN, "5 rad/s cw", Policy(drafting=2)).credit == 1
    assert alone(TURN, "5.04 rad/s cw", Policy.from_table({"flat_band": "5%"})).credit == 1
    assert alone(TURN, "4.9 rad/s cw", Policy(calculated=True)).credit == 0
    assert alone(ZERO, "0.01 m/s", Policy(flat_band=0.02)).credit == 1
    generous = Policy(wide_band=4, wide_share=0.8, sense_share=0.1, no_unit_share=0.9)
    assert alone(TURN, "5.2 ccw", generous).credit == pytest.approx(0.8 * 0.9 * 0.9)


def test_a_place_with_no_unit_earns_part_credit_in_any_usual_unit():
    near = CENTRE_PART.points["centre"] + 1.5 * USUAL.point_band(CENTRE_PART, "centre")
    for scale in (1, 1000):
        assert alone(CENTRE_PART, f"({near.real * scale:.5f}, {near.imag * scale:.5f})").credit == 0.25


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"flatband": 0.05}, "Did you mean 'flat_band'"),
        ({"flat_band": 5}, '"50%"'),
        ({"wide_share": math.nan}, "wide_share"),
        ({"hold_back": "no"}, "true or false"),
        ({"drafting": True}, "number"),
        ({"calculated": True, "flat_band": "2 %"}, "only one"),
    ],
)
def test_a_bad_policy_is_named(table, words):
    with pytest.raises(InputError, match=words):
        Policy.from_table(table)


def test_the_nearest_slip_is_named():
    part = replace(TURN, slips=(Slip("a", "A.", -7.0), Slip("b", "B.", -7.1), Slip("c", "C.", 7.02)))
    assert [alone(part, f"{text} rad/s").slip for text in (-7.02, -7.08, "+7.02", -8)] == [
        "a",
        "b",
        "c",
        None,
    ]
    assert alone(part, "7.11 rad/s cw").reason == "B."
    assert alone(part, "7.06 rad/s cw").reason == "Two slips give this answer. (1) B. (2) A."


def chain(speed, sense="ccw", policy=USUAL):
    omega = speed * abs(OMEGA / V["c"])
    answers = {
        "v_C": f"{speed} m/s",
        "omega": f"{omega:.3g} rad/s {sense}",
        "rubbing": f"{15 * omega:.3g} mm/s",
    }
    return mark(VARIANT, answers, policy)[:3]


def test_an_error_costs_once():
    assert OMEGA > 0
    for speed, policy in ((0.5, FirstPolicy()), (1000 * abs(V["c"]), USUAL)):
        first, second, third = chain(speed, policy=policy)
        assert (first.credit, second.credit, third.credit) == (0, 1, 1)
        assert second.status == "carried" and "your own answer to (a)" in second.reason
    reversed_too = chain(10 * abs(V["c"]), "cw")[1]
    assert (reversed_too.credit, reversed_too.status) == (0.75, "partly right")
    assert "The magnitude follows" in reversed_too.reason and "it is anticlockwise" in reversed_too.reason


@pytest.mark.parametrize("speed", [0, 1e-9, 0.01, 17, 1e200])
def test_wild_values_carry_nothing(speed):
    for policy in (USUAL, FirstPolicy()):
        assert [m.credit for m in chain(speed, policy=policy)] == [0, 0, 0]


def test_a_near_miss_is_carried_and_a_bare_guess_is_not():
    near = replace(PARTS[1], band=0.1)
    speed = abs(V["c"]) + 1.9 * PARTS[0].band
    answers = {"v_C": f"{speed} m/s", "omega": f"{speed * abs(OMEGA / V['c'])} rad/s ccw"}
    marks = mark(replace(VARIANT, parts=(PARTS[0], near)), answers)
    assert [m.status for m in marks] == ["partly right", "carried"]
    assert [m.credit for m in chain(0.5)] == [0, 0, 0]


CHOICE = Part(
    "why", "choice", "", "", value=1, options=("A *fixed* point", "The pole.", "-2 m/s", "2 m/s"),
    slips=(Slip("fixed", "It moves.", 0),),
)  # fmt: skip


def test_a_choice_is_read_by_its_letter_or_its_words():
    for text in ("B", "b", "(b)", "B.", "b)", "Answer: B", "option b", "the pole", "B: The pole", "**B**"):
        assert alone(CHOICE, text).credit == 1, text
    for text, letter in (("a", "A"), ("a fixed point", "A"), ("−2 m/s", "C"), ("2 m/s", "D")):
        assert (alone(CHOICE, text).status, alone(CHOICE, text).read_as[0]) == ("wrong", letter)
    for text in ("B or C", "BC", "B, C", "E", "2", "A: the pole", "not B"):
        assert alone(CHOICE, text).review and not read_back(CHOICE, text).ok, text
    assert (model_answer(CHOICE), alone(CHOICE, "A").reason) == ("B", "It moves.")


def test_a_calculated_part_keeps_its_band_under_any_policy():
    part = replace(TURN, band=0.048, calculated=True)
    for policy in (USUAL, Policy(drafting=5), Policy(flat_band=0.2), Policy(drafting=0.1)):
        assert [alone(part, f"{size} rad/s cw", policy).credit for size in (4.84, 4.95)] == [1, 0]


def test_a_share_may_be_written_in_quotes():
    for text in ("0.25", " 0,25", "25\xa0%"):
        assert Policy.from_table({"no_unit_share": text}).no_unit_share == 0.25


WORKING = " | working 1 (m/s): vector (0, 0) (0.4353, -0.2513) square AB; line (0, 0) (3, 1) square DC [back]"


def test_a_drawing_is_marked_by_its_points_whatever_its_working():
    for working in (WORKING, WORKING + "; line (1, 1) (2, 2)" * 500, WORKING[:40], " | working 9: ?", " |"):
        for part in (POLYGON, CENTRE_PART, FAR):
            result = alone(part, model_answer(part) + working)
            assert (result.credit, result.shown) == (1, model_answer(part))
            assert read_back(part, result.typed).ok
    assert alone(POLYGON, polygon_text({"b": V["b"]}) + WORKING + "; c = (1, 2) m/s").review


def test_a_point_that_is_drawn_but_not_named_goes_to_review():
    def lines(*ends):
        return " | working 1: " + "; ".join(f"line (0, 0) ({at.real:.4f}, {at.imag:.4f})" for at in ends)

    first = polygon_text({"b": V["b"], "x": 5 + 5j})
    assert alone(POLYGON, first + lines(V["b"], V["c"])).review
    assert alone(POLYGON, lines(V["b"])).review
    assert alone(POLYGON, first + lines(V["b"], 5 + 5j)).status == "partly right"
    assert alone(POLYGON, lines(5 + 5j)).status == "wrong"


def test_values_that_cancel_carry_nothing():
    other = replace(TURN, name="u", value=-8.0)
    rub = Part("r", "quantity", "", "m/s", value=0.032, band=0.002, carries=(Carry({"w": 0.01, "u": -0.01}),))
    variant = replace(VARIANT, parts=(TURN, other, rub))
    assert mark(variant, {"w": "6 rad/s cw", "u": "6 rad/s cw", "r": "0 m/s"}, FirstPolicy())[2].credit == 0
    assert mark(variant, {"w": "4.8 rad/s ccw", "u": "8 rad/s cw", "r": "0.128 m/s"}, USUAL)[2].credit == 1
    assert mark(replace(VARIANT, parts=(rub,)), {"r": "0.128 m/s"}, USUAL)[0].credit == 0


@pytest.mark.parametrize(("stretch", "credit"), [(1.3, 1), (-1.3, 1), (40, 0), (0, 0)])
def test_a_value_measured_off_the_student_s_own_polygon_is_carried(stretch, credit):
    speed = replace(PARTS[0], carries=(Carry({"polygon": 1.0}, spans=(Span("c"),)),))
    answers = {"polygon": polygon_text({**V, "c": stretch * V["c"]}), "v_C": f"{abs(stretch * V['c'])} m/s"}
    variant = replace(VARIANT, parts=(POLYGON, speed))
    assert mark(variant, answers, USUAL)[1].credit == credit
    assert mark(variant, {**answers, "polygon": ""}, USUAL)[1].credit == 0


def test_someone_else_s_polygon_carries_nothing():
    speed = replace(PARTS[0], carries=(Carry({"polygon": 1.0}, spans=(Span("c"),)),))
    theirs = {name: point * (1.2 + 0.7j) for name, point in V.items()}
    answers = {"polygon": polygon_text(theirs), "v_C": f"{abs(theirs['c'])} m/s"}
    assert [m.credit for m in mark(replace(VARIANT, parts=(POLYGON, speed)), answers, USUAL)] == [0, 0]


def by_image(c):
    return {name: V["b"] + (point - V["b"]) * (c - V["b"]) / (V["c"] - V["b"]) for name, point in V.items()}


MIRRORED = V["b"] + (V["c"] - V["b"]) * ((V["f"] - V["b"]) / (V["c"] - V["b"])).conjugate()


@pytest.mark.parametrize(
    ("points", "credit", "words"),
    [
        ({**V, "c": V["c"] + 0.0149j, "a": 0j}, 1, "every point"),
        ({**V, "c": V["c"] * 1.3}, 0.75, "30% too long, in the right direction"),
        ({**V, "c": V["c"] * cmath.rect(1, math.radians(-20))}, 0.875, "20° too far clockwise"),
        ({**V, "c": -V["c"]}, 0.875, "c is reversed"),
        ({**V, "f": MIRRORED}, 0.75, "f is mirrored"),
        ({"b": V["b"]}, 0.25, "c is missing"),
        (by_image(1.3 * V["c"]), 0.75, "e follows from your own b and c"),
        ({name: -p for name, p in V.items()}, 0.875, "whole polygon is reversed"),
        ({name: 1.5 * p for name, p in V.items()}, 0.75, "1.50 times the true size"),
        ({name: 1000 * p for name, p in V.items()}, 0.75, "1,000 times too large"),
        ({name: p.conjugate() for name, p in V.items()}, 0.5, "whole polygon is mirrored"),
        (dict.fromkeys(V, 0j), 0, "does not belong at the pole"),
        (dict.fromkeys(V, V["b"]), 0.25, "c is where b belongs"),
    ],
)
def test_polygons_are_marked_point_by_point(points, credit, words):
    result = alone(POLYGON, polygon_text(points))
    assert words in result.reason
    assert result.credit == credit


def test_a_stored_polygon_slip_is_named():
    part = replace(POLYGON, slips=(Slip("other-assembly", "The other assembly.", points={"c": 0.3j}),))
    assert alone(part, polygon_text({**V, "c": 0.305j})).slip == "other-assembly"
    assert alone(part, polygon_text({**V, "c": 0.4j})).slip is None


def test_read_back_says_what_is_missing_and_nothing_of_the_key():
    assert read_back(TURN, "46 rpm cw") == (True, "Read as 4.817 rad/s clockwise.")
    assert read_back(TURN, "-3 rad/s") == read_back(replace(TURN, value=3), "3 rad/s cw")
    for part, text, words in [
        (TURN, "4.8 cw", "no unit"),
        (TURN, "4.8 rad/s", "no sense"),
        (SLIDE, "1 m/s up", "left or right"),
        (VECTOR, "1 m/s", "no direction"),
        (FAR, "infinity", "which line"),
        (POLYGON, "b = (1, 2) m/s", "c, e, f"),
    ]:
        ok, message = read_back(part, text)
        assert not ok and words in message


NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([0, 0.4, 1e-320, 1e11])


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(NUMBERS, NUMBERS, NUMBERS)
def test_any_numbers_get_a_mark_that_can_be_stored(x, y, z):
    answers = {
        "v_C": f"{x} m/s",
        "omega": f"{y} rad/s",
        "rubbing": f"{z}",
        "v_E": f"{x} m/s at {y}°",
        "polygon": f"b = ({x}, {y}) m/s; c = ({z}, 0) m/s; e = ({y}, {y}) m/s; f = 0",
        "I13": f"({x}, {z}) m",
        "n": f"{y}",
    }
    for result in mark(VARIANT, answers, USUAL):
        assert 0 <= result.credit <= 1
        json.dumps(result.to_json(), allow_nan=False)


def test_copying_is_flagged_and_honest_error_is_not():
    rng = random.Random(1)

    def problem():
        parts = (
            replace(TURN, name=f"w{i}", value=(w := rng.uniform(2, 12)), band=0.03 * w) for i in range(4)
        )
        return replace(VARIANT, parts=tuple(parts))

    def marks(student, source, spread):
        return [
            mark(own, {p.name: f"{p.value * rng.gauss(1, spread)} rad/s" for p in theirs.parts}, USUAL)
            for own, theirs in zip(variants[student], variants[source], strict=True)
        ]

    variants = {str(n): [problem() for _ in range(3)] for n in range(200)}
    classmates = Classmates(variants)
    for n in range(100):
        assert classmates.match(str(n), marks(str(n), str(n), rng.choice([0.01, 0.1, 0.4]))) is None
        assert classmates.match(str(n), marks(str(n), str(n + 1), 0.005)).student == str(n + 1)
    assert classmates.match("0", [mark(variant, {}, USUAL) for variant in variants["0"]]) is None
