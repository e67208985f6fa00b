"""The mechanism file, and the same table given from Python. docs/mechanism-file.md describes it."""

import cmath
import json
import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError, MechanismError, fitting
from . import units
from .entries import Entries
from .joint_tables import NAME, Links, Pose, read_drivers, read_pose, read_slides, read_slot, read_wheel
from .parts import GROUND, Chain, Contact, Driver, Load, Roll
from .shorthands import Points, link_points, split_names

# For each kind of joint, the keys that it is always written with, and those of its guide if that is a circle.
_JOINTS = {"slide": ("link point on", ""), "slot": ("point on", "centre radius")}
_JOINTS |= dict.fromkeys(("roll", "contact"), ("link centre radius on", "on_centre on_radius inside"))
_OPTIONAL = ("teeth", "on_teeth", "cord", "coincident", "look")


def read_parts(table: Mapping[str, Any]) -> tuple[dict[str, Any], list[Pose]]:
    """The fields of the mechanism that a file's table describes, and the poses that it has yet to take."""
    top = Entries(table, "The top level")
    if (version := table.get("format", 1)) != 1 or type(version) is not int:
        raise InputError(
            f"The mechanism is in format {version!r:.20}, and this release reads format 1. "
            "'format' must be a whole number; for a later one, upgrade kinematics-course."
        )
    joints = (f"{noun}s" for noun in _JOINTS)
    top.allow("format", "title", "length_unit", "links", *joints, "drivers", "near", "pins", "loads")
    top.unit = top.name("length_unit", units.LENGTHS, "mm")
    links = {
        name: {link.strip(): 0j}
        if isinstance(link, str) and re.fullmatch(NAME, link)
        else link_points(Entries(link, f"[links.{name}]", top.unit))
        for name, link in top.table("links").data.items()
    }
    if GROUND not in links:
        found = f" The links are: {', '.join(links)}." if links else ""
        raise MechanismError(f"A mechanism needs its fixed link, named [links.ground].{found}")
    points, pins = Chain(links, ()).points, top.table("pins")
    near, near_angles = _near(top.table("near"), links)
    slides, slots = read_slides(top.tables("slides"), links)
    rolls, drivers, poses = [], list[Driver](), list[Pose]()
    for entry in top.tables("rolls"):
        rolls.append(read_wheel(Roll, entry, links, "teeth", "module", "phase", "cord"))
        poses += read_pose(entry, "phase", links, rolls[-1])
    slots = [*(read_slot(entry, links) for entry in top.tables("slots")), *slots]
    contacts = [read_wheel(Contact, entry, links, "coincident") for entry in top.tables("contacts")]
    fields: dict[str, Any] = {"links": links, "near": near, "near_angles": near_angles}
    fields |= {"slides": slides, "slots": slots, "rolls": rolls, "contacts": contacts}
    undriven = Chain(drivers=(), **fields)
    for entry in top.tables("drivers"):
        driver, *more = read_drivers(entry, undriven)
        drivers += [driver, *more]
        poses += read_pose(entry, "at", links, driver)
    for link in Chain(links, (*drivers, *(pose.hold for pose in poses))).cranks:
        _check_crank(link, top.table("links").get(link), links[GROUND])
    fields |= {
        "drivers": drivers,
        "pins": {fitting(point, points): pins.length(point) for point in pins.data},
        "loads": tuple(_load(entry, links) for entry in top.tables("loads")),
        "title": top.text("title", "Mechanism"),
        "length_unit": top.unit,
    }
    return fields, poses


def _near(near: Entries, links: Links) -> tuple[Points, dict[str, float]]:
    """Points' rough places, and links' rough angles."""
    points, places, angles = Chain(links, ()).points, {}, {}
    for key, value in near.data.items():
        if fitting(key, links) in links and key not in points and not isinstance(value, list | tuple):
            angles[fitting(key, links)] = near.angle(key)
        else:
            places[fitting(key, points)] = near.pair(key)
    return places, angles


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


def _load(entry: Entries, links: Links) -> Load:
    entry.allow("point", "force", "angle", "link", "torque")
    if "torque" in entry.data or "link" in entry.data:
        entry.allow("link", "torque")
        return Load(link=fitting(entry.text("link"), links), torque=entry.quantity("torque", units.TORQUE))
    point = fitting(entry.text("point"), Chain(links, ()).points)
    if isinstance(entry.get("force"), list | tuple):
        entry.allow("point", "force")
        return Load(point, entry.pair("force", units.FORCE, "N"))
    return Load(point, cmath.rect(entry.quantity("force", units.FORCE), entry.angle("angle")))


def dumps(mechanism: Chain) -> str:
    """The text of a file that loads as exactly this mechanism."""
    unit = mechanism.length_unit

    def length(value: float) -> str:
        return _number(value, units.LENGTH, unit)

    def place(point: complex) -> str:
        return f"[{length(point.real)}, {length(point.imag)}]"

    def angle(value: float) -> str:
        return _number(value, units.ANGLE, "deg")

    def value(key: str, held: Any) -> str:
        if isinstance(held, str | bool) or key.endswith("teeth"):
            return _text(held)
        return {"angle": angle, "through": place, "centre": place}.get(key, length)(held)

    def table(head: str, entries: Mapping[str, str]) -> None:
        lines.extend(["", head, *(f"{_key(key)} = {value}" for key, value in entries.items())])

    lines = ["format = 1", f"title = {_text(mechanism.title)}", f"length_unit = {_text(unit)}"]
    for name, points in mechanism.links.items():
        table(f"[links.{_key(name)}]", {point: place(at) for point, at in points.items()})
    for joint in mechanism.joints:
        always, circle = _JOINTS[joint.noun]
        keys = f"{always} {circle if joint.guide(mechanism.links).curvature else 'through angle'}".split()
        keys += [key for key in _OPTIONAL if getattr(joint, key, None)]
        table(f"[[{joint.noun}s]]", {key: value(key, getattr(joint, key)) for key in keys})
    for driver in mechanism.drivers:
        entries = {"link": _text(driver.link), "angle": angle(driver.position)}
        if driver.sliding:
            pointed = {"point": _text(driver.name), "direction": angle(driver.direction)}
            entries = pointed if driver.point else {"slide": _text(driver.link)}
            entries["position"] = length(driver.position)
        entries["speed"] = _quantity(driver.speed, driver.kinds[1])
        if driver.acceleration:
            entries["acceleration"] = _quantity(driver.acceleration, driver.kinds[2])
        table("[[drivers]]", entries)
    for load in mechanism.loads:
        if load.point is None:
            entries = {"link": _text(load.link or ""), "torque": _quantity(load.torque, units.TORQUE)}
        else:
            entries = {"point": _text(load.point), "force": f"[{load.force.real}, {load.force.imag}]"}
        table("[[loads]]", entries)
    if mechanism.pins:
        table("[pins]", {point: length(diameter) for point, diameter in mechanism.pins.items()})
    near = {point: place(at) for point, at in mechanism.near.items()}
    if near := {link: angle(value) for link, value in mechanism.near_angles.items()} | near:
        table("[near]", near)
    return "\n".join(lines) + "\n"


def _number(value: float, kind: units.Kind, unit: str) -> str:
    """A bare number in `unit` or, where no such number reads back exactly, text in SI."""
    size = kind.units[unit]
    for digits in (12, 15, 16, 17):
        if float(number := f"{value / size:.{digits}g}") * size == value:
            return number
    return _quantity(value, kind)


def _quantity(value: float, kind: units.Kind) -> str:
    """Text in SI or, if they hold the value exactly in a few figures, in rpm."""
    amount, sense = (abs(value), " cw" if value < 0 else " ccw") if kind.turning else (value, "")
    si = next(unit for unit, size in kind.units.items() if size == 1)
    for unit in ("rpm", si) if kind is units.OMEGA else (si,):
        if float(number := f"{amount / kind.units[unit]:.10g}") * kind.units[unit] == amount:
            return f'"{number} {unit}{sense}"'
    return f'"{float(amount)} {si}{sense}"'


def _text(text: str | int) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _text(name)
