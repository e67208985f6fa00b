"""Everywhere that a mechanism's first driver can take it, and the stops on the way that get a picture."""

from __future__ import annotations

import math

import numpy as np

from kinematics_core import Mechanism, MechanismError, Motion
from kinematics_core.analysis.cycles import MAX_TURNS, turns
from kinematics_core.model.notation import round_scale, spoken, written
from kinematics_core.model.parts import Driver
from kinematics_core.model.units import LENGTHS
from kinematics_core.solving.rigid import Vector

SAMPLES = 181


def input_unit(mechanism: Mechanism) -> tuple[str, float]:
    """The unit in which the first driver's position is shown, and its size."""
    if mechanism.drivers[0].sliding:
        return mechanism.length_unit, LENGTHS[mechanism.length_unit]
    return "°", math.radians(1)


def driver_name(driver: Driver) -> str:
    return written(driver.point) if driver.point else spoken(driver.link)


def _wheels_repeat(before: Motion, turn_later: Motion) -> bool:
    """Whether a few turns could bring every wheel back. To follow them and see would take seconds."""
    wheels = [link for roll in before.mechanism.rolls if roll.on_centre for link in (roll.link, roll.on)]
    gains = np.array([turn_later.links[link].axis / before.links[link].axis for link in wheels])
    return any(np.allclose(gains**count, 1) for count in range(1, MAX_TURNS + 1))


class Tour:
    """The driver goes from `low` to `high`, and round again if the tour is `closed`."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, self.driver = mechanism, mechanism.drivers[0]
        self.closed = False
        self.low, self.high = self._ends()
        self.motion = mechanism.sweep(np.linspace(self.low, self.high, SAMPLES))
        unit = input_unit(mechanism)[1]
        span = (self.high - self.low) / unit
        least = span / 500 if self.driver.sliding else max(1.0, span / 1500)
        self.step = unit * round_scale(least, (1, 2, 5))
        self._grip = max(self._grips(), key=self._evenness)

    def _ends(self) -> tuple[float, float]:
        start, sliding = self.driver.position, self.driver.sliding
        reach = 2.5 * self.mechanism.size if sliding else math.tau
        # A hair over one turn would have the solver follow wheels for two.
        grid = start + np.linspace(-reach, reach, 721) * (1 - 1e-12)
        swept = self.mechanism.sweep(grid)
        blocked = grid[~swept.reachable]
        if blocked.size or sliding:
            # Not quite to a dead centre, where speeds have no limit.
            step = 1.5 * (grid[1] - grid[0])
            low = max(blocked[blocked < start] + step, default=start - reach / 2)
            high = min(blocked[blocked > start] - step, default=start + reach / 2)
            return min(low, start - 1e-9), max(high, start + 1e-9)
        if any(roll.link == self.driver.link and roll.on_centre is None for roll in self.mechanism.rolls):
            return start - math.pi, start + math.pi  # it rolls away, and never comes back
        if not _wheels_repeat(swept[360], swept[720]):
            return start - math.pi, start + math.pi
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

    def stops(self, also: float) -> np.ndarray:
        """Round positions a `step` apart, with the stated one and one more."""
        first, last = math.ceil(self.low / self.step - 1e-9), math.floor(self.high / self.step + 1e-9)
        stops = self.step * np.arange(first, last + (not self.closed))
        for extra in (self.nearest(self.driver.position), also):
            if not np.any(abs(stops - extra) < 1e-6 * self.step):
                stops = np.sort(np.append(stops, extra))
        return stops

    def handle(self, motion: Motion) -> Vector:
        """Where to take hold of the driver."""
        return motion.links[self.driver.link].place(self._grip)

    def _grips(self) -> list[complex]:
        """The driver's points, in its own frame, and a place on its rim for a wheel that has only a centre."""
        link, points = self.driver.link, self.mechanism.links[self.driver.link]
        if self.driver.point:
            return [points[self.driver.point]]
        radii = [rim.radius for roll in self.mechanism.rolls for rim in roll.rims if rim.link == link]
        return [*points.values(), next(iter(points.values()), 0j) + (radii or [self.mechanism.size / 4])[0]]

    def _evenness(self, grip: complex) -> float:
        """A handle that stood still anywhere could not be dragged on from there."""
        moves = abs(np.diff(self.motion.links[self.driver.link].place(grip) + np.zeros(SAMPLES)))
        moves = moves[np.isfinite(moves)]
        return (
            round(moves.min() / moves.max(), 2) if moves.max(initial=0) > 1e-12 * self.mechanism.size else -1
        )
