"""Decides whether a traced polygon is beyond doubt."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import compress

import numpy as np

from assignments.scanned.layout import Plot
from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.model.notation import written

from ..marking import mark
from ..marking.method import Method, Move, Route, method_of
from .clutter import clutter, strays
from .drawn import drawn_text
from .ink import PageInk, around
from .lines import Linework
from .readings import PartReading, Unclear
from .tracing import EXACT, Sighting, Traced, Tracer, ruled_ways

_UNSURE = 0.4  # mm: how far a point may be from where it is seen


def read_polygon(
    ink: PageInk, linework: Linework, plot: Plot, variant: Variant, part: Part, policy: Policy
) -> PartReading:
    method = method_of(variant, part)
    names = {name.lower(): name for name in method.images}
    asked = {names.get(name, name): name for name in part.points}
    true = method.images | {name: part.points[own] for name, own in asked.items()}
    moves = list(_moves(method, true, asked))
    widest = max(policy.point_band(part, name) for name in part.points)
    bands = {name: policy.point_band(part, asked[name]) if name in asked else widest for name in true}
    tracer = Tracer(
        ink,
        linework,
        [_on_page(move, plot) for move in moves],
        [_on_page(move, plot) for move in method.relations],
        {
            name: plot.to_page(true[name])
            for name in (*sorted(method.fixed & true.keys()), *(m.target for m in moves))
        },
        {name: band * plot.mm_per_unit for name, band in bands.items()},
        asked,
    )
    tracing = tracer.best()
    shown = {name: point.at for name, point in tracing.points.items() if _is_shown(tracer, tracing, name)}
    points = {asked[name]: at for name, at in shown.items() if name in asked}

    def credit(moved: Mapping[str, complex]) -> float:
        text = drawn_text(part, plot, points | {asked[name]: at for name, at in moved.items()})
        return next(
            each.credit for each in mark(variant, {part.name: text}, policy) if each.part == part.name
        )

    # The marker names a wrong step better if it has the points that the others are built on.
    others = {name.lower(): at for name, at in shown.items() if name not in asked and name.isalnum()}
    try:
        if missing := [written(own) for name, own in asked.items() if name not in shown]:
            raise Unclear(f"No point {', '.join(missing)} was found where the construction leads.")
        _check_alone(ink, tracer, tracing)
        for move in tracer.moves:
            if move.target in asked:
                _check_point(tracer, tracing, move, credit, asked)
    except Unclear as doubt:
        return PartReading(
            drawn_text(part, plot, points), doubt.reason, plot.page, plot.area, doubt.where, True
        )
    return PartReading(drawn_text(part, plot, points | others), "", plot.page, plot.area, drawn=True)


def _moves(method: Method, true: Mapping[str, complex], asked: Mapping[str, str]) -> Iterator[Move]:
    """A point that no move finds is sought as a plain vector, unless it is another's twin."""
    found = list(method.fixed & true.keys())

    def plainly(name: str) -> Move:
        twin = next((other for other in found if abs(true[other] - true[name]) < 0.01 * method.scale), None)
        found.append(name)
        return Move(name, (Route("", (("vector", true[name]),)) if twin is None else Route(twin),))

    for move in method.moves:
        yield from (plainly(route.base) for route in move.routes if route.base not in found)
        if move.target not in found:
            found.append(move.target)
            yield move
    yield from (plainly(name) for name in asked if name not in found or name in method.fixed)


def _on_page(move: Move, plot: Plot) -> Move:
    routes = tuple(
        route._replace(
            terms=tuple((kind, plot.to_page(vector) - plot.pole) for kind, vector in route.terms),
            direction=route.direction.conjugate(),
        )
        for route in move.routes
    )
    return move._replace(routes=routes, ratio=None if move.ratio is None else move.ratio.conjugate())


def _is_shown(tracer: Tracer, tracing: Traced, name: str) -> bool:
    """A point that falls on another is shown only if that one is."""
    point = tracing.points[name]
    if point.sign != "same":
        return tracing.shows(name)
    firm = [each.at for other, each in tracing.points.items() if each.sign != "same" and tracing.shows(other)]
    return bool(firm) and min(abs(point.at - at) for at in (tracer.pole, *firm)) < 3


def _check_alone(ink: PageInk, tracer: Tracer, tracing: Traced) -> None:
    """No other line leads from the figure's points, and nothing is drawn over it."""
    linework, own = tracer.linework, tracer.places(tracing.points)
    points = np.array([*own.values()])
    stray = strays(linework, tracing.explained)
    attached = linework.hold(points).any(axis=1)
    touching = np.zeros_like(stray)
    for _, *pair in linework.crossings:
        touching[pair] |= tracing.explained[pair].any()
    for move in tracer.moves:
        for route in move.routes:
            if route.direction:  # such a line is another try at the same step
                attached |= touching & linework.along(route.direction, 1.5)
    if why := clutter(ink, linework, tracing.explained, points, points):
        raise Unclear(why)
    for index in np.flatnonzero(stray & attached):
        raise Unclear(
            "A line from the figure is no part of the construction.", around(linework.lines[index][:2], 2)
        )


def _check_point(
    tracer: Tracer,
    tracing: Traced,
    move: Move,
    credit: Callable[[Mapping[str, complex]], float],
    asked: Mapping[str, str],
) -> None:
    """The mark is the same wherever the point may really be."""
    name, linework = move.target, tracer.linework
    point, said = tracing.points[name], written(asked[name])
    if point.sign == "same":  # it is as sure as the point that it falls on
        twins = (each for each in tracer.moves if tracing.points[each.target].sign not in ("same", "none"))
        move = next((each for each in twins if abs(tracing.points[each.target].at - point.at) < 1), move)
        point = tracing.points[move.target]
    true, band, where = tracer.true[name], tracer.bands[name], around([point.at], 6)
    own = tracing.serving[move.target] & linework.hold(np.array([point.at]), 1.2, 3)[:, 0]
    if point.lines and linework.shades[own].max(initial=0) < max(0.1, 0.42 * linework.usual_shade):
        raise Unclear(f"The lines to {said} are faint, and may have been rubbed out.", where)
    if abs(point.at - true) > band + _UNSURE:
        _check_loss(tracer, tracing, move, said)
    places = [
        at for each in (point, *tracer.rivals(tracing, move)) for at in _may_be(tracer, tracing, move, each)
    ]
    all_right = all(
        abs(tracing.points[other].at - tracer.true[other]) < tracer.bands[other] for other in asked
    )
    if all_right and all(abs(at - true) < band for at in places):
        return
    earned = credit({})
    for at in places:
        if credit({name: at}) != earned:
            near = abs(at - point.at) < 1.5
            why = "is at the very edge of its band" if near else "could be in more than one place"
            raise Unclear(f"Point {said} {why}.", where)


def _check_loss(tracer: Tracer, tracing: Traced, move: Move, said: str) -> None:
    """Letters are not read, so a point that may lose marks must be known by its lines."""
    point, linework, true = tracing.points[move.target], tracer.linework, tracer.true[move.target]
    follows = abs(point.at - move.result(tracer.places(tracing.points))) < EXACT
    ways = ruled_ways(move)
    known = tracer.is_ruled(point.at, ways) and (follows or point.sign in ("crossing", "spot"))
    # A mark that was not made out, a letter or another line may show the point in its right place after all.
    unread = not follows and (abs(linework.off(linework.lengths > 11) - true) < (2 if ways else 7)).any()
    passing = linework.hold(np.array([true]), tracer.bands[move.target], 3)[:, 0]
    if not known or unread or (strays(linework, tracing.explained) & passing).any():
        raise Unclear(f"Point {said} seems to be out of place.", around([point.at], 6))


def _may_be(tracer: Tracer, tracing: Traced, move: Move, point: Sighting) -> list[complex]:
    places = [point.at + _UNSURE * way for way in (1, 1j, -1, -1j)]
    lines = [tracer.linework.lines[index] for index in point.lines]
    if point.sign == "crossing":  # the flatter it is, the less sure
        slack = 0.15 / abs((lines[0].way / lines[1].way).imag)
        places += [point.at + side * slack * lines[0].way for side in (1, -1)]
    if point.sign == "end":
        # The line may run on past its point, as this student's others do. One that stops dead on it does not.
        usual, past = tracer.linework.overshoot, tracer.overshoots(tracing, point.at) or [0.0]
        exact = abs(point.at - move.result(tracer.places(tracing.points))) < EXACT and min(past) < usual + 1
        back = lines[0].way * (1 if abs(point.at - lines[0].start) < abs(point.at - lines[0].end) else -1)
        places += [] if exact else [point.at + back * (each - usual) for each in (min(past), max(past))]
        # Or it may fade out before it meets the next line.
        own = compress(tracer.linework.lines, tracing.serving[move.target])
        for ahead in ((point.at - end) / back for line in own for end in line[:2]):
            if abs(ahead.imag) < 1.5 and usual + 3 < ahead.real < 12:
                places.append(point.at - back * ahead.real)
    return places
