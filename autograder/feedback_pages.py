"""Results as pages: one for each student, and a report on the class."""

import io
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import refusal, remedy
from assignments.parallel import Progress, each
from assignments.roster.students import listed
from assignments.storage import write_whole
from kinematics_core.errors import InputError

from .feedback import page
from .feedback.script import ScoredPart, ScoredProblem, Script, WrittenPart
from .intake.attempts import HandIns
from .reading.submitted_folder import pass_on
from .records import memo
from .reports.class_report import report
from .reports.given_out import page_path, page_versions, pages_behind
from .reports.results import NEEDS_REVIEW, Note, Result, current_results

PLATFORMS = ("moodle", "canvas", "brightspace")


def write_feedback(
    course: Course, assignment: str, progress: Progress = iter, note: Note = lambda message: None
) -> list[Path]:
    """A page for everyone whose work is graded, where nbgrader's release_feedback looks for it."""
    with course.locked():
        issued = Issued.open(course, assignment)
        graded = [result for result in current_results(course, issued.name, note) if result.folder]
        behind = pages_behind(issued, graded)
        memo.keep(
            issued, "feedback", page_versions(issued, [r for r in graded if r.student.id not in behind])
        )
        todo = [result for result in graded if result.student.id in behind]
        faults = list(filter(None, each(partial(_write_page, issued), todo, progress, seconds=0.05)))
        if faults:
            raise InputError(f"{len(faults)} page(s) could not be written, and the rest are. {faults[0]}")
        memo.keep(issued, "feedback", page_versions(issued, graded))
    if waiting := [result.student.id for result in graded if result.status == NEEDS_REVIEW]:
        note(f"These need review, and their pages say that they are not final: {listed(waiting, 30)}.")
    return [page_path(result) for result in graded]


def _write_page(issued: Issued, result: Result) -> str:
    """Returns why it could not be written."""
    assert result.folder
    try:
        pass_on(result.folder, "feedback", f"{issued.name}.html", feedback_page(issued, result))
    except (InputError, OSError) as error:
        return str(error)
    return ""


def zip_feedback(
    course: Course, pages: list[Path], to: str | None = None, note: Note = lambda message: None
) -> Path:
    """The pages, named as a platform knows whose they are, or else by id."""
    if not pages:
        raise InputError("Nothing is graded yet, so there is no feedback.")
    name = pages[0].stem
    entries = _entries(Issued.open(course, name), pages, to, note) if to else {}
    entries = entries or {f"{path.parents[1].name}-{path.name}": path for path in pages}
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for entry, path in entries.items():
            archive.write(path, entry)
    path = course.root / "exports" / f"{name}-feedback{f'-{to}' if to else ''}.zip"
    write_whole(path, data.getvalue())
    return path


def _entries(issued: Issued, pages: list[Path], to: str, note: Note) -> dict[str, Path]:
    if to not in PLATFORMS:
        raise InputError(
            f"No zip of feedback is known that {to.title()} takes. Use --zip, and send each page."
        )
    hand_ins, names = HandIns(issued), {}
    for path in pages:
        student = issued.course.student(path.parents[1].name)
        names[path] = student and hand_ins.return_name(student.id, to, f"{issued.name}-feedback.html")
    how = remedy("take that in", "collect", issued.name, "ZIP", worksheet=to == "moodle" and "FILE")
    if not any(names.values()):
        raise refusal(f"{to.title()} knows students by the names in its own download.", how)
    if unknown := [path.parents[1].name for path, name in names.items() if not name]:
        note(
            f"Their work did not come through {to.title()}, so send their pages yourself: {listed(unknown, 30)}."
        )
    return {name: path for path, name in names.items() if name}


def feedback_page(issued: Issued, result: Result) -> str:
    # The notes and flags speak to the instructor, and may name classmates.
    return page(issued.title, replace(_script(issued, result, figures=True), notes=(), flags=()))


def write_report(course: Course, assignment: str, note: Note = lambda message: None) -> Path:
    with course.locked():
        issued = Issued.open(course, assignment)
        found = current_results(course, issued.name, note, flags=True)
        path = course.root / "reports" / f"{issued.name}.html"
        write_whole(path, report(issued.title, (_script(issued, result) for result in found)))
    return path


def _script(issued: Issued, result: Result, figures: bool = False) -> Script:
    student, problems = result.student, []
    if result.parts and issued.has(student.id):
        parts = {part.slot.name: part for part in result.parts + result.written}
        drawn = issued.figures(student.id) if figures else [""] * len(issued.problems)
        for problem, variant, figure in zip(issued.problems, issued.variants(student.id), drawn, strict=True):
            own = [
                ScoredPart(p.slot.label, p.mark, p.score or 0.0, p.slot.points, p.settled, p.comment)
                for p in (parts[slot.name] for slot in problem.slots)
                if p.mark
            ]
            written = None
            if asked := problem.written:
                given = parts[asked.name]
                written = WrittenPart(
                    asked.label, asked.prompt, given.typed, given.score, asked.points, given.comment
                )
            problems.append(ScoredProblem(variant, problem.policy, own, written, figure))
    return Script(
        student.id,
        student.name,
        result.status,
        result.score,
        result.max_score,
        problems,
        result.late_penalty,
        result.notes,
        result.flags,
        result.late_sum,
    )
