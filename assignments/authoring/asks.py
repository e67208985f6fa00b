"""Reads a family's parts: quantities of the mechanism, formulas and multiple choices."""

import keyword
import re
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from kinematics_core import InputError, Mechanism
from kinematics_core.errors import suggestion
from kinematics_core.model import units
from kinematics_core.model.entries import Entries

from ..quantities.vocabulary import read_quantity
from ..variants.own_units import imperial_name, offered
from ..variants.variant import LETTERS, Part
from . import arithmetic
from .givens import placeholders
from .house import House
from .keys import WIDEST, Ask
from .theory import Choice, Formula, Option

MAX_PARTS = 26

Asked = Ask | Choice | Formula

_SI = ("m", "s", "deg", "N", "m/s", "m/s^2", "rad/s", "rad/s^2", "N*m", "W")


def read_asks(
    table: Entries, mechanism: Mechanism | None, house: House, where: str = "Part"
) -> tuple[Asked, ...]:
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
            asks.append(_formula(entry, number, house, _numbers(asks, house)))
        elif mechanism:
            asks.append(read_ask(entry, mechanism, house))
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


def read_ask(entry: Entries, mechanism: Mechanism, house: House) -> Ask:
    entry.allow(
        "ask", "sense", "weight", "name", "prompt", "widest", "overlook", "calculated", "follows", "unit"
    )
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
    prompt = house.prompt(quantity, mechanism, sense, calculated)
    if "prompt" in entry.data:
        prompt = house.own_prompt(prose(entry.text("prompt")), sense)
    unit = _chosen_unit(entry, house.unit(quantity, mechanism), quantity.kind)
    part = Part(
        name, quantity.kind, prompt, unit, weight, sense, calculated=calculated, asks=quantity.typed()
    )
    part = replace(part, options=quantity.form.options, period=house.period(quantity))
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


def _numbers(asks: list[Asked], house: House) -> dict[str, Part]:
    """The parts that a formula can name. A given of the same name comes first."""
    parts = (ask.part for ask in asks if ask.part.kind in ("quantity", "count"))
    return {part.name: part for part in parts if part.name not in house.givens}


def _formula(entry: Entries, number: int, house: House, earlier: Mapping[str, Part]) -> Formula:
    entry.allow(
        "prompt", "formula", "unit", "sense", "slips", "why", "name", "weight", "calculated", "follows"
    )
    unit, size = _unit(entry, house)
    sense: Any = entry.name("sense", ("none", "turning", "horizontal", "vertical"), "none")
    name, weight = _name(entry, f"value_{number}"), _number(entry, "weight", 1.0, 1000)
    prompt, working = house.own_prompt(prose(entry.text("prompt")), sense), prose(entry.text("why", ""))
    part = Part(name, "quantity", prompt, unit, weight, sense, working=working, calculated=True)
    slips = tuple(
        Option(_sum(entry, "slips", s.text, earlier), s.why) for s in _options(entry, "slips", "formula")
    )
    if not all(slip.why for slip in slips):
        raise entry.error("slips", 'write each as { formula = "...", why = "What went wrong." }.')
    formula = _sum(entry, "formula", entry.text("formula"), earlier)
    named = {name for text in (formula, *(slip.text for slip in slips)) for name in arithmetic.names(text)}
    named.update(placeholders([working, *(slip.why for slip in slips)]))
    uses = tuple(name for name in earlier if name in named)
    return Formula(part, formula, size, slips, texts(entry, "follows", "v_B"), uses, not house.former)


def _sum(entry: Entries, key: str, text: str, earlier: Mapping[str, Part]) -> str:
    """Braces are not needed in a formula, but an author is used to them."""
    text = text.replace("{", "(").replace("}", ")")
    angles = [name for name, part in earlier.items() if units.unit_named(part.unit).kind == units.ANGLE]
    try:
        # A part's key is in radians, and sin takes degrees.
        for name in angles:
            text = re.sub(rf"\b(sin|cos|tan) *\( *({name}|\({name}\)) *\)", rf"\1({name}*180/pi)", text)
        for argument in arithmetic.angles(text):
            if (mixed := argument & set(angles)) and "pi" not in argument:
                name = min(mixed)
                raise InputError(
                    f"{name} is in radians, and sin, cos and tan take degrees: write {name}*180/pi."
                )
    except InputError as error:
        raise entry.error(key, str(error)) from None
    return text


def _chosen_unit(entry: Entries, usual: str, kind: str) -> str:
    """The unit that a quantity is asked in. The board sets a polygon's and a centre's."""
    if "unit" not in entry.data:
        return usual
    if kind != "quantity" or not usual:
        raise entry.error("unit", "this is for a number that has a unit.")
    typed = " ".join(entry.text("unit").replace("²", "^2").replace("·", "*").split())
    found = units.leading_unit(typed)
    if not found or found[1] != len(typed) or found[0].kind != units.unit_named(usual).kind:
        raise entry.error(
            "unit", f"{typed[:30]!r} is not a unit for this, such as {', '.join(offered(usual))}."
        )
    return imperial_name(found[0]) or typed


def _unit(entry: Entries, house: House) -> tuple[str, float]:
    """The unit that a formula's part is asked in, and the size in SI of the one that it is worked in."""
    typed = entry.text("unit", "").strip()
    if not typed or typed in units.LENGTHS:
        return typed, units.LENGTHS.get(typed, 1.0)
    found = units.leading_unit(typed)
    for name in _SI:
        if found and found[1] == len(typed) and units.unit_named(name).kind == found[0].kind:
            return (not house.former and imperial_name(found[0])) or name, found[0].size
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
