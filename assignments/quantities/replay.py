"""Replays the constructions many times with drafting error, to show what careful drawings would measure."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from kinematics_core.analysis.centres import Pair, by_inspection
from kinematics_core.constructions.construction import scale_for
from kinematics_core.constructions.kennedy import Kennedy, configuration_scale, join
from kinematics_core.constructions.planner import Planner, plan
from kinematics_core.constructions.sheet import Hand, PolygonSheet
from kinematics_core.model.parts import GROUND, Joint
from kinematics_core.solving.results import Results, Solution, one_position
from kinematics_core.solving.rigid import PointMotion, Real, SlideMotion, Vector
from kinematics_core.solving.solver import solver_of


class Replay(Results):
    """The results of `trials` drawings of one position, as arrays; NaN where a drawing would not close.

    Each length that is set off or measured has a normal error of `length_error` mm on paper, and each
    direction one of `angle_error` degrees. The configuration diagram is drawn that way too.
    With `order` 1 the acceleration polygon is not drawn, and its results are NaN. `scales` holds SI units to a
    millimetre of paper for the configuration diagram and for each polygon.
    """

    def __init__(
        self,
        now: Solution,
        trials: int = 400,
        seed: int = 0,
        length_error: float = 0.25,
        angle_error: float = 0.25,
        order: int = 2,
    ) -> None:
        self.now, self.mechanism = one_position(now), now.mechanism
        self._seed, self._hand = seed, Hand(length_error, np.radians(angle_error), None, trials)
        plans = [plan(now, each) for each in (1, 2)[:order]]
        self.scales = (configuration_scale(now), *map(_scale, plans))
        self._ruler = self._hand_at(self.scales[0], 0)
        self._drawn = self._configuration(self._ruler)
        self._points: dict[str, PointMotion] = {}
        unknown: Any = defaultdict(lambda: np.nan)
        blank = replace(plans[0].sheet, points=unknown, rates=unknown, sliding=unknown)
        with np.errstate(all="ignore"):
            speeds = self._polygon(plans[0])
            self._sheets = speeds, self._polygon(plans[1], speeds) if order == 2 else blank

    def axis(self, link: str) -> Vector:
        """The direction of a link's x-axis on the configuration diagram."""
        return self._full(self._drawn.links[link].axis)

    def point(self, name: str) -> PointMotion:
        if name not in self._points:
            position = self._drawn.point(name).position
            moves = GROUND not in self.mechanism.points[name]
            images = (self._full(sheet.points[name] * moves) for sheet in self._sheets)
            self._points[name] = PointMotion(position, *images)
        return self._points[name]

    def omega(self, link: str) -> Real:
        return self._full(self._sheets[0].rates[link])

    def alpha(self, link: str) -> Real:
        return self._full(self._sheets[1].rates[link])

    def gliding(self, joint: Joint) -> SlideMotion:
        speed, gain = (self._full(sheet.sliding[joint.key]) for sheet in self._sheets)
        direction = self._full(self._drawn.tangent(joint))
        coriolis = 2j * self.omega(joint.on) * speed * direction
        return SlideMotion(self._drawn.gliding(joint).position, speed, gain, coriolis, direction)

    def centre(self, pair: Pair) -> Vector:
        """Where a centre is drawn; or, for one that is truly at infinity, the unit direction found for it."""
        kennedy, triples = self._centres
        x, y, weight = triples[frozenset(pair)]
        with np.errstate(all="ignore"):
            if kennedy[pair].point is None:
                return self._full((x + 1j * y) / np.hypot(x, y))
            return self._full(kennedy.middle + (x + 1j * y) / weight * self.mechanism.size)

    @cached_property
    def _centres(self) -> tuple[Kennedy, dict[frozenset[str], Real]]:
        kennedy = Kennedy(self.now)
        hand = self._hand_at(kennedy.scale, 3)
        drawn = self._configuration(hand)
        triples: dict[frozenset[str], Real] = {}
        for how, pair, via, _ in kennedy.plan:
            if how == "intersect":
                lines = [join(*(triples[frozenset((link, third))] for link in pair)) for third in via]
                lines += [kennedy.normal(path, drawn, hand) for path in kennedy.normals(pair, via)]
                x, y, weight = join(*lines)
                place = x + 1j * y + (hand.error() + 1j * hand.error()) * weight / self.mechanism.size
                triple = np.array([place.real, place.imag, self._full(weight)])
                triples[frozenset(pair)] = triple / np.linalg.norm(triple, axis=0)
            else:
                centre = by_inspection(drawn, pair) or kennedy[pair]
                point = None if centre.point is None else hand.blur(centre.point)
                direction = hand.aim(centre.direction) if point is None else None
                triples[frozenset(pair)] = kennedy.triple(point, direction)
        return kennedy, triples

    def _configuration(self, hand: Hand) -> Solution:
        mechanism = self.mechanism
        shapes = {
            link: {p: hand.blur(at) for p, at in shape.items()} for link, shape in mechanism.links.items()
        }
        stated = {driver: driver.position for driver in mechanism.drivers}
        stated[mechanism.drivers[0]] = self.now.inputs
        inputs = {
            driver: at + (hand.error() if driver.sliding else hand.tilt()) for driver, at in stated.items()
        }
        links = solver_of(mechanism).reshaped(shapes, inputs, self.now)
        return Solution(mechanism, links, inputs[mechanism.drivers[0]], True, shapes)

    def _polygon(self, planner: Planner, speeds: PolygonSheet | None = None) -> PolygonSheet:
        hand = self._hand_at(self.scales[planner.order], planner.order)
        sheet = planner.draw(drawn=self._drawn, velocities=speeds, hand=hand, ruler=self._ruler)
        # Reading an answer off the finished polygon is one more measurement.
        sheet.points = {name: hand.blur(image) for name, image in sheet.points.items()}
        return sheet

    def _hand_at(self, scale: float, stream: int) -> Hand:
        random = np.random.default_rng([self._seed, stream])
        return replace(self._hand, length_error=self._hand.length_error * scale, random=random)

    def _full(self, value: Vector) -> Vector:
        return value + np.zeros(self._hand.trials)


def _scale(planner: Planner) -> float:
    """A polygon that is all at its pole is not drawn, so it has next to no error."""
    corners = planner.corners(planner.draw())
    return scale_for(corners) if max(map(abs, corners)) > 1e-9 else 1e-9
