"""The classes that people hold, and the functions that make them.

Each adds methods to plain data from a lower folder, so that no folder has to import one above it.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from .analysis.tables import html
from .constructions.construction import Construction
from .constructions.kennedy import Kennedy
from .constructions.klein import klein
from .constructions.narration import construct
from .constructions.planner import plan
from .drawing import construction_scene
from .errors import InputError, MechanismError, NearWarning
from .model.checks import check
from .model.mechanism_file import read_parts
from .model.parts import Chain
from .model.typed_text import parse_toml, read_toml
from .solving.posing import caution, posed
from .solving.results import Solution, one_position
from .solving.solver import solver_of


class Mechanism(Chain):
    """Links, joints and drivers that have been checked, and can be solved. `Chain` describes the fields."""

    def __post_init__(self) -> None:
        super().__post_init__()
        check(self)

    def solve(self) -> Motion:
        """The motion at the drivers' stated positions."""
        self._warn()
        return self._stated

    def sweep(self, positions: ArrayLike) -> Motion:
        """The motion at many positions of the first driver: radians, or metres for a slide.

        Other drivers stay at their stated positions, and every driver keeps its stated speed. Where the
        mechanism cannot go, `reachable` is False and the results are NaN.
        """
        self._warn()
        return Motion(self, *solver_of(self).sweep(positions))

    def at(self, position: float) -> Mechanism:
        """This mechanism, in the same assembly, with its first driver moved to `position`."""
        there, (first, *others) = self.sweep([position])[0], self.drivers
        if not there.reachable:
            raise MechanismError(f"The mechanism cannot be driven to that position of '{first.link}'.")
        near = {point: there.point(point).position for point in self.points}
        angles = {link: there.angle(link) for link in self.near_angles}
        drivers = (replace(first, position=position), *others)
        return replace(self, drivers=drivers, near=near, near_angles=angles)

    @cached_property
    def caution(self) -> str:
        """Says so, if the solution is at odds with `near`. Solving also gives it once as a Python warning."""
        return caution(self, solver_of(self))

    def _warn(self) -> None:
        if self.caution and "warned" not in vars(self):
            vars(self)["warned"] = True
            warnings.warn(self.caution, NearWarning, stacklevel=3)

    @cached_property
    def _stated(self) -> Motion:
        return Motion(self, solver_of(self).stated, self.drivers[0].position, True)


class Motion(Solution):
    """A mechanism's exact motion. A notebook shows one position as tables."""

    mechanism: Mechanism

    def _repr_html_(self) -> str | None:
        return None if self._shape else html(self)


class ShownConstruction(Construction):
    """A notebook shows it as its figure and its steps."""

    motion: Motion

    def _repr_html_(self) -> str:
        steps = "".join(f"<li>{escape(step.sentence)}</li>" for step in self.steps)
        return f"{construction_scene(self).svg()}<ol>{steps}</ol>"


def load(path: str | Path) -> Mechanism:
    """The mechanism that a TOML file describes."""
    table = read_toml(path)
    try:
        return from_table(table)
    except InputError as error:
        raise MechanismError(f"{path}: {error}") from None


def loads(text: str) -> Mechanism:
    """The mechanism that the text of a file describes."""
    return from_table(parse_toml(text, "The mechanism"))


def from_table(table: Mapping[str, Any]) -> Mechanism:
    """The mechanism that a dictionary describes, with the same keys and shorthands as the file."""
    fields, poses = read_parts(table)
    mechanism = Mechanism(**fields)
    if poses:
        mechanism, words = posed(mechanism, poses)
        vars(mechanism)["caution"] = words
    return mechanism


def velocity_polygon(now: Motion) -> ShownConstruction:
    """The velocity polygon at one position, as the steps that draw it."""
    return ShownConstruction(**vars(construct(plan(one_position(now), 1))))


def acceleration_polygon(now: Motion, factors: Mapping[str, float] | None = None) -> ShownConstruction:
    """`factors` multiply kinds of term, as a slip would: {"coriolis": 0} leaves that one out."""
    return ShownConstruction(**vars(construct(plan(one_position(now), 2), factors)))


def centre_construction(now: Motion) -> ShownConstruction:
    """Every instantaneous centre, by inspection or by Kennedy's theorem, as steps."""
    return ShownConstruction(**vars(Kennedy(now).construction()))


def klein_construction(now: Motion) -> ShownConstruction:
    """For a slider-crank whose crank turns at a steady speed."""
    return ShownConstruction(**vars(klein(now)))
