"""Problems as a book sets them go in with no sight of the file. The keys were worked by finite differences."""

import pytest

from assignments.authoring.family import family_from_text
from assignments.course_folder import Course
from course.builder.assigning import NEW_ASSIGNMENT
from kinematics_core import InputError
from tests.course.builder.using import Hand


def groups(hand):
    hand.do("look", "Problem")
    return "\n".join(each["group"] for each in hand.shown["controls"])


def choose(hand, part, label, value):
    hand.do("look", "Problem")
    controls = hand.shown["controls"]
    key = next(each["key"] for each in controls if each["group"].startswith(part) and each["label"] == label)
    hand.set(key, value, "Problem")


def engine(folder, crank, end, way):
    hand = Hand(folder)
    hand.draw("pivot", 0j)
    hand.draw("link", "O", crank)
    hand.draw("link", "A", end)
    hand.draw("slider", "B", end + way)
    hand.draw("driver", "crank")
    return hand


def test_a_boom_is_driven_by_its_cylinder_and_its_small_alpha_is_calculated(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("pivot", 0j)
    hand.draw("pivot", -20j)
    hand.draw("link", "O", 43.3 + 25j)
    hand.draw("cylinder", "Q", ("crank", 26 + 15j))
    hand.draw("driver", ("cylinder", 13 - 2.5j))
    hand.type({"piston drives: speed": "6 mm/s", "link 2, the crank: its angle now": 30})
    hand.ask("link crank", "angular velocity")
    assert "polygon is asked for first" in hand.shown["said"]
    hand.ask("link crank", "angular acceleration")
    drawn = hand.text
    for request in ("samples", "propose"):
        fault = hand.attempt(request, "Problem", seed=0)
        assert "part (c)" in fault and "by calculation" in fault
    choose(hand, "(c)", "found", "by calculation")
    hand.do("samples", "Problem", seed=0)
    assert "Calculate" in hand.shown["samples"] and "0.2155 rad/s²" in hand.shown["samples"]
    choose(hand, "(c)", "found", "by drawing")
    assert hand.text == drawn


def test_a_pin_is_given_its_diameter_where_rubbing_is_asked(tmp_path):
    hand = engine(tmp_path, 40 + 40j, 200 + 0j, 50)
    hand.type({"crank: OA": 125, "rod: AB": 500, "crank drives: speed": 600})
    assert hand.attempt(
        "set", "Problem", of="Problem", key="ask about A: for rubbing, the pin's diameter", value="x"
    )
    choose(hand, "ask about A", "for rubbing, the pin's diameter", 60)
    assert "[2.224 m/s]" in groups(hand)
    assert "pin" in hand.bench.sketch.table["statement"]


def test_a_force_on_a_slider_starts_along_its_line(tmp_path):
    hand = engine(tmp_path, 40 + 40j, 200j, 50j)
    hand.set("point B: force on it", "2 kN")
    assert "downwards" in hand.shown["said"]
    assert hand.shown["scene"]["forces"] == [{"point": "B", "way": pytest.approx(-90)}]
    hand.ask("nothing", "driving torque")


def test_slips_that_would_pass_are_told_in_one_sentence(tmp_path):
    Course.create(tmp_path)
    hand = engine(tmp_path, 35 + 35j, 235 + 20j, 50)
    hand.ask("point B", "velocity of B")
    hand.ask("link rod", "angular acceleration")
    hand.do("assign", "Problem", assignment=NEW_ASSIGNMENT)
    assert hand.shown["said"].count("slip") == 1 and "full marks in (c)" in hand.shown["said"]


def test_the_pin_of_a_block_offers_its_coriolis_component(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("pivot", 0j)
    hand.draw("pivot", 300j)
    hand.draw("link", "Q", 104 + 360j)
    hand.draw("link", "O", 139 + 480j)
    hand.draw("slider", "A", ("rocker", 120 + 415j))
    hand.draw("driver", "crank")
    hand.do("look", "Problem")
    offered = next(each["options"] for each in hand.shown["controls"] if each["key"] == "ask about A: or")
    assert any("Coriolis" in words for words in offered)


def test_plain_gears_have_no_polygon_to_draw(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("gear", 0j, 90 + 0j)
    hand.draw("driver", ("pinion", 20j))
    hand.ask("link gear", "angular velocity")
    assert not any("polygon" in each["label"] for each in hand.shown["controls"])
    with pytest.raises(InputError, match="no named point moves"):
        family_from_text("gears", hand.text.replace("omega gear", "velocity polygon"))
