"""The paper that a polygon is drawn on, and the hand that draws it: exact, or with drafting error."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..model.parts import GROUND, Chain
from ..solving.results import Solution
from ..solving.rigid import Real, Vector

POLE = ""


class Node(NamedTuple):
    """The point of `link` that lies at `place`: one of its own points, or one that it only lies under."""

    link: str
    place: str


@dataclass(frozen=True)
class Hand:
    """Sets off lengths and directions, each with a normal error: in SI at the diagram's scale, and radians."""

    length_error: float = 0.0
    angle_error: float = 0.0
    random: np.random.Generator | None = None
    trials: int = 1

    def error(self) -> Real:
        return self.random.normal(0, self.length_error, self.trials) if self.random else 0.0

    def blur(self, point: Vector) -> Vector:
        return point + (self.error() + 1j * self.error()) * 0.5**0.5

    def tilt(self) -> Real:
        return self.random.normal(0, self.angle_error, self.trials) if self.random else 0.0

    def aim(self, direction: Vector) -> Vector:
        return direction * np.exp(1j * self.tilt()) if self.random else direction


@dataclass
class PolygonSheet:
    """One polygon as it is being drawn. `order` is 1 for velocities and 2 for accelerations.

    `rates` holds each link's ω or α, and `sliding` the speed or acceleration along each slide or slot,
    under its `key`, once they are known.
    `factors` multiply kinds of term, to show what leaving one out would do.
    """

    order: int
    exact: Solution
    drawn: Solution  # the configuration diagram that directions are taken from
    places: Mapping[str, tuple[str, complex]]  # unnamed places, each fixed in a link
    velocities: PolygonSheet | None = None
    hand: Hand = Hand()
    ruler: Hand = Hand()  # the same hand, at the scale of the configuration diagram
    factors: Mapping[str, float] = field(default_factory=dict)
    points: dict[str, Vector] = field(default_factory=lambda: {POLE: 0j})
    rates: dict[str, Real] = field(default_factory=dict)
    sliding: dict[Hashable, Real] = field(default_factory=dict)

    @property
    def mechanism(self) -> Chain:
        return self.exact.mechanism

    def __getitem__(self, node: Node) -> Vector:
        return 0j if node.link == GROUND else self.points[name_of(self.mechanism, node)]

    def __setitem__(self, node: Node, image: Vector) -> None:
        self.points[name_of(self.mechanism, node)] = image

    def where(self, place: str, drawn: bool = True) -> Vector:
        motion = self.drawn if drawn else self.exact
        if place in self.places:
            link, local = self.places[place]
            return motion.links[link].place(local)
        return motion.point(place).position

    def apart(self, first: str, second: str) -> bool:
        return abs(self.where(first, False) - self.where(second, False)) > 1e-9 * self.mechanism.size

    def arm(self, link: str, start: str, end: str) -> Vector:
        """From one place to another. The direction is the diagram's; the length is given, or else measured."""
        true = abs(self.where(end, drawn=False) - self.where(start, drawn=False))
        if true <= 1e-9 * self.mechanism.size:
            return 0j
        arm, shape = self.where(end) - self.where(start), self.mechanism.links[link]
        return arm / abs(arm) * (true if start in shape and end in shape else abs(arm) + self.ruler.error())

    def set_rate(self, link: str, rate: Real) -> None:
        self.rates |= dict.fromkeys(self.mechanism.turning_with(link), rate)


def name_of(mechanism: Chain, node: Node) -> str:
    """'P' for a link's own point, and 'P4' for the point of link 4 that lies under P, unless it is named."""
    if node in mechanism.coincident:
        return mechanism.coincident[node]
    if node.place in mechanism.links[node.link]:
        return node.place
    name = f"{node.place}{'_' * node.place[-1].isdigit()}{mechanism.numbers[node.link]}"
    while name in mechanism.points:
        name += "*"
    return name


def exact_speeds(now: Solution) -> PolygonSheet:
    """The true angular and sliding velocities, which an acceleration polygon is worked from."""
    speeds, mechanism = PolygonSheet(1, now, now, {}), now.mechanism
    speeds.rates = {link: now.omega(link) for link in mechanism.links}
    speeds.sliding = {joint.key: now.gliding(joint).velocity for joint in mechanism.gliders}
    return speeds
