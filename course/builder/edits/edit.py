"""One change in the making: a copy of the file's table, and where the points are meant to lie."""

import cmath
import math
import re
from collections.abc import Callable
from copy import deepcopy
from typing import Any

from assignments.authoring import givens
from kinematics_core import InputError, Mechanism
from kinematics_core.model.notation import round_scale
from kinematics_core.model.parts import GROUND
from kinematics_core.model.units import LENGTHS

from ..reading import drawn
from ..reading.document import JOINTS, Keys, Table, reached, rewritten
from ..reading.laying import Lie, closed, fitted
from ..reading.sketch import Sketch, chain_of, filled_in, held_by, places_of, plainly

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)"
BARE_GIVEN = re.compile(r"([+-]?)\{(\w+)\}")


class Edit:
    """`places` are in metres, and `angles` turn the links that those leave free. Drawn lengths round to `step`.

    The drivers and phases of the links in `released` are read off the pose, where usually they set it.
    """

    def __init__(self, before: Sketch, step: float = 0.0) -> None:
        if not before.readable:
            raise InputError(before.standing())
        self.before, self.table, self.picks = before, deepcopy(before.table), dict(before.picks)
        self.places = dict(before.last_closed)
        self.angles = {link: cmath.phase(lie.axis) for link, lie in before.lies.items()}
        self.step = step or round_scale(before.chain.size / before.unit / 300, (1,))
        self.released: set[str] = set()
        self.pull: tuple[str, complex] | None = None
        self.growth = 1.0  # of the whole sketch
        self.shift = 0j  # where the origin has moved to
        self.reassembled = False
        self.sized = False  # whether a length was typed
        self.said: list[str] = []

    @property
    def links(self) -> Table:
        return self.table.setdefault("links", {GROUND: {}})

    @property
    def unit(self) -> float:
        return LENGTHS[self.table.get("length_unit", "mm").strip().lower()]

    @property
    def filled(self) -> Table:
        return filled_in(self.table, self.picks)

    @property
    def chain(self) -> Mechanism:
        near = {point: self.pair(at, 1e-9) for point, at in self.places.items()}
        return chain_of(self.filled | {"near": {}, "pins": {}, "loads": []}, near)[0]

    @property
    def lies(self) -> dict[str, Lie]:
        return fitted(self.chain, self.places, self.angles)

    def entries(self, *kinds: str) -> list[Table]:
        return [entry for kind in kinds or JOINTS for entry in self.table.get(kind, [])]

    def add(self, kind: str, **entry: Any) -> Table:
        """Keys that are None are left to their defaults."""
        self.table.setdefault(kind, []).append(
            {key: value for key, value in entry.items() if value is not None}
        )
        return self.table[kind][-1]

    def size(self, metres: float, step: float = 0.0) -> float:
        step = step or self.step
        return tidy(round(metres / self.unit / step) * step)

    def length(self, metres: float) -> float:
        return self.size(metres) or tidy(self.step)

    def pair(self, at: complex, step: float = 0.0) -> list[float]:
        return [self.size(at.real, step), self.size(at.imag, step)]

    def move_origin(self, to: complex) -> None:
        self.shift, self.pull = to, None
        self.places = {point: at - to for point, at in self.places.items()}
        self.released |= {each["slide"] for each in self.entries("drivers") if "slide" in each}

    def put(self, keys: Keys, value: Any) -> None:
        """Set a value or, where the file has a given in its place, that given."""
        holder = reached(self.table, keys[:-1])
        old = holder.get(keys[-1]) if isinstance(holder, dict) else holder[keys[-1]]
        if isinstance(old, str) and "{" in old:
            value = self._through_givens(old, value)
        holder[keys[-1]] = value

    def _through_givens(self, template: str, value: Any) -> str:
        """ "{speed} rpm {sense}" takes "90 rad/s cw" word by word."""
        values = givens.settle(self.picks.values())
        old, new = re.findall(r"(?:\{[^{}]*\}|\S)+", template), str(value).split()
        has_sense = len(old) > 1 and len(new) > 1 and "{" in old[-1]
        old = [old[0], *new[1:-1], old[-1]] if has_sense else [old[0], *new[1:]]
        for index, (written, word) in enumerate(zip(old, new, strict=True)):
            typed: float | str = tidy(float(word)) if re.fullmatch(NUMBER, word) else word
            if givens.fill_table(written, values) in (typed, word):
                continue
            found = BARE_GIVEN.fullmatch(written)
            if not found or found[2] not in self.picks or "{" in str(self.table["givens"][found[2]]):
                raise InputError(f"That is worked out as {written}. Change those givens under Problem.")
            if not isinstance(typed, str):
                # A distance stays positive in the statement, and its side is told in words.
                choices = drawn.choices_of(self.table)[found[2]]
                signed = not found[1] and any(float(each[found[2]]) < 0 for each in choices)
                old[index] = f"{'-' * (typed < 0 and not signed)}{{{found[2]}}}"
                typed = typed if signed else abs(typed)
            self.draw_at(found[2], typed)
        return " ".join(old)

    def draw_at(self, name: str, value: float | str) -> None:
        choices: list[Any] = [each[name] for each in drawn.choices_of(self.table)[name]]
        numeric = not any(isinstance(each, str) for each in (value, *choices))
        within = min(choices) <= value <= max(choices) if numeric else value in choices
        self.picks[name] = {name: value}
        if len(choices) > 1 and (within or self.released):
            self.said.append(
                "That changes only the drawing: students get values from the range under Problem."
            )
            return
        if len(choices) > 1:
            self.said.append(f"That is outside the range of {name}, which now has this one value.")
        self.table["givens"][name] = value

    def settle(self) -> None:
        """Close the joints, and write the pose down."""
        lies, closes = self._closed(self.released)
        if self.released:
            self._read_off(lies)
            self.places, self.pull = places_of(self.chain, lies), None
            self.angles = {link: cmath.phase(lie.axis) for link, lie in lies.items()}
            lies, closes = self._closed(set())
        chain = self.chain
        if closes:
            self.places = places_of(chain, lies)
        self.places = {
            point: self.places[point] for point in chain.points if point not in chain.links[GROUND]
        }

    def _closed(self, released: set[str]) -> tuple[dict[str, Lie], bool]:
        chain = self.chain
        held = held_by(self.filled, chain)
        for link in released:
            held.angles.pop(link, None)
            held.slides.pop(link, None)
        held.points[:] = [each for each in held.points if not released & set(chain.points[each[0]])]
        return closed(chain, fitted(chain, self.places, self.angles), held, self.pull)

    def _read_off(self, lies: dict[str, Lie]) -> None:
        chain = self.chain
        places = places_of(chain, lies)

        def turn(keys: Keys, link: str) -> None:
            if link in self.released and link in lies:
                self.put(keys, degrees(lies[link].axis))

        for index, roll in enumerate(self.entries("rolls")):
            if isinstance(phase := roll.get("phase"), dict):
                turn(("rolls", index, "phase", "angle"), phase.get("link", ""))
            elif phase is not None:
                turn(("rolls", index, "phase"), roll["link"])
        for index, driver in enumerate(self.entries("drivers")):
            if "at" in driver:
                turn(("drivers", index, "at", "angle"), driver["at"].get("link", ""))
            elif "angle" in driver:
                turn(("drivers", index, "angle"), driver["link"])
            elif driver.get("slide") in self.released & set(chain.guides):
                slide = chain.guides[driver["slide"]]
                along = (lies[slide.on].local(places[slide.point]) - slide.through) * cmath.rect(
                    1, -slide.angle
                )
                self.put(("drivers", index, "position"), self.size(along.real))
            elif "position" in driver and self.released & set(chain.points.get(driver.get("point", ""), ())):
                del driver["position"]  # [near] then places the point

    def finish(self, read: Callable[[str], Sketch] = Sketch) -> Sketch:
        """A family's own [near] is chosen to suit all its variants, so it stays for as long as it gives this pose."""
        varies = any(len(each) > 1 for each in drawn.choices_of(self.table).values())
        unmoved = all(abs(at - self.before.places.get(p, math.inf)) < 1e-9 for p, at in self.places.items())
        if "links" not in self.table:
            return read(self._text())
        if self.before.now and (varies or unmoved or "near" not in self.table):
            kept = read(self._text())
            if kept.now and all(
                abs(kept.places[p] - at) < 1e-4 * kept.chain.size for p, at in self.places.items()
            ):
                return kept
        chain = self.chain
        # A crank's points need no telling, unless a plate's shape may have to be taken from them.
        cranks = [chain.links[link] for link in held_by(self.filled, chain).angles]
        fixed = {
            p for each in cranks if len(each) == 2 and each.keys() & chain.links[GROUND].keys() for p in each
        }
        fixed -= {point for shape in chain.links.values() if len(shape) > 2 for point in shape}
        # Until a driver holds the pose, [near] is all that does, and rounding would let it creep.
        share = 2000 if self.table.get("drivers") else 20_000
        step = min(self.step, round_scale(chain.size / self.unit / share, (1,)))
        turned = [key for key in self.table.get("near", {}) if key in chain.links and key not in chain.points]
        near = {link: degrees(cmath.rect(1, self.angles[link])) for link in turned}
        self.table["near"] = near | {
            p: self.pair(at, step) for p, at in self.places.items() if p not in fixed
        }
        sketch = read(self._text())
        if not sketch.readable:
            raise InputError(plainly(sketch.fault))
        return sketch

    def _text(self) -> str:
        table = {k: v for k, v in self.table.items() if v not in ([], {}) or self.before.table.get(k) == v}
        return drawn.with_notes(rewritten(self.before.text, table), table, self.picks)


def tidy(number: float) -> float:
    """40, not 40.0 or 40.00000000001."""
    number = float(f"{number:.10g}")
    return int(number) if number.is_integer() else number


def degrees(way: complex) -> int:
    return round(math.degrees(cmath.phase(way))) % 360


def joined(*points: str) -> str:
    """The key for a length or a shape: AB, or pivot-tip."""
    return ("" if all(re.fullmatch(r"[A-Z][0-9'′]*", point) for point in points) else "-").join(points)
