"""Solves a mechanism group by group: at its stated position, over a sweep, or as drawn with errors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, MechanismError
from ..motion import Motion
from .assembly import DEAD, assemble
from .cylinder import cylinder
from .dyads import ClosedForm, closed_form
from .groups import assur_groups
from .joints import Setting
from .newton import NewtonGroup
from .rigid import FIXED, Links, Real, Shapes
from .track import Track

if TYPE_CHECKING:
    from ..model.parts import Driver, Mechanism

MAX_POSITIONS = 2_000_000


class Solver:
    """A mechanism's groups, and the assembly that every solution keeps."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        groups = assur_groups(mechanism)
        self.groups = [
            closed_form(g) or cylinder(g) or NewtonGroup(g, mechanism.links, mechanism.size) for g in groups
        ]
        inputs = {driver: np.float64(driver.position) for driver in mechanism.drivers}
        self.setting = Setting(mechanism.links, mechanism.size, inputs)
        with np.errstate(all="ignore"):
            chosen = assemble(mechanism, list(zip(groups, self.groups, strict=True)), self.setting)
        self.signs = chosen.signs
        self.motion = Motion(mechanism, chosen.links, mechanism.drivers[0].position, True)
        self._track: Track | None = None

    def sweep(self, positions: ArrayLike) -> Motion:
        inputs = _checked(positions)
        with np.errstate(all="ignore"):
            self._track = (self._track or Track(self)).covering(inputs)
            links, reachable = self._track.solve(inputs)
        if not reachable.all():
            blank = np.where(reachable, 1.0, np.nan)
            with np.errstate(all="ignore"):
                links = {name: link.map(lambda x: x * blank) for name, link in links.items()}
        return Motion(self.mechanism, links, inputs, reachable)

    def solve(self, setting: Setting, signs: list[Real]) -> tuple[Links, list[Real]]:
        """The links of as many groups as there are signs, with each group's opening."""
        links, openings = {"ground": FIXED}, []
        for group, sign in zip(self.groups, signs, strict=False):
            if isinstance(group, ClosedForm):
                solved, opening = group.solve(links, setting, sign)
            else:
                assert setting.nearby is not None
                start = group.poses(setting.nearby) + np.zeros(np.shape(next(iter(setting.inputs.values()))))
                solved, opening = group.solve(links, setting, start)
            links |= solved
            openings.append(opening)
        return links, openings

    def reshaped(self, shapes: Shapes, inputs: Mapping[Driver, Real], now: Motion) -> Links:
        """The assembly of `now` with slightly other links and inputs, all arrays. NaN where it cannot close."""
        with np.errstate(all="ignore"):
            signs = list(self.signs)
            if self._track and now is not self.motion:
                signs = self._track.signs(self._track.within(now.inputs))
            links, openings = self.solve(Setting(shapes, self.mechanism.size, inputs, now.links), signs)
            blank = np.where(np.min(np.broadcast_arrays(*openings), axis=0) > DEAD, 1.0, np.nan)
            return {name: link.map(lambda x: x * blank) for name, link in links.items()}

    def moved(self, position: float) -> Mechanism:
        mechanism = self.mechanism
        there = self.sweep([position])[0]
        first, *others = mechanism.drivers
        if not there.reachable:
            raise MechanismError(f"The mechanism cannot be driven to that position of '{first.link}'.")
        near = {point: there.point(point).position for point in mechanism.points}
        return replace(mechanism, drivers=(replace(first, position=position), *others), near=near)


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
