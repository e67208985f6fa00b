"""Answers from paper, typed into a spreadsheet. Each row becomes a notebook, and is marked like any other."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

from assignments.issued import Issued
from assignments.messages import Message, remedy
from assignments.roster.headings import fold
from assignments.roster.students import Student, listed
from assignments.spreadsheets.rows import read_sheets, xlsx_bytes, xlsx_extended
from assignments.variants.slots import AnswerSlot
from kinematics_core.errors import InputError
from kinematics_core.model import units

from ..reading.submitted_folder import filled_notebook
from ..reading.work import FoundAnswer, Work

SUFFIXES = (".xlsx", ".ods", ".csv", ".tsv", ".txt", ".xls")

_HOW = (
    "Type each answer as the student wrote it, with its unit and sense: 4.8 rad/s cw",
    "A centre: (120, -45) mm, or 130 mm at 20°, or infinity at 90°",
    "A polygon, measured from its pole: b = 0.5 m/s at 300°; c = 0.38 m/s at 120°",
    "A choice: its letter on the student's own sheet",
    "To mark any part by hand, such as a drawing, type its points in place of the answer: 3 points",
    "To type only marks, as bare numbers, put marks under handed_in. Otherwise any that could be a mark is queried.",
    "A written part that is left empty waits to be marked. If the student wrote nothing, type: blank",
    "Any other empty cell is no answer, and scores 0.",
    "A row with no answers counts as not submitted. For a sheet that came back blank, put yes under handed_in.",
    "To take back a row that has been collected, empty it and put absent under handed_in.",
)
_YES = "yes y 1 true x present submitted handedin blank ja oui si sim tak ano kylla evet да ✓ ✔ ☑"
_NO = "no n 0 false absent abs missing none notsubmitted nothandedin nein non nao nee nej nie ne ei hayir нет"
_WHO = ("studentid", "name", "assignment")
_MARKS = ("marks", "points")
_NOTHING_WRITTEN = ("-", "–", "—", "blank")
# Kept in a row's notebook, for whatever a person has yet to settle.
_MARK_OR_ANSWER = " (a mark or an answer?)"
_LEFT_FOR_LATER = "(not marked yet)"
_BY_HAND = re.compile(
    r"(?i)(\d{1,5}(?:[.,]\d+)?) ?(?:(?:/|of|out of) ?(\d{1,5}(?:[.,]\d+)?))? ?(points?|pts?|marks?)?"
)


def blank_workbook(issued: Issued, students: list[Student]) -> bytes:
    headings = [f"{part.label} {part.name}" for part in issued.slots + issued.written]
    rows = [[student.id, student.name, issued.name, "", *[""] * len(headings)] for student in students]
    taking = remedy("take it in", "collect", issued.name, f"paper/{issued.name}/answers.xlsx")
    steps = [*_HOW, str(Message("Save this file.", taking))]
    return xlsx_bytes(
        {
            "Answers": [["student_id", "name", "assignment", "handed_in", *headings], *rows],
            "How to fill this in": [["How to fill this in"], *([step] for step in steps)],
        }
    )


def with_rows_for(issued: Issued, path: Path, students: list[Student]) -> bytes | None:
    """The workbook with a row added for each student who has none, or None if nobody lacks one."""
    sheet, header, rows = _table(path, None)
    keys = [fold(cell) for cell in header]
    try:
        _answer_columns(issued, header, path)
    except InputError:  # the problems have been replaced since
        typed = (
            cell for row in rows.values() for key, cell in zip(keys, row, strict=True) if key not in _WHO
        )
        if any(typed):
            raise
        return blank_workbook(issued, students)
    has_row = {issued.course.student(row[keys.index("studentid")]) for row in rows.values()}
    new = [
        {"studentid": s.id, "name": s.name, "assignment": issued.name} for s in students if s not in has_row
    ]
    return (
        xlsx_extended(path, sheet, [[cells.get(key, "") for key in keys] for cells in new]) if new else None
    )


def paper_notebooks(issued: Issued, path: Path, encoding: str | None = None) -> dict[str, bytes]:
    """A notebook for each student who handed in a sheet, and b"" for each who is said not to have.

    A fault in any row refuses them all.
    """
    _, header, rows = _table(path, encoding)
    places = _answer_columns(issued, header, path)
    keys = [fold(cell) for cell in header]
    notebooks, faults, seen = {}, [], dict[str, int]()
    for number, row in rows.items():
        cells = dict(zip(keys, row, strict=True))
        answers = {name: row[place] for name, place in places.items()}
        if row == header or not any(answers.values()) and cells.get("handedin", "") in ("", "-"):
            continue
        if fold(cells.get("assignment", "")) not in ("", fold(issued.name)):
            raise InputError(f"{path} holds answers to '{cells['assignment']}', not to '{issued.name}'.")
        try:
            student = _student(issued, cells["studentid"])
            if seen.setdefault(student.id, number) != number:
                faults.append(f"rows {seen[student.id]} and {number} are both {student.id}'s")
            elif _handed_in(cells.get("handedin", ""), answers):
                kept = _as_kept(issued, student.id, answers, fold(cells.get("handedin", "")) in _MARKS)
                notebooks[student.id] = filled_notebook(issued, student.id, kept)
            else:
                notebooks[student.id] = b""
        except InputError as error:
            faults.append(f"row {number}: {error}")
    if faults:
        raise InputError(f"Nothing was collected from {path}: {listed(faults)}.")
    if not notebooks:
        raise InputError(f"{path} has no answers in it. Fill it in and save it first.")
    return notebooks


def _student(issued: Issued, student_id: str) -> Student:
    if student := issued.course.student(student_id) or issued.course.former(student_id):
        return student
    zeros = ", or it has lost its leading zeros" if student_id.isdecimal() else ""
    raise InputError(f"'{student_id}' is not in the class{zeros}")


def _handed_in(word: str, answers: dict[str, str]) -> bool:
    said, filled = fold(word) or word.strip("-"), [fold(text) for text in answers.values() if text]
    if said and said not in (*_MARKS, *f"{_YES} {_NO}".split()):
        raise InputError(f"'{word}' under handed_in is not understood; put yes, marks, absent or nothing")
    # A marker may write the word across the answers instead.
    if said not in _YES.split() and all(text in ("absent", "notsubmitted") for text in filled):
        return False
    if said in _NO.split():
        raise InputError(f"it has answers, but says '{word}' under handed_in; take out one or the other")
    return True


def _as_kept(issued: Issued, student_id: str, answers: dict[str, str], all_marks: bool) -> dict[str, str]:
    """Each mark by hand is kept with what it is out of, so that it keeps its share if the points change."""
    kept, bare = dict(answers), {}
    for part in issued.slots + issued.written:
        if not (match := _BY_HAND.fullmatch(answers[part.name])):
            continue
        given, most = (float(text.replace(",", ".")) for text in (match[1], match[2] or str(part.points)))
        # No number is a polygon. Anywhere else, only the word shows a mark.
        if match[3] or all_marks or isinstance(part, AnswerSlot) and part.kind == "polygon":
            if given > most:
                raise InputError(f"{part.label} is given {given:g} points, out of {most:g}")
            kept[part.name] = f"{given:g} of {most:g} points"
        elif given <= most and part.points:
            bare[part.name] = given
    for name in _perhaps_marks(issued, student_id, answers, bare) if bare else ():
        kept[name] += _MARK_OR_ANSWER
    for written in issued.written:
        if answers[written.name].casefold() in _NOTHING_WRITTEN:
            kept[written.name] = ""
        elif not answers[written.name] and any(answers.values()) and written.points:
            kept[written.name] = _LEFT_FOR_LATER
    return kept


def _perhaps_marks(
    issued: Issued, student_id: str, answers: dict[str, str], bare: dict[str, float]
) -> list[str]:
    """Of the `bare` numbers, each small enough to be a mark, those that cannot safely be taken for answers.

    A count, a ratio or a zero is bare by nature, so it is doubted only in a row that looks like marks.
    """
    parts = [part for variant in issued.variants(student_id) for part in variant.parts]
    small = [(slot, part) for slot, part in zip(issued.slots, parts, strict=True) if slot.name in bare]
    odd = any(bare[slot.name] and (units.shown(part.unit) or part.kind == "choice") for slot, part in small)
    rest = [answers[slot.name] for slot in issued.slots if slot.name not in bare and answers[slot.name]]
    full = len(small) > 1 and all(bare[slot.name] == slot.points for slot, _ in small)
    only_numbers = all(map(_BY_HAND.fullmatch, rest))
    drawn = any(slot.kind == "polygon" and answers[slot.name] for slot in issued.slots)
    return [slot.name for slot, _ in small] if odd or only_numbers and (full or drawn) else []


def with_hand_marks(work: Work) -> Work:
    """Only for a notebook that was made from a row here, since a student could type the same words."""
    answers = dict(work.answers)
    for name, answer in answers.items():
        if match := re.fullmatch(r"([\d.]+) of ([\d.]+) points", answer.text):
            answers[name] = replace(answer, credit=float(match[1]) / (float(match[2]) or 1))
        elif answer.text == _LEFT_FOR_LATER:
            answers[name] = FoundAnswer(
                doubt="Its cell in the spreadsheet is empty. Mark it from the student's sheet."
            )
        elif (text := answer.text.removesuffix(_MARK_OR_ANSWER)) != answer.text:
            answers[name] = FoundAnswer(
                text,
                f"The spreadsheet says only '{text}', which could be a mark or the student's answer. If the row "
                "holds marks, put marks under handed_in and collect it again.",
            )
    return replace(work, answers=answers, asides=())


def _table(path: Path, encoding: str | None) -> tuple[str, list[str], dict[int, list[str]]]:
    """The sheet's name, its header, and the rows below that."""

    def is_heading(cell: str) -> bool:
        return fold(cell) in (*_WHO, "handedin")

    tables = [
        (sheet.name, row, {below: cells for below, cells in sheet.rows.items() if below > number})
        for sheet in read_sheets(path, is_heading, encoding)
        for number, row in sheet.rows.items()
        if "studentid" in map(fold, row)
    ]
    # A header may be repeated down a long sheet.
    if (count := len({(name, *header) for name, header, _ in tables})) != 1:
        raise InputError(
            f"{path} should have one table with a student_id column, and has {count}. "
            "Start from the answers.xlsx that comes with the sheets to print."
        )
    return tables[0]


def _answer_columns(issued: Issued, header: list[str], path: Path) -> dict[str, int]:
    """A column is headed by a part's label, its name, or both. A missing one would be a silent zero."""
    places, header = {}, [unicodedata.normalize("NFKC", cell) for cell in header]
    for part in issued.slots + issued.written:
        label = re.escape(part.label).replace(r"\(", r" ?\(?").replace(r"\)", r"\)?")
        name = re.escape(unicodedata.normalize("NFKC", part.name))
        found = [i for i, cell in enumerate(header) if re.fullmatch(f"(?i:{label}( {name})?)|{name}", cell)]
        if len(found) != 1:
            raise InputError(f"{path} needs one column '{part.label} {part.name}', and has {len(found)}.")
        places[part.name] = found[0]
    return places
