"""What the browser draws: each link's outline in its own frame, where it lies, and the frames of its motion."""

import cmath
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from kinematics_core import InputError
from kinematics_core.model.notation import spoken, written
from kinematics_core.model.parts import GROUND

from ..widgets.tour import Tour, input_unit
from .reading.laying import Lie
from .reading.sketch import Sketch, is_backwards, lies_of, names_in

Json = dict[str, Any]
RATE = 90  # stops a second


class TracingPaper(NamedTuple):
    """The browser draws on paper that never shifts or stretches, so a picture and a waiting gesture stay good when
    the mechanism gets its origin or its true size. `scale` is in metres to a unit of that paper."""

    scale: float = 0.001
    x: float = 0.0
    y: float = 0.0

    def to_paper(self, at: Any) -> Any:
        return at / self.scale + complex(self.x, self.y)

    def to_world(self, at: complex) -> complex:
        return (at - complex(self.x, self.y)) * self.scale


def scene(sketch: Sketch, paper: TracingPaper) -> Json:
    """As course/web/builder/picture.js describes it."""
    chain, places = sketch.chain, sketch.places
    plan, swept = _film(sketch)
    links = []
    for name, points in chain.links.items():
        shapes = [*{str(shape): shape for shape in _shapes(sketch, name, swept)}.values()]
        for shape in shapes:
            shape |= {"points": _pairs(np.array(shape["points"]) / paper.scale)}
            shape["radius"] = shape.get("radius", 0) / paper.scale
        links.append(
            {
                "name": name,
                "words": spoken(name),
                "shapes": shapes,
                "points": dict(zip(points, _pairs(np.array([*points.values()]) / paper.scale), strict=True)),
                "lie": _lies(sketch.lies[name], paper, 1)[0],
                "film": _lies(swept[name], paper, len(plan["stops"])) if plan else [],
            }
        )
    points_ = [
        {
            "name": point,
            "words": written(point),
            "at": _pairs(paper.to_paper(at))[0],
            "links": chain.points[point],
        }
        for point, at in places.items()
    ]
    lengths = [
        {"ends": names_in(key), "words": f"{value:.6g}"}
        for link, shape in sketch.filled["links"].items()
        for key, value in (shape.items() if isinstance(shape, dict) and link != GROUND else ())
        if isinstance(value, int | float) and len(names_in(key)) == 2
    ]
    return {
        "links": links,
        "points": points_,
        "lengths": lengths,
        "drivers": [*_drivers(sketch)],
        "forces": [
            {"point": load.point, "way": np.angle(load.force, deg=True)}
            for load in (sketch.now.mechanism.loads if sketch.now else ())
            if load.point in sketch.places
        ],
        "plan": plan,
        "origin": [paper.x, paper.y],
        "scale": paper.scale / sketch.unit,
        "unit": chain.length_unit,
    }


def _film(sketch: Sketch) -> tuple[Json | None, dict[str, Lie]]:
    with suppress(InputError):
        if sketch.now:
            tour = Tour(sketch.now.mechanism)
            here, (unit, size) = tour.nearest(tour.driver.position), input_unit(tour.mechanism)
            stops = tour.stops(here)
            motion = tour.mechanism.sweep(stops)
            motion = motion[motion.reachable]
            plan = {
                "name": f"Driver ({unit})",
                "stops": (np.round(motion.inputs / size, 6) + 0).tolist(),
                "start": int(abs(motion.inputs - here).argmin()),
                "ends": "round" if tour.closed else "bounce",
                "rate": RATE if tour.driver.speed >= 0 else -RATE,
                "tracks": {},
                "limit": "The driver goes no further.",
            }
            return plan, lies_of(motion)
    return None, sketch.lies


def _shapes(sketch: Sketch, link: str, swept: dict[str, Lie]) -> Iterator[Json]:
    chain = sketch.chain
    own = chain.links[link]

    def line(kind: str, joint: Any, point: str) -> Json:
        """As long as the travel on it, and as a moving link's own points."""
        way = cmath.rect(1, joint.angle)
        at = swept[link].local(swept[joint.link].place(chain.links[joint.link][point]))
        along = ((np.append(at, [*own.values()] * (link != GROUND)) - joint.through) / way).real
        spare = chain.size * (0.08 if link != GROUND else 0.15 if sketch.now else 0.4)
        ends = [along.min() - spare * (kind != "guide" or link == GROUND), along.max()]
        ends[1] = max(ends[1], (((np.array(at) - joint.through) / way).real.max()) + spare)
        return {"kind": kind, "points": [joint.through + way * end for end in ends]}

    if len(own) > 1 and link != GROUND:
        yield {"kind": "body", "points": _round_the_middle([*own.values()])}
    if link in chain.guides:
        yield {"kind": "block", "points": [own[chain.guides[link].point]]}
    for slide in chain.slides:
        if slide.on == link:
            yield line("guide", slide, slide.point)
    for slot in chain.slots:
        if slot.on == link and slot.centre is None:
            yield line("slot", slot, slot.point)
        elif slot.on == link:
            yield {"kind": "arc", "points": [slot.centre], "radius": slot.radius}
    wheel: Any
    for wheel in (*chain.rolls, *chain.contacts):
        kind = "gear" if getattr(wheel, "teeth", 0) else "wheel"
        if wheel.link == link and wheel.radius:
            yield {"kind": kind, "points": [own[wheel.centre]], "radius": wheel.radius}
        if wheel.on == link and wheel.on_centre is None:
            yield line("track", wheel, wheel.centre)
        elif wheel.on == link and wheel.on_radius:
            yield {
                "kind": "ring" if wheel.inside else kind,
                "points": [own[wheel.on_centre]],
                "radius": wheel.on_radius,
            }


def _drivers(sketch: Sketch) -> Iterator[Json]:
    """An arrow along a `way`, in degrees, or one that starts from there and turns round the point."""
    chain = sketch.chain
    for entry in sketch.filled.get("drivers", []):
        back, link = is_backwards(entry), entry.get("link")
        if link in chain.links and chain.links[link]:
            hub = min(chain.links[link], key=lambda point: point not in chain.links[GROUND])
            tip = next(
                (at for at in map(sketch.places.get, chain.links[link]) if at != sketch.places[hub]), None
            )
            way = 1j if tip is None else tip - sketch.places[hub]
            yield {"point": hub, "way": np.angle(way, deg=True), "turn": -1 if back else 1}
        elif entry.get("slide") in chain.guides:
            way = sketch.lies[entry["slide"]].axis
            yield {"point": chain.guides[entry["slide"]].point, "way": np.angle(way, deg=True) + 180 * back}
        elif entry.get("point") in chain.points and isinstance(entry["direction"], int | float):
            yield {"point": entry["point"], "way": entry["direction"] + 180 * back}


def _round_the_middle(points: list[complex]) -> list[complex]:
    return sorted(points, key=lambda at: cmath.phase(at - sum(points) / len(points)))


def _pairs(places: Any) -> list[list[float]]:
    places = np.array(places, dtype=complex, ndmin=1)
    return np.round(np.stack([places.real, places.imag], axis=-1), 3).tolist()


def _lies(lie: Lie, paper: TracingPaper, count: int) -> list[list[float]]:
    """x, y and degrees."""
    origin = paper.to_paper(lie.origin) + np.zeros(count)
    turn = np.angle(lie.axis, deg=True) + np.zeros(count)
    return np.round(np.stack([origin.real, origin.imag, turn], axis=-1), 2).tolist()
