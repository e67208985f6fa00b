"""What a mechanism does over a whole cycle: strokes, limit positions, time ratios and top speeds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..errors import MechanismError
from ..model.checks import require
from ..model.parts import GROUND, Chain
from ..solving.rigid import Real, repeats
from ..solving.solver import sweep

STEPS = 720  # in a turn
MAX_TURNS = 6


@dataclass(frozen=True)
class Cycle:
    """An output's travel, in metres along its slide or else in radians, with the crank at a steady speed.

    The forward stroke is the slower one, as a shaper's cutting stroke is. It runs from `ends[0]` to
    `ends[1]`, while the crank turns from the angle `limits[0]` to `limits[1]`.
    """

    sliding: bool
    stroke: float
    ends: tuple[float, float]
    limits: tuple[float, float]
    time_ratio: float
    top_forward: float
    top_return: float


def cycle(mechanism: Chain, output: str) -> Cycle:
    """The stroke of the link `output` if it slides, and otherwise its swing."""
    require(output, mechanism.links, "The cycle is asked for link")
    if len(mechanism.drivers) != 1 or not mechanism.cranks or not mechanism.drivers[0].speed:
        raise MechanismError("A cycle needs a single driver, a crank whose speed is not zero.")
    crank = mechanism.drivers[0]
    # A mechanism that is already steady keeps the track that its solver has marched.
    steady = (
        replace(mechanism, drivers=(replace(crank, acceleration=0.0),)) if crank.acceleration else mechanism
    )
    sliding = output in mechanism.guides

    def travel(angles: Real) -> Real:
        motion = sweep(steady, angles)
        if not motion.reachable.all():
            low, high = (round(math.degrees(_limit(steady, way)), 2) + 0.0 for way in (-1, 1))
            raise MechanismError(
                f"Link '{crank.link}' cannot turn right round, so there is no cycle. "
                f"It rocks between limit positions at {low:g}° and {high:g}°."
            )
        if sliding:
            return np.array(motion.slide(output)[:3])
        return np.array([motion.angle(output), motion.omega(output), motion.alpha(output)])

    travel(np.linspace(0, math.tau, STEPS // 10) + crank.position)
    count = turns(steady)
    period = count * math.tau
    # One step past each end, so that a limit exactly at the stated position is not lost between them.
    grid = crank.position + np.arange(-1, count * STEPS + 2) * math.tau / STEPS
    place, speed, gain = travel(grid)
    place = place if sliding else np.unwrap(place)
    small = 1e-9 * (mechanism.size if sliding else 1)
    if np.ptp(place) < small or abs(place[-2] - place[1]) > 1:
        raise MechanismError(f"Link '{output}' does not slide or rock to and fro, so it has no stroke.")

    stops = _roots(lambda angles: travel(angles)[1], grid, speed)
    ends = travel(stops)[0]
    if not sliding:
        ends += math.tau * np.rint((np.interp(stops, grid, place) - ends) / math.tau)
    start, end = ends.argmin(), ends.argmax()

    def after(angle: Real, first: int) -> Real:
        return (angle - stops[first]) * math.copysign(1, crank.speed) % period

    if after(stops[end], start) < period / 2 - 1e-9:
        start, end = end, start
    forward = after(stops[end], start)
    peaks = _roots(lambda angles: travel(angles)[2], grid, gain)
    tops, in_forward = abs(travel(peaks)[1]), after(peaks, start) < forward
    first, second = (max(0.0, (float(stops[index]) + 1e-12) % period - 1e-12) for index in (start, end))
    return Cycle(
        sliding,
        stroke=float(np.ptp(ends)),
        ends=(float(ends[start]), float(ends[end])),
        limits=(first, second),
        time_ratio=float(forward / (period - forward)),
        top_forward=float(tops[in_forward].max()),
        top_return=float(tops[~in_forward].max()),
    )


def grashof(mechanism: Chain) -> str | None:
    """A pinned four-bar's class, or None for any other mechanism.

    Grashof chains are 'crank-rocker', 'double-crank', 'double-rocker' or, on the borderline, 'change-point'.
    Any other chain is a 'triple-rocker'.
    """
    shared = {point for point, links in mechanism.points.items() if len(links) == 2}
    pins = {link: [at[p] for p in at if p in shared] for link, at in mechanism.links.items()}
    if len(pins) != 4 or mechanism.joints or any(len(pair) != 2 for pair in pins.values()):
        return None
    lengths = {link: abs(p - q) for link, (p, q) in pins.items()}
    least, second, third, most = sorted(lengths.values())
    spare = second + third - least - most
    if spare <= 1e-9 * most:
        return "triple-rocker" if spare < -1e-9 * most else "change-point"
    shortest = min(lengths, key=lengths.__getitem__)
    if shortest == GROUND:
        return "double-crank"
    return "crank-rocker" if mechanism.pivot_of(shortest) else "double-rocker"


def turns(mechanism: Chain) -> int:
    """The turns of the crank that bring every link back to where it was."""
    crank = mechanism.drivers[0]
    for counts in (np.arange(2), np.arange(MAX_TURNS + 1)):
        # Away from the round angles at which a change point could make two assemblies look alike.
        links = sweep(mechanism, crank.position - 1 + counts * math.tau).links
        if (back := repeats(links, mechanism.size)).any():
            return int(back.argmax()) + 1
    raise MechanismError(f"The motion does not repeat within {MAX_TURNS} turns of '{crank.link}'.")


def _limit(mechanism: Chain, way: int) -> float:
    """The last angle that a rocking driver reaches, turning this way from its stated position."""
    last, span = mechanism.drivers[0].position, way * math.tau * MAX_TURNS
    for count in (STEPS * MAX_TURNS, 128, 128):
        trials = last + np.linspace(0, span, count + 1)
        last, span = trials[sweep(mechanism, trials).reachable.argmin() - 1], span / count
    return float(last)


def _roots(function: Callable[[Real], Real], grid: Real, values: Real) -> Real:
    """Every place where a function changes sign. Each bracket is narrowed 32 times a pass, all at once."""
    crossings = np.flatnonzero(values[:-1] * values[1:] <= 0)
    low, high, rows = grid[crossings], grid[crossings + 1], np.arange(len(crossings))
    for _ in range(4):
        trials = np.linspace(low, high, 33, axis=1)
        found = function(trials.ravel()).reshape(trials.shape)
        best = (found[:, :-1] * found[:, 1:]).argmin(axis=1)
        low, high = trials[rows, best], trials[rows, best + 1]
    before, beyond = abs(found[rows, best]), abs(found[rows, best + 1])
    return low + (high - low) * before / np.maximum(before + beyond, np.finfo(float).tiny)
