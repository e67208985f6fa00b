"""The velocity and acceleration polygons of any mechanism, at one position."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from ..model import GROUND
from ..motion import Motion
from .construction import Construction, one_position, scale_for
from .narration import Narrator
from .planner import Planner, plan
from .sheet import POLE, Node, Sheet, name_of


def velocity_polygon(now: Motion) -> Construction:
    planner = plan(one_position(now), 1)
    return _construction("velocity", planner, draw(planner, Sheet(1, now, now, planner.places)))


def acceleration_polygon(now: Motion, factors: Mapping[str, float] | None = None) -> Construction:
    """`factors` multiply kinds of term, as a slip would: {"coriolis": 0} leaves that one out."""
    planner = plan(one_position(now), 2)
    speeds = Sheet(1, now, now, {})
    speeds.rates = {link: now.omega(link) for link in now.mechanism.links}
    speeds.slips = {slide.link: now.slide(slide.link).velocity for slide in now.mechanism.slides}
    sheet = Sheet(2, now, now, planner.places, speeds, factors=factors or {})
    return _construction("acceleration", planner, draw(planner, sheet))


def draw(planner: Planner, sheet: Sheet) -> Sheet:
    sheet.points |= dict.fromkeys(sheet.mechanism.links[GROUND], 0j)
    sheet.set_rate(GROUND, 0.0)
    for operation in planner.operations:
        operation.draw(sheet)
    return sheet


def _construction(kind: Literal["velocity", "acceleration"], planner: Planner, sheet: Sheet) -> Construction:
    mechanism = sheet.mechanism
    steps = tuple(Narrator(sheet).steps(planner.operations))
    points = {name: complex(image) for name, image in sheet.points.items() if name != POLE}
    nodes = (Node(link, place) for link, places in planner.known.items() for place in places)
    extra = {
        name_of(mechanism, n): complex(sheet.where(n.place))
        for n in nodes
        if n.place not in mechanism.links[n.link]
    }
    ends = (end for step in steps for stroke in step.strokes for end in (stroke.start, stroke.end))
    return Construction(kind, sheet.exact, steps, points, extra, scale_for([0j, *ends]))
