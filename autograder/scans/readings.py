"""What was read from a page, as plain data."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from assignments.scanned.layout import Rectangle

State = Literal["known", "blank", "foreign", "unknown"]

VERSION = 1  # of the rules of reading
PX_PER_MM = 5  # of a straightened page
_SAME_INK = 12  # the square millimetres by which two scans of one sheet may differ, in dust and folds


class Unclear(Exception):
    """Why a person must look, and at which place."""

    def __init__(self, reason: str, where: Rectangle | None = None) -> None:
        self.reason, self.where = reason, where


@dataclass(frozen=True)
class PartReading:
    """`text` is what the student could have typed. With a `doubt` it is only a guess, and a person must look.

    `rect` is all of the answer on `page`, and `where` the place in doubt. A `drawn` one comes from ruled lines.
    """

    text: str
    doubt: str
    page: int
    rect: Rectangle
    where: Rectangle | None = None
    drawn: bool = False


@dataclass(frozen=True)
class PageReading:
    """A known page has its `student`, its `printing` and its `parts`, by their slots' names. Another says `why`.

    `error` is the fit's, in millimetres. `quality` runs from 0 to 1, and up to 0.2 the page could not be read.
    `stray` is ink outside the places for answers, and `ink` a coarse map of all that the student added.
    """

    state: State
    why: str = ""
    student: str = ""
    printing: str = ""
    page: int = 0
    error: float = 0.0
    quality: float = 0.0
    parts: Mapping[str, PartReading] = field(default_factory=dict)
    stray: tuple[Rectangle, ...] = ()
    ink: str = ""

    def to_json(self) -> dict[str, Any]:
        parts = {
            name: vars(part) | {"rect": list(part.rect), "where": part.where and list(part.where)}
            for name, part in self.parts.items()
        }
        return vars(self) | {"parts": parts, "stray": [list(rect) for rect in self.stray]}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> PageReading:
        parts = {
            name: PartReading(
                **p | {"rect": Rectangle(*p["rect"]), "where": p["where"] and Rectangle(*p["where"])}
            )
            for name, p in data["parts"].items()
        }
        return cls(**{**data, "parts": parts, "stray": tuple(Rectangle(*rect) for rect in data["stray"])})


class ScannedPage(NamedTuple):
    """`number` counts from 1 in the file. `picture` is a grey JPEG, straightened if the page is known."""

    path: Path
    number: int
    reading: PageReading
    picture: bytes


class Refused(NamedTuple):
    """A file that cannot be read, or with a `number` one page of it."""

    path: Path
    message: str
    number: int | None = None


def answers(pages: Iterable[PageReading]) -> dict[str, PartReading]:
    """The parts of one printing, from one scan of each page. A centre may have its boxes on another page."""
    found: dict[str, PartReading] = {}
    for page in pages:
        for name, part in page.parts.items():
            found[name] = either(found[name], part) if name in found else part
    return found


def either(first: PartReading, second: PartReading) -> PartReading:
    """A centre is marked on the configuration, unless its boxes say that it cannot be."""
    boxes, drawn = sorted((first, second), key=lambda part: part.drawn)
    if not (boxes.text or boxes.doubt):
        return drawn
    if drawn.text and not boxes.doubt:
        return replace(drawn, doubt=f"It is marked here, but its boxes say “{boxes.text}”.")
    return boxes


def ink_map(firm: bytes, near_any: bytes) -> str:
    """Two maps with a bit to each square millimetre: of firm ink, and of the places near any ink at all."""
    return base64.b64encode(zlib.compress(firm + near_any)).decode()


def same_paper(first: PageReading, second: PageReading) -> bool:
    """Whether these are two scans of one sheet, and not two copies of a page that were filled in differently."""
    if (first.printing, first.page) != (second.printing, second.page) or not (first.ink and second.ink):
        return False
    for name, one in first.parts.items():
        other = second.parts[name]
        if not (one.drawn or one.doubt or other.doubt) and one.text != other.text:
            return False
    (firm, near), (other_firm, other_near) = _maps(first.ink), _maps(second.ink)
    return (firm & ~other_near).bit_count() + (other_firm & ~near).bit_count() <= _SAME_INK


def _maps(ink: str) -> tuple[int, int]:
    both = zlib.decompress(base64.b64decode(ink))
    return int.from_bytes(both[: len(both) // 2]), int.from_bytes(both[len(both) // 2 :])
