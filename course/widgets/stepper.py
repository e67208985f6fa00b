"""Plays any construction forwards and backwards, a sentence a step."""

from collections.abc import Sequence

import ipywidgets

from kinematics_core.constructions.construction import Construction
from kinematics_core.drawing import Scene, circle_diagram, configuration, construction_scene
from kinematics_core.drawing.constructions import found_centres
from kinematics_core.drawing.shapes import glow
from kinematics_core.drawing.travel import travel
from kinematics_core.errors import InputError
from kinematics_core.model.parts import GROUND

from .centre_finder import centres_page
from .equations import ORDERS, equations_html
from .figure import Figure, Reel
from .panels import Column, page_for, shape_of
from .polygon_page import MARGIN, polygon_box
from .view import Frame

SECONDS_A_STEP = 4.0
_MOVES = {
    "ArrowRight": 1,
    "Space": 1,
    "Enter": 1,
    "ArrowLeft": -1,
    "Backspace": -1,
    "End": 9999,
    "Home": -9999,
}


class Stepper(Figure):
    """`Stepper(velocity_polygon(mechanism.solve()))`, or any other construction."""

    label = "Construction, step by step"
    hint = "Point at a link to pick it out. Keys: → next step, ← back, Home first, End last, L each link in turn."
    lights_links = True
    _stepped = True

    def __init__(self, construction: Construction) -> None:
        if not isinstance(construction, Construction):
            raise InputError("Give the stepper a construction, such as velocity_polygon(mechanism.solve()).")
        self.construction = construction
        self.step = ipywidgets.IntSlider(1, 1, len(construction.steps), description="Step")
        if construction.kind in ORDERS:
            self._equations = equations_html(construction.motion, construction.kind)
        super().__init__(construction.motion.mechanism.links)
        self.watch(self.step)

    def on_key(self, key: str) -> None:
        self.step.value += _MOVES.get(key, 0)  # the slider keeps it within the steps

    def draw(self) -> Frame:
        return self._draw_stop(self.step.value - 1)

    def still(self) -> Frame:
        return Frame(self._panels(None), str(self.construction))

    def _columns(self) -> Sequence[Column]:
        construction = self.construction
        if construction.kind == "centres":
            return [{"construction": 2.3}, {"circle": 0.7}]
        if construction.kind == "klein":
            return [{"construction": 1}]
        shapes = travel(construction.motion).box, polygon_box(construction)
        return [{"configuration": shape_of(shapes[0], 1.1)}, {"construction": 1.2 * shape_of(shapes[1], 1.6)}]

    def _reel(self) -> Reel:
        return Reel("Step", [*range(1, self.step.max + 1)], self.step.value - 1, "stop", 1 / SECONDS_A_STEP)

    def _go_to(self, value: float) -> None:
        self.step.value = round(value)

    def _draw_stop(self, index: int) -> Frame:
        steps = self.construction.steps
        return Frame(self._panels(index), f"Step {index + 1} of {len(steps)}. {steps[index].sentence}")

    def _panels(self, index: int | None) -> dict[str, Scene]:
        """As far as one step, or else finished."""
        construction, size = self.construction, self._size("construction")
        if construction.kind == "klein":
            page = page_for(construction_scene(construction).window or (0j, 0j), size, 3)
            scene = construction_scene(construction, index, scale=page.scale, window=page.window)
            return {"construction": scene.on_screen(size)}
        centres = construction.kind == "centres"
        page = (
            centres_page(construction.motion, size)
            if centres
            else page_for(polygon_box(construction), size, MARGIN)
        )
        scene = construction_scene(construction, index, scale=page.scale, window=page.window)
        step = None if index is None else construction.steps[index]
        if centres:
            pair = (step.links[0], step.links[1]) if step and step.marks else None
            found, via = found_centres(construction, index), step.via if step else ()
            circle = circle_diagram(construction.motion.mechanism, found, current=pair, via=via)
            panels = {"construction": scene, "circle": circle}
        else:
            panels = {"configuration": self._configuration(step.links if step else ()), "construction": scene}
        return {name: panel.on_screen(self._size(name)) for name, panel in panels.items()}

    def _configuration(self, links: tuple[str, ...]) -> Scene:
        """The mechanism, with the links that the step is about picked out."""
        now, extra = self.construction.motion, self.construction.extra
        scale = page_for(travel(now).box, self._size("configuration"), 12).scale
        scene = configuration(now, dimensions=False, numbers=bool(extra), extra=extra, scale=scale)
        for link in links:
            places = [now.point(point).position for point in now.mechanism.links[link]]
            if link != GROUND and places:
                scene.line([*places, places[0]], glow(2.6 if len(places) > 1 else 7))
        return scene
