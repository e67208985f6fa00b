"""Marks a number: its magnitude, then its sense, its unit, and whether it follows from earlier answers."""

import cmath
import math
import re
import statistics
from collections.abc import Mapping
from dataclasses import replace
from string import ascii_lowercase

from assignments.authoring import arithmetic
from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Carry, Part, Variant
from kinematics_core.model import units

from ..answers import Answer
from ..answers.choice import parse_choice
from ..answers.points import Place, parse_components
from .diagnosis import SENSE_REVERSED, nearest_slip, vector_slip
from .marks import PLAUSIBLE, Mark, Status, closeness, has_footing, in_bands, status_of, within
from .method import is_acceleration
from .wording import SENSES, amount, answer_words, choice_words, degrees, place_words, read_number, sign_of

# What rounding, or a length measured off the figure, may add to a step of arithmetic.
_ARITHMETIC = 0.025

Earlier = Mapping[str, tuple[Part, Mark]]


def mark_count(part: Part, text: str) -> Mark:
    answer = read_number(part, text)
    right = answer.value == round(part.value)
    slip = next((slip for slip in part.slips if slip.value == answer.value and not right), None)
    reason = "Right." if right else slip.message if slip else "This is not the right count."
    result = Mark(part.name, text, status_of(right), reason, float(right), answer_words(answer, part))
    return replace(result, slip=slip.name if slip else None, value=answer.value)


def mark_choice(part: Part, text: str) -> Mark:
    chosen = parse_choice(text, part.options)
    right = chosen == part.value
    slip = next((slip for slip in part.slips if slip.value == chosen and not right), None)
    reason = "Right." if right else slip.message if slip else "This is not the right option."
    read_as = choice_words(chosen, part)
    return Mark(part.name, text, status_of(right), reason, float(right), read_as, slip.name if slip else None)


def mark_quantity(part: Part, text: str, policy: Policy, earlier: Earlier, variant: Variant) -> Mark:
    answer = read_number(part, text)
    band, key = policy.band(part), abs(part.value)
    size = _size(part, answer, band, policy)
    sign = sign_of(answer, part.sense) if part.sense in SENSES else 1
    value = size * (sign or 1)

    near = closeness(size - key, band, policy)
    sensed, sense_reason = _sense(part, answer, value, sign, band, policy)
    credit = near * (1 - policy.sense_share * (1 - sensed))
    reasons, slip = [_size_reason(part, size, band, policy)], None
    if not within(size - key, band):
        sign_given = part.sense in SENSES and _has_sense(answer)
        if found := nearest_slip(part, value, sign_given, band, _is_in_rpm(variant)):
            reasons, slip = [found.message], found.name
    elif sensed < 1 and _is_reversed(part, answer, sign, policy):
        stored = [s for s in part.slips if part.sense in SENSES and within(s.value - value, band)]
        slip = stored[0].name if len(stored) == 1 else SENSE_REVERSED
        sense_reason += f" {stored[0].message}" if len(stored) == 1 else ""
    if sensed < 1:
        reasons += [sense_reason] if near else []
    elif credit == 1:
        reasons = ["Right: within the band."]

    carried = False
    for carry in part.carries if credit < 1 else ():
        if not (followed := _follow(carry, part, earlier, band, policy)):
            continue
        expected, reach, sources = followed
        agrees = sign * expected > 0 if part.sense in SENSES else sensed == 1
        share = 1.0 if agrees else 1 - policy.sense_share
        miss = math.remainder(size - expected, part.period) if part.period else size - abs(expected)
        if within(miss, reach) and share > credit:
            credit, slip, carried = share, None, True
            what = "This" if agrees else "The magnitude"
            reasons = [f"{what} follows from your own {sources}: an error costs you only once."]
            reasons += [] if agrees else [sense_reason or "That answer leads to the opposite sense."]

    if answer.value and not answer.has_unit:
        credit *= policy.no_unit_share
        reasons.append("There is no unit.")
    status: Status = "carried" if carried and credit == 1 else status_of(credit)
    error = in_bands(size - key, band)
    return Mark(
        part.name, text, status, " ".join(reasons), credit, answer_words(answer, part), slip, value, error
    )


def mark_components(part: Part, text: str, policy: Policy, earlier: Earlier, variant: Variant) -> Mark:
    typed, has_unit = parse_components(text, part.unit)
    band, key = policy.band(part), part.vector
    vectors = (typed * size for size in likely_sizes(part.unit)[: 1 if has_unit else None])
    vector = max(vectors, key=lambda vector: _by_components(vector, key, band, policy))
    credit = _by_components(vector, key, band, policy)
    misses = {"x": abs((vector - key).real), "y": abs((vector - key).imag)}
    reasons = [
        f"The {axis} component is {'right' if within(miss, band) else f'{amount(miss, part.unit)} out'}."
        for axis, miss in misses.items()
    ] + [f"The band for each is ±{amount(band, part.unit, 2)}."]
    slip, carried = None, False
    if credit == 1:
        reasons = ["Right: within the band."]
    elif found := vector_slip(part, vector, band, _is_in_rpm(variant)):
        reasons, slip = [found.message], found.name
    for carry in part.carries if credit < 1 else ():
        if followed := _follow(carry, part, earlier, band, policy):
            expected, reach, sources = followed
            # An earlier answer changes the vector's length. Its direction is as good as the drawing.
            turn = abs(cmath.phase(vector / key)) if expected > 0 else abs(cmath.phase(-vector / key))
            if within(abs(vector) - abs(expected), reach) and within(turn, math.sqrt(2) * band / abs(key)):
                credit, slip, carried = 1.0, None, True
                reasons = [f"This follows from your own {sources}: an error costs you only once."]
    if not has_unit:
        credit *= policy.no_unit_share
        reasons.append("There is no unit.")
    status: Status = "carried" if carried and credit == 1 else status_of(credit)
    read_as = place_words(Place(typed, has_unit=has_unit), part.unit)
    error = in_bands(max(misses.values()), band)
    return Mark(part.name, text, status, " ".join(reasons), credit, read_as, slip, abs(vector), error)


def _by_components(vector: complex, key: complex, band: float, policy: Policy) -> float:
    """Each component has half the marks. One that is all but zero can lose its half, but cannot earn it alone."""
    credits = []
    for own, true in ((vector.real, key.real), (vector.imag, key.imag)):
        unsigned = closeness(abs(own) - abs(true), band, policy) * (1 - policy.sense_share)
        credit = max(closeness(own - true, band, policy), unsigned)
        credits.append((credit, abs(true) > band * policy.wide_band))
    earned = [credit for credit, counts in credits if counts] or [credit for credit, _ in credits]
    return min(statistics.fmean(earned), statistics.fmean(credit for credit, _ in credits))


def _is_in_rpm(variant: Variant) -> bool:
    return bool(re.search(r"rpm|rev/min", variant.statement))


def likely_sizes(unit: str) -> list[float]:
    """The sizes of the units that a bare number may be in, the question's own first."""
    own = units.unit_named(unit)
    return [own.size, *(size for name, size in own.kind.units.items() if name not in ("cm", "in", "ft"))]


def _size(part: Part, answer: Answer, band: float, policy: Policy) -> float:
    """The answer's magnitude in SI. An angle is taken round the circle to where it is nearest the key."""
    key, is_angle = abs(part.value), units.unit_named(part.unit).kind == units.ANGLE

    def size(unit: float) -> float:
        value = math.copysign(min(abs(answer.value) * unit, 1e100), answer.value)
        # So many turns are no way of giving a direction, and would reach any key by chance.
        if part.period and abs(value) <= 2 * math.tau:
            return key + math.remainder(value - key, part.period)
        # The earlier releases' angles have no period, but -77° is 283° for them too.
        is_turned = (
            is_angle and part.sense == "none" and value < 0 and abs(value + math.tau - key) < abs(value + key)
        )
        return value + math.tau if is_turned else abs(value)

    sizes = likely_sizes(part.unit)[: 1 if answer.has_unit or key <= band else None]
    return max(map(size, sizes), key=lambda each: closeness(each - key, band, policy))


def _has_sense(answer: Answer) -> bool:
    return bool(answer.sense or answer.signed or answer.direction is not None)


def _sense(
    part: Part, answer: Answer, value: float, sign: int, band: float, policy: Policy
) -> tuple[float, str]:
    """How much of the sense's share is earned, and why not all of it."""
    if part.sense == "none" or is_zero(part.value, part.band):
        return 1.0, ""
    # No drawing can tell the sense of something smaller than its band.
    if abs(part.value) <= band and (not _has_sense(answer) or within(value - part.value, band)):
        return 1.0, ""
    if part.sense == "direction":
        if answer.direction is None:
            return 0.0, "There is no direction."
        miss = abs(math.remainder(answer.direction - (part.direction or 0.0), math.tau))
        if _is_reversed(part, answer, sign, policy):
            return 0.0, "The direction is reversed."
        allowed = policy.direction_band(part)
        reason = f"The direction is {degrees(miss, 1)} out, and the band is ±{degrees(allowed, 1)}."
        return closeness(miss, allowed, policy), reason
    if sign * part.value > 0:
        return 1.0, ""
    true = SENSES[part.sense][part.value > 0]
    if not _has_sense(answer):
        return 0.0, f"There is no sense: it is {true}."
    return 0.0, f"The sense is {'reversed' if sign else 'wrong'}: it is {true}."


def _is_reversed(part: Part, answer: Answer, sign: int, policy: Policy) -> bool:
    if part.sense != "direction":
        return _has_sense(answer) and sign * part.value < 0
    if answer.direction is None:
        return False
    miss = math.remainder(answer.direction - (part.direction or 0.0) - math.pi, math.tau)
    return within(miss, min(policy.direction_band(part) * policy.wide_band, math.pi / 4))


def _size_reason(part: Part, size: float, band: float, policy: Policy) -> str:
    key = abs(part.value)
    if within(size - key, band):
        return "The magnitude is right."
    if part.period:
        out = math.degrees(abs(math.remainder(size - key, part.period)))
        miss = f"The angle is {out:.1f}° out, and the band is ±{degrees(band, 1)}"
    elif is_zero(key, part.band):
        miss = f"The true value is zero, with a band of {amount(band, part.unit, 2)}"
    elif not size:
        return "The true value is not zero."
    elif not 1 / 3 < size / key < 3:
        return f"The magnitude is far too {'large' if size > key else 'small'}."
    else:
        way = "large" if size > key else "small"
        miss = f"The magnitude is {abs(size / key - 1):.1%} too {way}, and the band is ±{band / key:.1%}"
    return miss + (": close enough for part credit." if closeness(size - key, band, policy) else ".")


def _follow(
    carry: Carry, part: Part, earlier: Earlier, band: float, policy: Policy
) -> tuple[float, float, str] | None:
    """The answer that the student's own earlier values lead to, its band, and the parts that were off."""
    terms, off, explained = [carry.offset], [], True
    known = dict(carry.givens)
    for name, factor in carry.factors.items():
        if name not in earlier:
            return None
        source, mark = earlier[name]
        if source.kind == "polygon" and not has_footing(mark.points, mark.slip):
            return None
        if carry.spans:
            true = carry.reading(source.points)
            value = carry.reading({point.name: point.point for point in mark.points})
        else:
            true, value = source.value, source.value if mark.value is None else mark.value
        if true is None or value is None:
            return None
        # A drawing's part credit may be for other points than those that are measured here.
        sound = (mark.credit > 0 and not carry.spans) or (mark.slip is not None and value != 0)
        if not sound and not abs(true) / PLAUSIBLE <= abs(value) <= abs(true) * PLAUSIBLE:
            return None
        # A bare number that nothing accounts for may be made up. A blank one stands at its true value.
        # A formula is a step of its own, which is worth its marks from any plausible start.
        if not (sound or carry.spans or carry.formula or value == true or policy.lenient):
            return None
        if value != true:
            off.append((mark.status == "right", name))
            explained &= sound
        known[name] = value
        try:
            terms.append(factor * math.pow(value, carry.power))
        except (ValueError, OverflowError):
            return None
    if carry.formula:
        try:
            terms = [carry.size * arithmetic.evaluate(carry.formula, known)]
        except arithmetic.Undefined:
            return None
    expected, key = sum(terms), abs(part.value)
    # Made-up values that cancel would otherwise earn marks for a zero.
    if not off or (not explained and abs(expected) < key / PLAUSIBLE**2):
        return None
    own_band = band * abs(expected) / key if key > band and not part.period else band
    names = [name for right, name in off if not right] or [name for _, name in off]
    return (
        expected,
        min(own_band, _ARITHMETIC * sum(map(abs, terms))),
        " and ".join(_called(name, earlier) for name in names),
    )


def _called(name: str, earlier: Earlier) -> str:
    """An earlier part as its student knows it."""
    part = earlier[name][0]
    if part.kind == "polygon":
        return "acceleration polygon" if is_acceleration(part) else "velocity polygon"
    return f"answer to ({ascii_lowercase[list(earlier).index(name) % 26]})"
