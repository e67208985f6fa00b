"""`kinematics preview`: list the problem families, or try one out before a class meets it."""

from __future__ import annotations

import math
import textwrap
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from assignments.messages import Message, refusal, remedy
from assignments.storage import write_whole
from kinematics_core.errors import InputError

if TYPE_CHECKING:
    from assignments.authoring.family import Family
    from autograder.marking.rehearsal import Rehearsal

SHOWN = 6
QUIET = 2.5  # seconds between reports of progress
MARKER = b'<div id="kinematics-preview">'


class Check(NamedTuple):
    what: str
    found: str
    wanted: str
    verdict: str


# What is measured, its aim, whether it should be at least that, and whether a miss is a fault or only advice.
_AIMS = {
    "exact": ("Exact answers score", 1.0, True, True),
    "blank": ("Blank answers score", 0.0, False, True),
    "fair": ("Draws that are fair enough to issue", 0.1, True, False),
    "careful": ("Simulated careful answers with full credit", 0.99, True, False),
    "named": ("Injected slips that are named", 0.95, True, False),
    "copied": ("A classmate's answers score", 0.25, False, False),
    "rescaled": ("A classmate's numbers, rescaled, score", 0.15, False, False),
    "invented": ("Invented values score", 0.1, False, False),
    "steps": ("Injected wrong steps that are named", 0.9, True, False),
    "velocity band": ("Median band for velocities", 0.06, False, False),
    "acceleration band": ("Median band for accelerations", 0.08, False, False),
}


@click.command()
@click.argument("family", required=False)
@click.option(
    "--variants", type=click.IntRange(2, 1000), default=40, show_default=True, help="How many to test."
)
@click.option("--seed", type=click.IntRange(0), default=0, help="Another number gives other variants.")
@click.option("--parts", multiple=True, help="A part or a set of parts to test, in place of the usual ones.")
@click.option(
    "--output", type=click.Path(path_type=Path), help="The page to write: NAME-preview.html by default."
)
def preview(
    family: str | None, variants: int, seed: int, parts: tuple[str, ...], output: Path | None
) -> None:
    """Test a problem family, and write a page of its variants with their keys.

    FAMILY is a name or a TOML file. Without it, this lists the families by lesson; add --output FILE for
    one page that shows them all with their figures.
    """
    if family is None:
        _list(output)
        return
    from assignments.authoring.family import family_names, load_family
    from assignments.authoring.notes import checked
    from autograder.marking.rehearsal import rehearse
    from kinematics_core import loads

    whole = load_family(family)
    loaded = whole.pick([name for typed in parts for name in typed.replace(",", " ").split()])
    path = _free(output or Path(f"{loaded.name}-preview.html"), family)
    click.echo(f"Testing {loaded.name}...")
    notes = checked(loaded)
    rehearsal = rehearse(loaded, variants, seed, _now_and_then())
    checks = _checks(rehearsal)
    # The families that come with the course point at their assembly from afar, on purpose.
    if family not in family_names():
        cautions = (loads(each.mechanism) for each in rehearsal.variants[:SHOWN] if each.mechanism)
        notes += islice((each.caution for each in cautions if each.drivers and each.caution), 1)
    write_whole(path, _page(loaded, rehearsal, checks))

    click.echo(f"{loaded.title}: {variants} variants. Parts: {', '.join(p.name for p in loaded.parts)}.\n")
    for check in checks:
        click.echo(f"  {check.verdict:5} {check.what:44}{check.found:>7}   (aim: {check.wanted})")
    if rehearsal.refused:
        click.echo(f"\n{rehearsal.refused.total()} draws were refused as unfair:")
        for cause, count in rehearsal.refused.most_common(5):
            click.echo(f"  {count:5} {cause}")
    for note in notes:
        click.echo(f"\nNote: {note}")
    click.echo(f"\nThe variants and their keys are in {path}.")
    if len(whole.sets) > 1 and not parts:
        names = [each.name for each in whole.sets[1:]]
        click.echo(
            Message(
                f"Its other sets: {', '.join(names)}.", remedy("test one", "preview", family, parts=names[0])
            )
        )
    if failed := [check.what.lower() for check in checks if check.verdict == "FAIL"]:
        raise InputError(f"The family fails its self-test: {'; '.join(failed)}.")


def _now_and_then() -> Callable[[str], None]:
    """Says how a long test is going. A quick one says nothing."""
    last, said = time.monotonic(), ""

    def watch(words: str) -> None:
        nonlocal last, said
        if time.monotonic() - last > QUIET:
            click.echo(f"  {words}" if words != said else "  trying what would mend it")
            last, said = time.monotonic(), words

    return watch


def _free(path: Path, family: str = "") -> Path:
    if path.exists() and (not path.is_file() or MARKER not in path.read_bytes()):
        way = remedy("write another file", "preview", *filter(None, [family]), output="FILE")
        raise refusal(f"{path} is not a preview, so it is left alone.", way)
    return path


def _list(output: Path | None) -> None:
    from assignments.authoring.catalogue import by_lesson, catalogue, sample

    lessons = by_lesson(catalogue())
    if output:
        from autograder.feedback.templating import templates

        page = templates().get_template("catalogue.html")
        write_whole(_free(output), page.render(lessons=lessons, sample=sample))
        click.echo(f"The families and their figures are in {output}.")
        return
    for heading, families in lessons.items():
        click.echo(heading)
        for family in families:
            name = family.name + "".join(f" --parts {each}" for each in family.picked)
            names = ", ".join(part.name for part in family.parts)
            click.echo(f"  {name:44} {family.title}")
            click.echo(textwrap.fill(names, 100, initial_indent=" " * 6, subsequent_indent=" " * 6))
        click.echo()
    click.echo(Message("", remedy("test one, and see its variants", "preview", "FAMILY")))
    click.echo(
        Message("", remedy("see them all on one page, with figures", "preview", output="families.html"))
    )


def _checks(rehearsal: Rehearsal) -> list[Check]:
    checks = []
    for key, value in rehearsal.figures().items():
        what, aim, at_least, binding = _AIMS[key]
        if not math.isnan(value):
            met = value >= aim - 1e-9 if at_least else value <= aim + 1e-9
            wanted = f"{aim:.0%}" if binding else f"{'at least' if at_least else 'at most'} {aim:.0%}"
            checks.append(Check(what, f"{value:.1%}", wanted, "ok" if met else "FAIL" if binding else "note"))
    return checks


def _page(family: Family, rehearsal: Rehearsal, checks: list[Check]) -> str:
    from dataclasses import replace

    from assignments.variants.problem import problem
    from assignments.variants.variant import Part
    from autograder.feedback.templating import templates
    from autograder.marking import model_answer

    def band(part: Part) -> str:
        if part.kind in ("count", "choice"):
            return "exact"
        if part.kind == "polygon":
            return f"up to {max(part.point_bands.values()) / part.scale:.1f} mm on paper"
        if part.kind == "centre" and not part.points:
            return f"±{math.degrees(part.direction_band):.1f}°"
        if part.period:
            return f"±{math.degrees(part.band):.1f}°"
        if part.kind == "quantity" and part.value and part.sense != "components":
            return f"±{part.band / abs(part.value):.1%}"
        size = replace(part, kind="quantity", sense="none", value=float(f"{part.band:.2g}"))
        return f"±{model_answer(size)}"

    def row(part: Part) -> dict[str, object]:
        # Only a slip in components keeps an angle.
        plain = replace(part, sense="none") if part.sense == "direction" else part
        slips = [
            (
                slip.name,
                model_answer(replace(plain, value=slip.value, points=slip.points, direction=slip.direction)),
            )
            for slip in part.slips
        ]
        return {"part": part, "key": model_answer(part), "band": band(part), "slips": slips}

    shown = [(problem(variant), map(row, variant.parts)) for variant in rehearsal.variants[:SHOWN]]
    template = templates().get_template("preview.html")
    return template.render(family=family, rehearsal=rehearsal, checks=checks, shown=shown)


COMMANDS = (preview,)
