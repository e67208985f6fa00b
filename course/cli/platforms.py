"""The verbs that stand between a course and a learning platform or paper."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_ROSTER_OPTIONS = (
    click.option("--id-column", metavar="COLUMN", help="The heading or number of the column of ids."),
    click.option("--name-column", metavar="COLUMN", help="The heading or number of the column of names."),
    click.option("--email-column", metavar="COLUMN", help="The heading or number of the column of emails."),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook holds the class."),
    click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250."),
    click.option("--duplicates", type=click.Choice(["first", "last"]), help="Which row of an id to keep."),
    click.option("--skip-incomplete", is_flag=True, help="Leave out rows that have no id."),
)


def roster_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that `read_roster` takes, and names in its messages."""
    for option in reversed(_ROSTER_OPTIONS):
        command = option(command)
    return command


def note(message: str) -> None:
    click.echo(message, err=True)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@roster_options
def roster(file: Path, **options: Any) -> None:
    """Print a class list as it is understood, as CSV."""
    from assignments.roster import read_roster
    from assignments.sheets import csv_text

    rows = [[s.id, s.name, s.email] for s in read_roster(file, note=note, **options)]
    click.echo(csv_text([["id", "name", "email"], *rows], line_end="\n"), nl=False)
