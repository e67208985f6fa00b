"""The acceleration polygon that a student's own velocity polygon leads to, so that an error in it costs once."""

import math
from collections.abc import Mapping

from assignments.variants.variant import Part, Variant
from kinematics_core import InputError

from .marks import PLAUSIBLE, Mark, has_footing
from .method import Move, constructed, is_acceleration, moves


def from_own_velocities(
    variant: Variant, part: Part, earlier: Mapping[str, tuple[Part, Mark]]
) -> dict[str, complex]:
    """Nothing, unless this is an acceleration polygon and a velocity polygon before it went wrong."""
    drawn = [
        mark for other, mark in earlier.values() if other.kind == "polygon" and not is_acceleration(other)
    ]
    if not drawn or not is_acceleration(part):
        return {}
    mark = drawn[-1]
    if mark.status == "right" or not has_footing(mark.points, mark.slip):
        return {}
    try:
        velocities, polygon = (constructed(variant.mechanism, kind) for kind in ("velocity", "acceleration"))
    except InputError:
        return {}
    true, points = {**velocities.points, "": 0j}, {**polygon.points, "": 0j}
    placed = {each.name: each.point for each in mark.points if each.point is not None}
    own = {name: placed.get(name.lower(), at) for name, at in true.items()}
    for move in moves(polygon):
        stretches = [_stretch(own, true, move.target, route.base) for route in move.routes]
        if not all(mark.slip or 1 / PLAUSIBLE <= abs(stretch) <= PLAUSIBLE for stretch in stretches):
            stretches = [1.0] * len(stretches)
        points[move.target] = _stretched(move, stretches).result(points)
    return {name.lower(): at for name, at in points.items()}


def _stretch(own: Mapping[str, complex], true: Mapping[str, complex], point: str, base: str) -> float:
    """A relative velocity as the student measures it, over the true one. It is negative if they reversed it."""
    if not {point, base} <= true.keys() or abs(true[point] - true[base]) < 1e-9:
        return 1.0
    ratio = (own[point] - own[base]) / (true[point] - true[base])
    return math.copysign(abs(ratio), ratio.real)


def _stretched(move: Move, stretches: list[float]) -> Move:
    """v²/r goes as its own velocity squared. 2ωv takes v from its own route, and ω from the guide's."""
    routes = []
    for route, stretch in zip(move.routes, stretches, strict=True):
        factors = {"radial": stretch**2, "coriolis": math.prod(stretches)}
        routes.append(
            route._replace(terms=tuple((kind, factors.get(kind, 1) * v) for kind, v in route.terms))
        )
    return move._replace(routes=tuple(routes))
