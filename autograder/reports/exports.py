"""Grades as a file for a platform to import, or for a spreadsheet. A 0 in one is always a real zero."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import Message, refusal, remedy
from assignments.roster.headings import meaning
from assignments.roster.students import Student, listed
from assignments.spreadsheets.rows import csv_text, read_sheets, xlsx_bytes
from assignments.storage import write_whole
from kinematics_core.errors import InputError

from ..intake.arrivals import Participant, Received
from ..intake.dates import read_date
from ..intake.file_names import Directory
from ..intake.moodle_worksheet import GradingWorksheet, read_worksheet
from .given_out import note_export
from .platform_gradebook import PlatformGradebook, item_name, readings, stated_total
from .results import GRADED, NOT_SUBMITTED, Note, Result
from .retries import counted_results, unsettled
from .sending import Grade, Import, Sending, tidy

Rows = list[list[Any]]
FORMATS = ("csv", "xlsx", "canvas", "moodle", "moodle-worksheet", "blackboard", "brightspace")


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
        how = remedy("write one", "export", assignment, to="PLATFORM")
        raise refusal("Those options shape a platform's file. Name the platform.", how)
    if path and (path.suffix.lower() == ".xlsx") != (to == "xlsx"):
        raise InputError(f"{path.name} should end in {'.xlsx' if to == 'xlsx' else '.csv'}.")
    with course.locked():
        issued = Issued.open(course, assignment)
        if (retry := issued.assignment.retry) and not plain:
            how = remedy("send both", "export", retry.of, to=to)
            raise refusal(f"'{issued.name}' is a retry, and counts as part of '{retry.of}'.", how)
        found = counted_results(course, issued.name, note, flags=plain)
        for each, count in unsettled(course, issued.name).items():
            waiting = f"{count} collected file(s) are not settled."
            see = remedy("see them", "collect", each)
            if options.missing_as_zero:
                raise refusal(f"It is not yet known who submitted nothing. {waiting}", see)
            note(Message(waiting, see))
        if behind := sum(bool(result.change) for result in found):
            note(
                Message(
                    f"{behind} submission(s) have no final score.", remedy("grade them", "grade", issued.name)
                )
            )
        sending, name = Sending[Any](issued, to, options, note), f"{issued.name}-{to}.csv"
        if plain:
            rows, name = _table(issued, found), f"{issued.name}-grades.{to}"
        else:
            rows = (_worksheet_rows if to == "moodle-worksheet" else _import_rows)(sending, found)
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
        sending.keep()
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
                " ".join([*result.retried, *result.notes, *result.flags]),
            ]
        )
    return rows


def _import_rows(sending: Sending[Student], found: list[Result]) -> Rows:
    platform, options, note = sending.to, sending.options, sending.note
    book = PlatformGradebook(options.gradebook, platform) if options.gradebook else None
    heading, out_of = _column(sending, book)
    if platform == "moodle":
        why = (
            f"Moodle's gradebook import does not scale: these grades are out of {out_of:g}, and a Moodle "
            "assignment is out of 100 unless you change it. It also makes each grade an override, which locks the "
            "assignment's own grade."
        )
        both = remedy("avoid both", "export", sending.issued.name, to="moodle-worksheet", gradebook="FILE")
        note(Message(why, both))
    elif not book:
        why = (
            f"The column is '{heading}', out of {out_of:g}. {platform.title()} does not scale it, and the import "
            "replaces any mark or excusal that is there."
        )
        note(Message(why, sending.again("check against its gradebook", gradebook="FILE")))

    def there(student: Student) -> tuple[Student, str] | None:
        if not book:
            return student, ""
        return (entry, book.mark(entry, heading)) if (entry := book.find(student)) else None

    return _LAYOUTS[platform](sending.grades(found, out_of, there), heading, out_of)


def _column(sending: Sending[Student], book: PlatformGradebook | None) -> tuple[str, float]:
    """The grade column's heading, and what it is out of."""
    issued, platform, options = sending.issued, sending.to, sending.options
    heading = options.column or issued.title
    if book:
        matches = book.called(*([options.column] if options.column else [issued.title, issued.name]))
        # These two can make a column, which is done only if it is asked for by name, or there is no other.
        may_make = platform in ("canvas", "moodle") and (options.column or not book.grade_columns())
        if len(matches) == 1:
            heading = matches[0]
        elif matches or not may_make:
            choices = listed([f"'{cell}'" for cell in matches or book.grade_columns()], 30) or "none"
            raise refusal(
                f"{options.gradebook} has {len(matches) or 'no'} grade columns called '{heading}'. "
                f"Which column is it? There are: {choices}.",
                sending.again("choose the column", column="HEADING"),
            )
        else:
            sending.note(f"{options.gradebook} has no grade column called '{heading}', so this is a new one.")
    if platform == "blackboard" and not re.search(r"\|\d+$", heading):
        raise refusal(
            "Blackboard needs its own id for the column, or it makes a column of text. Create the column, "
            "and download the gradebook.",
            sending.again("take the id from it", gradebook="FILE"),
        )
    total = book and book.points_possible(heading) or stated_total(heading)
    if not options.out_of and len(readings(total)) > 1:
        why = f"The column is out of {total}, which can be read in two ways."
        raise refusal(why, sending.again("say which", out_of="NUMBER"))
    return heading, options.out_of or next(iter(readings(total)), 0) or issued.max_score


def _worksheet_rows(sending: Sending[Participant], found: list[Result]) -> Rows:
    """The time of the last grade goes back too, since Moodle passes over a row that it has changed since."""
    issued, note = sending.issued, sending.note
    sheet, out_of = _worksheet(sending)
    by_student = sheet.by_student(issued.course, issued.name)
    if not by_student:
        raise InputError(f"Nobody in {sheet.path} is in this class.")
    missed = _compare_hand_ins(issued, found, by_student, note)
    missed += _newly_extended(issued, found, sheet, by_student, note)

    def there(student: Student) -> tuple[Participant, str] | None:
        return (row, sheet.cells[row.number]["grade"]) if (row := by_student.get(student.id)) else None

    grades = sending.grades([result for result in found if result.student.id not in missed], out_of, there)
    if locked := [row.name or row.identifier for row, _ in grades if row.locked]:
        note(
            f"Moodle will pass over grades that are locked or overridden: {listed(locked, 30)}. "
            "Clear the overrides in its gradebook's Single view first."
        )
    whose = {row.number: student for student, row in by_student.items()}
    if zeros := [f"{row.name} ({whose[row.number]})" for row, grade in grades if grade == 0]:
        note(
            f"Moodle after 4.5 may pass over a grade of 0, so check these zeros there: {listed(zeros, 1000)}."
        )
    roles = [role for role in ("identifier", "grade", "graded", "comments") if role in sheet.headings]
    order = {row.number: place for place, row in enumerate(sheet.rows)}
    grades.sort(key=lambda pair: order[pair[0].number])
    rows = [[row.identifier, grade, row.graded, row.comments][: len(roles)] for row, grade in grades]
    return [[sheet.headings[role] for role in roles], *rows]


def _worksheet(sending: Sending[Participant]) -> tuple[GradingWorksheet, float]:
    options = sending.options
    if not options.gradebook or options.column:
        raise refusal(
            "Give the grading worksheet, and no column. In Moodle, switch on the assignment's 'Offline grading "
            "worksheet', and download it from the submissions.",
            sending.again("give it", gradebook=options.gradebook or "FILE", column=None),
        )
    sheet = read_worksheet(options.gradebook)
    if not (out_of := sheet.rows[0].maximum):
        raise InputError(f"The assignment of {sheet.path} has no maximum grade: set its type to Point.")
    if options.out_of not in (None, out_of):
        why = f"The assignment of {sheet.path} is out of {out_of:g}, and takes no other scale."
        raise refusal(why, sending.again("use its own", out_of=None))
    return sheet, out_of


def _compare_hand_ins(
    issued: Issued, found: list[Result], rows: dict[str, Participant], note: Note
) -> list[str]:
    """Says where Moodle knows more than was collected. Returns those whose work it has, and who must not get 0."""
    sent = [result for result in found if (row := rows.get(result.student.id)) and row.modified]
    if issued.due and (untimed := sum(bool(result.parts) and not result.timestamp for result in sent)):
        how = remedy("take Moodle's", "collect", issued.name, worksheet="FILE")
        note(Message(f"{untimed} hand-in(s) have no time here, and so no late penalty.", how))
    received = Received.open(issued.course, issued.name)
    timed = received.participants
    rows_then = {who: (timed[row.number], row) for who, row in rows.items() if row.number in timed}
    if newer := [who for who, (then, now) in rows_then.items() if _is_later(now.modified, then.modified)]:
        why = (
            f"Moodle has a newer hand-in than the one that was timed here: {listed(newer, 30)}. Before you "
            "upload, take it in, grade and export again."
        )
        note(Message(why, remedy("take it in", "collect", issued.name, "ZIP", worksheet="FILE")))
    # A file that was collected, and then ignored or given to a classmate, has been judged.
    directory = Directory(issued.course.students, issued.name)
    judged = {directory.upload(file.path).sender for file in received.arrivals}
    absent = [result.student.id for result in sent if result.status == NOT_SUBMITTED]
    if missed := [who for who in absent if who in newer or f"moodle {rows[who].number}" not in judged]:
        note(f"Left out, since Moodle has a hand-in that is not collected here: {listed(missed, 30)}.")
    return missed


def _newly_extended(
    issued: Issued, found: list[Result], sheet: GradingWorksheet, rows: dict[str, Participant], note: Note
) -> list[str]:
    """Those whose work was late, and who have an extension in Moodle that has not been taken in."""
    late = [each for each in found if each.late_sum and each.student.id in rows]
    taken, granted = Received.open(issued.course, issued.name).granted, sheet.extensions() if late else {}
    known = {
        number: datetime.fromisoformat(until).replace(tzinfo=None) for number, (until, _) in taken.items()
    }
    new = {number for number, until in granted.items() if until.replace(tzinfo=None) != known.get(number)}
    if extended := [each.student.id for each in late if rows[each.student.id].number in new]:
        why = f"Left out, since Moodle has an extension that is not counted here: {listed(extended, 30)}."
        how = remedy("take it in before you export again", "collect", issued.name, worksheet=str(sheet.path))
        note(Message(why, how))
    return extended


def _is_later(time: str, than: str) -> bool:
    one, other = read_date(time), read_date(than)
    return bool(one and other and one > other)


Scores = list[tuple[Student, Grade]]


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
    rows: Rows = [[key, f"{item_name(heading)} Points Grade", "End-of-Line Indicator"]]
    for student, score in scores:
        code = _login(student) if by_login else student.platform_ids.get("number", student.id)
        rows.append([f"#{code}", score, "#"])
    return rows


_LAYOUTS = {"canvas": _canvas, "moodle": _moodle, "blackboard": _blackboard, "brightspace": _brightspace}
