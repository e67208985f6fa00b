"""A simulated student's pencil or pen on one page. Places are x + iy in millimetres from its top left corner."""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

import matplotlib
import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

RADIUS = 1.9  # of a printed circle


class Graphite(NamedTuple):
    """`dark` runs from 0 for white to 1 for black. `grain` is how much of the paper shows through."""

    dark: float
    width: float
    grain: float

    @classmethod
    def chosen(cls, random: Random) -> "Graphite":
        if random.random() < 0.3:  # a ballpoint
            return cls(random.uniform(0.8, 0.92), random.uniform(0.3, 0.45), 0.0)
        return cls(random.uniform(0.58, 0.8), random.uniform(0.3, 0.5), random.uniform(0.1, 0.25))

    @property
    def rubs_out(self) -> bool:
        return self.grain > 0


class _Trace(NamedTuple):
    points: Sequence[complex]
    width: float
    dark: float
    letter: str = ""  # if there is one, it stands at the one point, and `width` is its size


class Handwork:
    """What is drawn is remembered, so that the same page can be scanned at any resolution."""

    def __init__(self, pencil: Graphite, random: Random) -> None:
        self.pencil, self.random = pencil, random
        self._kept: list[_Trace] = []
        self._rubbed: list[_Trace] = []

    def off(self, spread: float) -> complex:
        return complex(self.random.gauss(0, spread), self.random.gauss(0, spread))

    def trace(self, *points: complex, press: float = 1.0, rubbed: bool = False) -> None:
        dark = self.pencil.dark * press * self.random.uniform(0.92, 1.05)
        if rubbed:
            self._rubbed.append(
                _Trace(points, 1.8 * self.pencil.width, dark * self.random.uniform(0.12, 0.32))
            )
        else:
            self._kept.append(_Trace(points, self.pencil.width, min(dark, 1)))

    def rule(
        self, start: complex, end: complex, over: tuple[float, float] = (0, 0), rubbed: bool = False
    ) -> None:
        """A ruled line, which runs `over` each end by up to that much."""
        if abs(end - start) > 0.2:
            along = (end - start) / abs(end - start)
            before, after = (along * reach * self.random.uniform(0.3, 1) for reach in over)
            self.trace(start - before + self.off(0.08), end + after + self.off(0.08), rubbed=rubbed)

    def arrowhead(self, start: complex, tip: complex) -> None:
        if abs(tip - start) > 6:
            back = (start - tip) / abs(tip - start) * self.random.uniform(2, 3.2)
            tip += back * self.random.choice((0, 0, 0, min(3, abs(tip - start) / 6)))
            self.trace(
                tip + back * (1 + 0.35j) + self.off(0.2), tip, tip + back * (1 - 0.35j) + self.off(0.2)
            )

    def ring(self, at: complex, radius: float) -> None:
        start, squash, middle = self.random.uniform(0, math.tau), self.off(0.06), at + self.off(0.2)
        turns = (cmath.rect(radius, start + step * 0.33) for step in range(self.random.randint(19, 22)))
        self.trace(*(middle + arm + squash * arm.conjugate() for arm in turns))

    def fill(self, at: complex, radius: float = RADIUS, press: float = 1.15, rubbed: bool = False) -> None:
        """Shaded to and fro, seldom exactly to the edge."""
        reach, middle = radius * self.random.uniform(0.82, 1.12), at + self.off(0.1 * radius)
        slant, count = cmath.rect(1, self.random.uniform(0.4, 1.2)), int(4.4 * reach / self.pencil.width) + 2
        steps = (2 * (step + 0.5) / count - 1 for step in range(count))
        zigzag = (complex(x, (-1) ** index * math.sqrt(1 - x * x)) for index, x in enumerate(steps))
        self.trace(*(middle + reach * slant * point for point in zigzag), press=press, rubbed=rubbed)

    def tick(self, at: complex) -> None:
        self.trace(*(at + point + self.off(0.25) for point in (-1.3 - 0.2j, -0.3 + 1.1j, 2.2 - 2.4j)))

    def cross(self, at: complex, arm: float) -> None:
        for way in (1 + 1j, 1 - 1j):
            self.trace(at - arm * way + self.off(0.25), at + arm * way + self.off(0.25))

    def scribble(self, at: complex, reach: float) -> None:
        self.trace(*(at + self.off(reach / 2) for _ in range(self.random.randint(25, 50))))

    def write(self, words: str, at: complex, size: float = 4.2) -> complex:
        """Returns where the writing ends."""
        for letter in words:
            own = round(2 * size * self.random.uniform(0.88, 1.12)) / 2
            self._kept.append(_Trace([at + self.off(0.18)], own, self.pencil.dark, letter))
            at += _font(100).getlength(letter) / 100 * own * self.random.uniform(0.95, 1.15)
        return at

    def on(self, page: Image.Image, per_mm: float) -> Image.Image:
        """The printed page, in grey, with this work on it."""
        if not self._kept and not self._rubbed:
            return page
        ink = Image.new("L", page.size)
        _draw(ink, self._rubbed, per_mm)
        if box := ink.getbbox():
            ink.paste(ink.crop(box).filter(ImageFilter.BoxBlur(0.3 * per_mm)), box)
        _draw(ink, sorted(self._kept, key=lambda trace: trace.dark), per_mm)
        if self.pencil.grain:
            ink = ImageChops.multiply(ink, speckle(page.size, 255 - round(20 * self.pencil.grain) * 13))
        return ImageChops.multiply(page, ImageChops.invert(ink))


def _draw(ink: Image.Image, traces: Sequence[_Trace], per_mm: float) -> None:
    draw = ImageDraw.Draw(ink)
    for points, width, dark, letter in traces:
        # Pillow cuts a place down to its pixel.
        places, level = [(p.real * per_mm, p.imag * per_mm) for p in points], round(255 * dark)
        if letter:
            draw.text(places[0], letter, level, _font(round(width * per_mm)), anchor="ls")
        else:
            draw.line(places, level, max(2, round(width * per_mm)))


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    path = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Oblique.ttf")
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)


def speckle(size: tuple[int, int], darkest: int) -> Image.Image:
    """White, mottled down to `darkest`."""
    whole, tile = Image.new("L", size), _tile(darkest)
    for left in range(0, size[0], tile.width):
        for top in range(0, size[1], tile.height):
            whole.paste(tile, (left, top))
    return whole


@cache
def _tile(darkest: int) -> Image.Image:
    return Image.fromarray(np.random.default_rng(0).integers(darkest, 256, (509, 503), np.uint8))
