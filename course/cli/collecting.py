"""The verbs that take work in, from a learning platform or on paper."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING

import click

from assignments.course_folder import Course
from kinematics_core.errors import InputError

if TYPE_CHECKING:
    from autograder.intake.collecting import Collected


def _pairs(values: tuple[str, ...], option: str, example: str) -> dict[int, str]:
    pairs = [value.partition("=") for value in values]
    if not all(number.strip().isdecimal() and text for number, _, text in pairs):
        raise InputError(f"{option} takes a file's number and a value, as in {option} {example}")
    return {int(number): text.strip() for number, _, text in pairs}


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text}' is not a time. Write it as 2027-03-01T17:30.") from None


def _zone(name: str | None) -> tzinfo | None:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        raise InputError(f"'{name}' is not a time zone. Write it as Europe/Berlin or UTC.") from None


@click.command()
@click.argument("assignment")
@click.argument("source", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--assign", multiple=True, metavar="N=ID", help="File N is this student's, and counts.")
@click.option("--ignore", multiple=True, metavar="N", type=int, help="File N is not to be marked.")
@click.option("--time", "times", multiple=True, metavar="N=TIME", help="When file N was handed in.")
@click.option("--by-notebook", is_flag=True, help="Where a sender is unknown, trust the id in the notebook.")
@click.option("--timezone", metavar="ZONE", help="The platform's time zone, if not this computer's.")
@click.option("--file-times", is_flag=True, help="Take the time a file was saved as the time it was sent.")
@click.option("--encoding", metavar="NAME", help="The encoding of a CSV file of answers.")
@click.option("--list", "list_all", is_flag=True, help="List every file that has been collected.")
def collect(
    assignment: str,
    source: Path | None,
    assign: tuple[str, ...],
    ignore: tuple[int, ...],
    times: tuple[str, ...],
    by_notebook: bool,
    timezone: str | None,
    file_times: bool,
    encoding: str | None,
    list_all: bool,
) -> None:
    """Take in a platform's zip, a folder of notebooks, or a spreadsheet of answers from paper.

    With no SOURCE, show or settle the files that could not be matched.
    """
    from rich.console import Console
    from rich.progress import track

    from autograder.intake import collecting

    course, console = Course.find(), Console(stderr=True)
    settlements = collecting.Settlements(
        _pairs(assign, "--assign", "7=st01"),
        ignore,
        {number: _time(text) for number, text in _pairs(times, "--time", "7=2027-03-01T17:30").items()},
        by_notebook,
    )
    collected = collecting.collect(
        course,
        assignment,
        source,
        settlements,
        zone=_zone(timezone),
        file_times=file_times,
        encoding=encoding,
        progress=lambda files: track(
            files, "Collecting", console=console, transient=True, disable=not console.is_terminal
        ),
    )
    for line in _account(collected, len(course.students), list_all):
        click.echo(line)


def _account(collected: Collected, students: int, list_all: bool) -> Iterator[str]:
    from assignments.roster.students import listed

    matches, received = collected.matches, collected.received
    name = received.folder.name
    quoted = f'"{name}"' if " " in name else name
    if list_all:
        fates = {arrival.number: f"counts for {student}" for student, arrival in matches.counted.items()}
        fates |= {doubt.arrival.number: "not settled" for doubt in matches.doubts}
        for arrival in received.arrivals:
            fate = "ignored" if arrival.ignored else fates.get(arrival.number, "not used")
            yield f"{arrival.number:>5}  {arrival.path}: {fate}"
    yield (
        f"{len(matches.counted)} of {students} students have a collected notebook; "
        f"{len(collected.changed)} are new or changed."
    )
    if matches.superseded:
        yield f"{len(matches.superseded)} earlier or extra notebook(s) are kept in {received.folder} (see --list)."
    if matches.strays:
        yield f"Not notebooks, and named after nobody: {listed([file.path for file in matches.strays])}."
    if collected.late:
        late = [f"{student} (file {matches.counted[student].number})" for student in collected.late]
        yield f"Marked late by the platform: {listed(late, 100)}."
        yield "  It does not say how late. Each counts as a minute past `due`, unless you give --time N=TIME."
    if collected.emptied:
        earlier = [f"{student} (file {matches.counted[student].number})" for student in collected.emptied]
        yield f"Not in this spreadsheet, but still counted from an earlier one: {listed(earlier, 100)}."
        yield "  If one was typed on the wrong row, take it back with --ignore N."
    if collected.untimed:
        yield f"{len(collected.untimed)} came with no time of handing in, and so get no late penalty."
    if matches.doubts:
        yield f"\n{len(matches.doubts)} file(s) need your decision, and are not marked until then:"
        for doubt in matches.doubts:
            yield f"{doubt.arrival.number:>5}  {doubt.arrival.path}\n       {doubt.reason}"
        yield f"\nThe notebooks are in {received.folder}, by number. Settle each with one of:"
        yield f"  kinematics collect {quoted} --assign NUMBER=ID\n  kinematics collect {quoted} --ignore NUMBER"
    yield f"Next: kinematics grade {quoted}"


@click.command()
@click.argument("assignment")
@click.option("--student", "students", multiple=True, metavar="ID", help="Only these students' sheets.")
@click.option("--letter", is_flag=True, help="US Letter paper instead of A4.")
@click.option("--one-file", is_flag=True, help="All the sheets in one PDF, for printing at once.")
def paper(assignment: str, students: tuple[str, ...], letter: bool, one_file: bool) -> None:
    """Write a PDF sheet for each student, an answer key, and a spreadsheet for their answers."""
    from assignments.handouts.pdf import A4, LETTER
    from assignments.issued import Issued
    from autograder.intake.collecting import enrolled
    from autograder.reports.print_run import write_papers

    from .summary import bar

    course = Course.find()
    issued = Issued.open(course, assignment)
    chosen = [enrolled(course, student_id) for student_id in students] or course.students
    folder = write_papers(issued, chosen, LETTER if letter else A4, one_file, bar("Drawing sheets"))
    click.echo(f"Sheets for {len(chosen)} student(s): {folder / ('sheets.pdf' if one_file else 'sheets')}")
    click.echo("  Print them at actual size (100%), not 'fit to page'.")
    click.echo(f"The key, for markers only: {folder / 'key.pdf'}")
    click.echo(f"Type the answers into {folder / 'answers.xlsx'}, then give that to `kinematics collect`.")


COMMANDS = (collect, paper)
