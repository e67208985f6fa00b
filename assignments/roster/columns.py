"""Finding a roster's header, the platform that wrote it, and the column that holds each thing."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from kinematics_core.errors import InputError, suggestion

from ..messages import refusal, with_option
from ..spreadsheets.rows import HEADER_WITHIN, Sheet
from .headings import fold, meaning

_IDENTIFYING = {"login", "id", "number", "moodle number", "email", "moodle email"}
_OPTIONS = {"id": "--id-column", "email": "--email-column"}


@dataclass(frozen=True)
class Wanted:
    """The columns that the instructor chose, each by its heading or its number."""

    id: str | None = None
    name: str | None = None
    email: str | None = None

    def is_heading(self, cell: str) -> bool:
        chosen = [fold(text) for text in (self.id, self.name, self.email) if text and not text.isdecimal()]
        return meaning(cell) is not None or bool(chosen and fold(cell) in chosen)


@dataclass(frozen=True)
class Columns:
    header_row: int  # 0 if there is none
    platform: str
    places: dict[str, int]
    id_title: str
    has_teachers: bool = False


def is_email(text: str) -> bool:
    return re.fullmatch(r"[^@\s]+@[^@\s]+", text) is not None and "." in text.partition("@")[2]


def find_columns(sheets: list[Sheet], wanted: Wanted, name: str | None, source: str) -> tuple[Sheet, Columns]:
    sheet = _choose_sheet([sheet for sheet in sheets if sheet.rows], wanted, name, source)
    header_row = _header_row(sheet, wanted)
    body = [row for number, row in sheet.rows.items() if number > header_row]
    if not body:
        raise InputError(f"{source} has headings but no students.")
    header = _Header(sheet.rows.get(header_row, [""] * len(body[0])), body, source)
    platform = header.platform()
    places = header.names(wanted.name) | header.identifiers(platform, wanted)
    has_teachers = header.has("groups") and header.has("first") and "email" in places
    return sheet, Columns(header_row, platform, places, header.title(places["id"]), has_teachers)


def _choose_sheet(sheets: list[Sheet], wanted: Wanted, name: str | None, source: str) -> Sheet:
    if not sheets:
        raise InputError(f"{source} is empty.")
    if name is not None:
        for sheet in sheets:
            if fold(sheet.name) == fold(name):
                return sheet
        raise InputError(f"{source} has no sheet '{name}'. {suggestion(name, [s.name for s in sheets])}")

    def is_roster(sheet: Sheet) -> bool:
        header = sheet.rows.get(_header_row(sheet, wanted), [])
        return len(sheet.rows) > 1 and any(meaning(cell) in _IDENTIFYING for cell in header)

    rosters = list(filter(is_roster, sheets)) or sheets
    if len(rosters) > 1:
        names = ", ".join(f"'{sheet.name}'" for sheet in rosters)
        raise refusal(
            f"{source} has several sheets that could be the class: {names}.",
            with_option("choose one", sheet="NAME"),
        )
    return rosters[0]


def _header_row(sheet: Sheet, wanted: Wanted) -> int:
    """The first row with the most known headings, or the row above the first address."""
    top = dict(islice(sheet.rows.items(), HEADER_WITHIN))
    known = {
        number: len({cell for cell in row if wanted.is_heading(cell)})
        for number, row in top.items()
        if not any(map(is_email, row))
    }
    if any(known.values()):
        return max(known, key=lambda number: known[number])
    above = 0
    for number, row in top.items():
        if any(map(is_email, row)):
            return above
        above = number
    return 0


class _Header:
    def __init__(self, cells: list[str], body: list[list[str]], source: str) -> None:
        self.cells, self.body, self.source = cells, body, source
        self.found: dict[str | None, list[int]] = defaultdict(list)
        for index, cell in enumerate(cells):
            self.found[meaning(cell)].append(index)

    def values(self, index: int) -> list[str]:
        return [row[index] for row in self.body if row[index]]

    def title(self, index: int) -> str:
        shown = f"'{self.cells[index]}'" if self.cells[index] else f"with '{self.values(index)[0]}'"
        return f"{index + 1} ({shown})" if self.cells[index] or self.values(index) else str(index + 1)

    def has(self, *meanings: str) -> bool:
        return any(self.found[each] for each in meanings)

    def platform(self) -> str:
        headings = [fold(cell) for cell in self.cells if cell]
        if "orgdefinedid" in headings or self.has("brightspace") or self._all_match("#.*", "login"):
            return "brightspace"
        if {"sisloginid", "sisuserid"} & set(headings) or headings[:3] == ["student", "id", "section"]:
            return "canvas"
        graded = any(re.search(r"\] ?\|\d+$", cell) for cell in self.cells)
        if self.has("login") and (self.has("blackboard") or graded):
            return "blackboard"
        if {"id", "first_name", "last_name"} <= set(self.cells):
            return "nbgrader"
        named = self.has("first", "last")
        if named and self.has("moodle number") and self.has("moodle email", "institution"):
            return "moodle"
        if named and self.has("moodle email") and (self.has("institution") or not self.has("id", "number")):
            return "moodle"
        return "moodle" if self._participants() is not None else ""

    def _all_match(self, pattern: str, role: str) -> bool:
        values = [value for index in self.found[role] for value in self.values(index)]
        return bool(values) and all(re.fullmatch(pattern, value) for value in values)

    def _participants(self) -> int | None:
        """Moodle's grading worksheet opens with "Participant 123", in the user's language."""
        words = {re.sub(r"\d+$", "", value) for value in self.values(0)}
        word = words.pop() if len(words) == 1 else ""
        return 0 if re.fullmatch(r"(?i)(partici|parteci|teilnehm|deelnem|deltag)\D*", word) else None

    def chosen(self, text: str) -> int:
        matches = [index for index, cell in enumerate(self.cells) if cell == text]
        matches = matches or [i for i, cell in enumerate(self.cells) if cell and fold(cell) == fold(text)]
        if len(matches) > 1:
            raise InputError(f"{self.source} has columns {self._titles(matches)}. Give the number of one.")
        if matches:
            return matches[0]
        if text.isdecimal() and 1 <= int(text) <= len(self.cells):
            return int(text) - 1
        raise InputError(f"{self.source} has no column '{text}'. Its columns are {self._titles()}.")

    def _titles(self, indexes: list[int] | None = None) -> str:
        indexes = indexes or [index for index in range(len(self.cells)) if self.values(index)]
        return ", ".join(map(self.title, indexes[:15]))

    def filled(self, *meanings: str | None) -> list[int]:
        return sorted(index for each in meanings for index in self.found[each] if self.values(index))

    def only(self, role: str, indexes: list[int]) -> int | None:
        """The one column for a role. Columns that agree count as one."""
        if len({tuple(self.values(index)) for index in indexes}) > 1:
            raise InputError(
                f"{self.source}: the {role} could be in any of columns {self._titles(indexes)}. "
                f"Choose one with {_OPTIONS.get(role, '--name-column')}."
            )
        return indexes[0] if indexes else None

    def names(self, wanted: str | None) -> dict[str, int]:
        if wanted and "+" in wanted and wanted not in self.cells:
            return dict(zip(("first", "last"), map(self.chosen, wanted.split("+", 1)), strict=True))
        if wanted:
            return {"name": self.chosen(wanted)}
        first, last = (
            self.only("first name", self.filled("first")),
            self.only("last name", self.filled("last")),
        )
        if first is not None and last is not None:
            return {"first": first, "last": last}
        plain, half = self.only("name", self.filled("name")), first if first is not None else last
        if plain is not None and half is not None and not all(row[half] in row[plain] for row in self.body):
            return {"first": half, "last": plain} if half == first else {"first": plain, "last": half}
        whole = plain if plain is not None else self.only("name", self.filled("full name"))
        if whole is not None:
            return {"name": whole}
        if half is not None:
            return {"first" if half == first else "last": half}
        unknown = [index for index in self.filled(None) if self._could_be_names(index)]
        return {"name": unknown[0]} if len(unknown) == 1 else {}

    def _could_be_names(self, index: int) -> bool:
        names = {value for value in self.values(index) if re.fullmatch(r"[^\d@]+ [^\d@]+", value)}
        return len(names) > 0.7 * len(self.body)

    def _email(self) -> int | None:
        def holds_addresses(index: int) -> bool:
            return 2 * sum(map(is_email, self.values(index))) > len(self.values(index))

        unknown = [index for index in self.filled(None) if holds_addresses(index)]
        return self.only("email", self.filled("email", "moodle email") or unknown)

    def identifiers(self, platform: str, wanted: Wanted) -> dict[str, int]:
        email = self.chosen(wanted.email) if wanted.email else self._email()
        places = {"email": email, "participant": self._participants()}
        for role, meanings in (
            ("login", ["login"]),
            ("number", ["number", "moodle number"]),
            ("section", ["section"]),
            ("lms_user_id", ["lms_user_id"]),
            ("canvas_id", ["id"] if platform == "canvas" else []),
        ):
            places[role] = next(iter(self.filled(*meanings)), None)
        places["id"] = self.chosen(wanted.id) if wanted.id else self._id(platform, email)
        return {role: index for role, index in places.items() if index is not None}

    def _id(self, platform: str, email: int | None) -> int:
        ids, numbers = self.filled("id"), self.filled("number", "moodle number")
        addresses = [] if email is None else [email]
        if platform in ("moodle", "blackboard", "brightspace"):
            choices = [addresses, numbers]
        elif platform == "canvas":
            choices = [addresses, numbers, ids]
        elif platform == "nbgrader":
            choices = [ids]
        else:
            choices = [[index for index in ids if not (numbers and self._counts_rows(index))] + numbers]
            # An unknown column of distinct codes may well be the ids, so the address is not assumed.
            if not any(map(self._could_be_ids, set(self.filled(None, "full name")) - set(addresses))):
                choices.append(addresses)
        for indexes in [self.filled("login"), *choices]:
            if (index := self.only("id", indexes)) is not None:
                return index
        raise refusal(
            f"{self.source}: it is not clear which column holds the students' ids. The columns are "
            f"{self._titles()}.",
            with_option("choose it by heading or number", id_column="COLUMN"),
            with_option("choose the names too", name_column="COLUMN"),
        )

    def _counts_rows(self, index: int) -> bool:
        return all(value == str(count) for count, value in enumerate(self.values(index), 1))

    def _could_be_ids(self, index: int) -> bool:
        values = self.values(index)
        codes = all(re.fullmatch(r"(?=.*\d)[\w-]{4,}", value) for value in values)
        dates = all(re.fullmatch(r"\d{4}-\d\d-\d\d", value) for value in values)
        return codes and not dates and len(set(values)) == len(self.body)
