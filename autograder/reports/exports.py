"""Grades as a file for a platform to import, or for a spreadsheet. A 0 in one is always a real zero."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.headings import fold, meaning
from assignments.roster.students import Student, listed, read_roster
from assignments.spreadsheets.rows import csv_text, read_sheets, xlsx_bytes
from assignments.storage import write_whole
from kinematics_core.errors import InputError

from ..intake.arrivals import Received
from ..intake.dates import read_date
from ..intake.moodle_worksheet import read_worksheet
from .given_out import note_export
from .results import GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Note, Result, command, current_results

Rows = list[list[Any]]
Entry = TypeVar("Entry")
FORMATS = ("csv", "xlsx", "canvas", "moodle", "moodle-worksheet", "blackboard", "brightspace")

_OVERRIDE = (
    "Moodle's gradebook import does not scale: these grades are out of {out_of:g}, and a Moodle assignment is out "
    "of 100 unless you change it (see --out-of). It also makes each grade an override, which locks the "
    "assignment's own grade. --to moodle-worksheet does neither."
)


@dataclass(frozen=True)
class Import:
    """Which grade column of the platform to fill, and with what.

    `gradebook` is a fresh download from the platform. It gives the column's exact heading, what it is out
    of, and any identifiers that the course's roster lacks. For moodle-worksheet it is the grading worksheet.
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
    plain, options = to in ("csv", "xlsx"), options or Import()
    if plain and options != Import():
        raise InputError("Those options shape a platform's file. Name the platform, as in --to canvas.")
    if path and (path.suffix.lower() == ".xlsx") != (to == "xlsx"):
        raise InputError(f"{path.name} should end in {'.xlsx' if to == 'xlsx' else '.csv'}.")
    with course.locked():
        issued = Issued.open(course, assignment)
        found = current_results(course, issued.name, note, flags=plain)
        if unsettled := Received.open(course, issued.name).unsettled:
            waiting = (
                f"{len(unsettled)} collected file(s) are not settled: see {command('collect', issued.name)}."
            )
            if options.missing_as_zero:
                raise InputError(f"It is not yet known who submitted nothing. {waiting}")
            note(waiting)
        if behind := sum(bool(result.change) for result in found):
            note(f"{behind} submission(s) have no final score until you run {command('grade', issued.name)}.")
        if plain:
            rows, name = _table(issued, found), f"{issued.name}-grades.{to}"
        elif to == "moodle-worksheet":
            rows, name = _worksheet_rows(issued, found, options, note), f"{issued.name}-{to}.csv"
        else:
            rows, name = _import_rows(issued, found, to, options, note), f"{issued.name}-{to}.csv"
        if path:
            # Any assignment's table has the same first headings, but so has a platform's own gradebook.
            check_replaceable(path, lambda first: first[:6] == rows[0][:6] if plain else first == rows[0])
        path = path or course.root / "exports" / name
        if to == "xlsx":
            write_whole(path, xlsx_bytes({"Grades": rows}))
        elif to == "moodle-worksheet":
            # Its cells go back as Moodle wrote them, the dash for "never" too. None is a student's text.
            csv.writer(text := io.StringIO()).writerows(rows)
            write_whole(path, text.getvalue())
        else:
            write_whole(path, csv_text(rows, quoted=to == "blackboard"))
        note_export(issued, found)
    return path


def check_replaceable(path: Path, is_ours: Callable[[list[str]], bool]) -> None:
    """Only an earlier file of the same kind, which is known by its first row, is written over."""
    if path.is_file() and path.stat().st_size:
        try:
            sheets = read_sheets(path, lambda cell: cell == "student_id" or meaning(cell) is not None)
        except InputError:
            sheets = []
        if len(sheets) != 1 or not is_ours(next(iter(sheets[0].rows.values()), [])):
            raise InputError(
                f"{path} is there already, and is not an export like this one. Choose another name."
            )


def _table(issued: Issued, found: list[Result]) -> Rows:
    header = ["student_id", "name", "email", "score", "max_score", "status", "late_penalty", "submitted_utc"]
    labels = [part.label for problem in issued.problems for part in (*problem.slots, problem.written) if part]
    rows: Rows = [[*header, *labels, "notes"]]
    for result in found:
        student = result.student
        parts = {p.slot.label: tidy(p.score) for p in result.parts if p.score or not p.needs_review}
        parts |= {written.slot.label: tidy(written.score) for written in result.written}
        rows.append(
            [
                *(student.id, student.name, student.email),
                tidy(result.score) if result.score or result.status == GRADED else None,
                tidy(result.max_score),
                result.status,
                tidy(result.late_penalty or None),
                f"{result.timestamp:%Y-%m-%d %H:%M:%S}" if result.timestamp else None,
                *(parts.get(label) for label in labels),
                " ".join([*result.notes, *result.flags]),
            ]
        )
    return rows


def tidy(value: float | None) -> float | None:
    """A score as a spreadsheet should show it."""
    if value is None:
        return None
    return int(value) if value == int(value) else round(value, 6)


def _import_rows(issued: Issued, found: list[Result], platform: str, options: Import, note: Note) -> Rows:
    heading, out_of = _column(issued, platform, options)
    if out_of != issued.max_score:
        note(f"Scores out of {issued.max_score:g} are scaled to {out_of:g}.")
    if platform == "moodle":
        note(_OVERRIDE.format(out_of=out_of))
    there = _on_platform(options.gradebook) if options.gradebook else lambda student: student
    shares = _shares(found, there, options, note)
    return _LAYOUTS[platform](
        [(who, tidy(round(share * out_of, 2))) for who, share in shares], heading, out_of
    )


def _shares(
    found: list[Result], there: Callable[[Student], Entry | None], options: Import, note: Note
) -> list[tuple[Entry, float]]:
    """Each student who has a grade, as the platform lists them, with their share of the marks."""
    shares, left_out = [], defaultdict(list)
    for result in found:
        # A blank cell can erase a grade on the platform, so a student with no grade has no row.
        if result.status == NEEDS_REVIEW and not (options.provisional and result.score):
            left_out["needing review"].append(result.student.id)
        elif result.status == NOT_SUBMITTED and not options.missing_as_zero:
            left_out["not submitted"].append(result.student.id)
        elif (entry := there(result.student)) is None:
            left_out[f"not found in {options.gradebook}"].append(result.student.id)
        else:
            shares.append((entry, (result.score or 0) / result.max_score if result.max_score else 0))
    for reason, ids in left_out.items():
        note(f"Left out as {reason}: {listed(ids, 30)}.")
    return shares


def _worksheet_rows(issued: Issued, found: list[Result], options: Import, note: Note) -> Rows:
    """The time of the last grade goes back too, since Moodle passes over a row that it has changed since."""
    if not options.gradebook or options.column:
        raise InputError(
            "Give the grading worksheet with --gradebook FILE, and no --column. In Moodle, switch on the "
            "assignment's 'Offline grading worksheet', and download it from the submissions."
        )
    sheet = read_worksheet(options.gradebook)
    by_student = sheet.by_student(issued.course, issued.name)
    if not by_student:
        raise InputError(f"Nobody in {options.gradebook} is in this class.")
    out_of = sheet.rows[0].maximum
    if not out_of or options.out_of not in (None, out_of):
        why = (
            f"is out of {out_of:g}, so leave out --out-of"
            if out_of
            else "has no maximum grade: set its type to Point"
        )
        raise InputError(f"The assignment of {options.gradebook} {why}.")
    if out_of != issued.max_score:
        note(f"Scores out of {issued.max_score:g} are scaled to {out_of:g}.")
    sent = [result for result in found if (row := by_student.get(result.student.id)) and row.modified]
    if issued.due and (untimed := sum(bool(result.parts) and not result.timestamp for result in sent)):
        how = command("collect", issued.name, "--worksheet FILE")
        note(f"{untimed} hand-in(s) have no time here, and so no late penalty. To take Moodle's, run {how}.")
    timed = Received.open(issued.course, issued.name).participants
    rows_then = {who: (timed[row.number], row) for who, row in by_student.items() if row.number in timed}
    if newer := [who for who, (then, now) in rows_then.items() if _is_later(now.modified, then.modified)]:
        note(
            f"Moodle has a newer hand-in than the one that was timed here: {listed(newer, 30)}. Before you "
            f"upload, run {command('collect', issued.name, 'ZIP --worksheet FILE')}, grade and export again."
        )
    # A 0 for work that Moodle has, and that was never collected, would be wrong.
    missed = [result.student.id for result in sent if result.status == NOT_SUBMITTED]
    if missed:
        note(f"Left out, since Moodle has a hand-in that is not collected here: {listed(missed, 30)}.")
    found = [result for result in found if result.student.id not in missed]
    shares = _shares(found, lambda student: by_student.get(student.id), options, note)
    if locked := [row.name or row.identifier for row, _ in shares if row.locked]:
        note(
            f"Moodle will pass over grades that are locked or overridden: {listed(locked, 30)}. "
            "Clear the overrides in its gradebook's Single view first."
        )
    header = [
        sheet.headings[role]
        for role in ("identifier", "grade", "graded", "comments")
        if role in sheet.headings
    ]
    shares.sort(key=lambda pair: sheet.rows.index(pair[0]))
    rows = [
        [row.identifier, tidy(round(share * out_of, 2)), row.graded, row.comments] for row, share in shares
    ]
    return [header, *(row[: len(header)] for row in rows)]


def _is_later(time: str, than: str) -> bool:
    one, other = read_date(time), read_date(than)
    return bool(one and other and one > other)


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
                if fold(row[0]) == "pointspossible":
                    out_of = out_of or _total(row[rows[0].index(heading)])
        elif matches or platform in ("blackboard", "brightspace"):
            choices = listed([f"'{cell}'" for cell in matches or items], 30) or "none"
            raise InputError(
                f"{options.gradebook} has {len(matches) or 'no'} grade columns called '{heading}'. "
                f"Choose with --column from: {choices}."
            )
    if stated := re.search(r"(?:\[[^\[:]*: (?:up to )?|MaxPoints:)(\d(?:[\d.,'’\s]*\d)?)", heading):
        out_of = out_of or _total(stated[1])
    if platform == "blackboard" and not re.search(r"\|\d+$", heading):
        raise InputError(
            "Blackboard needs its own id for the column, or it makes a column of text. Create the column, "
            "download the gradebook, and give that file with --gradebook (or the heading with --column)."
        )
    return heading, out_of or issued.max_score


def _total(text: str) -> float | None:
    """What a column is out of, in any region's spelling. 1,000 and 1.000 are both a thousand.

    A platform pads no total to three decimals, so only one such as 12.125 is in doubt.
    """
    text = re.sub(r"['’\s]", "", text)
    match = re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:([.,])\d{3})+)(?:([.,])(\d+))?", text)
    if not match:
        return None
    decimal = float(text.replace(",", ".")) if re.fullmatch(r"\d+[.,]\d+", text) else None
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        if not text.endswith("0"):
            raise InputError(f"The column is out of {text}, which can be read in two ways. Give --out-of.")
        return float(re.sub("[.,]", "", text))
    return decimal or float(f"{re.sub('[.,]', '', match[1])}.{match[4] or 0}")


Scores = list[tuple[Student, float | None]]


def _login(student: Student) -> str:
    """A home-made roster's id is taken to be the login."""
    return student.platform_ids.get("login") or (student.id if student.platform in ("", "nbgrader") else "")


def _canvas(scores: Scores, heading: str, out_of: float) -> Rows:
    rows: Rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", heading],
        ["    Points Possible", "", "", "", "", tidy(out_of)],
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
