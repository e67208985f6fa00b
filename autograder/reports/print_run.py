"""What an instructor prints for a paper assignment: the sheets, their key, and a table for the answers."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path

from assignments.handouts.pdf import A4, Document
from assignments.handouts.printed_sheet import add_sheet, who
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from assignments.storage import write_whole
from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Part

from ..intake.typed_in import blank_workbook
from ..marking import model_answer
from ..marking.wording import amount, vector_words


def write_papers(
    issued: Issued,
    students: list[Student],
    size: tuple[float, float] = A4,
    one_file: bool = False,
    progress: Callable[[list[Student]], Iterable[Student]] = iter,
) -> Path:
    """Write sheets for `students`, and the key and answers.xlsx for the class. Returns their folder."""
    folder = issued.course.root / "paper" / issued.name
    together = Document(size)
    for student in progress(students):
        document = together if one_file else Document(size)
        add_sheet(document, issued, student)
        if not one_file:
            write_whole(folder / "sheets" / f"{folder_name(student.id)}.pdf", document.finish())
    if one_file:
        write_whole(folder / "sheets.pdf", together.finish())
    everyone = [student for student in issued.course.students if issued.has(student.id)]
    write_whole(folder / "key.pdf", _key(issued, everyone, size))
    if not (folder / "answers.xlsx").exists():  # it may have been filled in
        write_whole(folder / "answers.xlsx", blank_workbook(issued, everyone))
    return folder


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
    turn = f"within {math.degrees(policy.direction_band(part)):.1f}°"
    if part.kind == "count":
        return "exactly"
    if part.kind != "quantity":
        radii = {name: amount(policy.point_band(part, name), part.unit, 3) for name in part.points}
        return "; ".join(f"{name} within {radius}" for name, radius in radii.items()) or turn
    key, band = 0.0 if is_zero(part.value, part.band) else abs(part.value), policy.band(part)
    limits = f"{amount(max(key - band, 0), part.unit, 4)} to {amount(key + band, part.unit, 4)}"
    return f"{limits}, {turn}" if part.sense == "direction" and key else limits
