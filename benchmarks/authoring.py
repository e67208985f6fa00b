"""How well ranges are proposed for mechanisms with fixed sizes, and how soon a hopeless family is refused.

python benchmarks/authoring.py [ranges | stephenson]
"""

import re
import sys
import time
from contextlib import suppress
from pathlib import Path

from assignments.authoring.family import Family, family_from_text, load_family
from assignments.authoring.idle import check_givens
from autograder.marking.rehearsal import rehearse
from kinematics_core import InputError

# Each is fixed at the numbers of one of its variants, as a book would print it.
MECHANISMS = """
four-bar-velocities four-bar-accelerations four-bar-rubbing slider-crank-velocities slider-crank-accelerations
four-bar-and-slider six-bar-accelerations shaper whitworth slotted-lever-coriolis oscillating-cylinder
toggle-press stone-crusher wrapping-machine needle-bar two-pistons offset-points rocking-lever scotch-yoke
rolling-wheel
"""
STEPHENSON = Path(__file__).parents[1] / "tests/reference/authoring/stephenson.toml"


def with_givens(family: Family, written: dict[str, object]) -> Family:
    text = family.text
    for name, value in written.items():
        head, rest = text.split("[givens]")
        text = head + "[givens]" + re.sub(rf"(?m)^{name} = .*", f"{name} = {value!r}", rest, count=1)
    return family_from_text(family.name, text)


def fixed(name: str) -> Family:
    family = load_family(name)
    values = family.variant(1).givens
    return with_givens(family, {name: value for name, value in values.items() if "." not in name})


def ranges() -> None:
    from assignments.authoring.ranges import propose

    passed = 0
    print("| Mechanism | CPU s | Fair draws | Rescaled copy | Says |\n|---|---|---|---|---|")
    for name in MECHANISMS.split():
        family, start = fixed(name), time.process_time()
        found = propose(family)
        row = f"| {name} | {time.process_time() - start:.1f} | "
        if not found.givens:
            print(f"{row} | | {found.why} |")
            continue
        family = with_givens(family, found.givens)
        check_givens(family)
        figures = rehearse(family, 40).figures()
        passed += (figures["exact"], figures["blank"]) == (1, 0) and figures["rescaled"] < 0.15
        print(f"{row}{figures['fair']:.0%} | {figures['rescaled']:.1%} | {found.why} |", flush=True)
    print(f"\n{passed} of {len(MECHANISMS.split())} pass the preview, with rescaled copies under 15%.")


def stephenson() -> None:
    family, start = load_family(STEPHENSON), time.process_time()
    with suppress(InputError):
        check_givens(family)
        rehearse(family, 40)
    print(f"stephenson.toml is answered in {time.process_time() - start:.1f} s of CPU.")


if __name__ == "__main__":
    for job in (ranges, stephenson):
        if sys.argv[1:] in ([], [job.__name__]):
            job()
