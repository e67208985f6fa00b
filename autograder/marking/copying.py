"""Whether a student's answers fit a classmate's variants instead of their own."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from assignments.variants.policy import USUAL
from assignments.variants.variant import Part, Variant

from .marks import Mark

# A problem counts as evidence only if this share of its answers fits the classmate's.
_MOST = 0.75
# A fit is never taken to be rarer than this, since one problem's answers are not independent.
_LEAST_CHANCE = {"quantity": 0.08, "centre": 0.05, "polygon": 0.05}
# The evidence must outweigh the size of the class by this factor.
_ODDS = 20


class Match(NamedTuple):
    """This many `answers`, in these `problems` (from 1), fit the keys of `student` and not their own."""

    student: str
    problems: tuple[int, ...]
    answers: int


class Classmates:
    """Every key of an assignment, laid out so that one student is compared with the whole class at once.

    A match is a reason to look, not proof. It never changes a mark.
    """

    def __init__(self, variants: Mapping[str, Sequence[Variant]]) -> None:
        self._students = list(variants)
        self._rows = {student: row for row, student in enumerate(variants)}
        # For each problem, part and point: its kind, and every student's key and band.
        self._keys: dict[tuple[int, str, str], tuple[str, np.ndarray, np.ndarray]] = {}
        for row, own in enumerate(variants.values()):
            for problem, variant in enumerate(own):
                for part in variant.parts:
                    if part.kind == "quantity":
                        self._store(row, problem, part, "", abs(part.value), USUAL.band(part))
                    for name, point in part.points.items():
                        self._store(row, problem, part, name, point, USUAL.point_band(part, name))

    def _store(self, row: int, problem: int, part: Part, name: str, key: complex, band: float) -> None:
        where = problem, part.name, name
        if where not in self._keys:
            size = len(self._students)
            self._keys[where] = part.kind, np.full(size, np.nan, complex), np.zeros(size)
        _, keys, bands = self._keys[where]
        keys[row], bands[row] = key, band

    def match(self, student: str, marks: Sequence[Sequence[Mark]]) -> Match | None:
        """The classmate whose keys these marks fit best, if chance does not explain it. One row a problem."""
        own, size = self._rows[student], len(self._students)
        evidence, counts = np.zeros((2, len(marks), size))
        for problem, row in enumerate(marks):
            fitting, answered = np.zeros(size), 0
            for mark in row:
                values = {
                    "": None if mark.value is None else abs(mark.value),
                    **{p.name: p.point for p in mark.points},
                }
                for name, value in values.items():
                    if value is None or (problem, mark.part, name) not in self._keys:
                        continue
                    kind, keys, bands = self._keys[problem, mark.part, name]
                    miss = np.abs(keys - value)
                    fits = miss <= bands
                    fitting, answered = fitting + fits, answered + 1
                    # A near miss or a known slip has an innocent explanation, and counts for less.
                    if not fits[own]:
                        chance = max(_LEAST_CHANCE[kind], (np.count_nonzero(fits) - 1) / size)
                        doubt = 0.5 if mark.slip or miss[own] <= 2 * bands[own] else 1.0
                        evidence[problem] -= fits * doubt * math.log(chance)
                        counts[problem] += fits
            evidence[problem] *= fitting >= _MOST * answered
        total = evidence.sum(axis=0)
        best = int(total.argmax())
        if total[best] < math.log(_ODDS * size):
            return None
        problems = np.flatnonzero(evidence[:, best])
        return Match(
            self._students[best], tuple(int(p) + 1 for p in problems), int(counts[problems, best].sum())
        )
