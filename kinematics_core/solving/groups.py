"""Splits a mechanism into Assur groups: the smallest sets of links that can be solved in turn."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ..errors import MechanismError
from ..model.parts import GROUND, Chain, Driver
from .equivalent import HIDDEN, Idle
from .joints import Constraint, Driving, Pin, Rolling, Sliding, constraints

# Searching for larger groups takes too long; what is left is then solved as one.
LARGEST_SEARCHED = 4


class AssurGroup(NamedTuple):
    links: tuple[str, ...]
    pins: Sequence[Pin]
    slides: Sequence[Sliding] = ()
    rolls: Sequence[Rolling] = ()
    drives: Sequence[Driving] = ()

    @property
    def joints(self) -> tuple[Constraint, ...]:
        return (*self.pins, *self.slides, *self.rolls, *self.drives)

    @property
    def freedom(self) -> int:
        return 3 * len(self.links) - sum(joint.removes for joint in self.joints)


def kutzbach(mechanism: Chain) -> int:
    """Kutzbach's count of the inputs that the mechanism needs. Redundant joints make it too low."""
    whole = _group(mechanism, constraints(mechanism), list(mechanism.numbers)[1:], [GROUND])
    return whole.freedom + len(inputs_of(mechanism))


def inputs_of(mechanism: Chain) -> list[Driver]:
    return [driver for driver in mechanism.drivers if not isinstance(driver, Idle)]


def assur_groups(mechanism: Chain, avoid: Collection[tuple[str, ...]] = ()) -> list[AssurGroup]:
    """A group whose freedom is negative has joints to spare, which must agree. `avoid` holds false groups."""
    joints = constraints(mechanism)
    known, left = [GROUND], list(mechanism.numbers)[1:]
    groups = []
    while left:
        sizes = range(1, min(LARGEST_SEARCHED, len(left)) + 1)
        choices = (links for size in sizes for links in combinations(left, size) if links not in avoid)
        trials = (_group(mechanism, joints, links, known) for links in choices)
        group = next((trial for trial in trials if trial.freedom <= 0), None)
        group = group or _group(mechanism, joints, left, known)
        if group.freedom > 0:
            raise MechanismError(miscount(mechanism, group))
        groups.append(group)
        known += group.links
        left = [link for link in left if link not in group.links]
    if not inputs_of(mechanism):
        raise MechanismError("The mechanism has no driver, and its links form a structure that cannot move.")
    return groups


def listed(names: Iterable[str]) -> str:
    names = list(names)
    real = [f"'{name}'" for name in names if name[0] != HIDDEN]
    return f"link{'s' * (len(real) > 1)} {_and(real)}" if real else _and(n.lstrip(HIDDEN) for n in names)


def _and(words: Iterable[str]) -> str:
    *rest, last = dict.fromkeys(words)
    return f"{', '.join(rest)} and {last}" if rest else last


def _called(group: AssurGroup) -> Iterator[str]:
    words = [f"pin {pin.point}" for pin in group.pins]
    joints = (*(each.slide for each in group.slides), *(each.roll for each in group.rolls))
    words += [f"{joint.words} on '{joint.on}'" for joint in joints]
    words += [f"the driver of '{each.driver.link}'" for each in group.drives]
    for joint, own in zip(group.joints, words, strict=True):
        yield next((link.lstrip(HIDDEN) for link in joint.links if link[0] == HIDDEN), own)


def _group(
    mechanism: Chain, others: Sequence[list[Any]], links: Sequence[str], known: list[str]
) -> AssurGroup:
    """These links, with every joint that ties them to each other or to the known links."""
    pins, placed = [], list(known)
    for link in links:
        for point in mechanism.links[link]:
            holder = next((other for other in placed if point in mechanism.links[other]), None)
            if holder is not None:
                pins.append(Pin((link, holder), point))
        placed.append(link)
    new, every = set(links), set(placed)
    ties = ([j for j in kind if not new.isdisjoint(j.links) and every.issuperset(j.links)] for kind in others)
    return AssurGroup(tuple(links), pins, *ties)


def miscount(mechanism: Chain, group: AssurGroup) -> str:
    """Why a group with too few joints, or with spare ones that disagree, cannot be solved."""
    drivers = inputs_of(mechanism)
    count = f"The mechanism has mobility {kutzbach(mechanism)} and {len(drivers)} driver{'s' * (len(drivers) != 1)}"
    if turned := [driver.link for driver in drivers if driver.link[0] != HIDDEN]:
        count += f" (of {listed(turned)})"
    if group.freedom < 0:
        return (
            f"{count}: {listed(group.links)} cannot move with so many joints and drivers, since "
            f"{_and(_called(group))} do not agree. Check their sizes, remove a driver, or look for "
            "a point name used on a link that should not be pinned there."
        )
    points = (point for link in group.links for point in mechanism.links[link])
    alone = [point for point in points if len(mechanism.points[point]) == 1]
    hint = f" These points are on one link only: {', '.join(alone)}." if alone else ""
    return (
        f"{count}: nothing fixes the motion of {listed(group.links)}. "
        f"Add a driver, or look for a missing slide or a misspelt pin.{hint}"
    )
