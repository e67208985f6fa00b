import cmath
import math
import re
from dataclasses import replace

import numpy as np
import pytest

from kinematics_core import InputError, mechanisms
from kinematics_core.drawing import configuration
from kinematics_core.model.parts import Load
from tests.kinematics_core.drawing.measuring import (
    MECHANISMS,
    centres,
    elements,
    faults,
    positions,
    texts,
    vertices,
)

pytestmark = pytest.mark.slow


def numbers(scene):
    """The numbers on a figure, apart from its scale."""
    return {float(number) for text in texts(scene)[:-1] for number in re.findall(r"\d+\.?\d*", text)}


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_point_is_drawn_and_named_legibly_on_a4(name):
    for now in positions(name):
        scene = configuration(now, numbers=True)
        assert faults(scene) == []
        assert scene.size[0] < 200 and scene.size[1] < 230
        named = {word for text in texts(scene) for word in text.split(", ")}
        for point in now.mechanism.points:
            assert point in named
            assert min(abs(now.point(point).position / scene.scale - at) for at in centres(scene)) < 0.01
        assert {element.get("data-link") for element in elements(scene, "*")} >= set(now.links)


@pytest.mark.parametrize(
    ("mechanism", "givens"),
    [
        (mechanisms.four_bar(crank=41, coupler=133, rocker=92, frame=157, angle=65), {41, 133, 92, 157, 65}),
        (mechanisms.slider_crank(crank=110, rod=420, offset=-35, angle=215), {110, 420, 35, 215}),
        (mechanisms.piston_driven_crank(crank=110, rod=420, offset=5, position=465), {110, 420, 5, 465}),
        (mechanisms.two_sliders(rod=480, guide_angle=70, position=210), {480, 240, 70, 210}),
        (
            mechanisms.wheel_on_wheel(fixed_radius=140, radius=40, cp=30, angle=20),
            {140, 40, 180, 30, 20, 90},
        ),
        (MECHANISMS["offset-slot.toml"](), {450, 150, 700, 120, 20}),
        (MECHANISMS["trunnion.toml"](), {120, 150, 100, 400, 350, 300}),
    ],
)
def test_the_dimensions_are_the_givens_and_nothing_else(mechanism, givens):
    assert numbers(configuration(mechanism.solve())) == givens
    assert numbers(configuration(mechanism.solve(), dimensions=False)) == set()


def test_a_slanting_frame_is_dimensioned_as_it_was_given():
    level = mechanisms.four_bar(crank=40, coupler=120, rocker=100, angle=75)
    links = {**level.links, "ground": {"A": 0, "D": cmath.rect(0.15, math.radians(20))}}
    assert numbers(configuration(replace(level, links=links).solve())) == {40, 120, 100, 75, 150, 20}


def test_the_figure_does_not_depend_on_the_size_of_a_speed_or_a_load():
    def figure(speed, force):
        mechanism = replace(mechanisms.slider_crank(speed=speed), loads=(Load("B", force),))
        return configuration(mechanism.solve()).svg()

    assert figure("100 rpm cw", 50) == figure("7 rad/s cw", 900) != figure("100 rpm cw", -50)


@pytest.mark.parametrize("angle", [30, 140, 250, 330])
@pytest.mark.parametrize(("sense", "sign"), [("cw", -1), ("ccw", 1)])
def test_the_arrow_turns_the_way_of_the_input(angle, sense, sign):
    now = mechanisms.four_bar(angle=angle, speed=f"5 rad/s {sense}").solve()
    bare = {path.get("d") for path in elements(configuration(now, dimensions=False, inputs=False), "path")}
    added = [
        vertices(p) for p in elements(configuration(now, dimensions=False), "path") if p.get("d") not in bare
    ]
    shaft, (tip, *_) = added[:2]
    assert np.sign(cmath.phase(tip / shaft[0])) == sign


def test_an_angle_can_be_marked_from_another_direction():
    assert "40°" in texts(configuration(mechanisms.four_bar(angle=140).solve(), angle_from=math.pi))


@pytest.mark.parametrize(
    "name", ["four_bar", "whitworth", "scotch_yoke", "quadrant_and_rack", "wheel_on_line"]
)
def test_over_a_cycle_the_page_and_the_frame_hold_still_and_nothing_is_cut_off(name):
    cycle = MECHANISMS[name]().sweep(np.linspace(0, math.tau, 37))
    stills = set()
    for index in range(0, 37, 2):
        scene = configuration(cycle[index], cycle=cycle, dimensions=False)
        paths = [path for path in elements(scene, "path") if path.get("data-link")]
        frame = tuple(path.get("d") for path in paths if path.get("data-link") == "ground")
        stills.add((scene.scale, scene.layout().page, frame))
        low, high = scene.layout().page
        corners = np.concatenate([vertices(path) for path in paths])
        assert (corners.real > low.real).all() and (corners.real < high.real).all()
        assert (corners.imag > low.imag).all() and (corners.imag < high.imag).all()
    assert len(stills) == 1


def test_velocities_and_paths():
    cycle = mechanisms.four_bar(crank=50, speed="10 rad/s cw").sweep(np.linspace(0, math.tau, 25))
    scene = configuration(cycle[3], cycle=cycle, dimensions=False, velocities=["B"], paths=["B"])
    assert "0.500 m/s" in texts(scene)
    assert np.abs(vertices(elements(scene, "path")[0])) * scene.scale == pytest.approx([0.05] * 25, abs=1e-4)


def test_what_cannot_be_drawn_is_refused():
    cycle = mechanisms.two_sliders(rod=500).sweep([0.3, 0.9])
    with pytest.raises(InputError, match="one position"):
        configuration(cycle)
    with pytest.raises(InputError, match="cannot reach"):
        configuration(cycle[1])
    with pytest.raises(InputError, match="'Z'"):
        configuration(cycle[0], velocities=["Z"])
    with pytest.raises(InputError, match="cycle"):
        configuration(cycle[0], paths=["M"])


def test_an_auxiliary_point_that_is_far_off_goes_in_the_caption():
    scene = configuration(mechanisms.four_bar().solve(), extra={"K3": 7 + 2j, "L3": 0.05 + 0.1j})
    assert "K₃ is off the page, at (7000, 2000) mm" in " ".join(texts(scene))
    assert "L₃" in texts(scene)
    assert max(scene.size) < 210
