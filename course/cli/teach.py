"""The instructor's verbs, in the order of a term: init, enrol, new, issue, grade, feedback and report."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kinematics_core.errors import InputError

from .platforms import note, roster_options

if TYPE_CHECKING:
    from assignments.course_folder import Course


def _course() -> Course:
    from assignments.course_folder import Course

    return Course.find()


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Make DIR a course. Nothing that is there is overwritten."""
    from assignments.course_folder import Course
    from autograder.nbgrader_setup import create_course

    if not Course(folder).exists:
        for parent in folder.resolve().parents:
            if Course(parent).exists:
                raise InputError(f"{parent} is a course already. Work there, or make the new one outside it.")
    course = create_course(folder)
    click.echo(f"The course is in {course.root}. Keep its private folder from students, and back it up.")
    click.echo("Next, in that folder: kinematics enrol ROSTER")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--add", is_flag=True, help="Add to the class, and drop nobody.")
@click.option("--replace", is_flag=True, help="Go on even if that drops the whole class.")
@roster_options
def enrol(file: Path, add: bool, replace: bool, **options: Any) -> None:
    """Load the class from a roster. Nobody's problems or grades change."""
    from assignments.ids import plain_id
    from assignments.issued import issued_names
    from assignments.roster import listed, read_roster
    from autograder.gradebook import open_gradebook, save_class

    from ..demo import is_demo

    course = _course()
    given = read_roster(file, note=note, **options)
    with course.locked(), open_gradebook(course) as gradebook:
        ids = {plain_id(student.id) for student in given}
        absent = [student for student in course.students if plain_id(student.id) not in ids]
        new = [student.id for student in given if not course.student(student.id)]
        if absent == course.students and absent and issued_names(course) and not (add or replace):
            raise InputError(
                f"Nobody in the class ({listed([student.id for student in absent], 3)}) is in {file} "
                f"({listed(new, 3)}). Give --add to add these students, --id-column if their ids are in "
                "another column, or --replace to drop the whole class."
            )
        course.enrol([*absent, *given] if add else given)
        save_class(gradebook, course)
    click.echo(f"Students in the class: {len(course.students)} ({len(new)} new).")
    if is_demo(course):
        note("This is a demo, whose secret is public. For a real class, start with `kinematics init`.")
    if absent and not add:
        click.echo(f"Dropped, with their work kept: {listed([student.id for student in absent], 30)}.")
    if new and (names := issued_names(course)):
        click.echo(f"To give the new students problems, issue again: {', '.join(names)}.")


@click.command()
@click.argument("name", required=False)
@click.option("--from", "ready", metavar="READY", help="Start from this ready assignment.")
def new(name: str | None, ready: str | None) -> None:
    """Write the assignment file NAME.toml. With no NAME, list the ready assignments."""
    from assignments.assignment import read_assignment, ready_assignments, starting_text
    from kinematics_core.files import write_whole

    if name is None and ready is None:
        for stem, path in ready_assignments().items():
            click.echo(f"{stem:<28}{read_assignment(path).title}")
        return
    path = _course().assignment_file(name or ready or "")
    if path.exists():
        raise InputError(f"{path} is there already. Edit it, or choose another name.")
    write_whole(path, starting_text(path.stem, ready))
    click.echo(f"Wrote {path}. Edit it, then run: kinematics issue {path.stem}")


@click.command()
@click.argument("assignment")
@click.option("--each", is_flag=True, help="Also write one notebook for each student, in handouts/.")
@click.option("--replace", is_flag=True, help="Give everyone new problems. Old notebooks stop being valid.")
def issue(assignment: str, each: bool, replace: bool) -> None:
    """Give every student their own problems, and write the notebook to hand out."""
    from assignments import issue as issuing
    from autograder.nbgrader_setup import release

    from .summary import bar

    course = _course()
    with course.locked():
        handout = issuing.issue(course, assignment, afresh=replace, progress=bar("Drawing problems"))
        path = release(handout.issued)
        folder = course.root / "handouts" / handout.issued.name
        # Notebooks written earlier must not fall behind the class's.
        each = each or any(folder.glob("*.ipynb"))
        if each:
            issuing.write_personal(handout.issued, bar("Writing notebooks"))
    click.echo(f"Students given new problems: {handout.new}. Keeping the ones they had: {handout.kept}.")
    if handout.edited:
        click.echo(f"The source notebook is written afresh. Your edited one is kept as {handout.edited}")
    if handout.kept and not handout.new:
        click.echo("A change to a family reaches them only with --replace.")
    click.echo(f"Hand out to the whole class: {path}")
    if each:
        click.echo(f"Or one to each student, from: {folder}")


@click.command()
@click.argument("assignment")
def grade(assignment: str) -> None:
    """Grade or regrade every submission into nbgrader's gradebook, without running any."""
    from assignments.issued import Issued
    from assignments.roster import listed
    from autograder import grade as grading
    from autograder.received import Received
    from autograder.results import results

    from .summary import bar, show_class, show_moves

    course = _course()
    graded = grading.grade(course, assignment, bar("Grading"))
    show_moves(graded.moved)
    issued, found = Issued.open(course, assignment), results(course, assignment)
    show_class(found)
    if late := [result.student.id for result in found if result.late_penalty]:
        click.echo(f"Penalised as late: {listed(late, 30)}.")
    if unsettled := Received.open(course, issued.name).unsettled:
        click.echo(
            f"{len(unsettled)} collected file(s) are not settled: see `kinematics collect {issued.name}`."
        )
    if graded.strays:
        click.echo(f"Not in the class, so in no export: {listed(graded.strays, 30)}.")
    if graded.gone:
        click.echo(f"Still in the gradebook, but no longer in submitted/: {listed(graded.gone, 30)}.")
    if graded.moved:
        click.echo("Feedback pages, reports and exports show the old scores until you write them again.")
    if not graded.count:
        click.echo(f"Nothing is in submitted/ yet. Take work in with `kinematics collect {assignment} ZIP`.")
    if graded.unwritten:
        raise InputError(
            f"Every score is saved, but {len(graded.unwritten)} marked notebook(s) could not be written for "
            f"the formgrader. Mend that, and grade again. {graded.unwritten[0]}"
        )


@click.command()
@click.argument("assignment")
@click.argument("student")
@click.option("--days", type=click.FloatRange(0, 1000), required=True, help="0 takes an extension away.")
def extend(assignment: str, student: str, days: float) -> None:
    """Give a student longer, before or after they hand in."""
    from assignments.issued import Issued
    from autograder.gradebook import grant_extension

    issued = Issued.open(_course(), assignment)
    due = grant_extension(issued, student, days)
    click.echo(f"Their work is due {due:%Y-%m-%d %H:%M} UTC. It counts from the next `kinematics grade`.")


@click.command()
@click.argument("assignment")
@click.option("--zip", "zipped", is_flag=True, help="Also put the pages in one zip, each named by its id.")
def feedback(assignment: str, zipped: bool) -> None:
    """Write a feedback page for each graded student."""
    from autograder.feedback_pages import write_feedback, zip_feedback

    from .summary import bar

    course = _course()
    pages = write_feedback(course, assignment, bar("Writing feedback"))
    if not pages:
        raise InputError(f"Nothing is graded yet. Run `kinematics grade {assignment}` first.")
    click.echo(f"Pages written: {len(pages)}, such as {pages[0]}")
    if zipped:
        click.echo(f"All of them, to send out one by one: {zip_feedback(course, pages)}")


@click.command()
@click.argument("assignment")
def report(assignment: str) -> None:
    """Write a page on how the class did."""
    from autograder.feedback_pages import write_report

    click.echo(f"Wrote {write_report(_course(), assignment)}")


@click.command()
@click.argument(
    "folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path), default="demo-course"
)
@click.option("--students", type=click.IntRange(1, 5000), default=30, show_default=True)
def demo(folder: Path, students: int) -> None:
    """Build a course in DIR (demo-course) with a simulated class, and grade it."""
    from autograder import grade as grading
    from autograder.exports import export
    from autograder.feedback_pages import write_feedback, write_report
    from autograder.results import results

    from ..demo import NAME, demo_course, hand_in, hand_out
    from .summary import bar, show_class, show_habits

    course = demo_course(folder, students)
    with course.locked():
        issued = hand_out(course, bar("Drawing problems"))
        hand_in(issued, bar("Handing in"))
        grading.grade(course, NAME, bar("Grading"))
        pages = write_feedback(course, NAME, bar("Writing feedback"))
        found = results(course, NAME)
        places = {
            "The notebook": course.root / "release" / NAME / f"{NAME}.ipynb",
            "Grades": export(course, NAME, path=course.root / "grades.csv"),
            "A feedback page": pages[min(2, len(pages) - 1)],
            "The class report": write_report(course, NAME),
        }
    for problem in issued.problems:
        click.echo(f"Problem {problem.number}: {problem.title}")
    show_habits(found)
    show_class(found)
    click.echo()
    for what, path in places.items():
        click.echo(f"{what + ':':<18}{path}")


COMMANDS = (init, enrol, new, issue, grade, extend, feedback, report, demo)
