"""What the builder is offered: questions for what is clicked, and ranges about what is drawn."""

import pytest

from assignments.authoring.idle import check_givens
from assignments.authoring.ranges import propose
from assignments.authoring.suggestions import questions
from assignments.quantities.vocabulary import read_quantity
from autograder.marking.rehearsal import rehearse
from kinematics_core.mechanisms import CATALOGUE
from tests.assignments.authoring.test_kinds import text
from tests.assignments.authoring.test_parts import family

DRAWN = """
title = "A four-bar"
statement = "The crank turns {sense} at {speed} rpm. It was made in {year}."
parts = ["velocity polygon", "v C", "omega rocker"]
links = { ground = { AD = "{a}" }, crank = { AB = "{b}" }, coupler = { BC = "{c}" }, rocker = { DC = "{d}" } }
drivers = [{ link = "crank", angle = "{angle}", speed = "{speed} rpm {sense}" }]
near = { C = [163, 79] }

[givens]
a = 150
b = 40
c = 155
d = 80
angle = 60
speed = 120
sense = "clockwise"
year = 1900
"""


def asks(mechanism, **clicked):
    return [each.ask for each in questions(mechanism, **clicked)]


def ranged(drawn, givens):
    lines = [line for line in drawn.splitlines() if line.split(" = ")[0] not in givens]
    return family("\n".join([*lines, *(f"{name} = {written!r}" for name, written in givens.items())]))


def test_the_questions_suit_what_is_clicked():
    engine = CATALOGUE["slider_crank"]()
    (slide,) = engine.slides
    speed = questions(engine, point=slide.point)[0]
    assert (speed.ask, speed.words) == (f"v {slide.point}", f"the velocity of {slide.point}")
    assert "horizontal" in speed.senses and "vertical" not in speed.senses
    assert f"stroke {slide.link}" in asks(engine, link=slide.link)
    assert f"omega {slide.link}" not in asks(engine, link=slide.link)
    assert asks(engine)[0] == "velocity polygon" and "grashof" not in asks(engine)
    assert asks(family(text("structure")).mechanism({})) == ["mobility"]


@pytest.mark.parametrize("name", ["four_bar", "whitworth", "five_bar", "two_sliders", "wheel_on_line"])
def test_every_question_that_is_offered_can_be_asked(name):
    mechanism = CATALOGUE[name]()
    offered = [ask for point in mechanism.points for ask in asks(mechanism, point=point)]
    offered += [ask for link in mechanism.links for ask in asks(mechanism, link=link)]
    assert len(offered) > 5
    assert [read_quantity(ask, mechanism).typed() for ask in offered] == offered


def test_proposed_ranges_pass_the_preview_and_defeat_rescaled_copies():
    found = propose(family(DRAWN))
    assert (found.why, set(found.givens)) == ("", {"a", "b", "c", "d", "angle", "speed", "sense"})
    assert (found.givens["b"], found.givens["speed"]) == ("32 to 48 by 2", "60 to 180 by 5")
    own = ranged(DRAWN, found.givens)
    assert check_givens(own) == []
    figures = rehearse(own, 12).figures()
    assert figures["exact"] == 1 and figures["rescaled"] < 0.15 and figures["fair"] > 0.3
    assert all(own.solve(own.variant(seed).givens).position("C")[1] > 0 for seed in range(8))


def test_equal_lengths_and_ranges_of_the_authors_own_are_left_alone():
    found = propose(family(DRAWN, "c = 155", "c = 150", "b = 40", 'b = "30 to 50"'))
    assert set(found.givens) == {"d", "angle", "speed", "sense"}


@pytest.mark.parametrize(
    ("changes", "why"),
    [(("c = 155", "c = 15"), "cannot reach"), (('"velocity polygon", "v C", "omega rocker"', '"v B"'), "polygon too"),
     (('"v C"', '{ ask = "v C", widest = "1%" }'), "band of v_C is too wide")],
)  # fmt: skip
def test_where_no_ranges_will_do_it_says_why(changes, why):
    assert why in propose(family(DRAWN, *changes)).why
