"""The sums that an author may write in braces, such as 2*crank or rod*sin(angle). Angles are in degrees."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from kinematics_core.errors import InputError, suggestion

MAX_LENGTH = 200
MAX_DEPTH = 20
LARGEST = 1e12

NAME = r"[^\W\d]\w*(?:\.[^\W\d]\w*)?"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_TOKEN = re.compile(rf"{_NUMBER}|{NAME}|\*\*|\S")
_SPELLINGS = {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "**": "^", "π": "pi"}


def _atan(rise: float, run: float = 1.0) -> float:
    return math.degrees(math.atan2(rise, run))


def _round(value: float, step: float = 1.0) -> float:
    return step * math.floor(value / step + 0.5 + 1e-9)


# Each with the numbers of arguments that it takes.
_FUNCTIONS: dict[str, tuple[Callable[..., float], tuple[int, ...]]] = {
    "sin": (lambda angle: math.sin(math.radians(angle)), (1,)),
    "cos": (lambda angle: math.cos(math.radians(angle)), (1,)),
    "tan": (lambda angle: math.tan(math.radians(angle)), (1,)),
    "asin": (lambda ratio: math.degrees(math.asin(ratio)), (1,)),
    "acos": (lambda ratio: math.degrees(math.acos(ratio)), (1,)),
    "atan": (_atan, (1, 2)),
    "sqrt": (math.sqrt, (1,)),
    "abs": (abs, (1,)),
    "round": (_round, (1, 2)),
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Undefined(InputError):
    """A sum that is sound, but has no value for these givens."""


class _Call(NamedTuple):
    function: Callable[..., float]
    terms: tuple["_Term", ...]


_Term = float | str | _Call


def names(text: str) -> list[str]:
    """The givens that a sum uses, and pi. It raises InputError if the text is not a sum."""
    return list(_names(_parse(text)))


def angles(text: str) -> Iterator[set[str]]:
    """The names in each angle that a sum takes the sine, cosine or tangent of."""
    terms = [_parse(text)]
    for term in terms:
        if isinstance(term, _Call):
            terms += term.terms
            if any(term.function is _FUNCTIONS[name][0] for name in ("sin", "cos", "tan")):
                yield set(_names(term))


def evaluate(text: str, values: Mapping[str, float | str]) -> float:
    term = _parse(text)
    try:
        value = _value(term, values)
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        value = math.nan
    if not abs(value) < LARGEST:
        raise Undefined(f"{{{text}}} has no value: it divides by zero, has no real root, or is too large.")
    return value


def _names(term: _Term) -> Iterator[str]:
    if isinstance(term, str):
        yield term
    elif isinstance(term, _Call):
        for each in term.terms:
            yield from _names(each)


def _value(term: _Term, values: Mapping[str, float | str]) -> float:
    if isinstance(term, _Call):
        return float(term.function(*(_value(each, values) for each in term.terms)))
    if not isinstance(term, str):
        return term
    value = values.get(term, math.pi if term == "pi" else None)
    if value is None:
        raise InputError(f"'{term}' is not in [givens]. {suggestion(term, values)}")
    if isinstance(value, str):
        raise InputError(f"'{term}' is the text {value[:30]!r}, and a sum needs a number.")
    return float(value)


@lru_cache(maxsize=4096)
def _parse(text: str) -> _Term:
    if len(text) > MAX_LENGTH:
        raise InputError(f"a sum is past the limit of {MAX_LENGTH} characters.")
    parser = _Parser([_SPELLINGS.get(token, token) for token in reversed(_TOKEN.findall(text))])
    term = parser.sum(0)
    if parser.tokens:
        raise InputError(f"'{parser.tokens[-1]}' is out of place. Write a product with a star: 2*crank.")
    return term


class _Parser(NamedTuple):
    """One method for each level of precedence. The next token is the last."""

    tokens: list[str]

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def sum(self, depth: int) -> _Term:
        term = self.product(depth)
        while sign := self.take("+", "-"):
            term = _Call(_OPERATORS[sign], (term, self.product(depth)))
        return term

    def product(self, depth: int) -> _Term:
        term = self.power(depth)
        while sign := self.take("*", "/"):
            term = _Call(_OPERATORS[sign], (term, self.power(depth)))
        return term

    def power(self, depth: int) -> _Term:
        if depth > MAX_DEPTH:
            raise InputError(f"a sum is nested more than {MAX_DEPTH} deep.")
        if sign := self.take("+", "-"):
            return _Call(_OPERATORS[sign], (0.0, self.power(depth + 1)))
        term = self.atom(depth)
        return _Call(math.pow, (term, self.power(depth + 1))) if self.take("^") else term

    def atom(self, depth: int) -> _Term:
        if self.take("("):
            return self.closed(self.sum(depth + 1))[0]
        token = self.tokens.pop() if self.tokens else ""
        if re.fullmatch(_NUMBER, token):
            return float(token)
        if not re.fullmatch(NAME, token):
            raise InputError(f"a number or a given must come {f'before {token!r}' if token else 'last'}.")
        if not self.take("("):
            return token
        if token not in _FUNCTIONS:
            raise InputError(f"there is no function '{token}'. {suggestion(token, _FUNCTIONS)}")
        function, counts = _FUNCTIONS[token]
        terms = [self.sum(depth + 1)]
        while self.take(","):
            terms.append(self.sum(depth + 1))
        if len(terms) not in counts:
            raise InputError(f"{token} cannot take {len(terms)} numbers. Decimals take a point, not a comma.")
        return _Call(function, self.closed(*terms))

    def closed(self, *terms: _Term) -> tuple[_Term, ...]:
        if not self.take(")"):
            raise InputError("a bracket is not closed.")
        return terms
