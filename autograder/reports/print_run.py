"""What an instructor prints for a paper assignment: the sheets, their key, and a table for the answers."""

import hashlib
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from assignments.course_folder import Course
from assignments.handouts.cover import Cover
from assignments.handouts.lettering import printable
from assignments.handouts.pdf import A4, Document
from assignments.handouts.pdf_file import SealedPage, pdf_bytes
from assignments.handouts.printed_sheet import add_sheet, who
from assignments.issued import Issued
from assignments.messages import Message, remedy
from assignments.parallel import Progress, each
from assignments.roster.ids import folder_name
from assignments.roster.students import Student, listed
from assignments.scanned.printings import keep_printing
from assignments.scanned.sheet import scan_sheets
from assignments.storage import read_stored, write_stored, write_whole
from kinematics_core.errors import InputError

from ..intake.typed_in import blank_workbook, with_rows_for
from .printed_key import band_words as band_words
from .printed_key import key_pdf

_ONE_FILE = "sheets.pdf"


class SheetStyle(NamedTuple):
    size: tuple[float, float]
    scan: bool


class _Drawn(NamedTuple):
    pages: list[SealedPage]
    layout: dict[str, Any] | None


def write_papers(
    issued: Issued,
    students: list[Student],
    size: tuple[float, float] = A4,
    one_file: bool = False,
    progress: Progress = iter,
    note: Callable[[str], None] = lambda message: None,
    *,
    scan: bool = False,
) -> Path:
    """Write sheets for `students`, and the key and answers.xlsx for the class. Returns their folder.

    Whatever an earlier run wrote is brought up to date too, so that nothing stale can be printed.
    """
    course, folder = issued.course, issued.course.root / "paper" / issued.name
    style = SheetStyle((size[0], size[1]), scan)
    with course.locked():
        everyone = [student for student in course.students if issued.has(student.id)]
        holds = {_own_file(student): [student] for student in everyone + students}
        # layout.json counts the pages of each student's own file, so sheets for scanning always have one.
        asked = {_own_file(student): [student] for student in students if scan or not one_file}
        asked |= {_ONE_FILE: students} if one_file else {}
        record = folder / ".printed.json"
        stored = read_stored(record) if record.exists() else {}
        digests = stored.get("files", {})
        styles = {name: SheetStyle(tuple(was[0]), was[1]) for name, was in stored.get("styles", {}).items()}

        wanted, whole_class = (
            {name: (theirs, style) for name, theirs in asked.items()},
            {*students} >= {*everyone},
        )
        for name, theirs in {**holds, _ONE_FILE: everyone}.items():
            if name not in wanted and (folder / name).exists():
                kept = style if whole_class else styles.get(name, style._replace(scan=False))
                if kept != styles.get(name, kept) or digests.get(name) != _digest(issued, theirs, kept):
                    wanted[name] = theirs, kept

        jobs = [*dict.fromkeys((student, kept) for theirs, kept in wanted.values() for student in theirs)]
        sheets = each(partial(_draw, issued), jobs, progress, seconds=0.02 * len(issued.problems))
        drawn = {job: found for found, job in zip(sheets, jobs, strict=True)}
        course.kept.seal("private/printed")
        _remove_others(course, folder, holds)
        for name, (theirs, kept) in wanted.items():
            write_whole(
                folder / name, pdf_bytes([p for student in theirs for p in drawn[student, kept].pages])
            )
            digests[name], styles[name] = _digest(issued, theirs, kept), kept
        fresh = {
            s.id: drawn[s, kept].layout for name, (own, kept) in wanted.items() if name in holds for s in own
        }
        _write_layout(folder / "layout.json", [student.id for (student,) in holds.values()], fresh)
        write_stored(record, {"files": digests, "styles": styles})
        write_whole(folder / "key.pdf", key_pdf(issued, everyone, size, iter))
        _write_answers(issued, everyone, folder / "answers.xlsx", note)

    if unnamed := [student.id for student in students if not printable(student.name)]:
        note(
            f"No font on this computer can print the name of {listed(unnamed)}, so those sheets show only the id."
        )
    if not scan and (folder / "layout.json").exists():
        again = remedy("print them for scanning", "paper", issued.name, scan=True)
        note(Message("These sheets cannot be scanned, though the rest of the class's can.", again))
    return folder


def _own_file(student: Student) -> str:
    return f"sheets/{folder_name(student.id)}.pdf"


def _draw(issued: Issued, job: tuple[Student, SheetStyle]) -> _Drawn:
    student, style = job
    if not style.scan:
        add_sheet(document := Document(style.size), issued, student)
        return _Drawn(document.sealed(), None)
    printing, pages = scan_sheets(issued, student, style.size)
    keep_printing(issued.course, printing, pdf_bytes(pages))
    return _Drawn(pages, printing.public())


def _digest(issued: Issued, students: list[Student], style: SheetStyle) -> str:
    """Changes with anything that these students' sheets show."""
    shown = [(who(student), issued.views(student.id)) for student in students]
    # The marking decides how many figures there are to fill in.
    marking = [(issued.edition, problem.policy) for problem in issued.problems if style.scan]
    return hashlib.sha256(repr((Cover.of(issued), shown, *marking)).encode()).hexdigest()[:16]


def _write_layout(path: Path, ids: list[str], fresh: dict[str, Any]) -> None:
    """An entry for each student whose own file is for scanning. Nothing here reads scans by it."""
    earlier: dict[str, Any] = {}
    if path.exists() and not fresh.keys() >= {*ids}:
        with suppress(InputError):
            earlier = read_stored(path).get("students", {})
    if entries := {id_: entry for id_ in ids if (entry := fresh.get(id_, earlier.get(id_)))}:
        write_stored(path, {"students": entries})
    else:
        path.unlink(missing_ok=True)


def _remove_others(course: Course, folder: Path, own: Collection[str]) -> None:
    """The sheets of those who have dropped, or have another id now."""
    for path in folder.glob("sheets/*.pdf"):
        if f"sheets/{path.name}" not in own and (course.student(path.stem) or course.former(path.stem)):
            path.unlink()


def _write_answers(issued: Issued, students: list[Student], path: Path, note: Callable[[str], None]) -> None:
    """It may have been filled in, so rows are only added, and the file as it was is kept beside it."""
    if not path.exists():
        write_whole(path, blank_workbook(issued, students))
        return
    try:
        changed = with_rows_for(issued, path, students)
    except InputError as error:
        raise InputError(
            f"{error} Mend it, or move it away to get a new one. The sheets are written."
        ) from None
    if changed:
        before = path.read_bytes()
        copy = path.with_name("earlier") / f"answers-{hashlib.sha256(before).hexdigest()[:8]}.xlsx"
        write_whole(copy, before)
        write_whole(path, changed)
        note(
            f"{path.name} is brought up to date, with all that was typed in it. The file as it was is {copy}."
        )
