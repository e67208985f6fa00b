"""The verbs that show what has been done in a course, and take it back."""

from datetime import UTC
from pathlib import Path

import click

from assignments.course_folder import Course

from .output import plain


@click.command()
@click.argument("assignment", required=False, default="")
@click.option("--student", metavar="ID", default="", help="Only the entries about this student.")
def history(assignment: str, student: str) -> None:
    """List what has been taken in and decided, with the numbers that `undo` takes."""
    from autograder.reports.trace import entries

    course = Course.find()
    with course.locked():
        found, undone = entries(course, assignment, student), course.history.undone
    widths = [
        max((len(getattr(each, key)) for each in found), default=0) for key in ("assignment", "student")
    ]
    for each in found:
        time = each.time.replace(tzinfo=UTC).astimezone()
        whose = f"{each.assignment:{widths[0]}}  {each.student:{widths[1]}}"
        back = f" (taken back by entry {undone[each.number]})" if each.number in undone else ""
        click.echo(plain(f"{each.number:>4}  {time:%Y-%m-%d %H:%M}  {whose}  {each.words}{back}"))
    if not found:
        click.echo("There are no entries.")


@click.command()
@click.argument("number", metavar="[N]", required=False, type=int)
def undo(number: int | None) -> None:
    """Take back entry N of the history, or the last one. Taking back an undo brings its entry back."""
    from autograder import undoing

    for line in undoing.undo(Course.find(), number):
        click.echo(plain(line))


@click.command()
@click.argument("assignment")
@click.argument("student")
def why(assignment: str, student: str) -> None:
    """Show all that is behind one student's score: files, times, extension and marks by hand."""
    from autograder.reports import trace

    from .summary import section

    for heading, lines in trace.why(Course.find(), assignment, student):
        section(heading, lines, len(lines))


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
def discard(path: Path) -> None:
    """Take a file out of submitted/ on purpose, or go on without one that is lost."""
    from autograder import discarding

    click.echo(discarding.discard(Course.around("."), path.absolute() if path.exists() else path))


COMMANDS = (history, undo, why, discard)
