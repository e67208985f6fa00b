"""Pages of a PDF, measured in millimetres from the top left, with text that flows down them."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from markdown_it import MarkdownIt

from kinematics_core.drawing import Scene
from kinematics_core.drawing.scene import bounds
from kinematics_core.drawing.shapes import BASELINE, INK, PAPER, Circle, Pen, Shape, Text
from kinematics_core.errors import InputError

from ..variants.pictures import Picture
from . import lettering
from .lettering import MATHS
from .lettering import printable as printable
from .pdf_file import BLACK, WHITE, Colour, Paint, PdfPage, Pixels, SealedPage, pdf_bytes

A4 = (210.0, 297.0)
LETTER = (215.9, 279.4)
MARGIN = 15.0
TEXT = 3.4  # the height of ordinary type
LEADING = 1.45
RULER = 100.0
_PICTURE = 120 + 70j  # the most room that a statement's picture takes
_COARSEST = 25.4 / 72  # mm to a pixel
_MARKDOWN = MarkdownIt("commonmark", {"html": False})


class Document:
    """Each page carries `heading`. `y` is how far down the current page is filled."""

    coloured = True

    def __init__(self, size: tuple[float, float] = A4) -> None:
        self.size = self.width, self.height = size
        self.top, self.right, self.bottom = 17.0, self.width - MARGIN, self.height - MARGIN - 6
        self.heading = ("", "")
        self.drawn: list[PdfPage] = []
        self.y = self.height

    @property
    def pages(self) -> int:
        return len(self.drawn)

    @property
    def page(self) -> PdfPage:
        return self.drawn[-1] if self.drawn else self.new_page()

    def new_page(self) -> PdfPage:
        self.drawn.append(PdfPage(self.size))
        self._head()
        self.y = self.top
        return self.page

    def _head(self) -> None:
        left, right = (shortened(text, 2.8, self.width / 2 - MARGIN - 2) for text in self.heading)
        self.put(left, MARGIN, 12, 2.8)
        self.put(right, self.right, 12, 2.8, align="right")
        self.rule(MARGIN, 14, self.right, 14)

    def make_room(self, height: float) -> None:
        if self.y + height > self.bottom:
            self.new_page()

    def put(
        self, text: str, x: float, y: float, size: float = TEXT, *, bold: bool = False, align: str = "left"
    ) -> None:
        """One line of text, standing on `y`."""
        put(self.page, text, complex(x, y), size, bold=bold, align=align)

    def rule(self, x1: float, y1: float, x2: float, y2: float, colour: str = "0.45") -> None:
        """`colour` is "black", or a grey from "0" to "1"."""
        grey = float(colour) if self.coloured and colour != "black" else 0.0
        self.page.lines([(complex(x1, y1), complex(x2, y2))], Paint(0.18, (grey, grey, grey)))

    def write(
        self, text: str, size: float = TEXT, *, bold: bool = False, label: str = "", indent: float = 0
    ) -> None:
        """Flow text down the page, with `label` hanging to the left of its first line."""
        for line in _lines(text, size, bold, self.right - MARGIN - indent):
            self.make_room(LEADING * size)
            self.y += LEADING * size
            if label:
                self.put(label, MARGIN, self.y, size, bold=True)
            self.put(line, MARGIN + indent, self.y, size, bold=bold)
            label = ""

    def depth(self, text: str, size: float = TEXT, indent: float = 0) -> float:
        """How much of the page `write` would take."""
        return LEADING * size * len(_lines(text, size, False, self.right - MARGIN - indent))

    def picture(self, picture: Picture) -> None:
        pixels = _pixels(picture, self.coloured)
        size = complex(pixels.across, pixels.down)
        size *= min(_PICTURE.real / size.real, _PICTURE.imag / size.imag, _COARSEST)
        self.make_room(size.imag + 4)
        self.page.picture(pixels, complex((self.width - size.real) / 2, self.y + 3), size)
        self.y += size.imag + 4

    def draw(self, shapes: Sequence[Shape], origin: complex) -> None:
        """A figure's shapes at true scale, with its origin at this place on the page."""
        for shape in shapes:
            if isinstance(shape, Text):
                at = origin + shape.at.conjugate() + 1j * BASELINE * shape.size
                align, colour = "left" if shape.left else "center", _colour(shape.colour, 1, self.coloured)
                put(self.page, shape.text, at, shape.size, align=align, colour=colour)
            elif isinstance(shape, Circle):
                paint = _paint(shape.pen, self.coloured)
                self.page.circle(origin + shape.centre.conjugate(), shape.radius, paint)
            else:
                runs = [[origin + point.conjugate() for point in run] for run in shape.runs]
                self.page.lines(runs, _paint(shape.pen, self.coloured), shape.closed)

    def place(self, scene: Scene, around: Iterable[complex] = ()) -> None:
        """A figure at true scale, with a ruler at the foot by which to check the printer.

        It goes at the top. Given world points to be drawn `around` it, it goes where most of them fit.
        """
        shapes, (low, high) = scene.layout()
        corners = [low, high]
        width, height = self.width - 12, self.bottom - self.y
        if scene.size[0] > width or scene.size[1] > height:
            raise InputError(f"The figure '{scene.title}' does not fit on the page.")
        places = sorted(map(scene.to_paper, around), key=lambda place: abs(place - (low + high) / 2))
        for place in places:
            least, most = bounds([*corners, place - 3 - 3j, place + 3 + 3j])
            if (most - least).real <= width and (most - least).imag <= height:
                corners = [least, most]
        least, most = corners
        above = (height - (most - least).imag) / 2 if places else 0
        self.draw(shapes, complex((self.width - (most + least).real) / 2, self.y + above + most.imag))
        self.y = self.bottom
        ruler(self.page, complex(MARGIN, self.height - 13))

    def sealed(self) -> list[SealedPage]:
        return [page.sealed() for page in self.drawn]

    def finish(self) -> bytes:
        return pdf_bytes(self.sealed())


def put(
    page: PdfPage,
    text: str,
    at: complex,
    size: float,
    *,
    bold: bool = False,
    align: str = "left",
    colour: Colour = BLACK,
) -> None:
    runs = lettering.runs(text, bold, isinstance(text, _WithMaths))
    if align != "left":
        at -= size * sum(run.width for run in runs) * (1 if align == "right" else 0.5)
    page.text(runs, at, size, bold, colour)


def ruler(page: PdfPage, at: complex) -> None:
    marks = [(at + mm, at + mm - (1.5j if mm % 50 else 2.5j)) for mm in range(0, int(RULER) + 1, 10)]
    page.lines([(at, at + RULER), *marks], Paint(0.18))
    put(page, f"{RULER:g} mm at actual size (100%)", at + RULER + 3, 2.6)


@lru_cache(maxsize=16)
def _pixels(picture: Picture, coloured: bool) -> Pixels:
    image = picture.pixels().convert("RGB" if coloured else "L")
    image.thumbnail((1200, 700))  # every student's file holds a copy
    return Pixels(*image.size, zlib.compress(image.convert("RGB").tobytes()))


@lru_cache(maxsize=512)
def _paint(pen: Pen, coloured: bool) -> Paint:
    # In black and white, a tint would be printed as a screen of dots, in which pencil is lost.
    fill = _colour(pen.fill, pen.tint, coloured) if pen.fill and (coloured or pen.tint == 1) else None
    return Paint(pen.width, _colour(pen.colour, 1, coloured), fill, pen.dash)


def _colour(name: str, tint: float, coloured: bool) -> Colour:
    if name == PAPER:
        return WHITE
    shares = bytes.fromhex(name[1:7]) if coloured and name != INK else bytes(3)
    red, green, blue = (1 - tint * (1 - share / 255) for share in shares)
    return red, green, blue


class _WithMaths(str):
    """Text in which $...$ is a formula. In any other, such as a name, a dollar sign is itself."""


@lru_cache(maxsize=1024)
def prose(markdown: str) -> str:
    """The words of a statement or a prompt, a paragraph or list item to a line."""
    formulas = iter(re.findall(MATHS, markdown))
    lines, bullet = [], ""
    for block in _MARKDOWN.parse(re.sub(MATHS, "\ue000", markdown)):
        if block.type == "list_item_open":
            bullet = f"{block.info}. " if block.info else "• "
        elif block.content:
            words = [" " if "break" in piece.type else piece.content for piece in block.children or [block]]
            lines.append(bullet + "".join(words))
            bullet = ""
    return _WithMaths(re.sub("\ue000", lambda _: next(formulas, ""), "\n".join(lines)))


@lru_cache(maxsize=1024, typed=True)
def _lines(text: str, size: float, bold: bool, width: float) -> tuple[str, ...]:
    maths, lines = isinstance(text, _WithMaths), []
    space = lettering.width(" ", bold)
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in _words(paragraph, bold, maths, width / size):
            across = lettering.width(word, bold, maths)
            if line and (used + across) * size > width:
                lines.append(line.rstrip())
                line, used = "", 0.0
            line, used = f"{line}{word} ", used + across + space
        lines.append(line.rstrip())
    return tuple(map(type(text), lines))


def _words(paragraph: str, bold: bool, maths: bool, ems: float) -> Iterator[str]:
    """A number stays with its unit. A word too long for a line is broken, as Chinese and Japanese must be."""
    for word in re.findall(rf"(?:{MATHS}|\S)+(?:(?<=\d) \S{{1,8}}(?!\S))?", paragraph):
        if lettering.width(word, bold, maths) <= ems:
            yield word
            continue
        piece, used = "", 0.0
        for letter in re.findall(f"{MATHS}|." if maths else ".", word):
            if (used := used + (across := lettering.width(letter, bold, maths))) > ems and piece:
                yield piece
                piece, used = "", across
            piece += letter
        yield piece


def shortened(text: str, size: float, width: float) -> str:
    text = text[:200]
    while lettering.width(text) * size > width:
        text = text[:-2] + "…"
    return text
