"""`kinematics demo`: a whole assignment, with a simulated class."""

from __future__ import annotations

from pathlib import Path

import click


@click.command()
@click.argument(
    "folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path), default="demo-course"
)
@click.option("--students", type=click.IntRange(1, 5000), default=30, show_default=True)
@click.option("--show", is_flag=True, help="Then open the student's page, two of feedback, and the desk.")
@click.pass_context
def demo(context: click.Context, folder: Path, students: int, show: bool) -> None:
    """Build a course in DIR (demo-course) with a simulated class, and grade it."""
    import webbrowser

    from autograder import grade as grading
    from autograder.feedback_pages import write_feedback, write_report
    from autograder.reports.exports import export
    from autograder.reports.results import results

    from ..demo import EXAM, NAME, demo_course, hand_in, sit_exam
    from ..handing_out import hand_out
    from .lab import desk
    from .summary import bar, show_class, show_habits

    course = demo_course(folder, students)
    with course.locked():
        sit_exam(course, bar("Reading scans"))
        grading.grade(course, EXAM)
        handed = hand_out(course, NAME, progress=bar)
        issued = handed.issued
        hand_in(issued, bar("Handing in"))
        grading.grade(course, NAME, bar("Grading"))
        pages = write_feedback(course, NAME, bar("Writing feedback"))
        found = results(course, NAME)
        places = {
            "A student's page": handed.page,
            "The notebook": handed.notebook,
            "Grades": export(course, NAME, path=course.root / "grades.csv"),
            "A feedback page": pages[min(2, len(pages) - 1)],
            "A marked scan": write_feedback(course, EXAM)[0],
            "The class report": write_report(course, NAME),
        }
    for problem in issued.problems:
        click.echo(f"Problem {problem.number}: {problem.title}")
    show_habits(found)
    show_class(found)
    click.echo()
    for what, path in places.items():
        click.echo(f"{what + ':':<18}{path}")
    click.echo(f'{"The desk:":<18}kinematics desk "{course.root}"')
    click.echo(f"On the student's page, give the id {course.students[0].id}.")
    if show:
        for what in ("A student's page", "A feedback page", "A marked scan"):
            webbrowser.open(places[what].as_uri())
        context.invoke(desk, words=(str(course.root),), no_browser=False, port=None)


COMMANDS = (demo,)
