"""How each centre is found: Kennedy's plan, by name. Places are measured from the origin of the answers."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from assignments.quantities.names import origin
from assignments.variants.variant import Part, Variant
from kinematics_core import Motion
from kinematics_core.analysis.centres import Pair
from kinematics_core.constructions.kennedy import Kennedy
from kinematics_core.model.notation import written

from .method import solved


class CentreLine(NamedTuple):
    """A line that holds these `centres`. It is drawn `through` two of them, or else is a common normal."""

    start: complex
    end: complex
    direction: complex
    centres: tuple[str, ...]
    through: tuple[str, ...]
    words: str


class CentreMove(NamedTuple):
    """A centre: a `point`, or a `direction` to infinity. `how` is "inspect", "intersect" or "calculate"."""

    name: str
    links: Pair
    point: complex | None
    direction: complex
    how: str
    sentence: str
    lines: tuple[CentreLine, ...]


def zero_of(now: Motion) -> complex:
    return complex(now.point(origin(now.mechanism)).position)


@lru_cache(maxsize=16)
def _kennedy(mechanism: str) -> Kennedy:
    return Kennedy(solved(mechanism))


@lru_cache(maxsize=16)
def centre_moves(mechanism: str) -> Mapping[str, CentreMove]:
    """Every centre by name, in the order found."""
    kennedy, zero, moves = _kennedy(mechanism), zero_of(solved(mechanism)), {}
    for located in kennedy.plan:
        centre, (how, pair, via, _) = kennedy[located.pair], located
        point = None if centre.point is None else complex(centre.point) - zero
        lines = tuple(_lines(kennedy, zero, pair, via)) if how == "intersect" else ()
        way, sentence = complex(centre.direction or 0), kennedy.step(located).sentence
        moves[centre.name] = CentreMove(centre.name, pair, point, way, how, sentence, lines)
    return moves


@lru_cache(maxsize=16)
def centre_lines(mechanism: str) -> tuple[CentreLine, ...]:
    """Every true line, whichever triangle of the circle diagram it comes from, and every common normal."""
    kennedy, zero = _kennedy(mechanism), zero_of(solved(mechanism))
    lines: list[CentreLine] = []
    for _, pair, *_ in kennedy.plan:
        thirds = tuple(link for link in kennedy.mechanism.links if link not in pair)
        lines += [*_lines(kennedy, zero, pair, thirds), *_lines(kennedy, zero, pair, ())]
    return tuple(dict.fromkeys(lines))


def centre_of(variant: Variant, part: Part) -> CentreMove | None:
    """The move that finds a part's centre."""
    moves, key = centre_moves(variant.mechanism), part.points.get("centre")
    if part.asks:
        return moves.get(part.asks.removeprefix("centre "))
    # A problem that was issued by release 0.2 or earlier has only its key to say which centre it asks for.
    near = 1e-6 * solved(variant.mechanism).mechanism.size

    def fits(at: complex | None) -> bool:
        return at is key if at is None or key is None else abs(at - key) < near

    found = [move for move in moves.values() if fits(move.point)]
    # Several centres may share a place, above all at infinity.
    named = [move for move in found if move.name in f"{part.name} {part.prompt}"] or found
    return named[0] if len(named) == 1 else None


def _lines(kennedy: Kennedy, zero: complex, pair: Pair, via: tuple[str, ...]) -> Iterator[CentreLine]:
    for _, start, end, third, direction in kennedy.strokes(pair, via):
        fixing = [(link, third) for link in pair if third in via]
        through = tuple(kennedy[two].name for two in fixing)
        centres = " and ".join(_described(kennedy, two) for two in fixing)
        words = (
            f"the line through centres {centres}" if centres else "the common normal where the links touch"
        )
        yield CentreLine(start - zero, end - zero, direction, (kennedy[pair].name, *through), through, words)


def _described(kennedy: Kennedy, pair: Pair) -> str:
    """A centre's name, and where it is, if it is at a pin or a slide."""
    centre, (one, other) = kennedy[pair], (kennedy.mechanism.links[link] for link in pair)
    if centre.joint == "pin":
        return f"{centre.name} (pin {written(next(pin for pin in one if pin in other))})"
    return centre.name + " (at infinity, square to the slide)" * (centre.joint == "slide")
