"""A course with a simulated class, ready to grade. Running it again only adds what is missing."""

import hashlib
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from assignments.assignment_file import starting_text
from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issue import Progress, issue
from assignments.issued import Issued
from assignments.storage import write_whole
from autograder.intake import collect
from autograder.nbgrader_setup import create_course, release
from autograder.reports.print_run import write_papers
from kinematics_core.errors import InputError

from .simulated import filled_in, simulated_answers, simulated_class

NAME, EXAM = "demo", "exam"

_EXAM_FILE = """title = "A test on paper, simulated and scanned"

[[problems]]
family = "four-bar-polygon"
"""
_MOST_CANDIDATES = 30
# The first few sit it: one is right, one draws a wrong step, and one changes an answer.
_MANNERS = (("1(a)", "right"), ("1(a)", "wrong step"), ("1(b)", "corrected"))

# Known to all, so that every demo is the same. It is also how an earlier demo is recognised.
_SECRET = hashlib.sha256(b"kinematics demo").hexdigest()


def demo_course(root: Path, size: int) -> Course:
    students = simulated_class(size)
    if root.exists() and not _is_free(Course(root)):
        raise InputError(f"{root} holds other work. Give the demo a new or empty folder.")
    course = create_course(root, _SECRET)
    with course.locked():
        course.enrol(students)
        if not course.assignment_file(NAME).exists():
            write_whole(course.assignment_file(NAME), starting_text(NAME))
    return course


def is_demo(course: Course) -> bool:
    return course.secret == _SECRET.encode()


def _is_free(course: Course) -> bool:
    """Whether a folder is empty, or is a demo whose class is still the simulated one."""
    if course.exists:
        return is_demo(course) and course.students == simulated_class(len(course.students))
    return course.root.is_dir() and not any(
        path.is_file() and not path.name.startswith(".") for path in course.root.rglob("*")
    )


def sit_exam(course: Course, progress: Progress = iter) -> None:
    """Print a short test, have a few students fill it in, and collect the simulated copier's PDF."""
    from .simulated_scans import Copier, Habits, simulate_scans  # slow to import

    if course.history.ever(EXAM, "collect"):
        return
    if not course.assignment_file(EXAM).exists():
        write_whole(course.assignment_file(EXAM), _EXAM_FILE)
    issued = issue(course, EXAM, to=[student.id for student in course.students[:_MOST_CANDIDATES]]).issued
    release(issued)
    sitting = course.students[: len(_MANNERS)]
    write_papers(issued, sitting, scan=True)
    manners = {(student.id, part): way for student, (part, way) in zip(sitting, _MANNERS, strict=False)}
    with TemporaryDirectory() as folder:
        scans = simulate_scans(issued, Path(folder), Copier(dpi=150), Habits(0, 0, manners))
        collect(course, EXAM, scans.files[0], page_progress=progress)


def hand_in(issued: Issued, progress: Progress = iter) -> None:
    course, students = issued.course, issued.course.students
    released = (course.root / "release" / NAME / f"{NAME}.ipynb").read_bytes()
    for index, student in enumerate(progress(students)):
        folder = course.submitted(student.id, NAME)
        answers = simulated_answers(issued, students, index)
        if answers is not None and not any(folder.glob("*.ipynb")):
            write_whole(folder / "timestamp.txt", f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S.%f} UTC")
            write_whole(folder / "submission_secret.txt", hashlib.sha256(student.id.encode()).hexdigest())
            write_whole(
                folder / f"{NAME}.ipynb", notebook.dumps(filled_in(released, issued, student.id, answers))
            )
