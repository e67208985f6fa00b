"""Splits a mechanism into Assur groups: the smallest sets of links that can be solved in turn."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from ..errors import MechanismError
from ..model.parts import GROUND, Chain
from .joints import Driving, Joint, Pin, joints_but_pins

# Searching for larger groups takes too long; what is left is then solved as one.
LARGEST_SEARCHED = 4


class Group(NamedTuple):
    links: tuple[str, ...]
    joints: tuple[Joint, ...]

    @property
    def freedom(self) -> int:
        return 3 * len(self.links) - sum(joint.removes for joint in self.joints)


def mobility(mechanism: Chain) -> int:
    """The number of inputs that the mechanism needs, by Kutzbach's count."""
    joints = [joint for joint in joints_but_pins(mechanism) if not isinstance(joint, Driving)]
    return _group(mechanism, joints, list(mechanism.numbers)[1:], [GROUND]).freedom


def assur_groups(mechanism: Chain) -> list[Group]:
    joints = joints_but_pins(mechanism)
    known, left = [GROUND], list(mechanism.numbers)[1:]
    groups = []
    while left:
        sizes = range(1, min(LARGEST_SEARCHED, len(left)) + 1)
        trials = (
            _group(mechanism, joints, links, known) for size in sizes for links in combinations(left, size)
        )
        group = next((trial for trial in trials if trial.freedom <= 0), None)
        group = group or _group(mechanism, joints, left, known)
        if group.freedom:
            raise MechanismError(_miscount(mechanism, group))
        groups.append(group)
        known += group.links
        left = [link for link in left if link not in group.links]
    if not mechanism.drivers:
        raise MechanismError("The mechanism has no driver, and its links form a structure that cannot move.")
    return groups


def listed(names: Iterable[str]) -> str:
    *rest, last = (f"'{name}'" for name in names)
    return f"links {', '.join(rest)} and {last}" if rest else f"link {last}"


def _group(mechanism: Chain, others: Sequence[Joint], links: Sequence[str], known: list[str]) -> Group:
    """These links, with every joint that ties them to each other or to the known links."""
    joints: list[Joint] = []
    placed = list(known)
    for link in links:
        for point in mechanism.links[link]:
            holder = next((other for other in placed if point in mechanism.links[other]), None)
            if holder is not None:
                joints.append(Pin((link, holder), point))
        placed.append(link)
    for joint in others:
        if any(link in links for link in joint.links) and all(link in placed for link in joint.links):
            joints.append(joint)
    return Group(tuple(links), tuple(joints))


def _miscount(mechanism: Chain, group: Group) -> str:
    needed, given = mobility(mechanism), len(mechanism.drivers)
    count = f"The mechanism has mobility {needed} and {given} driver{'s' * (given != 1)}"
    count += f" (of {listed(driver.link for driver in mechanism.drivers)})" if given else ""
    if group.freedom < 0:
        return (
            f"{count}: {listed(group.links)} cannot move with so many joints and drivers. "
            "Remove a driver, or look for a point name used on a link that should not be pinned there."
        )
    alone = [
        point for link in group.links for point in mechanism.links[link] if len(mechanism.points[point]) == 1
    ]
    hint = f" These points are on one link only: {', '.join(alone)}." if alone else ""
    return (
        f"{count}: nothing fixes the motion of {listed(group.links)}. "
        f"Add a driver, or look for a missing slide or a misspelt pin.{hint}"
    )
