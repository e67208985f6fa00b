import math
import re
from xml.etree import ElementTree

import pytest

from assignments import default_bands
from course.views import CoriolisTerm, DrawingError, PinCloseUp, RelativeVelocity, RollingCentrodes, diagram
from course.views.diagrams import _DIAGRAMS
from course.widgets.view import Pointer
from kinematics_core import InputError
from kinematics_core.mechanisms import (
    CATALOGUE,
    five_bar,
    four_bar,
    inverted_slider_crank,
    scotch_yoke,
    slider_crank,
    slotted_lever,
    two_sliders,
)
from tests.kinematics_core.drawing.measuring import faults


def press(view, *keys):
    for key in keys:
        with view.changing():
            view.on_key(key)
    assert not view.message
    return view.frame.text


def number(pattern, text):
    return float(re.search(pattern.replace("#", r"(-?[\d.]+)"), text)[1])


def test_dragging_a_tip_changes_the_difference():
    view = RelativeVelocity(a="4 m/s right", b="300 cm/s at 40 deg")
    for kind, at in (("down", 2 + 2j), ("drag", 3.9 + 0.1j), ("up", 3j)):
        with view.changing():
            view.on_pointer(Pointer(kind, "triangle", at))
    assert "from a to b, is 5.00 m/s at 143°" in view.frame.text


def test_the_keys_turn_and_stretch_the_chosen_velocity():
    view = RelativeVelocity(a="4 m/s at 0 deg", b="3 m/s at 10 deg")
    assert "is 1.00 m/s at 180°" in press(view, "ArrowRight", "ArrowRight")
    assert "is 0 m/s" in press(view, "a", "ArrowDown", "ArrowDown")


def test_rubbing_at_the_dead_centres_matches_the_closed_form():
    view = PinCloseUp(slider_crank(crank=100, rod=400, angle=0, speed="60 rad/s cw"), "A")
    view.diameter.value = 60
    assert "Opposite senses add" in view.frame.text and "(60.0 + 15.0) = 2.25 m/s" in view.frame.text
    view.position.value = 180
    assert "Like senses subtract" in view.frame.text and "(60.0 − 15.0) = 1.35 m/s" in view.frame.text
    assert "Pin B" in press(view, "p") and "0.02 × 15.0 = 0.300 m/s" in view.frame.text
    assert "= 1.35 m/s" in press(view, "p", "p")


def test_the_sliding_rod_rolls_without_its_links():
    view = RollingCentrodes(two_sliders(rod=500, position=300), "rod")
    assert "I = (300, 400) mm" in view.frame.text
    assert 'data-link="slider"' in view.frame.panels["configuration"].svg()
    words = press(view, "h", "ArrowLeft", "ArrowLeft")
    assert 'data-link="slider"' not in view.frame.panels["configuration"].svg()
    x, y = number(r"I = \(#", words), number(r", #\) mm", words)
    assert x < 290 and math.hypot(x, y) == pytest.approx(500, abs=1)


def test_a_translating_link_has_its_centre_at_infinity():
    assert "at infinity" in RollingCentrodes(slider_crank(angle=90), "rod").frame.text


@pytest.mark.parametrize(
    "mechanism", [slotted_lever(angle=20), inverted_slider_crank(acceleration="90 rad/s^2 cw")]
)
def test_only_the_whole_coriolis_term_predicts_the_motion(mechanism):
    view, misses = CoriolisTerm(mechanism), {}
    view.ahead.value = 2
    for _ in range(4):
        misses[view.term.value] = number("by # mm", view.frame.text) / 1000
        press(view, "c")
    time = math.radians(2) / mechanism.drivers[0].speed
    lost = abs(mechanism.solve().slide("block").coriolis) * time**2 / 2
    expected = {"left out": lost, "halved": lost / 2, "reversed": 2 * lost, "included": 0}
    assert misses == pytest.approx(expected, abs=0.06 * lost)


def test_the_band_is_the_marking_band_and_soars_as_the_vector_shrinks():
    chain = four_bar(angle=100)
    view = DrawingError(chain, "C")
    assert number("band is ±#", view.frame.text) == pytest.approx(default_bands(chain)["v C"], rel=0.1)
    assert number("# of 300", view.frame.text) >= 297
    long = number("which is ±#%", view.frame.text)
    view.position.value = 38
    assert number("which is ±#%", view.frame.text) > 3 * long
    assert "m/s²" in press(view, "a")


# One of each kind of driver, joint and travel.
KINDS = ("crossed_four_bar", "two_sliders", "oscillating_cylinder", "trunnion", "five_bar", "wheel_on_line")


@pytest.mark.parametrize("name", KINDS)
def test_the_views_take_any_mechanism(name):
    mechanism = CATALOGUE[name]()
    link = list(mechanism.links)[-1]
    moving = next(point for point, links in mechanism.points.items() if "ground" not in links)
    pins = [point for point, links in mechanism.points.items() if len(links) > 1]
    views = [RollingCentrodes(mechanism, link), DrawingError(mechanism, moving)]
    views += [PinCloseUp(mechanism, pin) for pin in pins[-1:]]
    if any(slide.on != "ground" for slide in mechanism.slides):
        views.append(CoriolisTerm(mechanism))
    for view in views:
        before = view.frame.text
        assert press(view, "ArrowRight") != before and "nan" not in view.frame.text
        for scene in view.still().panels.values():
            assert (
                scene.description and "nan" not in ElementTree.tostring(ElementTree.XML(scene.svg())).decode()
            )


def test_a_slot_that_does_not_turn_has_no_coriolis_term():
    assert "component is 0 m/s²" in CoriolisTerm(scotch_yoke()).frame.text


@pytest.mark.parametrize("name", _DIAGRAMS)
def test_a_diagram_is_clear_fits_a_laptop_and_is_described(name):
    scene = diagram(name)
    assert faults(scene) == []
    assert scene.size[0] < 200 and len(scene.description.split()) > 15


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: RelativeVelocity(a="4 m/s"), "needs a direction"),
        (lambda: RelativeVelocity(a="4 rad/s cw"), "m/s"),
        (lambda: PinCloseUp(four_bar(), "Z"), "'Z'"),
        (lambda: RollingCentrodes(four_bar(), "cupler"), "Did you mean 'coupler'"),
        (lambda: CoriolisTerm(five_bar()), "no Coriolis term"),
        (lambda: CoriolisTerm(slotted_lever(speed="0 rpm")), "not zero"),
        (lambda: DrawingError(four_bar(), "A"), "moving point"),
        (lambda: diagram("kenedy"), "Did you mean 'kennedy'"),
    ],
)
def test_a_wrong_request_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
