"""Solves a mechanism group by group: at its stated position, over a sweep, or as drawn with errors."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.parts import Chain, Driver
from .assembly import DEAD, Assembly
from .joints import Setting
from .results import Solution
from .rigid import Links, Real, Shapes
from .track import Track

MAX_POSITIONS = 2_000_000


def solver_of(mechanism: Chain) -> Solver:
    """A mechanism never changes, so it keeps its solver, as it keeps its cached properties."""
    if "solver" not in vars(mechanism):
        vars(mechanism)["solver"] = Solver(mechanism)
    return vars(mechanism)["solver"]


def sweep(mechanism: Chain, positions: ArrayLike) -> Solution:
    return Solution(mechanism, *solver_of(mechanism).sweep(positions))


class Solver(Assembly):
    _track: Track | None = None

    def sweep(self, positions: ArrayLike) -> tuple[Links, Real, Real]:
        """The links at these positions of the first driver, the positions, and which can be reached."""
        inputs = _checked(positions)
        with np.errstate(all="ignore"):
            self._track = (self._track or Track(self)).covering(inputs)
            links, reachable = self._track.solve(inputs)
        if not reachable.all():
            blank = np.where(reachable, 1.0, np.nan)
            with np.errstate(all="ignore"):
                links = {name: link.map(lambda x: x * blank) for name, link in links.items()}
        return links, inputs, reachable

    def reshaped(self, shapes: Shapes, inputs: Mapping[Driver, Real], now: Solution) -> Links:
        """The assembly of `now` with slightly other links and inputs, all arrays. NaN where it cannot close."""
        with np.errstate(all="ignore"):
            signs = list(self.signs)
            if self._track and now.links is not self.links:
                signs = self._track.signs(self._track.within(now.inputs))
            links, openings = self.solve(Setting(shapes, self.mechanism.size, inputs, now.links), signs)
            blank = np.where(np.min(np.broadcast_arrays(*openings), axis=0) > DEAD, 1.0, np.nan)
            return {name: link.map(lambda x: x * blank) for name, link in links.items()}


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
