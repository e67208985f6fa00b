"""What each tool does to the file, given the one or two spots on the sheet where it was used."""

import cmath
import math
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple

from kinematics_core import InputError, from_table
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND

from ...widgets.tour import input_unit
from ..reading.document import Table
from ..reading.sketch import lies_of, places_of
from . import naming, shapes
from .edit import Edit, degrees, joined

_PIVOTED = ("crank", "rocker", "lever", "arm")
_FLOATING = ("coupler", "rod", "link", "bar")


class Spot(NamedTuple):
    """A place in metres, with the point that was there or else the link."""

    at: complex
    point: str | None = None
    link: str | None = None


def pivot(edit: Edit, spot: Spot) -> None:
    if spot.point in edit.chain.links[GROUND]:
        if not edit.before.moving(str(spot.point)):
            raise InputError(f"{spot.point} is a pivot already.")
        naming.unfix(edit, str(spot.point))
        edit.said.append(f"{spot.point} is no longer fixed.")
        return
    point, chain = _point(edit, spot, fixed=True), edit.chain
    lines = [each for each in chain.joints if each.on == GROUND]
    if not chain.links[GROUND] and all(not (each.angle or each.through.real) for each in lines):
        # Level lines have no place of their own to measure x from.
        edit.move_origin(edit.places[point].real if lines else edit.places[point])
    shapes.carry(edit, GROUND, point)
    for driver in edit.entries("drivers"):
        if "link" in driver:
            shapes.from_pivot(edit, driver["link"])
    for name in chain.points.get(point, ()) if spot.point else ():
        if name in _FLOATING and len(chain.links[name]) == 2:
            _call(edit, [name], name, naming.new_link(edit, *_PIVOTED))


def link(edit: Edit, start: Spot, end: Spot) -> None:
    ends = [_point(edit, start), _point(edit, end)]
    fixed = edit.chain.links[GROUND]
    _check_apart(edit, start, end)
    if shared := [name for name, shape in edit.chain.links.items() if set(ends) <= set(shape)]:
        raise InputError(f"The {spoken(shared[0])} joins {ends[0]} and {ends[1]} already.")
    ends.sort(key=lambda point: point not in fixed)
    stems = _PIVOTED if ends[0] in fixed else _FLOATING[1:] if edit.entries() else _FLOATING
    edit.links[naming.new_link(edit, *stems)] = {joined(*ends): edit.length(abs(end.at - start.at))}


def plate(edit: Edit, start: Spot, end: Spot) -> None:
    owners = [start.link] if start.link else edit.before.moving(start.point) if start.point else []
    if len(owners) != 1:
        raise InputError("Start on the body of the link that is to carry the point.")
    shapes.carry(edit, owners[0], end.point or naming.new_point(edit, end.at))


def slider(edit: Edit, start: Spot, end: Spot) -> None:
    point = _point(edit, start)
    on, line = _guide(edit, point, start, end)
    name = naming.new_link(edit, *(("slider", "collar", "ram") if on == GROUND else ("block", "sleeve")))
    carriers = edit.chain.points.get(point, ())
    edit.angles[name] = edit.angles.get(on, 0) + math.radians(line.get("angle", 0))
    edit.links[name] = point
    edit.add("slides", link=name, on=None if on == GROUND else on, **line)
    _call(edit, (*carriers, on), *(("coupler", "rod") if on == GROUND else ("rocker", "lever")))
    _find_origin(edit)


def slot(edit: Edit, start: Spot, end: Spot) -> None:
    """Towards a fixed pivot, the slot curves round it."""
    if not (start.point or start.link):
        raise InputError("Start on the pin that runs in the slot.")
    point, fixed = _point(edit, start), edit.chain.links[GROUND]
    if end.point in fixed and point not in fixed and not end.link:
        edit.add("slots", point=point, centre=end.point, radius=edit.length(abs(end.at - start.at)))
    else:
        on, line = _guide(edit, point, start, end)
        edit.add("slots", point=point, on=None if on == GROUND else on, **line)
        _find_origin(edit)


def cylinder(edit: Edit, start: Spot, end: Spot) -> None:
    _check_apart(edit, start, end)
    ends = [_point(edit, start, fixed=True), _point(edit, end)]
    if ends[0] not in edit.chain.points:
        shapes.carry(edit, GROUND, ends[0])
    ends.sort(key=lambda point: point not in edit.chain.links[GROUND])
    barrel, piston = naming.new_link(edit, "cylinder"), naming.new_link(edit, "piston")
    edit.links.update({barrel: ends[0], piston: ends[1]})
    edit.angles |= dict.fromkeys((barrel, piston), cmath.phase(edit.places[ends[1]] - edit.places[ends[0]]))
    edit.add("slides", link=piston, on=barrel)


def wheel(edit: Edit, start: Spot, end: Spot) -> None:
    """It rolls on whatever its rim is drawn to. One on a fixed pivot cannot roll away, so it drives a rack."""
    _check_apart(edit, start, end)
    centre, name = _point(edit, start), naming.new_link(edit, "wheel")
    chain, end = edit.chain, end._replace(link=_reached(edit, centre, end))
    pivoted = centre in chain.links[GROUND]
    hub = next((each for each in chain.points.get(centre, ()) if pivoted and each != GROUND), None)
    if hub is None:
        edit.links[name] = centre
    if pivoted and not end.link:
        end = end._replace(link=naming.new_link(edit, "rack"))
        way = _square_to(start, end)
        edit.links[str(end.link)] = naming.new_point(edit, end.at + way * abs(end.at - start.at))
        edit.angles[str(end.link)] = cmath.phase(way)
        edit.add("slides", link=end.link, **_fixed_line(edit, end.at, way))
    _touch(edit, "rolls", hub or name, centre, start, end)
    shapes.seat_racks(edit)


def cam(edit: Edit, start: Spot, end: Spot) -> None:
    """Drawn from a point straight to a link that it lies on, it is a knife edge."""
    centre = _point(edit, start)
    owners, end = edit.chain.points.get(centre), end._replace(link=_reached(edit, centre, end))
    if not owners:
        raise InputError("Start on a point of the link that is the cam, such as the end of a short crank.")
    _touch(edit, "contacts", owners[-1], centre, start, end)
    if edit.entries("contacts")[-1]["radius"]:
        _call(edit, owners[-1:], "crank", "cam")
        _call(edit, [end.link], "slider", "follower")


def gear(edit: Edit, start: Spot, end: Spot) -> None:
    """Two gears in mesh, about these centres. A second time, the pair gains a fixed ring."""
    _check_apart(edit, start, end)
    centres, span = [_point(edit, start, fixed=True), _point(edit, end, fixed=True)], abs(end.at - start.at)
    for centre in centres:
        if centre not in edit.chain.points:
            shapes.carry(edit, GROUND, centre)
    chain = edit.chain
    if not any(set(centres) <= set(shape) for shape in chain.links.values()):
        raise InputError("One link must carry both centres: draw the arm between them first.")
    centres.sort(key=lambda centre: centre not in chain.links[GROUND])
    gears = [(roll.link, roll.centre, roll.radius, roll.teeth) for roll in chain.rolls]
    gears += [(roll.on, roll.on_centre or "", roll.on_radius, roll.on_teeth) for roll in chain.rolls]
    there = [next((each for each in gears if each[1] == centre), None) for centre in centres]
    teeth = [20, 20]
    for index, each in enumerate(there):
        if each and each[3] and each[2] < span:
            teeth[index], teeth[1 - index] = each[3], max(round(each[3] * (span / each[2] - 1)), 1)
    names = []
    for centre, other, each in zip(centres, centres[::-1], there, strict=True):
        pivoted = centre in chain.links[GROUND]
        shafts = [name for name in chain.points[centre] if pivoted and other not in chain.links[name]]
        names.append(each[0] if each else next((name for name in shafts if name != GROUND), ""))
        if not names[-1]:
            planetary = centres[1] not in chain.links[GROUND]
            names[-1] = naming.new_link(
                edit, *(["sun" if pivoted else "planet"] if planetary else ["pinion", "gear", "wheel"])
            )
            edit.links[names[-1]] = centre
    mesh = {"link": names[1], "centre": centres[1], "teeth": teeth[1]}
    if any({roll.link, roll.on} == set(names) for roll in chain.rolls):
        if centres[1] in chain.links[GROUND]:
            raise InputError("Those gears are in mesh already.")
        edit.add("rolls", **mesh, on_centre=centres[0], on_teeth=teeth[0] + 2 * teeth[1], inside=True)
    else:
        edit.add("rolls", **mesh, on=names[0], on_centre=centres[0], on_teeth=teeth[0])
        _call(
            edit, [name for name, shape in chain.links.items() if set(centres) <= set(shape)], "crank", "arm"
        )


def driver(edit: Edit, spot: Spot) -> None:
    """One more driver if the mechanism is free enough for it, and otherwise in place of the last."""
    chain, drivers = edit.chain, edit.table.setdefault("drivers", [])
    owners = [spot.link] if spot.link else edit.before.moving(spot.point) if spot.point else []
    if not owners:
        raise InputError("Click the link that drives, or a slider, or a point whose speed is given.")
    if spot.link and spot.link.startswith("cylinder"):  # it drives by extending; its pivot makes it swing
        driven = [each.get("slide") for each in drivers]
        owners += [each.link for each in chain.slides if each.on == spot.link and each.link not in driven]
    owners.sort(key=lambda name: name not in chain.guides)
    name, speed = owners[0], first_speed(chain.length_unit)
    entry: Table
    if name in chain.guides:
        entry = {"slide": name, "position": 0, "speed": speed}
    elif spot.link or spot.point in chain.links[GROUND]:
        shapes.from_pivot(edit, name)
        is_bare = len(chain.links[name]) < 2 and not shapes.has_lines(edit, name)
        entry = {"link": name, **({} if is_bare else {"angle": 0}), "speed": "60 rpm anticlockwise"}
    else:
        entry = {"point": spot.point, "direction": 0, "speed": speed}
    if any(next(iter(entry.items())) in each.items() for each in drivers):
        raise InputError("That is a driver already. Its speed is under Sizes.")
    if drivers and edit.before.freedom < 1:
        drivers.pop()
        edit.said.append("This takes the place of the last driver.")
    for roll in edit.entries("rolls"):
        if roll["link"] == entry.get("link"):
            roll.pop("phase", None)
    drivers.append(entry)
    edit.released |= set(owners)


def first_speed(length_unit: str) -> str:
    return f"1 {'m' if length_unit in ('mm', 'cm') else length_unit}/s"


def move(edit: Edit, start: Spot, end: Spot, position: float | None = None) -> None:
    """A pivot is moved, and any other point is posed. `position` is the driver's, as the sheet previewed it."""
    point, sketch = start.point, edit.before
    if point is None:
        raise InputError("Drag a joint or a pivot.")
    if point in sketch.chain.links[GROUND]:
        return shapes.move_pivot(edit, point, end.at, edit.step)
    there = None
    if sketch.now and position is not None:
        there = sketch.now.mechanism.sweep([position * input_unit(sketch.now.mechanism)[1]])[0]
    if there and there.reachable:
        lies = lies_of(there)
        edit.places = places_of(sketch.chain, lies)
        edit.angles = {name: cmath.phase(lie.axis) for name, lie in lies.items()}
    else:
        edit.pull = point, end.at
    short = abs(edit.places[point] - end.at) if there else 0.2 * sketch.chain.size
    other = _other_assembly(edit, point) if sketch.now else None
    if other and abs(other[point] - end.at) < 0.7 * short:
        edit.places, edit.pull, edit.reassembled = other, None, True
        edit.said.append("That is the other assembly.")
    else:
        edit.released |= set(sketch.chain.links) if sketch.now else set(sketch.moving(point))


def flip(edit: Edit, point: str) -> None:
    other = _other_assembly(edit, point) if edit.before.now else None
    if other is None:
        raise InputError(f"With the driver where it is, {point} can lie nowhere else.")
    edit.places, edit.reassembled = other, True


def _other_assembly(edit: Edit, point: str) -> dict[str, complex] | None:
    """The solver is told that the point lies far off, in each of four directions. The least change wins."""
    sketch, found = edit.before, []
    places, size = sketch.places, sketch.chain.size
    for way in (1, 1j, -1, -1j):
        rough = places | {point: places[point] + 20 * size * way}
        near = {
            name: edit.pair(at, 1e-9) for name, at in rough.items() if name not in sketch.chain.links[GROUND]
        }
        with suppress(InputError):
            other = places_of(sketch.chain, lies_of(from_table(sketch.filled | {"near": near}).solve()))
            # A wheel can be set down anywhere on its track, which is no other assembly.
            hubs = [roll.centre for roll in sketch.chain.rolls if roll.on_centre is None]
            if abs(other[point] - places[point]) > 1e-3 * size and all(
                abs(other[h] - places[h]) < size for h in hubs
            ):
                found.append(other)
    return min(
        found, key=lambda other: sum(abs(other[p] - places[p]) > 1e-6 * size for p in places), default=None
    )


def _point(edit: Edit, spot: Spot, fixed: bool = False) -> str:
    """The point that is there, or a new one, which the link that is there carries."""
    if spot.point:
        return spot.point
    point = naming.new_point(edit, spot.at, fixed and not spot.link)
    if spot.link:
        shapes.carry(edit, spot.link, point)
    return point


def _reached(edit: Edit, point: str, end: Spot) -> str | None:
    """The other link that a drag from a point ended on. A fixed pivot gives only a direction."""
    chain = edit.chain
    there = [end.link] if end.link else chain.points.get(end.point or "", ())
    others = [link for link in there if point not in chain.links[link] and GROUND not in there]
    return min(others, key=lambda link: link not in chain.guides, default=None)


def _call(edit: Edit, links: Collection[str | None], guess: str, better: str) -> None:
    """A link's first name is a guess that it is part of a four-bar."""
    if guess in links and better not in edit.links and "statement" not in edit.table:
        naming.rename_link(edit, guess, better)


def _find_origin(edit: Edit) -> None:
    """With no pivot, as for a ladder, a book measures from where the two fixed lines cross."""
    chain = edit.chain
    lines = [each for each in (*chain.slides, *chain.slots) if each.on == GROUND]
    if chain.links[GROUND] or len(lines) != 2 or len(edit.entries()) != 2 or edit.table.get("givens"):
        return
    first, second = (cmath.rect(1, line.angle) for line in lines)
    if abs(sine := (second / first).imag) > 0.1:
        along = ((lines[0].through - lines[1].through) / first).imag / sine
        edit.move_origin(lines[1].through + second * along)
        edit.links[GROUND] = naming.new_point(edit, 0j, fixed=True)
        for entry in edit.entries():
            entry.pop("through", None)


def _check_apart(edit: Edit, start: Spot, end: Spot) -> None:
    if abs(end.at - start.at) < edit.step * edit.unit:
        raise InputError("The two ends are in the same place.")


def _guide(edit: Edit, point: str, start: Spot, end: Spot) -> tuple[str, Table]:
    """The link that a point is to run on, and the line: along a bar, or else the way that it was drawn."""
    chain = edit.chain
    carriers = chain.points.get(point, ())
    on = _reached(edit, point, end) or GROUND
    edit.pull = point, start.at  # so that the guide comes to the point
    if on in carriers:
        raise InputError(f"{point} is fixed. End on the link that slides past it.")
    if on == GROUND:
        way = end.at - start.at or 1
        return on, _fixed_line(edit, start.at, cmath.rect(1, math.radians(degrees(way) % 180)))
    if len(chain.links[on]) > 1 and on not in chain.guides:
        return on, {"along": joined(*_nearest_side(edit, on, end.at))}
    # A wheel's slot points at the pin, and a yoke's stands across its own guide.
    if on in chain.guides:
        return on, {"angle": 90}
    edit.angles[on] = cmath.phase(start.at - edit.lies[on].origin)
    return on, {}


def _nearest_side(edit: Edit, link: str, at: complex) -> tuple[str, str]:
    points, places = [*edit.chain.links[link]], edit.places
    sides = [(p, q) for index, q in enumerate(points) for p in points[:index] if places[p] != places[q]]

    def gap(side: tuple[str, str]) -> int:
        span = places[side[1]] - places[side[0]]
        return round(abs(((at - places[side[0]]) / span).imag * span) / edit.unit / edit.step / 3)

    return min(sides, key=gap)


def _fixed_line(edit: Edit, at: complex, way: complex) -> Table:
    """Through a pivot if it passes one, and otherwise through the place that a book would give."""
    angle = degrees(way)
    passed = [
        p for p in edit.chain.links[GROUND].values() if abs(((p - at) / way).imag) < edit.step * edit.unit
    ]
    at = passed[0] if passed else at
    through = edit.pair(1j * at.imag if angle % 180 == 0 else at.real if angle % 180 == 90 else at)
    return ({"through": through} if any(through) else {}) | ({"angle": angle} if angle else {})


def _square_to(centre: Spot, rim: Spot) -> complex:
    """The tangent at the rim, with the centre on its left."""
    return cmath.rect(1, math.radians(degrees(1j * (rim.at - centre.at))))


def _touch(edit: Edit, kind: str, link: str, centre: str, start: Spot, end: Spot) -> None:
    chain, on, radius = edit.chain, end.link or GROUND, abs(end.at - start.at)
    line: Table
    if on == link or centre in chain.links[on]:
        raise InputError("End on the surface that it touches, which must be of another link.")
    if on == GROUND:
        line = _fixed_line(edit, end.at, _square_to(start, end))
    elif len(chain.links[on]) > 1 and on not in chain.guides:
        first, second = _nearest_side(edit, on, end.at)
        way = edit.places[second] - edit.places[first]
        left = ((start.at - edit.places[first]) / way).imag * abs(way)
        radius, line = abs(left), {"along": joined(first, second) if left >= 0 else joined(second, first)}
    else:
        # A rack's face lies along its guide, and a follower's across it.
        turn = 0 if kind == "rolls" else 90
        left = (edit.lies[on].local(start.at) * cmath.rect(1, -math.radians(turn))).imag
        radius, line = abs(left), {"angle": turn + 180 * (left < 0) or None}
    size = edit.length(radius) if kind == "rolls" else edit.size(radius)
    edit.add(kind, link=link, centre=centre, radius=size, on=None if on == GROUND else on, **line)


TOOLS: dict[str, Callable[..., None]] = {
    tool.__name__: tool
    for tool in (move, pivot, link, plate, slider, slot, wheel, gear, cam, cylinder, driver)
}
