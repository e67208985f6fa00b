"""Two velocities to drag, their difference, and the same motion as the frame and as A see it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from autograder import parse_answer
from kinematics_core import InputError
from kinematics_core.drawing import Scene
from kinematics_core.drawing.scene import bounds
from kinematics_core.drawing.shapes import ACCENT, INK, PALETTE, SMALL, THIN, Circle, Label, Pen, dot
from kinematics_core.model.notation import figures, round_scale
from kinematics_core.solving.rigid import PointMotion

from ..widgets.controls import notched
from ..widgets.figure import Figure, Reel
from ..widgets.panels import Column, page_for
from ..widgets.view import Frame, Pointer

COLOURS = {"A": PALETTE[0], "B": PALETTE[2]}
DIFFERENCE = Pen(ACCENT, 0.8)
TIMES = [count / 200 for count in range(101)]  # seconds
RATE = 60  # of those a second, which is slow motion
_KEYS = {"ArrowLeft": (0, 5), "ArrowRight": (0, -5), "ArrowUp": (5, 0), "ArrowDown": (-5, 0)}
_KEYS |= {f"Shift+{key}": (steps // 5, degrees // 5) for key, (steps, degrees) in _KEYS.items()}


class RelativeVelocity(Figure):
    """`RelativeVelocity(a="4 m/s at 0 deg", b="3 m/s up")`."""

    label = "Relative velocity"
    hint = "Drag a or b. Keys: A or B chooses one, ← → turn it, ↑ ↓ change its speed (finely with Shift)."
    grabs = ("triangle",)
    _keys = (*"aAbB", *_KEYS)

    def __init__(self, a: str = "4 m/s at 0 deg", b: str = "3 m/s at 90 deg") -> None:
        given = {"A": _read(a), "B": _read(b)}
        self._top = round_scale(max(map(abs, given.values())) * 1.2)
        self._step = 10.0 ** math.floor(math.log10(self._top / 40))
        speeds = [round(count * self._step, 12) for count in range(round(self._top / self._step) + 1)]
        self.speeds = {name: notched(f"Speed of {name} (m/s)", speeds) for name in given}
        self.headings = {name: notched(f"Direction of {name} (°)", range(360)) for name in given}
        for name, velocity in given.items():
            self._set(name, abs(velocity), math.degrees(cmath.phase(velocity)))
        self.chosen = "B"
        self._stop = 0
        super().__init__((), *(controls[name] for name in given for controls in (self.speeds, self.headings)))
        self.watch(*self.speeds.values(), *self.headings.values())

    def velocity(self, name: str) -> complex:
        """A point's velocity as the sliders set it, as x + iy."""
        return cmath.rect(self.speeds[name].value, math.radians(self.headings[name].value))

    def _set(self, name: str, speed: float, degrees: float) -> None:
        self.speeds[name].index = round(min(max(speed, 0), self._top) / self._step)
        self.headings[name].value = round(degrees) % 360

    def on_key(self, key: str) -> None:
        if key.upper() in COLOURS:
            self.chosen = key.upper()
        steps, degrees = _KEYS.get(key, (0, 0))
        speed, heading = self.speeds[self.chosen], self.headings[self.chosen]
        self._set(self.chosen, speed.value + steps * self._step, heading.value + degrees)

    def on_pointer(self, pointer: Pointer) -> None:
        if pointer.kind == "down":
            self.chosen = min(COLOURS, key=lambda name: abs(self.velocity(name) - pointer.at))
        self._set(self.chosen, abs(pointer.at), math.degrees(cmath.phase(pointer.at)))

    def _columns(self) -> Sequence[Column]:
        return [{"triangle": 1.2}, {"frame": 0.9}, {"from A": 0.9}]

    def _reel(self) -> Reel:
        return Reel("Time (s)", TIMES, self._stop, "round", RATE)

    def _go_to(self, value: float) -> None:
        self._stop = min(range(len(TIMES)), key=lambda stop: abs(TIMES[stop] - value))

    def draw(self) -> Frame:
        return self._draw_stop(self._stop)

    def _draw_stop(self, index: int) -> Frame:
        a = PointMotion(self._top * (-0.15 - 0.1j), self.velocity("A"))
        b = PointMotion(self._top * (0.15 + 0.1j), self.velocity("B"))
        relative = b.relative_to(a)
        words = (
            f"A moves at {_words(a.velocity)}, and B at {_words(b.velocity)}.\n"
            f"The velocity of B relative to A, from a to b, is {_words(relative.velocity)}."
        )
        from_a = {"A": PointMotion(a.position), "B": PointMotion(b.position, relative.velocity)}
        panels = {
            "triangle": self._triangle(words),
            "frame": self._strobe("frame", {"A": a, "B": b}, COLOURS, TIMES[index]),
            "from A": self._strobe("from A", from_a, COLOURS | {"B": ACCENT}, TIMES[index]),
        }
        return Frame(panels, words)

    def _triangle(self, words: str) -> Scene:
        corner = self._top * (1 + 1j)
        scale, window = page_for((-corner, corner), self._size("triangle"), 3)
        scene = Scene(scale, "m/s", title="Velocities", description=words, window=window)
        tips = {name: self.velocity(name) for name in COLOURS}
        scene.add(Circle(0j, self._top / scale, THIN))
        for name, tip in tips.items():
            scene.arrow(0j, tip, Pen(COLOURS[name], 0.55))
            ring = Pen(INK, 0.6 if name == self.chosen else 0.2)
            scene.add(Circle(tip / scale, 2.4, ring), Label(tip / scale, name.lower(), tip, clear=2.6))
        scene.arrow(tips["A"], tips["B"], DIFFERENCE)
        scene.note("B relative to A", DIFFERENCE)
        scene.dot(0j)
        scene.label(0j, "o", -sum(tips.values()))
        return scene

    def _strobe(
        self, panel: str, points: dict[str, PointMotion], colours: dict[str, str], time: float
    ) -> Scene:
        title = "Seen from the frame" if panel == "frame" else "Seen from A"
        moves = " and ".join(f"{name} moves at {_words(point.velocity)}" for name, point in points.items())
        corner = self._top * (0.3 + 0.3j)
        a, b = (self.velocity(name) * TIMES[-1] for name in "AB")
        # Both panels hold both motions, so that they have one scale.
        ends = [points["A"].position + a, *(points["B"].position + way for way in (b, b - a))]
        size = min(self._size("frame"), self._size("from A"), key=abs)
        scale, window = page_for(bounds([-corner, corner, *ends]), size, 6)
        scene = Scene(scale, None, title=title, description=f"{title}, {moves}", window=window)
        for name, (start, velocity, _) in points.items():
            marks = (scene.to_paper(start + velocity * tenth / 10) for tenth in range(5))
            scene.add(*(dot(mark, colours[name]) for mark in marks))
            scene.arrow(start, start + velocity * TIMES[-1], Pen(colours[name], 0.25))
            at = scene.to_paper(start + velocity * time)
            scene.add(dot(at, colours[name], radius=1.4), Label(at, name, 1j * velocity or -1, clear=1.5))
            if abs(velocity) < 1e-9:
                scene.add(Label(at, "at rest", -1j, SMALL, clear=1.5))
        scene.note("a dot every 0.1 s")
        return scene


def _read(text: str) -> complex:
    answer = parse_answer(text, "m/s")
    if answer.value and answer.direction is None:
        raise InputError(f"'{text}' needs a direction, as in '4 m/s at 30 deg'.")
    return cmath.rect(abs(answer.value), answer.direction or 0.0)


def _words(velocity: complex) -> str:
    if abs(velocity) < 1e-9:
        return "0 m/s"
    return f"{figures(abs(velocity))} m/s at {round(math.degrees(cmath.phase(velocity))) % 360}°"
