"""The verbs that take work in, from a learning platform or on paper."""

from __future__ import annotations

import sys
from datetime import datetime
from pathlib import Path

import click

from kinematics_core.errors import InputError


def _pairs(values: tuple[str, ...], option: str, example: str) -> dict[int, str]:
    pairs = [value.partition("=") for value in values]
    if not all(number.strip().isdecimal() and text for number, _, text in pairs):
        raise InputError(f"{option} takes a number and a value, as in {option} {example}")
    return {int(number): text.strip() for number, _, text in pairs}


def _numbers(values: tuple[str, ...], option: str) -> list[int]:
    numbers = [number for value in values for number in value.replace(",", " ").split()]
    if not all(map(str.isdecimal, numbers)):
        raise InputError(f"{option} takes a number, as in {option} 7")
    return list(map(int, numbers))


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(" ".join(text.split()))
    except ValueError:
        time = None
    # A date alone would be taken for midnight, which nobody said.
    if not (time and 1980 < time.year < 2900 and len(text) > len("2027-03-01")):
        raise InputError(f"'{text}' is not a date and time. Write it as 2027-03-01T17:30.")
    return time


@click.command()
@click.argument("assignment")
@click.argument("source", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--assign", multiple=True, metavar="N=ID", help="File N is this student's, and counts.")
@click.option("--ignore", multiple=True, metavar="N", help="File N is not to be marked. Several: 3,4.")
@click.option("--time", "times", multiple=True, metavar="N=TIME", help="When file N was handed in.")
@click.option("--by-notebook", is_flag=True, help="Where a sender is unknown, trust the id in the notebook.")
@click.option(
    "--notebooks-only/--no-notebooks-only", default=None, help="Scans and pictures hold only working."
)
@click.option(
    "--worksheet",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Moodle's grading worksheet, for the times of handing in.",
)
@click.option("--timezone", metavar="ZONE", help="The platform's time zone, if not the assignment's.")
@click.option("--file-times", is_flag=True, help="Take the time a file was saved as the time it was sent.")
@click.option("--encoding", metavar="NAME", help="The encoding of a CSV file.")
@click.option("--name-scan", multiple=True, metavar="N=ID:PAGE", help="Which page an unknown scan is.")
@click.option("--use-scan", multiple=True, metavar="N", help="Of differently filled copies, mark scan N.")
@click.option("--ignore-scan", multiple=True, metavar="N", help="Scan N is not to be marked. Several: 3,4.")
@click.option("--blank", multiple=True, metavar="ID:PAGE", help="This missing page has nothing on it.")
@click.option("--lost", multiple=True, metavar="ID:PAGE", help="This missing page will be marked by hand.")
@click.option("--list", "list_all", is_flag=True, help="List every file and scan that has been collected.")
def collect(
    assignment: str,
    source: Path | None,
    assign: tuple[str, ...],
    ignore: tuple[str, ...],
    times: tuple[str, ...],
    by_notebook: bool,
    notebooks_only: bool | None,
    worksheet: Path | None,
    timezone: str | None,
    file_times: bool,
    encoding: str | None,
    name_scan: tuple[str, ...],
    use_scan: tuple[str, ...],
    ignore_scan: tuple[str, ...],
    blank: tuple[str, ...],
    lost: tuple[str, ...],
    list_all: bool,
) -> None:
    """Take in a platform's zip, a folder of notebooks, scanned sheets, or a spreadsheet of answers.

    With no SOURCE, show or settle the files and pages that could not be matched.
    """
    from assignments.course_folder import Course, assignment_name
    from assignments.deadline import read_zone
    from autograder.intake import collecting
    from autograder.intake.account import account, next_commands
    from autograder.intake.pile.taking import PageWords, sheet_page

    from .output import plain
    from .summary import bar

    course = Course.find()
    settlements = collecting.Settlements(
        _pairs(assign, "--assign", "7=st01"),
        _numbers(ignore, "--ignore"),
        {number: _time(text) for number, text in _pairs(times, "--time", "7=2027-03-01T17:30").items()},
        by_notebook,
        notebooks_only,
        PageWords(
            {n: sheet_page(page) for n, page in _pairs(name_scan, "--name-scan", "7=st01:3").items()},
            _numbers(use_scan, "--use-scan"),
            _numbers(ignore_scan, "--ignore-scan"),
            list(map(sheet_page, blank)),
            list(map(sheet_page, lost)),
        ),
    )
    if any(course.root.glob(f"autograded/*/{assignment_name(assignment)}")):  # or the formgrader has nothing
        from autograder.records.ledger import catch_up

        catch_up(course, assignment)
    collected = collecting.collect(
        course,
        assignment,
        source,
        settlements,
        zone=read_zone(timezone) if timezone else None,
        file_times=file_times,
        worksheet=worksheet,
        encoding=encoding,
        progress=bar("Collecting") if sys.stderr.isatty() else iter,
        page_progress=bar("Reading pages"),
    )
    for line in (*account(collected, list_all), *next_commands(collected)):
        click.echo(line)
    if collected.refused:
        refused = "\n".join(f"  {plain(each)}" for each in collected.refused[:40])
        raise InputError(f"The rest is collected, but these could not be read:\n{refused}")


COMMANDS = (collect,)
