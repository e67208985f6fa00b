"""Parts beyond the drawn ones, picking among them, and working a stored problem again."""

import math
import pickle
from collections import Counter
from dataclasses import replace

import pytest

from assignments.authoring.family import FIRST_RELEASE, family_from_text, load_family
from assignments.authoring.idle import check_givens, idle_givens
from assignments.variants.problem import problem
from autograder.marking import mark, model_answer
from kinematics_core import InputError
from tests.assignments.authoring.test_family_file import TEXT

THEORY = """
title = "A pin"
statement = "A pin of diameter {2*radius} mm turns at {speed} rpm in a fixed bearing."

[[parts]]
prompt = "Which way does its top move?"
options = ["left", "right", { text = "up", why = "It moves square to the radius." }, "down"]
answer = "B"

[[parts]]
prompt = "Calculate the rubbing velocity."
formula = "radius * speed * pi/30"
unit = "mm/s"
slips = [{ formula = "2 * radius * speed * pi/30", why = "You used the diameter." }]

[givens]
radius = "10 to 40"
speed = "100 to 900 by 10"
"""
SETS = """
[sets.accelerations]
lesson = 8
statement = "Its speed is steady."
parts = ["a C", "omega rocker"]
givens = { speed = [200, 210] }
"""


def family(text=TEXT, *changes):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return family_from_text("own", text)


def names(some):
    return [part.name for part in some.parts]


def test_each_student_has_their_own_order_of_options():
    parts = [family(THEORY).variant(seed).parts[0] for seed in range(200)]
    assert {part.options[int(part.value)] for part in parts} == {"right"}
    assert {part.options[int(part.slips[0].value)] for part in parts} == {"up"}
    assert len({part.options for part in parts}) == 24
    assert min(Counter(part.value for part in parts).values()) > 35


def test_a_formula_is_worked_in_its_own_unit_and_needs_no_mechanism():
    variant = family(THEORY).variant(3)
    part, radius, speed = variant.parts[1], variant.givens["radius"], variant.givens["speed"]
    assert (part.unit, part.value) == ("m/s", pytest.approx(radius / 1000 * speed * math.tau / 60))
    assert (part.band, part.slips[0].value) == pytest.approx((part.value / 100, 2 * part.value))
    assert f"diameter {2 * radius:g} mm" in variant.statement
    assert (problem(variant).figure, variant.constructions) == ("", ())


def test_a_calculated_part_has_a_narrow_band_and_takes_nothing_from_a_drawing():
    _, drawn, calculated = (
        family(TEXT, '"omega rocker"', '"v C", { ask = "v C", calculated = true }').variant(1).parts
    )
    assert (calculated.name, calculated.value) == ("v_C_calculated", drawn.value)
    assert calculated.band == pytest.approx(drawn.value / 100)
    assert drawn.band > 2.5 * calculated.band
    assert drawn.carries
    assert not calculated.carries


def test_an_error_in_a_formula_is_carried_to_what_follows_it():
    variant = load_family("piston-pressure").variant(1)
    answers = {part.name: model_answer(replace(part, value=4 * part.value)) for part in variant.parts}
    credits = {each.part: each.credit for each in mark(variant, answers)}
    assert (credits["gas_force"], credits["v_B"], credits["turning_moment"], credits["power"]) == (0, 0, 1, 1)


def test_a_given_can_be_worked_from_those_above_it():
    own = family(
        TEXT, "[links]", 'coupler = "{round(2.4*crank, 5)}"\n[links]', "BC = 120", 'BC = "{coupler}"'
    )
    pairs = {(each.givens["crank"], each.givens["coupler"]) for each in map(own.variant, range(20))}
    assert len(pairs) > 2
    assert pairs <= {(40, 95), (45, 110), (50, 120), (55, 130), (60, 145)}


def test_an_assignment_picks_parts_or_a_set_of_them():
    own = family(TEXT + SETS)
    assert names(own) == names(own.pick([])) == ["v_B", "omega_rocker"]
    assert [part.name for part in own.offered] == ["v_B", "omega_rocker", "a_C"]
    picked = own.pick(["accelerations"])
    assert (names(picked.variant(1)), picked.lesson) == (["a_C", "omega_rocker"], 8)
    assert names(own.pick(["omega_rocker", "a_C"])) == ["a_C", "omega_rocker"]
    assert own.pick(["a_C"]).statement.endswith("rpm. Its speed is steady.")
    assert picked.variant(1).givens["speed"] >= 200 > own.variant(1).givens["speed"]
    assert picked.pick(["v_B"]).statement == own.statement
    assert not own.pick(["omega_rocker"]).variant(1).parts[0].carries
    with pytest.raises(InputError, match="Did you mean 'accelerations'"):
        own.pick(["acceleration"])


def test_a_family_comes_back_from_its_text_or_a_pickle():
    shipped = load_family("shaper")
    for again in (family_from_text("shaper", shipped.text), pickle.loads(pickle.dumps(shipped))):
        assert again.variant(4) == shipped.variant(4)


@pytest.mark.parametrize("text", [TEXT, THEORY])
def test_an_unchanged_family_gives_back_the_same_problem(text):
    variant = family(text).variant(2)
    assert family(text).rebuilt(variant) == variant == family(text).reworded(variant)


def test_rewording_moves_no_key_and_no_option():
    variant = family(THEORY).variant(2)
    edited = family(
        THEORY, "A pin of", "A journal of", '"right"', '"rightwards"', '"B"', '"A"', "pi/30", "pi"
    )
    again = edited.reworded(variant)
    assert again.statement == variant.statement.replace("pin", "journal")
    assert again.parts[0].options == tuple(o.replace("right", "rightwards") for o in variant.parts[0].options)
    assert [part.value for part in again.parts] == [part.value for part in variant.parts]


def test_a_corrected_answer_keeps_the_options_where_the_student_saw_them():
    edited = family(THEORY, '"left", "right"', '"right", "left"')
    for variant in map(family(THEORY).variant, range(8)):
        part = edited.rebuilt(variant).parts[0]
        assert (part.options, part.options[int(part.value)]) == (variant.parts[0].options, "left")


def test_keys_are_corrected_for_the_same_givens_even_if_they_are_then_unfair():
    ways = '[{ words = "clockwise", sign = "+" }, { words = "anticlockwise", sign = "-" }]'
    faulty = family(
        TEXT, '["clockwise", "anticlockwise"]', ways, "turns {sense}", "turns {sense.words}",
        '"{speed} rpm {sense}"', '"{sense.sign}{speed} rpm"',
    )  # fmt: skip
    mended = family(
        faulty.text, '"+" }, ', '"-" }, ', '"-" }]', '"+" }]', '"v B"', '{ ask = "v B", widest = "1%" }',
        "40 to 60 by 5", "70 to 80",
    )  # fmt: skip
    variant = faulty.variant(1)
    again = mended.rebuilt(variant)
    assert again.statement == variant.statement
    assert again.parts[1].value == pytest.approx(-variant.parts[1].value)


def test_a_family_that_has_lost_a_part_or_varies_a_new_given_cannot_be_reworked():
    variant = family().variant(1)
    with pytest.raises(InputError, match="no part 'v_B'"):
        family(TEXT, '"v B"', '"v C"').rebuilt(variant)
    with pytest.raises(InputError, match="'extra' was not issued"):
        family(TEXT, "[links]", "extra = [1, 2]\n[links]").reworded(variant)


GEARS = """
title = "Two gears"
statement = "The pinion turns clockwise at {speed} rpm. The wheel's pin P is at {phase}°."
parts = [{ ask = "v P", sense = "direction" }]

[givens]
speed = "100 to 200 by 10"
phase = "30 to 80 by 10"

[links]
ground = { AB = 150 }
pinion = { AE = 40 }
wheel = { BP = 80 }

[[rolls]]
link = "pinion"
centre = "A"
radius = 50
on = "wheel"
on_centre = "B"
on_radius = 100

[[drivers]]
link = "pinion"
angle = 90
speed = "{speed} rpm cw"

[near]
P = [150, 80]
"""


def test_a_gears_angle_that_near_fixes_is_named():
    with pytest.raises(InputError, match=r"varies 'phase', but no key"):
        check_givens(family(GEARS))
    check_givens(family(GEARS, "[150, 80]", '["{150 + 80*cos(phase)}", "{80*sin(phase)}"]'))
    check_givens(family(GEARS, "parts", 'distractors = ["phase"]\nparts'))


def test_a_given_is_idle_only_if_it_is_stated_varies_and_moves_no_key_of_any_set():
    unsigned = (TEXT, '"omega rocker"', '"v C"')
    assert idle_givens(family(*unsigned)) == {"sense": True}
    assert idle_givens(family(*unsigned, "turns {sense}", "turns")) == {}
    assert idle_givens(family(*unsigned, '"clockwise", ', "")) == {}
    assert idle_givens(family(*unsigned, "C = [120, 100]", "C = [120, 100]" + SETS)) == {}
    assert idle_givens(family(THEORY, 'formula = "radius * speed', 'formula = "radius * 100')) == {
        "speed": False
    }


def test_a_given_that_moves_the_mechanism_but_no_key_earns_only_a_note():
    notes = {path.stem: check_givens(load_family(path)) for path in FIRST_RELEASE.glob("*.toml")}
    assert (len(notes), sum(map(len, notes.values()))) == (42, 9)
    assert "varies 'rod'" in notes["crank-pin"][0]
