"""What a student added to a straightened page: all that is dark on it, less shadows, streaks and the print."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from assignments.scanned.layout import Rectangle

from .readings import PX_PER_MM, ink_map

Mask = NDArray[np.bool_]
Shades = NDArray[np.float32]
Places = NDArray[np.complexfloating[Any, Any]]

FIRM = 0.25  # of black: darker than a rubbing-out, or print that shows through from the back
_FAINTEST, _BLACK = 0.07, 0.8
_EDGE = 7  # mm at a page's edges, where there are shadows, staples and the scanner's lid


def spread(values: NDArray[Any], reach: int, pick: np.ufunc = np.maximum) -> NDArray[Any]:
    """The greatest value, or the least, within so many pixels across and down."""
    for _ in range(2):
        done = 0
        while done < reach:
            step, wider = min(2 * done + 1, reach - done), values.copy(order="K")
            pick(wider[step:], values[:-step], out=wider[step:])
            pick(wider[:-step], values[step:], out=wider[:-step])
            values, done = wider, done + step
        values = values.T
    return values


def darkness(grey: Image.Image) -> Shades:
    """From 0 for paper, however it is lit, to 1 for black."""
    small = np.asarray(grey.reduce(3))
    paper = spread(spread(small, 7), 7, np.minimum)  # whatever is dark and 9 mm wide is a shadow
    paper = np.maximum(paper, np.uint8(max(1, 0.3 * np.percentile(paper[::8, ::8], 90))))
    whole = (0, 0, grey.width / 3, grey.height / 3)
    lit = np.asarray(Image.fromarray(paper).resize(grey.size, Image.Resampling.BILINEAR, whole))
    dark = np.divide(np.asarray(grey), lit, dtype=np.float32)
    return np.subtract(np.median(dark[::9, ::9]), dark, out=dark)


def smoothed(dark: Shades) -> Shades:
    """Over three pixels, which quietens the grain of paper and of pencil."""
    for _ in range(2):
        pairs = dark[1:] + dark[:-1]
        dark = np.zeros_like(dark)
        np.add(pairs[1:], pairs[:-1], out=dark[1:-1])
        dark = dark.T
    dark *= 1 / 16
    return dark


def window(rect: Rectangle, margin: float = 0.0, px_per_mm: int = PX_PER_MM) -> tuple[slice, slice]:
    left, top = (max(0, round((side - margin) * px_per_mm)) for side in rect[:2])
    right, bottom = (max(0, round((side + margin) * px_per_mm)) for side in rect[2:])
    return slice(top, bottom), slice(left, right)


def sampled(page: NDArray[Any], places: Places) -> NDArray[Any]:
    rows, columns = (places.imag * PX_PER_MM).astype(int), (places.real * PX_PER_MM).astype(int)
    return page.take(rows * page.shape[1] + columns, mode="clip")


def around(places: Iterable[complex], margin: float) -> Rectangle:
    xs, ys = zip(*((float(at.real), float(at.imag)) for at in places), strict=True)
    return Rectangle(
        *(round(s, 1) for s in (min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin))
    )


def cells(mask: Mask) -> Mask:
    """The square millimetres that hold some of it."""
    rows, columns = (side // PX_PER_MM for side in mask.shape)
    strips = np.logical_or.reduce(mask[: rows * PX_PER_MM].reshape(rows, PX_PER_MM, -1), axis=1)
    return np.logical_or.reduce([strips[:, start::PX_PER_MM][:, :columns] for start in range(PX_PER_MM)])


def patches(places: Places, gap: float) -> Iterator[Places]:
    """Places in groups, which hang together on a grid of this size."""
    keys = (places.real // gap * 4096 + places.imag // gap).astype(int)
    left, group = set(keys.tolist()), {}
    while left:
        members = [first := left.pop()]
        for key in members:
            group[key] = first
            for step in (-4097, -4096, -4095, -1, 1, 4095, 4096, 4097):
                if key + step in left:
                    left.remove(key + step)
                    members.append(key + step)
    labels = np.array([group[key] for key in keys.tolist()], int)
    order = labels.argsort()
    yield from np.split(places[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(places) else ()


def places_of(mask: Mask, px_per_mm: int = PX_PER_MM) -> Places:
    rows, columns = np.divmod(np.flatnonzero(mask), mask.shape[1])
    return np.asarray((columns + 0.5 + 1j * (rows + 0.5)) / px_per_mm, complex)


def extent(places: Places) -> float:
    return float(np.hypot(np.ptp(places.real), np.ptp(places.imag)))


class PageInk:
    """`dark` is the whole page, and `soft` the same smoothed. Ink cannot be seen where it is `hidden`.

    `faintest` is the least darkness that stands out from this scan's grain, and `added` is where there is that much.
    """

    def __init__(self, grey: Image.Image, blank: Image.Image | None, two_tone: bool) -> None:
        self.two_tone, self.dark = two_tone, darkness(grey)
        self.blank = np.asarray(blank) if blank else np.full(self.dark.shape, 255, np.uint8)
        solid = self.dark[::3, ::3][self.blank[::3, ::3] < 30]
        if len(solid) and 0.4 < (black := float(np.percentile(solid, 85))) < _BLACK:
            self.dark *= _BLACK / black  # a pale scan is pale in its pencil too
        self.soft = smoothed(self.dark)
        self.hidden: Mask = spread(self.blank < 235, 2)
        self.faintest = max(_FAINTEST, _grain(self.soft[::5, ::5] * ~self.hidden[::5, ::5]))
        self.added = self.soft > self.faintest
        # A blurred or ill-fitted page needs a wider berth round its print.
        for _ in range(2):
            wider = spread(self.hidden, 1)
            rim = (wider ^ self.hidden)[::3]
            if np.count_nonzero(rim & self.added[::3]) <= 0.06 * np.count_nonzero(rim):
                break
            self.hidden = wider
        self.added &= ~self.hidden
        self.streaks = np.zeros_like(self.hidden)
        for turn in (np.asarray, np.transpose):
            _mark_streaks(turn(self.soft), 0.45 * self.faintest, turn(self.hidden), turn(self.streaks))
        self.hidden |= self.streaks
        self.added &= ~self.streaks

    @property
    def why_not_blank(self) -> str:
        """Why a place with no ink in it may hold an answer all the same."""
        if self.two_tone:
            return "It looks blank, but faint pencil vanishes in a black-and-white scan."
        return (
            "It looks blank, but the scan is too grainy to show faint pencil." if self.faintest > 0.12 else ""
        )

    def shown(self, rect: Rectangle, margin: float = 1.0) -> float:
        """The share of what was printed here that is in its place. The rest is cut off, covered or out of true."""
        part = window(rect, margin)
        printed = self.blank[part] < 140
        seen = spread(self.soft[part] > self.faintest, 2)
        return np.count_nonzero(printed & seen) / total if (total := np.count_nonzero(printed)) else 1.0

    def marks(self, rect: Rectangle, least: float = 2.0) -> list[Places]:
        """The patches of ink in a rectangle that are longer than specks of dust."""
        rows, columns = window(rect)
        places = places_of(self.added[rows, columns]) + complex(columns.start, rows.start) / PX_PER_MM
        return [patch for patch in patches(places, 0.5) if len(patch) > 8 and extent(patch) >= least]

    def elsewhere(self, answers: Iterable[Rectangle]) -> tuple[Rectangle, ...]:
        """Where there is writing outside these rectangles."""
        inked = _inside_edges(cells(self.added & (self.soft > max(self.faintest, FIRM / 2))))
        for rect in answers:
            inked[window(rect, 2, 1)] = False
        strokes = [patch for patch in patches(places_of(inked, 1), 1) if len(patch) > 5]
        words = patches(np.concatenate(strokes), 5) if strokes else ()
        return tuple(sorted(around(word, 1) for word in words if len(word) >= 12))

    def fingerprint(self) -> str:
        firm = _inside_edges(cells(self.added & (self.soft > FIRM)))
        crowd = sum(
            np.roll(firm, (x, y), (0, 1)).astype(np.uint8) for x in range(-2, 3) for y in range(-2, 3)
        )
        near = spread(cells(self.added | self.streaks), 1)
        return ink_map(np.packbits(firm & (crowd > 4)).tobytes(), np.packbits(near).tobytes())


def _grain(sample: Shades) -> float:
    """A darkness that noise and specks seldom reach, judged where nothing is written."""
    rows, columns = (side // 16 for side in sample.shape)
    tiles = sample[: 16 * rows, : 16 * columns].reshape(rows, 16, columns, 16)
    return 1.5 * float(np.percentile(tiles.max(axis=(1, 3)), 30))


def _inside_edges(inked: Mask) -> Mask:
    return np.pad(inked[_EDGE:-_EDGE, _EDGE:-_EDGE], _EDGE)


def _mark_streaks(soft: Shades, least: float, hidden: Mask, streaks: Mask) -> None:
    """Dirt on a feeder's glass draws a line from one margin to the other. It comes and goes, and wavers a little."""
    height, width = soft.shape
    rows = np.linspace(0.02 * height, 0.98 * height, 80).astype(int)
    shades = soft[rows] * ~hidden[rows]
    middle, least = shades[:, 1:-1], max(least, float(np.percentile(shades[::2, ::3], 96)))
    which, columns = np.nonzero((middle > least) & (middle >= shades[:, :-2]) & (middle > shades[:, 2:]))
    if len(np.unique(which)) < 30:
        return
    columns, down, left = columns + 1, rows[which] / height - 0.5, np.ones(len(which), bool)
    leans = np.arange(-0.07 * height, 0.07 * height, 3)
    ballots = ((columns - leans[:, None] * down) // 2).astype(int).clip(0, width // 2)
    ballots += 1 + (width // 2 + 3) * np.arange(len(leans))[:, None]
    for _ in range(12):
        votes = np.bincount(ballots[:, left].ravel(), minlength=2)
        best = int((votes[1:] + votes[:-1]).argmax())
        if votes[best : best + 2].sum() < 22:
            return
        lean = (best + 1) // (width // 2 + 3)
        on = left & (abs(ballots[lean] - best - 0.5) < 2)
        left &= ~on
        # Nobody rules a line into both margins.
        if len(np.unique(which[on])) >= 30 and which[on].min() < 6 and which[on].max() >= 74:
            path = np.polyval(np.polyfit(down[on], columns[on], 4), np.arange(height) / height - 0.5)
            for side in range(-3, 4):
                streaks[np.arange(height), (np.rint(path).astype(int) + side).clip(0, width - 1)] = True
