"""The mechanism file, and the same table given from Python. docs/mechanism-file.md describes it."""

import cmath
import json
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, MechanismError
from . import units
from .entries import Entries
from .parts import GROUND, Chain, Driver, Load, Roll, Slide
from .shorthands import Points, link_points, split_names

Links = Mapping[str, Points]


def read_parts(table: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the mechanism that a file's table describes."""
    top = Entries(table, "The top level")
    if (version := table.get("format", 1)) != 1 or type(version) is not int:
        raise InputError(
            f"The mechanism is in format {version!r:.20}, and this release reads format 1. "
            "'format' must be a whole number; for a later one, upgrade kinematics-course."
        )
    top.allow(
        "format", "title", "length_unit", "links", "slides", "rolls", "drivers", "near", "pins", "loads"
    )
    top.unit = top.name("length_unit", units.LENGTHS, "mm")
    links = {
        name: {link.strip(): 0j}
        if isinstance(link, str) and re.fullmatch(r"\s*[\w'′]{1,40}\s*", link)
        else link_points(Entries(link, f"[links.{name}]", top.unit))
        for name, link in top.table("links").data.items()
    }
    if GROUND not in links:
        found = f" The links are: {', '.join(links)}." if links else ""
        raise MechanismError(f"A mechanism needs its fixed link, named [links.ground].{found}")
    slides = tuple(_slide(entry, links) for entry in top.tables("slides"))
    drivers = tuple(_driver(entry, links, slides) for entry in top.tables("drivers"))
    for driver in drivers:
        if not driver.sliding:
            _check_crank(driver.link, top.table("links").get(driver.link), links[GROUND])
    near, pins = top.table("near"), top.table("pins")
    return {
        "links": links,
        "slides": slides,
        "rolls": tuple(_roll(entry, links) for entry in top.tables("rolls")),
        "drivers": drivers,
        "near": {point: near.pair(point) for point in near.data},
        "pins": {point: pins.length(point) for point in pins.data},
        "loads": tuple(_load(entry) for entry in top.tables("loads")),
        "title": top.text("title", "Mechanism"),
        "length_unit": top.unit,
    }


def _slide(entry: Entries, links: Links) -> Slide:
    entry.allow("link", "point", "on", "through", "angle", "along")
    link, on = entry.name("link", links), entry.name("on", links, GROUND)
    return Slide(link, _point(entry, "point", links[link]), on, *_line(entry, links[on]))


def _roll(entry: Entries, links: Links) -> Roll:
    wheel, circle = ("link", "centre", "radius", "on"), ("on_centre", "on_radius", "inside")
    on_wheel = any(key in entry.data for key in circle)
    entry.allow(*wheel, *circle, *(() if on_wheel else ("through", "angle", "along")))
    link, on = entry.name("link", links), entry.name("on", links, GROUND)
    centre, radius = _point(entry, "centre", links[link]), entry.length("radius")
    if not on_wheel:
        through, angle = _line(entry, links[on])
        return Roll(link, centre, radius, on, through=through, angle=angle)
    inside = entry.get("inside", False)
    if not isinstance(inside, bool):
        raise entry.error("inside", "this must be true or false, with no quotes.")
    return Roll(
        link, centre, radius, on, _point(entry, "on_centre", links[on]), entry.length("on_radius"), inside
    )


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
    if "through" in entry.data:
        named = isinstance(entry.get("through"), str)
        through = points[entry.name("through", points)] if named else entry.pair("through")
    return through, angle


def _driver(entry: Entries, links: Links, slides: tuple[Slide, ...]) -> Driver:
    entry.allow("link", "angle", "slide", "position", "speed", "acceleration")
    sliding = "slide" in entry.data
    if set(entry.data) & ({"link", "angle"} if sliding else {"position"}):
        raise MechanismError(f"{entry.where} takes either 'link' with 'angle', or 'slide' with 'position'.")
    return Driver(
        entry.name("slide", [slide.link for slide in slides]) if sliding else entry.name("link", links),
        entry.length("position") if sliding else entry.angle("angle"),
        entry.quantity("speed", units.SPEED if sliding else units.OMEGA),
        entry.quantity("acceleration", units.ACCELERATION if sliding else units.ALPHA, default=0),
        sliding,
    )


def _check_crank(name: str, typed: str | Mapping[str, Any], fixed: Points) -> None:
    """A crank that is named towards its pivot would be set half a turn from the angle that was meant."""
    if isinstance(typed, str) or any(isinstance(value, list | tuple) for value in typed.values()):
        return
    key = next((key for key in typed if len(split_names(key)) == 2), None)
    if key and (ends := split_names(key))[1] in fixed and ends[0] not in fixed:
        raise MechanismError(
            f"[links.{name}], key '{key}': a driver's angle is measured from its pivot {ends[1]}, "
            f"so write {('-' * ('-' in key)).join(reversed(ends))}."
        )


def _load(entry: Entries) -> Load:
    entry.allow("point", "force", "angle", "link", "torque")
    if "torque" in entry.data or "link" in entry.data:
        entry.allow("link", "torque")
        return Load(link=entry.text("link"), torque=entry.quantity("torque", units.TORQUE))
    if isinstance(entry.get("force"), list | tuple):
        entry.allow("point", "force")
        return Load(entry.text("point"), entry.pair("force", units.FORCE, "N"))
    return Load(entry.text("point"), cmath.rect(entry.quantity("force", units.FORCE), entry.angle("angle")))


def dumps(mechanism: Chain) -> str:
    """The text of a file that loads as exactly this mechanism."""
    unit = mechanism.length_unit

    def length(value: float) -> str:
        return _number(value, units.LENGTH, unit, "m")

    def place(point: complex) -> str:
        return f"[{length(point.real)}, {length(point.imag)}]"

    def angle(value: float) -> str:
        return _number(value, units.ANGLE, "deg", "rad")

    def table(head: str, entries: Mapping[str, str]) -> None:
        lines.extend(["", head, *(f"{_key(key)} = {value}" for key, value in entries.items())])

    lines = ["format = 1", f"title = {_text(mechanism.title)}", f"length_unit = {_text(unit)}"]
    for name, points in mechanism.links.items():
        table(f"[links.{_key(name)}]", {point: place(at) for point, at in points.items()})
    for slide in mechanism.slides:
        entries = {"link": _text(slide.link), "point": _text(slide.point), "on": _text(slide.on)}
        table("[[slides]]", entries | {"through": place(slide.through), "angle": angle(slide.angle)})
    for roll in mechanism.rolls:
        entries = {"link": _text(roll.link), "centre": _text(roll.centre), "radius": length(roll.radius)}
        entries["on"] = _text(roll.on)
        if roll.on_centre is None:
            entries |= {"through": place(roll.through), "angle": angle(roll.angle)}
        else:
            entries |= {"on_centre": _text(roll.on_centre), "on_radius": length(roll.on_radius)}
            entries["inside"] = "true" if roll.inside else "false"
        table("[[rolls]]", entries)
    for driver in mechanism.drivers:
        if driver.sliding:
            entries = {"slide": _text(driver.link), "position": length(driver.position)}
            entries["speed"] = _quantity(driver.speed, units.SPEED, "m/s")
            acceleration = _quantity(driver.acceleration, units.ACCELERATION, "m/s^2")
        else:
            entries = {"link": _text(driver.link), "angle": angle(driver.position)}
            entries["speed"] = _quantity(driver.speed, units.OMEGA, "rpm", "rad/s")
            acceleration = _quantity(driver.acceleration, units.ALPHA, "rad/s^2")
        table("[[drivers]]", entries | ({"acceleration": acceleration} if driver.acceleration else {}))
    for load in mechanism.loads:
        if load.point is None:
            entries = {"link": _text(load.link or ""), "torque": _quantity(load.torque, units.TORQUE, "N m")}
        else:
            entries = {"point": _text(load.point), "force": f"[{load.force.real}, {load.force.imag}]"}
        table("[[loads]]", entries)
    if mechanism.pins:
        table("[pins]", {point: length(diameter) for point, diameter in mechanism.pins.items()})
    if mechanism.near:
        table("[near]", {point: place(at) for point, at in mechanism.near.items()})
    return "\n".join(lines) + "\n"


def _number(value: float, kind: units.Kind, unit: str, si: str) -> str:
    """A bare number in `unit` or, where no such number reads back exactly, text in SI."""
    size = kind.units[unit]
    for digits in (12, 15, 16, 17):
        if float(number := f"{value / size:.{digits}g}") * size == value:
            return number
    return _quantity(value, kind, si)


def _quantity(value: float, kind: units.Kind, *choices: str) -> str:
    """Text in the first unit that holds the value exactly in a few figures, or else in the last, SI, one."""
    amount, sense = (abs(value), " cw" if value < 0 else " ccw") if kind.turning else (value, "")
    for unit in choices:
        if float(number := f"{amount / kind.units[unit]:.10g}") * kind.units[unit] == amount:
            return f'"{number} {unit}{sense}"'
    return f'"{float(amount)} {choices[-1]}{sense}"'


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _text(name)
