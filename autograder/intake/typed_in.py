"""Answers from paper, typed into a spreadsheet. Each row becomes a notebook, and is marked like any other."""

import re
from pathlib import Path

from assignments.issued import Issued
from assignments.roster.headings import fold
from assignments.roster.students import Student, listed
from assignments.spreadsheets.rows import read_sheets, xlsx_bytes
from kinematics_core.errors import InputError

from ..reading.submitted_folder import filled_notebook

SUFFIXES = (".xlsx", ".ods", ".csv", ".tsv", ".txt", ".xls")

_HOW = (
    "Type each answer as the student wrote it, with its unit and sense: 4.8 rad/s cw",
    "A centre: (120, -45) mm, or 130 mm at 20°, or infinity at 90°",
    "A polygon, measured from its pole: b = 0.5 m/s at 300°; c = 0.38 m/s at 120°",
    "A row with no answers counts as not submitted. For a sheet that came back blank, put yes under handed_in.",
    "For a written part, type the words or just 'on paper', and give its score in the formgrader.",
)


def blank_workbook(issued: Issued, students: list[Student]) -> bytes:
    headings = [f"{part.label} {part.name}" for part in issued.slots + issued.written]
    rows = [[student.id, student.name, issued.name, "", *[""] * len(headings)] for student in students]
    steps = [*_HOW, f"Save, then run: kinematics collect {issued.name} paper/{issued.name}/answers.xlsx"]
    return xlsx_bytes(
        {
            "Answers": [["student_id", "name", "assignment", "handed_in", *headings], *rows],
            "How to fill this in": [["How to fill this in"], *([step] for step in steps)],
        }
    )


def paper_notebooks(issued: Issued, path: Path, encoding: str | None = None) -> dict[str, bytes]:
    """A notebook for each student who handed in a sheet. A fault in any row refuses them all."""
    header, rows = _table(path, encoding)
    places = _answer_columns(issued, header, path)
    keys = [fold(cell) for cell in header]
    notebooks, faults, seen = {}, [], dict[str, int]()
    for number, row in rows.items():
        cells = dict(zip(keys, row, strict=True))
        answers = {name: row[place] for name, place in places.items()}
        if not any(answers.values()) and fold(cells.get("handedin", "")) in ("", "no", "n", "0", "false"):
            continue
        student = issued.course.student(cells["studentid"])
        if fold(cells.get("assignment", "")) not in ("", fold(issued.name)):
            raise InputError(f"{path} holds answers to '{cells['assignment']}', not to '{issued.name}'.")
        if student is None:
            zeros = ", or it has lost its leading zeros" if cells["studentid"].isdecimal() else ""
            faults.append(f"row {number}: '{cells['studentid']}' is not in the class{zeros}")
        elif seen.setdefault(student.id, number) != number:
            faults.append(f"rows {seen[student.id]} and {number} are both {student.id}'s")
        else:
            notebooks[student.id] = filled_notebook(issued, student.id, answers)
    if faults:
        raise InputError(f"Nothing was collected from {path}: {listed(faults)}.")
    if not notebooks:
        raise InputError(f"{path} has no answers in it. Fill it in and save it first.")
    return notebooks


def _table(path: Path, encoding: str | None) -> tuple[list[str], dict[int, list[str]]]:
    def is_heading(cell: str) -> bool:
        return fold(cell) in ("studentid", "name", "assignment", "handedin")

    tables = [
        (row, {below: cells for below, cells in sheet.rows.items() if below > number})
        for sheet in read_sheets(path, is_heading, encoding)
        for number, row in sheet.rows.items()
        if "studentid" in map(fold, row)
    ]
    if len(tables) != 1:
        raise InputError(
            f"{path} should have one table with a student_id column, and has {len(tables)}. "
            "Start from the answers.xlsx that `kinematics paper` writes."
        )
    return tables[0]


def _answer_columns(issued: Issued, header: list[str], path: Path) -> dict[str, int]:
    """A column is headed by a part's label, its name, or both. A missing one would be a silent zero."""
    places = {}
    for part in issued.slots + issued.written:
        label = re.escape(part.label).replace(r"\(", r" ?\(?").replace(r"\)", r"\)?")
        name = re.escape(part.name)
        found = [i for i, cell in enumerate(header) if re.fullmatch(f"(?i:{label}( {name})?)|{name}", cell)]
        if len(found) != 1:
            raise InputError(f"{path} needs one column '{part.label} {part.name}', and has {len(found)}.")
        places[part.name] = found[0]
    return places
