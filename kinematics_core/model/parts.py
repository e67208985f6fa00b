"""A mechanism as immutable data: links that carry named points, joints and drivers.

Everything is SI and radians, anticlockwise positive. A point or a vector is a complex number x + iy.
"""

from __future__ import annotations

import cmath
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

from . import units

GROUND = "ground"

Shapes: TypeAlias = Mapping[str, Mapping[str, Any]]  # each link's points: x + iy, or arrays of them


class Guide(NamedTuple):
    """A line of a link or, with a `curvature`, a circle that runs anticlockwise. It starts at `through`."""

    through: Any
    direction: complex
    curvature: float = 0.0

    def heading(self, place: Any) -> Any:
        """Its direction beside a place. That is a unit vector for a place on the guide."""
        return self.direction + 1j * self.curvature * (place - self.through)


class Rim(NamedTuple):
    """A wheel of `link` about its point `centre`. A `ring` is touched from inside."""

    link: str
    centre: str
    radius: float
    teeth: int
    ring: bool = False


class Joint:
    """What every joint but a pin does: it keeps `point`, of `link`, on a guide of the link `on`.

    A straight surface passes `through` a place of `on` at an `angle`. The surfaces touch at `offset` to the
    right of the guide. `look` says how the joint is drawn, where the guess in looks.py will not do.
    """

    link: str
    point: str
    on: str
    through: complex
    angle: float
    look: str
    offset = 0.0
    rims: tuple[Rim, ...] = ()
    # In sentences: its kind, what `link` does to `on`, the surface that it does that on, and the way it goes.
    noun, action, surface, way = "joint", "", "", ""

    def guide(self, links: Shapes) -> Guide:
        """The path of `point`, in the frame of `on`."""
        return Guide(self.through, cmath.rect(1, self.angle))

    @property
    def key(self) -> Hashable:
        """What its sliding rate is filed under."""
        return self

    @property
    def stated(self) -> Joint:
        """The joint as it was described: for a contact's path, the contact."""
        return self

    @property
    def name(self) -> str:
        """What files and results know it by."""
        return self.link

    @property
    def words(self) -> str:
        """What messages call it: a link's name is in quotes, and a point's is not."""
        return f"the {self.noun} of " + (f"'{self.name}'" if self.name == self.link else self.name)


@dataclass(frozen=True)
class Slide(Joint):
    """`link` slides on `on`: its `point` stays on a line of `on`, and its x-axis points along that line.

    `coincident` is the author's name, if any, for the point of `on` that lies under `point`.
    """

    link: str
    point: str
    on: str = GROUND
    through: complex = 0j
    angle: float = 0.0
    coincident: str = ""
    look: str = ""
    noun, action, surface, way = "slide", "slides on", "the guide of {point}", "the slide of the {link}"

    @property
    def key(self) -> str:
        return self.link


@dataclass(frozen=True)
class Slot(Joint):
    """`point`, of `link`, stays on a line of `on` or, with a `centre`, on a circle. Its links turn freely.

    The centre of a `contact` moves in just this way, as if in a slot beside the surface that it touches.
    """

    link: str
    point: str
    on: str = GROUND
    through: complex = 0j
    angle: float = 0.0
    centre: complex | None = None
    radius: float = 0.0
    coincident: str = ""
    contact: Wheel | None = None
    look: str = ""
    noun, action, surface = "slot", "has {point} in a slot of", "the slot of {point}"
    way = "the {curved}slot at {point}"

    def guide(self, links: Shapes) -> Guide:
        if self.centre is None:
            return super().guide(links)
        return Guide(self.centre + self.radius, 1j, 1 / self.radius)

    @property
    def stated(self) -> Joint:
        return self.contact or self

    @property
    def name(self) -> str:
        return self.point


@dataclass(frozen=True)
class Wheel(Joint):
    """A wheel of `link`, about its point `centre`, touches link `on`.

    With `on_centre`, it touches a circle of `on_radius` about that point: outside it, or `inside`.
    Without, it touches the line of `on` through `through` at `angle`, and lies to the left of that line.
    `teeth` are only for show, and so is `cord`, which says that the line is a taut cord or belt.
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
    teeth: int = 0
    on_teeth: int = 0
    cord: bool = False

    @property
    def point(self) -> str:  # type: ignore[override]
        """The point that stays on the guide."""
        return self.centre

    @property
    def rims(self) -> tuple[Rim, ...]:  # type: ignore[override]
        own = Rim(self.link, self.centre, self.radius, self.teeth)
        if self.on_centre is None:
            return (own,)
        return own, Rim(self.on, self.on_centre, self.on_radius, self.on_teeth, self.inside)

    @property
    def offset(self) -> float:  # type: ignore[override]
        return self.radius if self.on_centre is None or self.inside else -self.radius

    @property
    def track_radius(self) -> float:
        """The radius that the wheel touches: negative when it is inside."""
        return -self.on_radius if self.inside else self.on_radius

    def path(self, links: Shapes, coincident: str = "") -> Slot:
        """The slot that the wheel's centre moves in."""
        through = self.through + 1j * cmath.rect(self.radius, self.angle)
        hub = links[self.on].get(self.on_centre or "")
        radius = 0.0 if hub is None else abs(self.radius + self.track_radius)
        return Slot(self.link, self.centre, self.on, through, self.angle, hub, radius, coincident, self)

    def guide(self, links: Shapes) -> Guide:
        return self.path(links).guide(links)


@dataclass(frozen=True)
class Roll(Wheel):
    """A wheel that rolls: where the surfaces touch, they have one velocity."""

    look: str = ""
    noun, action, surface = "roll", "rolls on", "the rack"


@dataclass(frozen=True)
class Contact(Wheel):
    """A wheel that slides over what it touches, as a cam does. A knife edge has no radius."""

    coincident: str = ""
    look: str = ""
    noun, action, surface = "contact", "slides over", "the face of the {on}"
    way = "the common tangent of the {link} and the {on}"


@dataclass(frozen=True)
class Driver:
    """An input. It turns `link` to a world angle or, if `sliding`, moves it along its slide.

    With a `point` of `link`, it is `sliding` with no slide: its position and rates are that point's components
    along the world angle `direction`.
    """

    link: str
    position: float
    speed: float
    acceleration: float = 0.0
    sliding: bool = False
    point: str | None = None
    direction: float = 0.0

    @property
    def key(self) -> str | tuple[str, float]:
        """What it drives: a link, or a point and a direction."""
        return (self.point, self.direction) if self.point else self.link

    @property
    def name(self) -> str:
        """The point or link that it moves."""
        return self.point or self.link

    @property
    def line(self) -> Slot | None:
        """The line of the frame that a driven point is measured along."""
        return Slot(self.link, self.point, angle=self.direction) if self.point else None

    @property
    def kinds(self) -> tuple[units.Kind, ...]:
        """What its position, speed and acceleration measure."""
        return units.TRAVEL if self.sliding else units.TURN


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
    says how they mesh at the drivers' stated positions. `near_angles` does the same with links' world angles.
    `pins` holds pin diameters. `length_unit` is the unit for showing lengths.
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
    slots: tuple[Slot, ...] = ()
    contacts: tuple[Contact, ...] = ()
    near_angles: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Private copies keep the cached assembly true.
        own: dict[str, Any] = {name: _frozen(points) for name, points in self.links.items()}
        own = {"links": MappingProxyType(own), "near": _frozen(self.near)}
        own |= {name: MappingProxyType(dict(getattr(self, name))) for name in ("pins", "near_angles")}
        lists = ("drivers", "slides", "rolls", "loads", "slots", "contacts")
        vars(self).update(own, **{name: tuple(getattr(self, name)) for name in lists})

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), tuple(_thawed(getattr(self, each.name)) for each in fields(self))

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
    def joints(self) -> tuple[Joint, ...]:
        """Every joint but the pins."""
        return (*self.slides, *self.slots, *self.wheels)

    @cached_property
    def wheels(self) -> tuple[Wheel, ...]:
        """Every pair of surfaces that touch, whether they roll or slide."""
        return (*self.rolls, *self.contacts)

    @property
    def racks(self) -> list[Roll]:
        """The rolls that are on lines."""
        return [roll for roll in self.rolls if roll.on_centre is None]

    @cached_property
    def rims(self) -> tuple[Rim, ...]:
        """The wheels of all its joints."""
        return tuple(rim for joint in self.joints for rim in joint.rims)

    @cached_property
    def paths(self) -> tuple[Slot, ...]:
        """The slots, and then the path of each contact's centre on the link that it touches."""
        return (*self.slots, *(each.path(self.links, each.coincident) for each in self.contacts))

    @cached_property
    def gliders(self) -> tuple[Slide | Slot, ...]:
        """The slides and paths: all whose points are free to move along their guides."""
        return (*self.slides, *self.paths)

    @cached_property
    def named_paths(self) -> Mapping[str, Slot]:
        """A slot is known by its point, and a contact by its link. A second is 'P on arm' or 'cam on lever'."""
        named: dict[str, Slot] = {}
        for path in self.paths:
            name = path.stated.name
            while name in named:
                name += f" on {path.on}"
            named[name] = path
        return MappingProxyType(named)

    @cached_property
    def coincident(self) -> Mapping[tuple[str, str], str]:
        """The author's names for coincident points, each under its link and the point that it lies at."""
        return MappingProxyType({(j.on, j.point): j.coincident for j in self.gliders if j.coincident})

    @cached_property
    def cranks(self) -> Mapping[str, Driver]:
        """The links that drivers turn, with their drivers."""
        return MappingProxyType({driver.link: driver for driver in self.drivers if not driver.sliding})

    @cached_property
    def driven(self) -> Mapping[Driver, Joint]:
        """What each other driver moves along: its slide or, for a point, a line of the frame."""
        return MappingProxyType({d: d.line or self.guides[d.link] for d in self.drivers if d.sliding})

    @property
    def pushed(self) -> list[Slide]:
        """The slides that drivers move."""
        return [slide for slide in self.slides if slide in self.driven.values()]

    @cached_property
    def led(self) -> tuple[Driver, ...]:
        """The drivers of points."""
        return tuple(driver for driver in self.drivers if driver.point)

    def radian(self, driver: Driver) -> float:
        """The move of a driver that is as large as a turn of one radian."""
        return self.size ** driver.kinds[0].length

    @cached_property
    def pegs(self) -> tuple[str, ...]:
        """Links that are nothing but a pin in slots. Nothing turns them, so they are taken not to turn."""
        held = {GROUND, *self.cranks, *self.guides, *(joint.on for joint in self.joints)}
        held |= {rim.link for rim in self.rims}
        pins = [{slot.point} for slot in self.slots]
        return tuple(link for link, points in self.links.items() if link not in held and set(points) in pins)

    def pivot_of(self, link: str) -> str | None:
        """The point at which a link is pinned to the frame."""
        return next((point for point in self.links[link] if point in self.links[GROUND]), None)

    def turning_with(self, link: str) -> list[str]:
        """A link and all that slides join to it: they share one angular velocity."""
        family = [link]
        for member in family:
            for slide in self.slides:
                if member in (slide.link, slide.on):
                    family += [other for other in (slide.link, slide.on) if other not in family]
        return family

    @cached_property
    def size(self) -> float:
        """The mechanism's largest dimension, against which small lengths are judged."""
        spans = [abs(p - q) for link in self.links.values() for p in link.values() for q in link.values()]
        radii = [wheel.radius for wheel in self.wheels] + [p.radius for p in self.paths]
        # A wedge and its follower have no lengths, only places.
        places = [*self.near.values(), *(driver.position for driver in self.driven)]
        reach = max(map(abs, places), default=0.0) if len(self.links) > 2 else 0.0
        return max([*spans, *radii], default=0.0) or reach or 1.0


def _frozen(points: Mapping[str, complex]) -> Mapping[str, complex]:
    return MappingProxyType({name: complex(point) for name, point in points.items()})


def _thawed(value: Any) -> Any:
    """Read-only mappings cannot be pickled or copied as they are."""
    return {key: _thawed(each) for key, each in value.items()} if isinstance(value, Mapping) else value
