"""What must hold for any mechanism, checked on seeded random ones with every kind of group."""

import cmath
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from kinematics_core import acceleration_polygon, centre_construction, instantaneous_centres, velocity_polygon
from kinematics_core.constructions.replay import Replay
from kinematics_core.solving.solver import solver_of
from tests.kinematics_core.random_mechanisms import KINDS, random_mechanism

built = cache(random_mechanism)


@pytest.fixture(params=[(kind, seed) for kind in KINDS for seed in range(10)], ids=str)
def mechanism(request):
    return built(*request.param)


def close(expected, tolerance=1e-8):
    return pytest.approx(expected, rel=tolerance, abs=tolerance)


def after(mechanism, time):
    """The links' poses a moment later, from positions alone: every driver moves on, and the wheels roll."""
    inputs = {d: d.position + d.speed * time + d.acceleration * time**2 / 2 for d in mechanism.drivers}
    return solver_of(mechanism).reshaped(mechanism.links, inputs, mechanism.solve())


def test_the_assembly_is_the_one_that_was_built(mechanism):
    now = mechanism.solve()
    for point, links in mechanism.points.items():
        for link in links:
            assert now.links[link].place(mechanism.links[link][point]) == close(mechanism.near[point])


def test_velocities_and_accelerations_agree_with_finite_differences(mechanism):
    step, now = 5e-4, mechanism.solve()
    later = after(mechanism, step * np.arange(-2, 3))
    first, second = (
        np.array([1, -8, 0, 8, -1]) / (12 * step),
        np.array([-1, 16, -30, 16, -1]) / (12 * step**2),
    )
    for link, points in mechanism.links.items():
        turn = np.angle(later[link].axis / now.links[link].axis) + np.zeros(5)
        assert (turn @ first, turn @ second) == close((now.omega(link), now.alpha(link)), 2e-4)
        for point, local in points.items():
            path = later[link].place(local) + np.zeros(5)
            assert (path @ first, path @ second) == close(now.point(point)[1:], 2e-4)
    for slide in mechanism.slides:
        guide = later[slide.on]
        path = later[slide.link].place(mechanism.links[slide.link][slide.point]) - guide.place(slide.through)
        path = path / (guide.axis * cmath.rect(1, slide.angle)) + np.zeros(5)
        assert (path[2], path @ first, path @ second) == close(now.slide(slide.link)[:3], 2e-4)


def test_wheels_do_not_slip(mechanism):
    now = mechanism.solve()
    for roll in mechanism.rolls:
        contact = now.contact(roll)
        assert abs(contact - now.point(roll.centre).position) == close(roll.radius)
        assert now.links[roll.link].at(contact).velocity == close(now.links[roll.on].at(contact).velocity)


def test_kennedy_triples_are_collinear(mechanism):
    def triple(centre):
        x = centre.direction if centre.point is None else centre.point
        row = np.array([x.real, x.imag, centre.point is not None])
        return row / np.linalg.norm(row)

    centres = instantaneous_centres(mechanism.solve())
    for links in combinations(mechanism.links, 3):
        assert np.linalg.det([triple(centres[pair]) for pair in combinations(links, 2)]) == close(0)


def test_a_construction_without_error_gives_the_solvers_answer(mechanism):
    now = mechanism.solve()
    drawn = Replay(now, trials=1, length_error=0, angle_error=0)
    polygons = velocity_polygon(now), acceleration_polygon(now)
    for point in mechanism.points:
        assert [part[0] for part in drawn.point(point)] == close(now.point(point))
        assert [polygon.points[point] for polygon in polygons] == close(now.point(point)[1:])
    for link in mechanism.links:
        assert (drawn.omega(link)[0], drawn.alpha(link)[0]) == close((now.omega(link), now.alpha(link)))
    for slide in mechanism.slides:
        assert [part[0] for part in drawn.slide(slide.link)] == close(now.slide(slide.link))
    for pair, centre in instantaneous_centres(now).items():
        if centre.point is None:
            assert (drawn.centre(pair)[0] / centre.direction).imag == close(0, 1e-6)
        else:
            assert drawn.centre(pair)[0] == close(centre.point, 1e-6)
    for construction in (*polygons, centre_construction(now)):
        assert set(construction.points) <= {mark for step in construction.steps for mark in step.marks}


def transformed(mechanism, shift, turn, mirror):
    """The mechanism in a moved world. A mirror turns every link's own frame over too."""

    def flip(z):
        return z.conjugate() if mirror else z

    def move(link, z):
        return flip(z) * cmath.rect(1, turn) + shift if link == "ground" else flip(z)

    def line(joint, extra=0.0):
        angle = (-joint.angle if mirror else joint.angle) + turn * (joint.on == "ground") + extra
        return replace(joint, through=move(joint.on, joint.through), angle=angle)

    sign = -1 if mirror else 1
    drivers = [
        d
        if d.sliding
        else replace(
            d, position=sign * d.position + turn, speed=sign * d.speed, acceleration=sign * d.acceleration
        )
        for d in mechanism.drivers
    ]
    return replace(
        mechanism,
        links={
            link: {p: move(link, z) for p, z in points.items()} for link, points in mechanism.links.items()
        },
        slides=[line(slide) for slide in mechanism.slides],
        rolls=[line(roll, np.pi * mirror) for roll in mechanism.rolls],
        drivers=drivers,
        near={point: move("ground", z) for point, z in mechanism.near.items()},
    )


@pytest.mark.parametrize("mirror", [False, True])
def test_moving_turning_mirroring_and_reordering_change_nothing_else(mechanism, mirror):
    shift, turn = 3 - 2j, 2.1
    other = transformed(mechanism, shift, turn, mirror)
    other = replace(other, links=dict(reversed(other.links.items())), slides=other.slides[::-1])
    now, moved = mechanism.solve(), other.solve()
    for point in mechanism.points:
        expected = [(z.conjugate() if mirror else z) * cmath.rect(1, turn) for z in now.point(point)]
        assert moved.point(point) == close((expected[0] + shift, *expected[1:]))
    for link in mechanism.links:
        sign = -1 if mirror else 1
        assert (moved.omega(link), moved.alpha(link)) == close(
            (sign * now.omega(link), sign * now.alpha(link))
        )
    for slide in mechanism.slides:
        assert moved.slide(slide.link)[:3] == close(now.slide(slide.link)[:3])


@pytest.mark.parametrize("kind", KINDS)
def test_a_sweep_keeps_its_joints_and_does_not_depend_on_order(kind):
    mechanism = built(kind, 1)
    inputs = mechanism.drivers[0].position + np.linspace(-3, 3, 601)
    motion, picked = mechanism.sweep(inputs), np.random.default_rng(0).permutation(601)[:40]
    assert motion.reachable.sum() > 10
    for point, links in mechanism.points.items():
        assert (np.isnan(motion.velocity(point)).any(axis=1) == ~motion.reachable).all()
        assert motion.acceleration(point)[300] == close(mechanism.solve().acceleration(point))
        np.testing.assert_allclose(
            mechanism.sweep(inputs[picked]).position(point), motion.position(point)[picked]
        )
        for link in links:
            place = motion.links[link].place(mechanism.links[link][point])
            np.testing.assert_allclose(place, motion.point(point).position, atol=1e-9)
