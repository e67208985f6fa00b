"""Instantaneous centres: where they are, and how many."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial

import numpy as np

from kinematics_core import Mechanism, Motion, instantaneous_centres
from kinematics_core.analysis.centres import Centre
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real, Vector

from ..variants.variant import Carry, Part, Span
from .form import LENGTH, Form, Wrongs
from .names import image, origin, pairs
from .replay import Replay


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


def span_to(now: Motion, point: str, power: int = 1) -> Span:
    """From a student's own centre to a point of the mechanism."""
    place = image(now, point).position - now.point(origin(now.mechanism)).position
    return Span("centre", shift=complex(place), power=power)


def crank_pins(mechanism: Mechanism, centre: str) -> Iterator[tuple[str, str]]:
    """Speeds on a link go as the distance from its centre with the frame, starting from the crank pin's."""
    pair = pairs(mechanism)[centre]
    link = pair[pair[0] == GROUND]
    for pin in mechanism.links[link] if GROUND in pair else ():
        if mechanism.drivers[0].link in set(mechanism.points[pin]) - {link}:
            yield link, pin


def _off_page(now: Motion, part: Part, name: str, *_: str) -> str | None:
    """A centre may cost the drawing half its scale, and no more."""
    centre = centres(now)[name].point
    places = np.array([now.point(point).position for point in now.mechanism.points])
    room = 2 * max(_span(places), now.mechanism.size)
    off = centre is not None and _span(np.append(places, centre)) > room
    return f"centre {name} is off the page" if off else None


def _span(places: Vector) -> float:
    return max(np.ptp(places.real), np.ptp(places.imag))


def _normal(results: Results, link: str) -> Vector:
    """The point of a link that lies at its centre is at a cusp: it accelerates along the centrodes' normal."""
    base, omega = results.point(next(iter(results.mechanism.links[link]))), results.omega(link)
    return base.acceleration + (1j * results.alpha(link) - omega**2) * np.divide(1j * base.velocity, omega)


def _centrode(word: str, turn: complex, other: str) -> Form:
    def slope(results: Results, link: str) -> Real:
        return np.angle(turn * _normal(results, link)) % np.pi

    def unfair(now: Motion, part: Part, link: str) -> str | None:
        name = next(name for name, pair in pairs(now.mechanism).items() if set(pair) == {GROUND, link})
        level = not np.radians(20) < part.value < np.radians(160)  # 1° and 179° are nearly one line
        return f"the centrode's {word} is nearly level" if level else _off_page(now, part, name)

    message = f"This is the {other}. The {word} is square to it."
    return Form(
        f"centrode {word} LINK",
        "deg",
        2,
        "size",
        f"the angle, from 0° to 180° anticlockwise from the x-axis, of the {word} to the centrodes of {{0}}",
        slope,
        period=np.pi,
        refusal=lambda mechanism, link: None if _floats(mechanism, link) else f"'{link}' has no centrodes.",
        unfair=unfair,
        drawn=lambda drawings, link: slope(drawings.replay, link),
        slips=lambda now, true, link: [("tangent-for-normal", message, (true + np.pi / 2) % np.pi)],
        working=lambda *_: "The two centrodes touch at the link's centre, and share their tangent there.",
        carries=partial(_square_to, f"centrode {other}"),
    )


def _floats(mechanism: Mechanism, link: str) -> bool:
    pivoted = any(GROUND in mechanism.points[point] for point in mechanism.links[link])
    return not pivoted and not any(slide.link == link and slide.on == GROUND for slide in mechanism.slides)


def _square_to(other: str, now: Motion, part: Part, asked: Mapping[str, Part], link: str) -> Iterator[Carry]:
    if source := asked.get(f"{other} {link}"):
        yield Carry({source.name: 1.0}, part.value - source.value)


def _miscounts(now: Motion, true: int) -> Wrongs:
    links = len(now.mechanism.links)
    yield "pairs-counted-twice", "Centre 12 is centre 21, so there are n(n − 1)/2.", 2 * true
    yield "link-not-counted", "You missed a link. The frame and each block count.", true - links + 1


def _pairs_working(now: Motion, value: float) -> str:
    count = len(now.mechanism.links)
    return f"There are {count} links, so {count} × {count - 1} / 2 = {value:g} centres."


def _count(word: str, prompt: str, test: Callable[[Centre], bool]) -> Form:
    rule = "Each pin or slide gives a centre that is fixed if it is on the frame, and permanent if it is not."
    form = Form(word, "", 0, "count", prompt, lambda now: sum(map(test, centres(now).values())))
    return form._replace(working=lambda *_: rule)


# fmt: off
FORMS = (
    Form("centre CENTRE", LENGTH, 0, "centre", "centre {0}", _centre, unfair=_off_page),
    Form("distance CENTRE POINT", LENGTH, 0, "size", "the distance from centre {0} to {1}",
         lambda r, name, p: abs(_centre(r, name) - image(r, p).position), unfair=_off_page,
         from_centre=lambda now, centre, name, p: [(span_to(now, p),)] if centre == name else []),
    _centrode("tangent", 1j, "normal"),
    _centrode("normal", 1, "tangent"),
    Form("centres", "", 0, "count", "How many instantaneous centres has the mechanism?",
         lambda now: len(centres(now)), slips=_miscounts, working=_pairs_working),
    _count("fixed centres", "How many of the centres are fixed? Count any at infinity.", lambda c: c.kind == "fixed"),
    _count("permanent centres", "How many of the centres are permanent but not fixed? Count any at infinity.",
           lambda c: c.kind == "permanent"),
    _count("neither centres", "How many of the centres are neither fixed nor permanent?",
           lambda c: c.kind == "neither"),
    _count("infinite centres", "How many of the centres lie at infinity in this position?", lambda c: c.point is None),
)
