"""The verb that prints an assignment."""

import click

from .output import note


@click.command()
@click.argument("assignment")
@click.option("--scan", is_flag=True, help="Sheets to be scanned and marked by machine.")
@click.option("--student", "students", multiple=True, metavar="ID", help="Only these students' sheets.")
@click.option("--letter", is_flag=True, help="US Letter paper instead of A4.")
@click.option("--one-file", is_flag=True, help="All the sheets in one PDF, for printing at once.")
def paper(assignment: str, scan: bool, students: tuple[str, ...], letter: bool, one_file: bool) -> None:
    """Write a PDF sheet for each student, an answer key, and a spreadsheet for their answers."""
    from assignments.course_folder import Course
    from assignments.handouts.pdf import A4, LETTER
    from assignments.issued import Issued
    from assignments.messages import Message, remedy
    from autograder.reports.print_run import write_papers

    from .summary import bar

    course = Course.find()
    issued = Issued.open(course, assignment)
    chosen = [*dict.fromkeys(course.enrolled(student_id) for student_id in students)] or issued.students
    size = LETTER if letter else A4
    folder = write_papers(issued, chosen, size, one_file, bar("Drawing sheets"), note, scan=scan)
    click.echo(f"Sheets for {len(chosen)} student(s): {folder / ('sheets.pdf' if one_file else 'sheets')}")
    click.echo("  Print them at actual size (100%), not 'fit to page'.")
    if scan:
        click.echo("  Both sides may be used. Staple the left edge, clear of the corner codes.")
    click.echo(f"The key, for markers only: {folder / 'key.pdf'}")
    if scan:
        click.echo(
            Message("Afterwards, scan every page.", remedy("mark them", "collect", issued.name, "FILE"))
        )
    else:
        table = (folder / "answers.xlsx").relative_to(course.root).as_posix()
        taking = remedy("take them in", "collect", issued.name, table)
        click.echo(Message(f"Type the answers into {folder / 'answers.xlsx'}.", taking))


COMMANDS = (paper,)
