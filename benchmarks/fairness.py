"""How fairly every family is marked: the tables in docs/bands.md. These are statistics, not timings.

python benchmarks/fairness.py [VARIANTS] [FAMILY...]
"""

import csv
import math
import statistics
import sys
from functools import partial
from pathlib import Path

from assignments import default_bands
from assignments.authoring.catalogue import catalogue
from assignments.parallel import each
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


def families(count: int, names: list[str]) -> dict[str, list[Variant]]:
    marked = "Exact", "Blank", "Fair draws", "Careful", "Slips named", "Copied", "Rescaled", "Invented"
    heading("Family", *marked, "Steps named", "v band", "a band")
    whole, variants = Rehearsal(), {}
    chosen = [family for family in catalogue() if family.name in names or not names]
    for family, found in zip(
        chosen, each(partial(rehearse, count=count), chosen, seconds=count / 30), strict=True
    ):
        row(" ".join([family.name, *family.picked]), *found.figures().values())
        variants.setdefault(family.name, found.variants)
        whole += found
    row("**All**", *whole.figures().values())
    heading("Slip", "Injected", "Named")
    for name in sorted({name for name, _ in whole.named}):
        named = [right for other, right in whole.named if other == name]
        row(name, f"{len(named):,}", statistics.fmean(named))
    return variants


def drawn_apart(variants: dict[str, list[Variant]]) -> None:
    heading("Family", "0.25 mm, 0.25°", "0.5 mm, 0.5°", "1 mm, 1°")
    for name in (name for name in draughtsman.FAMILIES if name in variants):
        shares = []
        for error in (0.25, 0.5, 1.0):
            student = draughtsman.Student(1, error, error)
            scripts = (mark(own, student.answers(own), Policy()) for own in variants[name] * DRAWINGS)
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
    drawn_apart(families(int(sys.argv[1]) if len(sys.argv) > 1 else 200, sys.argv[2:]))
    published()
