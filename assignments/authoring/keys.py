"""Works out the parts of one variant: keys, bands, slips and carries. It refuses those that mark unfairly."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinematics_core import InputError, Motion
from kinematics_core.constructions.operations import Divide
from kinematics_core.constructions.planner import Planner, plan
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import Vector

from ..quantities.bands import FLOOR, LEAST_ANGLE, Drawings, angle_width, width
from ..quantities.carries import carries
from ..quantities.centres import centres
from ..quantities.form import LENGTH, Quantity, Wrong
from ..quantities.misdrawn import Mistake, mistakes
from ..quantities.names import origin
from ..variants.policy import CALCULATED_BAND, is_zero
from ..variants.variant import Part, Slip
from .fairness import Unfair, check_crossings

WIDEST = 0.12  # of the answer: a wider band says little about whether the method was right
CLEAR = 1.3  # bands between a key and a slip, so that a drawn slip stays outside too


@dataclass(frozen=True)
class Ask:
    """A part as its family asks it: `part` has everything but the answer.

    `widest` is the widest band that is issued, and `overlook` names slips that may lie inside it.
    `follows` names earlier parts that it is in proportion to, where the mechanism cannot tell.
    """

    quantity: Quantity
    part: Part
    widest: float = WIDEST
    overlook: Collection[str] = ()
    follows: Collection[str] = ()
    uses = ()


class Keys:
    """`rough` has the exact answers alone, and is cheap. `parts` has everything.

    Unless it is `choosy`, it refuses only what has no answer: the givens are settled, fair or not. If it
    is `lenient`, a slip that would pass is no cause to refuse, and is only listed under `passing`.
    """

    def __init__(
        self,
        now: Motion,
        asks: Sequence[Ask],
        seed: int,
        dead_centres: bool = False,
        choosy: bool = True,
        lenient: bool = False,
    ) -> None:
        self.now, self.asks, self._choosy = now, asks, choosy
        self._lenient, self.passing = lenient, list[str]()
        moves = any(ask.quantity.form.needs == "motion" for ask in asks)
        self._dead_centres = dead_centres or not choosy or not moves
        self._order = max(ask.quantity.form.order for ask in asks) or 1
        self._drawings = Drawings(now, seed, self._order, klein=any(a.quantity.form.is_kleins for a in asks))
        self._origin = now.point(origin(now.mechanism)).position
        with np.errstate(all="ignore"):
            self._exact = [ask.quantity.measure(now) for ask in asks]

    @cached_property
    def rough(self) -> list[Part]:
        return [self._keyed(ask, true) for ask, true in zip(self.asks, self._exact, strict=True)]

    def screen(self) -> None:
        """The cheap tests, which need no drawings. Many variants fail one."""
        if not self._dead_centres:
            check_crossings(self._velocity_plan)
        with np.errstate(all="ignore"):
            for ask, part, own in zip(self.asks, self.rough, self._wrongs, strict=True):
                narrowest = CALCULATED_BAND if part.calculated else FLOOR
                self._slips(ask, replace(part, band=narrowest * part.size), own, [])

    def parts(self) -> tuple[Part, ...]:
        self.screen()
        rows = zip(self.asks, self._exact, self.rough, strict=True)
        with np.errstate(all="ignore"):
            banded = [self._banded(ask, true, part) for ask, true, part in rows]
            if any(part.is_drawn for part in banded):
                self._check_closing()
            solved: list[tuple[Quantity, Part]] = []
            for ask, part, own in zip(self.asks, banded, self._wrongs, strict=True):
                slips = self._slips(ask, part, own, list(self._after_mistakes(ask.quantity)))
                # What is measured off a drawing is no start for a calculation.
                earlier = [pair for pair in solved if pair[1].calculated or not part.calculated]
                follows = carries(ask.quantity, part, earlier, self.now)
                words = ask.quantity.form.working(self.now, part.value, *ask.quantity.names)
                solved.append((ask.quantity, replace(part, slips=slips, carries=follows, working=words)))
        return tuple(part for _, part in solved)

    def _refuse(self, reason: str) -> None:
        if self._choosy:
            raise Unfair(reason)

    def _would_pass(self, slip: str, part: Part) -> None:
        reason = f"the slip '{slip}' would pass in {part.name}"
        if not self._lenient:
            self._refuse(reason)
        if reason not in self.passing:
            self.passing.append(reason)

    @cached_property
    def _wrongs(self) -> list[list[Wrong]]:
        rows = zip((ask.quantity for ask in self.asks), self._exact, strict=True)
        return [[*form.slips(self.now, true, *names)] for (form, names), true in rows]

    @cached_property
    def _velocity_plan(self) -> Planner:
        return plan(self.now, 1)

    @cached_property
    def _plans(self) -> dict[int, Planner]:
        return {1: self._velocity_plan} | ({2: plan(self.now, 2)} if self._order == 2 else {})

    @cached_property
    def _mistakes(self) -> list[Mistake]:
        # Klein's construction has no terms to leave out or reverse.
        return list(mistakes(self.now, {} if self._drawings.klein else self._plans))

    def _keyed(self, ask: Ask, true: Vector) -> Part:
        part, names = ask.part, ask.quantity.names
        if part.kind == "polygon":
            order = (self._velocity_plan if ask.quantity.form.order == 1 else self._plans[2]).operations
            drawn = [name_of(self.now.mechanism, n) for step in order if (n := getattr(step, "target", None))]
            ranked = sorted(zip(names, true, strict=True), key=lambda pair: [*drawn, pair[0]].index(pair[0]))
            return replace(part, points={name.lower(): complex(point) for name, point in ranked})
        if part.kind == "centre":
            centre = centres(self.now)[names[0]]
            if centre.point is None:
                return replace(part, direction=cmath.phase(centre.direction or 1))
            return replace(part, points={"centre": complex(true - self._origin)})
        if not np.isfinite(true):
            raise Unfair(f"{part.name} is infinite")
        across = {"horizontal": true.imag, "vertical": true.real}.get(part.sense, 0.0)
        if abs(across) > 1e-6 * abs(true) + 1e-9:
            raise InputError(f'part {part.name} is not {part.sense}. Use sense = "direction".')
        direction = cmath.phase(true) if part.sense in ("direction", "components") else None
        return replace(part, value=signed(part, true), direction=direction)

    def _banded(self, ask: Ask, true: Vector, part: Part) -> Part:
        quantity, drawings = ask.quantity, self._drawings
        if part.kind in ("count", "choice"):
            return part
        if part.kind == "polygon":
            return self._banded_polygon(ask, true, part)
        if part.kind == "quantity":
            part = replace(part, band=drawings.band_of(quantity, part))
        if reason := quantity.form.unfair(self.now, part, *quantity.names):
            self._refuse(reason)
        if part.kind == "centre":
            return self._banded_centre(ask, true, part)
        if is_zero(part.value, part.band) or abs(part.value) < 1e-9:
            return replace(part, value=0.0)
        if part.calculated:
            return as_calculated(part)
        # A distance along a link is as good as the link's drawing, however short it happens to be.
        size = max(part.size, self.now.mechanism.size / 4 * (quantity.form.unit == LENGTH))
        if part.band > ask.widest * size:
            self._refuse(f"the band of {part.name} is too wide")
        if part.sense == "direction":
            return replace(part, direction_band=angle_width(drawings.drawn(quantity), true))
        return part

    def _banded_polygon(self, ask: Ask, true: Vector, part: Part) -> Part:
        quantity, drawings = ask.quantity, self._drawings
        least, order = drawings.least(quantity), quantity.form.order
        bands = {
            name.lower(): width(drawn - point, abs(point), 2 * least)
            for name, point, drawn in zip(quantity.names, true, drawings.drawn(quantity), strict=True)
        }
        if max(bands.values()) > ask.widest * max(abs(true)):
            self._refuse(f"the band of {part.name} is too wide")
        images = {}
        for step in self._plans[order].operations:
            if isinstance(step, Divide):
                target, *ends = (self._image(node) for node in (step.target, step.first, step.second))
                if target in bands and all(end in bands or not end for end in ends):
                    images[target] = (ends[0], ends[1])
        return replace(part, point_bands=bands, images=images, scale=drawings.replay.scales[order])

    def _image(self, node: Node) -> str:
        name = name_of(self.now.mechanism, node)
        return "" if name in self.now.mechanism.links[GROUND] else name.lower()

    def _banded_centre(self, ask: Ask, true: Vector, part: Part) -> Part:
        drawn, size = self._drawings.drawn(ask.quantity), self.now.mechanism.size
        if part.direction is not None:
            # Squaring a direction forgets which way along its line it points.
            doubled = angle_width(drawn**2, cmath.rect(1, 2 * part.direction))
            return replace(part, direction_band=max(doubled / 2, LEAST_ANGLE))
        # A centre that lies near the origin is no easier to place than any other.
        reach = max(abs(part.points["centre"]), size / 2)
        band = width(drawn - true, reach, self._drawings.least(ask.quantity))
        if band > ask.widest * reach:
            self._refuse(f"the band of {part.name} is too wide")
        return replace(part, band=band, point_bands={"centre": band})

    def _check_closing(self) -> None:
        replay = self._drawings.replay
        if not self._dead_centres and any(np.isnan(replay.omega(k)).any() for k in replay.mechanism.links):
            raise Unfair("the mechanism is so near a limit that some drawings do not close")

    def _after_mistakes(self, quantity: Quantity) -> Iterator[tuple[Mistake, Vector]]:
        form = quantity.form
        for mistake in (
            self._mistakes if form.needs != "chain" and form.gives != "count" and not form.drawn else ()
        ):
            if mistake.order in (0, form.order):
                value = quantity.measure(mistake.results)
                if form.gives == "polygon":
                    value = dict(zip(map(str.lower, quantity.names), value, strict=True))
                elif form.gives == "centre":
                    value = {"centre": value - self._origin}
                yield mistake, value

    def _slips(
        self, ask: Ask, part: Part, own: list[Wrong], after: list[tuple[Mistake, Vector]]
    ) -> tuple[Slip, ...]:
        """The slips that change this answer. One that changes it too little to notice makes it unfair."""
        if part.kind in ("centre", "polygon"):
            return tuple(self._point_slips(ask, part, after))
        slips: list[Slip] = []
        # A wrong configuration may happen to leave one answer right. It still shows in the others.
        wrongs = [(*wrong, wrong[0] not in ask.quantity.form.overlook) for wrong in own]
        wrongs += [(m.name, m.message, at, m.order > 0) for m, at in after]
        for name, message, measured, must_show in wrongs:
            value = signed(part, measured)
            new = Slip(
                name, message, value, direction=cmath.phase(measured) if part.sense == "components" else None
            )
            if not np.isfinite(value) or (gap := _gap(part, new, part)) <= 1e-6 * part.band + 1e-9:
                continue
            if gap > CLEAR * part.band:
                if all(_gap(part, new, slip) > 1e-6 * part.band for slip in slips):
                    slips.append(new)
            elif must_show and value * part.value > 0 and name not in ask.overlook:
                self._would_pass(name, part)
        return tuple(slips)

    def _point_slips(self, ask: Ask, part: Part, after: list[tuple[Mistake, Vector]]) -> Iterator[Slip]:
        for mistake, points in after if part.points else ():
            slip = _moved(part, mistake, points)
            if (miss := _miss(part, slip)) > CLEAR:
                yield slip
            elif mistake.order and miss > 1e-6 and mistake.name not in ask.overlook:
                self._would_pass(mistake.name, part)


def as_calculated(part: Part) -> Part:
    """With a calculation's band in place of a drawing's."""
    turn = CALCULATED_BAND if part.sense == "direction" else 0.0
    return replace(part, band=CALCULATED_BAND * part.size, direction_band=turn)


def _gap(part: Part, one: Slip, other: Slip | Part) -> float:
    """How far apart two answers to a part are, as its band is measured."""
    if part.sense == "components":
        gap = cmath.rect(one.value, one.direction or 0.0) - cmath.rect(other.value, other.direction or 0.0)
        return max(abs(gap.real), abs(gap.imag))
    if part.period:
        return abs(math.remainder(one.value - other.value, part.period))
    return abs(abs(one.value) - abs(other.value) if part.kind == "quantity" else one.value - other.value)


def _moved(part: Part, mistake: Mistake, points: Mapping[str, Vector]) -> Slip:
    return Slip(mistake.name, mistake.message, points={name: complex(points[name]) for name in part.points})


def _miss(part: Part, slip: Slip) -> float:
    """How many bands the slip's worst point is out. NaN if it puts a centre at infinity."""
    return max(abs(slip.points[name] - key) / part.point_bands[name] for name, key in part.points.items())


def signed(part: Part, value: Vector) -> float:
    """A measure as `Part.value` holds it."""
    if part.sense in ("horizontal", "vertical"):
        way = value.real if part.sense == "horizontal" else value.imag
        return float(np.copysign(abs(value), way))
    return float(value if part.sense == "turning" or part.kind == "count" else abs(value))
