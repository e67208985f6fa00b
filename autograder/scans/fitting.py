"""Where the sheet lies in a picture: roughly from its codes, then closely from its printed dots.

Places on the sheet are in millimetres, and those in the picture in pixels, both as x + iy.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from assignments.scanned.layout import Rectangle

from .codes import SeenCode
from .ink import Places
from .readings import PX_PER_MM

_DOT_ERROR, _CODE_ERROR = 0.1, 0.35  # mm
_CURLS = ((2.5, 110.0), (0.3, 45.0))  # how far paper strays from a plane, and over what distance, in mm
_STEP = 0.2  # mm between samples, in looking for a dot
_REACH = 4.0  # mm from where a dot is expected
_STRIDE = 60.0  # mm: how far from what is known the next dots are sought
_CELL = 105  # pixels of the straightened page that are mapped as one piece


class Fit:
    """A plane seen in perspective, with a smooth curl through what that leaves over."""

    def __init__(self, sheet: Places, seen: Places, errors: NDArray[np.float64]) -> None:
        self.sheet, self.seen, self.errors = sheet, seen, errors
        self._plane = _plane(sheet, seen)
        middle = sheet.mean() + np.array([0, 1, 1j])
        self.px_per_mm = float(abs(self._flat(middle)[1:] - self._flat(middle)[0]).mean())
        inverse = np.linalg.inv(_alike(sheet, sheet) + np.diag(errors**2))
        self._weights = inverse @ (seen - self._flat(sheet))
        # How far each landmark is from where all the others would put it.
        self.misses = abs(self._weights) / inverse.diagonal() / self.px_per_mm
        self.surprises = self.misses * np.sqrt(inverse.diagonal())

    def __call__(self, places: Places) -> Places:
        return self._flat(places) + _alike(places, self.sheet) @ self._weights

    def _flat(self, places: Places) -> Places:
        x, y, w = self._plane @ np.array([places.real, places.imag, np.ones(len(places))])
        return (x + 1j * y) / w

    @property
    def dots(self) -> Places:
        return self.sheet[self.errors == _DOT_ERROR]

    @property
    def error(self) -> float:
        """In millimetres, between the dots. With hardly any, nothing is known."""
        misses = self.misses[self.errors == _DOT_ERROR]
        return float(np.median(misses)) if len(misses) >= 6 else 9.9

    def keeping(self, kept: NDArray[np.bool_]) -> Fit:
        return Fit(self.sheet[kept], self.seen[kept], self.errors[kept])


def _alike(these: Places, those: Places) -> NDArray[np.float64]:
    apart = abs(these[:, None] - those) ** 2
    return np.sum([size**2 * np.exp(-apart / (2 * length**2)) for size, length in _CURLS], axis=0)


def _plane(sheet: Places, seen: Places) -> NDArray[np.float64]:
    """A homography. Landmarks along one edge cannot show perspective, so they give an affine map."""
    x, y, u, v = sheet.real, sheet.imag, seen.real, seen.imag
    one, zero = np.ones(len(x)), np.zeros(len(x))
    rows = np.r_[
        np.c_[x, y, one, zero, zero, zero, -u * x, -u * y], np.c_[zero, zero, zero, x, y, one, -v * x, -v * y]
    ]
    unknowns = 8 if np.linalg.eigvalsh(np.cov(x, y))[0] > 15**2 else 6
    found = np.linalg.lstsq(rows[:, :unknowns], np.r_[u, v])[0]
    return np.r_[found, np.zeros(8 - unknowns), 1].reshape(3, 3)


def _corners(rect: Rectangle) -> list[complex]:
    left, top, right, bottom = rect
    return [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]


def by_codes(codes: Sequence[SeenCode], squares: Sequence[Rectangle]) -> Fit:
    sheet = np.array([at for seen in codes for at in _corners(squares[seen.code.corner])])
    return Fit(
        sheet, np.array([at for seen in codes for at in seen.corners]), np.full(len(sheet), _CODE_ERROR)
    )


def by_edges(grey: Image.Image, size: tuple[float, float]) -> list[Fit]:
    """For a page whose codes are lost: it may fill the picture either way up, and may have been shrunk."""
    sheet, seen = (np.array(_corners(Rectangle(0, 0, *sides))) for sides in (size, grey.size))
    turns = (0, 2) if grey.height >= grey.width else (1, 3)
    shrunk = [seen.mean() + scale * (seen - seen.mean()) for scale in (1, 0.97, 0.94, 0.91)]
    return [Fit(sheet, np.roll(each, turn), np.full(4, 10.0)) for each in shrunk for turn in turns]


def refined(fit: Fit, pixels: NDArray[np.uint8], dots: Sequence[complex]) -> Fit:
    """Works outwards from what is known, so that one corner is enough to start from."""
    wanted = np.array(dots, complex)
    for last in (*[False] * 8, True):
        left = wanted[~np.isin(wanted, fit.sheet)]
        if not last and len(fit.sheet) - len(fit.dots) < 16:  # fewer than four codes
            left = left[abs(left[:, None] - fit.sheet).min(axis=1) < _STRIDE]
        seen, found = _find_dots(fit, pixels, left)
        if found.any():
            errors = np.r_[fit.errors, np.full(found.sum(), _DOT_ERROR)]
            fit = Fit(np.r_[fit.sheet, left[found]], np.r_[fit.seen, seen[found]], errors)
        # A student's own dot or a full stop may have been taken for a printed one.
        while len(fit.dots) and (surprises := fit.surprises * (fit.errors == _DOT_ERROR)).max() > 5:
            fit = fit.keeping(surprises < surprises.max())
        if len(fit.dots) == len(wanted):
            break
    return fit


def _find_dots(fit: Fit, pixels: NDArray[np.uint8], dots: Places) -> tuple[Places, NDArray[np.bool_]]:
    """Near each place, the best small dark square with paper all round it."""
    if not len(dots):
        return dots, np.zeros(0, bool)
    inner, clear, outer = 5, 11, 17  # samples across the dot's middle, its blurred edge, and the paper
    half = round(_REACH / _STEP) + outer // 2
    steps = np.arange(-half, half + 1) * _STEP
    middle = fit(dots)
    across, down = fit(dots + 1) - middle, fit(dots + 1j) - middle
    at = middle[:, None, None] + across[:, None, None] * steps + down[:, None, None] * steps[:, None]
    rows, columns = (
        at.imag.astype(int).clip(0, len(pixels) - 1),
        at.real.astype(int).clip(0, pixels.shape[1] - 1),
    )
    patches = pixels[rows, columns].astype(np.float32)
    sums = np.pad(patches.cumsum(1).cumsum(2), ((0, 0), (1, 0), (1, 0)))

    def total(side: int) -> NDArray[np.float32]:
        trim = (outer - side) // 2
        boxes = (
            sums[:, side:, side:] - sums[:, :-side, side:] - sums[:, side:, :-side] + sums[:, :-side, :-side]
        )
        return boxes[:, trim : boxes.shape[1] - trim, trim : boxes.shape[2] - trim]

    paper = np.maximum(np.percentile(patches[:, ::3, ::3], 85, axis=(1, 2)), 1)[:, None, None]
    contrast = ((total(outer) - total(clear)) / (outer**2 - clear**2) - total(inner) / inner**2) / paper
    near = steps[outer // 2 : -(outer // 2)]
    best = (contrast - 0.03 * np.hypot(near, near[:, None])).reshape(len(dots), -1).argmax(axis=1)
    each, (row, column) = np.arange(len(dots)), np.divmod(best, len(near))
    trim = (outer - clear) // 2
    spot = sliding_window_view(patches, (clear, clear), axis=(1, 2))[each, row + trim, column + trim] / paper
    dark, offsets = (0.7 - spot).clip(1e-6), (np.arange(clear) - clear // 2) * _STEP
    x, y = (dark.sum(axis) @ offsets / dark.sum((1, 2)) for axis in (1, 2))
    return middle + across * (near[column] + x) + down * (near[row] + y), contrast[each, row, column] > 0.42


def straightened(grey: Image.Image, fit: Fit, size: tuple[float, float]) -> Image.Image:
    """The sheet at `PX_PER_MM`. What lies outside the picture is white."""
    width, height = (round(side * PX_PER_MM) for side in size)
    shrink = max(1, int(fit.px_per_mm / PX_PER_MM + 0.25))  # or a thin line would fall between the samples
    xs, ys = np.r_[0:width:_CELL, width], np.r_[0:height:_CELL, height]
    grid = fit(((xs + 1j * ys[:, None]) / PX_PER_MM).ravel()).reshape(len(ys), len(xs)) / shrink
    quads = (
        np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1).view(float).tolist()
    )
    mesh = [
        ((int(xs[i]), int(ys[j]), int(xs[i + 1]), int(ys[j + 1])), quads[j][i])
        for j, i in np.ndindex(len(ys) - 1, len(xs) - 1)
    ]
    source = grey.reduce(shrink) if shrink > 1 else grey
    return source.transform(
        (width, height), Image.Transform.MESH, mesh, Image.Resampling.BILINEAR, fillcolor=255
    )
