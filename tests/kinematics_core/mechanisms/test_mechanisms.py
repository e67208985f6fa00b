import inspect
import math

import numpy as np
import pytest

from kinematics_core import dumps, loads, mechanisms
from kinematics_core.errors import MechanismError
from kinematics_core.mechanisms import CATALOGUE
from kinematics_core.solving.solver import mobility

pytestmark = pytest.mark.slow


def numbers(name):
    parameters = inspect.signature(CATALOGUE[name]).parameters
    return {key: value.default for key, value in parameters.items() if type(value.default) in (int, float)}


CRANKED = [name for name in CATALOGUE if "angle" in numbers(name)]


@pytest.mark.parametrize("name", CATALOGUE)
def test_solves_and_survives_its_file(name):
    mechanism = CATALOGUE[name]()
    assert mobility(mechanism) == len(mechanism.drivers)
    assert all(len(point) == 1 and point.isupper() for point in mechanism.points)
    assert all(np.isfinite(mechanism.solve().acceleration(point)).all() for point in mechanism.points)
    assert loads(dumps(mechanism)) == mechanism


@pytest.mark.parametrize("name", CRANKED)
def test_crank_turns_fully_and_any_angle_gives_the_same_assembly(name):
    default = CATALOGUE[name]()
    assert default.sweep(np.radians(np.arange(360))).reachable.all()
    for angle in (-100, 0, 95, 170, 275, 400):
        built, driven = CATALOGUE[name](angle=angle).solve(), default.sweep([math.radians(angle)])[0]
        for point in default.points:
            assert built.position(point) == pytest.approx(driven.position(point), abs=1e-9), (angle, point)


@pytest.mark.parametrize("name", sorted(set(CATALOGUE) - {"three_armed_six_bar"}))
def test_near_follows_the_sizes(name):
    random, solved = np.random.default_rng(1), 0
    for _ in range(12):
        sizes = {key: size * random.uniform(0.7, 1.4) for key, size in numbers(name).items()}
        try:
            now = CATALOGUE[name](**sizes).solve()
        except MechanismError as error:
            assert "cannot close" in str(error) or "cannot make this shape" in str(error)
            continue
        solved += 1
        for point, place in now.mechanism.near.items():
            assert now.point(point).position == pytest.approx(place, abs=1e-9)
    assert solved >= 3


@pytest.mark.parametrize("name", CATALOGUE)
def test_any_slider_setting_solves_or_explains(name):
    for key in numbers(name):
        for value in (0, -50, 5000, math.nan, math.inf, 1e200, "60", None):
            try:
                now = CATALOGUE[name](**{key: value}).solve()
            except MechanismError:
                continue
            assert all(np.isfinite(now.velocity(point)).all() for point in now.mechanism.points)


def test_open_and_crossed_four_bars_mirror_about_the_diagonal():
    open_, crossed = (mechanisms.four_bar(crossed=crossed).solve() for crossed in (False, True))
    b, d = open_.point("B").position, open_.point("D").position
    above, below = ((now.point("C").position - b) / (d - b) for now in (open_, crossed))
    assert above.imag > 0
    assert below == pytest.approx(above.conjugate())


def test_wheels_turn_at_their_gear_ratios():
    for inside, ratio in ((False, 4), (True, -2)):
        now = mechanisms.wheel_on_wheel(
            fixed_radius=150, radius=50, inside=inside, speed="1 rad/s ccw"
        ).solve()
        assert now.omega("wheel") == pytest.approx(ratio)
    assert mechanisms.wheel_on_line(speed="10 rad/s cw").solve().velocity("C") == pytest.approx([1, 0])
    rack = mechanisms.quadrant_and_rack(quadrant=150).solve()
    assert rack.slide("rack").velocity == pytest.approx(0.15 * rack.omega("lever"))


def test_a_misspelt_size_is_named():
    with pytest.raises(MechanismError, match="Did you mean 'coupler'"):
        mechanisms.four_bar(copler=100)
