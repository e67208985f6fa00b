"""key.pdf, for those who mark by hand: every answer with its band, then every polygon to scale."""

import math
from functools import partial

from assignments.handouts.pdf import MARGIN, Document, ruler
from assignments.handouts.pdf_file import SealedPage, pdf_bytes
from assignments.handouts.printed_sheet import who
from assignments.issued import Issued
from assignments.parallel import Progress, each
from assignments.roster.students import Student
from assignments.scanned.booklet import Booklet
from assignments.scanned.layout import Plot
from assignments.scanned.room import polygon_of, polygon_plot
from assignments.scanned.sheet import polygon_area, scale_words
from assignments.variants.policy import Policy, is_zero
from assignments.variants.problem import problem as problem_of
from assignments.variants.variant import Part
from kinematics_core.constructions.construction import Construction
from kinematics_core.drawing import construction_scene
from kinematics_core.drawing.shapes import GREY, Circle, Pen

from ..marking import model_answer
from ..marking.wording import amount, vector_words

_Answers = list[tuple[str, str]]  # each part's label, and its line


def key_pdf(issued: Issued, students: list[Student], size: tuple[float, float], progress: Progress) -> bytes:
    document, drawings = Document(size), []
    document.heading = (issued.title, "Answer key, with the bands for full marks")
    document.new_page()
    seconds = 0.002 + 0.02 * sum(slot.kind == "polygon" for slot in issued.slots)
    keys = each(partial(_own_key, issued, size), students, progress, seconds=seconds)
    for (answers, pages), student in zip(keys, students, strict=True):
        document.make_room(min(12 + 4.5 * len(answers), 100))
        document.y += 3
        document.write(who(student), bold=True)
        for label, line in answers:
            document.write(line, 2.9, label=label, indent=11)
        drawings += pages
    return pdf_bytes(document.sealed() + drawings)


def _own_key(
    issued: Issued, size: tuple[float, float], student: Student
) -> tuple[_Answers, list[SealedPage]]:
    answers, document = [], Document(size)
    document.heading = (issued.title, f"Key for {who(student)}")
    for problem, variant in zip(issued.problems, issued.variants(student.id), strict=True):
        view, parts = problem_of(variant), {part.name: part for part in variant.parts}
        for slot in problem.slots:
            part = parts[slot.part]
            answers.append((slot.label, f"{slot.part}: {_answer(part)} [{band_words(part, problem.policy)}]"))
            if part.kind == "polygon":
                polygon = polygon_of(view, part)
                plot = polygon_plot(part, polygon, 0, polygon_area(Booklet(size), slot, part))
                _polygon(document, slot.label, part, problem.policy, polygon, plot)
    return answers, document.sealed()


def _polygon(
    document: Document, label: str, part: Part, policy: Policy, polygon: Construction, plot: Plot
) -> None:
    """It lies where it should on a sheet for scanning, so that the two can be held up to the light."""
    page = document.new_page()
    document.write(f"{polygon.kind.capitalize()} polygon. {scale_words(part, plot)}", label=label, indent=12)
    document.write("A point inside its circle has full marks.", 2.9, indent=12)
    scene = construction_scene(polygon, scale=1 / plot.mm_per_unit)
    scene.title, scene.unit = "", None
    for name, point in part.points.items():
        scene.add(Circle(scene.to_paper(point), policy.point_band(part, name) / scene.scale, Pen(GREY, 0.15)))
    document.draw(scene.layout().shapes, plot.pole)
    ruler(page, complex(MARGIN, document.height - 9))


def _answer(part: Part) -> str:
    if part.kind != "polygon":
        return model_answer(part)
    # On paper, a polygon is measured with a ruler and a protractor.
    return "; ".join(f"{name} = {vector_words(point, part.unit)}" for name, point in part.points.items())


def band_words(part: Part, policy: Policy) -> str:
    if part.kind in ("count", "choice"):
        return "exactly"
    turn = f"within {math.degrees(policy.direction_band(part)):.1f}°"
    if part.kind != "quantity":
        radii = {name: amount(policy.point_band(part, name), part.unit, 3) for name in part.points}
        return "; ".join(f"{name} within {radius}" for name, radius in radii.items()) or turn
    if part.period or part.sense == "components":
        return f"{'each ' * (not part.period)}within {amount(policy.band(part), part.unit, 2)}"
    key, band = 0.0 if is_zero(part.value, part.band) else abs(part.value), policy.band(part)
    limits = f"{amount(max(key - band, 0), part.unit, 4)} to {amount(key + band, part.unit, 4)}"
    return f"{limits}, {turn}" if part.sense == "direction" and key else limits
