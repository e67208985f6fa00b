"""Where everything is on one student's printed sheets.

A place is x + iy in millimetres from the page's top left corner, so y runs down. Pages count from 1.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

CODE_SIDE = 12.6  # 21 modules of 0.6 mm, which is three and a half pixels at 150 dpi
CODE_INSET = 9.0  # clear of any printer's margin
DOT_SIDE = 1.4
BOX_ACROSS = 3.8
OFF_THE_PAGE = "off the page"


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, place: complex, margin: float = 0.0) -> bool:
        across = self.left + margin <= place.real <= self.right - margin
        return across and self.top + margin <= place.imag <= self.bottom - margin


class CornerCode(NamedTuple):
    """What a QR code says. Corners count clockwise from 0 at the top left."""

    course: str
    printing: str
    page: int
    corner: int

    @property
    def text(self) -> str:
        return f"K{self.course}{self.printing}{self.page:02}{self.corner}"

    @classmethod
    def read(cls, text: str) -> CornerCode | None:
        found = re.fullmatch(r"K([A-Z2-7]{3})([A-Z2-7]{9})([0-9]{2})([0-3])", text)
        return cls(found[1], found[2], int(found[3]), int(found[4])) if found else None


def code_squares(size: tuple[float, float]) -> tuple[Rectangle, ...]:
    """Where the four codes go, without their quiet zones. All stand upright."""
    near, (right, bottom) = CODE_INSET, (side - CODE_INSET - CODE_SIDE for side in size)
    corners = ((near, near), (right, near), (right, bottom), (near, bottom))
    return tuple(Rectangle(x, y, x + CODE_SIDE, y + CODE_SIDE) for x, y in corners)


class Bubble(NamedTuple):
    """A round box to fill. `text` is its share of the typed answer, and `label` is printed above it."""

    text: str
    at: complex
    label: str = ""


class Plot(NamedTuple):
    """Room for a polygon, or the configuration on which centres are marked."""

    page: int
    area: Rectangle
    pole: complex
    mm_per_unit: float

    def to_page(self, value: complex) -> complex:
        """From SI, measured from the pole with y upwards, as a part's `points` are."""
        return self.pole + value.conjugate() * self.mm_per_unit

    def to_value(self, place: complex) -> complex:
        return (place - self.pole).conjugate() / self.mm_per_unit


@dataclass(frozen=True)
class Space:
    """Where one part is answered. `name` is its slot's, and `kind` is its slot's or "written".

    `area` holds all that the part has on `page`, and `writing` is its line or its frame. One bubble from each
    of `rows` makes the answer. A centre is marked on its `plot`, and its rows stay empty unless it cannot be.
    """

    name: str
    label: str
    kind: str
    page: int
    area: Rectangle
    writing: Rectangle | None = None
    rows: tuple[tuple[Bubble, ...], ...] = ()
    plot: Plot | None = None


@dataclass(frozen=True)
class PrintedPage:
    """`role` is "cover", "problem" or "working". `dots` are the middles of small black squares."""

    number: int
    role: str
    dots: tuple[complex, ...]


@dataclass(frozen=True)
class Printing:
    """One student's sheets as they were once printed.

    `student` and `name` are what they were called then, and `seeds` are those of their problems.
    """

    key: str
    assignment: str
    edition: str
    student: str
    size: tuple[float, float]
    codes: tuple[Rectangle, ...]
    pages: tuple[PrintedPage, ...]
    spaces: tuple[Space, ...]
    name: str = ""
    seeds: tuple[int, ...] = ()

    def spaces_on(self, page: int) -> tuple[Space, ...]:
        """Those with anything on this page: a centre's rows and its plot may be on different ones."""
        return tuple(s for s in self.spaces if page == s.page or s.plot and page == s.plot.page)

    def public(self) -> dict[str, Any]:
        """This student's entry in layout.json."""
        return {space.label: _public(space) for space in self.spaces}


def _public(space: Space) -> dict[str, Any]:
    entry: dict[str, Any] = {"page": space.page}
    if space.rows:
        entry["rows"] = [
            [{"text": b.text, "x": b.at.real, "y": b.at.imag} for b in row] for row in space.rows
        ]
    if space.writing:
        entry["writing"] = list(space.writing)
    if plot := space.plot:
        drawn = {"page": plot.page, "pole": _plain(plot.pole), "mm_per_unit": plot.mm_per_unit}
        return drawn | {"area": list(plot.area)} | ({"otherwise": entry} if space.rows else {})
    return entry


def to_json(printing: Printing) -> dict[str, Any]:
    return _plain(printing)


def _plain(value: Any) -> Any:
    if isinstance(value, str | float | int | None):
        return value
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return {key: _plain(item) for key, item in vars(value).items()}


def from_json(data: Mapping[str, Any]) -> Printing:
    return Printing(
        **{name: data[name] for name in ("key", "assignment", "edition", "student", "name")},
        seeds=tuple(data["seeds"]),
        size=(data["size"][0], data["size"][1]),
        codes=tuple(Rectangle(*square) for square in data["codes"]),
        pages=tuple(
            PrintedPage(page["number"], page["role"], tuple(complex(*dot) for dot in page["dots"]))
            for page in data["pages"]
        ),
        spaces=tuple(map(_space, data["spaces"])),
    )


def _space(data: dict[str, Any]) -> Space:
    plot, writing = data["plot"], data["writing"]
    nested: dict[str, Any] = {
        "area": Rectangle(*data["area"]),
        "writing": writing and Rectangle(*writing),
        "rows": tuple(tuple(Bubble(b[0], complex(*b[1]), b[2]) for b in row) for row in data["rows"]),
        "plot": plot and Plot(plot[0], Rectangle(*plot[1]), complex(*plot[2]), plot[3]),
    }
    return Space(**data | nested)
