import math
import re
from pathlib import Path

import pytest

from course import CentreFinder
from kinematics_core import mechanisms
from kinematics_core.mechanisms import four_bar, slider_crank
from tests.course.widgets.using import click, point, press

pytestmark = pytest.mark.slow


def test_two_triangles_locate_a_centre():
    finder = CentreFinder(slider_crank(crank=100, rod=300, angle=60))
    press(finder, *"132")
    assert "through 12 and 23" in finder.frame.text and len(finder.found) == 4
    point(finder, "down", "circle", 0j, link="piston")
    x = 50 + math.sqrt(300**2 - 7500)
    assert f"({x:.0f}, {x * math.sqrt(3):.0f}) mm" in finder.frame.text
    assert ("ground", "rod") in finder.found
    press(finder, "Backspace")
    assert ("ground", "rod") not in finder.found


def test_a_cams_centre_with_its_follower_lies_on_the_common_normal():
    finder = CentreFinder(Path(__file__).parents[2] / "reference" / "textbook" / "flat-follower.toml")
    press(finder, *"23")
    assert "lies on the common normal at C" in finder.frame.text
    press(finder, "1")
    # Level with the cam's pivot, and under its centre.
    x = 1000 * finder.now.position("C")[0]
    assert f"They meet at ({x:.1f}, 0) mm" in finder.frame.text and "All 3 centres" in finder.frame.text


def test_parallel_lines_meet_at_infinity():
    finder = CentreFinder(slider_crank(angle=90))
    press(finder, *"1324")
    assert "They meet at infinity" in finder.frame.text
    assert "at ∞" in finder.frame.panels["centres"].svg()


@pytest.mark.parametrize(
    ("mechanism", "keys", "cause"),
    [
        (four_bar(), "12", "by inspection"),
        (four_bar(), "131", "picked already"),
        (mechanisms.toggle(), "135", "not found 15 yet"),
        (four_bar(angle=0), "1324" + "2413" + "13", "already"),
    ],
)
def test_a_pick_that_leads_nowhere_is_explained(mechanism, keys, cause):
    finder = CentreFinder(mechanism)
    press(finder, *keys)
    assert cause in finder.message


def test_lines_that_coincide_do_not_locate_a_centre():
    # Links 3, 4 and 5 share a pin, so a triangle through 4 and one through 5 give the same line.
    finder = CentreFinder(mechanisms.four_bar_with_slider())
    press(finder, *"1546", *"1345")
    assert ("ground", "coupler") not in finder.found
    assert "already have" in finder.message


@pytest.mark.parametrize("name", ["toggle", "whitworth", "wheel_on_wheel", "three_armed_six_bar"])
def test_the_hints_lead_to_every_centre(name):
    finder = CentreFinder(mechanisms.CATALOGUE[name])
    click(finder, "Hint")
    while hint := re.search(r"Hint: centre (\d\d) .* (\d) and (\d)", finder.frame.text):
        press(finder, *"".join(hint.groups()), "h")
    count = len(finder.mechanism.links)
    assert len(finder.found) == count * (count - 1) / 2
