"""A simulated student at the board, who follows the construction, or goes wrong in one step of it."""

import cmath
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from assignments.variants.variant import Part, Variant
from kinematics_core.solving.rigid import cross

from ..answers.working import Stroke, with_working
from .centre_method import centre_of
from .method import Move, Route, method_of
from .wording import model_answer

_TERM_FAULTS = (("reversed", -1), ("direction", 1j), ("length", 1.4), ("length", 0.5))
_ASKEW = cmath.rect(1, 0.4)


class Misdrawing(NamedTuple):
    """The stored text, the point that went wrong first, and how."""

    text: str
    point: str
    fault: str


def board_answer(variant: Variant, part: Part) -> str:
    """A polygon through the part's own points, which need not be the true ones, with its lines."""
    if part.kind != "polygon":
        return model_answer(part)
    return with_working(model_answer(part), _draw(variant, part, None, part.points)[1], part.unit)


def misdrawings(variant: Variant, part: Part) -> Iterator[Misdrawing]:
    """Every usual mistake in every step, each followed through to the end of the drawing."""
    if part.kind == "centre":
        yield from _centres(variant, part)
    for move in method_of(variant, part).moves if part.kind == "polygon" else ():
        for fault, wrong in _mistakes(move):
            points, strokes = _draw(variant, part, wrong, {})
            drawn = replace(part, points={name: points.get(name, key) for name, key in part.points.items()})
            name = move.target.lower()
            # A mistake that leaves its point inside the band loses nothing, and is not one to be named.
            if name in part.points and abs(points[name] - part.points[name]) > 1.3 * part.point_bands[name]:
                yield Misdrawing(with_working(model_answer(drawn), strokes, part.unit), name, fault)


def _mistakes(move: Move) -> Iterator[tuple[str, Move]]:
    if (ratio := move.ratio) is not None:
        wrongs = [
            ("ratio", 1.3 * ratio),
            ("wrong end", 1 - ratio.conjugate()),
            ("mirrored", ratio.conjugate()),
        ]
        yield from ((fault, move._replace(ratio=wrong)) for fault, wrong in wrongs)
        return
    for index, route in enumerate(move.routes):
        for fault, wrong in _wrong_routes(route, len(move.routes) > 1):
            routes = (*move.routes[:index], wrong, *move.routes[index + 1 :])
            # Lines that would cross off the paper send the student back to find the mistake.
            if len(routes) == 1 or abs(cross(routes[0].direction, routes[1].direction)) > 0.1:
                yield fault, move._replace(routes=routes)


def _wrong_routes(route: Route, ruled: bool) -> Iterator[tuple[str, Route]]:
    for turn in (1j, _ASKEW) if ruled else ():
        yield "direction", route._replace(direction=turn * route.direction)
    for index, (kind, vector) in enumerate(route.terms):
        before, after = route.terms[:index], route.terms[index + 1 :]
        for fault, factor in _TERM_FAULTS:
            yield fault, route._replace(terms=(*before, (kind, factor * vector), *after))
        if ruled or before or after:
            yield "left out", route._replace(terms=(*before, *after))
    yield "start", route._replace(base="")


def _draw(
    variant: Variant, part: Part, wrong: Move | None, placed: Mapping[str, complex]
) -> tuple[dict[str, complex], list[Stroke]]:
    method = method_of(variant, part)
    points, strokes = dict(method.images), []
    for move in method.moves:
        move = wrong if wrong and wrong.target == move.target else move
        end = points[move.target] = placed.get(move.target.lower(), move.result(points))
        if move.ratio is not None:
            kind = "image" if abs(move.ratio.imag) > 1e-6 else "divide"
            strokes.append(Stroke(kind, (*(points[route.base] for route in move.routes), end)))
        for route in move.routes if move.ratio is None else ():
            at = points[route.base]
            for number, (_, vector) in enumerate(route.terms, 1):
                last = number == len(route.terms) and not route.direction
                strokes.append(Stroke("vector", (at, at := end if last else at + vector)))
            if route.direction:
                strokes.append(Stroke("line", (at, end if abs(end - at) > 1e-4 else at + route.direction)))
    return {name.lower(): at for name, at in points.items()}, strokes


def _centres(variant: Variant, part: Part) -> Iterator[Misdrawing]:
    """One of the two lines is turned about a centre that fixes it."""
    found, key = centre_of(variant, part), part.points.get("centre")
    if not found or key is None or len(found.lines) != 2:
        return
    for line, other in (found.lines, found.lines[::-1]):
        start = max(line.start, line.end, key=lambda end: abs(end - key))
        for way in (1j * line.direction, _ASKEW * line.direction):
            if abs(turn := cross(way, other.direction)) > 0.1:
                at = start + way * cross(key - start, other.direction) / turn
                strokes = [Stroke("line", (start, at)), Stroke("line", (key, at))]
                text = with_working(model_answer(replace(part, points={"centre": at})), strokes, part.unit)
                if abs(at - key) > 1.3 * part.point_bands["centre"]:
                    yield Misdrawing(text, found.name, "direction")
