"""A link's points, from the lengths and angles that a textbook gives.

BC = 66               a length; the first one lies along the link's x-axis
BEC = "straight"      the three points lie on a line, in this order
BEC = "midpoint"      E lies halfway between B and C
BCF = "clockwise"     the three points read this way round their triangle
CQD = 90              the angle at Q, anticlockwise from QC to QD
"""

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ..errors import suggestion
from .entries import Entries
from .units import SENSES, plain

_LETTER = r"[A-Z][0-9'′]*"
_WORDS = ("straight", "midpoint", "clockwise", "anticlockwise")
_AGREEMENT = 1e-6  # of the link's size, between sizes that say the same thing twice

Points = dict[str, complex]
Lengths = Mapping[frozenset[str], float]


@lru_cache(maxsize=256)
def split_names(key: str) -> tuple[str, ...]:
    """The points named by 'BC', 'O2A' or 'pivot-tip'."""
    return tuple(re.findall(_LETTER, key) if re.fullmatch(f"(?:{_LETTER})+", key) else key.split("-"))


def link_points(link: Entries) -> Points:
    """Every point of a link, in the link's own frame."""
    points: Points = {}
    lengths: dict[str, float] = {}
    shapes: dict[str, _Shape] = {}
    for key, value in link.data.items():
        names = split_names(key)
        if isinstance(value, list | tuple):
            points[key] = link.pair(key)
        elif len(set(names)) == len(names) == 2 and all(names):
            lengths[key] = link.length(key)
            if lengths[key] <= 0:
                raise link.error(key, "a length must be more than zero.")
        elif len(set(names)) == len(names) == 3 and all(names):
            shapes[key] = _Shape(names, _form(link, key))
        elif key in ("link", "slide", "point", "speed"):
            raise link.error(key, "this belongs under a heading such as [[drivers]] or [[slides]].")
        else:
            raise link.error(key, "give a point as B = [40, 0], or a length between two points as AB = 40.")

    if lengths:
        key, length = next(iter(lengths.items()))
        start, end = split_names(key)
        if len(points) == 1 or not {start, end} & set(points):
            points.setdefault(start, points.get(end, length) - length)
            points.setdefault(end, points[start] + length)

    between = {frozenset(split_names(key)): length for key, length in lengths.items()}
    placed = 0
    while placed < len(points):  # a new point may fix another
        placed = len(points)
        for shape in shapes.values():
            shape.place(points, between)

    for key in (*shapes, *lengths):
        for name in split_names(key):
            if name not in points:
                raise link.error(
                    key,
                    f"the sizes do not fix {name}. Give one length to it with a line or an angle "
                    '(BE = 40, and BEC = "straight" or CBE = 90), or two lengths and the way round '
                    '(BF = 45, CF = 30 and BCF = "clockwise").',
                )
    slack = _AGREEMENT * max(map(abs, points.values()), default=0.0)
    for key, shape in shapes.items():
        if not shape.holds(points, slack):
            raise link.error(key, "the link's lengths cannot make this shape.")
    for key, length in lengths.items():
        start, end = split_names(key)
        if abs(abs(points[end] - points[start]) - length) > slack:
            raise link.error(key, "this length does not agree with the link's other sizes.")
    mentioned = ([key] if key in points else split_names(key) for key in link.data)
    return {name: points[name] for names in mentioned for name in names}


def apex(span: float, first: float, second: float, side: int) -> complex:
    """The corner of a triangle on the base from 0 to `span`, above it or below, or else the nearest miss."""
    x = (first**2 - second**2 + span**2) / (2 * span)
    return complex(x, side * math.sqrt(max(first**2 - x**2, 0.0)))


def _form(link: Entries, key: str) -> str | float:
    value = link.get(key)
    if not isinstance(value, str) or re.search(r"\d", value):
        return link.angle(key)
    word = plain(value)
    if word in SENSES:
        return "anticlockwise" if SENSES[word] > 0 else "clockwise"
    if word not in _WORDS:
        raise link.error(key, f"{value[:50]!r} is not an angle or a shape. {suggestion(word[:50], _WORDS)}")
    return word


@dataclass(frozen=True)
class _Shape:
    """What is said of three points: one of the words, or the angle at the middle one."""

    names: tuple[str, ...]
    form: str | float

    def place(self, points: Points, lengths: Lengths) -> None:
        """Add the third point, if two are known and the lengths fix it."""
        missing = [name for name in self.names if name not in points]
        if len(missing) != 1:
            return
        new, index = missing[0], self.names.index(missing[0])
        # Going round the three names: the new point, then first, then second.
        first, second = (self.names[(index + step) % 3] for step in (1, 2))
        p, q = points[first], points[second]
        from_p, from_q = (lengths.get(frozenset((new, name))) for name in (first, second))
        if p == q:
            return
        span, along = abs(q - p), (q - p) / abs(q - p)
        if self.form == "midpoint":
            points[new] = (2 * p - q, (p + q) / 2, 2 * q - p)[index]
        elif self.form == "straight":
            if from_p:
                points[new] = p + along * (-from_p if index == 0 else from_p)
            elif from_q:
                points[new] = q + along * (from_q if index == 2 else -from_q)
        elif isinstance(self.form, str):
            if from_p and from_q:
                points[new] = p + along * apex(span, from_p, from_q, -1 if self.form == "clockwise" else 1)
        elif index == 0 and from_p:
            points[new] = p + along * cmath.rect(from_p, -self.form)
        elif index == 2 and from_q:
            points[new] = q - along * cmath.rect(from_q, self.form)

    def holds(self, points: Points, slack: float) -> bool:
        first, middle, last = (points[name] for name in self.names)
        arm, other = first - middle, last - middle
        if self.form == "midpoint":
            return abs(arm + other) <= slack
        if self.form in ("clockwise", "anticlockwise"):
            turn = (other * arm.conjugate()).imag
            return turn > 0 if self.form == "clockwise" else turn < 0
        angle = math.pi if isinstance(self.form, str) else self.form
        return abs(cmath.rect(abs(other), cmath.phase(arm) + angle) - other) <= slack
