"""Grades as a file for a platform to import, or for a spreadsheet. A 0 in one is always a real zero."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.headings import fold, meaning
from assignments.roster.students import Student, listed, read_roster
from assignments.spreadsheets.rows import csv_text, read_sheets, xlsx_bytes
from assignments.storage import write_whole
from kinematics_core.errors import InputError

from ..intake.arrivals import Received
from .results import GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Result, results

Rows = list[list[Any]]
Note = Callable[[str], None]


@dataclass(frozen=True)
class Import:
    """Which grade column of the platform to fill, and with what.

    `gradebook` is a fresh download from the platform. It gives the column's exact heading, what it is out
    of, and any identifiers that the course's roster lacks.
    """

    column: str | None = None
    gradebook: Path | None = None
    out_of: float | None = None
    provisional: bool = False
    missing_as_zero: bool = False


def export(
    course: Course,
    assignment: str,
    to: str = "csv",
    path: Path | None = None,
    options: Import | None = None,
    note: Note = lambda message: None,
) -> Path:
    """Write the grades for csv, xlsx or a platform. `note` is told who is left out, and why."""
    if to in ("csv", "xlsx") and options not in (None, Import()):
        raise InputError("Those options shape a platform's file. Name the platform, as in --to canvas.")
    if path and (path.suffix.lower() == ".xlsx") != (to == "xlsx"):
        raise InputError(f"{path.name} should end in {'.xlsx' if to == 'xlsx' else '.csv'}.")
    issued = Issued.open(course, assignment)
    found = results(course, issued.name)
    if unsettled := Received.open(course, issued.name).unsettled:
        waiting = (
            f"{len(unsettled)} collected file(s) are not settled: see `kinematics collect {issued.name}`."
        )
        if options and options.missing_as_zero:
            raise InputError(f"It is not yet known who submitted nothing. {waiting}")
        note(waiting)
    if to in ("csv", "xlsx"):
        rows, name = _table(issued, found), f"{issued.name}-grades.{to}"
    else:
        rows, name = _import_rows(issued, found, to, options or Import(), note), f"{issued.name}-{to}.csv"
    # Any assignment's table has the same first headings, but so has a platform's own gradebook.
    header = rows[0][:6] if to in ("csv", "xlsx") else rows[0]
    if path and path.is_file() and path.stat().st_size and not _starts_with(path, header):
        raise InputError(f"{path} is there already, and is not an export like this one. Choose another name.")
    path = path or course.root / "exports" / name
    if to == "xlsx":
        write_whole(path, xlsx_bytes({"Grades": rows}))
    else:
        write_whole(path, csv_text(rows, quoted=to == "blackboard"))
    return path


def _starts_with(path: Path, header: list[str]) -> bool:
    try:
        sheets = read_sheets(path, lambda cell: cell in header)
    except InputError:
        return False
    first = next((row for sheet in sheets for row in sheet.rows.values()), [])
    return len(sheets) == 1 and first[: len(header)] == header and ("score" in header or first == header)


def _table(issued: Issued, found: list[Result]) -> Rows:
    header = ["student_id", "name", "email", "score", "max_score", "status", "late_penalty", "submitted_utc"]
    labels = [part.label for problem in issued.problems for part in (*problem.slots, problem.written) if part]
    rows: Rows = [[*header, *labels, "notes"]]
    for result in found:
        student = result.student
        parts = {p.slot.label: _number(p.score) for p in result.parts if p.score or not p.needs_review}
        parts |= {written.label: _number(written.score) for written in result.written}
        rows.append(
            [
                *(student.id, student.name, student.email),
                _number(result.score) if result.score or result.status == GRADED else None,
                _number(result.max_score),
                result.status,
                _number(result.late_penalty or None),
                f"{result.timestamp:%Y-%m-%d %H:%M:%S}" if result.timestamp else None,
                *(parts.get(label) for label in labels),
                " ".join([*result.notes, *result.flags]),
            ]
        )
    return rows


def _number(value: float | None) -> float | None:
    if value is None:
        return None
    return int(value) if value == int(value) else round(value, 6)


def _import_rows(issued: Issued, found: list[Result], platform: str, options: Import, note: Note) -> Rows:
    heading, out_of = _column(issued, platform, options)
    if out_of != issued.max_score:
        note(f"Scores out of {issued.max_score:g} are scaled to {out_of:g}.")
    known = _on_platform(options.gradebook) if options.gradebook else None
    scores, left_out = [], defaultdict(list)
    for result in found:
        student = known(result.student) if known else result.student
        # A blank cell can erase a grade on the platform, so a student with no grade has no row.
        if result.status == NEEDS_REVIEW and not (options.provisional and result.score):
            left_out["needing review"].append(result.student.id)
        elif result.status == NOT_SUBMITTED and not options.missing_as_zero:
            left_out["not submitted"].append(result.student.id)
        elif student is None:
            left_out[f"not found in {options.gradebook}"].append(result.student.id)
        else:
            share = (result.score or 0) / issued.max_score if issued.max_score else 0
            scores.append((student, _number(round(share * out_of, 2))))
    rows = _LAYOUTS[platform](scores, heading, out_of)
    for reason, ids in left_out.items():
        note(f"Left out as {reason}: {listed(ids, 30)}.")
    return rows


def _on_platform(gradebook: Path) -> Callable[[Student], Student | None]:
    def keys(student: Student) -> set[str]:
        codes = (student.platform_ids.get(kind, "") for kind in ("login", "number"))
        return {key.casefold() for key in (student.id, student.email, *codes) if key}

    index = defaultdict(set)
    for listed_there in read_roster(gradebook, duplicates="first", skip_incomplete=True):
        for key in keys(listed_there):
            index[key].add(listed_there)

    def find(student: Student) -> Student | None:
        same = set().union(*(index[key] for key in keys(student)))
        return same.pop() if len(same) == 1 else None

    return find


def _item(heading: str) -> str:
    """A grade column's own name, without what the platform adds."""
    return re.sub(r"( \(\d+\)| ?\[[^\[]*\] ?\|\d+| Points Grade( <.*)?)$", "", heading)


def _column(issued: Issued, platform: str, options: Import) -> tuple[str, float]:
    heading, out_of = options.column or issued.title, options.out_of
    if options.gradebook:
        sheets = read_sheets(options.gradebook, lambda cell: meaning(cell) is not None)
        rows = [row for sheet in sheets[:1] for row in sheet.rows.values()] or [[]]
        items = [cell for cell in rows[0] if _item(cell) != cell]
        wanted = {
            fold(name) for name in ([options.column] if options.column else [issued.title, issued.name])
        }
        matches = [cell for cell in items if {fold(cell), fold(_item(cell))} & wanted]
        if len(matches) == 1:
            heading = matches[0]
            for row in rows[1:4]:
                points = row[rows[0].index(heading)].replace(",", ".")
                if fold(row[0]) == "pointspossible" and re.fullmatch(r"\d+(\.\d+)?", points):
                    out_of = out_of or float(points)
        elif matches or platform in ("blackboard", "brightspace"):
            choices = listed([f"'{cell}'" for cell in matches or items], 30) or "none"
            raise InputError(
                f"{options.gradebook} has {len(matches) or 'no'} grade columns called '{heading}'. "
                f"Choose with --column from: {choices}."
            )
    if stated := re.search(r"(?:\[[^\[:]*: (?:up to )?|MaxPoints:)(\d+(?:[.,]\d+)?)", heading):
        out_of = out_of or float(stated[1].replace(",", "."))
    if platform == "blackboard" and not re.search(r"\|\d+$", heading):
        raise InputError(
            "Blackboard needs its own id for the column, or it makes a column of text. Create the column, "
            "download the gradebook, and give that file with --gradebook (or the heading with --column)."
        )
    return heading, out_of or issued.max_score


Scores = list[tuple[Student, float | None]]


def _login(student: Student) -> str:
    """A home-made roster's id is taken to be the login."""
    return student.platform_ids.get("login") or (student.id if student.platform in ("", "nbgrader") else "")


def _canvas(scores: Scores, heading: str, out_of: float) -> Rows:
    rows: Rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", heading],
        ["    Points Possible", "", "", "", "", _number(out_of)],
    ]
    for student, score in scores:
        ids = defaultdict(str, student.platform_ids)
        name = ", ".join(filter(None, [student.last_name, student.first_name]))
        rows.append([name, ids["canvas_id"], ids["number"], _login(student), ids["section"], score])
    return rows


def _moodle(scores: Scores, heading: str, out_of: float) -> Rows:
    rows: Rows = [["Email address", "ID number", "Username", heading]]
    return rows + [[s.email, s.platform_ids.get("number", ""), _login(s), score] for s, score in scores]


def _blackboard(scores: Scores, heading: str, out_of: float) -> Rows:
    rows: Rows = [["Last Name", "First Name", "Username", "Student ID", heading]]
    for student, score in scores:
        number = student.platform_ids.get("number", "")
        rows.append([student.last_name, student.first_name, _login(student) or student.id, number, score])
    return rows


def _brightspace(scores: Scores, heading: str, out_of: float) -> Rows:
    by_login = all(_login(student) for student, _ in scores)
    key = "Username" if by_login else "OrgDefinedId"
    rows: Rows = [[key, f"{_item(heading)} Points Grade", "End-of-Line Indicator"]]
    for student, score in scores:
        code = _login(student) if by_login else student.platform_ids.get("number", student.id)
        rows.append([f"#{code}", score, "#"])
    return rows


_LAYOUTS = {"canvas": _canvas, "moodle": _moodle, "blackboard": _blackboard, "brightspace": _brightspace}
