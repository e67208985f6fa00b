"""Reads a family's file, and names whatever is wrong with it. docs/writing-problems.md describes it."""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from kinematics_core import InputError, Mechanism, from_table
from kinematics_core.errors import suggestion
from kinematics_core.model.entries import Entries

from ..storage import check_format
from ..variants.pictures import PICTURE, Pictures, frozen
from . import arithmetic, givens
from .arithmetic import Undefined
from .asks import Asked, flag, prose, read_asks, texts
from .fairness import Condition, Unfair, read_condition
from .house import House
from .keys import Ask
from .theory import Formula

MAX_PICTURES = 12

_FIGURE = ("angle_from", "numbered", "dead_centres")
_OWN = ("lesson", "statement", "givens", "parts", "sets", "require", "distractors", *_FIGURE)
_SHAPE = ("links", "slides", "slots", "rolls", "contacts", "drivers", "near", "pins", "loads")
_MECHANISM = ("format", "title", "length_unit", *_SHAPE)


class PartSet(NamedTuple):
    """A list of parts that an assignment picks by name. The family's usual list is named "".

    Its `statement` follows the family's, and its `conditions` hold as well as the family's. It has
    `choices` if it changes the ranges of some givens.
    """

    name: str
    title: str
    lesson: int | None
    statement: str
    asks: Sequence[Asked]
    conditions: Sequence[Condition]
    choices: Sequence[givens.Choices] = ()


def read_family(data: Mapping[str, Any], former: bool = False) -> dict[str, Any]:
    """The fields of a `Family`, other than its name and its text."""
    check_format(data, "This family")
    top = Entries(data, "The top level")
    top.allow(*_OWN, *_MECHANISM)
    if misplaced := _misplaced(data):
        raise InputError(f"'{misplaced}' belongs at the top of the file, above the first [heading].")
    if not isinstance(data.get("givens", {}), dict):
        raise top.error("givens", "write [givens] on a line above its keys.")
    choices = givens.read_givens(data.get("givens", {}))
    for key in ("title", "statement"):
        if not top.text(key).strip():
            raise top.error(key, "this is empty.")
    known = [name for options in choices for name in options[0]]
    for key in (*_MECHANISM, "statement", "parts", "sets"):
        template = prose(data[key]) if key == "statement" else _without_working(data.get(key))
        givens.check_placeholders(template, () if key == "title" else known, f"'{key}'")
    table = {key: data[key] for key in _MECHANISM if key in data} if data.keys() & set(_SHAPE) else {}
    mechanism = _example(table, choices) if table else None

    house = House(f"{top.text('title')} {top.text('statement')}", known, former)
    usual = _part_set("", top, mechanism, house)
    sets = [usual._replace(statement="", conditions=()), *_sets(top, usual, mechanism, house)]
    asks = [ask for each in sets for ask in each.asks]
    _check_stated(
        table, choices, [usual.statement, *(s.statement for s in sets), *(a.part.prompt for a in asks)]
    )
    _try_out(asks, choices, known)
    distractors = texts(top, "distractors", "mass")
    for name in distractors:
        if name not in data.get("givens", {}):
            hint = suggestion(name[:50], data.get("givens", {}))
            raise top.error("distractors", f"{name[:50]!r} is not in [givens]. {hint}")
    return {
        "title": usual.title,
        "lesson": usual.lesson,
        "statement": usual.statement,
        "choices": choices,
        "table": table,
        "asks": usual.asks,
        "sets": sets,
        "conditions": usual.conditions,
        "distractors": distractors,
        "angle_from": top.angle("angle_from", 0),
        "numbered": flag(top, "numbered", False) if "numbered" in data else None,
        "dead_centres": flag(top, "dead_centres", False),
    }


def read_pictures(fields: Mapping[str, Any], folder: Path, before: Pictures) -> tuple[Pictures, list[str]]:
    """Every picture that some variant shows, and why each other that it names stays a link.

    A given may name one, or hold the whole of its Markdown. None is refused, since a link may lead to it.
    """
    statements = [fields["statement"], *(each.statement for each in fields["sets"])]
    names: dict[str, None] = {}
    for choices in (fields["choices"], *(each.choices for each in fields["sets"] if each.choices)):
        texts = [text for options in choices for pick in options for text in pick.values()]
        for text in (*statements, *filter(lambda text: isinstance(text, str), texts)):
            for found in PICTURE.finditer(text):
                names |= dict.fromkeys(givens.fillings(found["name"], choices, MAX_PICTURES + 1))
    if len(names) > MAX_PICTURES:
        return {}, [f"The statements are past the limit of {MAX_PICTURES} pictures."]
    pictures, unshown = {}, []
    for name in names:
        try:
            pictures[name] = frozen(name, folder, before.get(name, ""))
        except InputError as error:
            unshown.append(str(error))
    return pictures, unshown


def _without_working(template: Any) -> Any:
    """A formula, its slips and its working may name earlier parts too. A prompt must not give their keys away."""
    if isinstance(template, list):
        return list(map(_without_working, template))
    if not isinstance(template, dict):
        return template
    own = ("formula", "slips", "why") if "formula" in template else ()
    return {key: _without_working(item) for key, item in template.items() if key not in own}


def _misplaced(data: Mapping[str, Any]) -> str | None:
    """TOML gives a key to the heading above it, so one that is added at the end lands in the last table."""
    tables = [value[-1] if isinstance(value, list) and value else value for value in data.values()]
    keys = (key for table in tables if isinstance(table, dict) for key in table)
    return next((key for key in keys if key in _OWN and key not in data), None)


def _part_set(name: str, table: Entries, mechanism: Mechanism | None, house: House) -> PartSet:
    lesson = table.data.get("lesson")
    if lesson is not None and type(lesson) is not int:
        raise table.error("lesson", "this must be a whole number, with no quotes.")
    required = texts(table, "require", "C above D")
    if required and not mechanism:
        raise table.error("require", "this is about the points of a mechanism, and there are no [links].")
    return PartSet(
        name,
        table.text("title", ""),
        lesson,
        prose(table.text("statement", "")),
        read_asks(table, mechanism, house, f"[sets.{name}] part" if name else "Part"),
        [read_condition(text, mechanism) for text in required if mechanism],
    )


def _sets(top: Entries, usual: PartSet, mechanism: Mechanism | None, house: House) -> Iterator[PartSet]:
    meanings = {ask.part.name: ask.quantity or ask for ask in usual.asks}
    tables = top.table("sets").data
    for name, written in tables.items():
        table = Entries({"parts": written} if isinstance(written, list) else written, f"[sets.{name}]")
        table.allow("title", "lesson", "statement", "parts", "require", "givens")
        found = _part_set(name, table, mechanism, house)
        for ask in found.asks:
            meaning = ask.quantity or ask
            # A polygon with more points in it is still that polygon.
            if meanings.setdefault(ask.part.name, meaning) != meaning and ask.part.kind != "polygon":
                raise InputError(f"Two different parts are named '{ask.part.name}'. Give one another `name`.")
        yield found._replace(
            title=found.title or f"{usual.title}: {name}",
            lesson=usual.lesson if found.lesson is None else found.lesson,
            choices=_other_ranges(top.get("givens", {}), table),
        )
    for name in tables.keys() & meanings.keys():
        raise InputError(f"A set and a part are both named '{name}'. Give one of them another name.")


def _other_ranges(usual: Mapping[str, Any], table: Entries) -> Sequence[givens.Choices]:
    own = Entries(table.get("givens", {}), f"{table.where} givens")
    own.allow(*usual)
    return givens.read_givens({**usual, **own.data}) if own.data else ()


def _example(table: Mapping[str, Any], choices: Sequence[givens.Choices]) -> Mechanism:
    """Any one mechanism of the family, for its names. Some draws may have lengths that make no triangle."""
    chance, errors = random.Random(0), []
    for _ in range(50):
        try:
            return from_table(givens.fill_table(table, givens.draw(choices, chance)))
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _try_out(asks: Sequence[Asked], choices: Sequence[givens.Choices], known: list[str]) -> None:
    """A formula's unknown name, or an answer that is no option, shows only when the part is worked."""
    for ask in asks:
        if not isinstance(ask, Ask):
            try:
                if isinstance(ask, Formula):
                    _check_names(ask, [*known, *ask.uses], {each.part.name for each in asks})
                earlier = [replace(each.part, value=1.0) for each in asks if each.part.name in ask.uses]
                with suppress(Unfair, Undefined):
                    ask.solved(givens.draw(choices, random.Random(0)), earlier)
            except InputError as error:
                raise InputError(f"Part '{ask.part.name}': {error}") from None


def _check_names(ask: Formula, known: list[str], parts: set[str]) -> None:
    givens.check_placeholders([ask.part.working, *(slip.why for slip in ask.slips)], known, "its `why`")
    for name in arithmetic.names(ask.formula):
        if name in parts and name not in known:
            raise InputError(f"a formula can use '{name}' only if that is a number, and comes before it.")
        if name not in (*known, "pi"):
            raise InputError(
                f"'{name}' is not in [givens], or an earlier part. {suggestion(name, known + [*parts])}"
            )


def _check_stated(table: Mapping[str, Any], choices: Sequence[givens.Choices], words: list[str]) -> None:
    """The figure gives sizes, angles and senses. Only the words can give speeds and loads."""
    stated = {name.partition(".")[0] for name in givens.sources(givens.placeholders(words), choices)}
    numeric = {
        name
        for options in choices
        for name, value in options[0].items()
        if re.search(r"\d", str(value)) and "{" not in str(value)
    }
    for kind, keys in (("drivers", ("speed", "acceleration")), ("loads", ("force", "torque"))):
        used = givens.placeholders([entry.get(key) for entry in table.get(kind, []) for key in keys])
        for name in sorted(givens.sources(used, choices) & numeric):
            if name.partition(".")[0] not in stated:
                raise InputError(f"The statement must give {{{name}}}: the figure shows no speeds or loads.")
