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


def spots_on(ink: PageInk, line: RuledLine) -> list[complex]:
    """The marks on a line, or at its ends."""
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
    scores[scores >= 0.5] *= ~_tapers(views[scores >= 0.5])
    found: list[complex] = []
    for index in np.argsort(-scores, axis=None)[: np.count_nonzero(scores >= 0.5)]:
        at = complex(places[both[index // 5] + _HALF, index % 5 + _HALF])
        if all(abs(at - other) > 2 for other in found):
            found.append(at)
    return found


def _tapers(views: NDArray[np.float32]) -> NDArray[np.bool_]:
    """Whether the ink beside a line draws in towards it, as an arrowhead's does."""
    weights = views * (abs(_OFFSETS).ravel() <= 2.2)
    weights /= weights.sum(axis=1, keepdims=True) + 1e-9
    along, aside = (
        each - (weights @ each)[:, None] for each in (_OFFSETS.real.ravel(), abs(_OFFSETS.imag).ravel())
    )
    together, *apart = (
        (weights * a * b).sum(axis=1) for a, b in ((along, aside), (along, along), (aside, aside))
    )
    return (
        (together**2 > 0.2 * apart[0] * apart[1])
        & (apart[0] > 0.2)
        & (abs(weights @ _OFFSETS.imag.ravel()) < 0.3)
    )


def lone_spots(ruling: Linework) -> list[complex]:
    """The marks that stand clear of any long line."""
    found = []
    for patch in patches(ruling.off(ruling.lengths > 12), 0.8):
        if len(patch) >= 3 and (size := extent(patch)) <= 12:
            middle = complex(patch.real.min() + patch.real.max(), patch.imag.min() + patch.imag.max()) / 2
            arms = patch - middle
            alike = (abs(arms + arms[:, None]).min(axis=1) < 0.4).mean() > 0.85
            if alike and (size < 1.6 or abs((arms**2).sum()) < 0.25 * (abs(arms) ** 2).sum()):
                found.append(middle)
    return found


def ringed(ink: PageInk, places: Places) -> list[complex]:
    """The middles of the rings, 3 to 7 mm across, that are drawn round any of these places."""
    shifts = (0.5 * (np.arange(-2, 3) + 1j * np.arange(-2, 3)[:, None])).ravel()
    circles = shifts[:, None, None] + np.arange(1.3, 3.8, 0.2)[:, None] * _ROUND
    found: list[complex] = []
    for place in places:
        inked, hidden = sampled(ink.added, place + circles), sampled(ink.hidden, place + circles)
        band, unseen = (each[:, :-2] | each[:, 1:-1] | each[:, 2:] for each in (inked, hidden))
        seen = (band | ~unseen).sum(axis=2)
        scores = band.sum(axis=2) / np.maximum(seen, 12) + 0.1 * inked[:, 1:-1].mean(axis=2)
        shift, size = np.unravel_index(scores.argmax(), scores.shape)
        middle = complex(place + shifts[shift])
        outside = sampled(ink.added, middle + (2.6 + 0.2 * size) * _ROUND).mean()
        if scores[shift, size] > 0.9 and outside < 0.6 and all(abs(middle - other) > 2 for other in found):
            found.append(middle)
    return found
