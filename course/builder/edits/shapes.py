"""Words a link's points as a book does: by lengths, lines and angles, and not by coordinates."""

import cmath
import math
from itertools import combinations

from kinematics_core import InputError
from kinematics_core.model.parts import GROUND

from ..reading.document import Table
from ..reading.sketch import names_in
from .edit import Edit, joined


def carry(edit: Edit, link: str, point: str) -> None:
    """Make a point that has its place one of a link's too."""
    own, at = edit.chain.links[link], edit.places[point]
    if point in own:
        raise InputError(f"{point} is on that link already.")
    if link != GROUND and not own:
        edit.links[link] = point
        return
    lie, shape = edit.lies[link], edit.links[link]
    if len(own) == 1:
        (only,) = own
        _name_only_point(edit, link, only)
        shape = edit.links[link] = {only: [0, 0]} if isinstance(shape, str) else shape
    if link == GROUND or (len(own) == 1 and (has_lines(edit, link) or own[only])):
        shape[point] = edit.pair(lie.local(at))
    elif len(own) == 1:
        edit.links[link] = {joined(only, point): edit.length(abs(at - edit.places[only]))}
        edit.released.add(link)
        for driver in edit.entries("drivers"):
            if driver.get("link") == link and "at" not in driver:
                driver.setdefault("angle", 0)
    else:
        shape |= _as_drawn(edit, [*own], point)


def lacking(edit: Edit, link: str, point: str) -> Table | str:
    """A link without one of its points. The rest keep their sizes, unless those were measured from it."""
    own, shape = [*edit.chain.links[link]], edit.links[link]
    rest = [each for each in own if each != point]
    kept = {} if isinstance(shape, str) else _apart_from(shape, point)
    whole = {name for key, value in kept.items() for name in names_in(key, value)} == set(rest)
    if whole and (point not in own[:2] or all(isinstance(value, list) for value in kept.values())):
        return kept
    if link == GROUND:
        return {each: edit.pair(edit.places[each]) for each in rest}
    if len(rest) == 1:
        return rest[0]
    edit.released.add(link)
    kept = {joined(*rest[:2]): edit.length(abs(edit.places[rest[1]] - edit.places[rest[0]]))}
    for count in range(2, len(rest)):
        kept |= _as_drawn(edit, rest[:count], rest[count])
    return kept


def wordings(first: str, second: str, point: str) -> dict[str, tuple[str, str, str]]:
    """The ways to fix a third point, each as its form and the two points that it is measured from."""
    line = joined(first, second)
    return {
        f"on {line}, from {first}": ("straight", first, second),
        f"on {line}, from {second}": ("straight", second, first),
        f"midway along {line}": ("midpoint", first, second),
        f"by two lengths, {line}{point} clockwise": ("clockwise", first, second),
        f"by two lengths, {line}{point} anticlockwise": ("anticlockwise", first, second),
        f"by a length and an angle at {first}": ("angle", first, second),
        f"by a length and an angle at {second}": ("angle", second, first),
    }


def wording_of(shape: Table, first: str, second: str, point: str) -> str:
    """Which of the `wordings` the file has, if any."""
    own = {key: value for key, value in shape.items() if point in names_in(key, value)}
    ends = {name for key in own if len(names_in(key)) == 2 for name in names_in(key)} - {point}
    forms = [(names_in(key), value) for key, value in own.items() if len(names_in(key)) == 3]
    if len(forms) != 1 or set(forms[0][0]) != {first, second, point}:
        return ""
    ((names, form),) = forms
    if form in ("clockwise", "anticlockwise"):
        in_turn = names[(names.index(first) + 1) % 3] == second
        form = form if in_turn else "anticlockwise" if form == "clockwise" else "clockwise"
    elif form not in ("straight", "midpoint"):
        form = "angle"
    ways = wordings(first, second, point).items()
    fits = (words for words, way in ways if way[0] == form and (len(ends) != 1 or way[1] in ends))
    return next(fits, "")


def reword(edit: Edit, link: str, point: str, form: str, start: str, end: str) -> None:
    edit.links[link] = _apart_from(edit.links[link], point) | _worded(edit, point, form, start, end)


def keep_in_order(edit: Edit, link: str) -> None:
    """A point on a line that is given a length past the line's end has changed places with that end."""
    shape, sizes = edit.links[link], edit.filled["links"][link]
    lengths = {frozenset(names_in(key)): size for key, size in sizes.items() if isinstance(size, int | float)}
    for key in [key for key, value in shape.items() if value == "straight"]:
        for start, middle, end in (names_in(key), names_in(key)[::-1]):
            if lengths.get(frozenset((start, middle)), 0) > lengths.get(frozenset((start, end)), math.inf):
                shape = {
                    joined(start, end, middle) if old == key else old: value for old, value in shape.items()
                }
    edit.links[link] = shape


def from_pivot(edit: Edit, link: str) -> None:
    """A driver's angle is measured from the pivot, so that is where the link's first length has to start."""
    shape, fixed = edit.links[link], edit.chain.links[GROUND]
    if isinstance(shape, dict) and not any(isinstance(value, list) for value in shape.values()):
        lengths = [key for key in shape if len(names_in(key)) == 2]
        ends = names_in(lengths[0]) if lengths else []
        if ends and ends[1] in fixed and ends[0] not in fixed:
            edit.links[link] = {joined(*ends[::-1]) if k == lengths[0] else k: v for k, v in shape.items()}
            edit.released.add(link)


def move_pivot(edit: Edit, point: str, at: complex, step: float = 0.0) -> None:
    if not isinstance(edit.links[GROUND], dict) or point not in edit.links[GROUND]:
        raise InputError(f"{point} is placed by the frame's sizes. Type them under Sizes.")
    for axis, value in enumerate(edit.pair(at, step or edit.step / 1e5)):
        edit.put(("links", GROUND, point, axis), value)
    edit.places[point] = at


def seat_racks(edit: Edit) -> None:
    """A rack's guide has to lie a radius from its pinion's pivot, so it follows both."""
    chain = edit.chain
    for roll in chain.rolls:
        slide, pivot = chain.guides.get(roll.on), chain.links[GROUND].get(roll.centre)
        if slide and slide.on == GROUND and pivot is not None and not (roll.on_centre or roll.through):
            way, index = cmath.rect(1, slide.angle), chain.slides.index(slide)
            gap = ((pivot - 1j * way * cmath.rect(roll.radius, roll.angle) - slide.through) / way).imag
            is_astray = abs(gap) > 1e-7 * chain.size and not chain.links[roll.on][slide.point]
            if is_astray and isinstance(edit.table["slides"][index].setdefault("through", [0, 0]), list):
                for axis, value in enumerate(edit.pair(slide.through + 1j * way * gap, edit.step / 1e6)):
                    edit.put(("slides", index, "through", axis), value)


def set_apart(edit: Edit, first: str, second: str, span: float) -> None:
    """By their link's own length, or else by moving a pivot."""
    for link, shape in edit.links.items():
        for key in shape if isinstance(shape, dict) else ():
            if set(names_in(key, shape[key])) == {first, second}:
                return edit.put(("links", link, key), edit.size(span, edit.step / 1e5))
    if not {first, second} <= set(edit.chain.links[GROUND]):
        raise InputError(
            f"Type the teeth here, and give {first} and {second} their distance by their link's sizes."
        )
    still, moved = sorted((first, second), key=[*edit.chain.links[GROUND]].index)
    start = edit.places[still]
    move_pivot(edit, moved, start + cmath.rect(span, cmath.phase(edit.places[moved] - start)))


def _apart_from(shape: Table, point: str) -> Table:
    return {key: value for key, value in shape.items() if point not in names_in(key, value)}


def _as_drawn(edit: Edit, known: list[str], point: str) -> Table:
    places = edit.places
    pairs = [(p, q) for p, q in combinations(known, 2) if places[p] != places[q]]
    if not pairs or any(abs(places[point] - places[other]) < edit.step * edit.unit for other in known):
        raise InputError("That is too close to another point of the link.")
    for start, end in pairs:
        seen = (places[point] - places[start]) / (places[end] - places[start])
        # Any nearer to the line, and two rounded lengths would not make a triangle.
        if seen.imag**2 * abs(places[end] - places[start]) < (edit.step * edit.unit) * 0.5:
            return _worded(edit, point, "straight", *((end, start) if seen.real > 1 else (start, end)))
    start, end = pairs[0]
    left = ((places[point] - places[start]) / (places[end] - places[start])).imag > 0
    return _worded(edit, point, "anticlockwise" if left else "clockwise", start, end)


def _worded(edit: Edit, point: str, form: str, start: str, end: str) -> Table:
    span = edit.places[end] - edit.places[start]
    seen = (edit.places[point] - edit.places[start]) / span

    def length(source: str, share: complex) -> Table:
        return {joined(source, point): edit.length(abs(share * span))}

    if form == "midpoint":
        return {joined(start, point, end): form}
    if form == "straight":
        order = (
            (point, start, end)
            if seen.real < 0
            else (start, point, end)
            if seen.real < 1
            else (start, end, point)
        )
        return length(start, seen.real) | {joined(*order): form}
    if form == "angle":
        turn = round(math.degrees(cmath.phase(seen)))
        return length(start, seen) | {
            joined(*((end, start, point) if turn >= 0 else (point, start, end))): abs(turn)
        }
    least = math.sqrt(2 * edit.step * edit.unit / abs(span))
    seen = complex(seen.real, max(abs(seen.imag), least))
    return length(start, seen) | length(end, seen - 1) | {joined(start, end, point): form}


def has_lines(edit: Edit, link: str) -> bool:
    """Whether anything is measured in the link's own frame."""
    chain = edit.chain
    lines = [each.on for each in (*chain.rolls, *chain.contacts) if each.on_centre is None]
    return link in (*lines, *(each.on for each in (*chain.slides, *chain.slots)), *chain.guides)


def _name_only_point(edit: Edit, link: str, point: str) -> None:
    """A link's only point need not be named in its joints, but one of two must."""
    for entry in edit.entries("slides"):
        if entry["link"] == link:
            entry.setdefault("point", point)
    for entry in edit.entries("rolls", "contacts"):
        if entry["link"] == link:
            entry.setdefault("centre", point)
        if entry.get("on", GROUND) == link and entry.keys() & {"on_radius", "on_teeth", "ratio", "inside"}:
            entry.setdefault("on_centre", point)
