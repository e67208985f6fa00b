"""The verbs that set up a course and its class."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from assignments.course_folder import Course
from kinematics_core.errors import InputError

from .output import note


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Make DIR a course. Nothing that is there is overwritten."""
    from autograder.nbgrader_setup import create_course

    if not Course(folder).exists:
        for parent in folder.resolve().parents:
            if Course(parent).exists:
                raise InputError(f"{parent} is a course already. Work there, or make the new one outside it.")
    course = create_course(folder)
    click.echo(f"The course is in {course.root}. Keep its private folder from students, and back it up.")
    click.echo("Next, in that folder: kinematics enrol ROSTER")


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


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@roster_options
def roster(file: Path, **options: Any) -> None:
    """Print a class list as it is understood, as CSV."""
    from assignments.roster.students import read_roster
    from assignments.spreadsheets.rows import csv_text

    rows = [[s.id, s.name, s.email] for s in read_roster(file, note=note, **options)]
    click.echo(csv_text([["id", "name", "email"], *rows], line_end="\n"), nl=False)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--add", is_flag=True, help="Add to the class, and drop nobody.")
@click.option("--replace", is_flag=True, help="Go on even if that drops the whole class.")
@roster_options
def enrol(file: Path, add: bool, replace: bool, **options: Any) -> None:
    """Load the class from a roster. Nobody's problems or grades change."""
    from assignments.issued import issued_names
    from assignments.roster.ids import plain_id
    from assignments.roster.students import listed, read_roster
    from autograder.records.gradebook import open_gradebook, save_class

    from ..demo import is_demo

    course = Course.find()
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


COMMANDS = (init, roster, enrol)
