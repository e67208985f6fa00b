"""What the named mechanisms share: their table, and the compass work that picks each one's assembly.

Where the sizes cannot close, these give the nearest miss, and the solver names the links at fault.
"""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from inspect import signature
from numbers import Real
from typing import Any, NamedTuple, ParamSpec

from ..errors import MechanismError, suggestion
from ..model.checks import MAX_NUMBER
from ..model.shorthands import apex
from ..public import Mechanism, from_table

STEADY = "0 rad/s^2"
LEFT, RIGHT = 1, -1

Sizes = ParamSpec("Sizes")


class Outline(NamedTuple):
    """A mechanism's tables, but for its first driver. `variation` is the title of a special form of it."""

    links: Mapping[str, Any]
    near: Mapping[str, complex]
    slides: Sequence[Any] = ()
    rolls: Sequence[Any] = ()
    others: Sequence[Any] = ()  # drivers
    variation: str = ""


def named(
    title: str, driven: str = "crank", assembled_at: float | None = None
) -> Callable[[Callable[Sizes, Outline]], Callable[Sizes, Mechanism]]:
    """Drives an outline's link by the arguments that all take: `angle` or `position`, and the rates."""

    def decorate(outline: Callable[Sizes, Outline]) -> Callable[Sizes, Mechanism]:
        @wraps(outline)
        def build(*unnamed: Sizes.args, **sizes: Sizes.kwargs) -> Mechanism:
            given = _checked(outline, unnamed, sizes)
            links, near, slides, rolls, others, variation = outline(*unnamed, **sizes)
            place, key = ("angle", "link") if "angle" in given else ("position", "slide")
            driver = {key: driven} | {name: given[name] for name in (place, "speed", "acceleration")}
            drivers = [driver | {"angle": assembled_at} if assembled_at else driver, *others]
            places = {point: [place.real, place.imag] for point, place in near.items()}
            table = {"links": links, "slides": slides, "rolls": rolls, "drivers": drivers, "near": places}
            mechanism = from_table({"title": variation or title, **table})
            return mechanism.at(math.radians(given["angle"])) if assembled_at else mechanism

        vars(build)["__signature__"] = signature(outline).replace(return_annotation=Mechanism)
        return build

    return decorate


def _checked(function: Any, unnamed: Sequence[Any], sizes: Mapping[str, Any]) -> dict[str, Any]:
    """Every argument. A misspelt or unusable one is named, before any arithmetic trips on it."""
    defaults = function.__kwdefaults__
    if unnamed:
        raise MechanismError(f"Give {function.__name__} its sizes by name: {', '.join(defaults)}.")
    for key, size in sizes.items():
        if key not in defaults:
            raise MechanismError(f"{function.__name__} has no '{key}'. {suggestion(key, defaults)}")
        if type(defaults[key]) is int and not (isinstance(size, Real) and abs(float(size)) <= MAX_NUMBER):
            raise MechanismError(f"'{key}' must be an ordinary number, such as {defaults[key]}.")
    return defaults | sizes


def polar(length: float, degrees: float) -> complex:
    return cmath.rect(length, math.radians(degrees))


def towards(start: complex, target: complex, length: float) -> complex:
    return start + cmath.rect(length, cmath.phase(target - start))


def arcs(p: complex, from_p: float, q: complex, from_q: float, side: int) -> complex:
    """Where arcs about p and q cross, on the given side of the line from p to q."""
    return p + towards(0, q - p, 1) * apex(abs(q - p) or 1.0, from_p, from_q, side)


def on_guide(p: complex, length: float, through: complex = 0, degrees: float = 0) -> complex:
    """Where an arc about p crosses a guide, taking the crossing that is farther in the guide's direction."""
    local = (p - through) * polar(1, -degrees)
    return through + polar(local.real + math.sqrt(max(length**2 - local.imag**2, 0)), degrees)
