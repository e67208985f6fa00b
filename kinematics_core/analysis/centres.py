"""Instantaneous centres, and the centrodes that they trace."""

from dataclasses import replace
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..model.checks import require
from ..model.parts import GROUND, Chain
from ..solving.results import Solution, one_position
from ..solving.rigid import Real, Vector, along
from ..solving.solver import sweep

AT_INFINITY = 1e-9  # a centre more than a thousand million sizes away

Pair: TypeAlias = tuple[str, str]


class Centre(NamedTuple):
    """The centre of two links: a `point`, or else a unit `direction` in which it lies at infinity.

    `joint` is the joint that shows it by inspection, if one does.
    """

    links: Pair
    name: str
    kind: Literal["fixed", "permanent", "neither"]
    point: Vector | None
    direction: Vector | None
    joint: Literal["pin", "slide", "roll"] | None = None


def instantaneous_centres(now: Solution) -> dict[Pair, Centre]:
    """The centre of every pair of links, in the order that the links were given."""
    mechanism = one_position(now).mechanism
    motions = [now]
    if not all(driver.speed for driver in mechanism.drivers):
        # Links that a driver at rest holds together have the centre that they would turn about if it moved.
        moving = tuple(replace(d, speed=d.speed or d.acceleration or 1.0) for d in mechanism.drivers)
        motions.append(sweep(replace(mechanism, drivers=moving), [now.inputs])[0])
    middle = np.mean([now.point(point).position for point in mechanism.points])
    twists = {
        name: np.array(
            [
                [rate * mechanism.size, speed]
                for link in (motion.links[name] for motion in motions)
                for rate, speed in zip((link.omega, link.alpha), link.at(middle)[1:], strict=True)
            ]
        )
        for name in mechanism.links
    }
    noise = AT_INFINITY * np.abs([*twists.values()]).max(axis=(0, 2))
    found = {}
    for pair in combinations(mechanism.links, 2):
        centre = by_inspection(now, pair)
        if centre is None:
            # Links at rest on each other for an instant have the centre that they are about to turn about.
            # If they never move on each other, every point is a centre.
            orders = zip(twists[pair[1]] - twists[pair[0]], noise, strict=True)
            turn, speed = next((twist for twist, least in orders if np.abs(twist).max() > least), (1, 0))
            far = abs(turn) < AT_INFINITY * abs(speed)
            point = None if far else complex(middle + 1j * speed / turn * mechanism.size)
            direction = complex(1j * speed / abs(speed)) if far else None
            centre = Centre(pair, centre_name(mechanism, pair), "neither", point, direction)
        found[pair] = centre
    return found


def by_inspection(motion: Solution, pair: Pair) -> Centre | None:
    mechanism = motion.mechanism
    name = centre_name(mechanism, pair)
    kind: Literal["fixed", "permanent"] = "fixed" if GROUND in pair else "permanent"
    for point in mechanism.links[pair[0]]:
        if point in mechanism.links[pair[1]]:
            return Centre(pair, name, kind, motion.point(point).position, None, "pin")
    for slide in mechanism.slides:
        if {slide.link, slide.on} == set(pair):
            return Centre(pair, name, kind, None, 1j * along(slide, motion.links[slide.on]), "slide")
    for roll in mechanism.rolls:
        if {roll.link, roll.on} == set(pair):
            return Centre(pair, name, "neither", motion.contact(roll), None, "roll")
    return None


def centre_name(mechanism: Chain, pair: Pair) -> str:
    """'13' for links 1 and 3, and '1,12' where a link's number has two digits."""
    low, high = sorted(mechanism.numbers[link] for link in pair)
    return f"{low}{',' * (high > 9)}{high}"


def centrodes(motion: Solution, link: str, on: str = GROUND) -> tuple[Real, Real]:
    """The space centrode in the frame of `on`, and the body centrode in the frame of `link`.

    Each has shape (n, 2), with NaN where the centre is at infinity or the position cannot be reached.
    """
    for name in (link, on):
        require(name, motion.links, "A centrode is asked for link")
    body, space = motion.links[link], motion.links[on]
    turn = motion.omega(link) - motion.omega(on)
    speed = body.anchor.velocity - space.at(body.anchor.position).velocity
    with np.errstate(all="ignore"):
        finite = np.abs(turn) * motion.mechanism.size > AT_INFINITY * np.abs(speed)
        centre = body.anchor.position + 1j * speed / np.where(finite, turn, np.nan)
        fixed, moving = space.seen(centre), body.seen(centre)
    return np.stack([fixed.real, fixed.imag], axis=-1), np.stack([moving.real, moving.imag], axis=-1)
