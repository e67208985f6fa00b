"""The families that come with the course, for an instructor to choose from."""

import random
from collections.abc import Iterable
from contextlib import suppress

from kinematics_core import InputError

from ..messages import refusal, remedy
from ..variants.problem import Problem, problem
from . import givens
from .fairness import Unfair, check_figure
from .family import Family, family_names, load_family
from .search import MAX_TRIES

_LESSONS = (
    "Start here", "Relative velocity", "Velocity polygons", "Rubbing velocity", "Compound linkages and power",
    "Sliding on a moving link", "Instantaneous centres", "Centrodes", "Acceleration polygons",
    "Coriolis acceleration", "Algebraic methods",
)  # fmt: skip


def catalogue() -> list[Family]:
    """Each family, and each of its sets of parts, in the order of the lessons."""
    families = [entry for name in family_names() for entry in entries(load_family(name))]
    return sorted(families, key=lambda family: (family.lesson or 0, not family.table))


def entries(family: Family) -> list[Family]:
    """A family with its usual parts, and then with each of its sets."""
    return [family, *(family.pick([each.name]) for each in family.sets[1:])]


def by_lesson(families: Iterable[Family]) -> dict[str, list[Family]]:
    """Under headings such as "Lesson 3: Rubbing velocity"."""
    groups: dict[str, list[Family]] = {}
    for family in families:
        groups.setdefault(f"Lesson {family.lesson}: {_LESSONS[family.lesson or 0]}", []).append(family)
    return groups


def sample(family: Family) -> Problem:
    """A statement, figure and prompts to stand for the family. No keys are worked, so it is quick."""
    chance = random.Random(0)
    for _ in range(MAX_TRIES):
        with suppress(Unfair, InputError):
            values = givens.draw(family.choices, chance)
            if now := family.solve(values):
                check_figure(now, family.conditions)
            return problem(family.filled(values, now, family.parts, seed=0), now)
    raise refusal(
        f"The family '{family.name}' has no figure to show.", remedy("see why", "preview", "FAMILY")
    )


def picture(family: Family) -> str:
    """The sample's figure as SVG, or nothing if the family has no mechanism."""
    return sample(family).figure
