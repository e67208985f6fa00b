"""What a student may see of a variant: the statement, the figure and the questions, with no key, band or slip."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import kinematics_core as core
from kinematics_core.errors import InputError

from ..storage import check_format
from .pictures import Pictures
from .variant import Kind, Sense, Variant

if TYPE_CHECKING:
    from kinematics_core.drawing import Scene

_LISTS = ("points", "options")


@dataclass(frozen=True)
class Question:
    """A part as it is asked. A polygon has the names of its `points`, and a `scale` in SI to a millimetre."""

    name: str
    kind: Kind
    prompt: str
    unit: str
    sense: Sense
    weight: float
    points: tuple[str, ...] = ()
    scale: float = 0.0
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Problem:
    """The fields are those of `Variant`. The figure is drawn from `mechanism` when it is wanted."""

    title: str
    statement: str
    mechanism: str
    parts: tuple[Question, ...]
    angle_from: float = 0.0
    numbered: bool = False
    pictures: Pictures = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def now(self) -> core.Motion:
        from .resting import solved

        return solved(core.loads(self.mechanism))

    def scene(self, **options: Any) -> Scene:
        """The configuration diagram. `options` are those of `kinematics_core.drawing.configuration`."""
        from kinematics_core.drawing import configuration

        return configuration(self.now, angle_from=self.angle_from, numbers=self.numbered, **options)

    @cached_property
    def usual_scene(self) -> Scene:
        """Shared by the figure and the board, so not to be drawn on."""
        return self.scene()

    @cached_property
    def figure(self) -> str:
        """The configuration diagram as SVG, or nothing if there is no mechanism."""
        return self.usual_scene.svg() if self.mechanism else ""


def problem(variant: Variant, now: core.Motion | None = None) -> Problem:
    """`now` is the variant's motion, if that is already solved."""
    parts = tuple(
        Question(
            part.name,
            part.kind,
            part.prompt,
            part.unit,
            part.sense,
            part.weight,
            tuple(part.points) if part.kind == "polygon" else (),
            part.scale,
            part.options,
        )
        for part in variant.parts
    )
    figure = variant.angle_from, variant.numbered
    view = Problem(variant.title, variant.statement, variant.mechanism, parts, *figure, variant.pictures)
    if now:
        vars(view)["now"] = now
    return view


def to_json(view: Problem) -> dict[str, Any]:
    parts = [vars(part) | {key: list(getattr(part, key)) for key in _LISTS} for part in view.parts]
    own = {each.name: getattr(view, each.name) for each in fields(view) if each.name != "pictures"}
    return {"format": 1, **own, "parts": parts}


def from_json(data: Mapping[str, Any]) -> Problem:
    check_format(data, "This problem")
    try:
        stored = {key: value for key, value in data.items() if key != "format"}
        stored["parts"] = tuple(
            Question(**part | {key: tuple(part.get(key, ())) for key in _LISTS}) for part in data["parts"]
        )
        return Problem(**stored)
    except (KeyError, TypeError) as error:
        raise InputError(f"A stored problem is damaged ({error}). Restore it from a backup.") from None
