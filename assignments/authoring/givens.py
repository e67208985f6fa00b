"""A family's givens: the values that each may take, and the {placeholders} that they fill."""

import math
import random
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, product
from typing import Any

from kinematics_core.errors import InputError, suggestion

from . import arithmetic

MAX_GIVENS = 100
MAX_TEXT = 5000
MAX_CHOICES = 2000

Values = Mapping[str, float | str]
Choices = Sequence[Values]  # one is drawn; it sets one placeholder, or several that go together

_NAME = r"[^\W\d]\w*"
_NUMBER = r"[+-]?\d{1,9}(?:\.\d{1,9})?"
_RANGE = re.compile(rf"({_NUMBER}) to ({_NUMBER})(?: (?:by|step|in steps of) ({_NUMBER}))?", re.IGNORECASE)
_BRACES = re.compile(r"\{([^{}\n]*)\}")
_MATHS = re.compile(r"\$\$[^$]*\$\$|\$[^$\n]*\$")


def read_givens(table: Mapping[str, Any]) -> list[Choices]:
    if len(table) > MAX_GIVENS:
        raise InputError(f"[givens] is past the limit of {MAX_GIVENS} entries.")
    givens: list[Choices] = []
    for name, written in table.items():
        try:
            if not re.fullmatch(_NAME, name):
                raise InputError("a name is letters, digits and underscores, and starts with a letter.")
            givens.append(_choices(name, written))
        except InputError as error:
            raise InputError(f"[givens] {name[:40]}: {error}") from None
        above = [known for choices in givens[:-1] for known in choices[0]]
        check_placeholders(written, above, f"[givens] {name[:40]}, which may use only the givens above it,")
    return givens


def choose(givens: Sequence[Choices], chance: random.Random) -> list[Values]:
    # random() is the one method whose sequence Python promises to keep.
    return [choices[int(chance.random() * len(choices))] for choices in givens]


def settle(picks: Iterable[Values]) -> Values:
    """One choice of each given, with those that are worked from earlier ones filled in."""
    values: dict[str, float | str] = {}
    for pick in picks:
        for name, value in pick.items():
            if isinstance(value, str) and "{" in value:
                value = _filled(value, values) if _BRACES.fullmatch(value) else fill_text(value, values)
                if isinstance(value, str) and len(value) > MAX_TEXT:
                    raise InputError(f"[givens] {name} is past the limit of {MAX_TEXT:,} characters.")
            values[name] = value
    return values


def draw(givens: Sequence[Choices], chance: random.Random) -> Values:
    return settle(choose(givens, chance))


def restore(givens: Sequence[Choices], stored: Values, shown: Collection[str] | None = None) -> Values:
    """A student's stored givens, as an edited family needs them.

    What is worked from other givens, or goes together with them, takes the family's present value if the
    student was not `shown` it. By default they were shown everything.
    """

    def stands(name: str, value: float | str) -> bool:
        follows = "." in name or "{" in str(value)
        return name in stored and (shown is None or name in shown or not follows)

    picks = []
    for choices in givens:
        fits = [pick for pick in choices if all(stored[k] == v for k, v in pick.items() if stands(k, v))]
        if fits and all(pick == fits[0] for pick in fits):
            picks.append(fits[0])
        elif missing := next((name for name in choices[0] if name not in stored), None):
            raise InputError(f"The given '{missing}' was not issued, so it cannot vary. Give it one value.")
        else:
            picks.append({name: stored[name] for name in choices[0]})
    return settle(picks)


def _texts(template: Any) -> Iterator[str]:
    if isinstance(template, str):
        yield template
    elif isinstance(template, dict | list | tuple):
        for item in template.values() if isinstance(template, dict) else template:
            yield from _texts(item)


def placeholders(template: Any) -> Iterator[str]:
    """The names in braces, anywhere in a text or a table."""
    for text in _texts(template):
        for written in _BRACES.findall(text):
            with suppress(InputError):
                yield from arithmetic.names(written)


def sources(names: Iterable[str], givens: Sequence[Choices]) -> set[str]:
    """Some names, and all those that they are worked from."""
    found = set(names)
    for choices in reversed(givens):
        found.update(placeholders([pick[name] for pick in choices for name in pick.keys() & found]))
    return found


def fillings(template: str, givens: Sequence[Choices], most: int) -> Iterator[str]:
    """The texts that a template can become, up to a number of draws."""
    used = sources(placeholders(template), givens)
    for picks in islice(product(*(choices for choices in givens if used & choices[0].keys())), most):
        yield fill_text(template, settle(picks))


def check_placeholders(template: Any, known: Collection[str], where: str) -> None:
    for text in _texts(template):
        # Between dollar signs, braces that hold no given belong to the mathematics.
        text = _MATHS.sub("", text)
        if stray := re.search(r"\{[^{}\n]{0,40}|\}", _BRACES.sub("", text)):
            raise InputError(f"{where} has {stray[0]!r}. Braces come in pairs, round a given or a sum.")
        for written in _BRACES.findall(text):
            try:
                unknown = [name for name in arithmetic.names(written) if name not in (*known, "pi")]
            except InputError as error:
                raise InputError(f"{where} has {{{written[:60]}}}: {error}") from None
            for name in unknown:
                raise InputError(
                    f"{where} has {{{name}}}, which is not in [givens]. {suggestion(name, known)}"
                )


def fill_text(template: str, values: Values) -> str:
    """Words for a student. A sum that does not come out round is given to four figures."""

    def filled(found: re.Match[str]) -> str:
        maths = any(span.start() < found.start() < span.end() for span in _MATHS.finditer(template))
        value = _worked(found[1], values) if not maths or _is_given(found[1], values) else found[0]
        if isinstance(value, str):
            return value
        exact = float(f"{value:.10g}")
        is_round = exact == float(f"{value:.8g}")
        return _plain(exact if is_round else round(value) if abs(value) > 1000 else float(f"{value:.4g}"))

    return _BRACES.sub(filled, template)


def fill_table(template: Any, values: Values) -> Any:
    """A mechanism's table with its placeholders filled. "{x}" and "-{x}" become numbers."""
    if isinstance(template, dict):
        return {key: item if key == "title" else fill_table(item, values) for key, item in template.items()}
    if isinstance(template, list):
        return [fill_table(item, values) for item in template]
    return _filled(template, values) if isinstance(template, str) and "{" in template else template


def _filled(template: str, values: Values) -> float | str:
    text = _BRACES.sub(lambda found: _plain(_worked(found[1], values)), template)
    text = re.sub(r"^ *([+-])([+-])", lambda signs: "+-"[signs[1] != signs[2]], text)
    return float(text) if re.fullmatch(r"[+-]?\d{1,12}(?:\.\d+)?", text) else text


def _worked(written: str, values: Values) -> float | str:
    name = written.strip()
    return values[name] if name in values else arithmetic.evaluate(written, values)


def _is_given(written: str, values: Values) -> bool:
    """In mathematics {v^2} is LaTeX's own. Only a bare given, or a sum of givens with a star, is filled."""
    names = set(placeholders(f"{{{written}}}")) - {"pi"}
    return written.strip() in values or ("*" in written and bool(names) and names <= values.keys())


def _plain(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return format(Decimal(f"{round(value, 13) + 0.0:.15g}"), "f")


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
            and "{" not in item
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
