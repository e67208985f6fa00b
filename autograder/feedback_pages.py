"""Results as pages: one for each student, and a report on the class."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

from assignments.course_folder import Course
from assignments.issue import Progress
from assignments.issued import Issued
from assignments.storage import write_whole

from .feedback import page
from .feedback.script import ScoredPart, ScoredProblem, Script
from .reading.submitted_folder import pass_on
from .reports.class_report import report
from .reports.results import Result, results


def write_feedback(course: Course, assignment: str, progress: Progress = iter) -> list[Path]:
    """A page for everyone whose work is graded, where nbgrader's release_feedback looks for it."""
    with course.locked():
        issued = Issued.open(course, assignment)
        graded = [result for result in results(course, issued.name) if result.folder]
        return [
            pass_on(result.folder, "feedback", f"{issued.name}.html", feedback_page(issued, result))
            for result in progress(graded)
        ]


def zip_feedback(course: Course, pages: list[Path]) -> Path:
    """nbgrader names every page after the assignment, which is no help outside its folders."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for each in pages:
            archive.write(each, f"{each.parents[1].name}-{each.name}")
    path = course.root / "exports" / f"{pages[0].stem}-feedback.zip"
    write_whole(path, data.getvalue())
    return path


def feedback_page(issued: Issued, result: Result) -> str:
    # The notes and flags speak to the instructor, and may name classmates.
    return page(issued.title, replace(_script(issued, result), notes=(), flags=()))


def write_report(course: Course, assignment: str) -> Path:
    issued = Issued.open(course, assignment)
    path = course.root / "reports" / f"{issued.name}.html"
    write_whole(path, report(issued.title, (_script(issued, each) for each in results(course, issued.name))))
    return path


def _script(issued: Issued, result: Result) -> Script:
    student, problems = result.student, []
    if result.parts and issued.has(student.id):
        parts = {
            part.slot.name: ScoredPart(
                part.slot.label, part.mark, part.score, part.slot.points, part.settled, part.comment
            )
            for part in result.parts
        }
        written = iter(result.written)
        for problem, variant in zip(issued.problems, issued.variants(student.id), strict=True):
            own = [parts[slot.name] for slot in problem.slots]
            problems.append(
                ScoredProblem(variant, problem.policy, own, next(written) if problem.written else None)
            )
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
    )
