"""What simulated students earn on four ready assignments without doing the work, and with it.

python benchmarks/shortcuts.py [STUDENTS]

These are statistics, not timings. Parts have their assignment's weights. Every problem has the same points, so a
score is the mean of their shares.
"""

import statistics
import sys
from dataclasses import replace
from functools import partial

from assignments.assignment_file import Entry, read_assignment, ready_assignments
from assignments.authoring.family import Family, load_family
from assignments.parallel import each
from autograder.marking.rehearsal import CLASSMATES, Rehearsal, rehearse, share
from autograder.marking.shortcuts import rescaled

ASSIGNMENTS = ("velocities", "rubbing", "accelerations", "coriolis")


def weighted(entry: Entry) -> Family:
    family = load_family(entry.family).pick(entry.parts)
    asks = (
        replace(ask, part=replace(ask.part, weight=entry.weights.get(ask.part.name, ask.part.weight)))
        for ask in family.asks
    )
    return replace(family, asks=list(asks))


def problem(entry: Entry, students: int) -> tuple[Rehearsal, float]:
    """With the share of a copier who rescales the classmate's drawings too."""
    found = rehearse(weighted(entry), students)
    shares = [
        share(own, rescaled(own, found.variants[number - step], drawings=True))
        for number, own in enumerate(found.variants)
        for step in range(1, CLASSMATES + 1)
    ]
    return found, statistics.fmean(shares)


def row(name: str, problems: list[tuple[Rehearsal, float]]) -> None:
    whole = sum((found for found, _ in problems), Rehearsal())
    figures, with_drawings = whole.figures(), statistics.fmean(copied for _, copied in problems)
    shares = figures["rescaled"], with_drawings, figures["invented"], figures["careful"], figures["steps"]
    print(
        f"| {name} | {' | '.join(f'{value:.1%}' for value in shares)} of {len(whole.steps):,} |", flush=True
    )


def main(students: int) -> None:
    print(
        "| Assignment | Rescaled | With its drawings | Invented | Careful parts right | Wrong steps named |"
    )
    print("|---|---:|---:|---:|---:|---:|")
    every = []
    for name in ASSIGNMENTS:
        entries = read_assignment(ready_assignments()[name]).problems
        problems = list(each(partial(problem, students=students), entries, seconds=students / 30))
        row(name, problems)
        every += problems
    row("**All**", every)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
