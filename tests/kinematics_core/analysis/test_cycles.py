import math

import numpy as np
import pytest

from kinematics_core import mechanisms
from kinematics_core.analysis.cycles import cycle, grashof
from kinematics_core.errors import MechanismError


def exactly(value):
    return pytest.approx(value, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize("angle", [0, 20, -30, 210, 400])
@pytest.mark.parametrize("sense", ["cw", "ccw"])
def test_slotted_lever_matches_its_closed_forms(angle, sense):
    shaper = mechanisms.slotted_lever(
        crank=150, centres=300, lever=550, angle=angle, speed=f"10 rad/s {sense}"
    )
    lever, ram = cycle(shaper, "lever"), cycle(shaper, "ram")
    assert (lever.sliding, ram.sliding) == (False, True)
    assert (lever.stroke, ram.stroke) == exactly((math.pi / 3, 0.55))
    assert (lever.time_ratio, ram.time_ratio) == exactly((2, 2))
    assert (lever.top_forward, lever.top_return) == exactly((10 * 150 / 450, 10 * 150 / 150))
    order = 1 if sense == "ccw" else -1
    assert np.degrees(lever.limits[::order]) == exactly([330, 210])
    assert np.degrees(lever.ends[::order]) == exactly([60, 120])


def test_whitworth():
    ram = cycle(mechanisms.whitworth(crank=200, centres=120, arm=150), "ram")
    quick = math.acos(120 / 200)
    assert (ram.stroke, ram.time_ratio) == exactly((0.3, (math.pi - quick) / quick))


def test_offset_slider_crank():
    piston = cycle(mechanisms.slider_crank(crank=150, rod=450, offset=80), "piston")
    skew = math.asin(80 / 300) - math.asin(80 / 600)
    assert piston.stroke == exactly(math.sqrt(0.6**2 - 0.08**2) - math.sqrt(0.3**2 - 0.08**2))
    assert piston.time_ratio == exactly((math.pi + skew) / (math.pi - skew))


@pytest.mark.parametrize("angle", [0, 50, 180])
def test_scotch_yoke_is_harmonic_whatever_the_cranks_acceleration(angle):
    yoke = mechanisms.scotch_yoke(crank=80, angle=angle, speed="5 rad/s cw", acceleration="90 rad/s^2 cw")
    found = cycle(yoke, "yoke")
    assert (found.stroke, found.time_ratio, found.top_forward, found.top_return) == exactly(
        (0.16, 1, 0.4, 0.4)
    )
    assert found.limits == exactly((math.pi, 0))


def test_rocker_swing_follows_the_cosine_rule():
    rocker = cycle(mechanisms.four_bar(crank=50, coupler=120, rocker=100, frame=150), "rocker")
    folded, stretched = (math.acos((150**2 + 100**2 - reach**2) / (2 * 150 * 100)) for reach in (70, 170))
    assert rocker.stroke == exactly(stretched - folded)


@pytest.mark.parametrize(
    ("mechanism", "link", "turns"),
    [
        (mechanisms.inverted_slider_crank(), "lever", 1),  # swings across 180°
        (mechanisms.three_armed_six_bar(), "plate", 1),
        (mechanisms.variable_stroke_engine(wheel=150, pinion=60, rod=400), "piston", 2),
    ],
)
def test_agrees_with_a_fine_sweep(mechanism, link, turns):
    found, motion = cycle(mechanism, link), mechanism.sweep(np.linspace(0, turns * math.tau, 5000))
    place, speed = (
        motion.slide(link)[:2] if found.sliding else (np.unwrap(motion.angle(link)), motion.omega(link))
    )
    assert found.stroke == pytest.approx(np.ptp(place), rel=1e-4)
    assert max(found.top_forward, found.top_return) == pytest.approx(abs(speed).max(), rel=1e-4)


@pytest.mark.parametrize(
    ("mechanism", "link", "message"),
    [
        (mechanisms.four_bar(crank=90), "rocker", "cannot turn right round"),
        (mechanisms.four_bar(), "crank", "no stroke"),
        (mechanisms.four_bar(), "ground", "no stroke"),
        (mechanisms.four_bar(), "roker", "Did you mean 'rocker'"),
        (mechanisms.five_bar(), "arm", "single driver"),
        (mechanisms.two_sliders(), "second_slider", "a crank"),
        (mechanisms.wheel_on_line(), "wheel", "does not repeat"),
    ],
)
def test_says_why_there_is_no_cycle(mechanism, link, message):
    with pytest.raises(MechanismError, match=message):
        cycle(mechanism, link)


@pytest.mark.parametrize(
    ("sizes", "kind"),
    [
        ((50, 120, 100, 150), "crank-rocker"),
        ((100, 120, 50, 150), "crank-rocker"),
        ((150, 120, 100, 50), "double-crank"),
        ((120, 50, 100, 150), "double-rocker"),
        ((50, 150, 50, 150), "change-point"),
        ((90, 120, 100, 150), "triple-rocker"),
    ],
)
def test_grashof_classes(sizes, kind):
    named = dict(zip(("crank", "coupler", "rocker", "frame"), sizes, strict=True))
    assert grashof(mechanisms.four_bar(**named)) == kind


def test_grashof_is_only_for_pinned_four_bars():
    assert grashof(mechanisms.four_bar_with_offset_points()) == "crank-rocker"
    assert grashof(mechanisms.slider_crank()) is grashof(mechanisms.stone_crusher()) is None


def test_a_driver_that_only_rocks_is_told_its_limit_positions():
    limit = math.degrees(math.acos((100**2 + 150**2 - 140**2) / (2 * 100 * 150)))
    with pytest.raises(MechanismError, match=f"at -{limit:.2f}° and {limit:.2f}°"):
        cycle(mechanisms.four_bar(crank=100, coupler=60, rocker=80, frame=150, angle=30), "rocker")
