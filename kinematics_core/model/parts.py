"""A mechanism as immutable data: links that carry named points, joints and drivers.

Everything is SI and radians, anticlockwise positive. A point or a vector is a complex number x + iy.
"""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType

GROUND = "ground"


@dataclass(frozen=True)
class Slide:
    """`link` slides on `on`: its `point` stays on a line of `on`, and its x-axis points along that line.

    `coincident` is the author's name, if any, for the point of `on` that lies under `point`.
    """

    link: str
    point: str
    on: str = GROUND
    through: complex = 0j
    angle: float = 0.0
    coincident: str = ""

    @property
    def key(self) -> str:
        return self.link


@dataclass(frozen=True)
class Roll:
    """A wheel of `link`, about its point `centre`, rolls without slip on link `on`.

    With `on_centre`, it rolls on a circle of `on_radius` about that point: outside it, or `inside`.
    Without, it rolls on the line of `on` through `through` at `angle`, and lies to the left of that line.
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
    def track_radius(self) -> float:
        """The radius that the wheel rolls on: negative when it rolls inside."""
        return -self.on_radius if self.inside else self.on_radius


@dataclass(frozen=True)
class Contact(Roll):
    """Surfaces that touch as a `Roll`'s do, but slip. A knife edge has no radius."""

    coincident: str = ""


@dataclass(frozen=True)
class Slot:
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
    contact: Contact | None = None

    @property
    def key(self) -> "Slot":
        return self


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
        return (self.point, self.direction) if self.point else self.link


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
        links = {name: _frozen(points) for name, points in self.links.items()}
        object.__setattr__(self, "links", MappingProxyType(links))
        object.__setattr__(self, "near", _frozen(self.near))
        for name in ("pins", "near_angles"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))
        for name in ("drivers", "slides", "rolls", "loads", "slots", "contacts"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Read-only mappings cannot be pickled or copied as they are.
        links = {name: dict(points) for name, points in self.links.items()}
        plain = {
            "links": links,
            **{name: dict(getattr(self, name)) for name in ("near", "pins", "near_angles")},
        }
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

    @property
    def wheels(self) -> tuple[Roll, ...]:
        """Every pair of surfaces that touch, whether they roll or slip."""
        return (*self.rolls, *self.contacts)

    @cached_property
    def paths(self) -> tuple[Slot, ...]:
        """The slots, and then the path of each contact's centre on the link that it touches."""
        paths = []
        for each in self.contacts:
            through = each.through + 1j * cmath.rect(each.radius, each.angle)
            centre = None if each.on_centre is None else self.links[each.on][each.on_centre]
            radius = 0.0 if centre is None else abs(each.radius + each.track_radius)
            curve = (through, each.angle, centre, radius)
            paths.append(Slot(each.link, each.centre, each.on, *curve, each.coincident, each))
        return (*self.slots, *paths)

    @cached_property
    def named_paths(self) -> Mapping[str, Slot]:
        """A slot is known by its point, and a contact by its link. A second is 'P on arm' or 'cam on lever'."""
        named: dict[str, Slot] = {}
        for path in self.paths:
            name = path.link if path.contact else path.point
            while name in named:
                name += f" on {path.on}"
            named[name] = path
        return MappingProxyType(named)

    @cached_property
    def coincident(self) -> Mapping[tuple[str, str], str]:
        """The author's names for coincident points, each under its link and the point that it lies at."""
        joints: list[Slide | Slot] = [*self.slides, *self.paths]
        return MappingProxyType({(j.on, j.point): j.coincident for j in joints if j.coincident})

    @cached_property
    def pegs(self) -> tuple[str, ...]:
        """Links that are nothing but a pin in slots. Nothing turns them, so they are taken not to turn."""
        joints: list[Slide | Roll] = [*self.slides, *self.wheels]
        held = {GROUND, *(link for joint in joints for link in (joint.link, joint.on))}
        held |= {slot.on for slot in self.slots} | {d.link for d in self.drivers if not d.sliding}
        pins = [{slot.point} for slot in self.slots]
        return tuple(link for link, points in self.links.items() if link not in held and set(points) in pins)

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
        places = [*self.near.values(), *(driver.position for driver in self.drivers if driver.sliding)]
        reach = max(map(abs, places), default=0.0) if len(self.links) > 2 else 0.0
        return max([*spans, *radii], default=0.0) or reach or 1.0


def _frozen(points: Mapping[str, complex]) -> Mapping[str, complex]:
    return MappingProxyType({name: complex(point) for name, point in points.items()})
