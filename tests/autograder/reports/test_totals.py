"""Dropping the lowest, held against trying every way to drop."""

from itertools import combinations
from random import Random

import pytest

from assignments.roster.students import Student
from autograder.reports.results import Result
from autograder.reports.totals import Weighing, _sums


def percent(scores, out_of, weights, drop, missing_as_zero=True):
    own = {
        str(n): Result(Student("a"), "not submitted" if score is None else "graded", most, score)
        for n, (score, most) in enumerate(zip(scores, out_of, strict=True))
    }
    return _sums(own, dict(zip(own, weights, strict=True)), Weighing({}, drop, missing_as_zero))[2]


def test_a_small_assignment_is_not_dropped_at_the_student_s_cost():
    assert [percent([45, middle, 3], [50, 50, 10], [50, 50, 10], 1) for middle in (14, 16)] == [80, 80]


@pytest.mark.parametrize("missing_as_zero", [True, False])
def test_better_work_never_totals_less(missing_as_zero):
    random = Random(18)
    for _ in range(500):
        out_of = random.choices([5, 10, 50, 100], k=random.randint(2, 7))
        weights = random.choice([out_of, random.choices([0.5, 1, 3], k=len(out_of))])
        scores = [random.choice([None, 0, most, *random.sample(range(most), 3)]) for most in out_of]
        drop, at = random.randrange(len(scores)), random.randrange(len(scores))
        before = percent(scores, out_of, weights, drop, missing_as_zero)
        if missing_as_zero:
            ways = combinations(zip(scores, out_of, weights, strict=True), len(scores) - drop)
            best = max(sum(w * (s or 0) / m for s, m, w in way) / sum(w for *_, w in way) for way in ways)
            assert before == pytest.approx(100 * best, abs=0.006)
        scores[at] = random.randint(scores[at] or 0, out_of[at])
        assert before is None or percent(scores, out_of, weights, drop, missing_as_zero) >= before
