"""Feedback on one part, on one problem, and on a whole script."""

from collections.abc import Iterable, Sequence
from typing import Any

from markupsafe import Markup

from assignments.variants.policy import Policy
from assignments.variants.problem import problem as view_of
from assignments.variants.variant import Part, Variant
from kinematics_core.model.notation import image, written

from ..marking import Mark, model_answer
from ..marking.method import is_acceleration
from ..marking.steps import wrong_step
from ..marking.wording import choice_words, vector_words
from .drawings import drawing_pictures
from .pictures import band_picture
from .practising import way_back
from .script import ScoredPart, ScoredProblem, Script, WrittenPart
from .solution import worked
from .templating import templates


def part_html(part: Part, mark: Mark, policy: Policy) -> str:
    """What was typed, how it was read, the band, the mark and the reason. It needs no solver."""
    return templates().get_template("part.html").render(part=_part(part, mark, policy))


def problem_html(variant: Variant, marks: Sequence[Mark], policy: Policy, unfolded: bool = False) -> str:
    """Every part's feedback and then the worked solution, to show under a practice problem."""
    weights = {part.name: part.weight for part in variant.parts}
    parts = [ScoredPart("", m, m.credit * weights[m.part], weights[m.part]) for m in marks]
    context = _problem(ScoredProblem(variant, policy, parts))
    return templates().get_template("problem.html").render(problem=context, unfolded=unfolded)


def page(title: str, script: Script, site: str = "") -> str:
    """One self-contained page for one student. It links to the lessons, if they have a `site`."""
    problems = [_problem(problem, site) for problem in script.problems]
    return templates().get_template("feedback.html").render(title=title, script=script, problems=problems)


def _part(part: Part, mark: Mark, policy: Policy) -> dict[str, Any]:
    """Under `hold_back`, nothing that depends on the key reaches the template."""
    typed, read_as = mark.shown.strip(), mark.read_as
    if part.kind == "choice":
        answer = choice_words(round(part.value), part)
    elif part.kind == "polygon":
        answer = _images(part, part.points.items())
        if not mark.review:
            typed, read_as = "", _images(part, ((each.name, each.point) for each in mark.points))
    else:
        answer = model_answer(part)
    shown = {
        "prompt": part.prompt,
        "typed": typed,
        "read_as": read_as,
        "scored": None,
        "step": "",
        "drawings": "",
    }
    if policy.hold_back:
        return shown | {"mark": mark.held_back(), "answer": "", "working": "", "picture": ""}
    return shown | {
        "mark": mark,
        "answer": answer,
        "working": part.working,
        "picture": band_picture(part, mark, policy),
    }


def _images(part: Part, points: Iterable[tuple[str, complex | None]]) -> str:
    """A polygon as it is measured: each image's distance and direction from the pole."""
    primed = is_acceleration(part)
    return "\n".join(
        f"{written(image(name, primed))}: {vector_words(at, part.unit)}"
        for name, at in points
        if at is not None
    )


def _problem(problem: ScoredProblem, site: str | None = None) -> dict[str, Any]:
    """`site` is None in practice, which has its own way to the next problem."""
    variant, policy, written_part = problem.variant, problem.policy, problem.written
    view = view_of(variant)
    by_name = {part.name: part for part in variant.parts}
    parts = []
    for scored in problem.parts:
        part, mark = by_name[scored.mark.part], scored.mark
        step = wrong_step(variant, part, mark, policy)
        drawings = drawing_pictures(variant, part, mark, policy, step)
        lost = scored.score < scored.points and not scored.pending
        back = way_back(variant, part, mark, step, policy, site) if lost and site is not None else None
        parts.append(
            _part(part, mark, policy)
            | {"scored": scored, "step": step and step.message, "drawings": drawings, "back": back}
        )
    every: list[ScoredPart | WrittenPart] = [*problem.parts, *([written_part] if written_part else [])]
    return {
        "view": view,
        "figure": Markup(problem.figure),
        "score": sum(each.score or 0 for each in every),
        "points": sum(each.points for each in every),
        "parts": parts,
        "written": written_part,
        "held_back": policy.hold_back,
        "solutions": [] if policy.hold_back else worked(view, variant.constructions),
    }
