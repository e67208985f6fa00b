"""Finds the ruled lines in a drawing. Places are on the page, in millimetres."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assignments.scanned.layout import Rectangle

from .ink import PageInk, Places, extent, patches, sampled, window
from .readings import PX_PER_MM

SHORTEST = 6.0  # mm: anything less may be a stroke of a letter
MOST_LINES = 70
_MOST_INK = 18_000  # places along strokes, which is some six metres of line
_BEYOND = 5.0  # mm outside its frame that a drawing is followed
_GRAIN = 0.4  # mm between the places that stand for a stroke
_NEAR = 0.45  # mm from a line to the places that lie on it
_GAP = 6  # grains that a dashed or broken line may skip
_TURNS = np.exp(-1j * np.pi * np.arange(300) / 300)


class RuledLine(NamedTuple):
    """`shade` is its mean darkness, from 0 to 1."""

    start: complex
    end: complex
    shade: float = 0.0

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def way(self) -> complex:
        return (self.end - self.start) / self.length


@dataclass
class Linework:
    """The `lines` of a drawing, and places along all its `strokes`, ruled or not. Too much ink is `crowded`."""

    lines: list[RuledLine]
    strokes: Places
    crowded: bool = False

    def __post_init__(self) -> None:
        self.starts = np.array([line.start for line in self.lines], complex)
        self.ways = np.array([line.way for line in self.lines], complex)
        self.lengths = np.array([line.length for line in self.lines])
        self.shades = np.array([line.shade for line in self.lines])

    def local(self, places: Places) -> Places:
        """For each line and place, the distance along the line from its start, and i times that to one side."""
        return (places - self.starts[:, None]) * self.ways.conj()[:, None]

    def hold(self, places: Places, aside: float = 1.0, beyond: float = 1.6) -> NDArray[np.bool_]:
        """For each line and place, whether the line passes through it."""
        at = self.local(places)
        return (abs(at.imag) <= aside) & (at.real >= -beyond) & (at.real <= self.lengths[:, None] + beyond)

    def along(self, way: complex, degrees: float = 2.5) -> NDArray[np.bool_]:
        """Which lines run this way or its opposite. A short one's direction is less sure."""
        return abs((self.ways * abs(way) / way).imag) <= np.radians(degrees) + 0.4 / self.lengths

    @cached_property
    def crossings(self) -> list[tuple[complex, int, int]]:
        """Where two lines meet, and which they are."""
        found = []
        for (i, one), (j, other) in combinations(enumerate(self.lines), 2):
            if abs(turn := (other.way / one.way).imag) > 0.07:
                at = other.start - other.way * ((other.start - one.start) / one.way).imag / turn
                short = min(3.0, 1.5 + 0.2 / abs(turn))
                if all(
                    abs(at - (line.start + line.end) / 2) <= line.length / 2 + short for line in (one, other)
                ):
                    found.append((at, i, j))
        return found

    @cached_property
    def usual_shade(self) -> float:
        """That of the firmer lines."""
        return (
            float(np.percentile(np.repeat(self.shades, self.lengths.astype(int)), 70)) if self.lines else 0.0
        )

    @cached_property
    def overshoot(self) -> float:
        """How far the lines run on past their last crossings, if that is much the same for nearly all."""
        past = [
            min(near)
            for index, line in enumerate(self.lines)
            for end in line[:2]
            if (
                near := [abs(end - at) for at, *pair in self.crossings if index in pair and abs(end - at) < 8]
            )
        ]
        low, middle, high = np.percentile(past, (20, 50, 80)) if len(past) >= 4 else (0, 0, 0)
        return float(middle) if low > 1.2 and high - low < 1.6 else 0.0

    def off(self, chosen: NDArray[np.bool_]) -> Places:
        """The strokes that are not part of the chosen lines."""
        return self.strokes[~self.hold(self.strokes, 0.65, 0.4)[chosen].any(axis=0)]


def find_lines(ink: PageInk, area: Rectangle) -> Linework:
    strokes = _strokes(ink, area)
    if len(strokes) > _MOST_INK:
        return Linework([], strokes, crowded=True)
    finder = _Finder(ink, strokes)
    # The longest lines go first. What they leave falls into patches, in which the shorter ones stand out.
    groups = [strokes] if len(strokes) else []
    for _ in range(5):
        groups = [patch for group in groups for patch in finder.take_longest(group)]
    lines = [_to_its_tips(ink, line._replace(shade=_shade(ink, line))) for line in _joined(finder.lines)]
    return Linework(lines, strokes, crowded=len(finder.lines) >= MOST_LINES)


def _strokes(ink: PageInk, area: Rectangle) -> Places:
    """Places along the middle of everything that is drawn, in order. A broad smudge has none."""
    rows, columns = window(area, _BEYOND)
    inside = ink.added[rows, columns]
    y, x = np.divmod(np.flatnonzero(inside), inside.shape[1])
    soft, width = ink.soft.ravel(), ink.soft.shape[1]
    at = (y + rows.start) * width + x + columns.start
    ridge = np.zeros(len(at), bool)
    for step, far in ((1, 4), (width, 4), (width + 1, 3), (width - 1, 3)):
        top = soft[at] >= np.maximum(soft[at + step], soft[at - step])
        ridge |= top & (
            soft[at] - np.maximum(soft[at + far * step], soft[at - far * step]) > 0.7 * ink.faintest
        )
    at = at[ridge]
    down, across = np.mgrid[-2:3, -2:3].reshape(2, -1)
    weights = soft[at[:, None] + down * width + across].clip(0) ** 2
    shifts = (weights @ across.astype(np.float32) + 1j * (weights @ down.astype(np.float32))) / weights.sum(
        axis=1
    )
    places = (at % width + 1j * (at // width) + shifts + 0.5 + 0.5j) / PX_PER_MM
    _, first = np.unique(places.real // _GRAIN * 4096 + places.imag // _GRAIN, return_index=True)
    return np.sort(places[first])


class _Finder:
    """Hough's method: each place votes for every line through it."""

    def __init__(self, ink: PageInk, strokes: Places) -> None:
        self.ink, self.strokes = ink, strokes
        self.free = np.ones(len(strokes), bool)
        self.lines: list[RuledLine] = []

    def take_longest(self, group: Places) -> Iterator[Places]:
        """Takes a group's longest lines, and gives the patches in which there may be more."""
        own, middle = np.searchsorted(self.strokes, group), group.mean()
        own = own[self.free[own]]
        if len(own) < 10:
            return
        every = 1 + len(own) // 1500
        voters = own[::every]
        offsets, half = self.strokes[voters] - middle, int(2 * abs(group - middle).max()) + 2
        turns = _TURNS[:: 1 if half > 100 else 4]
        aside = np.c_[offsets.real, offsets.imag].astype(np.float32) @ np.float32(
            2 * np.array([turns.imag, turns.real])
        )
        ballots = (aside + half).astype(np.int32) + (2 * half * np.arange(len(turns), dtype=np.int32))
        votes = np.bincount(ballots.ravel(), minlength=2 * half * len(turns))
        least, failures, before = max(9 / every, votes.max() / 4), 0, len(self.lines)
        while votes[best := votes.argmax()] >= least and failures < 3 and len(self.lines) < MOST_LINES:
            turn, step = divmod(int(best), 2 * half)
            way, were = turns[turn].conjugate(), self.free[voters]
            if self._take(middle + 1j * way * (step - half + 0.5) / 2, way):
                np.subtract.at(votes, ballots[were & ~self.free[voters]].ravel(), 1)
            else:
                failures += 1
                votes.reshape(len(turns), -1)[max(0, turn - 2) : turn + 3, max(0, step - 2) : step + 3] = 0
        rest = list(patches(self.strokes[own[self.free[own]]], 1.5))
        if len(self.lines) > before or len(rest) > 1:
            yield from (patch for patch in rest if len(patch) >= 10 and extent(patch) >= SHORTEST - 1)

    def _take(self, through: complex, way: complex) -> bool:
        """Follows the best stretch of ink near a line, and keeps it if it is ruled."""
        for near in (0.6, _NEAR, _NEAR):
            at = (self.strokes - through) * way.conjugate()
            on = abs(at.imag) <= near
            if not (stretch := self._stretch(at.real[on], self.free[on], through, way)):
                return False
            first, last, covered = stretch
            within = (at.real >= first) & (at.real <= last)
            new = self.strokes[on & within & self.free]
            if len(new) < 8:
                return False
            line = RuledLine(through + first * way, through + last * way)
            through = complex(new.mean())
            way = complex(np.exp(0.5j * np.angle(((new - through) ** 2).sum())))
        # A word has ink on both sides of any line through it.
        beside = at.imag[within & self.free & (abs(at.imag) > 0.55) & (abs(at.imag) < 1.4)]
        wordy = min((beside > 0).sum(), (beside < 0).sum()) > 0.3 * len(new)
        if (
            wordy
            or line.length < SHORTEST
            or covered < (0.8 if line.length < 14 else 0.6 if line.length < 30 else 0.4)
        ):
            return False
        self.free &= ~(within & (abs(at.imag) <= 0.6))
        start, end = (through + way * ((each - through) / way).real for each in line[:2])
        self.lines.append(RuledLine(start, end))
        return True

    def _stretch(
        self, along: NDArray[np.float64], free: NDArray[np.bool_], through: complex, way: complex
    ) -> tuple[float, float, float] | None:
        """The unbroken stretch with the most new ink: its ends, and the share of it that is inked."""
        if free.sum() < 8:
            return None
        zero = along.min() - 4
        grains = ((along - zero) / _GRAIN).astype(int)
        inked = np.bincount(grains, minlength=grains.max() + 10) > 0
        hidden = sampled(self.ink.hidden, through + way * (zero + _GRAIN * (np.arange(len(inked)) + 0.5)))
        present = np.flatnonzero(inked | hidden)
        breaks = np.flatnonzero(np.diff(present) > _GAP) + 1
        which = np.bincount(np.searchsorted(present[breaks], grains[free], "right")).argmax()
        run = np.split(present, breaks)[which]
        # A letter just beyond the end of a solid line is not part of it.
        pieces = np.split(run, np.flatnonzero(np.diff(run) > 2) + 1)
        if max(map(len, pieces)) > len(run) / 3:
            solid = [index for index, piece in enumerate(pieces) if len(piece) >= min(7, len(run) / 3)]
            run = np.concatenate(pieces[solid[0] : solid[-1] + 1])
        span = slice(run[0], run[-1] + 1)
        covered = (inked[span] & ~hidden[span]).sum() / max(8, (~hidden[span]).sum())
        return zero + _GRAIN * run[0], zero + _GRAIN * (run[-1] + 1), float(covered)


def _joined(lines: list[RuledLine]) -> list[RuledLine]:
    """A line that curl or an unsteady ruler has bent is found in pieces."""
    kept: list[RuledLine] = []
    for line in sorted(lines, key=lambda each: -each.length):
        for index, other in enumerate(kept):
            ends = sorted((*line[:2], *other[:2]), key=lambda end: (end / other.way).real)
            whole = RuledLine(ends[0], ends[-1])
            straight = all(abs(((end - whole.start) / whole.way).imag) < 0.75 for end in ends)
            if straight and whole.length < line.length + other.length + 3:
                kept[index] = whole if whole.length > other.length + 1 else other
                break
        else:
            kept.append(line)
    return kept


def _to_its_tips(ink: PageInk, line: RuledLine) -> RuledLine:
    """A line's middle is lost inside a closed arrowhead, but its ink runs on to the tip."""
    steps, tips = np.arange(0.2, 4.0, 0.2), []
    for end, way in ((line.start, -line.way), (line.end, line.way)):
        places = end + way * steps
        inked = (sampled(ink.soft, places) > 0.7 * line.shade) & sampled(ink.added, places)
        further = 0.2 * int(inked.argmin()) - 0.2
        tips.append(end + way * further if further > 1 else end)
    return line._replace(start=tips[0], end=tips[1])


def _shade(ink: PageInk, line: RuledLine) -> float:
    places = line.start + line.way * (np.arange(0, line.length, 0.4)[:, None] + 0.2j * np.arange(-2, 3))
    shades = sampled(ink.soft, places).max(axis=1)[~sampled(ink.hidden, places[:, 2])]
    # The darkest quarter may be where it is crossed, or drawn over.
    return float(np.minimum(shades, np.percentile(shades, 75)).mean()) if len(shades) else 0.0
