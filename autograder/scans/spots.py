"""Finds where a point is marked by a dot, a ring, a cross or a tick.

Each of those looks the same when turned upside down, which an arrowhead and most letters do not.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .ink import PageInk, Places, extent, patches, sampled
from .lines import Linework, RuledLine

_STEP = 0.2  # mm
_HALF = 15  # steps from the middle of a mark to the paper round the largest
_OFFSETS = _STEP * (np.arange(-_HALF, _HALF + 1)[:, None] + 1j * np.arange(-_HALF, _HALF + 1))
_SIZES = np.array([0.9, 1.3, 1.8, 2.5])[:, None]
_WITHIN = (abs(_OFFSETS).ravel() <= _SIZES).T.astype(np.float32)
_AROUND = (abs(_OFFSETS).ravel() <= _SIZES + 0.45).T - _WITHIN
_ROUND = np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)


def spots_on(ink: PageInk, line: RuledLine) -> list[tuple[complex, bool]]:
    """The marks on a line or at its ends, and whether each is clear. A ragged one may be part of a letter."""
    along = np.arange(-_HALF - 3, line.length / _STEP + _HALF + 4) * _STEP
    aside = np.arange(-_HALF - 2, _HALF + 3) * _STEP
    places = line.start + line.way * (along[:, None] + 1j * aside)
    strip = sampled(ink.soft, places) * ~sampled(ink.hidden, places)
    usual = np.percentile(strip[_HALF:-_HALF:2], 75 if line.length > 20 else 50, axis=0)
    usual = np.maximum(usual, np.minimum(np.roll(strip, _HALF, axis=0), np.roll(strip, -_HALF, axis=0)))
    # What is darker than the line usually is there, from 0 to 1. Its middle varies with the pencil's pressure.
    extra = ((strip - usual - max(0.6 * ink.faintest, 0.12 * line.shade)) / (0.4 * line.shade)).clip(0, 1)
    extra *= (abs(aside) > 0.25) & (usual < 0.85 * line.shade)
    sides = [(extra[:, side] > 0.3).any(axis=1) for side in (slice(4, _HALF + 2), slice(_HALF + 3, -4))]
    both = np.flatnonzero(
        np.logical_and(*(np.convolve(side, np.ones(9), "same")[_HALF:-_HALF] for side in sides))
    )
    if not len(both):
        return []
    views = sliding_window_view(extra, _OFFSETS.shape)[both].reshape(len(both), 5, -1)
    amount, alike = views @ _WITHIN, np.minimum(views, views[..., ::-1]) @ _WITHIN
    scores = np.where(alike >= 2.5, alike / (amount + 2.5 * (views @ _AROUND) + 1), 0).max(axis=2)
    found: list[tuple[complex, bool]] = []
    seen: list[complex] = []
    for index in np.argsort(-scores, axis=None)[: np.count_nonzero(scores >= 0.22)].tolist():
        step, side = divmod(index, 5)
        at = complex(places[both[step] + _HALF, side + _HALF])
        if all(abs(at - other) > 2 for other in seen):
            seen.append(at)
            if not _tapers(views[step, side]):
                clear = scores[step, side] >= 0.5 and alike[step, side].max() >= 4
                found.append((at, bool(clear and not sampled(ink.hidden, np.array(at)))))
    return found


def _tapers(view: NDArray[np.float32]) -> bool:
    """Whether the ink on both sides of a line draws in towards it, as an arrowhead's does."""
    leans = []
    for side in (1, -1):
        own = (view > 0) & (abs(_OFFSETS).ravel() <= 2.4) & (side * _OFFSETS.imag.ravel() > 0)
        if own.sum() < 4:
            return False
        places = _OFFSETS.ravel()[own]
        (along, both), (_, aside) = np.cov(places.real, side * places.imag, aweights=view[own], ddof=0)
        leans.append(both / np.sqrt(along * aside + 1e-9) * (along > 0.1))
    return leans[0] * leans[1] > 0.1


def lone_spots(linework: Linework) -> list[complex]:
    """The marks that stand clear of any long line."""
    found = []
    for patch in patches(linework.off(linework.lengths > 12), 0.8):
        if len(patch) >= 3 and (size := extent(patch)) <= 12:
            middle = complex(patch.real.min() + patch.real.max(), patch.imag.min() + patch.imag.max()) / 2
            arms = patch - middle
            alike = (abs(arms + arms[:, None]).min(axis=1) < 0.4).mean() > 0.85
            if alike and (size < 1.6 or abs((arms**2).sum()) < 0.25 * (abs(arms) ** 2).sum()):
                found.append(middle)
    return found


def ringed(ink: PageInk, linework: Linework, places: Places) -> list[complex]:
    """The middles of the rings, 3 to 7 mm across, that are drawn round any of these places."""
    shifts = (0.5 * (np.arange(-3, 4) + 1j * np.arange(-3, 4)[:, None])).ravel()
    radii = np.arange(1.4, 3.7, 0.3)
    rest = linework.off(linework.lengths > 9)
    found: list[complex] = []
    for place in places:
        near = rest[abs(rest - place) < 5.5]
        if len(near) < 10:
            continue
        on = abs(abs(near - place - shifts[:, None])[:, None] - radii[:, None]) < 0.35
        shift, size = np.unravel_index((on.sum(axis=2) / np.sqrt(radii)).argmax(), on.shape[:2])
        middle, radius = place + shifts[shift], radii[size]
        for _ in range(2):  # the circle of least squares
            arc = near[abs(abs(near - middle) - radius) < 0.5] - middle
            x, y, rest_of = np.linalg.lstsq(
                np.c_[2 * arc.real, 2 * arc.imag, np.ones(len(arc))], abs(arc) ** 2
            )[0]
            middle, radius = middle + complex(x, y), np.sqrt(max(0, rest_of + x * x + y * y))
        circle = middle + radius * _ROUND
        inked = (abs(circle[:, None] - near) < 0.3 + radius / 8).any(axis=1)
        unseen = sampled(ink.hidden, circle) | linework.hold(circle, 0.7, 0)[linework.lengths > 9].any(axis=0)
        whole = inked.sum() >= 9 and (inked | unseen).sum() >= 21
        hollow = (abs(near - middle) < radius - 0.8).sum() < len(arc) / 2
        if whole and hollow and 1.25 < radius < 4 and all(abs(middle - other) > 2 for other in found):
            found.append(complex(middle))
    return found
