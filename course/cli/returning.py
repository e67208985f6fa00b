"""The verbs that give results out: feedback, the class report, grades, and the term as a whole."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from assignments.course_folder import Course
from assignments.messages import Message, refusal, remedy
from kinematics_core.errors import InputError

from .output import note


@click.command()
@click.argument("assignment")
@click.option(
    "--to",
    type=click.Choice(["moodle", "canvas", "brightspace", "blackboard"], case_sensitive=False),
    help="Also put the pages in a zip that the platform takes. Blackboard takes none.",
)
@click.option("--zip", "zipped", is_flag=True, help="Also put the pages in one zip, each named by its id.")
@click.option("--site", metavar="ADDRESS", help="The lessons' website, to link to. The course remembers it.")
def feedback(assignment: str, to: str | None, zipped: bool, site: str | None) -> None:
    """Write a feedback page for each graded student."""
    from autograder.feedback.practising import set_site
    from autograder.feedback_pages import write_feedback, zip_feedback

    from .summary import bar

    course = Course.find()
    with course.locked():
        if site is not None:
            set_site(course, site)
        pages = write_feedback(course, assignment, bar("Writing feedback"), note)
        if not pages:
            raise refusal("Nothing is graded yet.", remedy("grade it", "grade", assignment))
        click.echo(f"Pages written: {len(pages)}, such as {pages[0]}")
        if zipped:
            click.echo(f"All of them, to send out one by one: {zip_feedback(course, pages)}")
        if to:
            click.echo(f"To upload to {to.title()}: {zip_feedback(course, pages, to, note)}")


@click.command()
@click.argument("assignment")
def report(assignment: str) -> None:
    """Write a page on how the class did."""
    from autograder.feedback_pages import write_report

    click.echo(f"Wrote {write_report(Course.find(), assignment, note)}")


@click.command()
@click.argument("assignment")
@click.option(
    "--to",
    type=click.Choice(
        ["csv", "xlsx", "canvas", "moodle-worksheet", "moodle", "blackboard", "brightspace"],
        case_sensitive=False,
    ),
    default="csv",
    show_default=True,
)
@click.option("-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Instead of exports/.")
@click.option("--column", metavar="HEADING", help="The platform's grade column, if not the title.")
@click.option(
    "--gradebook",
    type=click.Path(path_type=Path),
    help="The platform's gradebook, or Moodle's grading worksheet.",
)
@click.option("--out-of", type=click.FloatRange(0, 10**6, min_open=True), help="Scale scores to this total.")
@click.option("--provisional", is_flag=True, help="Also send the scores so far of those who need review.")
@click.option("--missing-as-zero", is_flag=True, help="Send 0 for those who submitted nothing.")
@click.option(
    "--overwrite", is_flag=True, help="Let a score replace a mark that was entered on the platform."
)
def export(assignment: str, to: str, output: Path | None, **options: Any) -> None:
    """Write the grades as a spreadsheet, or as a file for a learning platform to import."""
    from autograder.reports import exports

    if output and output.suffix.lower() == ".xlsx" and to == "csv":
        to = "xlsx"
    path = exports.export(Course.find(), assignment, to, output, exports.Import(**options), note)
    click.echo(f"Wrote {path}")


@click.command()
def status() -> None:
    """Say where each assignment stands, and what to do next."""
    from autograder.reports.status import status as standings

    course = Course.find()
    click.echo(f"Students in the class: {len(course.students)}.")
    found = standings(course)
    for each in found:
        title = f": {each.title}" if each.title not in ("", each.name) else ""
        click.echo(f"\n{each.name}{title}" + (f" (due {each.due})" if each.due else ""))
        counts = {
            "Graded": each.graded,
            "Needs review": each.review,
            "To grade": each.ungraded,
            "Not submitted": each.absent,
            "Excused": each.excused,
        }
        if any(counts.values()):
            click.echo("  " + " ".join(f"{what}: {count}." for what, count in counts.items() if count))
        click.echo(f"  {each.advice}")
    if not found:
        click.echo(Message("There is no assignment yet.", remedy("write one", "new", "hw1")))


def _weight(text: str) -> tuple[str, float]:
    if not (match := re.fullmatch(r"(.+?)(?:\.toml)? *= *(\d{1,6}(?:[.,]\d+)?)%?", text.strip())):
        raise InputError(f"Write a weight as NAME=NUMBER, such as hw1=2, not '{text}'.")
    return match[1], float(match[2].replace(",", "."))


@click.command()
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="A .csv or .xlsx to write."
)
@click.option(
    "--weight", "weights", metavar="NAME=NUMBER", multiple=True, help="In place of the one in its file."
)
@click.option(
    "--drop-lowest",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Leave out the N that cost each most.",
)
@click.option("--missing-as-zero", is_flag=True, help="Count work that was not submitted as 0.")
def totals(output: Path | None, weights: tuple[str, ...], drop_lowest: int, missing_as_zero: bool) -> None:
    """Add up the term: a row for each student, as CSV."""
    from assignments.spreadsheets.rows import csv_text
    from autograder.reports import totals as adding

    weighing = adding.Weighing(dict(map(_weight, weights)), drop_lowest, missing_as_zero)
    rows = adding.totals(Course.find(), weighing, note)
    if output:
        adding.write_totals(rows, output)
    click.echo(f"Wrote {output}\n" if output else csv_text(rows, line_end="\n"), nl=False)


COMMANDS = (feedback, report, export, status, totals)
