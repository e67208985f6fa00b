"""Every line that is true of a polygon, by whichever route it is drawn."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import cross, dot

from ..method import Method, Move, Route


class Side(NamedTuple):
    """From one corner to another, on the way between the images `names`.

    It is the term of this `kind` in a `move`, or with no kind a sum of terms. If its length is unknown, a line
    along it cannot find the images that it `misses`. It is `borrowed` if it is on the loop that two routes make.
    """

    start: complex
    end: complex
    direction: complex
    names: frozenset[str]
    move: Move
    kind: str = ""
    misses: frozenset[str] = frozenset()
    borrowed: bool = False


@lru_cache(maxsize=16)
def sides_of(method: Method, slowest: bool = False) -> tuple[Side, ...]:
    """With `slowest`, also the perpendicular from the pole to each link's image."""
    sides: list[Side] = []
    crossings = [move for move in method.moves if len(move.routes) == 2 and move.ratio is None]
    given = {frozenset((move.target, move.routes[0].base)) for move in method.moves if len(move.routes) == 1}
    for move in method.relations:
        (route,), names = move.routes, frozenset((move.target, move.routes[0].base))
        start, end = method.images[route.base], method.images[move.target]
        for kind, first, last, way in _arranged(start, _terms(method, route)):
            free = kind == method.unknown(route) and names not in given
            misses = frozenset(
                n for n in names if free and abs(cross(way, method.images[n] - first)) > method.scale / 1e3
            )
            sides.append(Side(first, last, way, names, move, kind, misses))
        if len(route.terms) > 1 and abs(end - start) > method.scale:
            sides.append(Side(start, end, (end - start) / abs(end - start), names, move))
        if slowest and method.order == 1 and not route.guide:
            normal = 1j * route.direction
            sides.append(Side(0j, normal * dot(normal, start), normal, frozenset(), move))
    for move in (move for move in crossings if any(route.terms for route in move.routes)):
        sides += _round_the_loop(method, move)
    return tuple(sides)


def _round_the_loop(method: Method, move: Move) -> Iterator[Side]:
    """The terms of two routes that meet form one loop, so a term may be laid off from the other route's end."""
    one, other = (method.closed(move.target, route) for route in move.routes)
    # From one place, a borrowed term could not be told from one that was drawn backwards.
    if abs(method.images[one.base] - method.images[other.base]) < method.scale:
        return
    terms = [*_terms(method, one), *((kind, -vector, way) for kind, vector, way in _terms(method, other))]
    names = frozenset((one.base, other.base, move.target))
    for kind, first, last, way in _arranged(method.images[one.base], terms):
        yield Side(first, last, way, names, move, kind, borrowed=True)


def _terms(method: Method, route: Route) -> list[tuple[str, complex, complex]]:
    """Each with its direction, which the one along the route's line has even if it is zero."""
    terms = [(kind, vector, vector / abs(vector)) for kind, vector in route.terms]
    if route.direction and method.unknown(route) not in dict(route.terms):
        terms.append((method.unknown(route), 0j, route.direction))
    return terms


def _arranged(
    start: complex, terms: Sequence[tuple[str, complex, complex]]
) -> Iterator[tuple[str, complex, complex, complex]]:
    """Vectors add in any order, so each may start after any of the others."""
    for index, (kind, vector, way) in enumerate(terms):
        others = [(0j, other) for number, (_, other, _) in enumerate(terms) if number != index and other]
        for before in product(*others):
            yield kind, start + sum(before), start + sum(before) + vector, way


@lru_cache(maxsize=16)
def proportions_of(method: Method) -> tuple[Move, ...]:
    """Each image from each two others of its link, the planner's own first."""
    moves = [move for move in method.moves if move.ratio is not None]
    at = method.places
    for names in (names for link, names in method.links.items() if link != GROUND):
        for first, second in combinations(names, 2):
            if abs(side := at[second] - at[first]) > 1e-9:
                others = (name for name in names if name not in (first, second, *method.fixed))
                moves += [Move(x, (Route(first), Route(second)), (at[x] - at[first]) / side) for x in others]
    return tuple(moves)
