"""The verbs that mark work and settle its scores."""

from __future__ import annotations

import click

from assignments.course_folder import Course
from kinematics_core.errors import InputError


@click.command()
@click.argument("assignment")
def grade(assignment: str) -> None:
    """Grade or regrade every submission into nbgrader's gradebook, without running any."""
    from assignments.issued import Issued
    from assignments.roster.students import listed
    from autograder import grade as grading
    from autograder.intake.arrivals import Received
    from autograder.reports.results import results

    from .summary import bar, show_class, show_moves

    course = Course.find()
    graded = grading.grade(course, assignment, bar("Grading"))
    show_moves(graded.moved)
    issued, found = Issued.open(course, assignment), results(course, assignment)
    show_class(found)
    if late := [result.student.id for result in found if result.late_penalty]:
        click.echo(f"Penalised as late: {listed(late, 30)}.")
    if unsettled := Received.open(course, issued.name).unsettled:
        click.echo(
            f"{len(unsettled)} collected file(s) are not settled: see `kinematics collect {issued.name}`."
        )
    if graded.strays:
        click.echo(f"Not in the class, so in no export: {listed(graded.strays, 30)}.")
    if graded.gone:
        click.echo(f"Still in the gradebook, but no longer in submitted/: {listed(graded.gone, 30)}.")
    if graded.moved:
        click.echo("Feedback pages, reports and exports show the old scores until you write them again.")
    if not graded.count:
        click.echo(f"Nothing is in submitted/ yet. Take work in with `kinematics collect {assignment} ZIP`.")
    if graded.unwritten:
        raise InputError(
            f"Every score is saved, but {len(graded.unwritten)} marked notebook(s) could not be written for "
            f"the formgrader. Mend that, and grade again. {graded.unwritten[0]}"
        )


@click.command()
@click.argument("assignment")
@click.argument("student")
@click.option("--days", type=click.FloatRange(0, 1000), required=True, help="0 takes an extension away.")
def extend(assignment: str, student: str, days: float) -> None:
    """Give a student longer, before or after they hand in."""
    from assignments.issued import Issued
    from autograder.records.gradebook import grant_extension

    issued = Issued.open(Course.find(), assignment)
    due = grant_extension(issued, student, days)
    click.echo(f"Their work is due {due:%Y-%m-%d %H:%M} UTC. It counts from the next `kinematics grade`.")


COMMANDS = (grade, extend)
