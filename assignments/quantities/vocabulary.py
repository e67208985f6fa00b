"""The vocabulary of what a part can ask for: "v C/B", "omega rocker", "centre 13" and the rest.

Each form measures its quantity from any `Results`, so one line gives the key, the band and the slips.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from kinematics_core import InputError, Mechanism, Motion, instantaneous_centres, mobility
from kinematics_core.analysis.centres import Centre, Pair, centre_name
from kinematics_core.constructions.replay import Replay
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.errors import suggestion
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.motion import Results
from kinematics_core.solving.rigid import PointMotion, Real, Vector, cross, dot

from ..variants.variant import Kind, Sense

LENGTH = "length"  # stands for the mechanism's own unit


@dataclass(frozen=True)
class Form:
    """One entry of the vocabulary. The capitals in `pattern` are filled by names from the mechanism.

    `order` is the diagram that it is read from: 0 the configuration, 1 velocities, 2 accelerations.
    `gives` is what `measure` returns: a vector, a signed turning rate, or a plain size.
    """

    pattern: str
    unit: str
    order: int
    gives: Literal["vector", "turning", "size", "cycle", "count", "centre", "polygon"]
    prompt: str
    measure: Callable[..., Any]


def image(results: Results, name: str) -> PointMotion:
    """The motion of a point, or of a coincident one such as P4: the point of link 4 that lies under P."""
    mechanism = results.mechanism
    if name in mechanism.points:
        return results.point(name)
    link, place = coincident(mechanism)[name]
    at = results.point(place).position
    if link == GROUND:
        return PointMotion(at)
    base, omega = results.point(next(iter(mechanism.links[link]))), results.omega(link)
    arm = at - base.position
    turn = 1j * results.alpha(link) - omega**2
    return PointMotion(at, base.velocity + 1j * omega * arm, base.acceleration + turn * arm)


def coincident(mechanism: Mechanism) -> dict[str, Node]:
    nodes = [Node(slide.on, slide.point) for slide in mechanism.slides if slide.on != GROUND]
    return {name_of(mechanism, node): node for node in nodes if mechanism.links[node.link]}


def pairs(mechanism: Mechanism) -> dict[str, Pair]:
    return {centre_name(mechanism, pair): pair for pair in combinations(mechanism.links, 2)}


@lru_cache(maxsize=8)
def centres(now: Motion) -> dict[str, Centre]:
    return {centre.name: centre for centre in instantaneous_centres(now).values()}


def _centre(results: Results, name: str) -> Vector:
    """A centre's place, NaN if it is at infinity. A drawing of one that truly is gives its direction."""
    if isinstance(results, Replay):
        return results.centre(pairs(results.mechanism)[name])
    assert isinstance(results, Motion)
    point = centres(results)[name].point
    return complex("nan") if point is None else point


def origin(mechanism: Mechanism) -> str:
    """The point that centres are measured from."""
    return next(iter(mechanism.links[GROUND] or mechanism.points))


def _counting(test: Callable[[Centre], bool]) -> Callable[[Motion], int]:
    return lambda now: sum(map(test, centres(now).values()))


def _relative(order: int) -> Callable[[Results, str, str], Vector]:
    return lambda results, point, base: image(results, point)[order] - image(results, base)[order]


def _images(order: int) -> Callable[..., Vector]:
    return lambda results, *points: np.array([image(results, point)[order] for point in points])


def _complex(xy: Real) -> Vector:
    return xy[..., 0] + 1j * xy[..., 1]


def _along(order: int) -> Callable[[Results, str], Vector]:
    return lambda results, link: (slide := results.slide(link))[order] * slide.direction


def _slowest_place(results: Results, link: str) -> Real:
    first = next(iter(results.mechanism.links[link]))
    return abs(results.slowest_point(link).position - results.point(first).position)


def _effort(results: Results) -> Real:
    return results.driving_effort()


def _force(results: Results) -> Vector:
    return results.driving_effort() * results.slide(results.mechanism.drivers[0].link).direction


def _travel(results: Results, link: str) -> Real:
    """How far a slide's point is along its guide from the foot of the origin."""
    mechanism = results.mechanism
    point = next(slide.point for slide in mechanism.slides if slide.link == link)
    arm = results.point(point).position - results.point(origin(mechanism)).position
    return dot(results.slide(link).direction, arm)


# fmt: off
FORMS = (
    Form("v POINT", "m/s", 1, "vector", "the velocity of {0}", lambda r, p: image(r, p).velocity),
    Form("v POINT/POINT", "m/s", 1, "vector", "the velocity of {0} relative to {1}", _relative(1)),
    Form("a POINT", "m/s^2", 2, "vector", "the acceleration of {0}", lambda r, p: image(r, p).acceleration),
    Form("a POINT/POINT", "m/s^2", 2, "vector", "the acceleration of {0} relative to {1}", _relative(2)),
    Form("omega LINK", "rad/s", 1, "turning", "the angular velocity of {0}", lambda r, k: r.omega(k)),
    Form("alpha LINK", "rad/s^2", 2, "turning", "the angular acceleration of {0}", lambda r, k: r.alpha(k)),
    Form("radial POINT/POINT", "m/s^2", 1, "vector",
         "the radial component of the acceleration of {0} relative to {1}",
         lambda r, p, q: _complex(r.radial(p, q))),
    Form("tangential POINT/POINT", "m/s^2", 2, "vector",
         "the tangential component of the acceleration of {0} relative to {1}",
         lambda r, p, q: _complex(r.tangential(p, q))),
    Form("slide SLIDE", "m/s", 1, "vector", "the sliding velocity of {0} along its guide", _along(1)),
    Form("slide acceleration SLIDE", "m/s^2", 2, "vector",
         "the sliding acceleration of {0} along its guide", _along(2)),
    Form("coriolis SLIDE", "m/s^2", 1, "vector",
         "the Coriolis component of the acceleration of {0} relative to its guide",
         lambda r, k: r.slide(k).coriolis),
    Form("rubbing PIN", "m/s", 1, "size", "the rubbing velocity at pin {0}", lambda r, p: r.rubbing(p)),
    Form("rubbing PIN LINK/LINK", "m/s", 1, "size", "the rubbing velocity at pin {0}, between {1} and {2}",
         lambda r, p, *links: r.rubbing(p, links)),
    Form("ratio LINK/LINK", "", 1, "size", "the ratio of the angular velocity of {0} to that of {1}",
         lambda r, one, other: np.divide(r.omega(one), r.omega(other))),
    Form("torque", "N*m", 1, "turning", "the driving torque that balances the load", _effort),
    Form("force", "N", 1, "vector", "the driving force that balances the load", _force),
    Form("power", "W", 1, "size", "the power that the input exchanges with the load",
         lambda r: r.driving_effort() * r.mechanism.drivers[0].speed),
    Form("advantage POINT/POINT", "", 1, "size",
         "the mechanical advantage: the force at {0} over the effort at {1}, each along its point's path",
         lambda r, p, q: np.divide(abs(image(r, q).velocity), abs(image(r, p).velocity))),
    Form("advantage LINK", "", 1, "size", "the mechanical advantage: the torque on {0} over the driving torque",
         lambda r, k: r.mechanical_advantage(k)),
    Form("slowest point LINK", LENGTH, 1, "size",
         "the distance from {first} to the slowest point on the centre line of {0}", _slowest_place),
    Form("least speed LINK", "m/s", 1, "size", "the speed of the slowest point on the centre line of {0}",
         lambda r, k: abs(r.slowest_point(k).velocity)),
    Form("position SLIDE", LENGTH, 0, "size", "the distance of {0} from {origin}, measured along its guide",
         _travel),
    Form("stroke SLIDE", LENGTH, 0, "cycle", "the stroke of {0}", attrgetter("stroke")),
    Form("swing LINK", "deg", 0, "cycle", "the angle that {0} swings through", attrgetter("stroke")),
    Form("time ratio LINK", "", 0, "cycle", "the time ratio of {0}: slow stroke over quick stroke",
         attrgetter("time_ratio")),
    Form("top forward SLIDE", "m/s", 1, "cycle", "the top speed of {0} in its slow stroke",
         attrgetter("top_forward")),
    Form("top return SLIDE", "m/s", 1, "cycle", "the top speed of {0} in its quick stroke",
         attrgetter("top_return")),
    Form("centre CENTRE", LENGTH, 0, "centre", "centre {0}", _centre),
    Form("distance CENTRE POINT", LENGTH, 0, "size", "the distance from centre {0} to {1}",
         lambda r, name, p: abs(_centre(r, name) - image(r, p).position)),
    Form("centres", "", 0, "count", "How many instantaneous centres has the mechanism?",
         _counting(lambda c: True)),
    Form("fixed centres", "", 0, "count", "How many of the centres are fixed? Count any at infinity.",
         _counting(lambda c: c.kind == "fixed")),
    Form("permanent centres", "", 0, "count",
         "How many of the centres are permanent but not fixed? Count any at infinity.",
         _counting(lambda c: c.kind == "permanent")),
    Form("neither centres", "", 0, "count", "How many of the centres are neither fixed nor permanent?",
         _counting(lambda c: c.kind == "neither")),
    Form("infinite centres", "", 0, "count", "How many of the centres lie at infinity in this position?",
         _counting(lambda c: c.point is None)),
    Form("mobility", "", 0, "count", "How many degrees of freedom has the mechanism?",
         lambda now: mobility(now.mechanism)),
    Form("velocity polygon POINTS", "m/s", 1, "polygon", "velocity polygon", _images(1)),
    Form("acceleration polygon POINTS", "m/s^2", 2, "polygon", "acceleration polygon", _images(2)),
)
# fmt: on

_SLOT = re.compile("[A-Z]+")
# Quantities as a textbook words them.
_OF = "(?: of)?(?: the| point)? "
_IN_FULL = {
    f"^angular (?:velocity|speed){_OF}": "omega ",
    f"^angular acceleration{_OF}": "alpha ",
    f"^sliding (?:velocity|speed){_OF}": "slide ",
    f"^sliding acceleration{_OF}": "slide acceleration ",
    f"^(?:velocity|speed)(?! polygon| diagram){_OF}": "v ",
    f"^acceleration(?! polygon| diagram){_OF}": "a ",
    "^(velocity|acceleration) diagram": r"\1 polygon",
    " (?:relative|with respect) to ": "/",
}


@dataclass(frozen=True)
class Quantity:
    form: Form
    names: tuple[str, ...]

    @property
    def word(self) -> str:
        """The pattern without its names: "v", "time ratio"."""
        return _word(self.form)

    @property
    def kind(self) -> Kind:
        gives = self.form.gives
        return gives if gives in ("count", "centre", "polygon") else "quantity"

    @property
    def senses(self) -> tuple[Sense, ...]:
        """The ways in which its sense can be asked for, the usual one first."""
        if self.form.gives == "vector":
            return ("none", "direction", "horizontal", "vertical")
        return ("turning", "none") if self.form.gives == "turning" else ("none",)

    def measure(self, results: Any) -> Any:
        """From a motion, a replay or a mistaken polygon; or from a `Cycle`, if that is what it is about."""
        return self.form.measure(results, *(() if self.form.gives == "cycle" else self.names))

    def typed(self) -> str:
        """The words that ask for it in a family's file."""
        names = iter([" ".join(self.names)] if self.kind == "polygon" else self.names)
        return _SLOT.sub(lambda _: next(names), self.form.pattern)

    def variable(self) -> str:
        names = () if self.kind == "polygon" else self.names
        joined = "".join(names) if "POINT/POINT" in self.form.pattern else "_".join(names)
        return re.sub(r"\W", "_", f"{self.word} {joined}".strip())

    def wording(self, mechanism: Mechanism) -> str:
        slots = _SLOT.findall(self.form.pattern)
        words = [_described(mechanism, slot, name) for slot, name in zip(slots, self.names, strict=False)]
        points = mechanism.links.get(self.names[0], ()) if self.names else ()
        return self.form.prompt.format(*words, first=next(iter(points), ""), origin=origin(mechanism))


def read_quantity(text: str, mechanism: Mechanism) -> Quantity:
    """The quantity that some words ask for. Case matters in names, but not in the vocabulary's own words."""
    text = re.sub(" ?/ ?", "/", " ".join(text.split()))
    text = re.sub(r"\bcenter", "centre", text, flags=re.IGNORECASE)
    for full, short in _IN_FULL.items():
        text = re.sub(full, short, text, flags=re.IGNORECASE)
    started = [form for form in FORMS if re.match(f"{_word(form)}( |$)", text, re.IGNORECASE)]
    if not started:
        words = dict.fromkeys(map(_word, FORMS))
        asked = " ".join(text.split()[: 2 if len(text.split()) > 2 else 1])
        raise InputError(
            f"'{text[:50]}' is not a quantity that can be asked. {suggestion(asked[:50], words)}"
        )
    longest = max(len(_word(form)) for form in started)
    forms = [form for form in started if len(_word(form)) == longest]
    written = text[longest:].strip()
    if forms[0].gives == "polygon":
        moving = [point for point, links in mechanism.points.items() if GROUND not in links]
        names = tuple(dict.fromkeys(written.replace(",", " ").split() or moving))
        for name in names:
            _require(name, [*moving, *coincident(mechanism)], "moving point")
        if len({name.lower() for name in names}) < len(names):
            raise InputError("two points of the polygon differ only in case, so their images would clash.")
        return Quantity(forms[0], names)
    for form in forms:
        shape = form.pattern[longest:].strip()
        # A link's name may hold spaces, where it is the only name.
        if found := re.fullmatch(_SLOT.sub("([^/]+)" if shape.isalpha() else "([^/ ]+)", shape), written):
            return _checked(Quantity(form, found.groups()), mechanism)
    raise InputError(f"'{text[:50]}' must be written as {' or '.join(repr(f.pattern) for f in forms)}.")


def _word(form: Form) -> str:
    return _SLOT.split(form.pattern)[0].strip()


def _checked(quantity: Quantity, mechanism: Mechanism) -> Quantity:
    known: dict[str, tuple[Iterable[str], str]] = {
        "POINT": ([*mechanism.points, *coincident(mechanism)], "point"),
        "LINK": (mechanism.links, "link"),
        "SLIDE": ([slide.link for slide in mechanism.slides], "sliding link"),
        "PIN": (mechanism.pins, "pin, with a diameter under [pins],"),
        "CENTRE": (pairs(mechanism), "centre"),
    }
    for slot, name in zip(_SLOT.findall(quantity.form.pattern), quantity.names, strict=True):
        _require(name, *known[slot])
    word, sliding = quantity.word, mechanism.drivers[0].sliding
    if word in ("torque", "force", "power") and not mechanism.loads:
        raise InputError(f"'{word}' needs a load. Add one under [[loads]].")
    if word == ("torque" if sliding else "force"):
        raise InputError(f"this input {'slides: ask for force' if sliding else 'turns: ask for torque'}.")
    if quantity.form.pattern == "advantage LINK" and sliding:
        raise InputError("this input slides, so write 'advantage POINT/POINT'.")
    names, shapes = set(quantity.names), mechanism.links.values()
    if word in ("radial", "tangential") and not any(len(names & set(shape)) == 2 for shape in shapes):
        raise InputError(f"'{word}' takes two points of one link.")
    if word in ("slowest point", "least speed") and len(mechanism.links[quantity.names[0]]) < 2:
        raise InputError(f"'{word}' takes a link with two points.")
    if word == "rubbing":
        carriers, pair = mechanism.points[quantity.names[0]], quantity.names[1:]
        if len(set(pair or carriers)) != 2 or not set(pair) <= set(carriers):
            raise InputError(
                f"write 'rubbing {quantity.names[0]} LINK/LINK' with two links on that pin: {', '.join(carriers)}."
            )
    if word == "swing" and quantity.names[0] in known["SLIDE"][0]:
        raise InputError(f"'{quantity.names[0]}' slides: ask for its stroke.")
    return quantity


def _require(name: str, known: Iterable[str], what: str) -> None:
    if name not in known:
        raise InputError(f"there is no {what} named '{name[:50]}'. {suggestion(name[:50], known)}")


def _described(mechanism: Mechanism, slot: str, name: str) -> str:
    if slot in ("LINK", "SLIDE"):
        places = list(mechanism.links[name].values())
        straight = all(abs(cross(places[1] - places[0], at - places[0])) < 1e-12 for at in places[2:])
        points = list(mechanism.links[name])[:2] if straight else []
        letters = ("" if all(len(point) == 1 for point in points) else "–").join(points)
        return "the frame" if name == GROUND else f"the {spoken(name)} {letters}".strip()
    if slot == "POINT" and name not in mechanism.points:
        link, place = coincident(mechanism)[name]
        return f"{name} (the point of the {spoken(link)} that lies under {place})"
    return name
