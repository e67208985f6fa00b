"""`kinematics solve`: one mechanism file, as tables, as JSON, as worked steps or as figures."""

from __future__ import annotations

import json
import warnings
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import kinematics_core as core
from assignments.storage import write_whole
from kinematics_core.errors import InputError, NearWarning

if TYPE_CHECKING:
    from kinematics_core import Motion
    from kinematics_core.analysis.centres import Centre
    from kinematics_core.analysis.cycles import Cycle
    from kinematics_core.constructions.construction import Construction
    from kinematics_core.solving.rigid import SlideMotion


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON: SI, radians, anticlockwise positive.")
@click.option("--bands", is_flag=True, help="Add the bands that a careful drawing stays within.")
@click.option("--steps", is_flag=True, help="Add the polygons' and centres' constructions, step by step.")
@click.option("--cycle", "outputs", metavar="LINK", multiple=True, help="Add a link's stroke and time ratio.")
@click.option("--figures", metavar="DIR", type=click.Path(path_type=Path), help="Save the figures as SVG.")
@click.option("--replace", is_flag=True, help="Let --figures replace files that differ.")
def solve(
    file: Path,
    as_json: bool,
    bands: bool,
    steps: bool,
    outputs: tuple[str, ...],
    figures: Path | None,
    replace: bool,
) -> None:
    """Solve a mechanism file: velocities, accelerations and instantaneous centres."""

    mechanism = core.load(file)
    with warnings.catch_warnings(action="ignore", category=NearWarning):
        now = mechanism.solve()
    if mechanism.caution:
        click.echo(f"Warning: {mechanism.caution}", err=True)
    cycles = {link: core.cycle(mechanism, link) for link in outputs}
    widths = _bands(now) if bands else None
    worked = _constructions(now) if steps else {}
    if figures is not None:
        _save_figures(now, figures, file.stem, replace)
    if as_json:
        results = _results(now)
        if mechanism.caution:
            results["warning"] = mechanism.caution
        if bands:
            results["bands"] = widths
        if cycles:
            results["cycles"] = {link: asdict(found) for link, found in cycles.items()}
        if steps:
            results["steps"] = {c.kind: [step.sentence for step in c.steps] for c in worked.values()}
        click.echo(json.dumps(results, indent=2, allow_nan=False))
    else:
        _print_tables(now, widths, cycles)
        for title, construction in worked.items():
            click.echo(f"\n{title}\n{construction}")


def _bands(now: Motion) -> dict[str, float]:
    from assignments import default_bands

    return default_bands(now.mechanism)


def _constructions(now: Motion) -> dict[str, Construction]:

    return {
        "Velocity polygon": core.velocity_polygon(now),
        "Acceleration polygon": core.acceleration_polygon(now),
        "Locating the centres": core.centre_construction(now),
    }


def _save_figures(now: Motion, folder: Path, stem: str, replace: bool) -> None:
    from kinematics_core.drawing import circle_diagram, configuration, construction_scene

    constructions = _constructions(now).values()
    extra = {name: place for construction in constructions for name, place in construction.extra.items()}
    scenes = {
        "configuration": configuration(now, numbers=bool(extra), extra=extra),
        **{str(construction.kind): construction_scene(construction) for construction in constructions},
        "circle": circle_diagram(now.mechanism, core.instantaneous_centres(now)),
    }
    files = {folder / f"{stem}-{name}.svg": scene.svg().encode("utf-8") for name, scene in scenes.items()}
    for path, svg in files.items():
        if not replace and path.exists() and path.read_bytes() != svg:
            raise InputError(f"{path} already exists and differs. Add --replace, or choose another folder.")
    for path, svg in files.items():
        write_whole(path, svg)
    click.echo(f"Saved {len(files)} figures in {folder}", err=True)


def _results(now: Motion) -> dict[str, Any]:

    def plain(result: SlideMotion | Centre) -> dict[str, Any]:
        known = {key: value for key, value in result._asdict().items() if value is not None}
        vectors = known.keys() & {"point", "direction", "coriolis"}
        return known | {key: [known[key].real, known[key].imag] for key in vectors}

    mechanism = now.mechanism
    return {
        "format": 1,
        "title": mechanism.title,
        "mobility": core.mobility(mechanism),
        "grashof": core.grashof(mechanism),
        "points": {
            point: {
                key: getattr(now, key)(point).tolist() for key in ("position", "velocity", "acceleration")
            }
            for link in mechanism.links.values()
            for point in link
        },
        "links": {
            link: {key: getattr(now, key)(link) for key in ("angle", "omega", "alpha")}
            for link in mechanism.links
        },
        "slides": {slide.link: plain(now.slide(slide.link)) for slide in mechanism.slides},
        **{
            key: {
                name: plain(now.gliding(path)) | {"on": path.on, "speed": abs(now.sliding(path))}
                for name, path in mechanism.named_paths.items()
                if key == f"{path.stated.noun}s"
            }
            for key in ("slots", "contacts")
        },
        "centres": [plain(centre) for centre in core.instantaneous_centres(now).values()],
    }


def _print_tables(now: Motion, bands: dict[str, float] | None, cycles: dict[str, Cycle]) -> None:
    from kinematics_core.analysis.tables import tables

    from ..tables import centre_table, cycle_table

    mechanism, kind = now.mechanism, core.grashof(now.mechanism)
    click.echo("".join(filter(str.isprintable, mechanism.title)))
    click.echo(
        f"{len(mechanism.links)} links, mobility {core.mobility(mechanism)}"
        + (f", a {kind} chain" if kind else "")
    )
    click.echo("Directions are anticlockwise from the x-axis.")
    over_cycles = (cycle_table(link, found, mechanism.length_unit) for link, found in cycles.items())
    for table in (*tables(now, bands), centre_table(now), *over_cycles):
        click.echo(f"\n{table}")


COMMANDS = (solve,)
