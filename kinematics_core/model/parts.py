"""A mechanism as immutable data: links that carry named points, joints and drivers.

Everything is SI and radians, anticlockwise positive. A point or a vector is a complex number x + iy.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType

GROUND = "ground"


@dataclass(frozen=True)
class Slide:
    """`link` slides on `on`: its `point` stays on a line of `on`, and its x-axis points along that line."""

    link: str
    point: str
    on: str = GROUND
    through: complex = 0j
    angle: float = 0.0


@dataclass(frozen=True)
class Roll:
    """A wheel of `link`, about its point `centre`, rolls without slip on link `on`.

    With `on_centre`, it rolls on a circle of `on_radius` about that point: outside it, or `inside`.
    Without, it rolls on the line of `on` through `through` at `angle`, and lies to the left of that line.
    """

    link: str
    centre: str
    radius: float
    on: str = GROUND
    on_centre: str | None = None
    on_radius: float = 0.0
    inside: bool = False
    through: complex = 0j
    angle: float = 0.0


@dataclass(frozen=True)
class Driver:
    """An input. It turns `link` to a world angle or, if `sliding`, moves it along its slide."""

    link: str
    position: float
    speed: float
    acceleration: float = 0.0
    sliding: bool = False


@dataclass(frozen=True)
class Load:
    """A `force` at a `point`, or a `torque` on a `link`."""

    point: str | None = None
    force: complex = 0j
    link: str | None = None
    torque: float = 0.0


@dataclass(frozen=True)
class Chain:
    """Links, each a table of named points in its own frame. Links that name the same point are pinned there.

    `near` holds rough world positions of moving points, and chooses the assembly. Where links roll, it also
    says how they mesh at the drivers' stated positions. `pins` holds pin diameters. `length_unit` is the
    unit for showing lengths.
    """

    links: Mapping[str, Mapping[str, complex]]
    drivers: tuple[Driver, ...]
    slides: tuple[Slide, ...] = ()
    rolls: tuple[Roll, ...] = ()
    near: Mapping[str, complex] = field(default_factory=dict)
    pins: Mapping[str, float] = field(default_factory=dict)
    loads: tuple[Load, ...] = ()
    title: str = "Mechanism"
    length_unit: str = "mm"

    def __post_init__(self) -> None:
        # Private copies keep the cached assembly true.
        links = {name: _frozen(points) for name, points in self.links.items()}
        object.__setattr__(self, "links", MappingProxyType(links))
        object.__setattr__(self, "near", _frozen(self.near))
        object.__setattr__(self, "pins", MappingProxyType(dict(self.pins)))
        for name in ("drivers", "slides", "rolls", "loads"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Read-only mappings cannot be pickled or copied as they are.
        links = {name: dict(points) for name, points in self.links.items()}
        plain = {"links": links, "near": dict(self.near), "pins": dict(self.pins)}
        return type(self), tuple(plain.get(each.name, getattr(self, each.name)) for each in fields(self))

    @cached_property
    def points(self) -> Mapping[str, tuple[str, ...]]:
        """Every point, with the links that carry it, in link-number order."""
        carriers: dict[str, tuple[str, ...]] = {}
        for link in self.numbers:
            for point in self.links[link]:
                carriers[point] = (*carriers.get(point, ()), link)
        return MappingProxyType(carriers)

    @cached_property
    def numbers(self) -> Mapping[str, int]:
        """Each link's number: the frame is 1, and the rest follow in the order given."""
        names = [GROUND, *(name for name in self.links if name != GROUND)]
        return MappingProxyType({name: number for number, name in enumerate(names, 1)})

    @cached_property
    def guides(self) -> Mapping[str, Slide]:
        """Each slide, under the name of the link that slides."""
        return MappingProxyType({slide.link: slide for slide in self.slides})

    @cached_property
    def size(self) -> float:
        """The mechanism's largest dimension, against which small lengths are judged."""
        spans = [abs(p - q) for link in self.links.values() for p in link.values() for q in link.values()]
        return max([*spans, *(roll.radius for roll in self.rolls)], default=0.0) or 1.0


def _frozen(points: Mapping[str, complex]) -> Mapping[str, complex]:
    return MappingProxyType({name: complex(point) for name, point in points.items()})
