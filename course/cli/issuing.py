"""The verbs that write an assignment and hand it out."""

from __future__ import annotations

import click

from assignments.course_folder import Course, assignment_name
from assignments.messages import Message, refusal, remedy


@click.command()
@click.argument("name", required=False)
@click.option("--from", "ready", metavar="READY", help="Start from this ready assignment.")
@click.option("--retry", metavar="FIRST", help="The problems of this assignment again, with new numbers.")
@click.option("--below", metavar="SHARE", default="", help="Only for those below this share, such as 60%.")
@click.option("--cap", metavar="SHARE", default="", help="The most that a retried problem can count for.")
def new(name: str | None, ready: str | None, retry: str | None, below: str, cap: str) -> None:
    """Write the assignment file NAME.toml. With no NAME, list the ready assignments."""
    from assignments.assignment_file import read_assignment, ready_assignments, starting_text
    from assignments.drafts import retry_text, write_new

    if retry and (ready or not name) or (below or cap) and not retry:
        how = remedy("write one", "new", name or "NAME", retry=retry or "FIRST", below=below or "60%")
        raise refusal(
            "A retry takes a name of its own and that of the first assignment, and nothing ready.", how
        )
    if name is None and ready is None:
        for stem, path in ready_assignments().items():
            click.echo(f"{stem:<28}{read_assignment(path).title}")
        return
    name = assignment_name(name or ready or "")
    course = Course.find()
    path = write_new(
        course, name, retry_text(course, retry, below, cap) if retry else starting_text(name, ready)
    )
    click.echo(Message(f"Wrote {path}. Edit it.", remedy("hand it out", "issue", path.stem)))


@click.command()
@click.argument("assignment")
@click.option("--each", is_flag=True, help="Also write a page and a notebook for each student, in handouts/.")
@click.option("--replace", is_flag=True, help="Give everyone new problems. Old notebooks stop being valid.")
def issue(assignment: str, each: bool, replace: bool) -> None:
    """Give every student their own problems, and write the page and the notebook to hand out."""
    from ..handing_out import hand_out
    from .summary import bar

    for line in hand_out(Course.find(), assignment, each=each, afresh=replace, progress=bar).lines():
        click.echo(line)


@click.command()
@click.argument("assignment")
def withdraw(assignment: str) -> None:
    """Make an assignment a draft again, and leave it out of the totals. Any work and marks are kept."""
    from assignments import withdrawing

    withdrawing.withdraw(Course.find(), assignment)
    click.echo(Message(f"'{assignment_name(assignment)}' is a draft again.", remedy("bring it back", "undo")))


COMMANDS = (new, issue, withdraw)
