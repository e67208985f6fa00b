"""`kinematics demo`: a whole assignment, with a simulated class."""

from __future__ import annotations

from pathlib import Path

import click


@click.command()
@click.argument(
    "folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path), default="demo-course"
)
@click.option("--students", type=click.IntRange(1, 5000), default=30, show_default=True)
def demo(folder: Path, students: int) -> None:
    """Build a course in DIR (demo-course) with a simulated class, and grade it."""
    from autograder import grade as grading
    from autograder.feedback_pages import write_feedback, write_report
    from autograder.reports.exports import export
    from autograder.reports.results import results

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


COMMANDS = (demo,)
