"""What course/web/worksheet is told, as JSON. All of it comes from what a student may see."""

from collections.abc import Sequence
from functools import cache
from string import ascii_lowercase
from typing import Any

from assignments.handouts import board, notebook
from assignments.handouts.cover import Cover, points
from assignments.handouts.statement import line_html, paragraphs_html
from assignments.variants.own_units import offered
from assignments.variants.problem import Problem, Question
from assignments.variants.slots import AnswerSlot, Written
from kinematics_core.model import units

Spec = dict[str, Any]


def problem_spec(
    view: Problem,
    slots: Sequence[AnswerSlot] | None = None,
    *,
    number: int = 1,
    figure: str | None = None,
    frozen: Spec | None = None,
    written: Written | None = None,
) -> Spec:
    """One problem, for `mountProblem`. Practice has no `slots`. A `figure` and a `frozen` board save work."""
    drawn = frozen | {"figure": figure} if frozen else None
    if slots is None:
        parts = [
            _part(question, question.name, f"({ascii_lowercase[index % 26]})", "")
            for index, question in enumerate(view.parts)
        ]
    else:
        questions = {question.name: question for question in view.parts}
        parts = [_part(questions[slot.part], slot.name, slot.label, points(slot.points)) for slot in slots]
    if written:
        words = Question(written.name, "quantity", written.prompt, "", "none", 0)
        parts.append(_part(words, written.name, written.label, points(written.points)) | {"kind": "written"})
    return {
        "title": view.title,
        "statement": paragraphs_html(view.statement, view.pictures),
        "drawing": notebook.problem_cell(number)["id"],
        "board": (drawn or board.board_spec(view, figure)) if view.mechanism else None,
        "parts": parts,
    }


def _part(question: Question, name: str, label: str, worth: str) -> Spec:
    return {
        "name": name,
        "part": question.name,
        "label": label,
        "worth": worth,
        "kind": question.kind,
        "prompt": line_html(question.prompt),
        "unit": question.unit,
        "units": _units(question.unit),
        "sense": question.sense,
        "points": list(question.points),
        "options": [line_html(option) for option in question.options],
    }


@cache
def _units(asked: str) -> list[Spec]:
    """The units on offer: as stored, as shown, and their size in the one asked for, which comes first."""
    size = units.unit_named(asked).size
    return [
        {"name": name, "label": units.shown(name), "size": units.unit_named(name).size / size}
        for name in offered(asked)
    ]


def cover_spec(name: str, edition: str, cover: Cover) -> Spec:
    """What is the same for every student. `homes` says which cell keeps each thing, and gives it blank."""
    homes = {"student_id": _home("line", notebook.id_cell(""), "student_id =")}
    for number, (slots, written) in enumerate(zip(cover.slots, cover.written, strict=True), 1):
        shown = notebook.problem_cell(number)
        homes[shown["id"]] = _home("metadata", shown, shown["source"])
        for slot in slots:
            blank = notebook.answer_cell(slot, notebook.answer_source(slot))
            check = notebook.check_cell(slot)["source"]
            homes[slot.name] = _home("line", blank, notebook.marker(slot)) | {"check": check}
        if written:
            blank = notebook.written_cell(written, notebook.WRITE_HERE)
            homes[written.name] = _home("prose", blank, "")
    return {"name": name, "edition": edition, "title": cover.title, "terms": cover.terms, "homes": homes}


def _home(holds: str, blank: notebook.Cell, marker: str) -> Spec:
    return {"holds": holds, "blank": blank, "marker": marker}
