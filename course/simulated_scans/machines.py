"""A simulated office copier and a simulated phone, which each turn a page into a file."""

import cmath
import io
import math
from random import Random
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from .hand import speckle


class Copier(NamedTuple):
    """Its pages come out shrunk, askew, streaked and some upside down, as PDF.

    With `blank_backs`, the sheets were printed on one side and scanned on both.
    """

    dpi: int = 200
    black_and_white: bool = False
    blank_backs: bool = False
    upside_down: float = 0.2

    def scan(self, page: Image.Image, random: Random) -> bytes:
        turn = math.radians(random.gauss(0, 0.7)) + math.pi * (random.random() < self.upside_down)
        back = cmath.rect(1 / random.uniform(0.94, 1.0), turn)  # from the scan to the page
        middle = complex(*page.size) / 2
        shift = (
            middle - back * middle + complex(random.uniform(-2, 2), random.uniform(-2, 2)) * self.dpi / 25.4
        )
        affine = (back.real, -back.imag, shift.real, back.imag, back.real, shift.imag)
        seen = page.transform(
            page.size, Image.Transform.AFFINE, affine, Image.Resampling.BILINEAR, fillcolor=255
        )
        dirt = speckle(page.size, 240)
        draw = ImageDraw.Draw(dirt)
        for _ in range(random.choice((0, 0, 1, 2))):  # dust on the glass draws a line down the whole page
            x = random.uniform(0, page.width)
            draw.line([(x, 0), (x, page.height)], random.randint(110, 215), random.randint(1, 2))
        for _ in range(random.randint(0, 25)):
            x, y, across = random.uniform(0, page.width), random.uniform(0, page.height), random.randint(1, 3)
            draw.ellipse((x, y, x + across, y + across), random.randint(40, 160))
        seen, file = ImageChops.multiply(seen, dirt), io.BytesIO()
        if self.black_and_white:
            level = random.randint(150, 180)
            seen.point(lambda grey: 255 * (grey > level), "1").save(file, "PDF", resolution=self.dpi)
        else:
            seen.save(file, "PDF", resolution=self.dpi, quality=60)
        return file.getvalue()


class Phone(NamedTuple):
    """Its pages lie curled on a desk, seen from a slant and partly in shadow, as JPEG. `dpi` is roughly theirs."""

    dpi: int = 200
    curl: float = 3.0  # mm, at most

    def scan(self, page: Image.Image, random: Random) -> bytes:
        size = round(1.25 * page.width), round(1.2 * page.height)
        seen = page.transform(
            size,
            Image.Transform.MESH,
            self._mesh(page, size, random),
            Image.Resampling.BILINEAR,
            fillcolor=70,
        )
        seen = ImageChops.multiply(
            seen.filter(ImageFilter.BoxBlur(random.uniform(0.3, 0.8))), _light(size, random)
        )
        seen, file = ImageChops.multiply(seen, speckle(size, 238)), io.BytesIO()
        seen.rotate(random.choice((0, 0, 0, 90, 180, 270)), expand=True).save(file, "JPEG", quality=80)
        return file.getvalue()

    def _mesh(self, page: Image.Image, size: tuple[int, int], random: Random) -> list[tuple[tuple, tuple]]:
        """Each small square of the photograph, and the four corners of the page that it shows."""
        xs, ys = (np.linspace(0, side, 25).round().astype(int) for side in size)
        at = (xs[None, :] - size[0] / 2 + 1j * (ys[:, None] - size[1] / 2)) / page.height
        slant = complex(random.uniform(-0.12, 0.12), random.uniform(-0.12, 0.12))
        at = (
            at
            * cmath.rect(random.uniform(1, 1.08), random.uniform(-0.05, 0.05))
            / (1 + (at / slant).real * abs(slant) ** 2)
        )
        bend = self.curl * self.dpi / 25.4 * random.uniform(0.3, 1) * random.choice((1, -1))
        curled = bend * (
            np.sin(5 * at.real + random.uniform(-1, 1)) * 0.6 + 1j * np.cos(4 * at.real) * (0.5 + at.imag)
        )
        on_page = at * page.height + complex(*page.size) / 2 + curled
        mesh = []
        for row, column in np.ndindex(24, 24):
            corners = on_page[[row, row + 1, row + 1, row], [column, column, column + 1, column + 1]]
            square = xs[column], ys[row], xs[column + 1], ys[row + 1]
            mesh.append((tuple(map(int, square)), tuple(corners.view(float).tolist())))
        return mesh


def _light(size: tuple[int, int], random: Random) -> Image.Image:
    """A lamp to one side, and the soft shadow of the phone."""
    at = np.linspace(-1, 1, 48)[None, :] + 1j * np.linspace(-1, 1, 64)[:, None]
    lamp = 0.82 + 0.1 * (at * cmath.rect(1, random.uniform(0, math.tau))).real
    edge = abs(at - cmath.rect(1, random.uniform(0, math.tau))) - random.uniform(0.5, 1)
    shadow = 1 - random.uniform(0.1, 0.4) / (1 + np.exp(edge / 0.05))
    return Image.fromarray((255 * lamp * shadow).astype(np.uint8)).resize(size, Image.Resampling.BILINEAR)
