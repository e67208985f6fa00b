"""A joint's look: from its file, or else guessed from the mechanism alone."""

from dataclasses import replace

import pytest

from kinematics_core import MechanismError, dumps, loads
from kinematics_core.drawing import configuration
from kinematics_core.model.looks import look_of, possible
from kinematics_core.model.parts import Contact, Roll
from tests.kinematics_core.drawing.measuring import MECHANISMS
from tests.kinematics_core.textbook_problems import PROBLEMS

CROSS = """
title = "{title}"
links = {{ ground = {{ OB = 100 }}, crank = {{ BP = 50 }}, {link} = "O" }}
slots = [{{ point = "P", on = "{link}"{look} }}]
drivers = [{{ link = "crank", angle = 150, speed = "10 rad/s ccw" }}]
"""
EVERY = MECHANISMS | {title: make for title, (make, _) in PROBLEMS.items()}


def cross(title="", link="star", look=""):
    return loads(CROSS.format(title=title, link=link, look=f', look = "{look}"' * bool(look)))


def drawn(mechanism):
    """The figure, less its words."""
    return configuration(mechanism.solve(), dimensions=False)._shapes


@pytest.mark.parametrize("title", ["Maltese cross", "Geneva drive", "Problem 7"])
def test_the_title_decides_nothing(title):
    assert drawn(cross(title)) == drawn(cross(look="geneva")) != drawn(cross(look="slot"))
    lever = cross(title, "arm")
    assert look_of(lever, lever.slots[0]) == "slot"


def test_a_stated_look_wins_and_is_written_back():
    mechanism = cross(link="arm", look=" Geneva")
    assert look_of(mechanism, mechanism.slots[0]) == "geneva"
    assert loads(dumps(mechanism)) == mechanism
    assert "look" not in dumps(cross())


@pytest.mark.parametrize(("look", "hint"), [("genva", "Did you mean 'geneva'"), ("ram", "are: geneva, slot")])
def test_a_look_that_does_not_fit_is_refused_with_those_that_do(look, hint):
    with pytest.raises(MechanismError, match=f"'{look}' does not fit the slot of P.*{hint}"):
        cross(look=look)


@pytest.mark.parametrize("name", [name for name, make in EVERY.items() if make().joints])
def test_every_look_that_is_offered_can_be_drawn(name):
    mechanism = EVERY[name]()
    for joint in mechanism.joints:
        kind, figures = f"{joint.noun}s", []
        for look in possible(mechanism, joint):
            joints = [replace(j, look=look) if j == joint else j for j in getattr(mechanism, kind)]
            figures.append(configuration(replace(mechanism, **{kind: joints}).solve()).svg())
        assert figures and "nan" not in "".join(figures)
        assert len(set(figures)) == len(figures)


def test_a_contact_is_not_a_roll():
    assert not isinstance(Contact("cam", "C", 0.1), Roll)
