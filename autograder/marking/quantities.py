"""Marks a number: its magnitude, then its sense, its unit, and whether it follows from earlier answers."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Carry, Part, Variant
from kinematics_core.model import units

from ..answers import Answer
from ..answers.choice import parse_choice
from .diagnosis import SENSE_REVERSED, nearest_slip
from .marks import PLAUSIBLE, Mark, Status, closeness, has_footing, in_bands, status_of, within
from .wording import SENSES, amount, answer_words, choice_words, degrees, read_number, sign_of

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
    size = min(abs(answer.value) * _unit_size(part, answer, band, policy), 1e100)
    sign = sign_of(answer, part.sense) if part.sense in SENSES else 1
    value = size * (sign or 1)

    near = closeness(size - key, band, policy)
    sensed, sense_reason = _sense(part, answer, value, sign, band, policy)
    credit = near * (1 - policy.sense_share * (1 - sensed))
    reasons, slip = [_size_reason(part, size, band, policy)], None
    if not within(size - key, band):
        sign_given = part.sense in SENSES and _has_sense(answer)
        in_rpm = bool(re.search(r"rpm|rev/min", variant.statement))
        if found := nearest_slip(part, value, sign_given, band, in_rpm):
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
        if within(size - abs(expected), reach) and share > credit:
            credit, slip, carried = share, None, True
            what = "This" if agrees else "The magnitude"
            reasons = [f"{what} follows from your own answer to {sources}: an error costs you only once."]
            reasons += [] if agrees else [sense_reason or "That answer leads to the opposite sense."]

    if answer.value and not answer.has_unit:
        credit *= policy.no_unit_share
        reasons.append("There is no unit.")
    status: Status = "carried" if carried and credit == 1 else status_of(credit)
    error = in_bands(size - key, band)
    return Mark(
        part.name, text, status, " ".join(reasons), credit, answer_words(answer, part), slip, value, error
    )


def likely_sizes(unit: str) -> list[float]:
    """The sizes of the units that a bare number may be in, the question's own first."""
    own = units.unit_named(unit)
    return [own.size, *(size for name, size in own.kind.units.items() if name not in ("cm", "in", "ft"))]


def _unit_size(part: Part, answer: Answer, band: float, policy: Policy) -> float:
    own = units.unit_named(part.unit).size
    if answer.has_unit or abs(part.value) <= band:
        return own
    return max(
        likely_sizes(part.unit),
        key=lambda s: closeness(abs(answer.value) * s - abs(part.value), band, policy),
    )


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
    if is_zero(key, part.band):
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
        if not (sound or carry.spans or value == true or policy.lenient):
            return None
        if value != true:
            off.append((mark.status == "right", name))
            explained &= sound
        try:
            terms.append(factor * math.pow(value, carry.power))
        except (ValueError, OverflowError):
            return None
    expected, key = sum(terms), abs(part.value)
    # Made-up values that cancel would otherwise earn marks for a zero.
    if not off or (not explained and abs(expected) < key / PLAUSIBLE**2):
        return None
    own_band = band * abs(expected) / key if key > band else band
    names = [name for right, name in off if not right] or [name for _, name in off]
    return expected, min(own_band, _ARITHMETIC * sum(map(abs, terms))), " and ".join(names)
