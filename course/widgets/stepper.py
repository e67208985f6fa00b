"""Plays any construction forwards and backwards, a sentence a step."""

import ipywidgets

from kinematics_core.constructions.construction import Construction
from kinematics_core.drawing import Scene, circle_diagram, configuration, construction_scene
from kinematics_core.drawing.constructions import found_centres
from kinematics_core.drawing.shapes import glow
from kinematics_core.drawing.travel import travel
from kinematics_core.errors import InputError

from .controls import button
from .tour import page_for
from .view import Frame, View

_ROOM = (120, 85)
_MOVES = {
    "ArrowRight": 1,
    "Space": 1,
    "Enter": 1,
    "ArrowLeft": -1,
    "Backspace": -1,
    "End": 9999,
    "Home": -9999,
}


class Stepper(View):
    """`Stepper(velocity_polygon(mechanism.solve()))`, or an acceleration polygon, or a centre construction."""

    label = "Construction, step by step"
    hint = "Click the figure, then: → next step, ← back, Home first, End last, L picks out each link in turn."
    lights_links = True

    def __init__(self, construction: Construction) -> None:
        if not isinstance(construction, Construction):
            raise InputError("Give the stepper a construction, such as velocity_polygon(mechanism.solve()).")
        self.construction = construction
        self.step = ipywidgets.IntSlider(1, 1, len(construction.steps), description="Step")
        self._back, self._next = button("◀ Back"), button("Next ▶")
        super().__init__([self._back, self._next, self.step])
        self.watch(self.step)
        self.watch(self._back, then=lambda: self.on_key("ArrowLeft"))
        self.watch(self._next, then=lambda: self.on_key("ArrowRight"))

    def on_key(self, key: str) -> None:
        self.step.value += _MOVES.get(key, 0)  # the slider keeps it within the steps

    def draw(self) -> Frame:
        construction, index = self.construction, self.step.value - 1
        step = construction.steps[index]
        text = f"Step {index + 1} of {len(construction.steps)}. {step.sentence}"
        scene = construction_scene(construction, index, room=_ROOM)
        if construction.kind != "centres":
            return Frame({"configuration": self._configuration(step.links), "construction": scene}, text)
        pair = (step.links[0], step.links[1]) if step.marks else None
        found = found_centres(construction, index)
        circle = circle_diagram(construction.motion.mechanism, found, current=pair, via=step.via)
        return Frame({"construction": scene, "circle": circle}, text)

    def still(self) -> Frame:
        whole = construction_scene(self.construction, room=_ROOM)
        return Frame(
            {**self.frame.panels, "construction": whole} | self._all_chords(), str(self.construction)
        )

    def _all_chords(self) -> dict[str, Scene]:
        if self.construction.kind != "centres":
            return {}
        return {
            "circle": circle_diagram(self.construction.motion.mechanism, found_centres(self.construction))
        }

    def _configuration(self, links: tuple[str, ...]) -> Scene:
        """The mechanism, with the links that the step is about picked out."""
        now = self.construction.motion
        scale = page_for(travel(now).box, 85 + 80j).scale
        scene = configuration(
            now,
            dimensions=False,
            numbers=bool(self.construction.extra),
            extra=self.construction.extra,
            scale=scale,
        )
        for link in links:
            places = [now.point(point).position for point in now.mechanism.links[link]]
            if link != "ground" and places:
                scene.line([*places, places[0]], glow(2.6 if len(places) > 1 else 7))
        return scene
