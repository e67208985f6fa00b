"""How well and how fast the tutor judges a simulated student's strokes, in every family that has a drawing.

python -m benchmarks.tutor [VARIANTS]
"""

import random
import statistics
import sys
import time
from collections import Counter

from autograder import advise, mark
from tests.autograder.tutor.pupil import families, trial


def main(count: int) -> None:
    counts, missed, times = Counter[str](), Counter[str](), []
    for name, family in families():
        for seed in range(count):
            variant, answers = family.variant(seed), dict[str, str]()
            missed.update(kind for kind, *_ in trial(variant, random.Random(f"{name} {seed}"), counts))
            for part in variant.parts:
                advice = advise(variant, part.name, "", answers)
                while not advice.finished:
                    start, text = time.process_time(), advice.drawn
                    advice = advise(variant, part.name, text, answers)
                    times.append(1000 * (time.process_time() - start))
                answers[part.name] = advice.drawn
            counts["problems"] += 1
            counts["full marks"] += all(each.credit == 1 for each in mark(variant, answers))
    print(f"The last hints alone earn full marks in {counts['full marks']} of {counts['problems']} problems.")
    print(
        f"Right drawings, stroke by stroke, called wrong: {counts['right, called wrong']} of {counts['right']}."
    )
    print(
        f"Wrong strokes flagged at once: {counts['wrong, flagged'] / counts['wrong']:.2%} of {counts['wrong']}."
    )
    print("Misjudged:", ", ".join(f"{kind} {number}" for kind, number in missed.most_common()))
    print(f"A call takes {statistics.median(times):.1f} ms of CPU, and at most {max(times):.0f} ms.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
