"""A student's problems on paper: each has a page for the answers, and one to draw on."""

from collections.abc import Sequence

from kinematics_core import centre_construction

from ..issued import Issued, IssuedProblem
from ..roster.students import Student
from ..variants.pictures import Picture, pieces
from ..variants.problem import Problem
from ..variants.variant import LETTERS
from .cover import Cover, points
from .pdf import MARGIN, Document, printable, prose

_HOW = (
    "Write each answer on its line, with its unit and any sense, such as 4.8 rad/s cw. "
    "A mechanism is drawn to scale on the page after its problem, with room for your construction."
)
INDENT = 12.0
_LINE = 9.0


def who(student: Student) -> str:
    """The id, and the name if any font can print it."""
    shown = student.id if printable(student.id) else student.id.encode("ascii", "backslashreplace").decode()
    return f"{shown}   {student.name}".strip() if printable(student.name) else shown


def add_sheet(document: Document, issued: Issued, student: Student) -> None:
    document.heading = (issued.title, who(student))
    views, variants = issued.views(student.id), issued.variants(student.id)
    for problem, view, variant in zip(issued.problems, views, variants, strict=True):
        document.new_page()
        if problem.number == 1:
            document.write(issued.title, 5.5, bold=True)
            document.write(who(student).replace("   ", " · "))  # alone, since a name may run right to left
            document.write(Cover.of(issued).terms)
            document.write(_HOW, 2.9)
            document.y += 4
        _questions(document, problem, view)
        if not view.mechanism:
            continue
        document.new_page()
        document.write(f"Problem {problem.number}: configuration and construction", bold=True)
        document.y += 2
        scene = view.scene()
        if "centres" in variant.constructions:
            # Centres are found on the configuration itself, so it leaves room for them.
            centres = centre_construction(view.now)
            document.place(view.scene(scale=max(scene.scale, centres.scale)), centres.points.values())
        else:
            document.place(scene)
    if document.pages % 2:
        document.new_page()  # so that, printed on both sides, the next student starts a new leaf


def add_statement(document: Document, problem: IssuedProblem, view: Problem) -> None:
    document.write(f"Problem {problem.number}: {problem.title}", 4.2, bold=True)
    document.y += 1.5
    for piece in pieces(view.statement, view.pictures):
        if isinstance(piece, Picture):
            document.picture(piece)
        elif piece.strip():
            document.write(prose(piece))


def options(texts: Sequence[str]) -> str:
    return "".join(f"\n\n({letter}) {text}" for letter, text in zip(LETTERS, texts, strict=False))


def _questions(document: Document, problem: IssuedProblem, view: Problem) -> None:
    add_statement(document, problem, view)
    parts = {part.name: part for part in view.parts}
    for slot in problem.slots:
        part, lines = parts[slot.part], 1
        asked = f"{part.prompt} ({points(slot.points)})"
        if part.kind == "polygon":
            lines = (len(part.points) + 2) // 3
            asked += (
                f"\n\nMeasure {', '.join(part.points)} from the pole. Write each as "
                f"“{part.points[0]} = … {part.unit} at …°”, with the angle anticlockwise from the x-axis."
            )
        if part.options:
            asked += f"{options(part.options)}\n\nWrite one letter."
        _question(document, slot.label, asked, lines)
    if written := problem.written:
        _question(document, written.label, f"{written.prompt} ({points(written.points)})", 5)


def _question(document: Document, label: str, asked: str, lines: int) -> None:
    document.y += 4
    document.make_room(10 + lines * _LINE)
    document.write(prose(asked), label=label, indent=INDENT)
    for _ in range(lines):
        document.make_room(_LINE)
        document.y += _LINE
        document.rule(MARGIN + INDENT, document.y, document.right, document.y, "0.7")
