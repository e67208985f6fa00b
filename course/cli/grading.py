"""The verbs that mark work and settle its scores."""

from __future__ import annotations

import math

import click

from assignments.course_folder import Course
from assignments.messages import Message, refusal, remedy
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

    from .summary import bar, show_class

    course = Course.find()
    graded = grading.grade(course, assignment, bar("Grading"))
    if graded.moved:
        click.echo(grading.moves_in_words(graded.moved, done=True))
    issued, found = Issued.open(course, assignment), results(course, assignment)
    show_class(found)
    if late := [result.student.id for result in found if result.late_penalty]:
        click.echo(f"Penalised as late: {listed(late, 30)}.")
    if issued.assignment.late and not issued.due:
        click.echo(
            f"{issued.name}.toml has [late] but no `due`, so only a deadline set in the formgrader counts."
        )
    if unsettled := Received.open(course, issued.name).unsettled:
        settle = remedy("settle them", "collect", issued.name)
        click.echo(Message(f"{len(unsettled)} collected file(s) are not settled.", settle))
    if graded.strays:
        click.echo(f"Not in the class, so in no export: {listed(graded.strays, 30)}.")
    if graded.gone:
        click.echo(f"No longer in submitted/, and so taken out of the gradebook: {listed(graded.gone, 30)}.")
    if graded.moved:
        click.echo("Feedback pages, reports and exports show the old scores until you write them again.")
    if not graded.count:
        click.echo(
            Message("Nothing is in submitted/ yet.", remedy("take work in", "collect", issued.name, "ZIP"))
        )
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
    from autograder.records.allowances import grant_extension
    from autograder.reports.results import current_results

    issued = Issued.open(Course.find(), assignment)
    if math.isnan(days):
        raise InputError("--days must be a number.")
    due = grant_extension(issued, student, days)
    click.echo(f"Their work is due {issued.assignment.clock.local(due):%Y-%m-%d %H:%M %Z}.")
    current_results(issued.course, issued.name, click.echo)


@click.command()
@click.argument("assignment")
@click.argument("student")
@click.option("--undo", is_flag=True, help="Count the assignment for them again.")
def excuse(assignment: str, student: str, undo: bool) -> None:
    """Take an assignment out of a student's total. They are never sent a 0 for it."""
    from autograder.records import allowances

    click.echo(allowances.excuse(Course.find(), assignment, student, undo))


@click.command()
@click.argument("assignment")
@click.argument("student", required=False)
@click.argument("part", required=False)
@click.argument("points", required=False)
@click.option("--comment", metavar="TEXT", help="For the student's feedback.")
@click.option("--read-as", metavar="ANSWER", help="Mark it as if this had been typed, in place of POINTS.")
@click.option("--accept", is_flag=True, help="Let the provisional mark stand, in place of POINTS.")
@click.option("--clear", is_flag=True, help="Take back what you decided about the part.")
def score(
    assignment: str,
    student: str | None,
    part: str | None,
    points: str | None,
    comment: str | None,
    read_as: str | None,
    accept: bool,
    clear: bool,
) -> None:
    """Mark one PART, such as "1(a)", by hand. With no STUDENT, list the answers that wait."""
    from autograder import review

    from .summary import show_settled, show_waiting

    course, ways = Course.find(), (points is not None) + (read_as is not None) + accept + clear
    if not (student or ways or comment):
        waiting = [each for each in review.parts(course, assignment) if each.waiting]
        show_waiting([a for each in waiting for a in review.answers(course, assignment, each.name, True)])
        return
    if not (student and part) or ways != 1:
        raise refusal(
            "Give the student, the part and a mark, or in place of the mark one of --read-as, --accept and --clear.",
            remedy("give 2 points", "score", assignment, "ID", "1(a)", "2"),
        )
    if points is not None:
        settled = review.score(course, assignment, student, part, points, comment)
    elif read_as is not None:
        settled = review.read_as(course, assignment, student, part, read_as, comment)
    else:
        settled = (review.accept if accept else review.clear)(course, assignment, student, part, comment)
    show_settled(settled)


@click.command("full-marks")
@click.argument("assignment")
@click.argument("part")
@click.option("--undo", is_flag=True, help="Mark the part as usual again.")
@click.option("--yes", is_flag=True, help="Do it. Without this, it only says whose scores would move.")
def full_marks(assignment: str, part: str, undo: bool, yes: bool) -> None:
    """Give everyone who handed in full marks for a faulty PART, such as "1(a)"."""
    from autograder import review
    from autograder.grade import moves_in_words

    from .summary import bar

    moved = review.full_marks(Course.find(), assignment, part, undo=undo, apply=yes, progress=bar("Grading"))
    click.echo(moves_in_words(moved, done=yes))
    click.echo(
        "Write the feedback and the export again." if yes else "Nothing is changed. To do it, add --yes."
    )


COMMANDS = (grade, extend, excuse, score, full_marks)
