"""One student's problem, frozen when it is issued: the statement, the keys, their bands and known slips.

Values are SI. This is plain data, so that marking needs no solver and no later release can move a key.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["quantity", "count", "centre", "polygon"]

# How a quantity's sense is asked for, and which way is positive.
Sense = Literal[
    "none",  # a magnitude alone
    "turning",  # anticlockwise
    "horizontal",  # right
    "vertical",  # up
    "direction",  # a magnitude, and an angle from +x in `Part.direction`
]


@dataclass(frozen=True)
class Slip:
    """A known mistake and the answer that it leads to. `message` speaks to the student."""

    name: str
    message: str
    value: float = 0.0
    points: Mapping[str, complex] = field(default_factory=dict)


@dataclass(frozen=True)
class Carry:
    """How a part follows from earlier ones: offset + sum(factor * earlier ** power), in signed values."""

    factors: Mapping[str, float]
    offset: float = 0.0
    power: float = 1.0


@dataclass(frozen=True)
class Part:
    """One thing to find. Its name, kind, unit, sense and weight are the same in every variant of a family.

    quantity: `value` is signed if the sense is turning, horizontal or vertical, and else a magnitude.
    count: `value` is exact.
    centre: `points["centre"]` is its place, measured from the origin that the prompt names; or `points` is
        empty, the centre is at infinity, and it lies along `direction`.
    polygon: `points` are the images, measured from the pole and keyed by lower-case letter.

    `band` is the half-width that a careful drawing stays within; `point_bands` are the radii that do the
    same for points, and `direction_band` the angle. `images` names, for each point that is placed by
    proportion, the two points of its link that it follows from ("" is the pole).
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


@dataclass(frozen=True)
class Variant:
    """`statement` is Markdown, and `mechanism` the text of a mechanism file that holds the givens."""

    family: str
    title: str
    statement: str
    mechanism: str
    givens: Mapping[str, float | str]
    parts: tuple[Part, ...]
    constructions: tuple[Literal["velocity", "acceleration", "centres"], ...] = ("velocity",)
