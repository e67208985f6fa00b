"""Pages of a PDF, measured in millimetres from the top left, with text that flows down them."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

from markdown_it import MarkdownIt
from matplotlib import font_manager, rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from kinematics_core.drawing import Scene
from kinematics_core.drawing.plot import INCH
from kinematics_core.drawing.scene import bounds
from kinematics_core.drawing.shapes import text_width
from kinematics_core.errors import InputError

A4 = (210.0, 297.0)
LETTER = (215.9, 279.4)
MARGIN = 15.0
TEXT = 3.4  # the height of ordinary type
RULER = 100.0
_FONT = "DejaVu Sans"  # comes with matplotlib, so a sheet is the same on every computer
_MATHS = r"\$[^$\s][^$\n]*\$"


class Document:
    """Each page carries `heading`. `y` is how far down the current page is filled."""

    def __init__(self, size: tuple[float, float] = A4) -> None:
        self.width, self.height = size
        self.right, self.bottom = self.width - MARGIN, self.height - MARGIN - 6
        self.heading = ("", "")
        self.pages = 0
        self.y = self.height
        self._file = io.BytesIO()
        self._pdf = PdfPages(self._file, metadata={"CreationDate": None})
        self._page: Figure | None = None

    @property
    def page(self) -> Figure:
        return self._page or self.new_page()

    def new_page(self) -> Figure:
        self._flush()
        self._page = Figure((self.width / INCH, self.height / INCH))
        self._page.set_layout_engine("none")
        self.pages += 1
        left, right = (_shortened(text, 2.8, self.width / 2 - MARGIN - 2) for text in self.heading)
        self.put(left, MARGIN, 12, 2.8)
        self.put(right, self.right, 12, 2.8, align="right")
        self.rule(MARGIN, 14, self.right, 14)
        self.y = 17.0
        return self._page

    def make_room(self, height: float) -> None:
        if self.y + height > self.bottom:
            self.new_page()

    def put(
        self, text: str, x: float, y: float, size: float = TEXT, *, bold: bool = False, align: str = "left"
    ) -> None:
        """One line of text, standing on `y`."""
        self.page.text(
            x / self.width,
            1 - y / self.height,
            "".join(letter if printable(letter) else _stand_in(letter) for letter in text),
            fontfamily=_FONT,
            fontsize=size * 72 / INCH,
            fontweight="bold" if bold else "normal",
            horizontalalignment=align,
            color="black",
            parse_math=isinstance(text, _WithMaths),
            usetex=False,
        )

    def rule(self, x1: float, y1: float, x2: float, y2: float, colour: str = "0.45") -> None:
        xs, ys = [x1 / self.width, x2 / self.width], [1 - y1 / self.height, 1 - y2 / self.height]
        self.page.add_artist(Line2D(xs, ys, color=colour, linewidth=0.5, solid_capstyle="butt", snap=False))

    def write(
        self, text: str, size: float = TEXT, *, bold: bool = False, label: str = "", indent: float = 0
    ) -> None:
        """Flow text down the page, with `label` hanging to the left of its first line."""
        for line in _lines(text, size * (1.14 if bold else 1), self.right - MARGIN - indent):
            self.make_room(1.45 * size)
            self.y += 1.45 * size
            if label:
                self.put(label, MARGIN, self.y, size, bold=True)
            has_maths = isinstance(text, _WithMaths) and _is_maths(line)
            self.put(_WithMaths(line) if has_maths else line, MARGIN + indent, self.y, size, bold=bold)
            label = ""

    def place(self, scene: Scene, around: Iterable[complex] = ()) -> None:
        """A figure at true scale, with a ruler at the foot by which to check the printer.

        It goes at the top. Given world points to be drawn `around` it, it goes where most of them fit.
        """
        corners = list(scene.layout().page)
        low, high = corners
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
        left = (self.width - (most - least).real) / 2 + (low - least).real
        scene.place(self.page, left, self.y + above + (most - high).imag)
        self.y = self.bottom
        foot = self.height - 13
        self.rule(MARGIN, foot, MARGIN + RULER, foot, "black")
        for mark in range(0, int(RULER) + 1, 10):
            self.rule(MARGIN + mark, foot, MARGIN + mark, foot - (1.5 if mark % 50 else 2.5), "black")
        self.put(f"{RULER:g} mm when printed at actual size (100%)", MARGIN + RULER + 3, foot, 2.6)

    def _flush(self) -> None:
        if self._page:
            # A user's own matplotlib settings must not crop the page, which would change the scale in print.
            with rc_context({"savefig.bbox": "standard"}):
                self._pdf.savefig(self._page, facecolor="white")
        self._page = None

    def finish(self) -> bytes:
        self._flush()
        self._pdf.close()
        return self._file.getvalue()


class _WithMaths(str):
    """Text in which $...$ is a formula. In any other, such as a name, a dollar sign is itself."""


def prose(markdown: str) -> str:
    """The words of a statement or a prompt, a paragraph or list item to a line."""
    formulas = iter(re.findall(_MATHS, markdown))
    lines, bullet = [], ""
    for block in MarkdownIt("commonmark", {"html": False}).parse(re.sub(_MATHS, "\ue000", markdown)):
        if block.type == "list_item_open":
            bullet = f"{block.info}. " if block.info else "• "
        elif block.content:
            words = [" " if "break" in piece.type else piece.content for piece in block.children or [block]]
            lines.append(bullet + "".join(words))
            bullet = ""
    return _WithMaths(re.sub("\ue000", lambda _: next(formulas, ""), "\n".join(lines)))


def printable(text: str) -> bool:
    return _letters().issuperset(map(ord, text))


def _stand_in(letter: str) -> str:
    """An equation editor has its own italic letters, and its own sign for "perpendicular"."""
    plain = unicodedata.normalize("NFKC", letter.replace("⟂", "⊥"))
    return plain if printable(plain) else "?"


@cache
def _letters() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont(_FONT)).get_charmap())


def _is_maths(line: str) -> bool:
    try:
        return bool(re.search(_MATHS, line) and MathTextParser("path").parse(line))
    except ValueError:
        return False


def _lines(text: str, size: float, width: float) -> Iterator[str]:
    for paragraph in text.split("\n"):
        line = ""
        # A number stays with its unit.
        for word in re.findall(rf"(?:{_MATHS}|\S){{1,60}}(?:(?<=\d) \S{{1,8}}(?!\S))?", paragraph):
            if line and text_width(f"{line} {word}", size) > width:
                yield line
                line = ""
            line = f"{line} {word}".lstrip()
        yield line


def _shortened(text: str, size: float, width: float) -> str:
    while text_width(text, size) > width:
        text = text[:-2] + "…"
    return text
