"""All that `kinematics issue` does, for the command, the desk and the demo alike."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issue import Progress, issue
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.storage import write_whole
from autograder.nbgrader_setup import release

from .worksheet.page import Pages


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

    def lines(self) -> list[str]:
        """What to tell the instructor."""
        lines = [f"Students given new problems: {self.new}. Keeping the ones they had: {self.kept}."]
        if self.edited:
            lines.append(f"The source notebook is written afresh. Your edited one is kept as {self.edited}")
        if self.kept and not self.new:
            lines.append("A change to a family reaches them only with --replace.")
        lines.append(f"Hand out to the whole class: {self.page}")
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
    progress: Callable[[str], Progress] = lambda _: iter,
) -> HandedOut:
    """Give problems to those who have none, and write the class's page and notebook.

    `each` writes them for each student too. `progress` is given the name of each long step.
    """
    with course.locked():
        drawn = issue(course, name, afresh=afresh, progress=progress("Drawing problems"))
        issued = drawn.issued
        released = release(issued)
        pages = Pages(issued, progress("Writing the page"))
        page = released.with_suffix(".html")
        write_whole(page, pages.for_class(released.read_text(encoding="utf-8")))
        folder = course.root / "handouts" / issued.name
        # Files written earlier must not fall behind the class's.
        each = each or any(folder.glob("*.ipynb"))
        for student in progress("Writing each student's own")(course.students) if each else ():
            stem = f"{issued.name}-{folder_name(student.id)}"
            own = notebook.dumps(notebook.personal_notebook(issued, student.id))
            write_whole(folder / f"{stem}.ipynb", own)
            write_whole(folder / f"{stem}.html", pages.for_student(student.id, own))
    return HandedOut(issued, drawn.new, drawn.kept, drawn.edited, released, page, folder if each else None)
