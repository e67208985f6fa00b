"""Draw a velocity or acceleration polygon to scale, with a set square and a ruler."""

from __future__ import annotations

import cmath
import hashlib
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal

import ipywidgets

from assignments.authoring.family import polygon_variant
from assignments.variants.policy import Policy
from assignments.variants.problem import Problem, problem
from assignments.variants.variant import Variant
from autograder import AnswerError
from autograder.answers.quantity import read_quantity
from autograder.marking import Mark, mark
from kinematics_core import InputError, Motion
from kinematics_core.constructions.construction import PAPER
from kinematics_core.drawing.shapes import glow
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, image, turning
from kinematics_core.model.parts import GROUND

from .canvas_view import Frame, Pointer, View
from .controls import button, choice
from .keeper import Keeper
from .pad_window import Marks, Paper, paper_scene
from .sizes import Source, mechanism_of
from .sketch import Length, Line, Sketch, edges

SNAP = 2.5  # mm on the screen
SAME = 0.02  # mm on the paper: nearer than this is the same place
LONGEST = 1e5  # mm on the paper
MAX_LINES = 60
_ARROWS = "→↗↑↖←↙↓↘"
_STEPS = {"ArrowRight": 1, "ArrowUp": 1j, "ArrowLeft": -1, "ArrowDown": -1j}
_STEPS |= {f"Shift+{key}": step / 5 for key, step in _STEPS.items()}


class Sketchpad(View):
    """`Sketchpad(mechanism, "velocity")` checks the drawing on request. `text` is the drawing as an answer.

    With a `name`, the answer is kept in that variable, and in the line that sets it in the pad's cell.
    """

    label = "Sketchpad"
    hint = (
        "Click a link to put the set square on it, and the paper to move the pencil (the ring), which snaps to "
        "points and crossings. Lines and lengths start at the pencil. Name each point when the pencil is on it.\n"
        "Keys: D next link, P parallel, S square; type a length, then > or < lays it off; O pole, X newest "
        "crossing, Space next point, arrows nudge; N next name, Delete unnames; M measure from here, J join; "
        "U undo; + and − zoom."
    )
    grabs = ("configuration", "paper")

    def __init__(
        self,
        mechanism: Source,
        kind: Literal["velocity", "acceleration"] = "velocity",
        name: str | None = None,
    ) -> None:
        require(kind, ("velocity", "acceleration"), "The sketchpad is asked for polygon")
        mechanism = mechanism_of(mechanism)
        variant = polygon_variant(mechanism, kind)
        self._open(variant, variant.parts[0].name, name, _givens(mechanism.solve(), kind))

    @classmethod
    def for_part(
        cls,
        source: Variant | Problem,
        part: str,
        name: str | None = None,
        held: Mapping[str, Any] | None = None,
    ) -> Sketchpad:
        """A pad for one part of a problem. A student's `Problem` holds no key, so its pad checks nothing."""
        pad = cls.__new__(cls)
        pad._open(source, part, name, "", held)
        return pad

    def _open(
        self,
        source: Variant | Problem,
        part: str,
        name: str | None,
        givens: str,
        held: Mapping[str, Any] | None = None,
    ) -> None:
        self._key = source if isinstance(source, Variant) else None
        self._problem = problem(source) if isinstance(source, Variant) else source
        polygons = {each.name: each for each in self._problem.parts if each.kind == "polygon"}
        require(part, polygons, "The sketchpad is asked for the polygon of part")
        self._part, self._givens = polygons[part], givens
        self._unit = "m/s²" if self._part.unit[-1] in "2²" else "m/s"
        self._same = SAME * self._part.scale
        self._edges = edges(self._problem.now)
        self._history: list[tuple[Sketch, complex]] = []
        self._pencil = 0j
        self._zero: complex | None = None
        self._mark: Mark | None = None

        subject = hashlib.sha256(f"{self._problem.mechanism}{self._unit}".encode()).hexdigest()[:12]
        self.keeper = Keeper(name, subject, self.still_class, "kinematics_sketch", held)
        self.sketch, unread = Sketch.from_working(self.keeper.working), ""
        try:
            self.sketch = self.sketch.with_points(self.text, self._unit)
        except AnswerError as error:
            self.keeper.text = ""
            unread = f"The points in the cell cannot be read. {error}"
        self._paper = Paper(self._part.scale).showing(self._in_play())

        rows, actions = self._controls()
        super().__init__(*rows, self.keeper)
        self.watch(self.edge)
        for control, action in actions.items():
            self.watch(control, then=action)
        if unread:
            with self.changing():
                raise InputError(unread)

    def _controls(self) -> tuple[list[list[ipywidgets.Widget]], dict[ipywidgets.Button, Callable[[], None]]]:
        actions: dict[ipywidgets.Button, Callable[[], None]] = {}

        def press(label: str, tooltip: str, action: Callable[[], None]) -> ipywidgets.Button:
            control = button(label, tooltip)
            actions[control] = action
            return control

        self.edge = choice("Set square on", [(f"{e.name} ({e.link})", i) for i, e in enumerate(self._edges)])
        # Sent whole when the box is left: sent key by key, the last digit could arrive after the button's click.
        self.length = ipywidgets.Text(
            description=f"Ruler ({self._unit})",
            continuous_update=False,
            style={"description_width": "initial"},
            layout={"width": "12.5em"},
        )
        self._ways = [
            press("Lay off", "Along the line, from the pencil", partial(self._lay_off, s)) for s in (1, -1)
        ]
        tools = [
            self.edge,
            press("Parallel", "Draw a parallel line through the pencil", partial(self._set_square, 1)),
            press("Square", "Draw a perpendicular line through the pencil", partial(self._set_square, 1j)),
            self.length,
            *self._ways,
        ]
        names = [(image(name, self._unit != "m/s"), name) for name in self._part.points]
        rest = [
            *(
                press(f"Name {shown}", f"The pencil is on {shown}", partial(self._name, n))
                for shown, n in names
            ),
            press("Measure from here", "Put the ruler's zero at the pencil", self._measure),
            press("Join", "Draw the line from the ruler's zero through the pencil", self._join),
            press("Undo", "", self._undo),
            press("Clear", "Rub everything out. Undo brings it back", lambda: self._edit(Sketch(), 0j)),
            press("Zoom in", "", partial(self._zoom, True)),
            press("Zoom out", "", partial(self._zoom, False)),
        ]
        if self._key:
            rest.append(press("Check", "Say which points are right", self._check).add_class("mod-primary"))
        return [tools, rest], actions

    @property
    def text(self) -> str:
        return self.keeper.text

    def on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel == "paper":
            self._pencil = self.sketch.snapped(pointer.at, SNAP * self._paper.scale, self._same)
            self._paper = self._paper.showing([self._pencil]) if pointer.kind == "up" else self._paper
        elif self._edges:
            misses = [_distance(pointer.at, edge.start, edge.end) for edge in self._edges]
            self.edge.value = misses.index(min(misses))

    def on_key(self, key: str) -> None:
        spots = [spot.at for spot in self.sketch.spots(self._same)]
        unnamed = [name for name in self._part.points if name not in self.sketch.points]
        actions: dict[str, Callable[[], None]] = {
            "o": lambda: self._go(0j),
            "x": lambda: self._go_to_next(self._new_crossings()),
            "Space": lambda: self._go_to_next(spots),
            "Shift+Space": lambda: self._go_to_next(spots[::-1]),
            "d": lambda: setattr(self.edge, "value", (self.edge.value + 1) % len(self._edges)),
            "p": partial(self._set_square, 1),
            "s": partial(self._set_square, 1j),
            ">": partial(self._lay_off, 1),
            "<": partial(self._lay_off, -1),
            "m": self._measure,
            "j": self._join,
            "n": lambda: self._name(unnamed[0] if unnamed else None),
            "Delete": self._unname,
            "u": self._undo,
            "Undo": self._undo,
            "+": partial(self._zoom, True),
            "-": partial(self._zoom, False),
            "c": self._check,
        }
        if key in _STEPS:
            self._go(self._pencil + _STEPS[key] * self._paper.scale)
        elif key in tuple("0123456789.,"):
            self.length.value += key
        elif key == "Backspace":
            self.length.value = self.length.value[:-1]
        elif action := actions.get(key.lower() if len(key) == 1 else key):
            action()

    def _go(self, place: complex) -> None:
        self._pencil, self._paper = place, self._paper.showing([place])

    def _go_to_next(self, places: list[complex]) -> None:
        if not places:
            raise InputError("The newest line crosses no other line yet, away from the points that you have.")
        here = next((i for i, place in enumerate(places) if abs(place - self._pencil) <= self._same), -1)
        self._go(places[(here + 1) % len(places)])

    def _new_crossings(self) -> list[complex]:
        """Where the newest line crosses the others, the latest first, leaving out the line's own point."""
        *older, newest = self.sketch.lines or [None]
        places = [newest.crossing(line) for line in reversed(older) if newest and line]
        return [at for at in places if newest and at is not None and abs(at - newest.through) > self._same]

    def _in_play(self) -> list[complex]:
        """What should be in view: not a crossing too far off to belong to a polygon at this scale."""
        crossings = [at for at in self._new_crossings()[:1] if abs(at) < 1.5 * PAPER * self._part.scale]
        ends = [length.end for length in self.sketch.lengths]
        return [0j, self._pencil, *self.sketch.points.values(), *ends, *crossings]

    def _edit(self, sketch: Sketch, pencil: complex | None = None) -> None:
        self._history.append((self.sketch, self._pencil))
        self._show(sketch, self._pencil if pencil is None else pencil)

    def _undo(self) -> None:
        if not self._history:
            raise InputError("There is nothing to undo.")
        self._show(*self._history.pop())

    def _show(self, sketch: Sketch, pencil: complex) -> None:
        moved = sketch.points != self.sketch.points
        self.sketch, self._pencil, self._mark = sketch, pencil, None
        self._paper = self._paper.showing(self._in_play())
        # The cell is written before the picture is sent, so what a student sees is already kept.
        self.keeper.keep(sketch.text(self._unit, self._part.scale) if moved else self.text, sketch.working())
        self.frame = self.draw()
        self.update_still()

    def _set_square(self, turn: complex) -> None:
        edge = self._edges[self.edge.value]
        words = f"{'parallel' if turn == 1 else 'square'} to {edge.name}"
        self._rule((edge.end - edge.start) * turn, edge.link, words)

    def _join(self) -> None:
        zero = self._zero or 0j
        if abs(zero - self._pencil) <= self._same:
            raise InputError("To join two points, press Measure from here on one, then Join on the other.")
        self._rule(self._pencil - zero, GROUND, "joining two points")

    def _rule(self, along: complex, link: str, words: str) -> None:
        if len(self.sketch.lines) >= MAX_LINES:
            raise InputError(f"The paper holds {MAX_LINES} lines. Undo some, or clear it.")
        along /= abs(along)
        forwards = along.real > 1e-9 or (along.real > -1e-9 and along.imag > 0)
        line = Line(self._pencil, along if forwards else -along, link, words)
        self._edit(self.sketch._replace(lines=(*self.sketch.lines, line)))

    def _line_here(self) -> Line | None:
        """The newest line through the pencil, which the ruler lies along."""
        lines = reversed(self.sketch.lines)
        return next(
            (line for line in lines if abs(line.foot(self._pencil) - self._pencil) <= self._same), None
        )

    def _lay_off(self, sign: int) -> None:
        line = self._line_here()
        if line is None:
            raise InputError("The ruler needs a line to lie along. Draw one through the pencil first.")
        if not self.length.value.strip():
            raise InputError(f"Type the length in the ruler's box first, in {self._unit}.")
        try:
            size = read_quantity(self.length.value, self._unit).value
        except AnswerError as error:
            raise InputError(f"The ruler cannot read that length. {error}") from None
        if size <= 0:
            raise InputError("Give a positive length. The two Lay off buttons choose its direction.")
        if size >= LONGEST * self._part.scale:
            raise InputError(
                f"That is far too long for this paper. The ruler is in {self._unit}: are millimetres left in?"
            )
        length = Length(self._pencil, self._pencil + sign * size * line.direction, line.link)
        self.length.value = ""
        self._edit(self.sketch._replace(lengths=(*self.sketch.lengths, length)), length.end)

    def _name(self, name: str | None) -> None:
        if name is None:
            raise InputError("Every point has been named. To move one, use its Name button.")
        self._edit(self.sketch._replace(points={**self.sketch.points, name: self._pencil}))

    def _unname(self) -> None:
        left = {name: at for name, at in self.sketch.points.items() if abs(at - self._pencil) > self._same}
        if left != self.sketch.points:
            self._edit(self.sketch._replace(points=left))

    def _measure(self) -> None:
        self._zero = self._pencil or None

    def _zoom(self, closer: bool) -> None:
        paper = self._paper.zoomed(closer, self._pencil)
        if 1 / 50 < paper.scale / self._part.scale < LONGEST:
            self._paper = paper

    def _check(self) -> None:
        if self._key:
            marks = mark(self._key, {self._part.name: self.text}, Policy())
            self._mark = next(each for each in marks if each.part == self._part.name)

    def draw(self) -> Frame:
        line = self._line_here()
        for control, sign in zip(self._ways, (1, -1), strict=True):
            angle = cmath.phase(sign * (line.direction if line else 1))
            control.description = f"Lay off {_ARROWS[round(angle / math.tau * 8) % 8]}"
        figure = self._problem.scene(room=(75, 70))
        edge = self._edges[self.edge.value]
        figure.line([edge.start, edge.end], glow(2.4))
        verdicts = {point.name: point.credit == 1 for point in self._mark.points} if self._mark else {}
        marks = Marks(self._pencil, self._zero, line, verdicts)
        paper = paper_scene(self._paper, self.sketch, self._problem.now.mechanism, self._unit, marks)
        return Frame({"configuration": figure, "paper": paper}, self._words(line))

    def _words(self, line: Line | None) -> str:
        if self._mark:
            verdict = self._mark.reason if self.text else "Name a point first, then check it."
            return f"{verdict}\n{self._givens}".strip()
        words = f"The pencil is at {self._place(self._pencil)}"
        if abs(self._pencil) > self._same:
            words += f": {self._span(0j)} from the pole"
        if self._zero is not None and abs(self._zero - self._pencil) > self._same:
            words += f", and {self._span(self._zero)} from {self._place(self._zero)}"
        words += f". The set square is on {self._edges[self.edge.value].name}."
        if line:
            words += f" The ruler is on the line {line.words}."
        unnamed = [image(n, self._unit != "m/s") for n in self._part.points if n not in self.sketch.points]
        todo = f"Still to name: {', '.join(unnamed)}." if unnamed else "Every point is named."
        return f"{words}\n{todo} {self._givens}".strip()

    def _place(self, at: complex) -> str:
        spots = self.sketch.spots(self._same, primed=self._unit != "m/s")
        return next((spot.words for spot in spots if abs(spot.at - at) <= self._same), "a free point")

    def _span(self, start: complex) -> str:
        size, angle = cmath.polar(self._pencil - start)
        return f"{figures(size)} {self._unit} at {round(math.degrees(angle), 1) % 360:.1f}°"

    def still(self) -> Frame:
        return self.frame._replace(text=self.text or "No point is named yet.")


def _distance(point: complex, start: complex, end: complex) -> float:
    """From a point to a line between two others. Of lines that overlap, the shorter is a little nearer."""
    share = min(max(((point - start) / (end - start)).real, 0.0), 1.0)
    return abs(point - start - share * (end - start)) + 1e-6 * abs(end - start)


def _givens(now: Motion, kind: str) -> str:
    """What the figure does not show: the inputs and, for accelerations, the results of the velocity polygon."""
    mechanism, primed = now.mechanism, kind == "acceleration"
    facts = []
    for link in list(mechanism.numbers)[1:]:
        driver = next((driver for driver in mechanism.drivers if driver.link == link), None)
        slide = next((slide for slide in mechanism.slides if slide.link == link), None)
        if slide and (driver or (primed and slide.on != GROUND)):
            motion = now.slide(link)
            facts.append(f"{link} slides at {_vector(motion.velocity * motion.direction, 'm/s')}")
            if driver and primed:
                facts.append(f"a of {link} {_vector(motion.acceleration * motion.direction, 'm/s²')}")
        elif not slide and (driver or primed):
            facts.append(f"ω of {link} {turning(now.omega(link), 'rad/s')}")
            if driver and primed:
                facts.append(f"α of {link} {turning(now.alpha(link), 'rad/s²')}")
    return f"Given: {'; '.join(facts)}."


def _vector(value: complex, unit: str) -> str:
    towards = f" at {math.degrees(cmath.phase(value)) % 360:.0f}°" if value else ""
    return f"{figures(abs(value))} {unit}{towards}"
