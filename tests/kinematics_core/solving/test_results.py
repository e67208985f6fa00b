"""Derived results against hand formulas, and the messages for mechanisms that cannot be solved."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from assignments.quantities.replay import Replay
from kinematics_core import (
    Mechanism,
    MechanismError,
    acceleration_polygon,
    centre_construction,
    instantaneous_centres,
    load,
    mechanisms,
    mobility,
    velocity_polygon,
)
from kinematics_core.model.parts import Driver, Load, Roll, Slide

REFERENCE = Path(__file__).parents[2] / "reference" / "mechanisms"
LINKS = {"ground": {"O": 0}, "crank": {"O": 0, "A": 0.1}, "rod": {"A": 0, "B": 0.4}, "piston": {"B": 0}}
ENGINE = Mechanism(LINKS, [Driver("crank", 0.6, 10)], [Slide("piston", "B")], near={"B": 0.5})
OBLIQUITY = np.arcsin(0.1 * np.sin(0.6) / 0.4)
ROD_OMEGA = -10 * 0.1 * np.cos(0.6) / (0.4 * np.cos(OBLIQUITY))


def reference(name):
    return load(REFERENCE / f"{name}.toml").solve()


def test_rubbing_adds_opposite_senses_and_uses_the_radius():
    now = replace(ENGINE, pins={"A": 0.04, "B": 0.03}).solve()
    assert now.rubbing("A") == pytest.approx((10 - ROD_OMEGA) * 0.02)
    assert now.rubbing("B") == pytest.approx(-ROD_OMEGA * 0.015)
    with pytest.raises(MechanismError, match="no diameter"):
        now.rubbing("O")
    with pytest.raises(MechanismError, match="coupler, rocker, rod"):
        reference("toggle").rubbing("B", diameter=0.01)


def test_virtual_work_gives_the_torque_that_statics_does():
    now = replace(ENGINE, loads=[Load("B", -1000)]).solve()
    turning_moment = 1000 * 0.1 * np.sin(0.6 + OBLIQUITY) / np.cos(OBLIQUITY)
    assert now.driving_effort() == pytest.approx(-turning_moment)
    assert now.mechanical_advantage("B") == pytest.approx(1000 / turning_moment)


def test_radial_and_tangential_parts_add_up():
    now = ENGINE.solve()
    assert np.hypot(*now.radial("B", "A")) == pytest.approx(ROD_OMEGA**2 * 0.4)
    assert now.radial("B", "A") + now.tangential("B", "A") == pytest.approx(now.acceleration("B", "A"))


def test_the_slowest_point_is_the_slowest_of_many():
    now = ENGINE.solve()
    places = np.linspace(now.point("A").position, now.point("B").position, 2001)
    assert abs(now.slowest_point("rod").velocity) == pytest.approx(
        abs(now.links["rod"].at(places).velocity).min()
    )


def test_centres_are_classed_and_survive_a_standstill():
    kinds = {centre.name: centre.kind for centre in instantaneous_centres(ENGINE.solve()).values()}
    assert kinds == {
        "12": "fixed",
        "14": "fixed",
        "23": "permanent",
        "34": "permanent",
        "13": "neither",
        "24": "neither",
    }
    resting = replace(ENGINE, drivers=[Driver("crank", 0.6, 0)]).solve()
    b = resting.point("B").position
    assert instantaneous_centres(resting)["ground", "rod"].point == pytest.approx(b + 1j * b * np.tan(0.6))


def test_a_cylinder_that_is_held_still_keeps_the_centres_that_it_would_move_with():
    links = {
        "ground": {"A": 0, "C": 1.5},
        "boom": {"A": 0, "B": 2},
        "barrel": {"C": 0},
        "piston": {"B": 0},
        "jib": {"B": 0, "T": 1},
    }
    drivers = [Driver("piston", 1.3, 0, sliding=True), Driver("jib", 0.2, 1)]
    crane = Mechanism(links, drivers, [Slide("piston", "B", "barrel")], near={"B": 1 + 1j}).solve()
    b, centre = crane.point("B").position, instantaneous_centres(crane)["ground", "piston"].point
    # On the boom's line, and square to the cylinder at its pivot.
    assert (centre / b).imag == pytest.approx(0, abs=1e-9)
    assert ((centre - 1.5) / (b - 1.5)).real == pytest.approx(0, abs=1e-9)


def test_an_assembly_that_folds_flat_gives_way_to_one_that_is_as_near():
    # In Peaucellier's cell, C could also fall on B, and then nothing would fix P.
    bars = {"QA": 0.5, "OB": 1.6, "OC": 1.6, "AB": 0.8, "AC": 0.8, "BP": 0.8, "CP": 0.8}
    links = {"ground": {"O": 0, "Q": 0.5}} | {bar: {bar[0]: 0, bar[1]: size} for bar, size in bars.items()}
    for side in (1.2 + 1.1j, 1.6):
        cell = Mechanism(links, [Driver("QA", 0.7, 1)], near={"B": side, "P": 1.9 + 0.7j})
        assert cell.solve().position("P")[0] == pytest.approx(1.6**2 - 0.8**2)


def test_kennedy_takes_another_route_or_says_that_it_cannot_reach():
    assert "another route" in str(centre_construction(reference("whitworth")))
    assert "cannot reach" not in str(centre_construction(reference("whitworth")))
    assert "cannot reach" in str(centre_construction(reference("five-bar-two-inputs")))


def test_a_triad_is_drawn_by_textbook_methods():
    now = reference("triad")
    assert {"rescale"} == {step.action for step in velocity_polygon(now).steps} & {"rescale", "calculate"}
    assert {"auxiliary"} == {step.action for step in acceleration_polygon(now).steps} & {
        "auxiliary",
        "calculate",
    }


def test_sentences_carry_the_numbers_and_the_coincident_point():
    assert "v_C = 0.383 m/s" in str(velocity_polygon(reference("four-bar-120rpm")))
    assert "4.78 rad/s clockwise" in str(velocity_polygon(reference("four-bar-120rpm")))
    now = reference("slotted-lever")
    polygon = acceleration_polygon(now)
    (coriolis,) = [stroke for step in polygon.steps for stroke in step.strokes if stroke.kind == "coriolis"]
    assert coriolis.end - coriolis.start == pytest.approx(now.slide("block").coriolis)
    assert polygon.points["P4"] == pytest.approx(now.links["lever"].at(polygon.extra["P4"]).acceleration)


def test_sentences_say_a_links_name_in_words():
    steps = str(velocity_polygon(mechanisms.two_sliders().solve()))
    assert "the second slider" in steps and "second_slider" not in steps


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_polygons_can_be_drawn_at_dead_centres(degrees):
    now = ENGINE.sweep([np.radians(degrees)])[0]
    assert velocity_polygon(now).points["B"] == pytest.approx(now.point("B").velocity)
    assert acceleration_polygon(now).points["B"] == pytest.approx(now.point("B").acceleration)
    assert len(centre_construction(now).steps) == 7


def test_replayed_error_is_unbiased_and_grows_with_the_hands():
    now = ENGINE.solve()
    careful, rough = (Replay(now, 4000, 0, error, error).omega("rod") for error in (0.25, 0.5))
    assert careful.mean() == pytest.approx(ROD_OMEGA, rel=1e-3)
    assert 0.002 < careful.std() / abs(ROD_OMEGA) < 0.02
    assert rough.std() / careful.std() == pytest.approx(2, rel=0.02)


def test_a_solved_mechanism_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(ENGINE.solve().mechanism)) == ENGINE


def test_mobility_counts_joints_of_every_kind():
    assert [mobility(reference(name).mechanism) for name in ("toggle", "five-bar-two-inputs")] == [1, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"slides": [Slide("piston", "B", through=0.6j)]}, "cannot close.*'rod' and 'piston'"),
        (
            {"drivers": [Driver("piston", 0.5, 1, sliding=True)], "near": {"A": 0.1}},
            "dead centre.*'crank' and 'rod'",
        ),
        ({"drivers": []}, "mobility 1 and 0 drivers.*'crank', 'rod' and 'piston'"),
        ({"drivers": [*ENGINE.drivers, Driver("rod", 0, 1)]}, "mobility 1 and 2 drivers.*'rod'"),
        ({"near": {}}, r"more than one way.*B = \[478"),
        (
            {"links": LINKS | {"ground": {"O": 1000}}, "near": {}},
            r"B = \[1000479, 0\] or B = \[999687, 0\]",
        ),
        ({"near": {"b": 0.5}}, "Did you mean 'B'"),
        ({"slides": [Slide("pistn", "B")]}, "Did you mean 'piston'"),
        ({"drivers": [Driver("crank", np.nan, 1)]}, "ordinary numbers"),
        ({"links": LINKS | {f"link{n}": {} for n in range(40)}}, "limit of 30 links"),
        (
            {"links": LINKS | {"wheel": {"B": 0}}, "rolls": [Roll("wheel", "B", 0.05, through=-0.06j)]},
            "'wheel' does not touch 'ground'.*10 mm",
        ),
    ],
)
def test_what_cannot_be_solved_is_named(change, message):
    with pytest.raises(MechanismError, match=message):
        replace(ENGINE, **change).solve()
