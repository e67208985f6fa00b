"""One pin, close up: its surface and its bush's slide past each other, and the rubbing is plotted."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from functools import partial
from itertools import combinations

from kinematics_core import Mechanism, Motion
from kinematics_core.drawing import Scene, symbols
from kinematics_core.drawing.shapes import (
    PAPER,
    SMALL,
    Circle,
    Pen,
    Text,
    dot,
    glow,
    halo,
    line,
    link_colour,
    unit,
)
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, spoken, turning
from kinematics_core.model.parts import GROUND

from ..widgets.controls import choice, notched
from ..widgets.curves import Plottable
from ..widgets.moving import Moving
from ..widgets.panels import Column
from ..widgets.sizes import Source, mechanism_of
from ..widgets.tour import Tour
from ..widgets.view import Frame

PIN, BUSH, ARM = 14.0, 21.0, 34.0  # mm on paper
MARKS = 8
USUAL_DIAMETER = 0.04


class PinCloseUp(Moving):
    """`PinCloseUp(mechanism, "A")` starts at pin A. A pin that has no diameter is given one to start with."""

    label = "Pin close-up"
    hint = f"{Moving.hint} P goes to the next pin."
    lights_links = True
    _keys = ("p", "P")

    def __init__(self, source: Source, pin: str) -> None:
        mechanism = mechanism_of(source)
        joints = [(name, pair) for name, links in mechanism.points.items() for pair in combinations(links, 2)]
        require(pin, dict(joints), "The close-up is asked for pin")
        self.joint = choice(
            "Pin", [(f"{at}: {' and '.join(map(spoken, pair))}", (at, pair)) for at, pair in joints]
        )
        self.joint.value = next(joint for joint in joints if joint[0] == pin)
        self._sizes = {name: round(1000 * mechanism.pins.get(name, USUAL_DIAMETER), 6) for name, _ in joints}
        self.diameter = notched("Diameter (mm)", [*range(5, 151, 5), *self._sizes.values()])
        self.diameter.value = self._sizes[pin]
        self._pin = pin
        self._rubbing: dict[object, Plottable] = {}  # kept, so that each picture need not plot it afresh
        super().__init__(mechanism, self.joint, self.diameter)
        self.watch(self.joint, self.diameter)

    def on_key(self, key: str) -> None:
        if key in ("p", "P"):
            self.joint.index = (self.joint.index + 1) % len(self.joint.options)
        super().on_key(key)

    def _columns(self) -> Sequence[Column]:
        return [{"configuration": 1.05}, {"pin": 1}, {"plot": 1.05}]

    def compose(self, now: Motion, tour: Tour) -> Frame:
        pin, pair = self.joint.value
        if pin != self._pin:
            self._sizes[self._pin], self._pin = self.diameter.value, pin
            self.diameter.value = self._sizes[pin]
        diameter = self.diameter.value / 1000
        rubbing = partial(Motion.rubbing, pin=pin, links=pair, diameter=diameter)
        curve = Plottable(f"Rubbing velocity at {pin}", "m/s", pair[1], rubbing)
        plot = self.plotted(self._rubbing.setdefault((pin, pair, diameter), curve), now, tour)
        words = _working(now, pin, pair, diameter)
        linkage = self.linkage(now, tour)
        linkage.add(halo(linkage.to_paper(now.point(pin).position), 4))
        panels = {"configuration": linkage, "pin": _close_up(now, pin, pair, words), "plot": plot}
        return Frame(panels, f"{self._where(now)} {words}")


def _working(now: Motion, pin: str, pair: tuple[str, str], diameter: float) -> str:
    rates = [round(now.omega(link), 9) for link in pair]
    fast, slow = (figures(rate) for rate in sorted(map(abs, rates), reverse=True))
    if rates[0] * rates[1] < 0:
        rule, relative = "Opposite senses add", f"({fast} + {slow})"
    elif rates[0] * rates[1] > 0:
        rule, relative = "Like senses subtract", f"({fast} − {slow})"
    else:
        rule, relative = "Only one link turns" if any(rates) else "Neither link turns", fast
    turns = "; ".join(
        f"{spoken(link)} {turning(rate, 'rad/s')}" for link, rate in zip(pair, rates, strict=True)
    )
    speed = figures(round(now.rubbing(pin, pair, diameter), 9))
    return f"Pin {pin}: {turns}.\n{rule}: rubbing velocity = {diameter / 2:g} × {relative} = {speed} m/s."


def _close_up(now: Motion, pin: str, pair: tuple[str, str], words: str) -> Scene:
    """The first link holds the pin, and the second is the bush round it."""
    reach = (ARM + 4) * (1 + 1j)
    scene = Scene(
        1.0, None, title=f"Pin {pin}, seen from its centre", description=words, window=(-reach, reach)
    )
    inner, outer = (link_colour(now.mechanism.numbers[link]) for link in pair)
    for link, colour in zip(pair, (inner, outer), strict=True):
        for other in _arms(now.mechanism, link, pin):
            out = unit(now.point(other).position - now.point(pin).position)
            scene.add(*symbols.plate(symbols.rectangle(out * ARM / 2, out, ARM / 2 + 5j), colour, link))
            scene.add(Text(out * (ARM - 3.5), other))
    for radius, colour in ((BUSH, outer), (PIN, inner)):
        scene.add(Circle(0j, radius, Pen(PAPER, 0, fill=PAPER)))
        scene.add(Circle(0j, radius, Pen(colour, 0.5, fill=colour, tint=0.2)))
    scene.add(Circle(0j, PIN, glow(1.2)), dot(0j))

    for link, colour, edge, radius in ((pair[0], inner, -2.5, 7.5), (pair[1], outer, 2.5, BUSH - 2.3)):
        axis = complex(now.links[link].axis)
        for spoke in (axis * cmath.rect(1, math.tau * index / MARKS) for index in range(MARKS)):
            scene.add(line(spoke * PIN, spoke * (PIN + edge), pen=Pen(colour, 1.2 if spoke == axis else 0.5)))
        if rate := round(now.omega(link), 9):
            scene.add(*symbols.turning_arrow(0j, radius, math.pi / 2, rate, Pen(width=0.5)))
        scene.note(f"{'pin' if edge < 0 else 'bush'}: {spoken(link)}", Pen(colour, 0.9))
    scene.add(Text(-4j, "fixed" if pair[0] == GROUND else "pin", SMALL))
    return scene


def _arms(mechanism: Mechanism, link: str, pin: str) -> list[str]:
    """The other joints of a moving link, towards which it runs from this pin."""
    others = [name for name in mechanism.links[link] if name != pin and link != GROUND]
    return [name for name in others if len(mechanism.points[name]) > 1] or others[:1]
