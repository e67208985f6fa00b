"""Moodle's grading worksheet: who each participant is, when they handed in, and any extension.

Its columns are known by their English headings or, where those are translated, by their order and what they hold.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from assignments.course_folder import Course
from assignments.roster.columns import is_email
from assignments.roster.headings import fold, meaning
from assignments.spreadsheets.rows import read_sheets
from kinematics_core.errors import InputError

from .arrivals import Participant, Received
from .dates import read_date
from .file_names import Directory

_IDENTIFIER = re.compile(r"[^\W\d]\D{0,40}?(\d{1,12})")
_TIME = re.compile(r"(?<!\d)\d{4}(?!\d).*\d ?[:.h时時시] ?\d\d")
_NO = (
    "no nein non não nee nej nei ei nie ne nem nu hayır нет ні όχι tidak không いいえ 否 아니오 아니요 لا לא"
)
_ENGLISH = {
    "identifier": "identifier",
    "fullname": "name",
    "emailaddress": "email",
    "username": "login",
    "idnumber": "id number",
    "status": "status",
    "duedate": "due",
    "grade": "grade",
    "maximumgrade": "maximum",
    "gradecanbechanged": "changeable",
    "lastmodifiedsubmission": "modified",
    "lastmodifiedgrade": "graded",
    "feedbackcomments": "comments",
}


@dataclass(frozen=True)
class GradingWorksheet:
    """`headings` spells "identifier", "grade", "graded" (when) and any "comments" as the file does.

    `cells` has each participant's row by their number, and then by what the column is for.
    """

    path: Path
    headings: dict[str, str]
    rows: tuple[Participant, ...]
    cells: dict[str, dict[str, str]] = field(default_factory=dict)

    def by_student(self, course: Course, assignment: str) -> dict[str, Participant]:
        """Each student's row. One that could be either of two students' is nobody's."""
        directory, received = Directory(course.students, assignment), Received.open(course, assignment)
        owners, found = defaultdict(set), defaultdict(list)
        for student, attempts in received.attempts.items():
            for copies in attempts:
                owners[directory.upload(received.arrival(copies[0]).path).sender].add(student)
        fits = {row.number: directory.participant(row) for row in self.rows}
        certain = {min(students) for students in fits.values() if len(students) == 1}
        for row in self.rows:
            if len(students := set(fits[row.number])) != 1:
                # Then the work that came from that account says whose it is, unless they have another.
                sent = owners[f"moodle {row.number}"] - certain
                students = students & sent if students else sent
            if len(students) == 1:
                found[min(students)].append(row)
        return {student: rows[0] for student, rows in found.items() if len(rows) == 1}

    def times(self) -> dict[str, datetime]:
        """By participant number, when each who handed in did so, on the teacher's clock."""
        return self._read({row.number: row.modified for row in self.rows})

    def extensions(self) -> dict[str, datetime]:
        """By participant number, the deadline of each who has a later one than the class, on the teacher's clock.

        An extension stands in the status. An override shows as a due date that is later than most people's.
        """
        dues = self._read({number: cells["due"] for number, cells in self.cells.items()})
        counts = Counter(dues.values())
        usual = max(sorted(counts), key=counts.__getitem__, default=datetime.max)
        granted = self._read({number: _extension(cells["status"]) for number, cells in self.cells.items()})
        return {number: due for number, due in dues.items() if due > usual} | granted

    def _read(self, texts: dict[str, str]) -> dict[str, datetime]:
        times = {}
        for number, text in texts.items():
            if fold(text) and (time := read_date(text)):
                times[number] = time
            elif fold(text):
                raise InputError(
                    f"{self.path}: the time '{text}' of {self.cells[number]['identifier']} cannot be read, or could "
                    "be read in two ways. Write it as 2027-03-01 17:30, or download the worksheet in English."
                )
        return times


def read_worksheet(path: Path, encoding: str | None = None) -> GradingWorksheet:
    sheets = read_sheets(path, lambda cell: meaning(cell) is not None, encoding)
    header, body = _table([row for sheet in sheets for row in sheet.rows.values()], path)
    verbatim = {tuple(row): sheet.verbatim[number] for sheet in sheets for number, row in sheet.rows.items()}
    columns = [[row[index] for row in body] for index in range(len(header))]
    places = {_ENGLISH[fold(cell)]: index for index, cell in enumerate(header) if fold(cell) in _ENGLISH}
    if not {"identifier", "grade", "modified", "graded"} <= set(places):
        places = _places(header, columns, path)
    rows: dict[str, Participant] = {}
    table: dict[str, dict[str, str]] = {}
    for row in body:
        cells = defaultdict(str, {role: row[index] for role, index in places.items()})
        number = re.sub(r"\D", "", cells["identifier"])
        table[number] = cells
        participant = Participant(
            identifier=cells["identifier"],
            number=number,
            name=cells["name"],
            email=cells["email"],
            codes=[cells[role] for role in ("login", "id number") if cells[role]],
            maximum=_number(cells["maximum"]),
            locked=cells["changeable"].casefold() in _NO.split(),
            modified=cells["modified"] if fold(cells["modified"]) else "",
            graded=cells["graded"],
            comments=verbatim[tuple(row)][places["comments"]] if "comments" in places else "",
        )
        if rows.setdefault(number, participant) != participant:
            raise InputError(f"{path} has two different rows for {participant.identifier}.")
    named = [role for role in ("identifier", "grade", "graded", "comments") if role in places]
    return GradingWorksheet(path, {role: header[places[role]] for role in named}, tuple(rows.values()), table)


def _table(rows: Sequence[list[str]], path: Path) -> tuple[list[str], list[list[str]]]:
    def is_participant(row: list[str]) -> bool:
        return any(map(_IDENTIFIER.fullmatch, row)) and any(map(_is_time, row))

    body = list(filter(is_participant, rows))
    if not body or rows[0] is body[0]:
        raise _not_one(path)
    return max(rows[: rows.index(body[0])], key=lambda row: len(list(filter(None, row)))), body


def _places(header: list[str], columns: list[list[str]], path: Path) -> dict[str, int]:
    """Moodle's order is: who, the status, the grade, its maximum, two times, and the comments."""

    def headed(*meanings: str) -> Iterable[int]:
        return (index for index, cell in enumerate(header) if meaning(cell) in meanings)

    times = [index for index, cells in enumerate(columns) if 2 * sum(map(_is_time, cells)) > len(cells)]
    maxima = [
        index
        for index, cells in enumerate(columns)
        if len(set(map(_number, cells))) == 1 and _number(cells[0]) and sum(at > index for at in times) > 1
    ]
    # Dates of opening and closing come before the maximum. With a scale in its place, no number marks the spot.
    scaled = not maxima or times[-2] - maxima[-1] > 4
    times = times[-2:] if scaled else [index for index in times if index > maxima[-1]]
    if len(times) < 2 or times[0] < 4:
        raise _not_one(path)
    maximum = times[0] - 2 if scaled else maxima[-1]
    identifiers = (index for index, cells in enumerate(columns) if all(map(_IDENTIFIER.fullmatch, cells)))
    if (identifier := next(identifiers, maximum)) >= maximum:
        raise _not_one(path)
    addresses = (index for index in range(maximum) if any(map(is_email, columns[index])))
    places = {
        "identifier": identifier,
        "name": next(iter(headed("full name", "name")), identifier + 1),
        "email": next(iter(headed("email", "moodle email")), next(addresses, None)),
        "login": next(iter(headed("login")), None),
        "id number": next(iter(headed("number", "moodle number")), None),
        "status": next((at for at in range(maximum - 1) if any(map(_extension, columns[at]))), None),
        "grade": maximum - 1,
        "maximum": maximum,
        "changeable": times[0] - 1,
        "modified": times[0],
        "graded": times[1],
        "comments": times[1] + 1 if any(header[times[1] + 1 : times[1] + 2]) else None,
    }
    return {role: index for role, index in places.items() if index is not None}


def _is_time(cell: str) -> bool:
    """Moodle writes a dash for never."""
    return cell in ("-", "–", "—") or bool(_TIME.search(cell[:100])) and not _extension(cell)


def _extension(status: str) -> str:
    """The date in a status. In every language it is the only one there, and comes last, after its own words."""
    status = unicodedata.normalize("NFKC", status[-300:])
    if not (time := _TIME.search(status)):
        return ""
    before = list(re.finditer(r"(?<!\d):|: | - ", status[: time.start()]))
    return status[before[-1].end() :].strip(" -") if before else ""


def _number(cell: str) -> float | None:
    """Moodle writes 100.00 or 100,00, with no separator of thousands."""
    cell = unicodedata.normalize("NFKC", cell).replace(",", ".")
    return float(cell) if re.fullmatch(r"(?i)\d{1,9}(\.\d+)?(e\+?0?\d)?", cell) else None


def _not_one(path: Path) -> InputError:
    return InputError(
        f"{path} is not Moodle's grading worksheet, with its columns as they came: Identifier, Grade, Maximum "
        "grade and two of Last modified. In the assignment's settings, switch on 'Offline grading worksheet'; "
        "then download it from the assignment's submissions."
    )
