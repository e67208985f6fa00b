"""Reads a family's file, and names whatever is wrong with it. docs/writing-problems.md describes it."""

import keyword
import random
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from kinematics_core import InputError, Mechanism, from_table
from kinematics_core.model.entries import Entries
from kinematics_core.model.notation import image

from ..quantities.form import LENGTH, Quantity
from ..quantities.names import coincident, origin
from ..quantities.vocabulary import read_quantity
from ..storage import check_format
from ..variants.variant import Part
from . import givens
from .fairness import read_condition
from .keys import WIDEST, Ask

MAX_PARTS = 26

_OWN = ("lesson", "statement", "givens", "parts", "require", "angle_from", "numbered", "dead_centres")
_SHAPE = ("links", "slides", "rolls", "drivers", "near", "pins", "loads")
_MECHANISM = ("format", "title", "length_unit", *_SHAPE)
_SENSES = {
    "none": "",
    "turning": " Give its sense.",
    "horizontal": " Say whether it is to the left or the right.",
    "vertical": " Say whether it is up or down.",
    "direction": " Give its direction, as an angle anticlockwise from the x-axis.",
}


def read_family(data: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a `Family`, other than its name."""
    check_format(data, "This family")
    top = Entries(data, "The top level")
    top.allow(*_OWN, *_MECHANISM)
    if misplaced := _misplaced(data):
        raise InputError(f"'{misplaced}' belongs at the top of the file, above the first [heading].")
    if not isinstance(data.get("givens", {}), dict):
        raise top.error("givens", "write [givens] on a line above its keys.")
    choices = givens.read_givens(data.get("givens", {}))
    table = {key: data[key] for key in _MECHANISM if key in data}
    statement = _prose(top.text("statement"))
    for key in ("title", "statement"):
        if not top.text(key).strip():
            raise top.error(key, "this is empty.")
    known = givens.draw(choices, random.Random(0))
    for key, template in (*table.items(), ("statement", statement), ("parts", data.get("parts"))):
        givens.check_placeholders(template, {} if key == "title" else known, f"'{key}'")
    mechanism = _example(table, choices)

    entries = _part_entries(top)
    asks = [read_ask(entry, mechanism) for entry in entries]
    names = [ask.part.name for ask in asks]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"Two parts are named '{twice}'. Give one of them another `name`.")
    _check_stated(table, choices, [statement, *(ask.part.prompt for ask in asks)])

    lesson = data.get("lesson")
    if lesson is not None and type(lesson) is not int:
        raise top.error("lesson", "this must be a whole number, with no quotes.")
    uses_numbers = any(
        "CENTRE" in ask.quantity.form.pattern or set(ask.quantity.names) & set(coincident(mechanism))
        for ask in asks
    )
    return {
        "title": top.text("title"),
        "lesson": lesson,
        "statement": statement,
        "choices": choices,
        "table": table,
        "asks": asks,
        "conditions": [read_condition(text, mechanism) for text in _texts(top, "require", "C above D")],
        "angle_from": top.angle("angle_from", 0),
        "numbered": _flag(top, "numbered", uses_numbers),
        "dead_centres": _flag(top, "dead_centres", False),
    }


def _misplaced(data: Mapping[str, Any]) -> str | None:
    """TOML gives a key to the heading above it, so one that is added at the end lands in the last table."""
    tables = [value[-1] if isinstance(value, list) and value else value for value in data.values()]
    keys = (key for table in tables if isinstance(table, dict) for key in table)
    return next((key for key in keys if key in _OWN and key not in data), None)


def _prose(text: str) -> str:
    """Markdown with each paragraph on one line, so that no number can start a list by falling first."""
    return re.sub(r"(?<=\S) *\n(?![\n*|-]) *", " ", textwrap.dedent(text).strip())


def _texts(entries: Entries, key: str, example: str) -> list[str]:
    texts = entries.get(key, [])
    texts = [texts] if isinstance(texts, str) else texts
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise entries.error(key, f'this must be a list of texts, such as ["{example}"].')
    return [text.strip() for text in texts]


def _flag(entries: Entries, key: str, default: bool) -> bool:
    value = entries.get(key, default)
    if not isinstance(value, bool):
        raise entries.error(key, "this must be true or false, with no quotes.")
    return value


def _example(table: Mapping[str, Any], choices: Sequence[givens.Choices]) -> Mechanism:
    """Any one mechanism of the family, for its names. Some draws may have lengths that make no triangle."""
    chance, errors = random.Random(0), []
    for _ in range(50):
        try:
            return from_table(givens.fill_table(table, givens.draw(choices, chance)))
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _part_entries(top: Entries) -> list[Entries]:
    parts = top.get("parts")
    if not isinstance(parts, list) or not 0 < len(parts) <= MAX_PARTS:
        raise top.error("parts", f'list from 1 to {MAX_PARTS} quantities, such as ["v C", "omega rocker"].')
    tables = [{"ask": part} if isinstance(part, str) else part for part in parts]
    return [Entries(table, f"Part {number}") for number, table in enumerate(tables, 1)]


def read_ask(entry: Entries, mechanism: Mechanism) -> Ask:
    entry.allow("ask", "sense", "weight", "name", "prompt", "widest", "overlook")
    text = entry.text("ask")
    try:
        quantity = read_quantity(text, mechanism)
    except InputError as error:
        raise InputError(f"{entry.where}: {error}") from None
    name = entry.text("name", quantity.variable())
    if not name.isidentifier() or keyword.iskeyword(name):
        raise entry.error("name", "this becomes a variable, so use letters, digits and underscores: v_C.")
    sense: Any = entry.name("sense", quantity.senses, quantity.senses[0])
    weight = _number(entry, "weight", 3.0 if quantity.kind == "polygon" else 1.0, 1000)
    prompt = _prose(entry.text("prompt", _prompt(quantity, mechanism, sense))) + _SENSES[sense]
    unit = mechanism.length_unit if quantity.form.unit == LENGTH else quantity.form.unit
    part = Part(name, quantity.kind, prompt, unit, weight, sense)
    return Ask(
        quantity, part, _number(entry, "widest", WIDEST, 1), _texts(entry, "overlook", "total-for-tangential")
    )


def _number(entry: Entries, key: str, default: float, most: float) -> float:
    value = entry.get(key, default)
    if most == 1 and isinstance(value, str) and (found := re.fullmatch(r" *(\d{1,3}(?:\.\d+)?) *% *", value)):
        value = float(found[1]) / 100
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= most:
        raise entry.error(key, f"this must be a number above 0 and up to {most}, such as {default:g}.")
    return float(value)


def _prompt(quantity: Quantity, mechanism: Mechanism, sense: str) -> str:
    words = quantity.wording(mechanism)
    if quantity.kind == "count":
        return words
    if quantity.kind == "polygon":
        images = ", ".join(image(name, quantity.form.order == 2) for name in quantity.names)
        return f"Draw the {words}, and mark {images}."
    if quantity.kind == "centre":
        return (
            f"Locate {words}: give x and y from {origin(mechanism)} or, if it is at infinity, "
            "the angle of the line that it lies along."
        )
    unsigned = sense == "none" and len(quantity.senses) > 1
    return f"Find {'the magnitude of ' * unsigned}{words}."


def _check_stated(table: Mapping[str, Any], choices: Sequence[givens.Choices], texts: list[str]) -> None:
    """The figure gives sizes, angles and senses. Only the words can give speeds and loads."""
    stated = {name.partition(".")[0] for name in givens.placeholders(texts)}
    numeric = {
        name for options in choices for name, value in options[0].items() if re.search(r"\d", str(value))
    }
    for kind, keys in (("drivers", ("speed", "acceleration")), ("loads", ("force", "torque"))):
        for name in givens.placeholders([entry.get(key) for entry in table.get(kind, []) for key in keys]):
            if name in numeric and name.partition(".")[0] not in stated:
                raise InputError(f"The statement must give {{{name}}}: the figure shows no speeds or loads.")
