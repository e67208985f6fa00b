"""Replays the constructions many times with drafting error, to show what careful drawings would measure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..analysis.centres import Pair, by_inspection
from ..model.parts import GROUND, Slide, Slot
from ..solving.dyads import ClosedForm
from ..solving.results import Results, Solution, one_position
from ..solving.rigid import PointMotion, Real, SlideMotion, Vector
from ..solving.solver import solver_of
from .construction import Construction
from .kennedy import Kennedy, configuration_scale, join
from .planner import Planner, plan
from .polygons import construct, draw
from .sheet import Hand, Sheet

Now = TypeVar("Now", bound=Solution)


class Replay(Results):
    """The results of `trials` drawings of one position, as arrays; NaN where a drawing would not close.

    Each length that is set off or measured has a normal error of `length_error` mm on paper, and each
    direction one of `angle_error` degrees. The configuration diagram is drawn that way too. `factors` multiply
    kinds of acceleration term, as a slip would: {"radial": -1} points the radial components outwards.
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
        factors: Mapping[str, float] | None = None,
        order: int = 2,
    ) -> None:
        self.now, self.mechanism, self.factors = one_position(now), now.mechanism, factors or {}
        self._seed, self._hand = seed, Hand(length_error, np.radians(angle_error), None, trials)
        plans = [plan(now, each) for each in (1, 2)[:order]]
        self.scales = (configuration_scale(now), *(_scale(construct(each)) for each in plans))
        self._ruler = self._hand_at(self.scales[0], 0)
        self._drawn = self._configuration(self._ruler)
        self._points: dict[str, PointMotion] = {}
        with np.errstate(all="ignore"):
            self._velocities = self._polygon(plans[0])
            self._accelerations = self._polygon(plans[1]) if order == 2 else _blank(now)

    def axis(self, link: str) -> Vector:
        """The direction of a link's x-axis on the configuration diagram."""
        return self._full(self._drawn.links[link].axis)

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

    def gliding(self, joint: Slide | Slot) -> SlideMotion:
        speed, gain = (
            self._full(sheet.slips[joint.key]) for sheet in (self._velocities, self._accelerations)
        )
        direction = self._full(self._drawn.tangent(joint))
        coriolis = 2j * self.omega(joint.on) * speed * direction * self.factors.get("coriolis", 1)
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
        construction = kennedy.construction()
        hand = self._hand_at(construction.scale, 3)
        drawn = self._configuration(hand)
        triples: dict[frozenset[str], Real] = {}
        for step in construction.steps[1:]:
            pair = (step.links[0], step.links[1])
            if step.action == "intersect":
                lines = [join(*(triples[frozenset((link, third))] for link in pair)) for third in step.via]
                for path in kennedy.normals(pair, step.via):
                    pin, normal = (
                        hand.blur(drawn.point(path.point).position),
                        hand.aim(1j * drawn.tangent(path)),
                    )
                    lines.append(join(kennedy.triple(pin), kennedy.triple(None, normal)))
                x, y, weight = join(*lines)
                place = x + 1j * y + (hand.slip() + 1j * hand.slip()) * weight / self.mechanism.size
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
            driver: at + (hand.slip() if driver.sliding else hand.tilt()) for driver, at in stated.items()
        }
        links = solver_of(mechanism).reshaped(shapes, inputs, self.now)
        return Solution(mechanism, links, inputs[mechanism.drivers[0]], True, shapes)

    def _polygon(self, planner: Planner) -> Sheet:
        order = planner.order
        hand = self._hand_at(self.scales[order], order)
        speeds = self._velocities if order == 2 else None
        sheet = Sheet(order, self.now, self._drawn, planner.places, speeds, hand, self._ruler, self.factors)
        draw(planner, sheet)
        # Reading an answer off the finished polygon is one more measurement.
        sheet.points = {name: hand.blur(image) for name, image in sheet.points.items()}
        return sheet

    def _hand_at(self, scale: float, stream: int) -> Hand:
        random = np.random.default_rng([self._seed, stream])
        return replace(self._hand, length_error=self._hand.length_error * scale, random=random)

    def _full(self, value: Vector) -> Vector:
        return value + np.zeros(self._hand.trials)


def set_out(now: Now, position: float, flipped: int | None = None) -> Now | None:
    """The mechanism as someone might draw it by mistake, or None if it would not close.

    Its first driver is at `position`, and the group numbered `flipped` takes the other crossing of its arcs.
    """
    mechanism, solver = now.mechanism, solver_of(now.mechanism)
    inputs = {driver: np.float64(driver.position) for driver in mechanism.drivers}
    inputs[mechanism.drivers[0]] = np.float64(position)
    signs = [-sign if index == flipped else sign for index, sign in enumerate(solver.signs)]
    links, closed = solver.beside(now, inputs, signs, solver.setting)
    if not np.all(closed):
        return None
    links = {name: link.map(lambda x: np.ravel(x)[0].item()) for name, link in links.items()}
    return type(now)(mechanism, links, position, True)


def other_assemblies(now: Now) -> Iterator[Now]:
    """The mechanism with each pair of pinned links in turn folded the other way."""
    assembly = solver_of(now.mechanism)
    sliding = {link for slide in assembly.mechanism.slides for link in (slide.link, slide.on)}
    for index, (group, solver) in enumerate(zip(assembly.parts, assembly.groups, strict=True)):
        folds = isinstance(solver, ClosedForm) and len(solver.signs) == 2 and not sliding & set(group.links)
        if folds and (other := set_out(now, now.inputs, index)):
            yield other


def _scale(polygon: Construction) -> float:
    """A polygon that is all at its pole is not drawn, so it has next to no error."""
    ends = (stroke.end for step in polygon.steps for stroke in step.strokes)
    return polygon.scale if max(map(abs, [*polygon.points.values(), *ends])) > 1e-9 else 1e-9


def _blank(now: Solution) -> Sheet:
    sheet, mechanism = Sheet(2, now, now, {}), now.mechanism
    sheet.points |= dict.fromkeys(mechanism.points, complex("nan"))
    sheet.rates = dict.fromkeys(mechanism.links, np.nan)
    sheet.slips = dict.fromkeys([*mechanism.links, *mechanism.paths], np.nan)
    return sheet
