"""Klein's construction, drawn over its slider-crank."""

from ..constructions.construction import Construction
from ..solving.rigid import around
from . import shapes
from .configuration import draw_linkage
from .labels import Box
from .scene import Room, Scene, bounds
from .shapes import GREY, INK, Circle, Pen, dot, glow, line, unit
from .travel import travel

OVERSHOOT = 4.0
CONSTRUCTION = Pen(GREY, 0.25)


def klein_scene(
    construction: Construction, step: int | None, scale: float | None, window: Box | None, room: Room
) -> Scene:
    now = construction.motion
    corners = [*travel(now).box, *construction.points.values()]
    circles = [stroke for each in construction.steps for stroke in each.strokes if stroke.kind == "circle"]
    corners += [corner for each in circles for corner in around(each.start, abs(each.end - each.start))]
    linkage = draw_linkage(now, None, scale, window or bounds(corners), room)
    scene, shown = linkage.scene, construction.until(step)
    linkage.draw()
    for each in shown:
        for stroke in each.strokes:
            start, end = scene.to_paper(stroke.start), scene.to_paper(stroke.end)
            if stroke.kind == "line":
                over = OVERSHOOT * unit(end - start, stroke.direction)
                start, end = start - over, end + over
            pen = CONSTRUCTION if stroke.kind in ("line", "circle") else linkage.pen(stroke.link, 0.55)
            for drawn in (glow(1.8), pen) if step is not None and each is shown[-1] else (pen,):
                if stroke.kind == "circle":
                    scene.add(Circle(start, abs(end - start), drawn))
                elif drawn is pen and stroke.kind not in ("line", "image"):
                    # These lie along the rod and the line of stroke, and ink shows up on both.
                    scene.add(*shapes.arrow(start, end, pen=pen._replace(colour=INK)))
                else:
                    scene.add(line(start, end, pen=drawn))
    places = {mark: scene.to_paper(construction.points[mark]) for each in shown for mark in each.marks}
    scene.add(*(dot(at) for at in places.values()))
    linkage.name_points(places)
    scene.title = f"Klein's construction: {now.mechanism.title}"
    scene.description += f" {shown[-1].sentence}"
    return scene
