"""What the drawing board needs of a problem: the figure, the links' geometry and the papers. It holds no key."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator
from typing import Any

from kinematics_core import Motion
from kinematics_core.constructions.construction import scale_for
from kinematics_core.constructions.planner import plan
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.drawing.shapes import link_colour
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.model.units import LENGTHS

from ..quantities.names import origin
from ..variants.problem import Problem, Question

Json = dict[str, Any]


def board_spec(problem: Problem, figure: str | None = None) -> Json:
    """As course/web/board/paper/spec.js describes it. A `figure` that is at hand saves laying it out again.

    Places are in the mechanism's unit, from the centres' origin.
    """
    now, figure = problem.now, figure or problem.figure
    mechanism = now.mechanism
    metres, zero = LENGTHS[mechanism.length_unit], now.point(origin(mechanism)).position
    places = {name: now.point(name).position for name in mechanism.points}
    points = {link: list(mechanism.links[link]) for link in mechanism.numbers}
    guides = []
    for name, nodes, place, direction in _guides(now):
        names = ["" if node.link == GROUND else name_of(mechanism, node) for node in nodes]
        for node, point in zip(nodes, names, strict=True):
            if point and point not in points[node.link]:
                places[point] = place
                points[node.link].append(point)
        angle = round(math.degrees(cmath.phase(direction)), 5)
        number = mechanism.numbers[nodes[0].link]
        guides.append({"name": name, "link": number, "points": names, "angle": angle})
    configuration: Json = {"id": "configuration", "kind": "configuration", "part": None, "names": []}
    configuration |= {"unit": mechanism.length_unit, "scale": _short(_scale_of(figure) / metres)}
    moves = bool(mechanism.drivers)
    centres, polygons = (_centres(problem), list(_polygons(problem))) if moves else (None, [])
    # Centres are found on the configuration, and so are lengths, as in Klein's construction.
    measured = centres is not None or any(part.unit in LENGTHS for part in problem.parts)
    measured |= not moves or all(part.unit == "deg" or part.options for part in problem.parts)
    marked = [paper for paper in polygons if paper["part"]]
    return {
        "figure": figure,
        "origin": _pair(zero / metres),
        "places": {name: _pair((place - zero) / metres) for name, place in places.items()},
        "links": [
            {"name": spoken(link), "colour": link_colour(number), "points": points[link]}
            for link, number in mechanism.numbers.items()
        ],
        "guides": guides,
        "centres": centres,
        "first": (marked[0] if marked else configuration if measured else polygons[0])["id"],
        "papers": [configuration, *polygons],
    }


def frozen_board(problem: Problem) -> Json | None:
    """To store beside the figure: working it out again means solving again."""
    return board_spec(problem) | {"figure": ""} if problem.mechanism else None


def _scale_of(figure: str) -> float:
    """Metres to a millimetre, as the caption says: a figure frozen at issue may not be the one drawn today."""
    paper, world = re.findall(r"\(scale ([\d.]+) : ([\d.]+)\)</text>", figure)[-1]
    return float(world) / float(paper) / 1000


def _guides(now: Motion) -> Iterator[tuple[str, tuple[Node, Node], complex, complex]]:
    """Each direction that is not a link's: its name, the point of each link there, the place and the tangent."""
    mechanism = now.mechanism
    for joint in mechanism.gliders:
        kind = {"slide": "slide at", "slot": "slot at", "contact": "path of"}[joint.stated.noun]
        nodes = Node(joint.link, joint.point), Node(joint.on, joint.point)
        yield f"the {kind} {joint.point}", nodes, now.point(joint.point).position, now.tangent(joint)
    for point, driver in {driver.point: driver for driver in reversed(mechanism.drivers)}.items():
        if point:
            nodes = Node(driver.link, point), Node(GROUND, point)
            yield f"the input at {point}", nodes, now.point(point).position, now.heading(driver)
    for roll, name in plan(now, 1).contacts.items() if mechanism.rolls and mechanism.drivers else ():
        place = now.contact(roll)
        nodes = Node(roll.link, name), Node(roll.on, name)
        yield f"the tangent at {name}", nodes, place, 1j * (now.point(roll.centre).position - place)


def _centres(problem: Problem) -> dict[str, str] | None:
    """The part that asks for each centre, by its name on the board. None if centres are not the method."""
    asked = {
        f"I{pair[1]}": part.name
        for part in problem.parts
        if part.kind == "centre"
        and (pair := re.search(r"(?:centre[ _]|I_?)(\d\d+)", f"{part.name} {part.prompt}"))
    }
    return asked if asked or problem.numbered else None


def _polygons(problem: Problem) -> Iterator[Json]:
    """A paper for each polygon that is asked for, and a spare one for each that is only needed."""
    now = problem.now
    length = now.mechanism.length_unit if now.mechanism.length_unit in ("in", "ft") else "m"
    for kind, unit in (("velocity", f"{length}/s"), ("acceleration", f"{length}/s^2")):
        parts = [part for part in problem.parts if _is_acceleration(part) == (kind == "acceleration")]
        if kind == "acceleration" and not parts:
            return
        asked = [(part.name, list(part.points), part.scale) for part in parts if part.kind == "polygon"]
        images = (getattr(now.point(point), kind) for point in now.mechanism.points)
        for index, (part, names, scale) in enumerate(asked or [(None, [], scale_for([0j, *images]))]):
            paper = {"id": f"{kind}-{index + 1}" if index else kind, "kind": kind, "part": part}
            yield paper | {"names": names, "unit": unit, "scale": _short(scale / LENGTHS[length])}


def _is_acceleration(part: Question) -> bool:
    return part.unit.endswith(("2", "²"))


def _pair(place: complex) -> list[float]:
    return [_short(round(place.real, 9)), _short(round(place.imag, 9))]


def _short(value: float) -> float:
    return float(f"{value:.7g}") + 0.0
