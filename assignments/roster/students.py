"""The class list, from a learning platform's gradebook export or a home-made spreadsheet."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from kinematics_core.errors import InputError

from ..messages import Message, refusal, remedy, with_option
from ..spreadsheets.rows import read_sheets
from .columns import Columns, Wanted, find_columns, is_email
from .headings import fold
from .ids import plain_id

MAX_ID_LENGTH = 100

_SUMMARY = re.compile(
    r"(?i)((class|grand) )?((sub-?)?total|count|sum|average|mean|median|summe|gesamt|anzahl|moyenne)"
    r"(:.*|[ \d]*( students)?)"
)
_DIVIDER = re.compile(
    r"(?i)(.* )?(sec(tion|t)?|group|lab(oratory)?|tutorial|class|team|cohort|stream|batch|year|session|seminar"
    r"|gruppe|groupe|grupo|gruppo|groep|grupp|sección|seção|sezione|turma|klasse|classe|td|tp|students|wait(ing )?list"
    r"|(mon|tues|wednes|thurs|fri|satur)day)s?\b[.:#]?([ -].*)?"
)
_SUFFIX = re.compile(r"(?i)(jr|sr|ii|iii|iv)\.?")


@dataclass(frozen=True)
class Student:
    """`id` is the login name, or else the address or the number that the roster knows the student by.

    `platform` is canvas, moodle, blackboard, brightspace, nbgrader or empty. `platform_ids` keeps what
    intake and exports need: `login`, `number`, `canvas_id`, `section`, `participant` and `lms_user_id`.
    `former_ids` and `former_names` are what the student went by before, which their older files still carry.
    """

    id: str
    name: str = ""
    email: str = ""
    first_name: str = ""
    last_name: str = ""
    platform: str = ""
    platform_ids: Mapping[str, str] = field(default_factory=dict, hash=False)
    former_ids: tuple[str, ...] = ()
    former_names: tuple[str, ...] = ()

    def goes_by(self, student_id: str) -> bool:
        return plain_id(student_id) in map(plain_id, (self.id, *self.former_ids))


def read_roster(
    path: str | Path,
    *,
    id_column: str | None = None,
    name_column: str | None = None,
    email_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    duplicates: str | None = None,
    skip_incomplete: bool = False,
    note: Callable[[str], None] = lambda message: None,
) -> list[Student]:
    """The students, in the file's order.

    A column is given by its heading or its number, and a name in two columns as "FIRST+LAST".
    `duplicates` says which row of a repeated id to keep,
    "first" or "last". `note` is told of whatever was judged or left out.
    """
    wanted = Wanted(id_column, name_column, email_column)
    table, columns = find_columns(read_sheets(path, wanted.is_heading, encoding), wanted, sheet, str(path))
    if table.code_page:
        note(
            Message(f"Read {path} as {table.code_page}.", with_option("mend wrong accents", encoding="NAME"))
        )
    if not {"name", "first", "last"} & set(columns.places):
        note(Message(f"Found no names in {path}.", with_option("say where they are", name_column="COLUMN")))
    if columns.has_teachers:
        why = (
            f"Warning: {path} looks like Moodle's list of participants, which has the teachers in it too. "
            "Use the gradebook export instead, or enrol and then leave each teacher out."
        )
        note(Message(why, remedy("leave one out", "leave-out", "ID")))
    students: dict[int, Student] = {}
    incomplete = []
    header = table.rows.get(columns.header_row)
    rows = {
        number: row for number, row in table.rows.items() if number > columns.header_row and row != header
    }
    read = {number: _student(row, columns) for number, row in rows.items()}
    dividers = _dividers(read, rows) if columns.platform != "canvas" else set()
    for number, row in rows.items():
        student = read[number]
        if _is_not_a_student(student, row) or number in dividers:
            if student.platform != "canvas":
                note(f"Left out row {number}, which is not a student: {' '.join(filter(None, row))[:60]}")
        elif student.id:
            _check_id(student.id, f"{path}, row {number}")
            _check_shift(row, header, columns, f"{path}, row {number}")
            students[number] = student
        else:
            incomplete.append(f"row {number} ({student.name or student.email})")
    if incomplete and not skip_incomplete:
        raise refusal(
            f"{path} has no id in column {columns.id_title} for {listed(incomplete)}. Fill it in.",
            with_option("choose another column", id_column="COLUMN"),
            with_option("leave such rows out", skip_incomplete=True),
        )
    if incomplete:
        note(f"Left out for want of an id: {listed(incomplete)}.")
    bare = [f"row {number} ({each.id})" for number, each in students.items() if not (each.name or each.email)]
    if 0 < 2 * len(bare) < len(students):
        note(f"Taken as students, though they have no name: {listed(bare)}.")
    if not students:
        raise InputError(f"{path} has headings but no students.")
    return _without_duplicates(students, duplicates, str(path))


def listed(items: list[str], most: int = 10) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def _student(row: list[str], columns: Columns) -> Student:
    cells = defaultdict(str, {role: row[index] for role, index in columns.places.items()})
    if columns.platform == "brightspace":
        for role in ("id", "login", "number"):
            cells[role] = cells[role].removeprefix("#")
    cells["participant"] = re.sub(r"\D", "", cells["participant"])
    email = cells["email"].removeprefix("mailto:")
    email = email if "@" in email else cells["id"] if is_email(cells["id"]) else ""
    name, first, last = _names(cells["name"], cells["first"], cells["last"])
    kept = ("login", "number", "canvas_id", "section", "participant", "lms_user_id")
    by_login = columns.places["id"] == columns.places.get("login")
    return Student(
        id=cells["id"].removeprefix("mailto:") or (email if by_login else ""),
        name=name,
        email=email,
        first_name=first,
        last_name=last,
        platform=columns.platform,
        platform_ids={role: cells[role] for role in kept if cells[role]},
    )


def _names(name: str, first: str, last: str) -> tuple[str, str, str]:
    """The name as it is spoken, the first name and the last name."""
    if first or last:
        return f"{first} {last}".strip(), first, last
    pieces = [piece.strip() for piece in name.split(",") if piece.strip()]
    suffixes = [piece for piece in pieces[1:] if _SUFFIX.fullmatch(piece)]
    pieces = [piece for piece in pieces if piece not in suffixes]
    if len(pieces) == 2:
        last = " ".join([pieces[0], *suffixes])
        return f"{pieces[1]} {last}", pieces[1], last
    # Only the student knows where "María José de la Peña" divides. The name stays whole either way.
    first, _, last = name.partition(" ")
    return name, first, last


def _is_not_a_student(student: Student, row: list[str]) -> bool:
    """Platforms add rows for points and for a test student, and people add totals and remarks."""
    ids = student.platform_ids
    if student.platform == "canvas":
        made_up = fold(student.name) == "teststudent" or re.fullmatch("[0-9a-f]{40}", ids.get("login", ""))
        return not (student.id or "canvas_id" in ids) or bool(made_up and "number" not in ids)
    if student.platform == "blackboard" and student.id.endswith("_previewuser"):
        return True
    if student.email:
        return False
    filled = [cell for cell in row if cell]
    counted = student.id in ("", filled[0]) or student.id.isdecimal() and len(student.id) < 4
    if _SUMMARY.fullmatch(filled[0]) and counted or not fold("".join(filled)):
        return True
    if len(filled) == 1 and filled[0].startswith("# "):
        return True
    return not student.name and (not student.id and not ids or len(student.id.split()) > 2)


def _dividers(students: dict[int, Student], rows: dict[int, list[str]]) -> set[int]:
    """The rows that head a part of the list, such as "Section A". They are unlike the students' rows."""
    usual = Counter(_shape(student.id) for student in students.values() if not _DIVIDER.fullmatch(student.id))
    full = {_shape(students[number].id) for number, row in rows.items() if len(set(row) - {""}) > 1}
    found = set()
    for number, student in students.items():
        first, *rest = dict.fromkeys(filter(None, rows[number]))  # a merged cell may be repeated
        shape = _shape(student.id)
        if student.email:
            continue
        if rest or student.id != first and student.id:
            heads = any(map(_DIVIDER.fullmatch, (first, student.id)))
            is_divider = heads and (not student.id or " " in student.id and 2 * usual[shape] < usual.total())
        elif not student.id:
            # A name with no id is a student who lacks one, and is asked about.
            is_divider = bool(_DIVIDER.fullmatch(first)) or not first[0].isalnum() or first.endswith(":")
        else:
            # An id with nothing beside it is still an id, if it looks like the others.
            odd = shape not in full if full else 2 * usual[shape] < usual.total()
            is_divider = odd and (shape[0] or bool(full) and not first[0].islower() and not shape[1])
        if is_divider:
            found.add(number)
    return found


def _shape(student_id: str) -> tuple[bool, ...]:
    """Whether it has spaces or the punctuation of a heading, digits, and anything but a-z or 0-9 to start."""
    return tuple(bool(re.search(pattern, student_id)) for pattern in (r"[ :*=\[(]|^-", r"\d", "^[^a-z0-9]"))


def _check_id(student_id: str, where: str) -> None:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", student_id, re.IGNORECASE):
        raise InputError(
            f"{where}: a spreadsheet has rounded the id to {student_id}. Download the roster again, "
            "or format that column as text before saving."
        )
    if len(student_id) > MAX_ID_LENGTH:
        raise InputError(f"{where}: the id is longer than the limit of {MAX_ID_LENGTH} characters.")


def _check_shift(row: list[str], header: list[str] | None, columns: Columns, where: str) -> None:
    """An unquoted "Last, First" pushes the rest of its row one column along."""
    email = columns.places.get("email", len(row))
    spills = header is not None and row[-1] and not header[-1]
    if spills and email + 1 < len(row) and "@" not in row[email] and is_email(row[email + 1]):
        raise InputError(
            f"{where} has more columns than the header. Put quotes round a name that has a comma."
        )


def _without_duplicates(students: dict[int, Student], keep: str | None, source: str) -> list[Student]:
    # Ids that differ only in case would share a folder on Windows and macOS.
    rows = defaultdict(list)
    for number, student in students.items():
        rows[student.id.casefold()].append(number)
    repeats = [
        f"'{students[numbers[0]].id}' (rows {listed([str(number) for number in numbers])})"
        for numbers in rows.values()
        if len(numbers) > 1
    ]
    if repeats and keep not in ("first", "last"):
        raise refusal(
            f"{source} has duplicate ids: {listed(repeats)}. If the rows are not the same student, mend the ids.",
            *(with_option(f"keep the {row} of each", duplicates=row) for row in ("first", "last")),
            with_option("choose another column", id_column="COLUMN"),
        )
    return [students[numbers[-1 if keep == "last" else 0]] for numbers in rows.values()]
