"""Everywhere that a mechanism's first driver can take it, and pages that hold still for all of that."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from kinematics_core import Mechanism, MechanismError, Motion
from kinematics_core.analysis.cycles import turns
from kinematics_core.drawing.labels import Box
from kinematics_core.drawing.scene import bounds
from kinematics_core.model.notation import round_scale
from kinematics_core.model.parts import GROUND

SAMPLES = 181
SCALES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)  # closer than on paper, since a screen has little room


class Tour:
    """The driver goes from `low` to `high`, and round again if the tour is `closed`."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, self.driver = mechanism, mechanism.drivers[0]
        self.closed = False
        self.low, self.high = self._ends()
        self.motion = mechanism.sweep(np.linspace(self.low, self.high, SAMPLES))

    def _ends(self) -> tuple[float, float]:
        start, sliding = self.driver.position, self.driver.sliding
        reach = 2.5 * self.mechanism.size if sliding else math.tau
        grid = start + np.linspace(-reach, reach, 721)
        blocked = grid[~self.mechanism.sweep(grid).reachable]
        if blocked.size or sliding:
            # Not quite to a dead centre, where speeds have no limit.
            step = 1.5 * (grid[1] - grid[0])
            low = max(blocked[blocked < start] + step, default=start - reach / 2)
            high = min(blocked[blocked > start] - step, default=start + reach / 2)
            return min(low, start - 1e-9), max(high, start + 1e-9)
        if any(roll.link == self.driver.link and roll.on_centre is None for roll in self.mechanism.rolls):
            return start - math.pi, start + math.pi  # it rolls away, and never comes back
        try:
            period = turns(self.mechanism) * math.tau
        except MechanismError:
            return start - math.pi, start + math.pi
        self.closed = True
        return 0.0, period

    def nearest(self, position: float) -> float:
        if self.closed and not 0 <= position <= self.high:
            return position % self.high
        return min(max(position, self.low), self.high)

    def same_turn(self, position: float) -> float:
        """The angle that looks the same, and is nearest to the tour."""
        if self.closed or self.driver.sliding or self.low <= position <= self.high:
            return position
        middle = (self.low + self.high) / 2
        return middle + math.remainder(position - middle, math.tau)

    def usual(self, values: np.ndarray) -> np.ndarray:
        """The finite values, without those that run away near a dead centre."""
        values = values[np.isfinite(values)]
        if not values.size:
            return values
        return values[np.abs(values) <= (4 if self.closed else 1.5) * np.percentile(np.abs(values), 85)]

    def polygon_box(self, kind: str) -> Box:
        """The corners of all that the velocity or the acceleration polygon covers."""
        stated = _corners(self.mechanism.solve(), kind)
        swept = (self.usual(corner) for corner in _corners(self.motion, kind))
        return bounds(np.concatenate([[0j], stated, *swept]))


def _corners(motion: Motion, kind: str) -> list[np.ndarray]:
    mechanism = motion.mechanism
    points = [motion.point(name) for name in mechanism.points]
    moving = [slide for slide in mechanism.slides if slide.on != GROUND]
    under = [motion.links[slide.on].at(motion.point(slide.point).position) for slide in moving]
    corners = [getattr(point, kind) for point in (*points, *under)]
    if kind == "acceleration":
        for link, names in mechanism.links.items():
            first, *others = [motion.point(name) for name in names] or points[:1]
            radials = (motion.omega(link) ** 2 * (first.position - other.position) for other in others)
            corners += [first.acceleration + radial for radial in radials]
        for slide in moving:
            corners.append(motion.point(slide.point).acceleration - motion.slide(slide.link).coriolis)
    return corners


class Page(NamedTuple):
    scale: float
    window: Box

    def enlarged(self, times: float) -> Page:
        """About the origin, so that a polygon's pole stays where it is."""
        return Page(self.scale / times, (self.window[0] / times, self.window[1] / times))


def page_for(box: Box, room: complex, spill: float = 0.0, before: Page | None = None) -> Page:
    """A page of a set size round the box, which may `spill` some millimetres into the margins.

    It keeps the scale that it had `before` while that suits, so that a longer link or a higher speed looks so.
    """
    size = box[1] - box[0]
    least = max(size.real / (room.real + spill), size.imag / (room.imag + spill))
    least = least if least > 1e-12 else 1.0
    kept = before.scale if before else 0.0
    scale = kept if 0.6 * kept <= least <= 1.1 * kept else round_scale(least / 1.05, SCALES)
    middle = sum(box) / 2
    return Page(scale, (middle - room * scale / 2, middle + room * scale / 2))
