"""The controls under Sizes: every number, and what else can be done to the point or link that is picked."""

import cmath
import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from kinematics_core import InputError
from kinematics_core.model import units
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND

from ..reading.document import JOINTS, Table
from ..reading.sketch import Sketch
from . import naming, shapes, tools
from .controls import Control
from .edit import Edit, degrees, tidy
from .sizes import dimensions, heading, read_typed, set_size

FEWEST_TEETH = 18
_WAYS: dict[float, str] = {0: "to the right", 90: "upwards", 180: "to the left", 270: "downwards"}


def size_controls(sketch: Sketch, scales_all: bool = False) -> Iterator[Control]:
    """With `scales_all`, a length that is typed scales the whole sketch."""
    if not sketch.readable or "links" not in sketch.table:
        return
    chain = sketch.chain
    for point in chain.points:
        yield from (each._replace(about=f"point {point}") for each in _of_point(sketch, point))
    for link in [*chain.numbers][1:]:
        yield from (each._replace(about=f"link {link}") for each in _of_link(sketch, link))
    for each in dimensions(sketch.table, chain):
        value = each.within(sketch.filled)
        is_number = isinstance(value, int | float)
        unit = {units.LENGTH: chain.length_unit, units.ANGLE: "°"}.get(each.kind, "") * is_number
        apply = partial(set_size, each, scales_all)
        yield Control(
            each.group,
            each.label,
            apply,
            "text",
            f"{value:.7g}" if is_number else value,
            unit,
            link=each.link,
        )
    for kind in (*JOINTS, "drivers", "loads"):
        for index, entry in enumerate(sketch.table.get(kind, [])):
            yield from _of_entry(sketch, kind, index, entry)
    yield Control("units", "lengths are in", _set_unit, "choice", chain.length_unit, options=[*units.LENGTHS])


def _of_point(sketch: Sketch, point: str) -> Iterator[Control]:
    group, carriers = f"point {point}", sketch.chain.points[point]
    yield Control(group, "name", lambda edit, typed: naming.rename_point(edit, point, typed), value=point)
    for link in sketch.moving(point):
        own, shape = [*sketch.chain.links[link]], sketch.table["links"][link]
        if point in own[2:] and (now := shapes.wording_of(shape, own[0], own[1], point)):
            ways = shapes.wordings(own[0], own[1], point)
            apply = partial(
                lambda link, ways, edit, way: shapes.reword(edit, link, point, *ways[way]), link, ways
            )
            yield Control(group, f"on the {spoken(link)}", apply, "choice", now, options=[*ways])
    if GROUND in carriers and (at := sketch.places[point] / sketch.unit):
        unit, origin = (
            sketch.chain.length_unit,
            next((p for p, place in sketch.places.items() if not place), "0, 0"),
        )
        yield Control(group, f"from {origin}", partial(_set_reach, point), value=f"{abs(at):.6g}", unit=unit)
        bearing = f"{math.degrees(cmath.phase(at)):.6g}"
        yield Control(group, "at", partial(_set_bearing, point), value=bearing, unit="°")
    if len(carriers) > 1 and point not in sketch.table.get("pins", {}):
        yield Control(group, "pin's diameter", partial(set_pin, point), unit=sketch.chain.length_unit)
    if GROUND not in carriers:
        yield Control(group, "force on it", partial(_add_load, {"point": point}), unit="N")
        if sketch.now:
            yield Control(group, "Other assembly", lambda edit, _: tools.flip(edit, point), "button")
    yield Control(group, "Delete", lambda edit, _: naming.delete_point(edit, point), "button")


def _of_link(sketch: Sketch, link: str) -> Iterator[Control]:
    group, chain = f"link {sketch.chain.numbers[link]}, the {spoken(link)}", sketch.chain
    yield Control(
        group, "name", lambda edit, typed: naming.rename_link(edit, link, typed), value=spoken(link)
    )
    if sketch.now and len(chain.links[link]) > 1 and link not in (*sketch.held.angles, *chain.guides):
        now = f"{math.degrees(cmath.phase(sketch.lies[link].axis)) % 360:.4g}"
        yield Control(group, "its angle now", partial(_set_angle, link), value=now, unit="°")
    yield Control(group, "torque on it", partial(_add_load, {"link": link}), unit="N m")
    yield Control(group, "Delete", lambda edit, _: naming.sweep_up(edit, [link]), "button")


def _of_entry(sketch: Sketch, kind: str, index: int, entry: Table) -> Iterator[Control]:
    group, chain = heading(sketch.table, kind, index), sketch.chain
    if kind in ("rolls", "contacts"):
        wheel = getattr(chain, kind)[index]
        ends = {"link": ("wheel is part of", wheel.centre), "on": ("other is part of", wheel.on_centre)}
        for key, (label, centre) in ends.items():
            options = {spoken(link): link for link in chain.points.get(centre, ())}
            if len(options) > 1:
                apply = partial(_set_carrier, kind, index, key, options)
                yield Control(group, label, apply, "choice", spoken(getattr(wheel, key)), options=[*options])
        if "on_teeth" in entry and not entry.keys() & {"radius", "on_radius", "module"}:
            sizes = {
                "radius": wheel.radius,
                "on_radius": wheel.on_radius,
                "module": 2 * wheel.radius / wheel.teeth,
            }
            labels = (f"radius of {spoken(wheel.link)}", f"radius of {spoken(wheel.on)}", "module")
            for (key, size), label in zip(sizes.items(), labels, strict=True):
                apply = partial(_size_gears, index, key)
                yield Control(group, label, apply, value=f"{size / sketch.unit:.6g}", unit=chain.length_unit)
        if wheel.on_centre:
            side = "inside" if wheel.inside else "outside"
            yield Control(
                group,
                "touches",
                partial(_set_side, kind, index),
                "choice",
                side,
                options=["outside", "inside"],
            )
    yield Control(group, "Delete", lambda edit, _: naming.delete_entry(edit, kind, index), "remove")


def _set_unit(edit: Edit, unit: str) -> None:
    """The numbers stay as they are, since they are the book's."""
    edit.growth = units.LENGTHS[unit] / edit.unit
    edit.places = {point: at * edit.growth for point, at in edit.places.items()}
    edit.table["length_unit"] = unit
    for driver in edit.entries("drivers"):
        if driver.get("speed") == tools.first_speed(edit.before.chain.length_unit):
            driver["speed"] = tools.first_speed(unit)


def _length(edit: Edit, typed: str) -> float:
    edit.sized = True
    if (length := float(read_typed(units.LENGTH, typed, 0, edit.chain.length_unit))) <= 0:
        raise InputError("That must be more than zero.")
    return length * edit.unit


def _set_reach(point: str, edit: Edit, typed: str) -> None:
    shapes.move_pivot(edit, point, cmath.rect(_length(edit, typed), cmath.phase(edit.places[point])))


def _set_bearing(point: str, edit: Edit, typed: str) -> None:
    angle = math.radians(float(read_typed(units.ANGLE, typed, 0, "")))
    shapes.move_pivot(edit, point, cmath.rect(abs(edit.places[point]), angle))


def _size_gears(index: int, key: str, edit: Edit, typed: str) -> None:
    """The file gives teeth and a centre distance, which can never disagree. So those follow a radius."""
    roll, size = edit.chain.rolls[index], _length(edit, typed)
    radii = {"radius": roll.radius, "on_radius": roll.on_radius} | {key: size}
    if key == "module":
        radii = {"radius": size * roll.teeth / 2, "on_radius": size * roll.on_teeth / 2}
    else:
        ratio = Fraction(radii["on_radius"] / radii["radius"]).limit_denominator(2000)
        times = math.ceil(FEWEST_TEETH / max(min(ratio.numerator, ratio.denominator), 1))
        edit.put(("rolls", index, "teeth"), ratio.denominator * times)
        edit.put(("rolls", index, "on_teeth"), ratio.numerator * times)
    span = radii["on_radius"] + radii["radius"] * (-1 if roll.inside else 1)
    shapes.set_apart(edit, str(roll.on_centre), roll.centre, span)


def set_pin(point: str, edit: Edit, typed: str) -> None:
    edit.table.setdefault("pins", {})[point] = read_typed(units.LENGTH, typed, 0, edit.chain.length_unit)


def _add_load(where: Table, edit: Edit, typed: str) -> None:
    if "point" in where:
        # Across a slider's line, a force would do no work.
        lines = (
            each.angle for each in edit.chain.slides if (each.point, each.on) == (where["point"], GROUND)
        )
        angle = tidy((math.degrees(next(lines, 0.0)) + 180) % 360)
        edit.add("loads", **where, force=read_typed(units.FORCE, typed, 0, ""), angle=angle)
        edit.said.append(f"It acts {_WAYS.get(angle, f'at {angle}°')}. Its angle is in the list below.")
    else:
        edit.add("loads", **where, torque=read_typed(units.TORQUE, typed, 0, ""))


def _set_carrier(kind: str, index: int, key: str, links: dict[str, str], edit: Edit, chosen: str) -> None:
    entry = edit.table[kind][index]
    if links[chosen] == entry.get("on" if key == "link" else "link", GROUND):
        raise InputError("A link cannot roll on itself.")
    joint = getattr(edit.chain, kind)[index]
    entry |= {key: links[chosen], "centre": joint.centre} | (
        {"on_centre": joint.on_centre} if joint.on_centre else {}
    )
    naming.sweep_up(edit)


def _set_side(kind: str, index: int, edit: Edit, side: str) -> None:
    entry = edit.table[kind][index]
    entry.pop("inside", None)
    entry |= {"inside": True} if side == "inside" else {}


def _set_angle(link: str, edit: Edit, typed: str) -> None:
    state_angle(edit, link, float(read_typed(units.ANGLE, typed, 0, "")))


def state_angle(edit: Edit, link: str, angle: float | None = None) -> None:
    """The instant is the one when this link has this angle. A wheel's angle says only how it meshes."""
    value = degrees(edit.lies[link].axis) if angle is None else tidy(angle)
    driver = edit.entries("drivers")[0]
    for roll in edit.entries("rolls") if driver.get("link") != link else ():
        # A driven wheel keeps its own angle, and another link's then says how far it has rolled.
        rolls_away = roll["link"] == driver.get("link") and "angle" in driver and "on" not in roll
        if (rolls_away or link in (roll["link"], roll.get("on"))) and "phase" not in roll:
            roll["phase"] = value if link == roll["link"] else {"link": link, "angle": value}
            return
    for key in ("angle", "position", "at"):
        driver.pop(key, None)
    driver |= {"angle": value} if driver.get("link") == link else {"at": {"link": link, "angle": value}}
