"""How far a careful drawing can be from the exact answer. docs/bands.md gives the reasons for the numbers."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kinematics_core import Motion
from kinematics_core.solving.rigid import Vector

from ..variants.variant import Part
from .form import LENGTH, Quantity
from .klein import KleinReplay
from .replay import Replay

TRIALS = 300
SPREADS = 3.0  # standard deviations of the replayed drawings
# What no replay shows: rounding to three figures at each step, and scales read to the nearest division.
FLOOR = 0.028
LEAST_LENGTH = 0.5  # mm on paper
LEAST_ANGLE = math.radians(2)


def width(errors: Vector, size: float, least: float = 0.0) -> float:
    """The band for a value of this size, from the errors of its replayed drawings."""
    misses = np.sort(np.abs(errors), axis=None)
    misses = misses[np.isfinite(misses)]
    if not len(misses):
        return max(size, least)
    # Near a dead centre a few drawings go wild. They count as the 99th in a hundred does, and no more.
    tail = float(misses[int(0.99 * (len(misses) - 1))])
    spread = math.sqrt(np.square(np.minimum(misses, 1.5 * tail)).mean())
    return max(math.hypot(max(SPREADS * spread, tail), FLOOR * size), least)


def angle_width(drawn: Vector, true: complex) -> float:
    return math.hypot(width(np.angle(drawn / true), 0.0), LEAST_ANGLE)


@dataclass(frozen=True)
class Drawings:
    """Careful drawings of one position, as far as the diagram of this `order`, made when they are wanted."""

    now: Motion
    seed: int = 0
    order: int = 2
    trials: int = TRIALS
    klein: bool = False

    @cached_property
    def replay(self) -> Replay:
        return (KleinReplay if self.klein else Replay)(self.now, self.trials, self.seed, order=self.order)

    def elsewhere(self, now: Motion, number: int = 0) -> Replay:
        """Velocity polygons at another position. Each `number` has errors of its own."""
        return Replay(now, self.trials, self.seed + number, order=1)

    def exact(self, quantity: Quantity) -> Vector:
        return quantity.measure(self.now)

    def drawn(self, quantity: Quantity) -> Vector:
        form = quantity.form
        return form.drawn(self, *quantity.names) if form.drawn else quantity.measure(self.replay)

    def band(self, quantity: Quantity) -> float:
        """The half-width for a magnitude."""
        with np.errstate(all="ignore"):
            true, drawn = self.exact(quantity), self.drawn(quantity)
        errors = abs(drawn) - abs(true) if quantity.form.gives == "vector" else drawn - true
        return width(errors, abs(true), self.least(quantity))

    def band_of(self, quantity: Quantity, part: Part) -> float:
        """The half-width for an angle, for each of a vector's components, or else for a magnitude."""
        if not part.period and part.sense != "components":
            return self.band(quantity)
        errors = self.drawn(quantity) - self.exact(quantity)
        if part.period:
            # A centrode's tangent is usually laid off from other lines, which the replay does not draw.
            size = part.size * (2 if quantity.form.word.startswith("centrode") else 1)
            return width((errors + part.period / 2) % part.period - part.period / 2, size)
        return max(width(each, part.size, self.least(quantity)) for each in (errors.real, errors.imag))

    def least(self, quantity: Quantity) -> float:
        """What the finest mark on a ruler stands for, so that even a true zero has a band."""
        form = quantity.form
        if form.drawn:
            return 0.0
        if form.unit == LENGTH:
            return LEAST_LENGTH * self.replay.scales[0]
        if form.gives == "size" or form.growth != form.order:  # not measured straight off its polygon
            return 1e-9
        mark = LEAST_LENGTH * self.replay.scales[form.order]
        return mark / self.now.mechanism.size if form.gives == "turning" else mark
