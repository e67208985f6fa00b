"""All that `kinematics issue` does, for the command, the desk and the demo alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from assignments import parallel
from assignments.assignment_file import read_assignment
from assignments.course_folder import Course, assignment_name
from assignments.handouts import notebook
from assignments.issue import issue
from assignments.issued import Issued, is_issued, released_files
from assignments.messages import Message, remedy
from assignments.roster.ids import folder_name
from assignments.roster.students import listed
from assignments.storage import write_whole
from autograder.nbgrader_setup import release
from kinematics_core.errors import InputError

from .worksheet.page import bundle, groups, laid_out, page
from .worksheet.spec import Spec


@dataclass(frozen=True)
class HandedOut:
    """`edited` is a copy of a source notebook that was changed by hand. `folder` has each student's own files."""

    issued: Issued
    new: int
    kept: int
    edited: Path | None
    notebook: Path
    page: Path
    folder: Path | None
    notes: Sequence[str] = ()

    def lines(self) -> list[str]:
        """What to tell the instructor."""
        lines = [f"Students given new problems: {self.new}. Keeping the ones they had: {self.kept}."]
        lines += [f"Note: {note}" for note in self.notes]
        if self.edited:
            lines.append(f"The source notebook is written afresh. Your edited one is kept as {self.edited}")
        if self.kept and not self.new:
            ways = {"reword": "give them its new words", "correct": "correct their keys too"}
            remedies = (remedy(aim, verb, self.issued.name, "PROBLEM") for verb, aim in ways.items())
            lines.append(Message("A change to a family does not reach them by itself.", *remedies))
        lines.append(
            f"Hand out to {'them' if self.issued.assignment.retry else 'the whole class'}: {self.page}"
        )
        lines.append(f"For those who work in JupyterLab: {self.notebook}")
        if self.folder:
            lines.append(f"Or one to each student, from: {self.folder}")
        return lines


def hand_out(
    course: Course,
    name: str,
    *,
    each: bool = False,
    afresh: bool = False,
    progress: Callable[[str], parallel.Progress] = lambda _: iter,
) -> HandedOut:
    """Give problems to those who have none, and write the class's page and notebook.

    `each` writes them for each student too. `progress` is given the name of each long step.
    """
    with course.locked():
        drawing = _meanwhile(_import_nbgrader, progress("Drawing problems"))
        to, notes = _offered(course, name)
        drawn = issue(course, name, afresh=afresh, progress=drawing, to=to)
        issued = drawn.issued
        released, path = released_files(course, issued.name)
        own = course.root / "handouts" / issued.name
        # Files written earlier must not fall behind the class's.
        folder = own if each or own.is_dir() else None
        lay_out = partial(_lay_out, issued, folder)
        writing = _meanwhile(partial(release, issued), progress("Writing the page"))
        bundles = list(parallel.each(lay_out, groups(issued), writing, seconds=0.1))
        write_whole(path, page(issued, bundles, released.read_text(encoding="utf-8")))
    return HandedOut(
        issued, drawn.new, drawn.kept, drawn.edited, released, path, folder, [*drawn.notes, *notes]
    )


def _offered(course: Course, name: str) -> tuple[list[str] | None, list[str]]:
    """Whom a retry is for, and what to say of that."""
    if not (retry := read_assignment(course.assignment_file(name)).retry):
        return None, []
    from autograder.reports.retries import offered

    to, unknown = offered(course, retry.of, retry.below)
    notes = [f"Below {retry.below:.0%} in {retry.of}: {listed(to, 30) or 'nobody'}."]
    if unknown:
        notes.append(
            f"These still need review, so issue it again once they are marked: {listed(unknown, 30)}."
        )
    if not to and unknown and not is_issued(course, assignment_name(name)):
        raise InputError(" ".join(notes))
    return to, notes


def _meanwhile(job: Callable[[], object], progress: parallel.Progress) -> parallel.Progress:
    """Progress is first asked for once the workers have begun, so this process does `job` beside them."""

    def follow(tasks: Sequence[Any]) -> Iterable[Any]:
        job()
        return progress(tasks)

    return follow


def _import_nbgrader() -> None:
    """It takes seconds."""
    for module in ("autograder.nbgrader_steps", "autograder.records.gradebook", "alembic.script"):
        import_module(module)


def _lay_out(issued: Issued, folder: Path | None, ids: Sequence[str]) -> Spec:
    """Some students' share of the class's page. Given a folder, it writes their own files there too."""
    problems = {student_id: laid_out(issued, student_id) for student_id in ids}
    if folder:
        for student_id, lines in problems.items():
            stem = f"{issued.name}-{folder_name(student_id)}"
            own = notebook.dumps(notebook.personal_notebook(issued, student_id))
            write_whole(folder / f"{stem}.ipynb", own)
            write_whole(
                folder / f"{stem}.html", page(issued, [bundle(issued, {student_id: lines})], own, student_id)
            )
    return bundle(issued, problems)
