"""One table of a mechanism file, read key by key, so that every complaint says where the fault is."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Collection, Mapping
from typing import Any

from ..errors import InputError, MechanismError, fitting, suggestion
from .checks import MAX_NUMBER, MAX_POINTS
from .units import ANGLE, LENGTH, Kind, read_quantity

_SPACES = str.maketrans("\xa0\u202f", "  ")


class Entries:
    """A table, its place in the file, and the unit of its bare lengths. Values come out in SI."""

    def __init__(self, data: Any, where: str, unit: str = "mm") -> None:
        self.data, self.where, self.unit = data, where, unit
        if not isinstance(data, Mapping):
            raise MechanismError(f"{where} must be a table of keys and values.")
        if len(data) > MAX_POINTS:
            raise MechanismError(f"{where} is past the limit of {MAX_POINTS} entries.")
        self.data = {k.translate(_SPACES) if isinstance(k, str) else k: v for k, v in data.items()}
        for key in self.data:
            if not (isinstance(key, str) and key.strip() and key.isprintable() and len(key) <= 40):
                raise MechanismError(f"{where}: a name needs 1 to 40 printable characters, not {key!r:.50}.")

    def error(self, key: str, message: str) -> MechanismError:
        return MechanismError(f"{self.where}, key '{key}': {message}")

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise MechanismError(f"{self.where} cannot have the key '{key}'. {suggestion(key, keys)}")

    def get(self, key: str, default: Any = None) -> Any:
        if key not in self.data and default is None:
            raise MechanismError(f"{self.where} needs the key '{key}'.")
        return self.data.get(key, default)

    def table(self, key: str) -> Entries:
        return Entries(self.get(key, {}), f"[{key}]", self.unit)

    def tables(self, key: str) -> list[Entries]:
        tables = self.get(key, [])
        if not isinstance(tables, list | tuple):
            raise self.error(key, f"head each one [[{key}]], with double brackets.")
        if len(tables) > MAX_POINTS:
            raise self.error(key, f"this is past the limit of {MAX_POINTS} entries.")
        return [Entries(table, f"[[{key}]] number {n}", self.unit) for n, table in enumerate(tables, 1)]

    def text(self, key: str, default: str | None = None) -> str:
        value = self.get(key, default)
        if not isinstance(value, str):
            raise self.error(key, "this must be text, in quotes.")
        return value

    def name(self, key: str, known: Collection[str], default: str | None = None) -> str:
        value = fitting(self.text(key, default), known)
        if value not in known:
            raise self.error(key, f"there is no {value[:50]!r} here. {suggestion(value[:50], known)}")
        return value

    def quantity(self, key: str, kind: Kind, unit: str = "", default: float | None = None) -> float:
        """Text with a unit, or a bare number where `unit` says what that means."""
        return self._convert(key, self.get(key, default), kind, unit)

    def number(self, key: str) -> float:
        """A plain number that is more than zero."""
        value = self.get(key)
        if isinstance(value, str) and re.fullmatch(r"\s*\d{1,9}(\.\d{1,20})?\s*", value):
            value = float(value)
        if (
            isinstance(value, bool)
            or not isinstance(value, numbers.Real)
            or value <= 0
            or not value <= MAX_NUMBER
        ):
            raise self.error(key, "this must be a plain number, more than zero.")
        return float(value)

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.get(key, False), bool):
            raise self.error(key, "this must be true or false, with no quotes.")
        return value

    def length(self, key: str) -> float:
        return self.quantity(key, LENGTH, self.unit)

    def angle(self, key: str, default: float | None = None) -> float:
        return self.quantity(key, ANGLE, "deg", default)

    def pair(self, key: str, kind: Kind = LENGTH, unit: str = "") -> complex:
        value = self.get(key)
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise self.error(key, "this must be two numbers, [x, y], such as [40, -12.5].")
        x, y = (self._convert(key, part, kind, unit or self.unit) for part in value)
        return complex(x, y)

    def _convert(self, key: str, value: Any, kind: Kind, unit: str) -> float:
        if isinstance(value, str):
            try:
                number = read_quantity(value, kind, unit)
            except InputError as error:
                raise self.error(key, str(error)) from None
        elif isinstance(value, bool) or not isinstance(value, numbers.Real):
            wanted = "a number" if unit else f'text, such as "{kind.example}"'
            raise self.error(key, f"this must be {wanted}.")
        elif unit or value == 0:
            huge = isinstance(value, int) and abs(value) > MAX_NUMBER  # float() could overflow
            number = math.inf if huge else float(value) * kind.units.get(unit, 0)
        else:
            raise self.error(key, f'a bare number has no unit. Write it as text, like "{kind.example}".')
        if not abs(number) <= MAX_NUMBER:
            raise self.error(key, f"this must be an ordinary number, no larger than {MAX_NUMBER:g}.")
        return number
