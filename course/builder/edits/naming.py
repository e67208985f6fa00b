"""Gives, changes and deletes names, wherever in the file they are used."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import count
from typing import Any

from kinematics_core import InputError
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND

from ..reading.document import JOINTS, Table
from ..reading.sketch import names_in
from . import shapes
from .edit import Edit, joined

_PIVOTS = "OQRSTUVWXYZ"
_LETTERS = "ABCDEFGHJKLMNP" + _PIVOTS  # I is for centres
_LINK_KEYS = ("link", "on", "slide")
_POINT_KEYS = ("point", "centre", "on_centre", "through", "from")
_LISTS = (*JOINTS, "drivers", "loads")


def new_point(edit: Edit, at: complex, fixed: bool = False) -> str:
    taken = {*edit.places, *(entry.get("coincident") for entry in edit.entries())}
    names = (f"{letter}{n or ''}" for n in count() for letter in _PIVOTS * fixed + _LETTERS)
    point = next(name for name in names if name not in taken)
    edit.places[point] = at
    return point


def new_link(edit: Edit, *stems: str) -> str:
    names = (f"{stem}_{n}" if n > 1 else stem for n in count(1) for stem in (stems if n == 1 else stems[-1:]))
    return next(name for name in names if name not in edit.links)


def rename_point(edit: Edit, old: str, typed: str) -> None:
    """A name that is in use is swapped, so a book's lettering can be copied in any order."""
    new = typed.strip().upper()
    if not re.fullmatch(r"[A-Z]\d{0,2}['′]?", new):
        raise InputError("Name a point with one letter, and a number if you like: B or O2.")
    if new != old:
        _rename(edit, {old: new} | ({new: old} if new in edit.places else {}), {})


def rename_link(edit: Edit, old: str, typed: str) -> None:
    new = "_".join(typed.lower().split())
    if not re.fullmatch(r"[^\W\d]\w{1,29}", new) or new in (GROUND, "frame"):
        raise InputError("Name a link with a word or two, such as connecting rod.")
    if new != old:
        _rename(edit, {}, {old: new} | ({new: old} if new in edit.links else {}))


def _rename(edit: Edit, points: Mapping[str, str], links: Mapping[str, str]) -> None:
    def named(key: str, value: Any = None) -> str:
        return joined(*(points.get(name.strip(), name) for name in names_in(key, value)))

    table, either = edit.table, {**links, **points}
    table["links"] = {
        links.get(link, link): points.get(shape, shape)
        if isinstance(shape, str)
        else {named(key, value) if points else key: value for key, value in shape.items()}
        for link, shape in edit.links.items()
    }
    for entry in (part for each in edit.entries(*_LISTS) for part in _with_poses(each)):
        for key, value in entry.items():
            if isinstance(value, str) and key in (*_LINK_KEYS, *_POINT_KEYS, "along"):
                entry[key] = (
                    named(value)
                    if key == "along"
                    else (links if key in _LINK_KEYS else points).get(value, value)
                )
    for heading in {"near", "pins"} & table.keys():
        table[heading] = {either.get(key, key): value for key, value in table[heading].items()}

    def word(found: re.Match[str]) -> str:
        letter = found[0].rstrip("0123456789")  # P4 is the point of link 4 under P
        if found[0] not in (*edit.places, *either) and letter in points:
            return points[letter] + found[0][len(letter) :]
        return either.get(found[0], found[0])

    _each_question(table, lambda text: re.sub(r"[\w'′]+", word, text))
    edit.places = {points.get(point, point): at for point, at in edit.places.items()}
    edit.angles = {links.get(link, link): angle for link, angle in edit.angles.items()}
    edit.released = {links.get(link, link) for link in edit.released}


def delete_point(edit: Edit, point: str) -> None:
    """A bar goes with either of its ends, and a wheel or a block with its centre."""
    chain = edit.chain
    hubs = {(each.link, each.point) for each in chain.slides}
    for each in (*chain.rolls, *chain.contacts):
        hubs |= {(each.link, each.centre), (each.on, each.on_centre or "")}
    stays = {}
    for link in chain.points[point]:
        rest = [other for other in chain.links[link] if other != point]
        if link == GROUND or len(rest) > 1 or any((link, other) in hubs for other in rest):
            stays[link] = shapes.lacking(edit, link, point)
    edit.links.update(stays)
    sweep_up(edit, [link for link in chain.points[point] if link not in stays])


def unfix(edit: Edit, point: str) -> None:
    edit.links[GROUND] = shapes.lacking(edit, GROUND, point)
    sweep_up(edit)


def delete_entry(edit: Edit, kind: str, index: int) -> None:
    del edit.table[kind][index]
    sweep_up(edit)


def sweep_up(edit: Edit, links: Collection[str] = ()) -> None:
    """Delete these links, and all that then has nothing to hold on to."""
    table, before = edit.table, edit.before.chain
    jointed = {link for kind in JOINTS for each in getattr(before, kind) for link in (each.link, each.on)}
    while True:
        for link in links:
            del edit.links[link]
        own = {link: _points_of(shape) for link, shape in edit.links.items()}
        for kind in table.keys() & set(_LISTS):
            table[kind] = [entry for entry in table[kind] if _holds(entry, own)]
        held = {entry.get(key) for entry in edit.entries() for key in ("link", "on")}
        held |= {link for link in own for entry in edit.entries("slots") if entry["point"] in own[link]}
        links = [link for link in own if len(own[link]) < 2 and link in jointed - held - {GROUND}]
        if not links:
            break
    sliding = {entry["link"] for entry in edit.entries("slides")}
    table["drivers"] = [each for each in edit.entries("drivers") if each.get("slide") in (None, *sliding)]
    carried = [point for points in own.values() for point in points]
    table["pins"] = {point: size for point, size in table.get("pins", {}).items() if carried.count(point) > 1}
    table["near"] = {key: at for key, at in table.get("near", {}).items() if key in (*carried, *own)}
    lost = {*before.points, *before.links} - {*carried, *own}
    edit.places = {point: at for point, at in edit.places.items() if point in carried}

    def kept(text: str) -> str | None:
        words = set(re.findall(r"[\w'′]+", text)) - {*carried}
        if not lost & {*words, *(word.rstrip("0123456789") for word in words)}:
            return text
        edit.said.append(f"“{spoken(text)}” went with it.")
        return None

    _each_question(table, kept)


def _points_of(shape: Any) -> set[str]:
    return (
        {shape}
        if isinstance(shape, str)
        else {p for key, value in shape.items() for p in names_in(key, value)}
    )


def _holds(entry: Table, own: Mapping[str, set[str]]) -> bool:
    """Whether everything that a joint, a driver or a load names is still there."""
    anywhere = set().union(*own.values())
    for part in _with_poses(entry):
        if any(part[key] not in own for key in _LINK_KEYS if key in part):
            return False
        if any(isinstance(part.get(key), str) and part[key] not in anywhere for key in _POINT_KEYS):
            return False
    on = own[entry.get("on", GROUND)]
    named = [entry[key] for key in ("on_centre", "through") if isinstance(entry.get(key), str)]
    return {*named, *(names_in(entry["along"]) if "along" in entry else ())} <= on


def _with_poses(entry: Table) -> Iterator[Table]:
    yield entry
    yield from (entry[key] for key in ("at", "phase") if isinstance(entry.get(key), dict))


def _each_question(table: Table, change: Callable[[str], str | None]) -> None:
    """Reword every part's `ask` and every condition, in every set. None takes one out."""

    def changed(items: Any) -> Any:
        if not isinstance(items, list):
            return items
        kept = []
        for item in items:
            text = item.get("ask") if isinstance(item, dict) else item
            if not isinstance(text, str):
                kept.append(item)
            elif new := change(text):
                kept.append(item | {"ask": new} if isinstance(item, dict) else new)
        return kept

    sets = table.get("sets", {})
    for holder in (table, *(each for each in sets.values() if isinstance(each, dict))):
        holder.update({key: changed(holder[key]) for key in ("parts", "require") if key in holder})
    sets.update({name: changed(each) for name, each in sets.items()})
