"""Finds the instant at which links or points lie as stated, and says when a solution is far from `near`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from math import degrees, remainder, tau
from typing import TypeVar

from ..errors import MechanismError
from ..model.joint_tables import Pose
from ..model.notation import coordinates
from ..model.parts import GROUND, Chain, Contact, Driver, Roll
from ..model.units import LENGTHS
from .assembly import Assembly
from .equivalent import Equivalent
from .groups import assur_groups, listed
from .joints import held_in_touch
from .results import Solution
from .rigid import dot

Posed = TypeVar("Posed", bound=Chain)

FAR, FAR_FOR_A_WHEEL = 0.3, 0.05  # from `near`, in the mechanism's size
FAR_ANGLE = 1.0


def posed(mechanism: Posed, poses: Sequence[Pose]) -> tuple[Posed, str]:
    """The mechanism with an exact `near`, and any `caution` about the stated one.

    It is set out with each pose held, and its wheels sliding.
    """
    settled, holds = [pose.settles for pose in poses], [pose.hold for pose in poses]
    turned = [pose for pose in poses if not pose.hold.point]
    angles = {pose.hold.link: pose.hold.position for pose in turned}
    rays = {pose.hold.name: pose.ray for pose in poses if pose.ray}
    kept = [driver for driver in mechanism.drivers if driver not in settled]
    taken = [GROUND, *(link for link, driver in mechanism.cranks.items() if driver in kept)]
    for key, link in ((pose.key, pose.hold.link) for pose in turned):
        if set(taken) & set(mechanism.turning_with(link)):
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
        assembly = Assembly(_unmeshed(trial, settled))
    except MechanismError as error:
        what = listed(angles) if angles else " and ".join(hold.name for hold in holds)
        raise MechanismError(
            f"Setting {what} to the stated {'angle' if angles else 'place'}: {error}"
        ) from None
    now = Solution(mechanism, assembly.links, 0.0, True)
    for point, (start, way) in rays.items():
        if dot(way, now.point(point).position - start) <= 0:
            raise MechanismError(f"{point} lies opposite to its stated angle. Check that angle, and [near].")
    angle = {link: now.angle(link) for link in mechanism.links} | angles
    position = {driver: angle[driver.link] for driver in mechanism.drivers}
    position |= {driver: now.gliding(joint).position for driver, joint in mechanism.driven.items()}
    # Two separate points fix a link's angle, and a slide on the frame does.
    free = set(mechanism.links) - set(mechanism.turning_with(GROUND)) - set(mechanism.pegs)
    bare = [link for link, at in mechanism.links.items() if link in free and len(set(at.values())) < 2]
    return replace(
        mechanism,
        drivers=tuple(d if d in kept else replace(d, position=position[d]) for d in mechanism.drivers),
        near={p: now.point(p).position for p in mechanism.points if p not in mechanism.links[GROUND]},
        near_angles={link: angle[link] for link in (*angles, *bare)},
    ), caution(mechanism, assembly)


def _unmeshed(trial: Chain, settled: Sequence[Driver | Roll]) -> Chain:
    """One pair of wheels slides for each stated phase: its own pair, unless that would leave a gear loose."""
    phased = [roll for roll in trial.rolls if roll in settled]
    trials = []
    ordered = sorted(trial.rolls, key=lambda roll: roll not in phased)
    for freed in islice(combinations(ordered, len(phased)), 50):
        touching = (Contact(**vars(roll)) for roll in freed if not held_in_touch(trial, roll))
        rolls = tuple(roll for roll in trial.rolls if roll not in freed)
        trials.append(replace(trial, rolls=rolls, contacts=(*trial.contacts, *touching)))
        with suppress(MechanismError):
            assur_groups(Equivalent(trials[-1]).chain)
            return trials[-1]
    return trials[0]


def caution(stated: Chain, assembly: Assembly) -> str:
    """What to tell the author of a solution that is at odds with `near`; otherwise nothing.

    A rough place may be far off, if it plainly picks one assembly. That of a free wheel is not rough.
    """
    now, unit, faults = Solution(stated, assembly.links, 0.0, True), LENGTHS[stated.length_unit], []
    hubs = [roll.centre for roll in stated.rolls if len(stated.points[roll.centre]) == 1]
    for point, rough in stated.near.items():
        slack = stated.size * (FAR_FOR_A_WHEEL if point in hubs else FAR)
        if point not in assembly.plain and abs((place := now.point(point).position) - rough) > slack:
            found, given = (coordinates(at / unit, stated.size / unit) for at in (place, rough))
            faults.append(f"{point} is at [{found}], not [{given}]")
    for link, angle in stated.near_angles.items():
        if abs(remainder(now.angle(link) - angle, tau)) > FAR_ANGLE and link not in assembly.plain:
            faults.append(f"'{link}' is at {degrees(now.angle(link)):.0f}°, not {degrees(angle):.0f}°")
    advice = "Check the sizes, the driver and [near]" + ", or give each wheel its `phase`" * bool(hubs)
    return f"The solution is far from [near]: {'; '.join(faults)}. {advice}." if faults else ""
