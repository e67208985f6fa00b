"""A verdict on each stroke and point of a polygon, and the hints that follow from them."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from assignments.variants.variant import Part, Variant
from kinematics_core.model import units

from ..answers.points import parse_polygon, point_name
from ..answers.quantity import missing_unit
from ..answers.text import AnswerError
from ..answers.working import Stroke, split_working
from ..marking.steps.faults import Faults
from ..marking.steps.polygons import traced
from ..marking.steps.strokes import StrokeFaults, lies_on
from .advice import Advice, NextStep, Verdict, advice_on, first_wrong, mending
from .pencil import GuidedPencil

_FOLLOWS = "This is built on something that is wrong. Put that right first."


def advise_polygon(variant: Variant, part: Part, text: str) -> Advice:
    faults, unread = _read(variant, part, text)
    strokes = sorted(_stroke_verdicts(faults), key=lambda verdict: verdict.of)
    points = list(_point_verdicts(faults, strokes))
    wrong = Verdict("", "wrong", unread, "units") if unread else first_wrong([*strokes, *points])
    if not wrong:
        return advice_on(text, _next(variant, part, faults), strokes, points)
    # The step is worked out from what is right, so that nothing in it leans on a mistake.
    cleaned, sound = _cleaned(variant, part, faults)
    lost = {name for name, at in faults.tracing.named.items() if not faults.tracing.is_at(at, name)}
    step = _next(variant, part, sound, lost)
    if unread:
        full = f"{unread} {step.full if step else 'Here are the same points with their unit.'}"
        step = NextStep(
            "Look again at how your points are written.", "units", full, step.drawn if step else cleaned
        )
        return replace(advice_on(text, step, strokes, points), wrong=unread)
    what = (
        f"your {faults.image(wrong.of, True)}"
        if isinstance(wrong.of, str)
        else _stroke_words(faults, wrong.of)
    )
    return advice_on(text, mending(wrong, what, step, cleaned), strokes, points)


def _read(variant: Variant, part: Part, text: str) -> tuple[StrokeFaults, str]:
    """The drawing as far as it can be read, and why the rest cannot."""
    size, unread = units.unit_named(part.unit).size, ""
    try:
        places = parse_polygon(text, part.unit) if split_working(text)[0].strip() else {}
    except AnswerError as error:
        places, unread = {}, str(error)
    if not all(place.has_unit for place in places.values()):
        unread = missing_unit(part.unit)
    points = {name: (place.point or 0j) * size for name, place in places.items()}
    return StrokeFaults(traced(variant, part, points, text), part.unit), unread


def _next(variant: Variant, part: Part, faults: StrokeFaults, lost: Collection[str] = ()) -> NextStep | None:
    """Small errors add up. Where the next step would then miss, what is drawn already is made exact first."""
    step = GuidedPencil(faults, part).next_step(lost)
    if step is None or _is_sound(_read(variant, part, step.drawn)[0]):
        return step
    exact, sound = _cleaned(variant, part, faults, exact=True)
    step = GuidedPencil(sound, part).next_step(lost) or step._replace(drawn=exact)
    full = f"Small errors have added up, so redraw the earlier steps exactly. {step.full}"
    return step._replace(full=full, drawn=_cleaned(variant, part, _read(variant, part, step.drawn)[0])[0])


def _cleaned(
    variant: Variant, part: Part, faults: StrokeFaults, exact: bool = False
) -> tuple[str, StrokeFaults]:
    """With only what is right. A stroke may have been borne out by one that goes, and must then go too."""
    text = GuidedPencil(faults, part, exact).text()
    left = _read(variant, part, text)[0]
    return (text, left) if _is_sound(left) else _cleaned(variant, part, left)


def _is_sound(faults: StrokeFaults) -> bool:
    tracing = faults.tracing
    return all(tracing.is_at(at, name) for name, at in tracing.named.items()) and all(
        stroke.number in tracing.true or stroke.kind == "arc" for stroke in tracing.strokes
    )


def _stroke_verdicts(faults: StrokeFaults) -> Iterator[Verdict]:
    for stroke in faults.strokes:
        if stroke.number in faults.tracing.true:
            yield _praise(faults, stroke)
        elif stroke.kind == "arc":
            yield Verdict(stroke.number, "aside", "An arc is judged by the point that it finds.")
    for stroke, step in faults.untrue():
        yield (
            Verdict(stroke.number, "wrong", step.message, step.skill)
            if step
            else Verdict(stroke.number, "follows", _FOLLOWS)
        )


def _praise(faults: StrokeFaults, stroke: Stroke) -> Verdict:
    tracing = faults.tracing
    if move := tracing.divided.get(stroke.number):
        words = f"Right: this finds {faults.image(move.target)}, by the shape of its link."
        return Verdict(stroke.number, "right", words, faults.skill(move, move.routes[0]))
    sides = [side for side in tracing.sides.get(stroke.number, ()) if side.kind and not side.borrowed]
    if not sides:
        return Verdict(stroke.number, "right", "Right: this is true of the polygon.")
    # One stroke may be several sides. It is told as one of the planner's, and a line as one of unknown length.
    move, route, kind = min(
        map(faults.told, sides),
        key=lambda t: (t[0] not in faults.method.moves, bool(t[2]) == (stroke.kind == "line")),
    )
    term, way = faults.term(move, route, kind), faults.way(move, route, kind, dict(route.terms).get(kind, 0j))
    if stroke.kind == "line":
        # A line along a known term is only half of it, and shows no skill until it has its length.
        skill = None if kind else faults.skill(move, route)
        return Verdict(stroke.number, "right", f"Right: {term} is {way}.", skill)
    if tracing.times != 1 and stroke is next(s for s in faults.strokes if s.kind == "vector"):
        words = f"Right as an assumed vector: {term} is {way}. The polygon will need rescaling at the end."
        return Verdict(stroke.number, "right", words, "backwards")
    return Verdict(stroke.number, "right", f"Right: this is {term}, {way}.", faults.skill(move, route, kind))


def _point_verdicts(faults: StrokeFaults, strokes: list[Verdict]) -> Iterator[Verdict]:
    tracing, method = faults.tracing, faults.method
    moves, named = {move.target: move for move in method.moves}, tracing.named
    faulty = {verdict.of for verdict in strokes if verdict.state in ("wrong", "follows")}
    typed = Faults(method, faults.unit, tracing.found | named, (), tracing.band)
    for name in sorted(named, key=[*method.fixed, *moves, *named].index):
        at, key, image, move = named[name], point_name(name), faults.image(name, True), moves.get(name)
        if tracing.is_at(at, name):
            yield Verdict(key, "right", f"{image} is right.")
            continue
        typed.band, close = tracing.band_of(name), tracing.close / 4
        on_wrong = any(
            lies_on(s, at, close) and abs(s.places[0] - at) > close
            for s in faults.strokes
            if s.number in faulty
        )
        bases = [route.base for route in move.routes] if move else []
        built = any(base in named and not tracing.is_at(named[base], base) for base in bases)
        if on_wrong or (move and built and abs(at - move.result(typed.points)) <= typed.band):
            yield Verdict(
                key, "follows", f"Your {image} is built on something that is wrong. Put that right first."
            )
        elif move is None:
            where = "belongs at the pole" if name in method.fixed else "is out of place"
            yield Verdict(key, "wrong", f"Your {image} {where}.", "relative-velocity")
        else:
            step = typed.judge(move)
            # With lines on the paper, and none wrong, the mistake is in the naming. It is not to be guessed.
            if faults.strokes and step.fault != "drift":
                twin = next((other for other in method.images if tracing.is_at(at, other)), None)
                where = (
                    "out of place"
                    if twin is None
                    else "at the pole"
                    if twin in method.fixed
                    else f"where {faults.image(twin)} belongs"
                )
                step = step._replace(message=f"Your {image} is {where}. {faults.rule(move)}")
            yield Verdict(key, "wrong", step.message, step.skill)
    for key in tracing.aside:
        yield Verdict(key, "aside", "This is a name of your own, and is not judged.")


def _stroke_words(faults: StrokeFaults, number: int) -> str:
    stroke = next(stroke for stroke in faults.strokes if stroke.number == number)
    noun = {"divide": "ratio", "image": "triangle"}.get(stroke.kind, stroke.kind)
    starts = (name for name, at in faults.own.items() if abs(at - stroke.places[0]) <= faults.tracing.close)
    start = next((f" from {faults.image(name)}" for name in starts), "")
    return f"the {noun} that you drew{start}" + (
        " last" if stroke is faults.strokes[-1] and not start else ""
    )
