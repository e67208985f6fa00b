"""Where the construction leads from a student's own earlier images and velocities, so that an error costs once."""

import math
from collections.abc import Mapping

from assignments.variants.variant import Part, Variant
from kinematics_core import InputError

from .marks import PLAUSIBLE, Mark, PointMark, has_footing
from .method import Move, is_acceleration, method_of, polygon_method


def followed(
    variant: Variant, part: Part, marks: Mapping[str, PointMark], earlier: Mapping[str, tuple[Part, Mark]]
) -> dict[str, tuple[complex, str]]:
    """For each image, where the student's own work puts it, and what that follows from.

    Setting out the construction takes longer than all the rest of marking, so it is done only if it could matter.
    """
    wrong = [name for name, each in marks.items() if each.point is not None and each.credit < 1]
    before = _wrong_velocities(part, earlier)
    # The first wrong image follows from none, and the key itself says what a proportion follows from.
    later = [name for name in wrong[1:] if name not in part.images]
    if not ((wrong and before) or (later and has_footing(marks.values(), None))):
        return {}
    try:
        method = method_of(variant, part)
        true = polygon_method(variant.mechanism, 1).images if before else {"": 0j}
    except InputError:
        return {}
    placed = {each.name: each.point for each in (before.points if before else ()) if each.point is not None}
    own = {name: placed.get(name.lower(), at) for name, at in true.items()}
    points, found = dict(method.images), {}
    for move in method.moves:
        name, stretches = move.target.lower(), [_stretch(own, true, move.target, r.base) for r in move.routes]
        points[move.target] = at = _stretched(move, stretches).result(points)
        sources = [route.base.lower() for route in move.routes if route.base.lower() in wrong]
        # Images that are heaped on the pole follow from each other, and show nothing.
        sound = abs(at) * PLAUSIBLE >= abs(method.images[move.target]) or (before and before.slip)
        if sound and (sources or before):
            found[name] = at, " and ".join(sources) or "velocity polygon"
        if name in marks and (drawn := marks[name].point) is not None:
            points[move.target] = drawn
    return found


def _wrong_velocities(part: Part, earlier: Mapping[str, tuple[Part, Mark]]) -> Mark | None:
    """The velocity polygon that an acceleration polygon is built on, if it went wrong and can be carried."""
    drawn = [
        mark for other, mark in earlier.values() if other.kind == "polygon" and not is_acceleration(other)
    ]
    if drawn and is_acceleration(part) and drawn[-1].status != "right":
        return drawn[-1] if has_footing(drawn[-1].points, drawn[-1].slip) else None
    return None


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
