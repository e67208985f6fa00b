"""Answers put back into words: how a student's was read, and how the right one would be typed."""

import cmath
import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from assignments.variants.policy import is_zero
from assignments.variants.variant import LETTERS, Kind, Part, Sense
from kinematics_core.model import units
from kinematics_core.model.notation import figures, written

from ..answers.choice import parse_choice
from ..answers.points import Place, parse_centre, parse_components, parse_polygon, point_name
from ..answers.quantity import Answer, missing_unit, read_quantity, unclear_sense
from ..answers.text import AnswerError

# The words for a negative and a positive value.
SENSES = {
    "turning": ("clockwise", "anticlockwise"),
    "horizontal": ("left", "right"),
    "vertical": ("down", "up"),
}


class KeylessPart(Protocol):
    """What a student may know of a part. `points` names a polygon's points."""

    @property
    def kind(self) -> Kind: ...
    @property
    def unit(self) -> str: ...
    @property
    def sense(self) -> Sense: ...
    @property
    def points(self) -> Collection[str]: ...
    @property
    def options(self) -> Sequence[str]: ...


class Reading(NamedTuple):
    """`ok` says that the answer is complete, not that it is right."""

    ok: bool
    message: str


def read_back(part: KeylessPart, text: str | None) -> Reading:
    """How an answer will be read, and what it lacks."""
    try:
        if part.kind == "polygon":
            places = parse_polygon(text or "", part.unit)
            read, lacks = polygon_words(places, part.unit) or "lines alone", _polygon_lacks(part, places)
        elif part.kind == "centre":
            place = parse_centre(text or "", part.unit)
            read, lacks = place_words(place, part.unit), _centre_lacks(part, place)
        elif part.kind == "choice":
            read, lacks = choice_words(parse_choice(text or "", part.options), part).rstrip("."), []
        elif part.sense == "components":
            vector, has_unit = parse_components(text or "", part.unit)
            read = place_words(Place(vector, has_unit=has_unit), part.unit)
            lacks = [] if has_unit else [missing_unit(part.unit)]
        else:
            answer = read_number(part, "" if text is None else text)
            read, lacks = answer_words(answer, part), _quantity_lacks(part, answer)
    except AnswerError as error:
        return Reading(False, str(error))
    return Reading(not lacks, " ".join([f"Read as {read}.", *lacks]))


def read_number(part: KeylessPart, text: str) -> Answer:
    answer = read_quantity(text, part.unit)
    if part.kind == "count" and not answer.value.is_integer():
        raise AnswerError("A count is a whole number.")
    if answer.remark and part.sense != "none" and not answer.sense and answer.direction is None:
        raise AnswerError(unclear_sense(answer.remark))
    return answer


def _quantity_lacks(part: KeylessPart, answer: Answer) -> list[str]:
    if not answer.value:
        return []
    lacks = [] if answer.has_unit else [missing_unit(part.unit)]
    if part.sense == "direction" and answer.direction is None:
        lacks.append("There is no direction. Add an angle from +x, as in 'at 120°'.")
    elif part.sense in SENSES:
        negative, positive = SENSES[part.sense]
        if not (answer.sense or answer.signed or answer.direction is not None):
            lacks.append(f"There is no sense, so it counts as {positive}. Add {negative} or {positive}.")
        elif not sign_of(answer, part.sense):
            lacks.append(f"The question asks for {negative} or {positive}.")
    return lacks


def sign_of(answer: Answer, sense: Sense) -> int:
    """+1 or -1 along the axis that the question asks about; 0 if the answer points across it."""
    if sense in ("horizontal", "vertical") and answer.direction is not None:
        along = math.cos(answer.direction) if sense == "horizontal" else math.sin(answer.direction)
        return round(along) if abs(along) > math.cos(math.radians(5.01)) else 0
    return -1 if answer.value < 0 else 1


def _centre_lacks(part: KeylessPart, place: Place) -> list[str]:
    if place.point is None and place.direction is None:
        return ["Say along which line it lies, as in 'infinity at 90°'."]
    return [] if place.has_unit else [missing_unit(part.unit)]


def _polygon_lacks(part: KeylessPart, places: Mapping[str, Place]) -> list[str]:
    lacks = []
    if missing := [name for name in part.points if point_name(name) not in places]:
        lacks.append(f"Still to place: {', '.join(missing)}.")
        if strays := stray_points(part, places):
            lacks.append(f"Not asked for: {', '.join(strays)}.")
    if not all(place.has_unit for place in places.values()):
        lacks.append(missing_unit(part.unit))
    return lacks


def stray_points(part: KeylessPart, places: Mapping[str, Place]) -> list[str]:
    """Points away from the pole that the question does not name."""
    asked = {point_name(name) for name in part.points}
    return [name for name, place in places.items() if place.point and name not in asked]


def number(value: float, count: int = 4) -> str:
    """Without the zeros that would claim more figures than were typed."""
    text = figures(value, count)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def amount(value: float, unit: str, count: int = 3) -> str:
    """An SI value, in a part's unit."""
    return f"{figures(value / units.unit_named(unit).size, count)} {units.shown(unit)}".strip()


def degrees(angle: float, decimals: int = 2) -> str:
    return f"{round(math.degrees(angle), decimals) % 360:g}°"


def answer_words(answer: Answer, part: KeylessPart) -> str:
    unit = units.shown(part.unit) if answer.has_unit else ""
    sense = answer.sense or ""
    if answer.direction is not None and (not sense or abs(math.sin(2 * answer.direction)) > 1e-9):
        sense = f"at {degrees(answer.direction)}"
    elif not sense and answer.signed and answer.value and part.sense in SENSES:
        sense = SENSES[part.sense][answer.value > 0]
    return " ".join(filter(None, (number(abs(answer.value) if sense else answer.value), unit, sense)))


def choice_words(index: int, part: KeylessPart) -> str:
    return f"{LETTERS[index]}: {part.options[index]}"


def place_words(place: Place, unit: str, count: int = 4) -> str:
    if place.point is None:
        return "infinity" if place.direction is None else f"infinity at {degrees(place.direction)}"
    size = abs(place.point)
    x, y = (0 if abs(c) < 1e-9 * size else c for c in (place.point.real, place.point.imag))
    return f"({number(x, count)}, {number(y, count)}) {units.shown(unit) if place.has_unit else ''}".strip()


def polygon_words(places: Mapping[str, Place], unit: str, count: int = 4) -> str:
    return "; ".join(f"{name} = {place_words(place, unit, count)}" for name, place in places.items())


def how_words(how: str) -> str:
    """What the set square lay on, as it is said: "square to BC", "through A and B"."""
    return written(re.sub(r"^(through \S+) ", r"\1 and ", re.sub("^square", "square to", how)))


def vector_words(vector: complex, unit: str) -> str:
    """An SI vector as a length and a direction."""
    if abs(vector) < 1e-9:
        return amount(0, unit)
    return f"{amount(abs(vector), unit)} at {degrees(cmath.phase(vector), 0)}"


def model_answer(part: Part) -> str:
    """The exact answer, to four figures, as a student would type it."""
    size = units.unit_named(part.unit).size
    if part.kind in ("centre", "polygon"):
        places = {
            name: Place(0j if is_zero(abs(point), part.point_bands.get(name, part.band)) else point / size)
            for name, point in part.points.items()
        }
        if part.kind == "polygon":
            return polygon_words(places, part.unit)
        return place_words(places.get("centre") or Place(None, (part.direction or 0.0) % math.pi), part.unit)
    if part.kind == "choice":
        return LETTERS[round(part.value)]
    if part.kind == "count":
        return str(round(part.value))
    if part.sense == "components":
        return place_words(Place(part.vector / size), part.unit)
    if is_zero(part.value, part.band):
        return amount(0, part.unit)
    text = amount(part.value if part.period else abs(part.value), part.unit, 4)
    if part.sense == "direction":
        return f"{text} at {degrees(part.direction or 0.0)}"
    return f"{text} {SENSES[part.sense][part.value > 0]}" if part.sense in SENSES else text
