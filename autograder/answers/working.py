"""The construction lines that the board stores after a drawing's points. docs/board.md gives the format."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from kinematics_core.errors import InputError
from kinematics_core.model import units

MAX_DRAWING_LENGTH = 24_000

_PLACES = {"vector": 2, "line": 2, "arc": 2, "divide": 3, "image": 3}
_NUMBER = r"[-+]?(?:\d{1,15}(?:\.\d{0,25})?|\.\d{1,25})(?:e-\d\d?|e\+?\d)?"
_PAIR = re.compile(rf"\( ?({_NUMBER}) ?, ?({_NUMBER}) ?\)")
_START = re.compile(r"\|\s*(?=working\b|$)")
_HEAD = re.compile(r"working 1(?: \((\S{1,12})\))?:")
_TAG = re.compile(r"\[(\w+)\]")
_STROKE = re.compile(r"(\w+)((?: \([^()]*\))+)(.*)")


class Stroke(NamedTuple):
    """`places` are in SI, and the last is the one that it finds. `number` is its place in the stored text.

    `how` is what the set square lay on, such as "square BC", and `tags` the student's own labels.
    """

    kind: str
    places: tuple[complex, ...]
    how: str = ""
    number: int = 0
    tags: tuple[str, ...] = ()

    @property
    def is_straight(self) -> bool:
        return self.kind in ("line", "vector")

    @property
    def direction(self) -> complex:
        span = self.places[1] - self.places[0]
        return span / abs(span)


def off_line(stroke: Stroke, at: complex) -> float:
    """How far a place is from a straight stroke, produced."""
    return abs(((at - stroke.places[0]) / stroke.direction).imag)


def split_working(text: str) -> tuple[str, str]:
    """The answer, and the working that follows it."""
    answer, *working = _START.split(text, maxsplit=1)
    return (answer.rstrip(), working[0]) if working else (text, "")


def strokes_of(text: str) -> list[Stroke]:
    """Those that can be read. The working earns no marks, so damage to it is no error."""
    working = " ".join(split_working(text[:MAX_DRAWING_LENGTH])[1].replace("−", "-").split())
    strokes = []
    if head := _HEAD.match(working):
        with suppress(InputError):
            size = units.unit_named(head[1] or "").size
            for number, entry in enumerate(filter(str.strip, working[head.end() :].split(";"))):
                found = _STROKE.fullmatch(entry.strip())
                pairs = _PAIR.findall(found[2]) if found else []
                places = tuple(complex(float(x), float(y)) * size for x, y in pairs)
                if found and len(places) == _PLACES.get(found[1]) and places[0] != places[1]:
                    how, tags = _TAG.sub("", found[3])[:60].strip(), tuple(_TAG.findall(found[3]))
                    strokes.append(Stroke(found[1], places, how, number, tags))
    return strokes


def stored_pair(at: complex, unit: str, decimals: int = 6) -> str:
    """An SI place as "(x, y)" in a unit, as the board writes it."""
    at /= units.unit_named(unit).size
    x, y = (
        f"{round(each, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".") for each in (at.real, at.imag)
    )
    return f"({x}, {y})"


def with_working(answer: str, strokes: Iterable[Stroke], unit: str, decimals: int = 6) -> str:
    """An answer and its strokes, as the board stores them."""
    entries = []
    for kind, places, how, _, tags in strokes:
        pairs = (stored_pair(at, unit, decimals) for at in places)
        entries.append(" ".join(filter(None, [kind, *pairs, how, *(f"[{tag}]" for tag in tags)])))
    return f"{answer} | working 1 ({unit}): {'; '.join(entries)}" if entries else answer
