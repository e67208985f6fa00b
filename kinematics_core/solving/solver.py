"""Solves a mechanism group by group: at its stated position, over a sweep, or as drawn with errors."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, MechanismError
from ..model.parts import Chain, Driver, Shapes
from .assembly import DEAD, Assembly
from .equivalent import Equivalent
from .groups import kutzbach, miscount
from .joints import AGREE, Setup
from .results import Solution
from .rigid import Links, Real, blanked
from .track import Track

MAX_POSITIONS = 2_000_000


def solver_of(mechanism: Chain) -> Solver:
    """A mechanism never changes, so it keeps its solver, as it keeps its cached properties."""
    if "solver" not in vars(mechanism):
        vars(mechanism)["solver"] = Solver(mechanism)
    return vars(mechanism)["solver"]


def sweep(mechanism: Chain, positions: ArrayLike) -> Solution:
    return Solution(mechanism, *solver_of(mechanism).sweep(positions))


def mobility(mechanism: Chain) -> int:
    """The number of inputs that the mechanism needs: Kutzbach's count, less any joints that are redundant."""
    count = kutzbach(Equivalent(mechanism).chain)
    if count < len(mechanism.drivers):
        with suppress(MechanismError):
            solver_of(mechanism)
            return len(mechanism.drivers)
    return count


class Solver(Assembly):
    """What it takes and gives are the real mechanism's links and drivers. `stated` is the stated position."""

    _track: Track | None = None

    def __init__(self, mechanism: Chain) -> None:
        super().__init__(mechanism)
        self.stated = self.equivalent.real(self.links)
        if any(group.freedom for group in self.parts):
            _check_agreement(mechanism)

    def sweep(self, positions: ArrayLike) -> tuple[Links, Real, Real]:
        """The links at these positions of the first driver, the positions, and which can be reached."""
        inputs = _checked(positions)
        with np.errstate(all="ignore"):
            self._track = (self._track or Track(self)).covering(inputs)
            links, reachable = self._track.solve(inputs)
        links = self.equivalent.real(links)
        return links if reachable.all() else blanked(links, reachable), inputs, reachable

    def reshaped(self, shapes: Shapes, inputs: Mapping[Driver, Real], now: Solution) -> Links:
        """The assembly of `now` with slightly other links and inputs, all arrays. NaN where it cannot close."""
        signs = list(self.signs)
        if self._track and now.links is not self.stated:
            signs = self._track.signs(self._track.within(now.inputs))
        shapes = {name: {**shape, **shapes.get(name, {})} for name, shape in self.mechanism.links.items()}
        # Redundant joints that are drawn with errors never quite agree.
        return blanked(*self.beside(now, inputs, signs, self.setting._replace(shapes=shapes, slack=math.inf)))

    def beside(
        self, now: Solution, inputs: Mapping[Driver, Real], signs: list[Real], setting: Setup
    ) -> tuple[Links, Real]:
        """The links at inputs that are not far from those of `now`, and where they close."""
        moved = {**setting.inputs, **{self.equivalent.drivers[driver]: at for driver, at in inputs.items()}}
        with np.errstate(all="ignore"):
            setting = setting._replace(inputs=moved, nearby=self.equivalent.whole(now.links))
            links, openings = self.solve(setting, signs)
            return self.equivalent.real(links), np.min(np.broadcast_arrays(*openings), axis=0) > DEAD


def _check_agreement(mechanism: Chain) -> None:
    """Redundant joints must let each driver move at any speed, so they are tried at unrelated ones."""
    speeds = {d: mechanism.radian(d) / math.log(n) for n, d in enumerate(mechanism.drivers, 2)}
    drivers = tuple(replace(driver, speed=speed, acceleration=0.0) for driver, speed in speeds.items())
    trial = Assembly(replace(mechanism, drivers=drivers))
    pace = max(2.0, *(abs(link.omega) + abs(link.alpha) ** 0.5 for link in trial.links.values()))
    for group in trial.parts:
        for joint in group.joints if group.freedom else ():
            for _, rate, gain in joint.equations(trial.links, trial.setting):
                if not max(abs(rate) / pace, abs(gain) / pace**2) < AGREE * mechanism.size:
                    raise MechanismError(miscount(trial.mechanism, group))


def _checked(positions: ArrayLike) -> Real:
    try:
        inputs = np.array(positions, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("A sweep takes a list of numbers: radians, or metres for a slide.") from None
    if inputs.ndim != 1 or len(inputs) > MAX_POSITIONS:
        raise InputError(f"A sweep takes one flat list of at most {MAX_POSITIONS:,} positions.")
    if not np.isfinite(inputs).all():
        raise InputError("A sweep's positions must all be finite numbers.")
    return inputs
