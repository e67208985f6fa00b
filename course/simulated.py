"""Simulated students, who fill in the released notebook as real ones do."""

import cmath
import json
import math
from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import Any

from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.roster.students import Student
from assignments.variants.variant import Part
from autograder.marking.draughting import board_answer, misdrawings

# The class repeats this order, so that a small one still has some of each.
HABITS = (
    "careful",
    "sloppy",
    "slipping",
    "blank",
    "absent",
    "careful",
    "careful",
    "hasty",
    "careful",
    "copying",
)

# The spread of a student's errors, in bands.
_SPREAD = {"careful": 0.25, "sloppy": 1.2}


def simulated_class(size: int) -> list[Student]:
    return [
        Student(
            f"sim{number:03}",
            f"Simulated {habit(number - 1)} {number}",
            first_name="Simulated",
            last_name=f"{habit(number - 1)} {number}",
        )
        for number in range(1, size + 1)
    ]


def habit(index: int) -> str:
    return HABITS[index % len(HABITS)]


def simulated_answers(issued: Issued, students: list[Student], index: int) -> dict[str, str] | None:
    """The answers of one of `simulated_class`, or None from one who hands nothing in."""
    way = habit(index)
    if way in ("absent", "blank"):
        return None if way == "absent" else {}
    if way == "copying":
        return simulated_answers(issued, students, index - 1)
    random = Random(index)
    parts = [(variant, part) for variant in issued.variants(students[index].id) for part in variant.parts]
    answers = {}
    for slot, (variant, part) in zip(issued.slots, parts, strict=True):
        slips = way == "slipping" and random.random() < 0.5
        if slips and (wrong := list(misdrawings(variant, part))):
            answers[slot.name] = random.choice(wrong).text
            continue
        if slips and part.slips:
            slip = random.choice(part.slips)
            part = replace(part, value=slip.value, points={**part.points, **slip.points})
        if part.is_drawn:
            part = _measured(part, _SPREAD.get(way, _SPREAD["careful"]), random)
        answers[slot.name] = board_answer(variant, part)
    if way == "hasty":
        quantities = [slot.name for slot in issued.slots if slot.kind == "quantity"]
        for name, spoilt in zip(
            quantities, ("{number}", "{number} or a bit more, see my sheet"), strict=False
        ):
            answers[name] = spoilt.format(number=answers[name].split()[0])
    return answers


def _measured(part: Part, spread: float, random: Random) -> Part:
    def off(band: float) -> float:
        return random.gauss(0, spread * band)

    points = {
        name: point + cmath.rect(off(part.point_bands.get(name, part.band)), random.uniform(0, math.tau))
        for name, point in part.points.items()
    }
    direction = None if part.direction is None else part.direction + off(part.direction_band)
    return replace(part, value=part.value + off(part.band), points=points, direction=direction)


def filled_in(released: bytes, issued: Issued, student_id: str, answers: Mapping[str, str]) -> dict[str, Any]:
    """The released notebook with an id and answers typed into it."""
    typed = {"student-id": notebook.id_source(student_id)}
    for slot in issued.slots:
        if slot.name in answers:
            typed[notebook.answer_id(slot)] = notebook.answer_source(slot, answers[slot.name])
    typed |= {written.name: answers[written.name] for written in issued.written if written.name in answers}
    filled = json.loads(released)
    for cell in filled["cells"]:
        cell["source"] = typed.get(cell["id"], cell["source"])
    return filled
