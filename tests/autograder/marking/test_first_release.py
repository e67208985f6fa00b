"""Work keeps the rules that it was issued under."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from autograder.marking import mark, model_answer
from tests.courses import make_course

RELEASED = Path(__file__).parents[2] / "released" / "course"


def guess_and_carry(issued, student):
    """The credit for a number that follows from a guess, for which no slip accounts."""
    for problem, variant in zip(issued.problems, issued.variants(student), strict=True):
        parts = {part.name: part for part in variant.parts}
        for part, carry in ((each, carry) for each in variant.parts for carry in each.carries):
            if len(carry.factors) == 1 and not (carry.spans or carry.offset):
                source = parts[next(iter(carry.factors))]
                own = (
                    replace(source, value=2.7 * source.value),
                    replace(part, value=2.7**carry.power * part.value),
                )
                marks = {
                    m.part: m for m in mark(variant, {p.name: model_answer(p) for p in own}, problem.policy)
                }
                if not marks[source.name].slip:
                    return marks[part.name].credit
    pytest.fail("No part follows from another.")


def test_a_guess_carries_only_in_work_that_the_first_release_issued(tmp_path):
    old = Issued.open(Course(shutil.copytree(RELEASED, tmp_path / "old")), "hw")
    assert guess_and_carry(old, "sim001") == 1
    assert guess_and_carry(make_course(tmp_path / "new", ["st01"]), "st01") == 0
