"""What must hold for any mechanism, checked on seeded random ones with every kind of group."""

import cmath
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from assignments.quantities.replay import Replay
from kinematics_core import acceleration_polygon, centre_construction, instantaneous_centres, velocity_polygon
from kinematics_core.model.parts import Slot
from kinematics_core.solving.solver import solver_of
from tests.kinematics_core.random_mechanisms import KINDS, OTHERS, ROLLING, SLIPPING, random_mechanism

pytestmark = pytest.mark.slow

built = cache(random_mechanism)


def cases(kinds):
    return [(kind, seed) for kind in kinds for seed in range(5 if kind in SLIPPING + OTHERS else 10)]


@pytest.fixture(params=cases(KINDS), ids=str)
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


@pytest.mark.parametrize("mechanism", cases(ROLLING), ids=str, indirect=True)
def test_wheels_do_not_slip(mechanism):
    now = mechanism.solve()
    assert mechanism.rolls
    for roll in mechanism.rolls:
        contact = now.contact(roll)
        assert abs(contact - now.point(roll.centre).position) == close(roll.radius)
        assert now.links[roll.link].at(contact).velocity == close(now.links[roll.on].at(contact).velocity)


@pytest.mark.parametrize("mechanism", cases([*SLIPPING, "twin slot"]), ids=str, indirect=True)
def test_slots_and_contacts_slide_along_their_surfaces(mechanism):
    now = mechanism.solve()
    assert mechanism.paths
    for path in mechanism.paths:
        at = now.contact(path.contact) if path.contact else now.point(path.point).position
        assert now.sliding(path) == close(
            now.links[path.link].at(at).velocity - now.links[path.on].at(at).velocity
        )


def test_those_two_tests_miss_no_mechanism_that_has_their_joints():
    assert {kind for kind, seed in cases(KINDS) if built(kind, seed).rolls} == set(ROLLING)
    assert {kind for kind, seed in cases(KINDS) if built(kind, seed).paths} == {*SLIPPING, "twin slot"}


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
    for path in mechanism.paths:
        assert [part[0] for part in drawn.gliding(path)] == close(now.gliding(path))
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
        if isinstance(joint, Slot) and joint.centre is not None:
            joint = replace(joint, centre=move(joint.on, joint.centre))
        return replace(joint, through=move(joint.on, joint.through), angle=angle)

    sign = -1 if mirror else 1

    def pointed(driver):
        direction = sign * driver.direction + turn
        return replace(
            driver, direction=direction, position=driver.position + (shift / cmath.rect(1, direction)).real
        )

    drivers = [
        (pointed(d) if d.point else d)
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
        slots=[line(slot) for slot in mechanism.slots],
        contacts=[line(contact, np.pi * mirror) for contact in mechanism.contacts],
        near_angles={
            link: sign * angle + turn for link, angle in mechanism.near_angles.items() if link != "ground"
        },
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


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", SLIPPING + OTHERS)
def test_a_whole_sweep_agrees_with_finite_differences_of_position(kind, seed):
    first, *others = built(kind, seed).drivers
    drivers = [
        replace(first, speed=1.0, acceleration=0.0),
        *(replace(d, speed=0, acceleration=0) for d in others),
    ]
    mechanism, step = replace(built(kind, seed), drivers=drivers), 2e-4
    inputs = first.position + np.linspace(-np.pi, np.pi, 181)
    five = [mechanism.sweep(inputs + count * step) for count in range(-2, 3)]
    now = five[2]
    # Differences are no guide beside a limit position, where the motion is without bound.
    sound = np.all([motion.reachable for motion in five], axis=0)
    sound &= np.all([abs(now.point(point).acceleration) < 30 for point in mechanism.points], axis=0)
    sound &= np.all([abs(now.alpha(link)) < 100 for link in mechanism.links], axis=0)
    assert sound.sum() > 3

    def check(values, rate, gain):
        values = np.array(values)[:, sound]
        assert np.array([1, -8, 0, 8, -1]) @ values / (12 * step) == close(rate[sound], 1e-6)
        assert np.array([-1, 16, -30, 16, -1]) @ values / (12 * step**2) == close(gain[sound], 1e-3)

    for point in mechanism.points:
        check([motion.point(point).position for motion in five], *now.point(point)[1:])
    for link in mechanism.links:
        turns = [np.angle(np.exp(1j * (motion.angle(link) - now.angle(link)))) for motion in five]
        check(turns, now.omega(link), now.alpha(link))
    for path in mechanism.paths:
        # The pin, from positions alone, in the frame of the link that it slides on.
        seen = [
            (m.point(path.point).position - m.links[path.on].origin) * np.conj(m.links[path.on].axis)
            for m in five
        ]
        if path.centre is None:
            places = (np.array(seen) - path.through) / cmath.rect(1, path.angle)
        else:
            arms = np.array(seen) - path.centre
            places = path.radius * np.angle(arms * np.conj(arms[2])) + 1j * (abs(arms) - path.radius)
        assert places.imag[2][sound] == close(0)
        check(places.real, *now.gliding(path)[1:3])
