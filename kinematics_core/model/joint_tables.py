"""A file's joints and drivers, each read from its own table."""

import cmath
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from ..errors import MechanismError
from . import units
from .entries import Entries
from .parts import GROUND, Chain, Driver, Roll, Slide, Slot, Wheel
from .shorthands import Points, split_names

Links = Mapping[str, Points]
Read = TypeVar("Read", bound=Wheel)

_LINE = ("through", "angle", "along")
_CIRCLE = ("on_centre", "on_radius", "inside", "on_teeth", "ratio")
NAME = r"\s*[\w'′]{1,40}\s*"


class Pose(NamedTuple):
    """What holds at the stated instant. It settles a driver's position, or how two wheels mesh.

    `hold` is a driver at rest that keeps a link at its angle, or a point on a line. Where the point must lie on
    one half of that line, `ray` gives the half's start and direction.
    """

    key: str  # that states it
    hold: Driver
    settles: Driver | Roll
    ray: tuple[complex, complex] | None = None


def read_slides(entries: list[Entries], links: Links) -> tuple[list[Slide], list[Slot]]:
    """A link's second slide is only a slot, if other slides keep it from turning there, as in a wedge."""
    slides, seconds, slots = list[Slide](), list[Slide](), []
    for entry in entries:
        more = _more(entry, "link", "point", "on", *_LINE, "coincident")
        link, on = entry.name("link", links), entry.name("on", links, GROUND)
        slide = Slide(link, _point(entry, "point", links[link]), on, *_line(entry, links[on]), **more)
        (seconds if any(other.link == link for other in slides) else slides).append(slide)
    firsts = Chain(links, (), tuple(slides))
    for slide in seconds:
        if slide.on in firsts.turning_with(slide.link) and slide.point not in links[slide.on]:
            slots.append(Slot(**vars(slide)))
        else:
            slides.append(slide)
    return slides, slots


def read_slot(entry: Entries, links: Links) -> Slot:
    curved = "centre" in entry.data or "radius" in entry.data
    more = _more(entry, "point", "on", "centre", "radius", *(() if curved else _LINE), "coincident")
    points = Chain(links, ()).points
    point, on = entry.name("point", points), entry.name("on", links, GROUND)
    if curved:
        more |= {"centre": _place(entry, "centre", links[on]), "radius": entry.length("radius")}
    return Slot(points[point][0], point, on, *_line(entry, links[on]), **more)


def read_wheel(kind: type[Read], entry: Entries, links: Links, *keys: str) -> Read:
    """A roll or a contact. `keys` are those that only its own kind takes."""
    on_wheel = any(key in entry.data for key in _CIRCLE)
    more = _more(entry, "link", "centre", "radius", "on", *_CIRCLE, *(() if on_wheel else _LINE), *keys)
    if (cord := entry.flag("cord")) and on_wheel:
        raise entry.error("cord", "make the belt a link, and give each pulley a roll `on` it.")
    link, on = entry.name("link", links), entry.name("on", links, GROUND)
    centre, inside = _point(entry, "centre", links[link]), entry.flag("inside")
    on_centre = _point(entry, "on_centre", links[on]) if on_wheel else None
    spans = [abs(at[centre] - at[on_centre]) for at in links.values() if centre in at and on_centre in at]
    teeth = [_teeth(entry, key) for key in ("teeth", "on_teeth")]
    radius, on_radius = _radii(entry, teeth, on_wheel, inside, spans)
    track = (on, on_centre, on_radius, inside, *_line(entry, links[on]))
    return kind(link, centre, radius, *track, teeth[0], teeth[1], cord, **more)


def _teeth(entry: Entries, key: str) -> int:
    count = entry.number(key) if key in entry.data else 0
    if count % 1:
        raise entry.error(key, "a wheel has a whole number of teeth.")
    return int(count)


def _radii(entry: Entries, teeth: list[int], on_wheel: bool, inside: bool, spans: list[float]) -> list[float]:
    """Both pitch radii: as given, from the module, or from their ratio and one radius or the centre distance."""
    keys = ("radius", "on_radius")
    radii = {key: entry.length(key) for key in keys if key in entry.data}

    def settle(key: str, radius: float, by: str) -> None:
        if not math.isclose(radii.setdefault(key, radius), radius, rel_tol=1e-6):
            raise entry.error(by, "this does not agree with the wheels' other sizes.")

    if "module" in entry.data:
        entry.get("teeth")
        for key, count in zip(keys, teeth, strict=True):
            if count:
                settle(key, entry.length("module") * count / 2, "module")
    ratios = {"ratio": entry.number("ratio")} if "ratio" in entry.data else {}
    for by, ratio in (ratios | ({"teeth": teeth[1] / teeth[0]} if all(teeth) else {})).items():
        if inside and ratio <= 1:
            raise entry.error(by, "a ring must be larger than the wheel inside it.")
        if not radii and not spans:
            raise entry.error(by, "no link carries both centres, so give a 'radius' or the 'module' too.")
        if "radius" not in radii:
            apart = ratio - 1 if inside else ratio + 1  # the centres' distance, in radii
            radii["radius"] = radii["on_radius"] / ratio if radii else spans[0] / apart
        settle("on_radius", radii["radius"] * ratio, by)
    if not on_wheel:
        radii["on_radius"] = 0.0
    return [radii[key] if key in radii else entry.length(key) for key in keys]


def _more(entry: Entries, *keys: str) -> dict[str, Any]:
    """Allows a joint these keys, and reads those that only name it or draw it."""
    entry.allow(*keys, "look")
    name, look = entry.text("coincident", ""), entry.text("look", "").strip().casefold()
    if name and not re.fullmatch(NAME, name):
        raise entry.error("coincident", 'give a point\'s name, such as "Q".')
    return {"look": look} | ({"coincident": name.strip()} if name else {})


def read_pose(entry: Entries, key: str, links: Links, settles: Driver | Roll) -> Iterator[Pose]:
    if key not in entry.data:
        return
    if key == "phase" and not isinstance(entry.get(key), Mapping):
        yield Pose(key, Driver(settles.link, entry.angle(key), 0.0), settles)
        return
    pose = Entries(entry.get(key), f"{entry.where}, key '{key}',", entry.unit)
    if "point" not in pose.data:
        pose.allow("link", "angle", "point")
        yield Pose(key, Driver(pose.name("link", links), pose.angle("angle"), 0.0), settles)
        return
    points = Chain(links, ()).points
    point, ray = pose.name("point", [name for name in points if name not in links[GROUND]]), None
    if axis := next((axis for axis in "xy" if axis in pose.data), None):
        pose.allow("point", axis)
        across, place = math.pi / 2 * (axis == "y"), pose.length(axis)
    else:
        pose.allow("point", "x", "y", "from", "angle")
        ray = _place(pose, "from", links[GROUND]), cmath.rect(1, pose.angle("angle"))
        across, place = pose.angle("angle") + math.pi / 2, (ray[0] / ray[1]).imag
    yield Pose(key, Driver(points[point][0], place, 0.0, 0.0, True, point, across), settles, ray)


def _place(entry: Entries, key: str, points: Points) -> complex:
    """A place on a link: [x, y], or one of its points."""
    return points[entry.name(key, points)] if isinstance(entry.get(key), str) else entry.pair(key)


def _point(entry: Entries, key: str, points: Points) -> str:
    """A named point of a link. A link's only point need not be named."""
    return entry.name(key, points, next(iter(points)) if len(points) == 1 else None)


def _line(entry: Entries, points: Points) -> tuple[complex, float]:
    """A line of a link: `along` two of its points, or `through` a place at an `angle`."""
    through, angle = 0j, entry.angle("angle", 0)
    if "along" in entry.data:
        names = split_names(entry.text("along").strip())
        if len(names) != 2 or not set(names) <= set(points) or points[names[0]] == points[names[1]]:
            raise entry.error("along", f"name two separate points of the link it is on: {', '.join(points)}.")
        if "angle" in entry.data:
            raise entry.error("along", "this gives the line's direction, so leave out 'angle'.")
        through, angle = points[names[0]], cmath.phase(points[names[1]] - points[names[0]])
    return _place(entry, "through", points) if "through" in entry.data else through, angle


def read_drivers(entry: Entries, chain: Chain) -> list[Driver]:
    if "point" in entry.data:
        return _point_drivers(entry, chain)
    entry.allow("link", "angle", "slide", "position", "point", "at", "speed", "acceleration")
    sliding = "slide" in entry.data
    if set(entry.data) & ({"link", "angle"} if sliding else {"position"}):
        raise MechanismError(f"{entry.where} takes either 'link' with 'angle', or 'slide' with 'position'.")
    link = entry.name("slide", chain.guides) if sliding else entry.name("link", chain.links)
    # A gear that carries nothing but its centre looks the same at every angle, so it need not have one.
    hubs = [(rim.link, rim.centre) for roll in chain.rolls for rim in roll.rims]
    guides = (*chain.gliders, *chain.racks)
    plain = all(each.on != link for each in guides) and all((link, p) in hubs for p in chain.links[link])
    position = 0.0
    if not _is_posed(entry):
        position = entry.length("position") if sliding else entry.angle("angle", 0 if plain else None)
    _, speed, gain = units.TRAVEL if sliding else units.TURN
    rates = entry.quantity("speed", speed), entry.quantity("acceleration", gain, default=0)
    return [Driver(link, position, *rates, sliding)]


def _point_drivers(entry: Entries, chain: Chain) -> list[Driver]:
    """One driver along `direction` and, where the point's whole motion is given, a second across it."""
    entry.allow("point", "direction", "position", "at", "speed", "acceleration", "acceleration_direction")
    points, near, whole = chain.points, chain.near, "acceleration_direction" in entry.data
    point, direction = entry.name("point", points), entry.angle("direction")
    back = cmath.rect(1, -direction)
    place = near.get(point, 0j) * back
    if not _is_posed(entry) and ("position" in entry.data or point not in near):
        paired = isinstance(entry.get("position"), list | tuple)
        place = entry.pair("position") * back if paired else complex(entry.length("position"), place.imag)
    turn = entry.angle("acceleration_direction") - direction if whole else 0.0
    gain = cmath.rect(entry.quantity("acceleration", units.ACCELERATION, default=0), turn)
    link, speed = points[point][0], entry.quantity("speed", units.SPEED)
    along = Driver(link, place.real, speed, gain.real, True, point, direction)
    across = Driver(link, place.imag, 0.0, gain.imag, True, point, direction + math.pi / 2)
    return [along, across] if whole else [along]


def _is_posed(entry: Entries) -> bool:
    for key in ("angle", "position"):
        if key in entry.data and "at" in entry.data:
            raise entry.error("at", f"this says where the driver is, so leave out '{key}'.")
    return "at" in entry.data
