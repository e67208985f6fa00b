"""A quantity as typed: an optional name, one number, a unit, and a sense or a direction."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from kinematics_core.model import units

from . import words
from .languages import in_english
from .text import AnswerError, finite, number_at, rounding_of, tidy

MAX_LENGTH = 200


@dataclass(frozen=True)
class Answer:
    """`value` is in the unit asked for, with anticlockwise, right and up positive.

    `direction` is in radians from +x, from "at 120°" or a straight sense. `signed` says that a sign was
    typed. `remark` is a sense that only a person with the figure can judge, such as "towards A".
    """

    value: float
    sense: str | None = None
    direction: float | None = None
    signed: bool = False
    has_unit: bool = True
    remark: str | None = None


_SIGNS = {"anticlockwise": 1, "clockwise": -1, "left": -1, "right": 1, "up": 1, "down": -1}
_OPPOSITES = {"anticlockwise": "clockwise", "right": "left", "up": "down"}
_HEADINGS = {"right": 0.0, "up": math.pi / 2, "left": math.pi, "down": 3 * math.pi / 2}
_TURNS = (units.ANGLE, units.OMEGA, units.ALPHA, units.TORQUE)
_GOES_STRAIGHT = (units.LENGTH, units.SPEED, units.ACCELERATION, units.FORCE)

_RATIO = re.compile(r" ?(?::|to\b) ?", re.I)
_AT = re.compile(r"(?:at\b|@|∠|angle\b|θ)(?: ?(?:an angle(?: of)?|[θ=∠]))* ?", re.I)
_ANGLE_UNIT = re.compile(r" ?(?:(?P<degrees>°|deg(?:ree)?s?\b)|rad(?:ian)?s?\b)(?! ?/| per\b)", re.I)
_FROM_X = re.compile(
    r" ?(?:(?:from|to|with) (?:the )?(?:(?:\+ ?|positive )?x(?:[ -]axis)?|horizontal)\b)", re.I
)


def parse_answer(text: str, unit: str) -> Answer:
    """Read an answer and convert it to `unit`, or raise AnswerError with a message for the student.

    >>> round(parse_answer("46 rpm clockwise", "rad/s").value, 3)
    -4.817
    """
    answer = read_quantity(text, unit)
    if not answer.has_unit:
        raise AnswerError(missing_unit(unit))
    if answer.remark and not answer.sense and answer.direction is None:
        raise AnswerError(unclear_sense(answer.remark))
    return answer


def missing_unit(unit: str) -> str:
    return f"There is no unit. Add one, such as {units.shown(unit)}."


def unclear_sense(remark: str) -> str:
    return f"'{remark}' cannot be checked. Give the sense as cw, ccw, left, right, up, down or an angle."


def read_quantity(text: str, unit: str) -> Answer:
    """Like `parse_answer`, but it lets a bare number or a remark through, for the marking to weigh."""
    return _read(tidy(text, MAX_LENGTH), unit)


@lru_cache(maxsize=1024)  # a family's self-test marks each answer many times
def _read(line: str, unit: str) -> Answer:
    # A count has no sense, and its "links" are not German.
    return scan(without_name(line if units.unit_named(unit).kind == units.NUMBER else in_english(line)), unit)


def without_name(line: str) -> str:
    line = line[lead.end() :] if (lead := words.LEAD.match(line)) else line
    while found := words.NAME.match(line):
        if sense := words.SENSE_WORD.search(found[0]):
            if sense[0] == found[0].strip(" :=≈~"):
                break
            raise AnswerError(f"Leave out '{found[0].strip()}', and put any sense after the unit.")
        line = line[found.end() :]
    return line


def scan(line: str, unit: str) -> Answer:
    """Read a tidied line from left to right. Every character must be accounted for."""
    kind = units.unit_named(unit).kind
    value = direction = factor = remark = axis = None
    senses: set[str] = set()
    signed, at, rounding, restated = False, 0, 0.0, list[_Amount]()
    while (at := _after_gap(line, at)) < len(line):
        if value is None and (number := number_at(line, at)):
            if line[at] == "." and line[at - 1 : at].isalpha():
                raise AnswerError("It is not clear whether that full stop is a decimal point. Add a space.")
            rounding = rounding_of(line[at : number[2]])
            value, signed, at = number
            if kind == units.NUMBER:
                value, at = _ratio(value, line, at)
        elif value is not None and factor is None and (typed := units.leading_unit(line[at:])):
            factor, at = conversion(typed[0], unit), at + typed[1]
        elif found := words.SENSE.match(line, at):
            senses.add(str(found.lastgroup))
            at = found.end()
        elif factor is not None and (again := _restated(line, at, unit, factor)):
            restated.append(again)
            at = again.end
        elif value is not None and direction is None and (angle := angle_at(line, at)):
            direction, at = angle
        elif value is not None and (found := words.REMARK.match(line, at)):
            remark, at = found[0], found.end()
        elif found := _padding(line, at, value is not None, kind == units.NUMBER):
            at = found.end()
        elif value is not None and axis is None and (found := words.AXIS.match(line, at)):
            axis, at = str(found.lastgroup), found.end()
        elif (factor or kind == units.NUMBER) and (found := _aside(line, at)):
            remark, at = found[0], found.end()
        else:
            raise AnswerError(_unreadable(line, at, value is not None))
    if value is None:
        raise AnswerError("There is no number here.")
    if kind == units.NUMBER and factor is None:
        factor = 1.0
    if axis:
        senses.add(_along_axis(axis, value, (factor or 0) * units.unit_named(unit).size, kind))
    sense = _one_sense(senses, direction, kind)
    if value and sense and signed and (value > 0) != (_SIGNS[sense] > 0):
        raise AnswerError(f"The sign and the sense ({sense}) disagree. Give the sense, with no sign.")
    if value < 0 and direction is not None:
        raise AnswerError("A minus sign with an angle could point either way. Give the angle, with no sign.")
    if sense:
        value = abs(value) * _SIGNS[sense]
        direction = _HEADINGS.get(sense) if direction is None else direction
    value = finite(value * (factor or 1.0))
    for again in restated:
        room = min(max(rounding + again.rounding, 0.005), 0.05) * abs(value)
        if abs(abs(again.value) - abs(value)) > room or (again.signed and again.value * value < 0):
            raise AnswerError("There is more than one number here, and they disagree. Give one value.")
    return Answer(value, sense, direction, signed, factor is not None, remark)


class _Amount(NamedTuple):
    value: float
    signed: bool
    rounding: float
    end: int


def _restated(line: str, at: int, unit: str, first_factor: float) -> _Amount | None:
    """The same quantity again, in another unit or rounded: the "46 rpm" of "4.8 rad/s (46 rpm)"."""
    lead = words.AGAIN.match(line, at)
    if not lead or not (number := number_at(line, lead.end())):
        return None
    value, signed, end = number
    if typed := units.leading_unit(line[end:]):
        with suppress(AnswerError):
            if (factor := conversion(typed[0], unit)) != first_factor or lead["equals"]:
                return _Amount(value * factor, signed, rounding_of(line[lead.end() : end]), end + typed[1])
    return None


def _aside(line: str, at: int) -> re.Match[str] | None:
    """From the bracket that this place is in, if the words before it there have changed nothing."""
    found = words.ASIDE.match(line, line.rfind("(", 0, at) + 1)
    harmless = (
        found and found.end() > at and not (words.HEDGE.search(found[0]) or words.SENSE_WORD.search(found[0]))
    )
    return found if harmless else None


def _along_axis(positive: str, value: float, size: float, kind: units.Kind) -> str:
    """The sense of -4.8k rad/s. Before any other unit, k may mean a thousand."""
    if positive == "anticlockwise" and (kind not in (units.OMEGA, units.ALPHA) or not math.isclose(size, 1)):
        raise AnswerError(
            "The k could be a thousand or a unit vector. Leave it out, and give any sense in words."
        )
    return positive if value >= 0 else _OPPOSITES[positive]


def conversion(typed: units.Unit, name: str) -> float:
    """What to multiply by, to go from the typed unit to the one asked for."""
    size, kind = units.unit_named(name)
    # Radians may be left out, as in 4.8 s^-1. With minutes it is revolutions that are left out.
    implied = kind.angle == 1 and kind.time < 0 and typed == (1.0, kind._replace(angle=0))
    if typed.kind == kind or implied:
        return typed.size / size
    if kind == units.OMEGA and typed.kind == kind._replace(angle=0) and math.isclose(typed.size, 1 / 60):
        return math.tau / 60 / size
    if kind == units.NUMBER:
        raise AnswerError("This answer is a plain number, with no unit.")
    asked = f"The question asks for {kind.name}, in a unit such as {units.shown(name)}."
    raise AnswerError(f"Your unit is for {typed.kind.name}. {asked}")


def _after_gap(line: str, at: int) -> int:
    found = words.GAP.match(line, at)
    return found.end() if found else at


def _padding(line: str, at: int, after_number: bool, plain: bool) -> re.Match[str] | None:
    """Words that change nothing."""
    if not after_number:
        return words.SOURCE.match(line, at) or words.FILLER.match(line, at)
    return (
        words.SOURCE.match(line, at)
        or words.PIVOT.match(line, at)
        or words.FILLER.match(line, at)
        or (words.COUNTED.match(line, at) if plain else None)
        or words.DASH.match(line, at)
    )


def _ratio(first: float, line: str, at: int) -> tuple[float, int]:
    colon = _RATIO.match(line, at)
    second = number_at(line, colon.end()) if colon else None
    if not colon or not second or words.SOURCE.match(line, colon.start() + 1):
        return first, at
    if ":" not in colon[0] and second[0] != 1:
        raise AnswerError("This could be a range or a ratio. Give one number, or a ratio such as 3:2.")
    if not second[0]:
        raise AnswerError("This divides by zero.")
    return first / second[0], second[2]


def angle_at(line: str, at: int) -> tuple[float, int] | None:
    """A direction such as "at 120°" or "30 deg cw from +x", in radians from +x, and where it ends."""
    lead = _AT.match(line, at)
    number = number_at(line, lead.end() if lead else at)
    if not number:
        return None
    angle, signed, at = number
    if typed := _ANGLE_UNIT.match(line, at):
        angle, at = math.radians(angle) if typed["degrees"] else angle, typed.end()
    elif not lead:
        return None
    elif abs(angle) < math.tau and not angle.is_integer():
        raise AnswerError("The angle could be in degrees or radians. Add deg or rad.")
    else:
        angle = math.radians(angle)
    turn = words.SENSE.match(line, _after_gap(line, at))
    if turn and turn.lastgroup in ("clockwise", "anticlockwise"):
        if signed:
            raise AnswerError("Give the angle either a sign or a sense, not both.")
        angle, at = angle * _SIGNS[turn.lastgroup], turn.end()
    if abs(angle) > 2 * math.tau:
        raise AnswerError("Give the direction as an angle from 0° to 360°.")
    datum = _FROM_X.match(line, at)
    if not datum and re.match(r" (?:from|to|towards?|with|above|below)\b", line[at:], re.I):
        raise AnswerError("Measure the angle anticlockwise from +x, and type only that, as in 'at 120°'.")
    return angle % math.tau, datum.end() if datum else at


def _one_sense(senses: set[str], direction: float | None, kind: units.Kind) -> str | None:
    if len(senses) > 1:
        hint = " For a slanting direction, give an angle, as in 'at 120°'." * (senses <= _HEADINGS.keys())
        raise AnswerError(f"There is more than one sense here: {' and '.join(sorted(senses))}.{hint}")
    sense = next(iter(senses), None)
    straight = direction is not None or sense in _HEADINGS
    turning = sense is not None and sense not in _HEADINGS
    if (straight and kind not in _GOES_STRAIGHT) or (turning and kind not in _TURNS):
        name = kind.name.capitalize()
        if kind in _TURNS:
            raise AnswerError(f"{name} is clockwise or anticlockwise.")
        if kind in _GOES_STRAIGHT:
            raise AnswerError(f"{name} is not {sense}: it points left, right, up, down or at an angle.")
        raise AnswerError(f"{name} has no sense or direction.")
    if sense and direction is not None and math.cos(direction - _HEADINGS[sense]) < 1e-9:
        raise AnswerError(f"The angle and the sense ({sense}) disagree. Angles go anticlockwise from +x.")
    return sense


def _unreadable(line: str, at: int, after_number: bool) -> str:
    rest = line[at:]
    if after_number and re.match(r"(?:or|and|[-+*/x±,]|\+/?-)* ?[-+]?\.?\d", rest, re.I):
        return "There is more than one number here. Give one value, with its unit."
    word = rest.split()[0][:30]
    if not after_number:
        return f"'{word}' is not a number. Type a number first, then its unit and any sense."
    if word.lower() == "or":
        return "This offers more than one answer. Give one value, with its unit."
    if word[0] in "↖↗↘↙" or re.match(r"and (?:to the )?(?:left|right|up|down)", rest, re.I):
        return "For a slanting direction, give an angle, as in 'at 120°'."
    return f"'{word}' is not a unit or a sense that can be read. Type only a number, a unit and any sense."
