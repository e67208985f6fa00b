"""The verbs that set up a course and its class."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from assignments.course_folder import Course
from assignments.messages import Message, refusal, remedy
from kinematics_core.errors import InputError

from .output import note


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Make DIR a course. Nothing that is there is overwritten."""
    course = start_course(folder)
    click.echo(f"The course is in {course.root}. Keep its private folder from students, and back it up.")
    click.echo(Message("Change to that folder.", remedy("load the class", "enrol", "ROSTER")))


def start_course(folder: Path) -> Course:
    from autograder.nbgrader_setup import create_course

    if not Course(folder).exists:
        for parent in folder.resolve().parents:
            if Course(parent).exists:
                raise InputError(f"{parent} is a course already. Work there, or make the new one outside it.")
    return create_course(folder)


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
@click.option("--new", multiple=True, metavar="ID", help="This is a new student, and not one renamed.")
@roster_options
def enrol(file: Path, add: bool, replace: bool, new: tuple[str, ...], **options: Any) -> None:
    """Load the class from a roster. Nobody's problems or grades change."""
    from assignments.roster.students import read_roster
    from autograder import enrolment

    from ..demo import is_demo

    course, given = Course.find(), read_roster(file, note=note, **options)
    done = enrolment.enrol(course, given, add=add, replace=replace, new=new, source=str(file))
    click.echo("\n".join(done.lines()))
    if is_demo(course):
        note(Message("This is a demo, whose secret is public.", remedy("start a real course", "init", "DIR")))


@click.command()
@click.argument("old", metavar="OLD_ID", required=False)
@click.argument("new", metavar="NEW_ID", required=False)
def rename(old: str | None, new: str | None) -> None:
    """Change a student's id. Their problems, work and marks follow them.

    With no ids, finish a change that was cut short.
    """
    from autograder import enrolment

    course = Course.find()
    if not (old and new or not old and course.class_list.moves):
        raise refusal("Give both ids.", remedy("change an id", "rename", "OLD_ID", "NEW_ID"))
    click.echo("\n".join(enrolment.rename(course, old, new).lines()))


@click.command("leave-out")
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@click.option("--undo", is_flag=True, help="Put them back in the class.")
def leave_out(ids: tuple[str, ...], undo: bool) -> None:
    """Take someone, such as a teacher, out of the class and of later rosters."""
    from autograder import enrolment

    click.echo("\n".join(enrolment.leave_out(Course.find(), ids, undo).lines()))


COMMANDS = (init, roster, enrol, rename, leave_out)
