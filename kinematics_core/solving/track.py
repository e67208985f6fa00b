"""Follows the assembly from the stated position, so that a sweep's step size and order cannot matter.

The driver is walked once over a fixed grid. That finds the change points, where a dyad's sign flips, and
leaves an assembled position near any other for Newton's method to start from.
"""

from __future__ import annotations

import math
from functools import partial, reduce

import numpy as np

from ..errors import InputError
from .assembly import DEAD, Assembly
from .joints import Setup
from .newton import NewtonGroup
from .rigid import FIXED, LinkMotion, Links, Real, blanked, picked, repeats

STEPS = 113  # in a turn; a prime, so that no node falls on a change point at a round angle
MAX_TURNS = 50
BATCH = 2000  # positions at a time for Newton's method, whose Jacobians are large
SURE = 0.05  # radians, or a share of the size: a solution further from its guess may be another assembly
STRIDE = 10  # nodes that are solved together, where the motion is smooth enough to guess so far
TOUCH = 1e-8  # an opening that dips this close to zero and recovers is a change point
BRIDGE = 0.01 * np.array([-3, -2, -1, 1, 2, 3])  # radians from a change point, where solutions are sound


class Track:
    def __init__(self, assembly: Assembly, turns: int = 1) -> None:
        self.assembly, self.turns = assembly, turns
        self.driver = assembly.mechanism.drivers[0]
        self.radian = assembly.mechanism.radian(self.driver)
        self.step = math.tau * self.radian / STEPS
        self.middle = turns * STEPS + 2  # spare nodes, so that a change point at either end is seen
        self.grid = self.driver.position + self.step * np.arange(-self.middle, self.middle + 1)
        self.reached = np.ones(len(self.grid), dtype=bool)
        self.nodes: dict[str, LinkMotion] = {"ground": FIXED}
        self.flips: list[Real] = []
        self.marched = False
        for group in assembly.groups:
            self.flips.append(np.empty(0))
            if isinstance(group, NewtonGroup):
                self.nodes |= self._march(group)
                self.marched = True
            elif len(group.signs) == 2:
                self.flips[-1] = self._change_points()
            links, openings = self._solve(self.grid)
            self.nodes = dict(links)
            self.reached &= openings[-1] > -TOUCH
        self.bridges = [(flip, self._pace(flip)) for flips in self.flips for flip in flips]
        self.simple = not self.marched and not self.bridges
        self.period_start = self._period_start()

    def covering(self, inputs: Real) -> Track:
        """This track, or a longer one if the motion does not repeat and the inputs go beyond it."""
        ended = not (self.reached[0] or self.reached[-1])
        if self.simple or self.period_start is not None or ended:
            return self
        turns = math.ceil(np.abs(inputs - self.driver.position).max(initial=0) / (math.tau * self.radian))
        if turns > MAX_TURNS:
            limit = f"{self.step * STEPS * MAX_TURNS:.3g} m" if self.driver.sliding else f"{MAX_TURNS} turns"
            raise InputError(f"This mechanism is followed for at most {limit} from its stated position.")
        return self if turns <= self.turns else Track(self.assembly, turns)

    def solve(self, inputs: Real) -> tuple[Links, Real]:
        """The links at these positions of the first driver, and which of the positions can be reached."""
        if self.marched and len(inputs) > BATCH:
            batches = np.array_split(inputs, len(inputs) // BATCH + 1)
            (first, *rest), flags = zip(*map(self.solve, batches), strict=True)
            joined = {name: link.map(_joined, *(part[name] for part in rest)) for name, link in first.items()}
            return joined, np.concatenate(flags)
        inputs = self.within(inputs)
        links, reachable = self._solve_or_fail(inputs)
        for flip, pace in self.bridges:
            close = np.abs(inputs - flip) < BRIDGE[3] * pace
            if close.any():
                beside, sound = self._solve_or_fail(flip + BRIDGE * pace)
                mend = partial(_bridged, close, _lagrange((inputs[close] - flip) / pace))
                links = {name: link.map(mend, beside[name]) for name, link in links.items()}
                reachable[close] = sound.all()
        return links, reachable

    def within(self, inputs: Real) -> Real:
        """The same positions, in the one turn that stands for all turns."""
        if self.period_start is None or self.simple:
            return inputs
        return self.period_start + (inputs - self.period_start) % math.tau

    def signs(self, inputs: Real) -> list[Real]:
        signs: list[Real] = list(self.assembly.signs[: len(self.flips)])
        for index, flips in enumerate(self.flips):
            if len(flips):
                passed = np.searchsorted(flips, inputs) - np.searchsorted(flips, self.driver.position)
                signs[index] = signs[index] * (1 - 2 * (passed % 2))
        return signs

    def _solve_or_fail(self, inputs: Real) -> tuple[Links, Real]:
        links, openings = self._solve(inputs)
        least = reduce(np.minimum, openings) > DEAD
        return links, least if np.ndim(least) else np.full(len(inputs), least)

    def _solve(self, inputs: Real) -> tuple[Links, list[Real]]:
        """Solves the groups that have been tracked so far."""
        nearby = self._nearby(inputs) if self.marched else None
        return self.assembly.solve(self._setting(inputs, nearby), self.signs(inputs))

    def _setting(self, inputs: Real, nearby: Links | None) -> Setup:
        shapes, size, stated, *_ = self.assembly.setting
        return Setup(shapes, size, {**stated, self.driver: inputs}, nearby)

    def _nearby(self, inputs: Real) -> Links:
        """The nearest node that was reached, or NaN if that is more than a step away."""
        low, high = self._reach()
        index = np.clip(np.rint((inputs - self.grid[0]) / self.step), low, high).astype(int)
        return blanked(picked(self.nodes, index), np.abs(inputs - self.grid[index]) <= self.step)

    def _reach(self) -> tuple[int, int]:
        """The first and last nodes of the unbroken run around the stated position."""
        gaps = np.flatnonzero(~self.reached)
        low = gaps[gaps < self.middle].max(initial=-1) + 1
        return low, gaps[gaps > self.middle].min(initial=len(self.grid)) - 1

    def _march(self, group: NewtonGroup) -> dict[str, LinkMotion]:
        """Steps a larger group out from the stated position, forwards and backwards at once."""
        stated = self.assembly.links
        poses = np.full((3 * len(group.middles), len(self.grid)), np.nan)
        poses[:, self.middle] = group.poses(stated)[:, 0]
        before: Links = stated
        done = 0
        for count in range(1, self.middle + 1):
            here, ways = self.middle + np.array([-count, count]), np.array([-1, 1])
            if count % STRIDE == 4 and self._stride(group, poses, count, before):
                done = count + STRIDE - 1
            if count < done:
                continue
            guess = poses[:, here - ways]
            if count == 2:
                guess = 2 * guess - poses[:, here - 2 * ways]
            elif count > 2:
                guess = 3 * guess - 3 * poses[:, here - 2 * ways] + poses[:, here - 3 * ways]
            known, found, sure = self._try(group, here, before, guess)
            poses[:, here] = np.where(sure, found, np.nan)
            for side in np.flatnonzero(~sure & self.reached[here] & ~np.isnan(guess[0])):
                links, last = picked(before, [side]), here[side] - ways[side]
                poses[:, [here[side]]] = self._creep(group, links, poses[:, [last]], last, ways[side])
            if np.isnan(poses[0, here]).all():
                break
            before = {**known, **group.at_rest(poses[:, here])}
        self.reached &= ~np.isnan(poses[0])
        return group.at_rest(poses)

    def _stride(self, group: NewtonGroup, poses: Real, count: int, before: Links) -> bool:
        """Fills in the next nodes on both sides at once, if every one of them is where it was expected."""
        if count + STRIDE > self.middle:
            return False
        ways, ahead = np.repeat([-1, 1], STRIDE), np.tile(np.arange(1, STRIDE + 1), 2)
        last = self.middle + ways * (count - 1)
        here, (a, b, c) = last + ways * ahead, (poses[:, last - back * ways] for back in range(3))
        guess = a + ahead * (a - b) + ahead * (ahead + 1) / 2 * (a - 2 * b + c)
        _, found, sure = self._try(group, here, picked(before, (ways + 1) // 2), guess)
        if passed := (sure | np.isnan(a[0])).all():
            poses[:, here] = found
        return bool(passed)

    def _try(self, group: NewtonGroup, here: Real, before: Links, guess: Real) -> tuple[Links, Real, Real]:
        """The earlier links at these nodes, the group's poses, and which of them are where they were expected."""
        known = picked(self.nodes, here)
        found, closed, *_ = group.close(known, self._setting(self.grid[here], before), guess)
        return known, found, closed & (np.abs(found - guess).max(axis=0) < SURE) & self.reached[here]

    def _creep(self, group: NewtonGroup, links: Links, poses: Real, node: int, way: int) -> Real:
        """The poses at the next node, by steps as short as a sharp turn needs. NaN if a limit comes first."""
        done, share = 0.0, 0.5
        while done < 1 and share > 0.01:
            inputs = self.grid[[node]] + way * self.step * min(done + share, 1)
            setting = self._setting(inputs, links)
            known, _ = self.assembly.solve(setting, self.signs(inputs)[:-1])
            found, closed, *_ = group.close(known, setting, poses)
            if closed.all() and np.abs(found - poses).max() < 2 * SURE:
                links, poses, done, share = {**known, **group.at_rest(found)}, found, done + share, 2 * share
            else:
                share /= 2
        return poses if done >= 1 else np.nan * poses

    def _change_points(self) -> Real:
        """Where the newest dyad folds flat and opens again, as a parallelogram does."""
        opening = self._solve(self.grid)[1][-1] + np.zeros(len(self.grid))
        left, middle, right = opening[:-2], opening[1:-1], opening[2:]
        lowest = (middle <= left) & (middle < right)
        dips = lowest & (middle > -TOUCH) & (4 * middle < np.maximum(left, right))
        flips = []
        for place in self.grid[1:-1][dips]:
            for zoom in range(5):
                trials = place + self.step / 16**zoom * np.linspace(-1, 1, 33)
                openings = np.nan_to_num(self._solve(trials)[1][-1], nan=np.inf)
                place = trials[openings.argmin()]
            if abs(openings.min()) < TOUCH:
                flips.append(place)
        return np.array(flips)

    def _pace(self, flip: float) -> float:
        """What a radian of BRIDGE is to the driver: less, where a link whips round at this change point."""
        links, _ = self._solve(flip + 1e-3 * self.radian * np.array([-1, 1]))
        fastest = max(abs(np.diff(link.axis + np.zeros(2))[0]) for link in links.values()) / 2e-3
        return self.radian / max(1.0, float(fastest) / 2)

    def _period_start(self) -> float | None:
        """Where to start one turn that stands for all turns, if the motion repeats or the driver only rocks."""
        if self.driver.sliding:
            return None
        low, high = self._reach()
        if high - low < STEPS:
            return float(self.grid[low] + self.grid[high]) / 2 - math.pi
        if not repeats(
            picked(self.nodes, [self.middle, self.middle + STEPS]), self.assembly.mechanism.size
        ).all():
            return None
        return self.driver.position - math.pi


def _lagrange(offsets: Real) -> Real:
    """Weights that interpolate from the BRIDGE positions, of shape (offsets, 6)."""
    return np.vander(offsets / BRIDGE[3], len(BRIDGE)) @ np.linalg.inv(np.vander(BRIDGE / BRIDGE[3]))


def _bridged(close: Real, weights: Real, value: Real, beside: Real) -> Real:
    """At a change point the equations give 0/0, but the motion is smooth: interpolate it from either side."""
    if np.ndim(value):
        value = value.copy()
        value[close] = weights @ beside
    return value


def _joined(*parts: Real) -> Real:
    return np.concatenate(parts) if np.ndim(parts[0]) else parts[0]
