"""Replays the constructions many times with drafting error, to show what careful drawings would measure."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from .centres import Pair, by_inspection
from .construction import one_position
from .kennedy import Kennedy, centre_construction, configuration_scale
from .model import GROUND
from .motion import Motion, Results
from .planner import plan
from .polygons import acceleration_polygon, draw, velocity_polygon
from .rigid import PointMotion, Real, SlideMotion, Vector, along
from .sheet import Hand, Sheet


class Replay(Results):
    """The results of `trials` drawings of one position, as arrays; NaN where a drawing would not close.

    Each length that is set off or measured has a normal error of `length_error` mm on paper, and each
    direction one of `angle_error` degrees. The configuration diagram is drawn that way too. `factors` multiply
    kinds of acceleration term, as a slip would: {"radial": -1} points the radial components outwards.
    """

    def __init__(
        self,
        now: Motion,
        trials: int = 400,
        seed: int = 0,
        length_error: float = 0.25,
        angle_error: float = 0.25,
        factors: Mapping[str, float] | None = None,
    ) -> None:
        self.now, self.mechanism, self.factors = one_position(now), now.mechanism, factors or {}
        self._seed, self._hand = seed, Hand(length_error, np.radians(angle_error), None, trials)
        self._ruler = self._hand_at(configuration_scale(now), 0)
        self._drawn = self._configuration(self._ruler)
        self._points: dict[str, PointMotion] = {}
        with np.errstate(all="ignore"):
            self._velocities = self._polygon(1, velocity_polygon(now).scale)
            self._accelerations = self._polygon(2, acceleration_polygon(now).scale)

    def point(self, name: str) -> PointMotion:
        if name not in self._points:
            position = self._drawn.point(name).position
            moves = GROUND not in self.mechanism.points[name]
            sheets = (self._velocities, self._accelerations)
            self._points[name] = PointMotion(position, *(self._full(s.points[name] * moves) for s in sheets))
        return self._points[name]

    def omega(self, link: str) -> Real:
        return self._full(self._velocities.rates[link])

    def alpha(self, link: str) -> Real:
        return self._full(self._accelerations.rates[link])

    def slide(self, link: str) -> SlideMotion:
        slide = self._slide_of(link)
        speed, gain = (self._full(sheet.slips[link]) for sheet in (self._velocities, self._accelerations))
        direction = self._full(along(slide, self._drawn.links[slide.on]))
        coriolis = 2j * self.omega(slide.on) * speed * direction * self.factors.get("coriolis", 1)
        return SlideMotion(self._drawn.slide(link).position, speed, gain, coriolis, direction)

    def centre(self, pair: Pair) -> Vector:
        """Where a centre is drawn; or, for one that is truly at infinity, the unit direction found for it."""
        kennedy, triples = self._centres
        x, y, weight = np.moveaxis(triples[frozenset(pair)], -1, 0)
        with np.errstate(all="ignore"):
            if kennedy[pair].point is None:
                return self._full((x + 1j * y) / np.hypot(x, y))
            return self._full(kennedy.middle + (x + 1j * y) / weight * self.mechanism.size)

    @cached_property
    def _centres(self) -> tuple[Kennedy, dict[frozenset[str], Real]]:
        kennedy, construction = Kennedy(self.now), centre_construction(self.now)
        hand = self._hand_at(construction.scale, 3)
        drawn = self._configuration(hand)
        triples: dict[frozenset[str], Real] = {}
        for step in construction.steps[1:]:
            pair = (step.links[0], step.links[1])
            if step.via:
                triple = np.cross(*(kennedy.line(pair, third, triples) for third in step.via))
                triples[frozenset(pair)] = triple / np.linalg.norm(triple, axis=-1, keepdims=True)
                triple = triples[frozenset(pair)]
                triple[..., :2] += (
                    np.stack([hand.slip(), hand.slip()], -1) * triple[..., 2:] / self.mechanism.size
                )
            else:
                centre = by_inspection(drawn, pair) or kennedy[pair]
                point = None if centre.point is None else hand.blur(centre.point)
                triples[frozenset(pair)] = kennedy.triple(
                    point, hand.aim(centre.direction if point is None else 1)
                )
        return kennedy, triples

    def _configuration(self, hand: Hand) -> Motion:
        mechanism = self.mechanism
        shapes = {
            link: {p: hand.blur(at) for p, at in shape.items()} for link, shape in mechanism.links.items()
        }
        stated = {driver: driver.position for driver in mechanism.drivers} | {
            mechanism.drivers[0]: self.now.inputs
        }
        inputs = {
            driver: at + (hand.slip() if driver.sliding else hand.tilt()) for driver, at in stated.items()
        }
        links = mechanism._solver.reshaped(shapes, inputs, self.now)
        return Motion(mechanism, links, inputs[mechanism.drivers[0]], True, shapes)

    def _polygon(self, order: int, scale: float) -> Sheet:
        planner, hand = plan(self.now, order), self._hand_at(scale, order)
        speeds = self._velocities if order == 2 else None
        sheet = draw(
            planner,
            Sheet(order, self.now, self._drawn, planner.places, speeds, hand, self._ruler, self.factors),
        )
        # Reading an answer off the finished polygon is one more measurement.
        sheet.points = {name: hand.blur(image) for name, image in sheet.points.items()}
        return sheet

    def _hand_at(self, scale: float, stream: int) -> Hand:
        random = np.random.default_rng([self._seed, stream])
        return replace(self._hand, length_error=self._hand.length_error * scale, random=random)

    def _full(self, value: Vector) -> Vector:
        return value + np.zeros(self._hand.trials)
