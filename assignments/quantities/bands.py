"""How far a careful drawing can be from the exact answer. docs/bands.md gives the reasons for the numbers."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import permutations

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.analysis.cycles import Cycle, cycle
from kinematics_core.constructions.replay import Replay
from kinematics_core.solving.rigid import Real, Vector

from .vocabulary import FORMS, LENGTH, Quantity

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


class Drawings:
    """Careful drawings of one position, as far as the diagram of this `order`, made when they are wanted."""

    def __init__(self, now: Motion, seed: int = 0, order: int = 2, trials: int = TRIALS) -> None:
        self.now, self._seed, self._order, self._trials = now, seed, order, trials
        self._cycles: dict[str, Cycle] = {}
        self._drawn_cycles: dict[tuple[str, bool], Cycle] = {}

    @cached_property
    def replay(self) -> Replay:
        return Replay(self.now, self._trials, self._seed, order=self._order)

    def cycle(self, link: str) -> Cycle:
        if link not in self._cycles:
            self._cycles[link] = cycle(self.now.mechanism, link)
        return self._cycles[link]

    def exact(self, quantity: Quantity) -> Vector:
        return quantity.measure(self.cycle(quantity.names[0]) if quantity.form.gives == "cycle" else self.now)

    def drawn(self, quantity: Quantity) -> Vector:
        if quantity.form.gives != "cycle":
            return quantity.measure(self.replay)
        key = quantity.names[0], quantity.word.startswith("top")
        if key not in self._drawn_cycles:
            self._drawn_cycles[key] = (self._drawn_tops if key[1] else self._drawn_limits)(key[0])
        return quantity.measure(self._drawn_cycles[key])

    def band(self, quantity: Quantity) -> float:
        """The half-width for a magnitude."""
        with np.errstate(all="ignore"):
            true, drawn = self.exact(quantity), self.drawn(quantity)
        errors = abs(drawn) - abs(true) if quantity.form.gives == "vector" else drawn - true
        return width(errors, abs(true), self.least(quantity))

    def least(self, quantity: Quantity) -> float:
        """What the finest mark on a ruler stands for, so that even a true zero has a band."""
        form = quantity.form
        if form.gives == "cycle":
            return 0.0
        if form.unit == LENGTH:
            return LEAST_LENGTH * self.replay.scales[0]
        mark, size = LEAST_LENGTH * self.replay.scales[form.order], self.now.mechanism.size
        if quantity.word in ("omega", "alpha"):
            return mark / size
        if (
            quantity.word in ("v", "a", "slide", "slide acceleration", "tangential")
            or form.gives == "polygon"
        ):
            return mark
        return 1e-9

    def _at(self, angles: Real) -> Motion:
        mechanism = self.now.mechanism
        if mechanism.drivers[0].acceleration:
            mechanism = replace(mechanism, drivers=(replace(mechanism.drivers[0], acceleration=0.0),))
        return mechanism.sweep(angles)

    def _drawn_limits(self, link: str) -> Cycle:
        """Both limit positions drawn. The crank is misplaced by the turn that would really stop the output."""
        true, speed = self.cycle(link), self.now.mechanism.drivers[0].speed
        limits, ends, turns = self._at(true.limits), [], []
        for index in (0, 1):
            now = limits[index]
            drawing = Replay(now, self._trials, self._seed + index, order=1)
            if true.sliding:
                ends.append(drawing.slide(link).position - now.slide(link).position + true.ends[index])
                turns.append(speed * drawing.slide(link).velocity / now.slide(link).acceleration)
            else:
                ends.append(np.angle(drawing.axis(link) / now.links[link].axis) + true.ends[index])
                turns.append(speed * drawing.omega(link) / now.alpha(link))
        whole = math.tau
        slow = whole * true.time_ratio / (1 + true.time_ratio) + turns[1] - turns[0]
        return replace(true, stroke=abs(ends[1] - ends[0]), time_ratio=slow / (whole - slow))

    def _drawn_tops(self, link: str) -> Cycle:
        """A velocity polygon at the fastest position of each stroke."""
        true = self.cycle(link)
        turn = self._at(np.linspace(0, math.tau, 180, endpoint=False))
        speeds = turn.slide(link).velocity * np.sign(true.ends[1] - true.ends[0])
        forward, back = (
            Replay(turn[index], self._trials, self._seed, order=1).slide(link).velocity
            / turn.slide(link).velocity[index]
            for index in (speeds.argmax(), speeds.argmin())
        )
        return replace(true, top_forward=true.top_forward * forward, top_return=true.top_return * back)


def default_bands(mechanism: Mechanism) -> dict[str, float]:
    """The half-width in SI for each magnitude, keyed "v C", "a C", "v C/B", "omega rocker", "slide block"..."""
    drawings = Drawings(mechanism.solve(), trials=2000)
    return {f"{each.word} {'/'.join(each.names)}": drawings.band(each) for each in _usual(mechanism)}


def _usual(mechanism: Mechanism) -> Iterator[Quantity]:
    forms = {form.pattern: form for form in FORMS}
    for pattern in ("v POINT", "a POINT"):
        yield from (Quantity(forms[pattern], (point,)) for point in mechanism.points)
    for link, points in mechanism.links.items():
        yield from (Quantity(forms["v POINT/POINT"], pair) for pair in permutations(points, 2))
        yield from (Quantity(forms[pattern], (link,)) for pattern in ("omega LINK", "alpha LINK"))
    yield from (Quantity(forms["slide SLIDE"], (slide.link,)) for slide in mechanism.slides)
