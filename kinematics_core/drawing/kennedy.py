"""Instantaneous centres over the mechanism, and the circle diagram that keeps count of them."""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..analysis.centres import Centre, Pair, centre_name, instantaneous_centres
from ..constructions.construction import StepStroke
from ..constructions.kennedy import Kennedy
from ..model.checks import require
from ..model.notation import figures, written
from ..model.parts import GROUND, Chain
from ..model.units import LENGTHS
from ..solving.results import Solution
from . import shapes
from .configuration import draw_linkage
from .labels import Box, clip, grown, inside
from .linkage import Linkage
from .scene import Room, Scene, bounds, fit_scale
from .shapes import DASHED, GREY, INK, PAPER, THIN, Circle, Label, Pen, Text, glow, line, link_colour, unit
from .travel import travel

KENNEDY = Pen(GREY, 0.22, DASHED)
PICKED = Pen(INK, 0.3, DASHED)
CENTRE = Pen(INK, 0.25, fill=INK)
ROOM = (130.0, 160.0)
SIZE = 3.9  # larger than other labels, for the sake of the subscripts


def centre_scene(
    now: Solution,
    found: Collection[Pair] | None = None,
    *,
    routes: Mapping[Pair, Sequence[str]] | None = None,
    current: Pair | None = None,
    cycle: Solution | None = None,
    scale: float | None = None,
    window: Box | None = None,
    room: Room = ROOM,
) -> Scene:
    """The mechanism with the centres of the pairs of links in `found`: by default, all of them.

    `routes` gives pairs of links the third links of their Kennedy triangles, and each of those is drawn as a
    line. The `current` pair's centre and lines are picked out. The page is the same whatever is found so far.
    With a `cycle` (a sweep), the guides are long enough for all of its positions.
    """
    mechanism = now.mechanism
    kennedy = Kennedy(now)
    every = kennedy.centres
    for pair in (*(found or ()), *(routes or ()), *([current] if current else [])):
        for link in (*pair, *(routes or {}).get(pair, ())):
            require(link, mechanism.links, "A centre is asked for link")
    box = window or centre_box(now, room, scale)
    scale = scale or fit_scale(box, room)
    if window is None and found is not None:
        window = grown(box, 5 * scale)
    linkage = draw_linkage(now, cycle, scale, window, room)
    scene = linkage.scene
    edge = grown((scene.to_paper(box[0]), scene.to_paper(box[1])), 13)
    picked = frozenset(current or ())

    lines: dict[frozenset[str], list[Box]] = {}
    for pair, thirds in (routes or {}).items():
        for stroke in kennedy.strokes(pair, tuple(third for third in thirds if third not in pair)):
            ends = _kennedy_line(scene, kennedy, pair, stroke, edge)
            if ends is None:
                continue
            lines.setdefault(frozenset(pair), []).append(ends)
            pens = (glow(1.6), PICKED) if frozenset(pair) == picked else (KENNEDY,)
            scene.add(*(line(*ends, pen=pen) for pen in pens))
    linkage.draw()

    shown = list(every.values()) if found is None else [every[frozenset(pair)] for pair in found]
    places: dict[str, complex] = {}
    for centre in shown:
        if centre.point is not None and inside(at := scene.to_paper(complex(centre.point)), edge):
            if frozenset(centre.links) == picked:
                scene.add(shapes.halo(at, 2.6))
            scene.add(Circle(at, 0.5 if centre.joint == "pin" else 0.8, CENTRE))
            places[_symbol(centre)] = at
    linkage.name_points(places, SIZE)
    beyond = [centre for centre in shown if _symbol(centre) not in places]
    _edge_arrows(linkage, beyond, lines, edge, picked)
    linkage.number_links()
    scene.title = f"Instantaneous centres: {mechanism.title}"
    scene.description += f" Centres, from the origin: {'; '.join(_in_words(c, mechanism) for c in shown)}."
    return scene


def _symbol(centre: Centre) -> str:
    return written("I" + centre.name.replace(",", "_"))


def _in_words(centre: Centre, mechanism: Chain) -> str:
    if centre.point is None:
        return f"{centre.name} at infinity"
    at = complex(np.round(centre.point / mechanism.size, 9)) * mechanism.size / LENGTHS[mechanism.length_unit]
    return f"{centre.name} at ({figures(at.real)}, {figures(at.imag)}) {mechanism.length_unit}"


def centre_box(now: Solution, room: Room, scale: float | None = None) -> Box:
    """The mechanism and, nearest first, as many centres as fit without making it too small to read."""
    box = travel(now).box
    size, middle = box[1] - box[0], sum(box) / 2
    # The more links, the more labels crowd round the mechanism, and the less it may shrink.
    shrink = max(1.0, 4.6 - 0.45 * len(now.links))
    coarsest = scale or max(fit_scale(box, room), shrink * max(size.real / room[0], size.imag / room[1]))
    every = instantaneous_centres(now).values()
    points = [complex(centre.point) for centre in every if centre.point is not None]
    for point in sorted(points, key=lambda point: abs(point - middle)):
        if fit_scale(wider := bounds([*box, point]), room) <= coarsest:
            box = wider
    return box


def _kennedy_line(scene: Scene, kennedy: Kennedy, pair: Pair, stroke: StepStroke, edge: Box) -> Box | None:
    """The ends of a line that a centre lies on, as far as the page shows it."""
    spare = stroke.direction * (16 if kennedy[pair].point is None else 4)
    start, end = scene.to_paper(stroke.start) - spare, scene.to_paper(stroke.end) + spare
    starts, ends = clip(np.array([start]), np.array([end]), edge)
    return (complex(starts[0]), complex(ends[0])) if len(starts) else None


def _edge_arrows(
    linkage: Linkage,
    beyond: Sequence[Centre],
    lines: Mapping[frozenset[str], Sequence[Box]],
    edge: Box,
    picked: frozenset[str],
) -> None:
    """Arrows at the edge, towards the centres that are off the page. Arrows in the same place are shared."""
    scene, length_unit = linkage.scene, linkage.mechanism.length_unit
    arrows: dict[tuple[complex, bool], tuple[complex, list[Centre]]] = {}
    for centre in beyond:
        source, own = _source(linkage, centre), lines.get(frozenset(centre.links), ())
        if centre.point is None:
            ways = [unit(complex(centre.direction or 1)) * sign for sign in (1, -1)]
            # Either way leads to infinity: take the one that gives the handier length.
            rays = [min(((source, _leaving(source, way, edge)) for way in ways), key=_awkwardness)]
        else:
            target = scene.to_paper(complex(centre.point))
            starts = [max(ends, key=lambda end: abs(end - target)) for ends in own]
            rays = [(start, _leaving(start, unit(target - start), edge)) for start in starts or [source]]
            further = abs(target - rays[0][1]) * scene.scale / LENGTHS[length_unit]
            scene.note(f"{_symbol(centre)} is about {figures(further, 2)} {length_unit} off the page")
        for start, tip in rays:
            if centre.point is None or not own:
                scene.add(line(start + 1.5 * unit(tip - start), tip, pen=THIN))
            place = complex(round(tip.real, 1), round(tip.imag, 1))
            arrows.setdefault((place, centre.point is None), (unit(tip - start), []))[1].append(centre)
    for (tip, infinite), (way, sharing) in arrows.items():
        if any(frozenset(centre.links) == picked for centre in sharing):
            scene.add(line(tip - 7 * way, tip, pen=glow(2.4)))
        names = ", ".join(dict.fromkeys(map(_symbol, sharing)))
        scene.add(*shapes.arrow(tip - 5 * way, tip, pen=Pen(INK, 0.3)))
        scene.add(Label(tip, f"{names} at ∞" if infinite else f"to {names}", way, SIZE))


def _awkwardness(ray: Box) -> float:
    length = abs(ray[1] - ray[0])
    return max(length / 24, (24 / max(length, 1)) ** 2)


def _source(linkage: Linkage, centre: Centre) -> complex:
    """A place on the mechanism from which to point at a centre."""
    for slide in linkage.mechanism.slides:
        if {slide.link, slide.on} == set(centre.links):
            return linkage.points[slide.point]
    places = [place for link in centre.links if link != GROUND for place in linkage.places(link)]
    if centre.point is None:
        return (places or [linkage.middle])[-1]
    target = linkage.scene.to_paper(complex(centre.point))
    return min(places, key=lambda place: abs(place - target), default=linkage.middle)


def _leaving(start: complex, way: complex, box: Box) -> complex:
    """Where a ray leaves the box."""
    _, ends = clip(np.array([start]), np.array([start + way * 2 * abs(box[1] - box[0])]), box)
    return complex(ends[0]) if len(ends) else start


def circle_diagram(
    mechanism: Chain,
    found: Collection[Pair] = (),
    *,
    current: Pair | None = None,
    via: Sequence[str] = (),
) -> Scene:
    """A dot for each link and a chord for each centre found.

    The `current` chord is dashed until it is found. Its triangle through each link in `via` is picked out.
    """
    for link in (*(link for pair in found for link in pair), *(current or ()), *via):
        require(link, mechanism.links, "The circle diagram is asked for link")
    count = len(mechanism.links)
    radius = max(22.0, 1.3 * count)
    places = {
        link: cmath.rect(radius, math.pi / 2 + math.tau * (0.5 - (number - 1)) / count)
        for link, number in mechanism.numbers.items()
    }
    names = ", ".join(centre_name(mechanism, pair) for pair in found) or "none"
    description = f"{count} links on a circle. Centres found: {names}."
    scene = Scene(1.0, None, title="Circle diagram", description=description)
    scene.add(Circle(0j, radius, THIN))
    if current is not None:
        first, second = (places[link] for link in current)
        scene.add(*(line(first, places[third], second, pen=glow(1.8)) for third in via))
        scene.add(line(first, second, pen=Pen(INK, 0.55, DASHED)))
    for pair in found:
        width = 0.55 if set(pair) == set(current or ()) else 0.3
        scene.add(line(places[pair[0]], places[pair[1]], pen=Pen(INK, width)))
    for link, at in places.items():
        number = mechanism.numbers[link]
        pen = Pen(link_colour(number), 0.7, fill=PAPER, link=link)
        scene.add(Circle(at, 3.4, pen), Text(at, str(number), link=link))
    return scene
