"""A kind of quantity, and all that any stage needs to know of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from kinematics_core import Mechanism
from kinematics_core.solving.rigid import Vector

from ..variants.variant import Carry, Kind, Sense, Span
from .names import described, origin

LENGTH = "length"  # stands for the mechanism's own unit
SLOT = re.compile("[A-Z]+")

# A slip's name, its message, and what the quantity's own measure gives after it.
Wrong = tuple[str, str, Vector]
Wrongs = Iterator[Wrong]
Readings = Iterator[tuple[Span, ...]]


class Form(NamedTuple):
    """The capitals in `pattern` are filled by names from the mechanism, and each function takes them last.

    `order` is the diagram that it is read from: 0 the configuration, 1 velocities, 2 accelerations.
    `gives` is what `measure` returns: a vector, a signed turning rate, or a plain size. It measures any
    `Results`, so one line gives the key, the band and the effect of each mistake in the drawing.
    """

    pattern: str
    unit: str
    order: int
    gives: Literal["vector", "turning", "size", "count", "choice", "centre", "polygon"]
    prompt: str
    measure: Callable[..., Any]
    # A "chain" need have no driver, and in a "position" nothing need move.
    needs: Literal["chain", "position", "motion"] = "motion"
    period: float = 0.0  # of an angle that says which way something lies
    options: tuple[str, ...] = ()  # of a choice, which `measure` gives the index of
    spelt: str = ""  # how a textbook words it, as a regular expression
    refusal: Callable[..., str | None] = lambda mechanism, *names: None  # why it cannot be asked here
    unfair: Callable[..., str | None] = lambda now, part, *names: None  # why this variant is not issued
    drawn: Callable[..., Vector] | None = None  # its careful drawings, if they are of other positions
    # Slips in the last step. The marker finds those that need no mechanism, such as rpm for rad/s.
    slips: Callable[..., Iterable[Wrong]] = lambda now, true, *names: ()
    overlook: tuple[str, ...] = ()  # those that are named where they can be, but make no variant unfair
    # The last step, in one sentence with its numbers, where the construction stops short of it.
    working: Callable[..., str] = lambda now, value, *names: ""
    # What it is a power of, once the geometry is fixed. An error in a `compound` is no guide to any of them.
    bases: Callable[..., dict[str, int]] = lambda mechanism, *names: {}
    compound: bool = False
    # How it is measured off a polygon that has these `images`, or from a centre; and any other carries.
    on_polygon: Callable[..., Iterable[tuple[Span, ...]]] = lambda now, images, *names: ()
    from_centre: Callable[..., Iterable[tuple[Span, ...]]] = lambda now, centre, *names: ()
    carries: Callable[..., Iterable[Carry]] = lambda now, part, earlier, *names: ()

    @property
    def word(self) -> str:
        """The pattern without its names: "v", "time ratio"."""
        return SLOT.split(self.pattern)[0].strip()

    @property
    def is_kleins(self) -> bool:
        return self.word.startswith("klein")

    @property
    def growth(self) -> int:
        """The power of the input's speed that it grows with. Accelerations do so if that speed is steady."""
        return {"m/s": 1, "rad/s": 1, "W": 1, "m/s^2": 2, "rad/s^2": 2}.get(self.unit, 0)


class Quantity(NamedTuple):
    form: Form
    names: tuple[str, ...]

    @property
    def kind(self) -> Kind:
        gives = self.form.gives
        return gives if gives in ("count", "choice", "centre", "polygon") else "quantity"

    @property
    def senses(self) -> tuple[Sense, ...]:
        """The ways in which its sense can be asked for, the usual one first."""
        if self.form.gives == "vector":
            return ("none", "direction", "horizontal", "vertical", "components")
        return ("turning", "none") if self.form.gives == "turning" else ("none",)

    def measure(self, results: Any) -> Any:
        """From a motion, a replay or a mistaken polygon."""
        return self.form.measure(results, *self.names)

    def typed(self) -> str:
        """The words that ask for it in a family's file."""
        names = iter([" ".join(self.names)] if self.kind == "polygon" else self.names)
        return SLOT.sub(lambda _: next(names), self.form.pattern)

    def variable(self) -> str:
        names = () if self.kind == "polygon" else self.names
        joined = "".join(names) if "POINT/POINT" in self.form.pattern else "_".join(names)
        return re.sub(r"\W", "_", f"{self.form.word} {joined}".strip())

    def wording(self, mechanism: Mechanism, called: Callable[[str], str]) -> str:
        """`called` gives the words for a link."""
        slots = SLOT.findall(self.form.pattern)
        words = [
            described(mechanism, slot, name, called) for slot, name in zip(slots, self.names, strict=False)
        ]
        points = mechanism.links.get(self.names[0], ()) if self.names else ()
        return self.form.prompt.format(*words, first=next(iter(points), ""), origin=origin(mechanism))
