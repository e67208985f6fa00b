"""Places as typed: an instantaneous centre, a vector's components, or the named points of a polygon."""

import cmath
import math
import re
from dataclasses import dataclass

from kinematics_core.model import units

from .quantity import MAX_LENGTH, Answer, angle_at, conversion, scan, without_name
from .text import AnswerError, tidy
from .working import MAX_DRAWING_LENGTH, split_working

MAX_POLYGON_LENGTH = 6000
_FARTHEST = 1e12


@dataclass(frozen=True)
class Place:
    """`point` is in the unit asked for. It is None at infinity, where `direction` may say which way."""

    point: complex | None
    direction: float | None = None
    has_unit: bool = True


_INFINITY = re.compile(r"(?:lies |is )?(?:at )?(?:infinity|infinite(?:ly far)?|inf\b|∞)[ ,;:(]*", re.I)
_LINE = re.compile(r"(?:(?:along|on|in) (?:the |a )?)?(vertical|horizontal)(?:ly| line| direction)?", re.I)
_X_AND_Y = re.compile(r"\(?x ?[=:] ?(.+?)[,;]? (?:and )?y ?[=:] ?([^()]+)\)?(.*)", re.I)
_BRACKETS = re.compile(r"(?:at )?[(\[<]([^()\[\]<>]*)[)\]>](.*)")
# Nearly every place comes from the board, and this reads one five times as fast as the full grammar.
_AS_STORED = re.compile(r"\((-?\d+(?:\.\d+)?), (-?\d+(?:\.\d+)?)\) ([a-z/^2]+)", re.ASCII)
_AXIS = re.compile(r"(?<![^\W\d])([ij])(?!\w| ?=)", re.I)
_PLAIN_AXES = str.maketrans("îĵ{}", "ij()")
_ENTRY = re.compile(r"(?:^|(?<=[ ;,]))([^\W\d]\w{0,19}'*\d{0,2}) ?(?:[=:≈]|(?=\([-+ ]*[\d.]+ ?[,;]))")


def _without_working(text: str) -> str:
    if len(text) > MAX_DRAWING_LENGTH:
        raise AnswerError(f"This is longer than {MAX_DRAWING_LENGTH:,} characters. Rub out some lines.")
    answer, working = split_working(text)
    if "=" in working:
        raise AnswerError("A point is typed after the working. Move it in front of the '|'.")
    return answer


def parse_centre(text: str, unit: str) -> Place:
    """Read "(120, -45) mm", "130 mm at 20°" or "infinity at 90°"."""
    line = tidy(_without_working(text), MAX_LENGTH).rstrip(". ")
    line = re.sub(r"^(?:i ?_?)?\d\d ?= ?", "", line, flags=re.I)
    if pair := _X_AND_Y.search(re.sub(r"(?<=[,;])(?=y)", " ", line)):
        if not without_name(line[: pair.start()] + " ").strip():
            return _pair(pair[1], pair[2], pair[3], unit)
        raise AnswerError(_form(unit))
    line = without_name(line)
    if found := _INFINITY.match(line):
        return Place(None, _line_to_infinity(line[found.end() :].rstrip(") ")))
    if re.fullmatch(r"(?:at )?(?:the )?origin", line, re.I):
        return Place(0j)
    return _place(line, unit)


def parse_components(text: str, unit: str) -> tuple[complex, bool]:
    """Read "(1.4, 1.5) m/s" or "1.4i + 1.5j m/s", as a vector and whether it has a unit."""
    line = tidy(
        re.sub(r"\\(?:hat|vec|mathbf|boldsymbol) ?\{?\\?([ij])(?:math)?\}?", r" \1", text), MAX_LENGTH
    )
    line = re.sub("[\u0302\u20d7]", "", line.translate(_PLAIN_AXES)).rstrip(". ")
    *terms, after = _AXIS.split(line)
    u = units.shown(unit)
    form = f"Give x and y, like '(1.4, -1.5) {u}' or '1.4i - 1.5j {u}'."
    try:
        if terms:
            place = _on_axes(terms, after, unit)
        else:
            place = parse_centre(re.sub(r"\b[vaf]\w{0,8}?([xy]) ?=", r"\1 =", line, flags=re.I), unit)
    except AnswerError as error:
        raise AnswerError(form if str(error) == _form(unit) else str(error)) from None
    if place.point is None:
        raise AnswerError(form)
    return place.point, place.has_unit


def _on_axes(terms: list[str], after: str, unit: str) -> Place:
    """`terms` are amounts and their axes, turn about."""
    amounts, axes = (
        [without_name(terms[0]).lstrip("([ "), *terms[2::2]],
        [axis.lower() for axis in terms[1::2]],
    )
    if len(set(axes)) < len(axes) or not all(re.match(" ?[-+]", amount) for amount in amounts[1:]):
        raise AnswerError(_form(unit))
    found = {}
    for axis, amount in zip(axes, amounts, strict=True):
        signs, size = re.split(r"(?=[^-+ (]|$)", amount.strip(" *·)"), maxsplit=1)
        found[axis] = "-" * (signs.count("-") % 2) + (size or "1")
    return _pair(found.get("i", "0"), found.get("j", "0"), after.lstrip(")] "), unit)


def _line_to_infinity(rest: str) -> float | None:
    if not rest:
        return None
    if found := _LINE.fullmatch(rest):
        return math.pi / 2 if found[1].lower().startswith("v") else 0.0
    rest = re.sub(r"^(?:along|on|in)(?: the| a)?(?: line| direction)?(?: at)? ", "at ", rest, flags=re.I)
    if (angle := angle_at(rest, 0)) and angle[1] == len(rest):
        return angle[0]
    if rest.lower() in ("up", "down", "left", "right"):
        return math.pi / 2 if rest.lower() in ("up", "down") else 0.0
    raise AnswerError("Give the line to infinity as an angle from +x, as in 'infinity at 90°'.")


def point_name(name: str) -> str:
    """Case, primes and underscores do not tell points apart."""
    return re.sub("['′_]", "", name).lower()


def parse_polygon(text: str, unit: str) -> dict[str, Place]:
    """Read "b = (0.25, -0.43) m/s; c = 0.38 m/s at 120°". The keys are `point_name`s."""
    answer = _without_working(text)
    if not answer and text:  # lines are drawn, but no point is named yet
        return {}
    lead, *pieces = _ENTRY.split(tidy(answer, MAX_POLYGON_LENGTH))
    if lead or not pieces:
        u = units.shown(unit)
        raise AnswerError(f"Name each point, as in 'b = (0.25, -0.43) {u}; c = 0.38 {u} at 120°'.")
    places: dict[str, Place] = {}
    for label, body in zip(pieces[::2], pieces[1::2], strict=True):
        name = point_name(label)
        try:
            place = _place(body.rstrip(" ;,.").removesuffix(" and").strip(" ,"), unit)
        except AnswerError as error:
            raise AnswerError(f"Point {name}: {error}") from None
        if places.setdefault(name, place) != place:
            raise AnswerError(f"Point {name} is given twice, in different places.")
    bare = [name for name, place in places.items() if place.point and not place.has_unit]
    if bare and any(place.point and place.has_unit for place in places.values()):
        raise AnswerError(f"Point {bare[0]} has no unit. Give each point its own.")
    return places


def _place(line: str, unit: str) -> Place:
    if found := _AS_STORED.fullmatch(line):
        return _checked(complex(float(found[1]), float(found[2])) * _unit_alone(found[3], unit), True)
    if found := _BRACKETS.fullmatch(line):
        # The strongest separator wins, so that decimal commas survive in (0,25; -0,43) and (0,25, -0,43).
        for separator in (";", ", |,(?=[-+])", ",", r"(?<![-+]) (?=[-+.]?\d)"):
            halves = re.split(separator, found[1].strip())
            if len(halves) == 2:
                return _pair(halves[0], halves[1], found[2], unit)
            if len(halves) > 2:
                break
        raise AnswerError(_form(unit))
    halves = re.split(r"(?:; ?|, |,(?=[-+]))(?=[-+.]?\d)", line)
    if len(halves) == 2 and not re.search("°|deg|rad", line, re.I):
        return _pair(halves[0], halves[1], "", unit)
    answer = scan(line, unit)
    if answer.value and answer.direction is None:
        raise AnswerError(_form(unit))
    return _checked(cmath.rect(abs(answer.value), answer.direction or 0.0), answer.has_unit)


def _pair(first: str, second: str, after: str, unit: str) -> Place:
    x, y = scan(first.strip(), unit), scan(second.strip(), unit)
    if after.strip():
        if x.has_unit or y.has_unit:
            raise AnswerError(_form(unit))
        factor = _unit_alone(after.strip(), unit)
        return _checked(_coordinates(x, y, unit) * factor, True)
    if y.has_unit and not x.has_unit:  # 120, -45 mm
        first_digit = re.search(r"[^\d\s.,+-]", re.sub(r"(?<=\d)e(?=[-+]?\d)", "0", second, flags=re.I))
        x = scan(f"{first.strip()} {second[first_digit.start() if first_digit else 0 :]}", unit)
    if x.has_unit != y.has_unit and y.value:
        raise AnswerError(_form(unit))
    return _checked(_coordinates(x, y, unit), x.has_unit)


def _unit_alone(text: str, unit: str) -> float:
    text = text.strip("[] ")
    typed = units.leading_unit(text)
    if not typed or typed[1] != len(text):
        raise AnswerError(_form(unit))
    return conversion(typed[0], unit)


def _coordinates(x: Answer, y: Answer, unit: str) -> complex:
    if x.sense in ("up", "down") and y.sense in ("left", "right"):
        x, y = y, x
    for answer, senses in ((x, ("left", "right")), (y, ("up", "down"))):
        if answer.remark or (answer.direction is not None and answer.sense not in senses):
            raise AnswerError(_form(unit))
    return complex(x.value, y.value)


def _checked(point: complex, has_unit: bool) -> Place:
    if not (abs(point.real) < _FARTHEST and abs(point.imag) < _FARTHEST):
        raise AnswerError("This number is too large to be read.")
    return Place(point, has_unit=has_unit or not point)


def _form(unit: str) -> str:
    u = units.shown(unit)
    return f"Give a place as x and y, like '(12, -4.5) {u}', or with an angle, like '13 {u} at 20°'."
