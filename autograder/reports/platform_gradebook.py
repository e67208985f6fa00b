"""What a platform already holds, from its downloaded gradebook: the grade column, its total, and each mark."""

import re
from collections import defaultdict
from pathlib import Path

from assignments.roster.columns import Wanted, find_columns
from assignments.roster.headings import fold
from assignments.roster.students import Student, read_roster
from assignments.spreadsheets.rows import read_sheets

# What each platform adds to a grade column's own name. Moodle translates "Assignment" and "Real".
_HEADINGS = re.compile(r"(.+?)(?: \(\d+\)| ?\[[^\[]*\] ?\|\d+| Points Grade(?: <.*)?)")
_MOODLE_HEADING = re.compile(r"[^:：]{1,40}[:：] ?(.+) \((\D+)\)")


class PlatformGradebook:
    def __init__(self, path: Path, platform: str) -> None:
        sheet, columns = find_columns(read_sheets(path, Wanted().is_heading), Wanted(), None, str(path))
        self._header = sheet.rows.get(columns.header_row, [])
        self._body = [row for number, row in sheet.rows.items() if number > columns.header_row]
        self._pattern = _MOODLE_HEADING if platform == "moodle" else _HEADINGS
        self._rows: dict[str, list[str]] = {}
        for role in filter(columns.places.__contains__, ("id", "email")):
            for row in self._body:
                self._rows.setdefault(re.sub("^(#|mailto:)", "", row[columns.places[role]]), row)
        self._students = defaultdict(set)
        for student in read_roster(path, duplicates="first", skip_incomplete=True):
            for key in _keys(student):
                self._students[key].add(student)

    def grade_columns(self) -> list[str]:
        return list(filter(self._pattern.fullmatch, self._header))

    def called(self, *names: str) -> list[str]:
        """The columns with one of these names, with or without what the platform adds."""
        if exact := [cell for cell in self.grade_columns() if cell in names]:
            return exact
        wanted, found = set(map(fold, names)), dict[str, str]()
        for cell in self._header:
            match = self._pattern.fullmatch(cell)
            if {fold(cell), fold(match[1] if match else cell)} & wanted:
                # Moodle may show one grade in several ways, and the number comes first.
                found.setdefault(match[1] if match and self._pattern is _MOODLE_HEADING else cell, cell)
        return list(found.values())

    def points_possible(self, heading: str) -> str:
        rows = (row for row in self._body if "pointspossible" in map(fold, row))
        return next((self._cell(row, heading) for row in rows), "")

    def find(self, student: Student) -> Student | None:
        """One of the class, as the platform lists them."""
        same = set().union(*(self._students[key] for key in _keys(student)))
        return same.pop() if len(same) == 1 else None

    def mark(self, listed: Student, heading: str) -> str:
        return self._cell(self._rows[listed.id.removeprefix("#")], heading)

    def _cell(self, row: list[str], heading: str) -> str:
        return row[self._header.index(heading)] if heading in self._header else ""


def _keys(student: Student) -> set[str]:
    codes = (student.platform_ids.get(kind, "") for kind in ("login", "number"))
    return {key.casefold() for key in (student.id, student.email, *codes) if key}


def item_name(heading: str) -> str:
    """A grade column's own name, without what the platform adds."""
    return match[1] if (match := _HEADINGS.fullmatch(heading)) else heading


def stated_total(heading: str) -> str:
    """Blackboard and Brightspace say in a column's heading what it is out of."""
    stated = re.search(r"(?:\[[^\[:]*: (?:up to )?|MaxPoints:)(\d(?:[\d.,'’\s]*\d)?)", heading)
    return stated[1] if stated else ""


def readings(text: str) -> list[float]:
    """What a number may be, in any region's spelling. 1,000 and 1.000 are both a thousand.

    A platform pads no number to three decimals, so only one such as 12.125 has two readings.
    """
    text = re.sub(r"['’\s]", "", text)
    match = re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:([.,])\d{3})+)(?:([.,])(\d+))?", text)
    if not match:
        return []
    decimal = [float(text.replace(",", "."))] if re.fullmatch(r"\d+[.,]\d+", text) else []
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        return [float(re.sub("[.,]", "", text)), *([] if text.endswith("0") else decimal)]
    return decimal or [float(f"{re.sub('[.,]', '', match[1])}.{match[4] or 0}")]
