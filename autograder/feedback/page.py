"""Feedback on one part, on one problem, and on a whole script."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from assignments.variants.policy import Policy
from assignments.variants.problem import problem as view_of
from assignments.variants.variant import Part, Variant

from ..marking import Mark, model_answer
from .pictures import band_picture, polygon_over_true
from .script import ScoredPart, ScoredProblem, Script
from .solution import worked
from .templating import templates


def part_html(part: Part, mark: Mark, policy: Policy) -> str:
    """What was typed, how it was read, the band, the mark and the reason. It needs no solver."""
    return templates().get_template("part.html").render(_part(part, mark, policy), scored=None, overlay="")


def problem_html(variant: Variant, marks: Sequence[Mark], policy: Policy, unfolded: bool = False) -> str:
    """Every part's feedback and then the worked solution, to show under a practice problem."""
    weights = {part.name: part.weight for part in variant.parts}
    parts = [ScoredPart("", m, m.credit * weights[m.part], weights[m.part]) for m in marks]
    context = _problem(ScoredProblem(variant, policy, parts))
    return templates().get_template("problem.html").render(context, unfolded=unfolded)


def page(title: str, script: Script) -> str:
    """One self-contained page for one student."""
    problems = [_problem(problem) for problem in script.problems]
    return templates().get_template("feedback.html").render(title=title, script=script, problems=problems)


def _part(part: Part, mark: Mark, policy: Policy) -> dict[str, Any]:
    """Under `hold_back`, nothing that depends on the key reaches the template."""
    if policy.hold_back:
        return {"prompt": part.prompt, "mark": mark.held_back(), "answer": "", "working": "", "picture": ""}
    return {
        "prompt": part.prompt,
        "mark": mark,
        "answer": model_answer(part),
        "working": part.working,
        "picture": band_picture(part, mark, policy),
    }


def _problem(problem: ScoredProblem) -> dict[str, Any]:
    variant, policy = problem.variant, problem.policy
    view = view_of(variant)
    by_name = {part.name: part for part in variant.parts}
    parts = []
    for scored in problem.parts:
        part, overlay = by_name[scored.mark.part], Markup()
        if part.kind == "polygon" and scored.mark.points and not policy.hold_back:
            overlay = Markup(polygon_over_true(part, scored.mark, policy, view.now.mechanism).svg())
        parts.append({**_part(part, scored.mark, policy), "scored": scored, "overlay": overlay})
    return {
        "view": view,
        "parts": parts,
        "written": problem.written,
        "held_back": policy.hold_back,
        "solutions": [] if policy.hold_back else worked(view, variant.constructions),
    }
