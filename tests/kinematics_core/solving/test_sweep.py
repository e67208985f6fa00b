"""Sweeps against closed forms: assemblies, change points, limits and rolling over many turns."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kinematics_core import InputError, Mechanism, centrodes, load
from kinematics_core.model.parts import Driver, Roll, Slide

FILES = sorted((Path(__file__).parents[2] / "reference" / "mechanisms").glob("*.toml"))


def four_bar(crank, coupler, rocker, frame, angle, near, speed=2.0):
    links = {
        "ground": {"A": 0, "D": frame},
        "crank": {"A": 0, "B": crank},
        "coupler": {"B": 0, "C": coupler},
        "rocker": {"D": 0, "C": rocker},
    }
    return Mechanism(links, [Driver("crank", angle, speed)], near={"C": near})


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_sweep_through_the_stated_position_matches_the_reference(path):
    mechanism, exact = load(path), json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    driver = mechanism.drivers[0]
    offsets = [0.05, 0, -0.05] if driver.sliding else [2, 0, -6 * np.pi, 2 * np.pi]
    motion = mechanism.sweep(driver.position + np.array(offsets))
    for quantity in ("position", "velocity", "acceleration"):
        scale = np.abs([point[quantity] for point in exact["points"].values()]).max()
        for name, point in exact["points"].items():
            values = getattr(motion, quantity)(name)
            assert values.shape == (len(offsets), 2)
            for row in values[1:2] if driver.sliding else values[1:]:
                assert_allclose(row, point[quantity], atol=1e-9 * scale, rtol=0)


@pytest.mark.parametrize("count", [5, 361, 3601])
def test_a_parallelogram_stays_one_through_its_change_points(count):
    angles = np.linspace(-2 * np.pi, 4 * np.pi, count)
    motion = four_bar(1, 3, 1, 3, 1.0, 3.5 + 0.8j).sweep(angles)
    assert motion.reachable.all()
    turn = np.exp(1j * angles)
    for found, expected in zip(motion.point("C"), (3 + turn, 2j * turn, -4 * turn), strict=True):
        assert_allclose(found, expected, atol=1e-8)


def test_a_crossed_parallelogram_stays_crossed():
    angles = np.linspace(0, 2 * np.pi, 361)
    motion = four_bar(1, 3, 1, 3, 1.0, 2.7 - 0.9j).sweep(angles)
    # The cranks of a crossed one turn as a pair of elliptical gears do.
    assert_allclose(motion.omega("rocker"), -2 * (9 - 1) / (9 + 1 - 6 * np.cos(angles)), atol=1e-7)


@pytest.mark.parametrize("crank", [2.5, 2.75, 2.9])
def test_a_crossed_parallelogram_is_exact_where_its_rocker_whips_round(crank):
    angles = np.linspace(-0.03, 0.03, 601)
    motion = four_bar(crank, 3, crank, 3, 1.0, 2 - 2j).sweep(angles)
    expected = -2 * (9 - crank**2) / (9 + crank**2 - 6 * crank * np.cos(angles))
    assert_allclose(motion.omega("rocker"), expected, rtol=1e-9)


def test_a_linkage_with_one_change_point_a_turn_repeats_in_two():
    mechanism = four_bar(1, 4, 2, 3, 1.0, 4 + 2j)
    angles = np.linspace(0, 4 * np.pi, 1441)
    motion = mechanism.sweep(angles)
    assert np.abs(np.diff(motion.point("C").velocity)).max() < 0.2
    assert_allclose(mechanism.sweep(angles + 4 * np.pi).position("C"), motion.position("C"), atol=1e-8)
    assert abs(motion.point("C").position[100] - motion.point("C").position[820]) > 1


def test_an_isosceles_slider_crank_passes_through_its_own_pivot():
    links = {"ground": {"O": 0}, "crank": {"O": 0, "A": 1}, "rod": {"A": 0, "B": 1}, "piston": {"B": 0}}
    mechanism = Mechanism(links, [Driver("crank", 0.5, 1)], [Slide("piston", "B")], near={"B": 2})
    angles = np.linspace(0, 2 * np.pi, 73)
    assert_allclose(mechanism.sweep(angles).slide("piston").acceleration, -2 * np.cos(angles), atol=1e-8)


def test_a_slotted_lever_whose_block_crosses_its_pivot_turns_at_half_speed():
    links = {
        "ground": {"O": 0, "Q": 1},
        "crank": {"O": 0, "A": 1},
        "block": {"A": 0},
        "lever": {"Q": 0, "R": 3},
    }
    mechanism = Mechanism(
        links, [Driver("crank", 2.0, 1)], [Slide("block", "A", "lever")], near={"R": -2 + 2j}
    )
    angles = np.linspace(-2 * np.pi, 2 * np.pi, 145)
    motion = mechanism.sweep(angles)
    assert_allclose(motion.point("R").position, 1 + 3j * np.exp(0.5j * angles), atol=1e-8)
    assert_allclose(motion.omega("lever"), 0.5, atol=1e-8)


@pytest.mark.filterwarnings("error")
def test_positions_out_of_reach_are_marked_and_the_rest_keep_their_assembly():
    angles = np.random.default_rng(0).uniform(-10, 10, 500)
    motion = four_bar(2, 2.5, 2, 4, 1.0, 3.5 + 2j).sweep(angles)
    assert (motion.reachable == (abs(4 - 2 * np.exp(1j * angles)) < 4.5)).all()
    assert f"{(~motion.reachable).sum()} unreachable" in repr(motion)
    b, c = (motion.point(point).position for point in "BC")
    assert np.isnan(c[~motion.reachable]).all()
    assert (((c - b) * (4 - b).conjugate()).imag[motion.reachable] > 0).all()


def test_a_triad_agrees_with_the_same_chain_driven_by_dyads():
    triad = load(FILES[0].with_name("triad.toml"))
    motion = triad.sweep(np.linspace(-np.pi, np.pi, 241))
    assert 60 < motion.reachable.sum() < 241
    for index in np.flatnonzero(motion.reachable)[::7]:
        now = motion[index]
        driver = Driver("upper", now.angle("upper"), now.omega("upper"), now.alpha("upper"))
        near = {point: now.point(point).position for point in triad.points}
        backwards = Mechanism(triad.links, [driver], near=near).solve()
        assert backwards.omega("crank") == pytest.approx(triad.drivers[0].speed)
        assert backwards.alpha("crank") == pytest.approx(triad.drivers[0].acceleration)
    path = motion.point("C").position
    assert np.nanmax(np.abs(np.diff(path))) < 0.02


def test_a_larger_group_is_followed_where_it_moves_much_faster_than_its_driver():
    links = {
        "ground": {"B": -1.53 - 1.38j, "C": 0.2 + 0.03j},
        "rocker": {"B": 0, "D": 1.59},
        "plate": {"A": 0, "D": 3.15, "F": 1 + 1.43j},
        "lever": {"C": 0, "F": 1.73},
        "rod": {"A": 0, "E": 2.46},
        "block": {"E": 0},
    }
    slide = Slide("block", "E", "lever", 2.34 - 1.53j, np.radians(141))
    near = {"A": 0.8 + 1.2j, "D": -1.85j, "E": 1.7 - 1.1j, "F": 1.9 - 0.1j}
    mechanism = Mechanism(links, [Driver("block", 0.92, 1, sliding=True)], [slide], near=near)
    positions = np.linspace(0.92, 3.92, 3001)
    motion = mechanism.sweep(positions)
    assert motion.reachable.all()
    path, velocity, _ = motion.point("A")
    assert_allclose(np.gradient(path, positions, edge_order=2), velocity, rtol=1e-2)


def wheel_on_line():
    links = {"ground": {}, "wheel": {"C": 0, "P": -0.2j}}
    return Mechanism(links, [Driver("wheel", 0, -3)], rolls=[Roll("wheel", "C", 0.2)], near={"C": 0.2j})


def test_a_point_of_a_rolling_wheel_draws_a_cycloid():
    turns = np.random.default_rng(0).uniform(-7, 20, 4500)
    rim = wheel_on_line().sweep(-turns).point("P").position
    assert_allclose(rim, 0.2 * (turns - np.sin(turns) + 1j * (1 - np.cos(turns))), atol=1e-10)


def test_a_wheels_centrodes_are_the_line_and_its_rim():
    space, body = centrodes(wheel_on_line().sweep(np.linspace(0, 6, 50)), "wheel")
    assert_allclose(space[:, 1], 0, atol=1e-10)
    assert_allclose(np.hypot(*body.T), 0.2)


@pytest.mark.parametrize("track", [0.7, -0.7])
def test_a_planet_draws_an_epicycloid_or_a_hypocycloid(track):
    arm, ratio = abs(track + 0.3), (track + 0.3) / 0.3
    links = {"ground": {"O": 0}, "arm": {"O": 0, "C": arm}, "planet": {"C": 0, "P": 0.3}}
    roll = Roll("planet", "C", 0.3, "ground", "O", 0.7, inside=track < 0)
    angles = np.array([15.0, -9.0, 1.0])
    motion = Mechanism(links, [Driver("arm", 0, 2)], rolls=[roll], near={"P": arm + 0.3}).sweep(angles)
    expected = arm * np.exp(1j * angles) + 0.3 * np.exp(1j * ratio * angles)
    assert_allclose(motion.point("P").position, expected, atol=1e-10)
    assert_allclose(motion.omega("planet"), 2 * ratio)


def test_moving_the_driver_keeps_the_assembly():
    mechanism = four_bar(1, 3, 2.5, 3, 1.0, 2 - 2j)
    assert_allclose(mechanism.at(4.0).solve().velocity("C"), mechanism.sweep([4.0]).velocity("C")[0])


@pytest.mark.parametrize(
    ("positions", "cause"),
    [([0, np.nan], "finite"), ([[0, 1]], "flat"), ("fast", "numbers"), ([1e4], "50 turns")],
)
def test_bad_positions_are_refused(positions, cause):
    with pytest.raises(InputError, match=cause):
        wheel_on_line().sweep(positions)


def test_an_empty_sweep_is_empty():
    assert load(FILES[0]).sweep([]).velocity("B").shape == (0, 2)


@pytest.mark.parametrize("degrees", [0.3, 1, 181])
def test_a_parallelogram_stated_beside_its_change_point_turns_right_round(degrees):
    angle, angles = np.radians(degrees), np.radians(np.arange(-360, 721))
    motion = four_bar(0.4, 1, 0.4, 1, angle, 1 + 0.4 * np.exp(1j * angle)).sweep(angles)
    assert_allclose(motion.position("C"), np.c_[1 + 0.4 * np.cos(angles), 0.4 * np.sin(angles)], atol=1e-8)


@pytest.mark.parametrize(("barrel", "piston"), [("C", "B"), ("B", "C")])
def test_a_hydraulic_cylinder_follows_the_cosine_rule(barrel, piston):
    links = {
        "ground": {"A": 0, "C": 1.5},
        "body": {"A": 0, "B": 2},
        "barrel": {barrel: 0},
        "piston": {piston: 0},
    }
    driver, slide = Driver("piston", 1.3, 0.1, 0.04, True), Slide("piston", piston, "barrel")
    lengths = np.linspace(0.6, 3.4, 15)
    motion = Mechanism(links, [driver], [slide], near={"B": 1 + 1j}).sweep(lengths)
    angle = np.arccos((6.25 - lengths**2) / 6)
    omega = lengths * 0.1 / (3 * np.sin(angle))
    alpha = (0.1**2 + lengths * 0.04 - 3 * np.cos(angle) * omega**2) / (3 * np.sin(angle))
    assert_allclose([motion.angle("body"), motion.omega("body"), motion.alpha("body")], [angle, omega, alpha])
    assert_allclose(motion.slide("piston").acceleration, 0.04)
