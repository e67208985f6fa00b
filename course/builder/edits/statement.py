"""Drafts a problem's statement from its mechanism. Where the file has a given, so has the statement."""

import math
import re
from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

from kinematics_core import Mechanism
from kinematics_core.model.notation import sense, spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.model.units import SENSES

from ..reading.document import Table
from ..reading.sketch import listed, names_in
from .edit import NUMBER, joined

_WAYS: dict[Any, str] = {0: "to the right", 90: "upwards", 180: "to the left", 270: "downwards"}


class Drafter:
    def __init__(self, table: Table, chain: Mechanism) -> None:
        self.table, self.chain = table, chain
        self.shapes = table["links"]
        self.has_angles = False
        # What x and y are measured from: a pivot if one is at 0, or else the track that a wheel rolls on.
        fixed = chain.links[GROUND]
        tracks = [
            roll
            for roll in chain.rolls
            if roll.on == GROUND and not (roll.on_centre or roll.through or roll.angle)
        ]
        self.origins = [
            next(
                (
                    point
                    for point, at in sorted(fixed.items(), key=lambda each: bool(each[1]))
                    if not part(at)
                ),
                otherwise,
            )
            for part, otherwise in (
                (attrgetter("real"), "the origin"),
                (attrgetter("imag"), "the track" if tracks else "the origin"),
            )
        ]

    def statement(self) -> str:
        table = self.table
        sentences = [*self._frame()]
        for link, shape in self.shapes.items():
            if link != GROUND and isinstance(shape, dict):
                sentences += self._link(link, shape)
        sentences += [self._slide(entry) for entry in table.get("slides", [])]
        sentences += [self._slot(entry) for entry in table.get("slots", [])]
        for kind in ("rolls", "contacts"):
            sentences += map(partial(self._wheel, kind), table.get(kind, []), getattr(self.chain, kind))
        instants = [self._instant(entry) for entry in (*table.get("drivers", []), *table.get("rolls", []))]
        sentences += [self._driver(entry) for entry in table.get("drivers", [])]
        if any(instants):
            sentences.append(f"at the instant shown, {listed([*filter(None, instants)])}")
        if self.has_angles:
            sentences.append("angles are measured anticlockwise from the x-axis")
        sentences += [self._load(entry) for entry in table.get("loads", [])]
        sentences += ["neglect friction and inertia"] * bool(table.get("loads"))
        pins = table.get("pins", {}).items()
        sentences += [f"the pin at {point} is {self._length(size)} in diameter" for point, size in pins]
        return " ".join(f"{each[0].upper()}{each[1:]}." for each in sentences)

    def _length(self, value: Any) -> str:
        return (
            f"{value} {self.chain.length_unit}"
            if re.fullmatch(rf"-?(?:{NUMBER}|\{{.*\}})", str(value))
            else value
        )

    def _angle(self, value: Any) -> str:
        self.has_angles = True
        return _degrees(value)

    def _named(self, link: str) -> str:
        points = [*self.chain.links.get(link, ())][:2] if link != GROUND else []
        return f"the {spoken(link)} {joined(*points)}".strip()

    def _axis(self, link: str) -> str:
        points = self.chain.links[link]
        on_axis = len(points) > 1 and not any(isinstance(value, list) for value in self.shapes[link].values())
        return joined(*[*points][:2]) if on_axis else f"the {spoken(link)}"

    def _offset(self, place: list[Any]) -> str:
        """Such as "40 mm to the right of O and 30 mm below it", or nothing."""
        sides = (("to the right of", "to the left of"), ("above", "below"))
        origins = [self.origins[0], "it" if all(place) and len({*self.origins}) == 1 else self.origins[1]]
        return " and ".join(
            f"{self._length(_size(value))} {ways[_is_negative(value)]} {origin}"
            for value, ways, origin in zip(place, sides, origins, strict=True)
            if value
        )

    def _frame(self) -> Iterator[str]:
        points, shape = [*self.chain.links[GROUND]], self.shapes[GROUND]
        if points:
            yield f"in the mechanism shown, {listed(points)} {'are' if points[1:] else 'is'} fixed"
        for key, value in shape.items() if isinstance(shape, dict) else ():
            if isinstance(value, list) and any(value):
                yield f"{key} is {self._offset(value)}"
            elif not isinstance(value, list):
                yield self._fact(key, value)

    def _link(self, link: str, shape: Table) -> Iterator[str]:
        keys = [*shape]
        if keys and not isinstance(shape[keys[0]], list) and len(names_in(keys[0])) == 2:
            first = keys.pop(0)
            if any(roll.link == link or (roll.on == link and roll.on_centre) for roll in self.chain.rolls):
                yield f"on the {spoken(link)}, {first} is {self._length(shape[first])}"
            else:
                yield f"the {spoken(link)} {first} is {self._length(shape[first])} long"
        facts = []
        for key in keys:
            if not isinstance(shape[key], list):
                facts.append(self._fact(key, shape[key]))
            elif any(shape[key]):
                origin = next((point for point, at in self.chain.links[link].items() if not at), "its origin")
                sides = zip(shape[key], (f"along it from {origin}", "across it"), strict=True)
                facts.append(
                    f"{key} is {' and '.join(f'{self._length(_size(v))} {side}' for v, side in sides if v)}"
                )
        if facts:
            yield f"on the {spoken(link)}, {listed(facts)}"

    def _fact(self, key: str, value: Any) -> str:
        names = names_in(key)
        if len(names) == 2:
            return f"{key} is {self._length(value)}"
        if value == "straight":
            return f"{key} is a straight line"
        if value == "midpoint":
            return f"{names[1]} is the midpoint of {joined(names[0], names[2])}"
        return f"{key} reads {value}" if "wise" in str(value) else f"angle {key} is {_degrees(value)}"

    def _line(self, entry: Table, noun: str) -> str:
        on, angle, through = entry.get("on", GROUND), entry.get("angle", 0), entry.get("through", [0, 0])
        if on != GROUND:
            across = through[1] if isinstance(through, list) else 0
            offset = f", offset by {self._length(_size(across))}" if across else ""
            if angle in (90, 270) and on in self.chain.guides:
                return f"{'the flat face of ' * (noun == 'surface')}{self._named(on)}, square to its travel"
            tilt = f", at {_degrees(angle)} to it" * (angle not in (0, 180))
            return f"{self._named(on)}{tilt}{offset}"
        level = {0: "horizontal", 180: "horizontal", 90: "vertical", 270: "vertical"}.get(angle)
        line = f"a {level} {noun}" if level else f"a {noun} at {self._angle(angle)}"
        if isinstance(through, str) or not any(through):
            passes = through if isinstance(through, str) else self.origins[level != "vertical"]
            return line if passes.startswith("the ") else f"{line} through {passes}"
        return f"{line}{' through a point' * (not level)} {self._offset(through)}"

    def _slide(self, entry: Table) -> str:
        if entry["link"].startswith("piston") and str(entry.get("on")).startswith("cylinder"):
            pivot = next(iter(self.chain.links[entry["on"]]), "its pivot")
            return f"{self._named(entry['link'])} slides in a cylinder that swings about {pivot}"
        verb = "moves on" if entry.get("on", GROUND) == GROUND else "slides along"
        return f"{self._named(entry['link'])} {verb} {self._line(entry, 'line')}"

    def _slot(self, entry: Table) -> str:
        on, centre = entry.get("on", GROUND), entry.get("centre")
        if "radius" not in entry:
            return (
                f"the pin {entry['point']} runs in {'a slot in ' * (on != GROUND)}{self._line(entry, 'slot')}"
            )
        about = f" about {centre}" if isinstance(centre, str) else ""
        radius = self._length(entry["radius"])
        return f"the pin {entry['point']} runs in a slot in the {spoken(on)}, of radius {radius}{about}"

    def _wheel(self, kind: str, entry: Table, wheel: Any) -> str:
        def sized(name: str, centre: str, prefix: str) -> str:
            sizes = [f"{entry[prefix + 'teeth']} teeth"] if prefix + "teeth" in entry else []
            sizes += (
                [f"radius {self._length(entry[prefix + 'radius'])}"] if entry.get(prefix + "radius") else []
            )
            return f"{name}, with {listed([f'centre {centre}', *sizes])}"

        verb = (
            "touches"
            if kind == "contacts"
            else "meshes with"
            if "teeth" in entry
            else "rolls without sliding on"
        )
        own = f"{sized(f'the {spoken(wheel.link)}', wheel.centre, '')}," if wheel.radius else wheel.centre
        if wheel.on_centre is None:
            return f"{own} {verb} {self._line(entry, 'track' if kind == 'rolls' else 'surface')}"
        other = (
            f"a fixed {'ring' if wheel.inside else 'wheel'}"
            if wheel.on == GROUND
            else f"the {spoken(wheel.on)}"
        )
        more = "".join(f", and the {key} is {entry[key]}" for key in ("module", "ratio") if key in entry)
        return f"{own} {verb} {'the inside of ' * wheel.inside}{sized(other, wheel.on_centre, 'on_')}{more}"

    def _driver(self, entry: Table) -> str:
        speed, gain = str(entry.get("speed", 0)), str(entry.get("acceleration") or "").replace("^2", "²")
        if "link" in entry:
            name = f"the {spoken(entry['link'])}"
            if not gain:
                return f"{name} turns at a steady {_turning(speed)}"
            return f"{name} turns at {_turning(speed)}, with an angular acceleration of {_turning(gain)}"
        name, angle = entry.get("point", ""), entry.get("direction")
        if "slide" in entry:
            slide = next(each for each in self.table["slides"] if each["link"] == entry["slide"])
            name = self._named(entry["slide"])
            angle = slide.get("angle", 0) if slide.get("on", GROUND) == GROUND else None
        if any(re.search(r"\}\{|\{[^}]*[^\w}]", rate) for rate in (speed, gain)):  # the signs are givens too
            rates = f"a velocity of {speed}" + f" and an acceleration of {gain}" * bool(gain)
            return f"{name} has {rates}, counted {_WAYS.get(angle, 'along its line')}"
        if angle is not None and angle in _WAYS:
            way = f"moves {_WAYS[(angle + 180 * _is_negative(speed)) % 360]}"
        elif angle is not None:
            way = f"moves as shown, along a line at {self._angle(angle)},"
        elif slide["on"].startswith("cylinder"):
            name, way = f"the {spoken(slide['on'])}", "retracts" if _is_negative(speed) else "extends"
        else:
            way = f"slides as shown, relative to the {spoken(slide['on'])},"
        if not gain:
            return f"{name} {way} at a steady {_size(speed)}"
        change = "gaining" if _is_negative(gain) == _is_negative(speed) else "losing"
        return f"{name} {way} at {_size(speed)}, and is {change} speed at {_size(gain)}"

    def _instant(self, entry: Table) -> str:
        pose = entry.get("at", entry.get("phase", entry if "speed" in entry else {}))
        pose = pose if isinstance(pose, dict) else {"link": entry["link"], "angle": pose}
        if "link" in pose and "angle" in pose:
            return f"{self._axis(pose['link'])} is at {self._angle(pose['angle'])}"
        if "slide" in pose and "position" in pose:
            slide, place = self.chain.guides[pose["slide"]], pose["position"]
            if slide.on == GROUND and place and not slide.angle and not slide.through.real:
                return f"{slide.point} is {self._offset([place, 0])}"
            if slide.on == GROUND and place and slide.angle == math.pi / 2 and not slide.through.imag:
                return f"{slide.point} is {self._offset([0, place])}"
            starts = (point for point, at in self.chain.links[slide.on].items() if at == slide.through)
            return (
                f"{slide.point} is {self._length(_size(place))} from {next(starts, 'the start of its line')}"
            )
        return ""

    def _load(self, entry: Table) -> str:
        if "torque" in entry:
            return f"a torque of {_turning(str(entry['torque']))} acts on the {spoken(entry['link'])}"
        angle = entry.get("angle")
        way = (
            ""
            if angle is None
            else f" {_WAYS[angle]}"
            if angle in _WAYS
            else f" at {_degrees(angle)} to the x-axis"
        )
        return f"a force of {entry['force']} acts{way} on {entry['point']}"


def _is_negative(value: Any) -> bool:
    return str(value).startswith("-")


def _size(value: Any) -> str:
    return str(value).lstrip("+-")


def _degrees(value: Any) -> str:
    return f"{value}°" if str(value)[-1] in "}0123456789" else str(value)


def _turning(rate: str) -> str:
    *words, last = rate.split()
    return " ".join([*words, sense(SENSES[last]) if last in SENSES else last])
