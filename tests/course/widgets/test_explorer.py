import cmath
import json
import math
from pathlib import Path

import numpy as np
import pytest

from course import Explorer
from course.widgets.curves import Graph, quantities
from course.widgets.equations import equations
from course.widgets.explorer import POLYGONS
from course.widgets.sizes import mechanism_of
from course.widgets.tour import Tour
from kinematics_core import InputError, mechanisms
from kinematics_core.drawing.labels import inside
from kinematics_core.mechanisms import CATALOGUE, four_bar, slider_crank, slotted_lever, two_sliders
from kinematics_core.model.notation import figures
from tests.course.widgets.using import pictures, point, press, tick

pytestmark = pytest.mark.slow

REFERENCE = Path(__file__).parents[2] / "reference"
TEXTBOOK = sorted(REFERENCE.glob("textbook/*.toml"))


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_mechanisms_page_holds_still_and_the_polygon_stays_in_view(name):
    explorer = Explorer(CATALOGUE[name])
    low, high = explorer.position.min, explorer.position.max
    pages = set()
    for position in np.linspace(low, high, 6)[1:-1]:
        explorer.position.value = round(position)
        assert explorer.message == ""
        panels, now = explorer.frame.panels, explorer.now
        pages.add((panels["configuration"].scale, panels["configuration"].window))
        for panel, result in (("configuration", "position"), ("velocity", "velocity")):
            scene = panels[panel]
            places = [getattr(now.point(each), result) for each in now.mechanism.points]
            assert all(inside(scene.to_paper(place), scene.layout().page) for place in places)
    assert len(pages) == 1


def test_a_polygon_fills_most_of_its_panel_or_else_keeps_its_pole_still():
    explorer, sizes, pages = Explorer(four_bar, show=["velocity"]), [], set()
    for degrees in range(0, 360, 30):
        explorer.position.value = degrees
        scene = explorer.frame.panels["velocity"]
        sizes.append(abs(scene.to_paper(explorer.now.point("B").velocity)) / min(scene.size))
    assert min(sizes) > 0.6
    explorer.zoom.label = "pole fixed"
    for degrees in range(0, 360, 60):
        explorer.position.value = degrees
        pages.add(explorer.frame.panels["velocity"].window)
    assert len(pages) == 1


def test_each_picture_has_the_numbers_of_its_own_position():
    explorer = Explorer(slider_crank, crank=100, rod=400, speed="60 rad/s ccw", plot="v B", angle=12.5)
    reel = explorer.canvas.frame["reel"]
    assert reel["stops"][reel["start"]] == 12.5
    for degrees in (12.5, 77, 301):
        (picture,) = pictures(explorer, reel["stops"].index(degrees))
        sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        speed = abs(6 * sin * (1 + cos / math.sqrt(16 - sin**2)))
        assert picture["text"] == f"Input (crank) at {degrees}°. Speed of B: {speed:.2f} m/s."
    assert explorer.now.inputs == pytest.approx(math.radians(12.5))


@pytest.mark.parametrize("path", TEXTBOOK, ids=lambda path: path.stem)
def test_slots_cams_wedges_and_driven_points_can_be_explored(path):
    explorer = Explorer(path)
    count = len(explorer.canvas.frame["reel"]["stops"])
    shown = pictures(explorer, 0, count // 3, count - 1)
    assert len({each["text"] for each in shown}) == 3 and "nan" not in str(shown)
    for name, key in explorer.curve.options:
        explorer.curve.value = key
        assert name in explorer.frame.text and explorer.message == ""
    exact = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    for kind in ("slot", "contact"):
        for name, sliding in exact.get(f"{kind}s", {}).items():
            explorer.curve.value = f"{kind} {name}"
            assert f": {figures(sliding['speed'])} m/s" in explorer.frame.text


@pytest.mark.parametrize("source", [*CATALOGUE.values(), *TEXTBOOK])
def test_the_equations_under_the_polygons_are_true(source):
    now = mechanism_of(source).solve()
    for kind, construct in POLYGONS.items():
        images = construct(now).points
        for sides in equations(now, kind):
            # The components of one relative motion add up to the gap between its two images.
            pairs = [{(term.of, term.base) for term in side} for side in sides]
            sums = [sum(images[of] - images.get(base, 0) for of, base in side) for side in pairs]
            assert sums == pytest.approx([sums[0]] * len(sums), abs=1e-6)


def test_the_coriolis_component_is_large_named_and_in_the_equation():
    explorer = Explorer(slotted_lever(angle=20), show=("acceleration", "plot"), sliders=())
    scene = explorer.frame.panels["acceleration"]
    assert abs(scene.to_paper(explorer.now.slide("block").coriolis)) > 35
    assert scene.svg().count(">Coriolis<") == 2
    (sides,) = (each for each in equations(explorer.now, "acceleration") if "coriolis" in str(each))
    assert [(term.of, term.base, term.kind) for side in sides for term in side] == [
        ("P", "", ""),
        ("P4", "A", "radial"),
        ("P4", "A", "tangential"),
        ("P", "P4", "sliding"),
        ("P", "P4", "coriolis"),
    ]


@pytest.mark.parametrize("path", sorted(REFERENCE.glob("[mt]*/*.toml")), ids=lambda path: path.stem)
def test_a_file_opens_exactly_as_it_is_written(path):
    explorer = Explorer(path)
    for control in explorer.sliders.values():
        # A browser reports the step that it stopped the slider on.
        control.value = control.min + round((control.value - control.min) / control.step) * control.step
    exact = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    for name, motion in exact["points"].items():
        assert explorer.now.velocity(name) == pytest.approx(motion["velocity"], abs=1e-7)
        assert explorer.now.acceleration(name) == pytest.approx(motion["acceleration"], abs=1e-6)


def test_lengths_and_speed_of_a_mechanism_can_be_changed():
    explorer = Explorer(four_bar(), crank=40)
    explorer.sliders["coupler"].value = 140
    explorer.sliders["ground"].value = 160
    explorer.sliders["speed"].value = 60
    same = four_bar(crank=40, coupler=140, frame=160, speed="60 rpm ccw").solve()
    assert explorer.now.acceleration("C") == pytest.approx(same.acceleration("C"))


def test_a_students_own_function_gets_sliders():
    def mine(stroke=300, ratio=3.0):
        return slider_crank(crank=stroke / 2, rod=ratio * stroke / 2)

    explorer = Explorer(mine, sliders={"ratio": (2, 6)})
    explorer.sliders["ratio"].value = 5
    assert np.linalg.norm(explorer.now.position("B", "A")) == pytest.approx(0.75)


def test_an_impossible_linkage_is_explained_and_recovers():
    explorer = Explorer(four_bar)
    before = explorer.canvas.frame["picture"]
    explorer.sliders["coupler"].value = explorer.sliders["rocker"].value = 30
    assert "coupler" in explorer.message and explorer.canvas.frame["picture"]["stale"]
    press(explorer, "ArrowRight", "ArrowLeft")
    explorer.sliders["coupler"].value, explorer.sliders["rocker"].value = 120, 100
    assert (explorer.message, explorer.frame.text) == ("", before["text"])


def test_sizes_need_only_close_where_the_crank_now_is():
    explorer = Explorer(four_bar)
    explorer.position.value = 0
    explorer.sliders["coupler"].value, explorer.sliders["rocker"].value = 60, 50
    assert explorer.message == ""
    assert np.linalg.norm(explorer.now.position("C", "B")) == pytest.approx(0.06)


def test_a_crank_that_cannot_go_round_stops_at_its_limit_and_plays_to_and_fro():
    explorer = Explorer(four_bar, crank=90)
    limit = math.acos((90**2 + 150**2 - 220**2) / (2 * 90 * 150))
    press(explorer, *["ArrowRight"] * 20)
    assert "no further" in explorer.message
    assert limit - 0.03 < explorer.now.inputs < limit
    press(explorer, "Space")
    seen = []
    for _ in range(16):
        tick(explorer, 1.0)
        seen.append(explorer.now.inputs)
    assert min(seen) == pytest.approx(-limit, abs=0.03) and max(seen[7:]) == pytest.approx(limit, abs=0.03)


def test_a_crank_and_a_slider_follow_the_pointer():
    explorer = Explorer(four_bar)
    for kind, degrees in (("down", 50), ("drag", 170), ("drag", 290), ("up", 380)):
        point(explorer, kind, "configuration", cmath.rect(0.05, math.radians(degrees)))
    assert explorer.position.value == 20
    explorer = Explorer(two_sliders)
    point(explorer, "down", "configuration", 0.3)
    point(explorer, "drag", "configuration", 0.1 + 0.07j)
    assert explorer.now.position("A") == pytest.approx([0.1, 0])


def test_the_time_ratio_follows_the_geometry():
    explorer = Explorer(slotted_lever, stroke="ram", show=["plot"])
    explorer.sliders["crank"].value = 120
    back = 2 * math.acos(120 / 300)
    assert f"Time ratio: {(math.tau - back) / back:.3f}." in explorer.frame.text
    assert (list(explorer.frame.panels), list(explorer.frame.below)) == (["configuration"], ["plot"])


def test_a_peak_without_limit_is_drawn_up_to_the_top_of_the_plot():
    press = mechanisms.toggle(crank=70, coupler=270, rocker=250, rod=300)
    plot = Graph(Tour(press), quantities(press, "D")["advantage"])
    heights = plot.curve.imag
    gaps = np.flatnonzero(np.diff(np.isnan(heights)))
    assert gaps.size and (np.fmax(heights[gaps], heights[gaps + 1]) == plot.size.imag).all()


def test_a_violent_return_stroke_fits_on_the_plot():
    shaper = slotted_lever(crank=180, centres=250, lever=700)
    assert Graph(Tour(shaper), quantities(shaper, None)["v S"]).levels[-1] > 11.5


def test_every_curve_can_be_plotted_even_at_rest():
    explorer = Explorer(mechanisms.toggle, advantage="D")
    speed = abs(explorer.now.point("D").velocity)
    assert f"{4 * math.pi / speed:.1f} N per N m" in explorer.frame.text
    explorer.sliders["speed"].value = 0
    assert "speed" in explorer.message
    explorer = Explorer(slotted_lever)
    for speed in (60, 0):
        explorer.sliders["speed"].value = speed
        for name, key in explorer.curve.options:
            explorer.curve.value = key
            assert name in explorer.frame.text and "nan" not in str(explorer.canvas.frame)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"show": ["velocities"]}, "velocity"),
        ({"sliders": ["crnak"]}, "crank"),
        ({"sliders": {"crank": (60, 90)}}, "50"),
        ({"plot": "v Z"}, "v Z"),
        ({"stroke": "ram"}, "ram"),
        ({"paths": ["Z"]}, "Z"),
        ({"cuopler": 100}, "coupler"),
    ],
)
def test_a_mistyped_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        Explorer(four_bar, **options)
