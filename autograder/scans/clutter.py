"""Judges the ink that a drawing's construction does not account for.

Labels, rubbed-out lines and a few stray ones are usual. A fan, a grid, a scribble, a cross or a second figure
means that the lines in the right places may not be the student's answer.
"""

import numpy as np
from numpy.typing import NDArray

from .ink import PageInk, Places, around, extent, patches, sampled
from .lines import Linework

_MOST_STRAYS = 4
_RUBBED_OUT = 0.58  # of the shade of the lines that count
_CROSSED_OUT = "The drawing seems to be crossed out."
_DISC = np.array(
    [x + 1j * y for x in np.arange(-5, 5.1, 0.4) for y in np.arange(-5, 5.1, 0.4) if abs(x + 1j * y) < 5]
)


def strays(linework: Linework, explained: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which of the other lines are too long to be lettering, and too dark to have been rubbed out."""
    return (
        ~explained & (linework.lengths >= 11) & (linework.shades >= _RUBBED_OUT * _shade(linework, explained))
    )


def _shade(linework: Linework, explained: NDArray[np.bool_]) -> float:
    lengths = linework.lengths[explained]
    return float(np.average(linework.shades[explained], weights=lengths)) if len(lengths) else 0.0


def clutter(
    ink: PageInk, linework: Linework, explained: NDArray[np.bool_], outline: Places, points: Places
) -> str:
    """Why these points, in a figure that spans this outline, cannot be trusted, if they cannot."""
    stray, figure = strays(linework, explained), around(outline, 4)
    if stray.sum() > _MOST_STRAYS:
        return "There are many lines that are no part of the construction."
    middle, size = outline.mean(keepdims=True), extent(outline)
    across = linework.hold(middle, size / 6, -size / 5)[:, 0] & (linework.lengths > max(55, 0.7 * size))
    if (stray & across).any():
        return _CROSSED_OUT
    corners = 0
    for at, *pair in linework.crossings:
        if stray[pair].all():
            ends = np.array([min(abs(at - end) for end in linework.lines[index][:2]) for index in pair])
            if (ends > 0.2 * linework.lengths[pair]).all() and (figure.holds(at) or ends.min() > 35):
                return _CROSSED_OUT
            corners += 2 if max(ends) < 2.5 else 1
    if corners >= 2:
        return "There seems to be a second figure."
    dark = max(ink.faintest, _RUBBED_OUT * _shade(linework, explained))
    rest = linework.off(explained | (linework.lengths >= 25))
    for patch in patches(rest[sampled(ink.soft, rest) > dark], 1.0):
        if (
            len(patch) > 90
            and extent(patch) > 20
            and _is_scrawl(patch)
            and any(map(figure.holds, patch[::5]))
        ):
            return "There is a scribble or a freehand line over the drawing."
    if (sampled(ink.soft, points[:, None] + _DISC) > dark).mean(axis=1).max() > 0.6:
        return "A point lies under too much ink to be seen."
    return ""


def _is_scrawl(patch: Places) -> bool:
    """Wider than a line of writing, or longer than a label."""
    return np.linalg.eigvalsh(np.cov(patch.real, patch.imag))[0] > 2.5**2 or extent(patch) > 45
