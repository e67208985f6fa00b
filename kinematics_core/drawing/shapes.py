"""The few shapes that every figure is made of.

Places are complex numbers in millimetres on paper, with y upwards. Later shapes cover earlier ones.
"""

import cmath
import math
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

# INK and PAPER follow the page's theme. Every other colour is written "#rrggbb".
INK = "ink"
PAPER = "paper"
GREY = "#808080"
GLOW = "#ffc40059"  # translucent, so it suits any background
ACCENT = "#e8590c"

# After Okabe and Ito, darkened or lightened until each has a contrast of 3 on both white and near-black.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#c46a9c", "#b38600", "#3596cf", "#8a63d2", "#7d8c1e")

DASHED = (1.6, 1.0)
DOTTED = (0.3, 0.8)
CHAIN = (4.0, 0.9, 0.6, 0.9)

FONT = 3.4
SMALL = 2.9
BASELINE = 0.32  # how far below the middle of a line of text, in font sizes


def link_colour(number: int) -> str:
    """The colour of a link, by its number, in every figure. The frame is ink."""
    return INK if number == 1 else PALETTE[(number - 2) % len(PALETTE)]


class Pen(NamedTuple):
    """How a shape is drawn. `tint` is the opacity of its fill, and `link` the link that it belongs to."""

    colour: str = INK
    width: float = 0.35
    dash: tuple[float, ...] = ()
    fill: str | None = None
    tint: float = 1.0
    link: str | None = None


THIN = Pen(GREY, 0.18)
CENTRE_LINE = Pen(GREY, 0.18, CHAIN)


class Path(NamedTuple):
    """One or more runs of straight lines."""

    runs: Sequence[Sequence[complex]]
    pen: Pen
    closed: bool = False


class Circle(NamedTuple):
    centre: complex
    radius: float
    pen: Pen


class Text(NamedTuple):
    """One line of text, centred on `at` or, if `left`, starting there."""

    at: complex
    text: str
    size: float = FONT
    colour: str = INK
    link: str | None = None
    left: bool = False


class Label(NamedTuple):
    """Text to go in a clear place near `at`, on the side `towards` if that is free.

    `clear` is the radius of whatever is drawn at `at`. A label that must go far away gets a leader line,
    unless it has an `otherwise`: then those words, if any, go into the caption in its place.
    """

    at: complex
    text: str
    towards: complex = 1 + 1j
    size: float = FONT
    colour: str = INK
    link: str | None = None
    clear: float = 0.6
    otherwise: str | None = None


Shape = Path | Circle | Text


def unit(vector: complex, otherwise: complex = 1) -> complex:
    size = abs(vector)
    return vector / size if size > 1e-12 else otherwise


def glow(width: float) -> Pen:
    """A highlighter, to go under whatever is to be picked out."""
    return Pen(GLOW, width)


def halo(at: complex, radius: float) -> Circle:
    return Circle(at, radius, Pen(GLOW, 0, fill=GLOW))


def line(*points: complex, pen: Pen) -> Path:
    return Path((points,), pen)


def polygon(*points: complex, pen: Pen) -> Path:
    return Path((points,), pen, closed=True)


def dot(at: complex, colour: str = INK, link: str | None = None, radius: float = 0.6) -> Circle:
    return Circle(at, radius, Pen(colour, 0.1, fill=colour, link=link))


def arc(centre: complex, radius: float, start: float, turn: float) -> list[complex]:
    count = max(2, math.ceil(abs(turn) * math.sqrt(min(radius, 400.0)) * 1.6))
    return [centre + cmath.rect(radius, start + turn * step / count) for step in range(count + 1)]


def head(tip: complex, direction: complex, pen: Pen, length: float = 2.6) -> Path:
    back = -length * unit(direction)
    solid = Pen(pen.colour, 0.1, fill=pen.colour, link=pen.link)
    return polygon(tip, tip + back * (1 + 0.26j), tip + back * (1 - 0.26j), pen=solid)


def arrow(*points: complex, pen: Pen) -> list[Path]:
    """A line through the points, with a head at the last. Nothing, if it is too short to see."""
    span = sum(abs(q - p) for p, q in zip(points, points[1:], strict=False))
    if span < 0.3:
        return []
    length = min(2.0 + 2.2 * pen.width, 0.7 * span)
    tip = points[-1]
    # The shaft stops inside the head, so that a thick line does not blunt the tip.
    shaft = list(points[:-1])
    while len(shaft) > 1 and abs(tip - shaft[-1]) < length:
        shaft.pop()
    direction = unit(tip - shaft[-1])
    return [line(*shaft, tip - 0.8 * length * direction, pen=pen), head(tip, direction, pen, length)]


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """At least the text's width in DejaVu Sans, which is the widest of the fonts that draw it."""
    return size * sum(map(_letter_width, text))


_WIDTHS = {
    **dict.fromkeys("ijlIJ.,:;'′ |", 0.33),
    **dict.fromkeys("ftr()[]-/!₀₁₂₃₄₅₆₇₈₉²″", 0.42),
    **dict.fromkeys("cszkvxyFLTY°", 0.62),
    **dict.fromkeys("0123456789abdeghnopquEPS_", 0.64),
    **dict.fromkeys("ABCKRVXZα", 0.70),
    **dict.fromkeys("DGHNOQU", 0.79),
    **dict.fromkeys("wM=+<>&#ω∞→", 0.87),
}


def _letter_width(letter: str) -> float:
    return _WIDTHS.get(letter, 0.0 if unicodedata.combining(letter) else 1.05)
