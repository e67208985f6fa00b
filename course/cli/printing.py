"""The verb that prints an assignment."""

import click

from .output import note


@click.command()
@click.argument("assignment")
@click.option("--student", "students", multiple=True, metavar="ID", help="Only these students' sheets.")
@click.option("--letter", is_flag=True, help="US Letter paper instead of A4.")
@click.option("--one-file", is_flag=True, help="All the sheets in one PDF, for printing at once.")
def paper(assignment: str, students: tuple[str, ...], letter: bool, one_file: bool) -> None:
    """Write a PDF sheet for each student, an answer key, and a spreadsheet for their answers."""
    from assignments.course_folder import Course
    from assignments.handouts.pdf import A4, LETTER
    from assignments.issued import Issued
    from autograder.intake.collecting import enrolled
    from autograder.reports.print_run import write_papers

    from .summary import bar

    course = Course.find()
    issued = Issued.open(course, assignment)
    chosen = [enrolled(course, student_id) for student_id in students] or course.students
    folder = write_papers(issued, chosen, LETTER if letter else A4, one_file, bar("Drawing sheets"), note)
    click.echo(f"Sheets for {len(chosen)} student(s): {folder / ('sheets.pdf' if one_file else 'sheets')}")
    click.echo("  Print them at actual size (100%), not 'fit to page'.")
    click.echo(f"The key, for markers only: {folder / 'key.pdf'}")
    click.echo(f"Type the answers into {folder / 'answers.xlsx'}, then give that to `kinematics collect`.")


COMMANDS = (paper,)
