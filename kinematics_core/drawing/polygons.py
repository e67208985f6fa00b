"""Velocity and acceleration polygons, whole or as far as one step of their construction."""

from collections.abc import Sequence

from ..constructions.construction import Construction, Step, StepStroke
from ..model.notation import figures, image, written
from ..model.parts import GROUND
from . import shapes
from .labels import Box
from .plane import hull, together, widest_gap
from .scene import Room, Scene, bounds, fit_scale
from .shapes import DASHED, DOTTED, FONT, INK, SMALL, Label, Path, Pen, Shape, dot, line, link_colour, unit

OVERSHOOT = 6.0  # of a construction line, past the points on it

# Colour tells the links apart, so the kind of line tells the components apart.
COMPONENTS = {
    "radial": ("radial", Pen(width=0.4, dash=DASHED)),
    "tangential": ("tangential", Pen(width=0.45, dash=DOTTED)),
    "coriolis": ("Coriolis", Pen(width=1.1)),
    "sliding": ("sliding", Pen(width=0.4, dash=(4.5, 1.1))),
    "rolling": ("rolling", Pen(width=0.4, dash=(2.4, 0.9, 0.1, 0.9, 0.1, 0.9))),
}
WIDTHS = {"vector": 0.55, "absolute": 0.25, "image": 0.4, "line": 0.15}


def polygon_scene(
    construction: Construction, step: int | None, scale: float | None, window: Box | None, room: Room | None
) -> Scene:
    mechanism = construction.motion.mechanism
    primed = construction.kind == "acceleration"
    speed_unit = "m/s²" if primed else "m/s"
    all_strokes = [stroke for each in construction.steps for stroke in each.strokes]
    ends = [end for stroke in all_strokes for end in (stroke.start, stroke.end)]
    if window is None and step is not None:
        window = bounds([0j, *ends])  # so that the page holds still from step to step
    if scale is None:
        scale = construction.scale if room is None else fit_scale(window or [0j, *ends], room)
    scene = Scene(scale, speed_unit, title=f"{construction.kind.capitalize()} polygon", window=window)

    shown = construction.until(step)
    marked = {mark for each in shown for mark in each.marks}
    images = {name: at for name, at in construction.points.items() if step is None or name in marked}
    for link, points in mechanism.links.items():
        corners = hull([scene.to_paper(images[point]) for point in points if point in images])
        if len(corners) > 2:
            colour = link_colour(mechanism.numbers[link])
            scene.add(shapes.polygon(*corners, pen=Pen(colour, 0, fill=colour, tint=0.13, link=link)))
    if step is not None:
        _pick_out(scene, construction, shown[-1])
    strokes = [_plain(construction, stroke) for each in shown for stroke in each.strokes]
    covered = {frozenset((stroke.start, stroke.end)) for stroke in strokes if stroke.kind != "line"}
    for stroke in sorted(strokes, key=lambda stroke: stroke.kind != "line"):
        # An absolute vector is no part of a link's image, so it does not take the link's colour.
        colour = INK if stroke.kind == "absolute" else link_colour(mechanism.numbers[stroke.link])
        scene.add(*_stroke(scene, stroke, colour, frozenset((stroke.start, stroke.end)) in covered))
    _name_images(scene, construction, images, strokes)
    kinds = {_plain(construction, stroke).kind for stroke in all_strokes}
    for kind, (words, pen) in COMPONENTS.items():
        if kind in kinds:
            scene.note(words, pen)

    sizes = [f"{image(name, primed)} {figures(abs(at))} {speed_unit}" for name, at in images.items() if at]
    scene.description = f"{scene.title} of {mechanism.title}."
    scene.description += f" From the pole: {', '.join(sizes)}." if sizes else ""
    scene.description += f" {shown[-1].sentence}" if step is not None else ""
    return scene


def _plain(construction: Construction, stroke: StepStroke) -> StepStroke:
    """Sliding on the frame is a slider's whole motion: an ordinary vector, not a component."""
    if stroke.kind == "sliding" and not stroke.start:
        for slide in construction.motion.mechanism.slides:
            if slide.on == GROUND and stroke.end == construction.points.get(slide.point):
                return stroke._replace(kind="vector")
    return stroke


def _ends(scene: Scene, stroke: StepStroke) -> tuple[complex, complex]:
    start, end = scene.to_paper(stroke.start), scene.to_paper(stroke.end)
    if stroke.kind != "line":
        return start, end
    along = unit(stroke.direction)
    reach = ((end - start) / along).real
    return start + along * (min(0, reach) - OVERSHOOT), start + along * (max(0, reach) + OVERSHOOT)


def _stroke(scene: Scene, stroke: StepStroke, colour: str, covered: bool) -> Sequence[Shape | Label]:
    start, end = _ends(scene, stroke)
    words, pen = COMPONENTS.get(stroke.kind) or ("", Pen(width=WIDTHS[stroke.kind]))
    pen = pen._replace(colour=colour, link=stroke.link)
    if stroke.kind == "line" and covered:
        # Only its ends show, or it would fill the gaps in a dashed component.
        over = OVERSHOOT * unit(end - start)
        return [Path([(start, start + over), (end - over, end)], pen)]
    if stroke.kind in ("line", "image"):
        return [line(start, end, pen=pen)]
    # The head stops at the dot that marks the image.
    end -= unit(end - start) * min(0.5, abs(end - start))
    parts: list[Shape | Label] = [*shapes.arrow(start, end, pen=pen)]
    if stroke.kind == "coriolis" and abs(end - start) > 2:
        # It is the component that gets forgotten, so it is named however crowded the figure is.
        parts.append(Label((start + end) / 2, words, 1j * (end - start), FONT, colour, stroke.link, 0.5))
    elif words and abs(end - start) > 15:
        parts.append(Label((start + end) / 2, words, 1j * (end - start), SMALL, colour, stroke.link, 0.2, ""))
    return parts


def _pick_out(scene: Scene, construction: Construction, step: Step) -> None:
    for stroke in step.strokes:
        scene.add(line(*_ends(scene, stroke), pen=shapes.glow(1.8)))
        if stroke.kind == "line":
            colour = link_colour(construction.motion.mechanism.numbers[stroke.link])
            scene.add(line(*_ends(scene, stroke), pen=Pen(colour, 0.4, link=stroke.link)))
    for mark in step.marks:
        scene.add(shapes.halo(scene.to_paper(construction.points[mark]), 2.0))


def _name_images(
    scene: Scene, construction: Construction, images: dict[str, complex], strokes: list[StepStroke]
) -> None:
    mechanism = construction.motion.mechanism
    places = {name: scene.to_paper(at) for name, at in images.items()}
    lines = [(scene.to_paper(stroke.start), scene.to_paper(stroke.end)) for stroke in strokes]
    for names in together(places, 0.4):
        at = places[names[0]]
        links = mechanism.points.get(names[0], (None,))
        arms = [q - p for ends in lines for p, q in (ends, ends[::-1]) if abs(p - at) < 0.4 < abs(q - at)]
        text = ", ".join(written(image(name, construction.kind == "acceleration")) for name in names)
        radius = 0.9 if links[0] == GROUND else 0.65
        scene.add(*(dot(place, INK, links[0], radius) for place in {places[name] for name in names}))
        scene.add(Label(at, text, widest_gap(arms), link=links[0]))
    if not mechanism.links[GROUND]:
        scene.add(dot(0j, INK, GROUND, 0.9), Label(0j, "pole", -1 + 1j, link=GROUND))
