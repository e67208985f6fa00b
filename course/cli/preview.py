"""`kinematics preview`: list the problem families, or try one out before a class meets it."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from assignments.storage import write_whole
from kinematics_core.errors import InputError

if TYPE_CHECKING:
    from assignments.authoring.family import Family
    from autograder.marking.rehearsal import Rehearsal

SHOWN = 6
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
    "velocity band": ("Median band for velocities", 0.06, False, False),
    "acceleration band": ("Median band for accelerations", 0.08, False, False),
}


@click.command()
@click.argument("family", required=False)
@click.option(
    "--variants", type=click.IntRange(2, 1000), default=40, show_default=True, help="How many to test."
)
@click.option("--seed", type=click.IntRange(0), default=0, help="Another number gives other variants.")
@click.option(
    "--output", type=click.Path(path_type=Path), help="The page to write: NAME-preview.html by default."
)
def preview(family: str | None, variants: int, seed: int, output: Path | None) -> None:
    """Test a problem family, and write a page of its variants with their keys.

    FAMILY is a name or a TOML file. Without it, this lists the families and their parts.
    """
    from assignments.authoring.family import load_family
    from autograder.marking.rehearsal import rehearse

    if family is None:
        _list()
        return
    loaded = load_family(family)
    path = output or Path(f"{loaded.name}-preview.html")
    if path.exists() and MARKER not in path.read_bytes():
        raise InputError(f"{path} is not a preview, so it is left alone. Name another file with --output.")
    rehearsal = rehearse(loaded, variants, seed)
    checks = _checks(rehearsal)
    write_whole(path, _page(loaded, rehearsal, checks))

    click.echo(f"{loaded.title}: {variants} variants. Parts: {', '.join(p.name for p in loaded.parts)}.\n")
    for check in checks:
        click.echo(f"  {check.verdict:5} {check.what:44}{check.found:>7}   (aim: {check.wanted})")
    if rehearsal.refused:
        click.echo(f"\n{rehearsal.refused.total()} draws were refused as unfair:")
        for cause, count in rehearsal.refused.most_common(5):
            click.echo(f"  {count:5} {cause}")
    click.echo(f"\nThe variants and their keys are in {path}.")
    if failed := [check.what.lower() for check in checks if check.verdict == "FAIL"]:
        raise InputError(f"The family fails its self-test: {'; '.join(failed)}.")


def _list() -> None:
    from assignments.authoring.family import family_names, load_family

    click.echo(f"Lesson  {'Family':29}Parts")
    for family in sorted(map(load_family, family_names()), key=lambda family: family.lesson or 0):
        click.echo(f"{family.lesson:6}  {family.name:29}{', '.join(part.name for part in family.parts)}")
    click.echo("\n`kinematics preview FAMILY` shows one. `kinematics preview --help` says more.")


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
        if part.kind == "polygon":
            return f"up to {max(part.point_bands.values()) / part.scale:.1f} mm on paper"
        if part.kind == "centre" and not part.points:
            return f"±{math.degrees(part.direction_band):.1f}°"
        if part.kind == "quantity" and part.value:
            return f"±{part.band / abs(part.value):.1%}"
        size = replace(part, kind="quantity", sense="none", value=float(f"{part.band:.2g}"))
        return "exact" if part.kind == "count" else f"±{model_answer(size)}"

    def row(part: Part) -> dict[str, object]:
        # A slip keeps a magnitude and a sign, but no angle.
        plain = replace(part, sense="none") if part.sense == "direction" else part
        slips = [(s.name, model_answer(replace(plain, value=s.value, points=s.points))) for s in part.slips]
        return {"part": part, "key": model_answer(part), "band": band(part), "slips": slips}

    shown = [(problem(variant), map(row, variant.parts)) for variant in rehearsal.variants[:SHOWN]]
    template = templates().get_template("preview.html")
    return template.render(family=family, rehearsal=rehearsal, checks=checks, shown=shown)


COMMANDS = (preview,)
