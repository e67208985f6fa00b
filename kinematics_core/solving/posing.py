"""Finds the instant at which links or points lie as stated: each driver's position then, and how the wheels mesh."""

import cmath
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from typing import TypeVar

from ..errors import MechanismError
from ..model.joint_tables import Pose
from ..model.parts import GROUND, Chain, Contact, Driver, Roll
from .assembly import Assembly
from .equivalent import Equivalent
from .groups import assur_groups, listed
from .joints import held_in_touch
from .results import Solution
from .rigid import dot

Posed = TypeVar("Posed", bound=Chain)


def posed(mechanism: Posed, poses: Sequence[Pose]) -> Posed:
    """The mechanism with an exact `near`. It is set out with each pose held, and its wheels slipping."""
    settled, holds = [pose.settles for pose in poses], [pose.hold for pose in poses]
    angles = {hold.link: hold.position for hold in holds if not hold.point}
    rays = {hold.point: ray for hold, _, ray in poses if hold.point and ray}
    kept = [driver for driver in mechanism.drivers if driver not in settled]
    taken = [GROUND, *(driver.link for driver in kept if not driver.sliding)]
    for link, settles in ((hold.link, settles) for hold, settles, _ in poses if not hold.point):
        if set(taken) & set(mechanism.turning_with(link)):
            key = "at" if isinstance(settles, Driver) else "phase"
            raise MechanismError(f"'{key}' names link '{link}', whose angle is already fixed. Name another.")
        taken.append(link)
    trial = replace(
        mechanism,
        drivers=(*holds, *kept),
        near={point: start + mechanism.size * way for point, (start, way) in rays.items()}
        | dict(mechanism.near),
        near_angles={**mechanism.near_angles, **angles},
    )
    try:
        now = Solution(mechanism, Assembly(_slipping(trial, settled)).links, 0.0, True)
    except MechanismError as error:
        what = listed(angles) if angles else " and ".join(str(hold.point) for hold in holds)
        raise MechanismError(
            f"Setting {what} to the stated {'angle' if angles else 'place'}: {error}"
        ) from None
    for point, (start, way) in rays.items():
        if dot(way, now.point(point).position - start) <= 0:
            raise MechanismError(f"{point} lies opposite to its stated angle. Check that angle, and [near].")
    turned = {link: now.angle(link) for link in mechanism.links} | angles

    def position(driver: Driver) -> float:
        if driver.point:
            return dot(cmath.rect(1, driver.direction), now.point(driver.point).position)
        if driver.sliding:
            return now.slide(driver.link).position
        return turned[driver.link]

    # Two separate points fix a link's angle, and a slide on the frame does.
    free = set(mechanism.links) - set(mechanism.turning_with(GROUND)) - set(mechanism.pegs)
    bare = [
        link for link, points in mechanism.links.items() if link in free and len(set(points.values())) < 2
    ]
    return replace(
        mechanism,
        drivers=tuple(d if d in kept else replace(d, position=position(d)) for d in mechanism.drivers),
        near={
            point: now.point(point).position
            for point, links in mechanism.points.items()
            if links[0] != GROUND
        },
        near_angles={link: turned[link] for link in (*angles, *bare)},
    )


def _slipping(trial: Chain, settled: Sequence[Driver | Roll]) -> Chain:
    """One pair of wheels slips for each stated phase: its own pair, unless that would leave a gear loose."""
    phased = [roll for roll in trial.rolls if roll in settled]
    trials = []
    for freed in islice(
        combinations(sorted(trial.rolls, key=lambda roll: roll not in phased), len(phased)), 50
    ):
        touching = (Contact(**vars(roll)) for roll in freed if not held_in_touch(trial, roll))
        rolls = tuple(roll for roll in trial.rolls if roll not in freed)
        trials.append(replace(trial, rolls=rolls, contacts=(*trial.contacts, *touching)))
        with suppress(MechanismError):
            assur_groups(Equivalent(trials[-1]).chain)
            return trials[-1]
    return trials[0]
