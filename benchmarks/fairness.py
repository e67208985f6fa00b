"""How fairly every family is marked: the tables in docs/bands.md. These are statistics, not timings.

python benchmarks/fairness.py [VARIANTS]
"""

import csv
import math
import statistics
import sys
from pathlib import Path

from assignments import default_bands
from assignments.authoring.family import family_names, load_family
from assignments.variants.policy import Policy
from assignments.variants.variant import Variant
from autograder.marking import mark
from autograder.marking.rehearsal import Rehearsal, rehearse
from kinematics_core import load

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from tests.assignments import draughtsman  # noqa: E402

DRAWINGS = 5  # of each variant, by each simulated student


def row(*cells: str | float) -> None:
    texts = (cell if isinstance(cell, str) else "–" if math.isnan(cell) else f"{cell:.1%}" for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" + "|---:" * (len(cells) - 1) + "|")


def families(count: int) -> dict[str, list[Variant]]:
    heading("Family", "Exact", "Blank", "Fair draws", "Careful", "Slips named", "Copied", "v band", "a band")
    whole, variants = Rehearsal(), {}
    for family in sorted(map(load_family, family_names()), key=lambda family: family.lesson or 0):
        found = rehearse(family, count)
        row(family.name, *found.figures().values())
        variants[family.name] = found.variants
        for name, values in vars(found).items():
            setattr(whole, name, getattr(whole, name) + values)
    row("**All**", *whole.figures().values())
    heading("Slip", "Injected", "Named")
    for name in sorted({name for name, _ in whole.named}):
        named = [right for other, right in whole.named if other == name]
        row(name, f"{len(named):,}", statistics.fmean(named))
    return variants


def drawn_apart(variants: dict[str, list[Variant]]) -> None:
    heading("Family", "0.25 mm, 0.25°", "0.5 mm, 0.5°", "1 mm, 1°")
    for name in draughtsman.FAMILIES:
        shares = []
        for error in (0.25, 0.5, 1.0):
            student = draughtsman.Student(1, error, error)
            scripts = (mark(each, student.answers(each), Policy()) for each in variants[name] * DRAWINGS)
            shares.append(statistics.fmean(part.status == "right" for marks in scripts for part in marks))
        row(name, *shares)


def published() -> None:
    folder = ROOT / "tests" / "reference"
    with (folder / "published.csv").open(encoding="utf-8") as file:
        misses = [
            abs(float(line["published"]) - float(line["exact"]))
            / default_bands(load(folder / "mechanisms" / f"{line['mechanism']}.toml"))[line["quantity"]]
            for line in csv.DictReader(file)
        ]
    accepted = sum(miss <= 1 for miss in misses)
    print(
        f"\nPublished answers accepted: {accepted} of {len(misses)}. The worst is {max(misses):.2f} bands out."
    )


if __name__ == "__main__":
    drawn_apart(families(int(sys.argv[1]) if len(sys.argv) > 1 else 200))
    published()
