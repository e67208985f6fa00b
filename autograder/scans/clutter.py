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
_DISC = np.array(
    [x + 1j * y for x in np.arange(-5, 5.1, 0.4) for y in np.arange(-5, 5.1, 0.4) if abs(x + 1j * y) < 5]
)


def strays(ruling: Linework, explained: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which of the other lines are too long to be lettering, and too dark to have been rubbed out."""
    return ~explained & (ruling.lengths >= 11) & (ruling.shades >= _RUBBED_OUT * _shade(ruling, explained))


def _shade(ruling: Linework, explained: NDArray[np.bool_]) -> float:
    lengths = ruling.lengths[explained]
    return float(np.average(ruling.shades[explained], weights=lengths)) if len(lengths) else 0.0


def clutter(
    ink: PageInk, ruling: Linework, explained: NDArray[np.bool_], outline: Places, points: Places
) -> str:
    """Why these points, in a figure that spans this outline, cannot be trusted, if they cannot."""
    stray, figure = strays(ruling, explained), around(outline, 4)
    if stray.sum() > _MOST_STRAYS:
        return "There are many lines that are no part of the construction."
    corners = 0
    for at, *pair in ruling.crossings:
        if stray[pair].all():
            ends = [min(abs(at - end) for end in ruling.lines[index][:2]) for index in pair]
            if figure.holds(at) and all(
                end > 0.2 * ruling.lengths[i] for end, i in zip(ends, pair, strict=True)
            ):
                return "The drawing seems to be crossed out."
            corners += 2 if max(ends) < 2.5 else 1
    if corners >= 2:
        return "There seems to be a second figure."
    dark = max(ink.faintest, _RUBBED_OUT * _shade(ruling, explained))
    rest = ruling.off(explained | (ruling.lengths >= 25))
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
