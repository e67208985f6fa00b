"""Reads a family's parts: quantities of the mechanism, formulas and multiple choices."""

import keyword
import re
import textwrap
from typing import Any

from kinematics_core import InputError, Mechanism
from kinematics_core.errors import suggestion
from kinematics_core.model import units
from kinematics_core.model.entries import Entries
from kinematics_core.model.notation import image, written

from ..quantities.form import LENGTH, Quantity
from ..quantities.names import origin
from ..quantities.vocabulary import read_quantity
from ..variants.variant import LETTERS, Part
from . import arithmetic
from .keys import WIDEST, Ask
from .theory import Choice, Formula, Option

MAX_PARTS = 26

Asked = Ask | Choice | Formula

_SENSES = {
    "none": "",
    "turning": " Give its sense.",
    "horizontal": " Say whether it is to the left or the right.",
    "vertical": " Say whether it is up or down.",
    "direction": " Give its direction, as an angle anticlockwise from the x-axis.",
}
_SI = ("m", "s", "deg", "N", "m/s", "m/s^2", "rad/s", "rad/s^2", "N*m", "W")


def read_asks(table: Entries, mechanism: Mechanism | None, where: str = "Part") -> tuple[Asked, ...]:
    """The list of `parts` in a table."""
    parts = table.get("parts")
    if not isinstance(parts, list) or not 0 < len(parts) <= MAX_PARTS:
        raise table.error("parts", f'list from 1 to {MAX_PARTS} quantities, such as ["v C", "omega rocker"].')
    asks: list[Asked] = []
    for number, part in enumerate(parts, 1):
        entry = Entries({"ask": part} if isinstance(part, str) else part, f"{where} {number}")
        if "options" in entry.data:
            asks.append(_choice(entry, number))
        elif "formula" in entry.data:
            asks.append(_formula(entry, number))
        elif mechanism:
            asks.append(read_ask(entry, mechanism))
        else:
            raise InputError(f"{entry.where} needs `options` or a `formula`, since there are no [links].")
        if asks[-1].part.name in (ask.part.name for ask in asks[:-1]):
            raise InputError(f"Two parts are named '{asks[-1].part.name}'. Give one of them another `name`.")
        numbers = [ask.part.name for ask in asks[:-1] if ask.part.kind == asks[-1].part.kind == "quantity"]
        for name in asks[-1].follows:
            if name not in numbers:
                raise entry.error(
                    "follows", f"no earlier number is named {name!r}. {suggestion(name, numbers)}"
                )
    return tuple(asks)


def read_ask(entry: Entries, mechanism: Mechanism) -> Ask:
    entry.allow("ask", "sense", "weight", "name", "prompt", "widest", "overlook", "calculated", "follows")
    text = entry.text("ask")
    try:
        quantity = read_quantity(text, mechanism)
    except InputError as error:
        raise InputError(f"{entry.where}: {error}") from None
    calculated = flag(entry, "calculated", False)
    if calculated and quantity.kind != "quantity":
        raise entry.error("calculated", f"this is for a number with a unit, not for a {quantity.kind}.")
    name = _name(entry, quantity.variable() + "_calculated" * calculated)
    sense: Any = entry.name("sense", quantity.senses, quantity.senses[0])
    weight = _number(entry, "weight", 3.0 if quantity.kind == "polygon" else 1.0, 1000)
    prompt = prose(entry.text("prompt", _prompt(quantity, mechanism, sense, calculated))) + _SENSES[sense]
    unit = mechanism.length_unit if quantity.form.unit == LENGTH else quantity.form.unit
    part = Part(name, quantity.kind, prompt, unit, weight, sense, calculated=calculated)
    widest, overlook = _number(entry, "widest", WIDEST, 1), texts(entry, "overlook", "total-for-tangential")
    return Ask(quantity, part, widest, overlook, texts(entry, "follows", "v_B"))


def _choice(entry: Entries, number: int) -> Choice:
    entry.allow("prompt", "options", "answer", "why", "name", "weight")
    options = _options(entry, "options", "text")
    if not 2 <= len(options) <= len(LETTERS):
        raise entry.error("options", f"list from 2 to {len(LETTERS)} of them.")
    if len({option.text.casefold() for option in options}) < len(options):
        raise entry.error("options", "two of them are the same.")
    name, weight = _name(entry, f"choice_{number}"), _number(entry, "weight", 1.0, 1000)
    working = prose(entry.text("why", ""))
    part = Part(name, "choice", prose(entry.text("prompt")), "", weight, working=working)
    return Choice(part, options, _words(entry, "answer"))


def _formula(entry: Entries, number: int) -> Formula:
    entry.allow(
        "prompt", "formula", "unit", "sense", "slips", "why", "name", "weight", "calculated", "follows"
    )
    unit, size = _unit(entry)
    sense: Any = entry.name("sense", ("none", "turning", "horizontal", "vertical"), "none")
    name, weight = _name(entry, f"value_{number}"), _number(entry, "weight", 1.0, 1000)
    prompt, working = prose(entry.text("prompt")) + _SENSES[sense], prose(entry.text("why", ""))
    part = Part(name, "quantity", prompt, unit, weight, sense, working=working, calculated=True)
    slips = tuple(Option(_sum(entry, "slips", s.text), s.why) for s in _options(entry, "slips", "formula"))
    if not all(slip.why for slip in slips):
        raise entry.error("slips", 'write each as { formula = "...", why = "What went wrong." }.')
    return Formula(
        part, _sum(entry, "formula", entry.text("formula")), size, slips, texts(entry, "follows", "v_B")
    )


def _sum(entry: Entries, key: str, text: str) -> str:
    """Braces are not needed in a formula, but an author is used to them."""
    text = text.replace("{", "(").replace("}", ")")
    try:
        arithmetic.names(text)
    except InputError as error:
        raise entry.error(key, str(error)) from None
    return text


def _unit(entry: Entries) -> tuple[str, float]:
    """The unit that a formula's part is asked in, and the size in SI of the one that it is worked in."""
    typed = entry.text("unit", "").strip()
    if not typed or typed in units.LENGTHS:
        return typed, units.LENGTHS.get(typed, 1.0)
    found = units.leading_unit(typed)
    for name in _SI:
        if found and found[1] == len(typed) and units.unit_named(name).kind == found[0].kind:
            return name, found[0].size
    raise entry.error("unit", f'{typed[:30]!r} is not a unit of this subject, such as "m/s" or "rpm".')


def _options(entry: Entries, key: str, own: str) -> tuple[Option, ...]:
    items = entry.get(key, [])
    if not isinstance(items, list) or len(items) > MAX_PARTS:
        raise entry.error(key, "this must be a short list, in square brackets.")
    tables = [Entries(x if isinstance(x, dict) else {own: x}, f"{entry.where}, {key}") for x in items]
    for table in tables:
        table.allow(own, "why")
    return tuple(Option(_words(table, own), prose(table.text("why", ""))) for table in tables)


def _words(entry: Entries, key: str) -> str:
    """Text, or a number that was typed without its quotes."""
    value = entry.get(key)
    words = str(value) if type(value) in (int, float) else " ".join(entry.text(key).split())
    if not words:
        raise entry.error(key, "this is empty.")
    return words


def prose(text: str) -> str:
    """Markdown with each paragraph on one line, so that no number can start a list by falling first."""
    return re.sub(r"(?<=\S) *\n(?![\n*|-]) *", " ", textwrap.dedent(text).strip())


def texts(entries: Entries, key: str, example: str) -> list[str]:
    found = entries.get(key, [])
    found = [found] if isinstance(found, str) else found
    if not isinstance(found, list) or not all(isinstance(text, str) for text in found):
        raise entries.error(key, f'this must be a list of texts, such as ["{example}"].')
    return [text.strip() for text in found]


def flag(entries: Entries, key: str, default: bool) -> bool:
    value = entries.get(key, default)
    if not isinstance(value, bool):
        raise entries.error(key, "this must be true or false, with no quotes.")
    return value


def _name(entry: Entries, default: str) -> str:
    name = entry.text("name", default)
    if not name.isidentifier() or keyword.iskeyword(name):
        raise entry.error("name", "this becomes a variable, so use letters, digits and underscores: v_C.")
    return name


def _number(entry: Entries, key: str, default: float, most: float) -> float:
    value = entry.get(key, default)
    if most == 1 and isinstance(value, str) and (found := re.fullmatch(r" *(\d{1,3}(?:\.\d+)?) *% *", value)):
        value = float(found[1]) / 100
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value <= most:
        raise entry.error(key, f"this must be a number above 0 and up to {most}, such as {default:g}.")
    return float(value)


def _prompt(quantity: Quantity, mechanism: Mechanism, sense: str, calculated: bool) -> str:
    words = quantity.wording(mechanism)
    if quantity.kind == "count":
        return words
    if quantity.kind == "polygon":
        images = ", ".join(written(image(name, quantity.form.order == 2)) for name in quantity.names)
        return f"Draw the {words}, and mark {images}."
    if quantity.kind == "centre":
        return (
            f"Locate {words}: give x and y from {written(origin(mechanism))} or, if it is at infinity, "
            "the angle of the line that it lies along."
        )
    unsigned = sense == "none" and len(quantity.senses) > 1
    words = "the magnitude of " * unsigned + words
    return f"Calculate {words}, to three figures." if calculated else f"Find {words}."
