"""What an instructor prints for a paper assignment: the sheets, their key, and a table for the answers."""

import hashlib
import math
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from assignments.course_folder import Course
from assignments.handouts.cover import Cover
from assignments.handouts.pdf import A4, Document
from assignments.handouts.printed_sheet import add_sheet, who
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from assignments.storage import read_stored, write_stored, write_whole
from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Part
from kinematics_core.errors import InputError

from ..intake.typed_in import blank_workbook, with_rows_for
from ..marking import model_answer
from ..marking.wording import amount, vector_words


def write_papers(
    issued: Issued,
    students: list[Student],
    size: tuple[float, float] = A4,
    one_file: bool = False,
    progress: Callable[[list[Student]], Iterable[Student]] = iter,
    note: Callable[[str], None] = lambda message: None,
) -> Path:
    """Write sheets for `students`, and the key and answers.xlsx for the class. Returns their folder.

    Whatever an earlier run wrote is brought up to date too, so that nothing stale can be printed.
    """
    course, folder = issued.course, issued.course.root / "paper" / issued.name
    with course.locked():
        everyone = [student for student in course.students if issued.has(student.id)]
        own = {f"sheets/{folder_name(student.id)}.pdf": [student] for student in everyone + students}
        wanted = {"sheets.pdf": students} if one_file else {n: s for n, s in own.items() if s[0] in students}
        record = folder / ".printed.json"
        printed = read_stored(record)["files"] if record.exists() else {}
        for name, theirs in {**own, "sheets.pdf": everyone}.items():
            if (
                name not in wanted
                and (folder / name).exists()
                and printed.get(name) != _digest(issued, theirs)
            ):
                wanted[name] = theirs
        _remove_others(course, folder, own)
        documents = {name: Document(size) for name in wanted}
        for student in progress(list(dict.fromkeys(each for theirs in wanted.values() for each in theirs))):
            for name in (f"sheets/{folder_name(student.id)}.pdf", "sheets.pdf"):
                if student in wanted.get(name, ()):
                    add_sheet(documents[name], issued, student)
                    if len(wanted[name]) == 1:
                        write_whole(folder / name, documents.pop(name).finish())
        for name, document in documents.items():
            write_whole(folder / name, document.finish())
        write_stored(record, {"files": printed | {name: _digest(issued, wanted[name]) for name in wanted}})
        write_whole(folder / "key.pdf", _key(issued, everyone, size))
        _write_answers(issued, everyone, folder / "answers.xlsx", note)
    return folder


def _digest(issued: Issued, students: list[Student]) -> str:
    """Changes with anything that these students' sheets show."""
    shown = [(who(student), issued.views(student.id)) for student in students]
    return hashlib.sha256(repr((Cover.of(issued), shown)).encode()).hexdigest()[:16]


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
        note(f"{path.name} has a row for each new student. The file as it was is {copy}.")


def _key(issued: Issued, students: list[Student], size: tuple[float, float]) -> bytes:
    document = Document(size)
    document.heading = (issued.title, "Answer key, with the bands for full marks")
    for student in students:
        document.make_room(12 + 4.5 * len(issued.slots))
        document.y += 3
        document.write(who(student), bold=True)
        for problem, variant in zip(issued.problems, issued.variants(student.id), strict=True):
            parts = {part.name: part for part in variant.parts}
            for slot in problem.slots:
                part = parts[slot.part]
                line = f"{slot.part}: {_answer(part)} [{band_words(part, problem.policy)}]"
                document.write(line, 2.9, label=slot.label, indent=11)
    return document.finish()


def _answer(part: Part) -> str:
    if part.kind != "polygon":
        return model_answer(part)
    # On paper, a polygon is measured with a ruler and a protractor.
    return "; ".join(f"{name} = {vector_words(point, part.unit)}" for name, point in part.points.items())


def band_words(part: Part, policy: Policy) -> str:
    if part.kind in ("count", "choice"):
        return "exactly"
    turn = f"within {math.degrees(policy.direction_band(part)):.1f}°"
    if part.kind != "quantity":
        radii = {name: amount(policy.point_band(part, name), part.unit, 3) for name in part.points}
        return "; ".join(f"{name} within {radius}" for name, radius in radii.items()) or turn
    key, band = 0.0 if is_zero(part.value, part.band) else abs(part.value), policy.band(part)
    limits = f"{amount(max(key - band, 0), part.unit, 4)} to {amount(key + band, part.unit, 4)}"
    return f"{limits}, {turn}" if part.sense == "direction" and key else limits
