"""The verbs that give results out: feedback, the class report and grades."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from assignments.course_folder import Course
from kinematics_core.errors import InputError

from .output import note


@click.command()
@click.argument("assignment")
@click.option("--zip", "zipped", is_flag=True, help="Also put the pages in one zip, each named by its id.")
def feedback(assignment: str, zipped: bool) -> None:
    """Write a feedback page for each graded student."""
    from autograder.feedback_pages import write_feedback, zip_feedback

    from .summary import bar

    course = Course.find()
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

    click.echo(f"Wrote {write_report(Course.find(), assignment)}")


@click.command()
@click.argument("assignment")
@click.option(
    "--to",
    type=click.Choice(["csv", "xlsx", "canvas", "moodle", "blackboard", "brightspace"], case_sensitive=False),
    default="csv",
    show_default=True,
)
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Instead of exports/.")
@click.option("--column", metavar="HEADING", help="The platform's grade column, if not the title.")
@click.option("--gradebook", type=click.Path(path_type=Path), help="The platform's gradebook, downloaded.")
@click.option("--out-of", type=click.FloatRange(0, 10**6, min_open=True), help="Scale scores to this total.")
@click.option("--provisional", is_flag=True, help="Also send the scores so far of those who need review.")
@click.option("--missing-as-zero", is_flag=True, help="Send 0 for those who submitted nothing.")
def export(assignment: str, to: str, output: Path | None, **options: Any) -> None:
    """Write the grades as a spreadsheet, or as a file for a learning platform to import."""
    from autograder.reports import exports

    if output and output.suffix.lower() == ".xlsx" and to == "csv":
        to = "xlsx"
    path = exports.export(Course.find(), assignment, to, output, exports.Import(**options), note)
    click.echo(f"Wrote {path}")


COMMANDS = (feedback, report, export)
