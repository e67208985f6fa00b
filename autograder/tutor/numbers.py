"""Hints for a number: the step from a length on the student's own drawing, or from an earlier answer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from string import ascii_lowercase

from assignments.quantities.names import guided
from assignments.quantities.vocabulary import read_quantity
from assignments.variants.variant import Carry, Part, Span, Variant
from kinematics_core.model import units
from kinematics_core.model.notation import figures, image, spoken, turning, written
from kinematics_core.model.parts import GROUND

from ..marking import Mark, mark, model_answer, read_back
from ..marking.centre_method import centre_of, zero_of
from ..marking.method import is_acceleration, method_of, polygon_method, solved
from ..marking.wording import amount, number
from .advice import Advice, NextStep, advice_on
from .skills import skill_of_mark, skill_of_part


def advise_number(variant: Variant, part: Part, text: str, answers: Mapping[str, str]) -> Advice:
    marks = {each.part: each for each in mark(variant, {**answers, part.name: text})}
    own, reading = marks[part.name], read_back(part, text)
    if own.credit == 1:
        return advice_on(text, None)
    look, working, answer = _lead(variant, part, marks)
    skill = skill_of_mark(variant, part, own) if own.slip else skill_of_part(variant, part)
    step = NextStep(look, skill.id, f"{working} The answer is {answer}.".strip(), answer)
    wrong = None if own.status == "blank" else own.reason if reading.ok else reading.message
    return replace(advice_on(text, step), wrong=wrong)


def _lead(variant: Variant, part: Part, marks: Mapping[str, Mark]) -> tuple[str, str, str]:
    """Where to look, the working, and the answer that it gives."""
    parts, key = {each.name: each for each in variant.parts}, model_answer(part)
    for carry in (carry for carry in part.carries if carry.spans):
        ((name, factor),) = carry.factors.items()
        source = parts[name]
        lengths = [_span_words(variant, source, span) for span in carry.spans]
        drawing = "the mechanism's paper" if source.kind == "centre" else f"your {_polygon_words(source)}"
        look = f"Measure {' and '.join(lengths)} on {drawing}."
        points = {each.name: each.point for each in marks[name].points}
        reading = carry.reading(points)
        if reading is not None and abs(factor * reading - part.value) <= part.band:
            answer = model_answer(replace(part, value=factor * reading))
            return look, f"On your drawing, {_sum(variant, part, source, carry, points)}", answer
        used = {end for span in carry.spans for end in (span.end, span.start)}
        sound = all(each.credit == 1 for each in marks[name].points if each.name in used)
        first = "Finish" if reading is None else "Sharpen" if sound else "Correct"
        working = f"On an exact drawing, {_sum(variant, part, source, carry, source.points)}"
        return (
            f"{first} part {_letters(variant, [name])} first. Then {look[0].lower()}{look[1:]}",
            working,
            key,
        )
    skill = skill_of_part(variant, part)
    if skill.id == "rubbing" and part.asks:
        return _rubbing(variant, part, marks)
    if skill.id == "coriolis-size" and part.asks:
        now = solved(variant.mechanism)
        joint = guided(now.mechanism)[read_quantity(part.asks, now.mechanism).names[0]]
        omega, speed = turning(now.omega(joint.on), "rad/s"), amount(abs(now.gliding(joint).velocity), "m/s")
        look = f"Find the ω of the {spoken(joint.on)}, and the sliding velocity, from your velocity polygon."
        return (
            look,
            f"Here ω = {omega} and v = {speed}. Turn v by 90° in that sense, and multiply it by 2ω.",
            key,
        )
    earlier = [each for each in variant.parts[: variant.parts.index(part)] if each.kind == "polygon"]
    start = f"Start from your {_polygon_words(earlier[-1])}. " if earlier and part.is_drawn else ""
    return f"{start}The skill here is “{skill.name}”.", part.working, key


def _rubbing(variant: Variant, part: Part, marks: Mapping[str, Mark]) -> tuple[str, str, str]:
    """Each link's ω is measured off the student's polygon, where that has two of its images."""
    method, now = polygon_method(variant.mechanism, 1), solved(variant.mechanism)
    pin, *links = read_quantity(part.asks, now.mechanism).names
    links = links or [*now.mechanism.points[pin]]
    drawn = (
        marks[each.name] for each in variant.parts if each.kind == "polygon" and not is_acceleration(each)
    )
    points = {p.name: p.point for polygon in drawn for p in polygon.points if p.point is not None}
    own = {
        n: 0j if n in method.fixed else points[n.lower()]
        for n in method.places
        if n in method.fixed or n.lower() in points
    }
    rates, said = [], []
    for link in links:
        pairs = combinations((name for name in method.links[link] if name in own), 2)
        ends = max(pairs, key=lambda pair: abs(method.places[pair[0]] - method.places[pair[1]]), default=None)
        rate, how = now.omega(link), ""
        if ends and link not in (GROUND, now.mechanism.drivers[0].link):
            arm, line = method.places[ends[1]] - method.places[ends[0]], "".join(map(written, ends))
            rate, how = (
                (((own[ends[1]] - own[ends[0]]) / arm).imag, f"your {line.lower()} / {line} = ")
                if arm
                else (rate, how)
            )
        rates.append(rate)
        said.append(f"For the {spoken(link)}, ω = {how}{turning(rate, 'rad/s')}.")
    look = f"Find ω, with its sense, for the {' and the '.join(map(spoken, links))}, which meet at this pin."
    radius, relative = now.mechanism.pins[pin] / 2, abs(rates[0] - rates[1])
    if abs(radius * relative - part.value) > part.band:
        return f"Correct your velocity polygon first. {look}", part.working, model_answer(part)
    said.append(
        f"Multiply the relative ω, {figures(relative)} rad/s, by the pin's radius, "
        f"{amount(radius, now.mechanism.length_unit)}."
    )
    return look, " ".join(said), model_answer(replace(part, value=radius * relative))


def _sum(
    variant: Variant, part: Part, source: Part, carry: Carry, points: Mapping[str, complex | None]
) -> str:
    """Each length, and what is done with them."""
    sizes = [abs(Carry({}, spans=(replace(span, power=1),)).reading(points) or 0) for span in carry.spans]
    shown = [amount(size, source.unit) for size in sizes]
    measured = " and ".join(
        f"{_span_words(variant, source, s)} is {n}" for s, n in zip(carry.spans, shown, strict=True)
    )
    factor, kind = abs(carry.factors[source.name]), units.unit_named(part.unit).kind
    length_unit = solved(variant.mechanism).mechanism.length_unit
    if source.kind == "polygon" and kind in (units.OMEGA, units.ALPHA):
        ends = "".join(
            written(_point(variant, source, end)) for end in (carry.spans[0].start, carry.spans[0].end)
        )
        between = f"{ends} = " if carry.spans[0].start else "the distance from the pivot, "
        return (
            f"{measured}. Divide by {between}{amount(1 / factor, length_unit)}, and see which way it turns."
        )
    if carry.spans[-1].power < 0:
        pin = amount(factor, part.unit if kind == units.SPEED else "m/s")
        return f"{measured}. The crank pin moves at {pin}, and speeds go as the distance from the centre."
    return f"{measured}." if abs(factor - 1) < 1e-6 else f"{measured}. Multiply by {number(factor)}."


def _span_words(variant: Variant, source: Part, span: Span) -> str:
    if source.kind == "centre":
        now, move = solved(variant.mechanism), centre_of(variant, source)
        point = min(
            now.mechanism.points, key=lambda p: abs(now.point(p).position - zero_of(now) - span.shift)
        )
        return f"the distance from {f'centre {move.name}' if move else 'the centre'} to {written(point)}"
    start, end = (written(image(name, is_acceleration(source))) for name in (span.start, span.end))
    line = start + end if span.start else f"the line from the pole to {end}"
    if span.along and is_acceleration(source):
        places = method_of(variant, source).places
        ends = [places.get(_point(variant, source, name)) for name in (span.start, span.end)]
        return f"the {'sliding' if ends[0] == ends[1] else 'tangential'} part of {line}"
    return line


def _point(variant: Variant, source: Part, key: str) -> str:
    return next((name for name in method_of(variant, source).images if name.lower() == key), key)


def _polygon_words(part: Part) -> str:
    return f"{'acceleration' if is_acceleration(part) else 'velocity'} polygon"


def _letters(variant: Variant, names: Sequence[str]) -> str:
    order = [part.name for part in variant.parts]
    return " and ".join(f"({ascii_lowercase[order.index(name) % 26]})" for name in names)
