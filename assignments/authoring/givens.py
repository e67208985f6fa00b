"""A family's givens: the values that each may take, and the {placeholders} that they fill."""

import math
import random
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from kinematics_core.errors import InputError, suggestion

MAX_GIVENS = 100
MAX_CHOICES = 2000

Values = Mapping[str, float | str]
Choices = Sequence[Values]  # one is drawn; it sets one placeholder, or several that go together

_NAME = r"[^\W\d]\w*"
_NUMBER = r"[+-]?\d{1,9}(?:\.\d{1,9})?"
_RANGE = re.compile(rf"({_NUMBER}) to ({_NUMBER})(?: (?:by|step|in steps of) ({_NUMBER}))?", re.IGNORECASE)
_PLACEHOLDER = re.compile(rf"\{{ *({_NAME}(?:\.{_NAME})?) *\}}")
_MATHS = re.compile(r"\$[^$\n]*\$")


def read_givens(table: Mapping[str, Any]) -> list[Choices]:
    if len(table) > MAX_GIVENS:
        raise InputError(f"[givens] is past the limit of {MAX_GIVENS} entries.")
    givens = []
    for name, written in table.items():
        try:
            if not re.fullmatch(_NAME, name):
                raise InputError("a name is letters, digits and underscores, and starts with a letter.")
            givens.append(_choices(name, written))
        except InputError as error:
            raise InputError(f"[givens] {name[:40]}: {error}") from None
    return givens


def draw(givens: Sequence[Choices], chance: random.Random) -> Values:
    # random() is the one method whose sequence Python promises to keep.
    picks = (choices[int(chance.random() * len(choices))] for choices in givens)
    return {name: value for pick in picks for name, value in pick.items()}


def placeholders(template: Any) -> Iterator[str]:
    """The names in braces, anywhere in a text or a table."""
    if isinstance(template, str):
        yield from _PLACEHOLDER.findall(template)
    elif isinstance(template, dict | list):
        for item in template.values() if isinstance(template, dict) else template:
            yield from placeholders(item)


def check_placeholders(template: Any, known: Values, where: str) -> None:
    if isinstance(template, str):
        # Between dollar signs, braces that name no given belong to the mathematics.
        template = _MATHS.sub("", template)
        if stray := re.search(r"\{[^{}\n]{0,40}\}?|\}", _PLACEHOLDER.sub("", template)):
            raise InputError(f"{where} has {stray[0]!r}. Braces hold one name from [givens], and no sums.")
        for name in placeholders(template):
            if name not in known:
                raise InputError(
                    f"{where} has {{{name}}}, which is not in [givens]. {suggestion(name, known)}"
                )
    elif isinstance(template, dict | list):
        for item in template.values() if isinstance(template, dict) else template:
            check_placeholders(item, known, where)


def fill_text(template: str, values: Values) -> str:
    return _PLACEHOLDER.sub(lambda found: _shown(values.get(found[1], found[0])), template)


def fill_table(template: Any, values: Values) -> Any:
    """A mechanism's table with its placeholders filled. "{x}" and "-{x}" become numbers."""
    if isinstance(template, dict):
        return {key: fill_table(item, values) for key, item in template.items()}
    if isinstance(template, list):
        return [fill_table(item, values) for item in template]
    if not isinstance(template, str) or "{" not in template:
        return template
    text = re.sub("^ *--", "", fill_text(template, values))
    return float(text) if re.fullmatch(_NUMBER, text) else text


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def _choices(name: str, written: Any) -> Choices:
    items = written if isinstance(written, list) else [written]
    if not items:
        raise InputError("the list of choices is empty.")
    if isinstance(written, dict):
        raise InputError('write a range as text, such as "30 to 60 by 5", or a list of choices in brackets.')
    choices: list[Values] = []
    for item in items:
        if isinstance(item, dict):
            choices.append({f"{name}.{key}": _value(value) for key, value in item.items()})
        elif (
            isinstance(item, str)
            and re.match(r"\s*[+−–-]?\.?\d", item)
            and (item is written or " to " in item)
        ):
            choices += [{name: number} for number in _range(item)]
        else:
            choices.append({name: _value(item)})
        if len(choices) > MAX_CHOICES:
            raise InputError(f"there are more than {MAX_CHOICES:,} choices. Take a longer step.")
        if choices[-1].keys() != choices[0].keys():
            raise InputError("every choice must be of one kind, and tables must all have the same keys.")
    return choices


def _value(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e9:
        raise InputError("each choice must be an ordinary number, or text in quotes.")
    return value


def _range(text: str) -> list[float]:
    found = _RANGE.fullmatch(" ".join(re.sub("[−–]", "-", text).split()))
    if not found:
        raise InputError(f'{text[:50]!r} is not a range. Write it like "30 to 60 by 5", with no unit.')
    low, high, step = (Decimal(number or 1) for number in found.groups())
    if low > high:
        raise InputError(f"{text!r} runs backwards. Put the smaller number first.")
    if step <= 0:
        raise InputError(f"the step of {text!r} must be more than zero.")
    if low < high < low + step:
        raise InputError(f"the step of {text!r} is longer than the range.")
    count = min(math.floor((high - low) / step), MAX_CHOICES) + 1
    return [float(low + index * step) for index in range(count)]
