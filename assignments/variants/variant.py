"""One student's problem, frozen when it is issued: the statement, the keys, their bands and known slips.

Values are SI. This is plain data, so that marking needs no solver and no later release can move a key.
"""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from kinematics_core.errors import InputError

from ..storage import check_format
from .pictures import Pictures

Kind = Literal["quantity", "count", "centre", "polygon", "choice"]
Diagram = Literal["velocity", "acceleration", "centres", "klein"]

LETTERS = "ABCDEFGH"  # of a multiple-choice part's options

# How a quantity's sense is asked for, and which way is positive.
Sense = Literal[
    "none",  # a magnitude alone
    "turning",  # anticlockwise
    "horizontal",  # right
    "vertical",  # up
    "direction",  # a magnitude, and an angle from +x in `Part.direction`
    "components",  # the same vector, asked for as its x and y
]


@dataclass(frozen=True)
class Slip:
    """A known mistake and the answer that it leads to. `message` speaks to the student."""

    name: str
    message: str
    value: float = 0.0
    points: Mapping[str, complex] = field(default_factory=dict)
    direction: float | None = None  # of a vector that is asked for in components


@dataclass(frozen=True)
class Span:
    """A length on a drawing: to the point `end` from the point `start` ("" is the pole) moved by `shift`.

    With a unit vector `along`, it is the signed component in that direction.
    """

    end: str
    start: str = ""
    shift: complex = 0j
    along: complex = 0j
    power: int = 1


@dataclass(frozen=True)
class Carry:
    """How a part follows from earlier ones: offset + sum(factor * earlier ** power), in signed values.

    With `spans`, the one earlier part is a polygon or a centre, and its value is the `reading` of its points.
    With a `formula`, it is `size` times that sum of the `givens` and of the parts that `factors` names.
    """

    factors: Mapping[str, float]
    offset: float = 0.0
    power: float = 1.0
    spans: tuple[Span, ...] = ()
    formula: str = ""
    givens: Mapping[str, float | str] = field(default_factory=dict)
    size: float = 1.0

    def reading(self, points: Mapping[str, complex | None]) -> float | None:
        """The product of the spans, or None if a point is missing or a span has no length."""
        product = 1.0
        for span in self.spans:
            end, start = points.get(span.end), points.get(span.start) if span.start else 0j
            if end is None or start is None:
                return None
            gap = end - start - span.shift
            length = (gap / span.along).real if span.along else abs(gap)
            if not length:
                return None
            product = product * length if span.power > 0 else product / length
        return product


@dataclass(frozen=True)
class Part:
    """One thing to find. Its name, kind, unit, sense and weight are the same in every variant of a family.

    quantity: `value` is signed if the sense is turning, horizontal or vertical, and else a magnitude.
    count: `value` is exact, and may be negative.
    centre: `points["centre"]` is its place, measured from the origin that the prompt names; or `points` is
        empty, the centre is at infinity, and it lies along `direction`.
    polygon: `points` are the images, measured from the pole and keyed by lower-case letter.
    choice: `options` are in this student's order, and `value` is the index of the right one, as is a slip's.

    `band` is the half-width that a careful drawing stays within; `point_bands` are the radii that do the
    same for points, and `direction_band` the angle. `images` names, for each point that is placed by
    proportion, the two points of its link that it follows from ("" is the pole). `scale` is SI units to
    a millimetre of paper, at which a polygon fits the page. `working` is the last step to the answer, where
    the construction does not show it. A `calculated` quantity has a calculation's band, not a drawing's.
    An angle with a `period` is the same after that much more turn, and its band does not grow with it.
    `asks` is the quantity as a family's file asks for it, such as "omega rocker", where that is known.
    """

    name: str
    kind: Kind
    prompt: str
    unit: str
    weight: float = 1.0
    sense: Sense = "none"
    value: float = 0.0
    band: float = 0.0
    direction: float | None = None
    direction_band: float = 0.0
    points: Mapping[str, complex] = field(default_factory=dict)
    point_bands: Mapping[str, float] = field(default_factory=dict)
    slips: tuple[Slip, ...] = ()
    carries: tuple[Carry, ...] = ()
    images: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    scale: float = 0.0
    working: str = ""
    options: tuple[str, ...] = ()
    calculated: bool = False
    asks: str = field(default="", compare=False)
    period: float = 0.0

    @property
    def size(self) -> float:
        """What a band is a share of. For an angle that is one radian, as it is for a vector's direction."""
        return 1.0 if self.period else abs(self.value)

    @property
    def vector(self) -> complex:
        return cmath.rect(self.value, self.direction or 0.0)

    @property
    def is_drawn(self) -> bool:
        """Whether a careful answer carries a drawing's error."""
        return self.kind not in ("count", "choice") and not self.calculated


@dataclass(frozen=True)
class Variant:
    """`statement` is Markdown, and `mechanism` the text of a mechanism file that holds the givens.

    The figure marks the input's angle from the direction `angle_from`, and shows link numbers if `numbered`.
    A question of theory may have no mechanism, and so no figure. `seed` set the drawings' errors and the
    order of the options. The statement's `pictures` are the whole class's, so they are not stored with it.
    """

    family: str
    title: str
    statement: str
    mechanism: str
    givens: Mapping[str, float | str]
    parts: tuple[Part, ...]
    constructions: tuple[Diagram, ...] = ("velocity",)
    angle_from: float = 0.0
    numbered: bool = False
    seed: int = 0
    pictures: Pictures = field(default_factory=dict, repr=False, compare=False)


def to_json(variant: Variant) -> dict[str, Any]:
    return {"format": 1, **{key: _plain(item) for key, item in vars(variant).items() if key != "pictures"}}


def _plain(value: Any) -> Any:
    if isinstance(value, str | float | int | None):
        return value
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return {key: _plain(item) for key, item in (value if isinstance(value, Mapping) else vars(value)).items()}


def from_json(data: Mapping[str, Any]) -> Variant:
    check_format(data, "This problem")
    try:
        fields = {key: value for key, value in data.items() if key != "format"}
        fields["parts"] = tuple(map(_part, data["parts"]))
        fields["constructions"] = tuple(data["constructions"])
        return Variant(**fields)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"A stored problem is damaged ({error}). Restore it from a backup.") from None


def _part(data: dict[str, Any]) -> Part:
    nested: dict[str, Any] = {
        "points": _points(data["points"]),
        "slips": tuple(Slip(**slip | {"points": _points(slip["points"])}) for slip in data["slips"]),
        "carries": tuple(map(_carry, data["carries"])),
        "images": {name: tuple(ends) for name, ends in data["images"].items()},
        "options": tuple(data.get("options", ())),
    }
    return Part(**data | nested)


def _carry(data: dict[str, Any]) -> Carry:
    spans = (
        Span(span["end"], span["start"], complex(*span["shift"]), complex(*span["along"]), span["power"])
        for span in data["spans"]
    )
    nested: dict[str, Any] = {"spans": tuple(spans)}
    return Carry(**data | nested)


def _points(pairs: Mapping[str, list[float]]) -> dict[str, complex]:
    return {name: complex(*pair) for name, pair in pairs.items()}
