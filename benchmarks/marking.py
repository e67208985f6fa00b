"""How fast answers are marked and explained, and how well copying is told from honest error.

python benchmarks/marking.py [STUDENTS]
"""

import random
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from assignments.authoring.family import load_family
from assignments.variants.policy import Policy
from assignments.variants.variant import Variant
from autograder.feedback import part_html, problem_html
from autograder.marking import Mark, mark, model_answer
from autograder.marking.copying import Classmates

FAMILIES = ("four-bar-polygon", "engine-rubbing", "shaper", "four-bar-centres", "slider-crank-accelerations")
POLICY = Policy()
rng = random.Random(1)


def simulated(variant: Variant, spread: float, slips: float = 0.0) -> dict[str, str]:
    """Answers with a random relative error, and a known slip in a share of the parts."""
    answers = {}
    for part in variant.parts:
        if part.slips and rng.random() < slips:
            slip = rng.choice(part.slips)
            part = replace(part, value=slip.value, points={**part.points, **slip.points})
        points = {n: p * complex(rng.gauss(1, spread), rng.gauss(0, spread)) for n, p in part.points.items()}
        answers[part.name] = model_answer(
            replace(part, value=part.value * rng.gauss(1, spread), points=points)
        )
    return answers


def marked(variants: Sequence[Variant], answers: Sequence[dict[str, str]]) -> list[tuple[Mark, ...]]:
    return [mark(variant, own, POLICY) for variant, own in zip(variants, answers, strict=True)]


def timed(label: str, work: Callable[[int], object], count: int) -> None:
    start = time.process_time()
    for student in range(count):
        work(student)
    print(f"{label:44}{(time.process_time() - start) / count * 1000:8.2f} ms a student")


def main(count: int) -> None:
    columns: list[list[Variant]] = []
    for family in map(load_family, FAMILIES):
        columns.append([])
        for seed in range(count):
            columns[-1].append(family.variant(seed, columns[-1]))
    rows = list(zip(*columns, strict=True))
    honest = [
        [simulated(v, rng.choice([0.01, 0.05, 0.2]), rng.choice([0, 0.5])) for v in row] for row in rows
    ]
    copied = [[simulated(v, 0.005) for v in rows[n - 1]] for n in range(count)]
    marks = [marked(row, answers) for row, answers in zip(rows, honest, strict=True)]
    problems = [list(zip(row, own, strict=True)) for row, own in zip(rows, marks, strict=True)]
    classmates = Classmates({str(n): row for n, row in enumerate(rows)})

    print(f"{count} simulated students, {sum(len(v.parts) for v in rows[0])} parts each")
    timed("Marking", lambda n: marked(rows[n], honest[n]), count)
    timed("Comparing with the class", lambda n: classmates.match(str(n), marks[n]), count)
    timed(
        "Feedback on each part",
        lambda n: [
            part_html(p, m, POLICY) for v, ms in problems[n] for p, m in zip(v.parts, ms, strict=True)
        ],
        count,
    )
    timed(
        "Feedback with worked constructions",
        lambda n: [problem_html(*p, POLICY) for p in problems[n]],
        min(count, 20),
    )
    for label, number in (("Honest", 0), ("Copied one problem", 1), ("Copied two", 2), ("Copied all", 5)):
        flagged = 0
        for n, row in enumerate(rows):
            chosen = rng.sample(range(len(row)), number)
            answers = [(copied if i in chosen else honest)[n][i] for i in range(len(row))]
            flagged += classmates.match(str(n), marked(row, answers)) is not None
        print(f"{label + ': flagged':44}{flagged:8} of {count}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
