"""The drawing board by itself, for one polygon: in a lesson, or in an answer's cell."""

from __future__ import annotations

import cmath
import hashlib
import math
from collections.abc import Mapping
from typing import Any, Literal

from assignments.authoring.family import polygon_variant
from assignments.handouts.board import board_spec
from assignments.variants.problem import Problem, problem
from assignments.variants.variant import Variant
from autograder import AnswerError
from autograder.answers.points import parse_polygon
from autograder.answers.working import split_working, strokes_of
from kinematics_core import Motion
from kinematics_core.drawing.scene import Scene, fit_scale
from kinematics_core.drawing.shapes import DASHED, Pen
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, image, spoken, turning, written
from kinematics_core.model.parts import GROUND, Slide, Slot

from ..web import script
from .keeper import Json, Keeper
from .sizes import Source, mechanism_of
from .tutoring.advice import advice_on
from .tutoring.record import standing
from .tutoring.verdicts import verdicts
from .view import Frame, View


class _SketchpadFrontEnd(Keeper):
    _esm = script("practice/sketchpad.js")


class Sketchpad(View):
    """`Sketchpad(mechanism, "velocity")` comes with the tutor. `text` is the drawing as an answer.

    With a `name`, the answer is kept in that variable, and in the line that sets it in the pad's cell.
    """

    label = "Sketchpad"

    def __init__(
        self,
        mechanism: Source,
        kind: Literal["velocity", "acceleration"] = "velocity",
        name: str | None = None,
    ) -> None:
        require(kind, ("velocity", "acceleration"), "The sketchpad is asked for polygon")
        mechanism = mechanism_of(mechanism)
        variant = polygon_variant(mechanism, kind)
        self._start(variant, variant.parts[0].name, name, _givens(mechanism.solve(), kind))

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
        pad._start(source, part, name, "", held)
        return pad

    def _start(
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
        self._figure = self._problem.scene(room=(90, 80))
        subject = hashlib.sha256(f"{self._problem.mechanism}{self._unit}".encode()).hexdigest()[:12]
        self._name = f"sketch {subject}"
        self.keeper = _SketchpadFrontEnd(
            self._opening,
            self._answer,
            subject=subject,
            marker=self.still_class,
            key="kinematics_sketch",
            name=name,
            held=held,
        )
        super().__init__(self.keeper)
        self.keeper.observe(lambda _: self.update_still(), "text")

    @property
    def text(self) -> str:
        """The drawing, as the answer that it would be handed in as."""
        return self.keeper.text

    def _opening(self, text: str, _working: Json) -> Json:
        """The grader reads points in more forms than the board does, so those that were typed are restated."""
        spec = board_spec(self._problem)
        for paper in spec["papers"]:
            if paper["part"] == self._part.name:
                spec["first"] = paper["id"]
            else:
                paper |= {"part": None, "names": []}
        restated, warning = text, ""
        try:
            if not split_working(text)[1]:
                places = self._points(text).items()
                restated = "; ".join(f"{n} = ({at.real:.7g}, {at.imag:.7g}) {self._unit}" for n, at in places)
        except AnswerError as error:
            restated, warning = "", f"The points in the cell cannot be read. {error}"
        opening = {"typed": text, "restated": restated, "warning": warning}
        return {"board": spec, "givens": self._givens, "problem": self._key and self._name, **opening}

    def _points(self, text: str) -> dict[str, complex]:
        places = parse_polygon(text, self._unit) if text.strip() else {}
        return {name: place.point for name, place in places.items() if place.point is not None}

    def _answer(self, asked: Json) -> Json:
        if not self._key:
            return {"verdict": None}
        if "advise" in asked:
            return advice_on(self._key, asked)
        if "facts" in asked:
            return {"standing": standing(asked["facts"], self._key, self._name)}
        return {"verdict": verdicts(self._key, {self._part.name: asked["text"]}).get(self._part.name)}

    def draw(self) -> Frame:
        """The still picture, which is what a marker sees of the drawing in a notebook that is handed in."""
        answer = split_working(self.text)[0]
        try:
            points = self._points(answer)
        except AnswerError:
            points = {}
        strokes = [stroke for stroke in strokes_of(self.text) if stroke.is_straight]
        places = [0j, *points.values(), *(at for stroke in strokes for at in stroke.places)]
        paper = Scene(fit_scale([*places, 40 * self._part.scale], (90, 80)), self._unit, title="Your polygon")
        for stroke in strokes:
            if stroke.kind == "vector":
                paper.arrow(stroke.places[0], stroke.places[1])
            else:
                paper.line(stroke.places, Pen(dash=DASHED))
        for name, at in {"": 0j, **points}.items():
            paper.dot(at)
            paper.label(at, written(image(name, self._unit != "m/s")) if name else "pole")
        return Frame({"configuration": self._figure, "paper": paper}, answer or "No point is named yet.")

    def still(self) -> Frame:
        return self.draw()


def _givens(now: Motion, kind: str) -> str:
    """What the figure does not show: the inputs and, for accelerations, the results of the velocity polygon."""
    mechanism, primed = now.mechanism, kind == "acceleration"
    facts = []
    for driver in mechanism.drivers:
        if driver.sliding:
            moved, way = written(driver.point or spoken(driver.link)), now.heading(driver)
            facts.append(f"{moved} moves at {_vector(driver.speed * way, 'm/s')}")
            facts += [f"a of {moved} {_vector(driver.acceleration * way, 'm/s²')}"] * primed
    cranks = [driver.link for driver in mechanism.drivers if not driver.sliding]
    blocks = [slide.link for slide in mechanism.slides]
    for link in list(mechanism.numbers)[1:]:
        if link in cranks or (primed and link not in blocks):
            facts.append(f"ω of {spoken(link)} {turning(now.omega(link), 'rad/s')}")
        if link in cranks and primed:
            facts.append(f"α of {spoken(link)} {turning(now.alpha(link), 'rad/s²')}")
    joints: list[Slide | Slot] = [*mechanism.slides, *mechanism.paths]
    for joint in joints if primed else ():
        if joint.on != GROUND:
            sliding = _vector(now.gliding(joint).velocity * now.tangent(joint), "m/s")
            facts.append(f"{written(joint.point)} slides on {spoken(joint.on)} at {sliding}")
    return f"Given: {'; '.join(facts)}."


def _vector(value: complex, unit: str) -> str:
    towards = f" at {math.degrees(cmath.phase(value)) % 360:.0f}°" if value else ""
    return f"{figures(abs(value))} {unit}{towards}"
