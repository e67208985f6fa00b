"""Problems typed as they are worded: their answers, constructions and figures, and what is refused."""

import pickle
import tomllib
from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from assignments.quantities.replay import Replay
from kinematics_core import (
    InputError,
    MechanismError,
    acceleration_polygon,
    centre_construction,
    dumps,
    from_table,
    load,
    loads,
    mobility,
    velocity_polygon,
)
from kinematics_core.analysis.tables import tables
from kinematics_core.constructions.narration import construct
from kinematics_core.constructions.operations import Given
from kinematics_core.constructions.planner import plan
from kinematics_core.drawing import configuration
from tests.kinematics_core.drawing.measuring import faults, texts
from tests.kinematics_core.textbook_problems import PROBLEMS

pytestmark = pytest.mark.slow

TEXTBOOK = Path(__file__).parents[2] / "reference" / "textbook"
FILES = [path.stem for path in sorted(TEXTBOOK.glob("*.toml"))]


@cache
def built(name):
    return PROBLEMS[name][0]() if name in PROBLEMS else load(TEXTBOOK / f"{name}.toml")


def edited(name, *changes):
    text = (TEXTBOOK / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return loads(text)


@pytest.mark.parametrize("name", PROBLEMS)
def test_answers_agree_with_the_formula_whatever_the_order_of_the_links(name):
    mechanism = built(name)
    backwards = replace(mechanism, links=dict(reversed(mechanism.links.items())), rolls=mechanism.rolls[::-1])
    for each in (mechanism, backwards):
        for found, wanted in PROBLEMS[name][1](each.solve()):
            assert found == pytest.approx(wanted, abs=1e-9)
        assert mobility(each) == len(each.drivers)


@pytest.mark.parametrize("name", [*PROBLEMS, *FILES])
def test_polygons_are_drawn_without_calculating_and_careful_ones_come_close(name):
    now = built(name).solve()
    drawn = Replay(now, trials=100)
    for order, polygon in enumerate((velocity_polygon(now), acceleration_polygon(now)), 1):
        assert "calculate" not in {step.action for step in polygon.steps}
        for point in now.mechanism.points:
            assert polygon.points[point] == pytest.approx(now.point(point)[order], abs=1e-9)
            assert np.median(abs(drawn.point(point)[order] - now.point(point)[order])) < 8 * polygon.scale
    for path in now.mechanism.paths:
        assert np.median(abs(drawn.sliding(path) - now.sliding(path))) < 8 * drawn.scales[1]


@pytest.mark.parametrize("name", [*PROBLEMS, *FILES])
def test_it_reads_back_exactly_and_its_figure_is_legible(name):
    mechanism = built(name)
    assert loads(dumps(mechanism)) == mechanism == pickle.loads(pickle.dumps(mechanism))
    assert faults(configuration(mechanism.solve())) == []


@pytest.mark.parametrize(
    ("name", "shown", "hidden"),
    [
        ("hatch", {"30°", "3", "6"}, "3.718"),
        ("wedge", {"30°", "50"}, "86.6"),
        ("curved-slot", {"R80", "120", "60°"}, "132"),
        ("two-planets", {"R40", "R100"}, "\0"),
        ("Planet with a stated phase", {"R100", "120°", "30°"}, "\0"),
        ("Peg in two slots", {"P, Q", "200", "30°"}, "230.9"),
        ("Roller part of the way round its track", {"60°"}, "\0"),
    ],
)
def test_a_figure_gives_what_was_stated_and_not_what_follows(name, shown, hidden):
    words = texts(configuration(built(name).solve()))
    assert shown <= set(words)
    assert hidden not in " ".join(words)


def test_a_belt_carries_one_velocity_from_pulley_to_pulley():
    assert "The belt does not turn" in str(velocity_polygon(built("Open belt to a hoist").solve()))


def test_a_cord_has_no_teeth_and_no_guide():
    cords = built("Pulley in a bight of cord")
    racks = replace(cords, rolls=[replace(roll, cord=False) for roll in cords.rolls])
    assert len(configuration(cords.solve()).svg()) < len(configuration(racks.solve()).svg())


def test_the_ends_of_a_ladder_are_told_apart_in_its_tables():
    shown = [row[0] for table in tables(built("Ladder by its foot").solve()) for row in table.rows]
    assert "ladder on frame at A" in shown
    assert "ladder on frame at B" in shown


@pytest.mark.parametrize(
    ("pose", "message"),
    [
        ("", "needs the key 'angle'"),
        (', at = { point = "A", x = 200 }', "Setting A to the stated place"),
        (', at = { point = "A", from = [0, -400], angle = "down" }', "A lies opposite"),
        (', at = { point = "O", x = 0 }', "'O'"),
    ],
)
def test_a_crank_needs_a_pose_that_it_can_take(pose, message):
    links = 'links = { ground = "O", crank = { OA = 150 } }'
    with pytest.raises(InputError, match=message):
        loads(f'{links}\ndrivers = [{{ link = "crank", speed = "1 rad/s cw"{pose} }}]')


def test_a_coincident_point_takes_the_books_name():
    now = edited("geneva", "angle = 0", 'angle = 0\ncoincident = "Q"').solve()
    polygon = velocity_polygon(now)
    assert polygon.points["Q"] == pytest.approx(now.links["wheel"].at(now.point("P").position).velocity)
    assert "P3" not in polygon.points
    assert "Q is the point of the wheel that lies at P" in str(polygon)


def test_a_driven_points_acceleration_can_be_left_out_as_a_slip():
    planner = copy(plan(built("wheel-by-its-centre").solve(), 2))
    given, *rest = planner.operations
    planner.operations = [Given(replace(given.driver, acceleration=0.0)), *rest]
    assert construct(planner).points["A"] == 0


def test_a_centre_across_a_contact_lies_on_the_common_normal():
    *_, last = centre_construction(built("flat-follower").solve()).steps
    assert (last.action, len(last.strokes)) == ("intersect", 2)
    assert "common normal through C" in last.sentence


def test_a_third_crank_goes_right_round():
    angles = np.radians(np.arange(-360, 361, 5))
    turn = built("third-crank").sweep(angles)
    assert turn.point("E").position == pytest.approx(0.4 + 0.08 * np.exp(1j * angles), abs=1e-9)
    assert turn.omega("third") == pytest.approx(10, abs=1e-6)


@pytest.mark.parametrize("speed", ['"10 rad/s ccw"', "0"])
@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (["E = [80, 0]", "E = [81, 0]"], "'third'.*pin F and pin E do not agree"),
        # It closes, but the third crank is not parallel to the others.
        (["F = [400, 0]", "F = [480, 0]"], "'third'.*do not agree"),
        # It closes and is parallel, so only the accelerations disagree.
        (
            ["F = [400, 0]", "F = [360, -69.28203230276]", "E = [80, 0]", "E = [160, 0]"],
            "'third'.*do not agree",
        ),
    ],
)
def test_a_third_crank_that_disagrees_is_refused_by_name(changes, named, speed):
    with pytest.raises(MechanismError, match=named):
        edited("third-crank", '"10 rad/s ccw"', speed, *changes).solve()


def test_a_planet_of_another_ratio_is_refused_by_name():
    table = tomllib.loads((TEXTBOOK / "two-planets.toml").read_text(encoding="utf-8"))
    table["rolls"][2] |= {"radius": 30, "on_radius": 30}
    with pytest.raises(MechanismError, match="the roll of 'planet_q' on 'sun'"):
        from_table(table).solve()


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("geneva", ['point = "P"', 'point = "R"'], "R is a point of link 'wheel'"),
        ("geneva", ["angle = 0", 'angle = 0\ncoincident = "r"'], "name of its own"),
        ("geneva", ["angle = 0", "angle = 0\nradius = 5"], "cannot have the key 'through'"),
        ("curved-slot", ["radius = 80", "radius = 5"], "cannot close.*'rocker'"),
        ("curved-slot", ["radius = 80", "radius = 0"], "radius of the slot of P"),
        ("curved-slot", ["K = [120, 0]", "", "K = [80, 100]", ""], "write rocker = "),
        ("flat-follower", ["radius = 50", "radius = -5"], "more than zero"),
        ("hatch", ["at = ", "position = 3\nat = "], "leave out 'position'"),
        (
            "hatch",
            ['link = "hatch", angle', 'link = "ground", angle'],
            "'ground', whose angle is already fixed",
        ),
        ("hatch", ['{ link = "hatch", angle = 30 }', "30"], "key 'at', must be a table"),
        ("hatch", ['link = "hatch", angle = 30', 'link = "barrel", angle = 90'], "Setting link 'barrel'"),
        ("wedge", ["position = 50", 'at = { link = "wedge", angle = 0 }'], "already fixed"),
        ("wedge", ["angle = 30", "angle = 0"], "dead centre"),
        ("wheel-by-its-centre", ['point = "A"', 'point = "O"'], "cannot move O"),
        ("wheel-by-its-centre", ["direction = 0", "direction = 90"], "dead centre|cannot close"),
        ("two-planets", ["radius = 40", "radius = 40\nratio = 3"], "key 'ratio': this does not agree"),
        ("two-planets", ["radius = 40", "teeth = 40.5"], "whole number of teeth"),
    ],
)
def test_a_fault_is_named(name, changes, message):
    with pytest.raises(MechanismError, match=message):
        edited(name, *changes).solve()


def test_case_and_no_break_spaces_are_forgiven_where_one_name_fits():
    typed = edited(
        "hatch", '"ft"', '"FT"', 'slide = "piston"', 'slide\xa0=\xa0"PISTON\xa0"', '"1.5 ft', '"1.5\xa0ft'
    )
    assert typed == built("hatch")
    table = tomllib.loads((TEXTBOOK / "geneva.toml").read_text(encoding="utf-8"))
    table["links"]["star\xa0wheel"] = table["links"].pop("wheel")
    table["slots"][0]["on"] = "Star wheel"
    assert from_table(table).solve().omega("star wheel") == built("geneva").solve().omega("wheel")
    table["links"]["STAR WHEEL"] = "O"
    with pytest.raises(MechanismError, match="there is no 'Star wheel'"):
        from_table(table)
