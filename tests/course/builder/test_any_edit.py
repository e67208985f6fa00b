"""Whatever is done, in whatever order, the file loads or the builder says what it lacks."""

import random

import pytest

from assignments.authoring.family import family_from_text, family_names
from course.builder.edits.tools import TOOLS
from kinematics_core import loads
from tests.course.builder.using import Hand

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

TYPED = ["45", "80", "120", "30", "-20", "0", "2 in", "90 rpm cw", "C", "arm", "", "1e99", "{", "3/0"]


def at_random(hand, chance):
    def spot():
        scene, place = hand.shown["scene"], complex(chance.randint(-90, 90), chance.randint(-90, 90))
        points, links = ([each["name"] for each in scene[kind]] for kind in ("points", "links"))
        links = [link for link in links if link != "ground"]
        return hand.spot(chance.choice([place, *chance.choice([points, points, links, []])]))

    roll = chance.random()
    if roll < 0.5:
        tool = chance.choice([*TOOLS, "link", "link", "driver"])
        spots = [spot() for _ in range(1 if tool in ("pivot", "driver") else 2)]
        return hand.attempt("draw", tool=tool, spots=spots, step=chance.choice([1, 0.1]))
    if roll < 0.58:
        return hand.attempt(chance.choice(["undo", "redo"]))
    hand.do("look", tab := chance.choice(["Sizes", "Sizes", "Problem"]))
    if controls := hand.shown["controls"]:
        control = chance.choice(controls)
        return hand.attempt(
            "set", of=tab, key=control["key"], value=chance.choice(control["options"] or TYPED)
        )


def edit_at_random(hand, seed, count):
    chance, taken = random.Random(seed), 0
    for _ in range(count):
        before = hand.text
        if fault := at_random(hand, chance):
            assert "fault in kinematics-course" not in fault and "laid out in a way" not in fault, before
            assert hand.text == before
        taken += hand.text != before
        standing = hand.shown["standing"]
        assert standing and "Mend it under File" not in standing, hand.text
        if standing == "It moves." and "statement" not in hand.text:
            assert loads(hand.text).solve().reachable
        elif standing == "It moves.":
            hand.do("look", "Problem")
            assert (
                hand.shown.get("amiss") or "parts" not in hand.text or family_from_text("x", hand.text).parts
            )
    return taken


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_of_a_sketch(tmp_path, seed):
    hand = Hand(tmp_path).four_bar() if seed % 2 else Hand(tmp_path)
    assert edit_at_random(hand, seed, 30) >= 5


@pytest.mark.parametrize("name", family_names()[::9])
def test_random_edits_of_a_family(tmp_path, name):
    hand = Hand(tmp_path, name)
    first = hand.text
    edit_at_random(hand, name, 10)
    while hand.shown["undo"]:
        hand.do("undo")
    assert hand.text == first
