"""The verbs that change a problem after it has been issued."""

from pathlib import Path

import click


def _verb(name: str, keys: bool, summary: str) -> click.Command:
    @click.command(name, help=f"{summary}\n\nWith no FILE, it names the family's file for you to edit.")
    @click.argument("assignment")
    @click.argument("problem", type=int)
    @click.argument("file", required=False, type=click.Path(path_type=Path))
    @click.option("--yes", is_flag=True, help="Do it. Without this, it only says what would change.")
    def verb(assignment: str, problem: int, file: Path | None, yes: bool) -> None:
        from assignments.amend import amend, file_to_edit
        from assignments.authoring.family import load_family
        from assignments.course_folder import Course
        from assignments.issued import Issued

        from ..amending import carry_out, forecast
        from .summary import bar

        course = Course.find()
        with course.locked():
            issued = Issued.open(course, assignment)
            file, is_new = (file, False) if file else file_to_edit(issued, problem)
            if is_new:
                click.echo(f"The problem's family is in {file}. Edit that, then give this command again.")
                return
            amendment = amend(
                issued, problem, load_family(file).text, keys=keys, progress=bar("Working it out")
            )
            click.echo(f"From {file}:")
            for line in (carry_out if yes else forecast)(amendment, bar):
                click.echo(line)
        if not yes:
            click.echo("Nothing is changed. To do it, add --yes.")

    return verb


COMMANDS = (
    _verb("reword", False, "Change the words of PROBLEM, such as 2, and nobody's numbers or marks."),
    _verb("correct", True, "Work the keys of PROBLEM afresh from its mended family, for the same givens."),
)
