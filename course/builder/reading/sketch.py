"""A file's text, read as far as it goes: its links, where they lie, and its motion or what that still needs."""

from __future__ import annotations

import cmath
import re
from functools import cached_property
from typing import Any

from assignments.authoring import givens
from kinematics_core import InputError, Mechanism, Motion, from_table, mobility
from kinematics_core.errors import fitting
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.model.shorthands import split_names
from kinematics_core.model.units import LENGTHS

from . import drawn
from .document import JOINTS, Table, read
from .laying import Held, Lie, closed, fitted

BLANK = 'title = "Mechanism"\nlength_unit = "mm"\n\n[links]\nground = {}\n'
MECHANISM = ("length_unit", "links", *JOINTS, "drivers", "near", "pins", "loads")
_NOTHING: Table = {"links": {GROUND: {}}}


class Sketch:
    """`chain` has the links and joints. `now` is the motion, if there is any, and otherwise `fault` says why not.

    `readable` is false for a file that only a change to its text can mend. Places are in metres.
    """

    lies: dict[str, Lie]
    closes: bool

    def __init__(self, text: str) -> None:
        self.text, self.table = text, read(text)
        self.picks: drawn.Picks = {}
        self.now: Motion | None = None
        self.fault, self.readable = "", True
        self.filled, self.chain, self.held = _NOTHING, from_table(_NOTHING), Held({}, {}, [])
        try:
            _tidy_up(self.table)
            self._solve()
            self.chain, misshapen = chain_of(self.filled, self.filled.get("near", {}))
            self.held = held_by(self.filled, self.chain)
            self.fault = misshapen or self.fault
        except InputError as error:
            self.fault, self.readable = str(error), False
            self.filled, self.chain = _NOTHING, from_table(_NOTHING)
        self.unit = LENGTHS[self.chain.length_unit]
        if self.now:
            self.lies, self.closes = lies_of(self.now), True
        else:
            self.lies, self.closes = closed(self.chain, self._rough(), self.held)

    def _solve(self) -> None:
        for count, picks in enumerate(drawn.candidates(self.text, self.table)):
            filled = filled_in(self.table, picks)
            try:
                self.now = from_table(filled).solve()
            except InputError as error:
                if not count:
                    self.picks, self.filled, self.fault = picks, filled, str(error)
                if "cannot" not in str(error):  # no other sizes would help
                    return
            else:
                self.picks, self.filled, self.fault = picks, filled, ""
                return

    def _rough(self) -> dict[str, Lie]:
        return fitted(self.chain, self.chain.near, {**self.chain.near_angles, **self.held.angles})

    @cached_property
    def places(self) -> dict[str, complex]:
        return places_of(self.chain, self.lies)

    @property
    def last_closed(self) -> dict[str, complex]:
        """Links that cannot reach are shown stretched out, which would forget which way they bend."""
        return self.places if self.closes else {**self.places, **self.chain.near, **self.chain.links[GROUND]}

    @cached_property
    def freedom(self) -> int:
        """How many more drivers it needs, by Kutzbach's count."""
        drivers = sum(1 + ("acceleration_direction" in each) for each in self.filled.get("drivers", []))
        return 0 if self.now else mobility(self.chain) - drivers

    def moving(self, point: str) -> list[str]:
        return [link for link in self.chain.points[point] if link != GROUND]

    def standing(self) -> str:
        """What is still free or over-fixed, and what to do next."""
        links, driven = [link for link in self.chain.links if link != GROUND], self.filled.get("drivers")
        if self.now:
            return "It moves."
        if not self.readable or self.fault.startswith("[links"):
            return plainly(self.fault) + " Mend it under File." * (not self.readable)
        if "links" not in self.table:
            return "This family has no mechanism."
        if not links:
            return "Now draw a link from a pivot." if self.places else "Begin with a fixed pivot, or a wheel."
        if not self.closes and self.freedom >= 0:
            return "The links cannot reach. Go on typing the sizes, or change the driver's position."
        if self.freedom == 1 and not driven and (len(links) == 1 or not self._loose()):
            return "It is free to move in one way. Choose the driver."
        if self.freedom > 0:
            ways = f"{self.freedom} way{'s' * (self.freedom > 1)}"
            if loose := self._loose():
                return f"It is still free in {ways}. Only one joint holds {listed(loose)}: join it up, or drive it."
            return f"It is still free in {ways}. Add a driver, or another link or slider."
        if not driven:
            spare = f", with {-self.freedom} constraint{'s' * (self.freedom < -1)} to spare" * (
                self.freedom < 0
            )
            return f"It is locked{spare}. Delete a link or a joint or, if one only repeats others, choose the driver."
        if self.freedom < 0:
            return "It is over-fixed: the joints and drivers do not agree. Delete one, or check the sizes."
        return plainly(self.fault)

    def _loose(self) -> list[str]:
        """Links that hang from one joint."""
        joints = [each for kind in JOINTS for each in getattr(self.chain, kind)]
        held = [link for each in joints for link in (each.link, each.on)]
        held += [link for links in self.chain.points.values() if len(links) > 1 for link in links]
        held += [*self.held.angles, GROUND, GROUND]
        return [f"the {spoken(link)}" for link in self.chain.links if held.count(link) < 2]


def _tidy_up(table: Table) -> None:
    """The reader forgives the case of a link's name. Edits look names up as they stand."""
    for key, kind in {"givens": dict, "sets": dict, "links": dict, "parts": list, "statement": str}.items():
        if not isinstance(table.get(key, kind()), kind):
            raise InputError(
                f"'{key}' must be {'text' if kind is str else 'a list' if kind is list else 'a table'}."
            )
    lists = [table[kind] for kind in (*JOINTS, "drivers", "loads") if isinstance(table.get(kind), list)]
    for entry in (entry for entries in lists for entry in entries if isinstance(entry, dict)):
        for key in entry.keys() & {"link", "on", "slide"}:
            if isinstance(entry[key], str):
                entry[key] = fitting(entry[key], table.get("links", {}))


def filled_in(table: Table, picks: drawn.Picks) -> Table:
    mechanism = {key: table[key] for key in MECHANISM if key in table}
    return givens.fill_table(_NOTHING | mechanism, givens.settle(picks.values()))


def chain_of(filled: Table, near: Table) -> tuple[Mechanism, str]:
    """The links and joints alone. Sizes are typed one at a time, so a plate's may make no triangle yet: that link
    then keeps the shape that `near` gives it, and the complaint is returned."""
    bare = {key: value for key, value in filled.items() if key != "drivers"}
    if isinstance(bare.get("rolls"), list):
        bare["rolls"] = [without(roll, "phase") for roll in bare["rolls"]]
    try:
        return from_table(bare), ""
    except InputError as error:
        if not re.search("cannot make this shape|does not agree with the link's", fault := str(error)):
            raise
    links = dict(filled["links"])
    fixed = from_table(without(bare, *MECHANISM[1:]) | {"links": {GROUND: links[GROUND]}})
    near = near | {point: _pair(at, fixed) for point, at in fixed.links[GROUND].items()}
    for name, shape in links.items():
        try:
            from_table({"links": {GROUND: {}, name: shape}})
        except InputError:
            points = [point for key in shape for point in names_in(key, shape[key])]
            if not all(isinstance(near.get(point), list) for point in points):
                raise InputError(fault) from None
            start, end, *_ = places = [complex(*near[point]) for point in points]
            local = ((at - start) * abs(end - start) / ((end - start) or 1) for at in places)
            links[name] = {point: [at.real, at.imag] for point, at in zip(points, local, strict=True)}
    return from_table(bare | {"links": links}), fault


def held_by(filled: Table, chain: Mechanism) -> Held:
    """The solver would look for the instant that `at` names. Here that link's angle is simply held."""
    held, entries = Held({}, {}, []), filled.get("drivers", [])
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise InputError("Head each driver [[drivers]], with double brackets.")
    poses = [each["at"] for each in entries if "at" in each]
    poses += [
        each["phase"] if isinstance(each["phase"], dict) else {"link": each["link"], "angle": each["phase"]}
        for each in filled.get("rolls", [])
        if "phase" in each
    ]
    stated = [without(each, "at") | _somewhere(each) for each in entries]
    stated += [pose | {"speed": 0} for pose in poses if isinstance(pose, dict) and "link" in pose]
    links = {name: {p: _pair(at, chain) for p, at in shape.items()} for name, shape in chain.links.items()}
    joints = {kind: [without(each, "phase") for each in filled.get(kind, [])] for kind in JOINTS}
    for entry, given in zip(stated, [*entries, *stated[len(entries) :]], strict=True):
        table = {"length_unit": chain.length_unit, "links": links, **joints, "drivers": [entry]}
        driver = from_table(table).drivers[0]
        if "at" in given or not given.keys() & {"angle", "position"}:
            continue
        if "point" in entry:
            held.points.append((str(driver.point), cmath.rect(1, driver.direction), driver.position))
        else:
            (held.slides if "slide" in entry else held.angles)[driver.link] = driver.position
    return held


def _somewhere(driver: Table) -> Table:
    key = "angle" if "link" in driver else "position"
    return {key: driver.get(key, 0)}


def _pair(at: complex, chain: Mechanism) -> list[float]:
    return [at.real / LENGTHS[chain.length_unit], at.imag / LENGTHS[chain.length_unit]]


def lies_of(motion: Motion) -> dict[str, Lie]:
    """Of one position, or as arrays over a sweep."""
    return {
        name: Lie(motion.links[name].place(0j), motion.links[name].axis) for name in motion.mechanism.links
    }


def places_of(chain: Mechanism, lies: dict[str, Lie]) -> dict[str, complex]:
    return {p: complex(lies[links[0]].place(chain.links[links[0]][p])) for p, links in chain.points.items()}


def is_backwards(driver: Table) -> bool:
    speed = str(driver.get("speed"))
    return speed.startswith("-") or speed.endswith((" cw", " clockwise"))


def names_in(key: str, value: Any = None) -> list[str]:
    """The points that a key of a link speaks of."""
    return [key] if isinstance(value, list) else [*split_names(key)]


def without(table: Any, *keys: str) -> Any:
    return (
        {key: value for key, value in table.items() if key not in keys} if isinstance(table, dict) else table
    )


def listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def plainly(fault: str) -> str:
    """The reader's complaint, without the place in the file that it starts with."""
    fault = re.sub(r"^\[links\.(.+?)\], key '(.+?)': ", r"The \1, \2: ", fault)
    fault = re.sub(r"^\[\[\w+\]\] number \d+, key '(.+?)': ", r"The \1: ", fault)
    return re.sub(r"and \[near\] does not say .*", "so drag a joint to the side that you mean.", fault)
