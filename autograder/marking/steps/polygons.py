"""The first step that went wrong in a polygon that has been marked."""

from collections.abc import Mapping

from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.model import units

from ...answers.points import parse_polygon, point_name
from ...answers.working import strokes_of
from ..marks import Mark, WrongStep
from ..method import Method, method_of
from .faults import Faults, Guess
from .strokes import StrokeFaults
from .tracing import PolygonTracing


def wrong_move(variant: Variant, part: Part, mark: Mark, policy: Policy) -> WrongStep | None:
    method, strokes = method_of(variant, part), strokes_of(mark.typed)
    size, typed = units.unit_named(part.unit).size, parse_polygon(mark.typed, part.unit)
    drawn = {name: (place.point or 0j) * size for name, place in typed.items() if place.has_unit}
    drawn |= {point_name(each.name): each.point for each in mark.points if each.point is not None}
    bands = bands_of(part, policy)
    own = _own(method, part, drawn, [stroke.places[-1] for stroke in strokes])
    # A point is credited even if it only follows from the student's own velocities.
    credited = {point_name(each.name) for each in mark.points if each.credit == 1}
    for move in (move for move in method.moves if point_name(move.target) not in credited):
        name, band = move.target, bands.get(point_name(move.target), max(bands.values()))
        faults = Faults(method, part.unit, own, strokes, band)
        if name in own and abs(own[name] - method.images[name]) > band:
            return faults.judge(move)
        if name not in own and point_name(name) in bands:
            # A wrong line may cross nothing, and so leave no point to show it.
            steps = (
                step for _, step in StrokeFaults(traced(variant, part, drawn, mark.typed), part.unit).untrue()
            )
            wrong = next((step for step in steps if step and point_name(step.point) not in credited), None)
            missing = f"You have not marked {faults.image(name)}."
            if wrong:
                return wrong._replace(message=f"{wrong.message} {missing}")
            return faults.step(move, move.routes[0], Guess("missing", f"{missing} {faults.rule(move)}"))
    return None


def traced(variant: Variant, part: Part, points: Mapping[str, complex], text: str) -> PolygonTracing:
    slowest = any((each.asks or each.name).startswith(("slowest", "least")) for each in variant.parts)
    return PolygonTracing(method_of(variant, part), bands_of(part, USUAL), points, strokes_of(text), slowest)


def bands_of(part: Part, policy: Policy) -> dict[str, float]:
    return {point_name(name): policy.point_band(part, name) for name in part.points}


def _own(method: Method, part: Part, drawn: Mapping[str, complex], ends: list[complex]) -> dict[str, complex]:
    own = {name: drawn[point_name(name)] for name in method.images if point_name(name) in drawn}
    # A point that is not asked for needs no name: it is enough that it is at the pole, or ends a stroke.
    for name, true in method.images.items():
        nearest = min((abs(end - true), number, end) for number, end in enumerate([0j, *ends]))[2]
        if name.lower() not in part.points and abs(nearest - true) <= max(part.point_bands.values()):
            own.setdefault(name, nearest)
    return own
