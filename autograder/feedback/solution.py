"""The textbook construction, worked for one student's own numbers."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup

from assignments.variants.problem import Problem
from kinematics_core import InputError
from kinematics_core.drawing import configuration, construction_scene
from kinematics_core.model import units

from ..marking.method import constructed

_TITLES = {
    "velocity": "The velocity polygon",
    "acceleration": "The acceleration polygon",
    "centres": "The instantaneous centres",
    "klein": "Klein's construction",
}


class WorkedSolution(NamedTuple):
    title: str
    steps: list[str]
    figure: Markup


def worked(view: Problem, kinds: Iterable[str]) -> list[WorkedSolution]:
    solutions, marked = [], set[str]()
    for kind in kinds:
        title = _TITLES[kind]
        try:
            construction = constructed(view.mechanism, kind)
            unit = "" if kind == "centres" else _imperial(view)
            told = constructed(_in_metres(view.mechanism, unit), kind) if unit else construction
            steps = [_relabelled(step.sentence, unit) for step in told.steps]
            scenes = [construction_scene(construction if kind == "klein" else told)]
            # The steps speak of points such as P4, which the problem's own figure does not show.
            if construction.extra.keys() - marked:
                marked |= construction.extra.keys()
                scenes.insert(
                    0,
                    configuration(
                        construction.motion, dimensions=False, numbers=True, extra=construction.extra
                    ),
                )
            figures = "".join(scene.svg() for scene in scenes)
            solutions.append(WorkedSolution(title, steps, Markup(_relabelled(figures, unit))))
        except InputError as error:
            # The marks stand on the frozen keys, so they must still be shown.
            solutions.append(WorkedSolution(title, [f"This cannot be drawn. {error}"], Markup()))
    return solutions


def _imperial(view: Problem) -> str:
    """The unit of length of a problem that is both set and answered in feet or inches, and otherwise nothing."""
    found = re.search(r'^length_unit = "(in|ft)"', view.mechanism, re.MULTILINE)
    in_si = any(part.unit in ("m/s", "m/s^2", "N", "N*m", "W") for part in view.parts)
    return found[1] if found and not in_si else ""


def _in_metres(mechanism: str, unit: str) -> str:
    """The mechanism with a metre for each foot or inch, so that a construction in SI has the problem's numbers."""

    def enlarged(found: re.Match[str]) -> str:
        typed = units.leading_unit(found[2])
        if not typed or typed[0].kind.length != 1 or typed[0].kind.force:
            return found[0]
        return f'"{float(found[1]) / units.LENGTHS[unit]!r} {found[2]}"'

    mechanism = mechanism.replace(f'length_unit = "{unit}"', 'length_unit = "m"')
    return re.sub(r'"([-+]?[0-9.]+(?:e[-+]?[0-9]+)?) ([^"]+)"', enlarged, mechanism)


def _relabelled(text: str, unit: str) -> str:
    return re.sub(r"(?<=[0-9] )m(?=/s|[ .,;)](?![-0-9]))", unit, text) if unit else text
