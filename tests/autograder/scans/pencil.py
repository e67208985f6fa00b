"""A plain simulated pencil and copier, apart from the course's own simulator, for one page at a time."""

import cmath
import json
import random
from itertools import pairwise

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from assignments.scanned.layout import from_json
from assignments.scanned.printings import blank_file
from autograder.marking import mark
from autograder.marking.method import method_of
from autograder.scans.files import Scan
from autograder.scans.reader import read_page

PX = 12  # to a millimetre


def printings(issued):
    stored = (json.loads(path.read_bytes()) for path in (issued.course.private / "printed").glob("*.json"))
    found = (from_json(data) for data in stored)
    return {each.student: each for each in found if each.assignment == issued.name}


class Paper:
    """The page that holds a part, or the page of that number. Places are in millimetres."""

    def __init__(self, issued, student, label, shade=0.6, width=0.35, seed=0):
        self.issued, self.printing, self.number = issued, printings(issued)[student], label
        self.shade, self.width, self.random = shade, width, random.Random(seed)
        if isinstance(label, str):
            self.space = next(space for space in self.printing.spaces if space.label == label)
            self.plot, self.number = self.space.plot, (self.space.plot or self.space).page
            self.variant = issued.variants(student)[int(label.split("(")[0]) - 1]
            slot = next((slot for slot in issued.slots if slot.label == label), None)
            self.part = next((part for part in self.variant.parts if slot and part.name == slot.part), None)
        document = pdfium.PdfDocument(blank_file(issued.course, self.printing.key))
        self.printed = document[self.number - 1].render(scale=PX * 25.4 / 72, grayscale=True).to_pil().copy()
        document.close()
        self.layer = Image.new("L", self.printed.size, 255)
        self.draw = ImageDraw.Draw(self.layer)

    def _grey(self, shade):
        return round(255 * (1 - (shade or self.shade)))

    def line(self, start, end, past=0.0, shade=None):
        way = (end - start) / (abs(end - start) or 1) * past
        ends = [(at.real * PX, at.imag * PX) for at in (start - way, end + way)]
        self.draw.line(ends, self._grey(shade), max(1, round(self.width * PX)))

    def path(self, places, past=0.0, shade=None):
        for start, end in pairwise(places):
            self.line(start, end, past, shade)

    def disc(self, at, radius, shade=None):
        box = [
            (at.real - radius) * PX,
            (at.imag - radius) * PX,
            (at.real + radius) * PX,
            (at.imag + radius) * PX,
        ]
        self.draw.ellipse(box, self._grey(shade))

    def ring(self, at, radius):
        self.path([at + cmath.rect(radius, step * cmath.pi / 12) for step in range(25)])

    def cross(self, at, arm):
        self.line(at - arm * (1 + 1j), at + arm * (1 + 1j))
        self.line(at - arm * (1 - 1j), at + arm * (1 - 1j))

    def write(self, at, text, size=4.5):
        font = ImageFont.load_default(size * PX)
        self.draw.text((at.real * PX, at.imag * PX), text, self._grey(None), font, "mm")

    def boxes(self, *texts):
        return [
            next(b.at for b in row if b.text == text)
            for row, text in zip(self.space.rows, texts, strict=False)
        ]

    def fill(self, *texts, shade=None):
        for at in self.boxes(*texts):
            self.disc(at + self.wobble(0.15), 1.8, shade)

    def wobble(self, size):
        return complex(self.random.gauss(0, size), self.random.gauss(0, size))

    def construct(
        self, past=4.0, error=0.15, change=lambda move: move, spot=None, backwards=False, shade=None
    ):
        """Follows the moves, each as `change` has it, and gives the images as drawn."""
        method, page = method_of(self.variant, self.part), self.plot.to_page
        own = dict(method.images)
        for move in map(change, method.moves):
            at = own[move.target] = move.result(own) + self.wobble(error) / self.plot.mm_per_unit
            for route in move.routes:
                corners = route.corners(own)
                if backwards:
                    corners = [corners[0], *(at + corners[0] - corner for corner in corners[::-1])][::-1]
                self.path([page(corner) for corner in corners], shade=shade)
                if not backwards and (route.direction or move.ratio is not None):
                    self.line(page(corners[-1]), page(at), past * bool(route.direction), shade)
            if move.ratio is not None:
                (spot or (lambda at: self.disc(at, 0.65, shade)))(page(at))
        for name in own.keys() - {move.target for move in method.moves}:
            if name.lower() in self.part.points:
                self.line(self.plot.pole, page(own[name]), shade=shade)
        return {name: page(own[name]) for name in own if name.lower() in self.part.points}

    def sides(self, points=None, past=0.0, shade=None):
        """Only the lines from the pole, and those between each point and the next."""
        points = points or {name: self.plot.to_page(at) for name, at in self.part.points.items()}
        for at in points.values():
            self.line(self.plot.pole, at, past, shade)
        self.path(list(points.values()), past, shade)
        return points

    def letter(self, points):
        for name, at in points.items():
            self.write(at + cmath.rect(self.random.uniform(3.5, 5), self.random.uniform(0, 7)), name.lower())

    def scanned(self, dpi=200, turn=0.7, shrink=0.97, two_tone=False, grain=3.0):
        page = ImageChops.multiply(self.printed, self.layer)
        scale = dpi / 25.4 / PX
        small = page.resize([round(side * scale * shrink) for side in page.size], Image.Resampling.BOX)
        glass = Image.new("L", [round(side * scale) for side in page.size], 255)
        glass.paste(small, ((glass.width - small.width) // 2, (glass.height - small.height) // 2))
        glass = glass.rotate(turn, Image.Resampling.BILINEAR, fillcolor=255).filter(ImageFilter.BoxBlur(0.3))
        noise = np.random.default_rng(1).standard_normal(glass.size[::-1], np.float32) * grain
        levels = (np.asarray(glass) * np.float32(0.92) + 10 + noise).clip(0, 255)
        return Image.fromarray((255 * (levels > 165) if two_tone else levels).astype(np.uint8))

    def reading(self, **how):
        return read_page(self.issued, Scan(self.scanned(**how), how.get("two_tone", False)))[0]

    def read(self, **how):
        return self.reading(**how).parts[self.space.name]

    def credit(self, text):
        return next(m.credit for m in mark(self.variant, {self.part.name: text}) if m.part == self.part.name)
