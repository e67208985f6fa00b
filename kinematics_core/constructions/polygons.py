"""The velocity and acceleration polygons of any mechanism, at one position."""

from collections.abc import Mapping
from typing import Literal

from ..model.parts import GROUND
from .construction import Construction, scale_for
from .narration import Narrator
from .planner import Planner
from .sheet import POLE, Node, Sheet, exact_speeds, name_of


def draw(planner: Planner, sheet: Sheet) -> Sheet:
    sheet.points |= dict.fromkeys(sheet.mechanism.links[GROUND], 0j)
    sheet.rates |= dict.fromkeys(planner.still, 0.0)
    for operation in planner.operations:
        operation.draw(sheet)
    return sheet


def construct(planner: Planner, factors: Mapping[str, float] | None = None) -> Construction:
    """A plan, drawn exactly and put into words."""
    now, mechanism = planner.sheet.exact, planner.mechanism
    speeds = exact_speeds(now) if planner.order == 2 else None
    sheet = draw(planner, Sheet(planner.order, now, now, planner.places, speeds, factors=factors or {}))
    steps = tuple(Narrator(sheet).steps(planner.operations))
    points = {name: complex(image) for name, image in sheet.points.items() if name != POLE}
    nodes = (Node(link, place) for link, places in planner.known.items() for place in places)
    extra = {
        name_of(mechanism, n): complex(sheet.where(n.place))
        for n in nodes
        if n.place not in mechanism.links[n.link]
    }
    ends = (end for step in steps for stroke in step.strokes for end in (stroke.start, stroke.end))
    kind: Literal["velocity", "acceleration"] = "velocity" if planner.order == 1 else "acceleration"
    return Construction(kind, now, steps, points, extra, scale_for([0j, *ends]))
