"""Every number in a mechanism's table, with what a book would call it, and how to read what is typed for it."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from assignments.authoring import arithmetic
from kinematics_core import InputError, Mechanism
from kinematics_core.model import units
from kinematics_core.model.notation import sense, spoken
from kinematics_core.model.parts import GROUND

from ..reading.document import JOINTS, Keys, Table, reached
from ..reading.sketch import is_backwards, names_in
from . import shapes
from .edit import NUMBER, Edit, tidy

_USUAL_UNITS = {units.OMEGA: "rpm", units.ALPHA: "rad/s^2", units.TORQUE: "N m", units.FORCE: "N"}


class Dimension(NamedTuple):
    """`name` suits a given. Only a `signed` length, which is a coordinate, may be zero or less."""

    group: str
    label: str
    keys: Keys
    kind: units.Kind
    name: str
    link: str = ""
    signed: bool = False

    def within(self, table: Table) -> Any:
        """A key that is left out stands for 0."""
        with suppress(KeyError):
            return reached(table, self.keys)
        return 0


def dimensions(table: Table, chain: Mechanism) -> Iterator[Dimension]:
    for link, shape in table.get("links", {}).items():
        for index, (key, value) in enumerate(shape.items() if isinstance(shape, dict) else ()):
            keys, name, group = ("links", link, key), _word(key), spoken(link)
            if isinstance(value, list):
                for axis, letter in enumerate("xy" if index or any(value) else ""):
                    yield Dimension(
                        group, f"{key} {letter}", (*keys, axis), units.LENGTH, f"{name}_{letter}", link, True
                    )
            elif len(names_in(key)) == 2:
                yield Dimension(group, key, keys, units.LENGTH, name if index else _word(group), link)
            elif value not in ("straight", "midpoint") and "wise" not in str(value):
                yield Dimension(group, f"angle {key}", keys, units.ANGLE, name, link)
    for kind in JOINTS:
        for index, entry in enumerate(table.get(kind, [])):
            yield from _of_joint((kind, index), entry, heading(table, kind, index))
    for index, entry in enumerate(table.get("drivers", [])):
        yield from _of_driver(("drivers", index), entry, heading(table, "drivers", index))
    for index, entry in enumerate(table.get("loads", [])):
        for key, dimension in {"force": units.FORCE, "angle": units.ANGLE, "torque": units.TORQUE}.items():
            if key in entry and not isinstance(entry[key], list):
                name = "load_angle" if key == "angle" else "load"
                yield Dimension(heading(table, "loads", index), key, ("loads", index, key), dimension, name)
    for point in table.get("pins", {}):
        yield Dimension("pins' diameters", point, ("pins", point), units.LENGTH, f"pin_{_word(point)}")


def heading(table: Table, kind: str, index: int) -> str:
    def words(entry: Table) -> str:
        what = spoken(entry.get("link") or entry.get("slide") or "") or entry.get("point")
        if kind in JOINTS:
            verb = {
                "slides": "slides on",
                "slots": "in a slot of",
                "rolls": "rolls on",
                "contacts": "slides over",
            }
            return f"{what} {verb[kind]} {spoken(entry.get('on', GROUND))}"
        return f"{what} drives" if kind == "drivers" else f"load on {what}"

    *earlier, own = map(words, table[kind][: index + 1])
    return f"{own} ({earlier.count(own) + 1})" if own in earlier else own


def _of_joint(keys: Keys, entry: Table, group: str) -> Iterator[Dimension]:
    link, on = entry.get("link", ""), entry.get("on", GROUND)
    stem, other = _word(link or "slot"), "ring" if entry.get("inside") and on == GROUND else spoken(on)
    sizes = {
        "radius": ("radius", units.LENGTH, f"{stem}_radius"),
        "on_radius": (f"radius of {other}", units.LENGTH, f"{_word(other)}_radius"),
        "teeth": (f"teeth of {spoken(link)}", units.NUMBER, f"{stem}_teeth"),
        "on_teeth": (f"teeth of {other}", units.NUMBER, f"{_word(other)}_teeth"),
        "module": ("module", units.LENGTH, "module"),
        "ratio": ("ratio", units.NUMBER, "ratio"),
    }
    for key, (label, kind, name) in sizes.items():
        if key in entry:
            yield Dimension(group, label, (*keys, key), kind, name, link, keys[0] == "contacts")
    if "phase" in entry:
        whose = entry["phase"].get("link", "") if isinstance(entry["phase"], dict) else link
        path = ("phase", "angle") if isinstance(entry["phase"], dict) else ("phase",)
        yield Dimension(
            group, f"angle of {spoken(whose)}", (*keys, *path), units.ANGLE, f"{_word(whose)}_angle", link
        )
    if isinstance(entry.get("centre"), list):
        for axis, letter in enumerate("xy"):
            yield Dimension(
                group, f"centre {letter}", (*keys, "centre", axis), units.LENGTH, f"centre_{letter}", on, True
            )
    if entry.keys() & {"on_centre", "on_radius", "on_teeth", "ratio"} or (
        keys[0] == "slots" and "radius" in entry
    ):
        return
    angle, through = entry.get("angle", 0), entry.get("through", [0, 0])
    if "along" not in entry:
        yield Dimension(group, "angle of line", (*keys, "angle"), units.ANGLE, f"{stem}_slope", link or on)
    for axis, letter in enumerate("xy" if isinstance(through, list) else ""):
        # To shift a line along itself changes nothing.
        if through[axis] or angle not in ((0, 180), (90, 270))[axis]:
            label = "offset of line" if "along" in entry and axis else f"line through {letter}"
            yield Dimension(
                group, label, (*keys, "through", axis), units.LENGTH, f"{stem}_{letter}", link or on, True
            )


def _of_driver(keys: Keys, entry: Table, group: str) -> Iterator[Dimension]:
    turns, link = "link" in entry, entry.get("link") or entry.get("slide", "")
    for key, kind in {"angle": units.ANGLE, "direction": units.ANGLE, "position": units.LENGTH}.items():
        if key in entry and not isinstance(entry[key], list):
            yield Dimension(group, key, (*keys, key), kind, key, link, True)
    if "link" in entry.get("at", {}):
        label = f"angle of {spoken(entry['at']['link'])}"
        yield Dimension(group, label, (*keys, "at", "angle"), units.ANGLE, "angle", entry["at"]["link"])
    yield Dimension(group, "speed", (*keys, "speed"), units.OMEGA if turns else units.SPEED, "speed", link)
    gain = units.ALPHA if turns else units.ACCELERATION
    yield Dimension(group, "acceleration", (*keys, "acceleration"), gain, "gain", link)


def _word(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower()).strip("_")


def set_size(size: Dimension, scales_all: bool, edit: Edit, typed: str) -> None:
    old = size.within(edit.filled)
    if size.kind == units.ALPHA and not old:  # with no sense, it speeds the driver up
        old = f"0 rad/s^2 {'cw' if is_backwards(reached(edit.filled, size.keys[:-1])) else 'ccw'}"
    value = read_typed(size.kind, typed, old, edit.chain.length_unit)
    if size.kind == units.LENGTH and not size.signed and float(value) <= 0:
        raise InputError(f"{size.label} must be more than zero.")
    edit.sized = size.kind == units.LENGTH and bool(value)
    # A small offset is drawn too roughly to set the scale by.
    if (
        scales_all
        and edit.sized
        and isinstance(old, int | float)
        and abs(old) * edit.unit > 0.1 * edit.chain.size
    ):
        _scale(edit, abs(float(value) / old))
    if size.keys[-2] == "through":
        reached(edit.table, size.keys[:-2]).setdefault("through", [0, 0])
    edit.put(size.keys, value)
    if size.keys[0] == "links" and size.kind == units.LENGTH:
        shapes.keep_in_order(edit, size.link)
    elif size.keys[-1] == "acceleration" and not value:
        del edit.table["drivers"][size.keys[1]]["acceleration"]
    shapes.seat_racks(edit)


def _scale(edit: Edit, factor: float) -> None:
    """Shapes keep three figures, since a flat triangle would not survive coarser rounding."""
    filled, chain = edit.filled, edit.chain
    edit.step = 10 ** math.floor(math.log10(factor * edit.step) + 0.3)
    for each in [*dimensions(edit.table, chain)]:
        if each.kind == units.LENGTH and isinstance(old := each.within(filled), int | float) and old:
            edit.put(each.keys, edit.size(old * factor * edit.unit) or tidy(edit.step))
    edit.places = {point: at * factor for point, at in edit.places.items()}
    edit.growth = factor
    if factor != 1:
        edit.said.append("The whole sketch was scaled to suit.")


def read_typed(kind: units.Kind, typed: str, old: Any, length_unit: str) -> float | str:
    """A sum, or a number in any unit. A rate keeps the unit and the sense that it had, unless given others."""
    # A comma is a decimal one, unless it may part thousands or a function's arguments.
    text = re.sub(r"^(-?0|-?\d+(?!,\d{3}\b)),(?=\d)", r"\1.", units.plain(typed[:200]).strip())
    if kind not in (units.LENGTH, units.ANGLE, units.NUMBER):
        return _rate(kind, text or "0", str(old), length_unit)
    with suppress(InputError):
        return tidy(float(f"{arithmetic.evaluate(text, {}):.7g}"))
    if kind == units.NUMBER:
        raise InputError(f"“{typed[:40]}” is not a number.")
    unit = "deg" if kind == units.ANGLE else length_unit
    return tidy(units.read_quantity(text, kind, unit) / kind.units[unit])


def _rate(kind: units.Kind, text: str, old: str, length_unit: str) -> float | str:
    pattern = rf"({NUMBER}) ?(.*?) ?({'|'.join(units.SENSES)})?"
    found, was = re.fullmatch(pattern, text.replace("anti-", "anti")), re.fullmatch(pattern, old)
    if not found:
        raise InputError(f"Type a number and its unit, such as {kind.example}.")
    number = tidy(float(found[1]))
    per = "m" if length_unit in ("mm", "cm") else length_unit
    usual = _USUAL_UNITS.get(kind) or f"{per}/s{'^2' * (kind == units.ACCELERATION)}"
    unit = re.sub(r"^k?n(?=m?$| )", lambda n: n[0][:-1] + "N", found[2]) or (was and was[2]) or usual
    if not number:
        return 0 if kind in (units.ALPHA, units.ACCELERATION) else f"0 {unit}"
    if not kind.turning:
        units.read_quantity(f"{number} {unit} {found[3] or ''}", kind)
        return f"{number} {unit}"
    way = found[3] or ("" if found[1][0] in "+-" else (was and was[3]) or "ccw")
    return f"{abs(number)} {unit} {sense(units.read_quantity(f'{found[1]} {unit} {way}', kind))}"
