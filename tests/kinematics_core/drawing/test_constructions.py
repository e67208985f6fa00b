import math
import re
from dataclasses import replace

import numpy as np
import pytest

from kinematics_core import (
    InputError,
    acceleration_polygon,
    centre_construction,
    instantaneous_centres,
    mechanisms,
    velocity_polygon,
)
from kinematics_core.drawing import centrode_scene, circle_diagram, construction_scene
from kinematics_core.drawing.constructions import found_centres
from kinematics_core.drawing.kennedy import centre_scene
from kinematics_core.drawing.shapes import GLOW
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

DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def named_centres(scene):
    return set(re.findall(r"I(\d+)", " ".join(texts(scene)).translate(DIGITS)))


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_image_is_drawn_to_scale_and_named_legibly(name):
    for now in positions(name)[:2]:
        for construct, rate, prime in (
            (velocity_polygon, "velocity", ""),
            (acceleration_polygon, "acceleration", "′"),
        ):
            scene = construction_scene(construct(now))
            assert faults(scene) == []
            named = {word for text in texts(scene) for word in text.split(", ")}
            for point in now.mechanism.points:
                assert point.lower() + prime in named
                assert (
                    min(abs(getattr(now.point(point), rate) / scene.scale - at) for at in centres(scene))
                    < 0.01
                )


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_centre_is_named_legibly(name):
    for now in positions(name)[:2]:
        scene = construction_scene(centre_construction(now))
        assert faults(scene) == []
        assert named_centres(scene) == {centre.name for centre in instantaneous_centres(now).values()}


def test_coincident_images_share_a_label():
    assert "a, d" in texts(construction_scene(velocity_polygon(mechanisms.four_bar().solve())))


def test_a_mechanism_at_rest_has_all_its_images_on_the_pole():
    scene = construction_scene(velocity_polygon(mechanisms.four_bar(speed="0 rad/s").solve()))
    assert sorted(texts(scene)[0].split(", ")) == ["a", "b", "c", "d"]


def test_components_are_told_apart_without_colour():
    scene = construction_scene(acceleration_polygon(mechanisms.whitworth().solve()))
    assert {"radial", "tangential", "Coriolis", "sliding"} <= set(texts(scene))
    dashes = {path.get("stroke-dasharray") for path in elements(scene, "path") if path.get("data-link")}
    assert len(dashes - {None}) == 3
    widths = [float(path.get("stroke-width", 0)) for path in elements(scene, "path")]
    assert max(widths) >= 2 * sorted(set(widths))[-2] and texts(scene).count("Coriolis") == 2


@pytest.mark.parametrize("construct", [velocity_polygon, acceleration_polygon, centre_construction])
def test_steps_add_to_a_page_that_holds_still(construct):
    construction = construct(mechanisms.slotted_lever().solve())
    scenes = [construction_scene(construction, step) for step in range(len(construction.steps))]
    assert len({(scene.scale, scene.size[0], scene.layout().page[1]) for scene in scenes}) == 1
    for scene, step in zip(scenes, construction.steps, strict=True):
        assert (GLOW in scene.svg()) == bool(step.strokes or step.marks)
        assert faults(scene) == []
    assert GLOW not in construction_scene(construction).svg()
    with pytest.raises(InputError, match="no step"):
        construction_scene(construction, len(scenes))


def test_an_image_is_not_shown_before_its_step():
    construction = velocity_polygon(mechanisms.four_bar().solve())
    step = next(index for index, step in enumerate(construction.steps) if "C" in step.marks)
    before, after = (construction_scene(construction, index) for index in (step - 1, step))
    assert "c" in texts(after) and "c" not in texts(before)


def test_kennedy_lines_cross_at_the_centre():
    now = mechanisms.slider_crank(angle=45).solve()
    pair = ("ground", "rod")
    scene = centre_scene(now, [], routes={pair: ("crank", "piston")})
    # The crank produced meets the upright through the piston.
    centre = now.position("B")[0] * (1 + 1j) / scene.scale
    for path in elements(scene, "path")[:2]:
        start, end = vertices(path)
        share = (centre - start) / (end - start)
        assert abs(share.imag) < 1e-3 and 0 < share.real < 1
    assert named_centres(scene) == set()


def test_centres_off_the_page_are_pointed_at():
    words = texts(centre_scene(mechanisms.slider_crank(angle=89).solve()))
    assert {"to I₁₃", "I₁₄ at ∞"} <= set(words)


def test_the_circle_diagram_has_a_chord_for_each_centre_found():
    construction = centre_construction(mechanisms.four_bar().solve())
    found = found_centres(construction, 4)
    scene = circle_diagram(construction.motion.mechanism, found)
    nodes = {c.get("data-link"): at for c, at in zip(elements(scene, "circle"), centres(scene), strict=True)}
    chords = [set(vertices(path)) for path in elements(scene, "path") if path.get("stroke")]
    ring = ["ground", "crank", "coupler", "rocker"]
    assert len(chords) == 4
    assert all({nodes[ring[index - 1]], nodes[ring[index]]} in chords for index in range(4))
    with pytest.raises(InputError, match="rocker"):
        circle_diagram(construction.motion.mechanism, [("crank", "roker")])


def test_the_trammels_centrodes_are_its_two_circles():
    cycle = mechanisms.two_sliders(rod=500).sweep(np.linspace(-0.45, 0.45, 31))
    scene = centrode_scene(cycle[22], cycle, "rod", links=False)
    space, body = (np.array(vertices(path)) * scene.scale for path in elements(scene, "path")[:2])
    assert np.abs(space) == pytest.approx([0.5] * 31, abs=2e-4)
    assert np.abs(body - cycle[22].point("M").position) == pytest.approx([0.25] * 31, abs=2e-4)


def test_a_centrode_is_not_joined_across_infinity():
    cycle = mechanisms.slider_crank().sweep(np.linspace(0.05, math.tau, 60))
    space = elements(centrode_scene(cycle[5], cycle, "rod"), "path")[0]
    assert space.get("d").count("M") == 3


def test_the_pole_is_named_where_no_fixed_point_falls_on_it():
    ladder = mechanisms.two_sliders()
    now = replace(ladder, links={**ladder.links, "ground": {}}).solve()
    scene = construction_scene(velocity_polygon(now))
    assert "pole" in texts(scene)
    assert not faults(scene)
