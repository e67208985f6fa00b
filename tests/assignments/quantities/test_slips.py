"""Slips and carries, against the arithmetic that a student who made them would do."""

import cmath
import math
from dataclasses import replace

import pytest

from assignments.authoring.family import load_family
from assignments.variants.policy import Policy
from autograder.marking import mark, model_answer


def issued(name, seed=3):
    variant = load_family(name).variant(seed)
    givens = dict(variant.givens)
    givens["omega"] = givens["speed"] * math.pi / 30 * (1 if givens["sense"] == "anticlockwise" else -1)
    return variant, givens, {part.name: part for part in variant.parts}


def slipped(part, name):
    return next(slip.value for slip in part.slips if slip.name == name)


def statuses(variant, parts):
    marks = mark(variant, {part.name: model_answer(part) for part in parts}, Policy())
    return {each.part: each.status for each in marks if each.status != "blank"}


def test_rubbing_slips():
    _, g, parts = issued("engine-rubbing")
    radius, rod = g["crank_pin"] / 2000, parts["omega_rod"].value
    assert parts["rubbing_A"].value == pytest.approx(radius * abs(g["omega"] - rod))
    assert slipped(parts["rubbing_A"], "diameter-for-radius") == pytest.approx(
        2 * radius * abs(g["omega"] - rod)
    )
    name = "omegas-added" if rod * g["omega"] > 0 else "omegas-subtracted"
    assert slipped(parts["rubbing_A"], name) == pytest.approx(radius * abs(g["omega"] + rod))


def test_the_wrong_dead_centre():
    _, g, parts = issued("slider-crank-velocities")
    angle, ratio = math.radians(180 - g["angle"]), g["rod"] / g["crank"]
    factor = math.sin(angle) * (1 + math.cos(angle) / math.sqrt(ratio**2 - math.sin(angle) ** 2))
    assert slipped(parts["v_B"], "wrong-dead-centre") == pytest.approx(
        -g["omega"] * g["crank"] / 1000 * factor
    )


@pytest.mark.parametrize(("name", "factor"), [("radial-left-out", 0), ("radial-outwards", -1)])
def test_the_rods_radial_component(name, factor):
    _, g, parts = issued("slider-crank-accelerations")
    a = cmath.rect(g["crank"] / 1000, math.radians(g["angle"]))
    rod = complex(math.sqrt((g["rod"] / 1000) ** 2 - a.imag**2), -a.imag)
    corner = -(g["omega"] ** 2) * a - factor * parts["omega_rod"].value ** 2 * rod
    assert slipped(parts["a_B"], name) == pytest.approx(corner.real + corner.imag * rod.imag / rod.real)


@pytest.mark.parametrize(("name", "factor"), [("left-out", 0), ("halved", 0.5), ("reversed", -1)])
def test_the_coriolis_component(name, factor):
    _, g, parts = issued("slotted-lever-coriolis")
    a = cmath.rect(g["crank"] / 1000, math.radians(g["angle"]))
    arm = a - g["frame"] / 1000
    rates = 1j * g["omega"] * a / arm
    alpha = (-(g["omega"] ** 2) * a / arm).imag - factor * 2 * rates.real * rates.imag
    assert slipped(parts["alpha_lever"], f"coriolis-{name}") == pytest.approx(alpha)


def test_the_inputs_acceleration_ignored():
    _, g, parts = issued("scotch-yoke")
    steady = -(g["speed"] ** 2) * g["crank"] / 1000 * math.cos(math.radians(g["angle"]))
    assert slipped(parts["a_Y"], "input-acceleration-ignored") == pytest.approx(steady)


def test_a_wrong_omega_is_carried_into_rubbing():
    variant, g, parts = issued("engine-rubbing")
    rod = 10 * parts["omega_rod"].value
    answers = [
        replace(parts["omega_rod"], value=rod),
        replace(parts["rubbing_A"], value=g["crank_pin"] / 2000 * abs(g["omega"] - rod)),
        replace(parts["rubbing_B"], value=g["gudgeon"] / 2000 * abs(rod)),
    ]
    assert statuses(variant, answers) == {
        "omega_rod": "wrong",
        "rubbing_A": "carried",
        "rubbing_B": "carried",
    }


def test_a_wrong_ram_speed_is_carried_into_torque():
    variant, g, parts = issued("toggle-press")
    ram = 10 * parts["v_D"].value
    answers = [
        replace(parts["v_D"], value=ram),
        replace(parts["torque"], value=1000 * g["load"] * ram / g["omega"]),
    ]
    assert statuses(variant, answers) == {"v_D": "wrong", "torque": "carried"}


def test_a_number_read_off_the_students_own_polygon_is_carried():
    variant, _, parts = issued("four-bar-polygon")
    polygon, rocker = parts["velocity_polygon"], parts["omega_rocker"]
    own = replace(polygon, points={**polygon.points, "c": 1.4 * polygon.points["c"]})
    assert statuses(variant, [own, replace(rocker, value=1.4 * rocker.value)])["omega_rocker"] == "carried"
    assert statuses(variant, [own, replace(rocker, value=1.8 * rocker.value)])["omega_rocker"] == "wrong"


def test_a_speed_from_the_students_own_centre_is_carried():
    variant, g, parts = issued("four-bar-centres")
    b = cmath.rect(g["crank"] / 1000, math.radians(g["angle"]))
    centre = b + 1.4 * (parts["centre_13"].points["centre"] - b)
    omega = math.copysign(g["omega"] * abs(b) / abs(centre - b), parts["omega_coupler"].value)
    answers = [
        replace(parts["centre_13"], points={"centre": centre}),
        replace(parts["omega_coupler"], value=omega),
    ]
    assert statuses(variant, answers) == {"centre_13": "wrong", "omega_coupler": "carried"}
