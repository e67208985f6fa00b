"""A student's drawing given back: their own lines with the first wrong step picked out, and the true polygon."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from markupsafe import Markup

from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant
from kinematics_core import InputError, Mechanism
from kinematics_core.drawing import Scene, configuration
from kinematics_core.drawing.scene import fit_scale
from kinematics_core.drawing.shapes import DASHED, INK, Circle, Pen, dot
from kinematics_core.model import units
from kinematics_core.model.notation import image, written
from kinematics_core.model.parts import GROUND

from ..answers.working import Stroke, off_line, strokes_of
from ..marking.centre_method import centre_of, zero_of
from ..marking.marks import Mark, WrongStep
from ..marking.method import is_acceleration, solved
from ..marking.steps import wrong_step
from .pictures import band_picture
from .templating import GOOD, GREY

_YOURS, _RED = "#0072b2", "#e6003d"  # no link is drawn in this red
_ROOM = (100.0, 85.0)  # mm, so that two pictures go side by side
_OWN, _WRONG, _WANTED = Pen(_YOURS, 0.35), Pen(_RED, 0.8), Pen(GOOD, 0.6, DASHED)

Points = Mapping[str, complex]


def answer_picture(variant: Variant, part: Part, mark: Mark, policy: Policy = USUAL) -> Markup:
    """Any answer beside its key, for a marker to judge."""
    step = wrong_step(variant, part, mark, policy)
    return drawing_pictures(variant, part, mark, policy, step, always=True) + band_picture(part, mark, policy)


def drawing_pictures(
    variant: Variant, part: Part, mark: Mark, policy: Policy, step: WrongStep | None, always: bool = False
) -> Markup:
    """A right drawing needs no picture, unless one is `always` wanted. One that is held back shows no key."""
    if part.kind not in ("polygon", "centre") or not mark.points or (mark.credit == 1 and not always):
        return Markup()
    scenes: list[Scene | None] = []
    try:
        if part.kind == "centre":
            scenes = [] if policy.hold_back else [_own_centre(variant, part, mark, step)]
        else:
            mechanism = solved(variant.mechanism).mechanism
            scenes = [_own_polygon(part, mark, step, mechanism)]
            scenes += [] if policy.hold_back else [_over_true(part, mark, policy, mechanism)]
        return Markup("".join(scene.svg() for scene in scenes if scene))
    except InputError:  # the mark stands, even if the drawing will not go on a page
        return Markup()


def _polygon_scale(part: Part, points: list[complex]) -> float:
    """In SI, but round in the part's own unit."""
    size = units.unit_named(part.unit).size
    return size * fit_scale([point / size for point in points], _ROOM)


def _own_polygon(part: Part, mark: Mark, step: WrongStep | None, mechanism: Mechanism) -> Scene | None:
    drawn = {each.name: each.point for each in mark.points if each.point is not None}
    strokes = strokes_of(mark.typed)
    if not drawn and not strokes:
        return None
    wanted = [at for path in (step.right if step else ()) for at in path]
    # A stray line must not shrink the rest to nothing.
    reach = 2.5 * max(map(abs, [0j, *drawn.values(), *wanted])) or float("inf")
    strokes = [stroke for stroke in strokes if abs(stroke.places[0]) <= reach]
    ends = [_within(stroke.places[0], at, reach) for stroke in strokes for at in stroke.places]
    scale = _polygon_scale(part, [0, *drawn.values(), *wanted, *ends])
    scene = Scene(
        scale, units.shown(part.unit), title="Your drawing", description=step.message if step else ""
    )
    for side in () if strokes else polygon_sides(part, drawn, mechanism):
        scene.line(side, _OWN)
    _add_working(scene, strokes, list(drawn.values()), step, reach)
    middle = sum(drawn.values()) / (len(drawn) + 1)
    scene.dot(0j)
    scene.label(0j, "pole", -middle or 1)
    for name, at in drawn.items():
        colour = _RED if step and step.point == name else INK
        scene.dot(at, colour)
        scene.label(at, point_letter(part, name), at - middle or 1, colour)
    return scene


def _own_centre(variant: Variant, part: Part, mark: Mark, step: WrongStep | None) -> Scene | None:
    found, at = centre_of(variant, part), mark.points[0].point
    if not found or at is None:
        return None
    now = solved(variant.mechanism)
    name, zero = found.name, zero_of(now)
    places = [complex(now.point(point).position) for point in now.mechanism.points]
    reach = abs(zero) + 5 * now.mechanism.size
    centres = {f"your I{name}": at + zero} | {f"I{name}": key + zero for key in part.points.values()}
    shown = {words: place for words, place in centres.items() if abs(place) <= reach}
    if step:
        step = step._replace(right=tuple(tuple(end + zero for end in path) for path in step.right))
        places += [_within(path[0], end, reach) for path in step.right for end in path]
    strokes = [s._replace(places=tuple(end + zero for end in s.places)) for s in strokes_of(mark.typed)]
    strokes = [stroke for stroke in strokes if abs(stroke.places[0]) <= reach]
    places += [_within(stroke.places[0], end, reach) for stroke in strokes for end in stroke.places]
    scale = fit_scale([*places, *shown.values()], (120, 90))
    scene = configuration(now, dimensions=False, numbers=True, inputs=False, loads=False, scale=scale)
    scene.title = "Your drawing"
    _add_working(scene, strokes, list(shown.values())[:1], step, reach)
    for words, place in shown.items():
        colour = GOOD if words[0] == "I" else _YOURS if mark.credit == 1 else _RED
        scene.add(dot(scene.to_paper(place), colour, radius=0.9))
        scene.label(place, written(words), colour=colour)
    for words in centres.keys() - shown.keys():
        scene.note(f"too far away to show: {written(words)}")
    return scene


def _add_working(
    scene: Scene, strokes: Sequence[Stroke], points: Sequence[complex], step: WrongStep | None, reach: float
) -> None:
    for path in step.right if step else ():
        scene.line([_within(path[0], end, reach) for end in path], _WANTED)
    for stroke in strokes:
        pen = _WRONG if step and step.stroke == stroke.number else _OWN
        start, *others = (_within(stroke.places[0], at, reach) for at in stroke.places)
        if stroke.kind == "arc":
            scene.add(Circle(scene.to_paper(start), abs(others[0] - start) / scene.scale, pen))
        elif stroke.kind == "vector":
            scene.arrow(start, others[0], pen)
        elif stroke.kind == "line":
            # It has no ends, so it is shown as far as the points that it found.
            on = [start, *others, *(at for at in points if off_line(stroke, at) < 0.1 * scene.scale)]
            on.sort(key=lambda at: (at / stroke.direction).real)
            scene.line([on[0], on[-1]], pen)
        else:
            scene.line([start, others[1], others[0]], pen)
    if step and any(step.stroke == stroke.number for stroke in strokes):
        scene.note("the first wrong step", _WRONG)
    if step and step.right:
        scene.note("as it should be", _WANTED)


def _within(start: complex, end: complex, reach: float) -> complex:
    """The end of a line, cut short if it goes off the page."""
    return (
        end
        if abs(end) <= reach or end == start
        else start + (end - start) * min(1, reach / 4 / abs(end - start))
    )


def point_letter(part: Part, name: str) -> str:
    return written(image(name, is_acceleration(part)))


def polygon_sides(part: Part, points: Points, mechanism: Mechanism) -> Iterator[tuple[complex, complex]]:
    """The vectors from the pole, and the images of the links."""
    yield from ((0j, at) for name, at in points.items() if "" in part.images.get(name, ("",)))
    for link, carried in mechanism.links.items():
        images = [points[name] for name in map(image, carried) if name in points and link != GROUND]
        # The first two points are the link's base, as they are on the configuration diagram.
        yield from (ends for ends in combinations(images, 2) if images[0] in ends or images[1] in ends)


def _over_true(part: Part, mark: Mark, policy: Policy, mechanism: Mechanism) -> Scene:
    """The student's polygon, dashed, over the true one and its bands."""
    true = dict(part.points)
    size = max(map(abs, true.values()))
    drawn = {p.name: p.point for p in mark.points if p.point is not None}
    # One wild point must not shrink the rest to nothing.
    yours = {name: point for name, point in drawn.items() if abs(point) <= 3 * size}
    scale = _polygon_scale(part, [0, *true.values(), *yours.values()])
    scene = Scene(
        scale, units.shown(part.unit), title="Your polygon over the true one", description=mark.reason
    )
    band_pen = Pen(GOOD, 0.15, fill=GOOD, tint=0.25)
    for name, point in true.items():
        scene.add(Circle(scene.to_paper(point), policy.point_band(part, name) / scene.scale, band_pen))
    solid, dashed = Pen(GREY, 0.35), Pen(_YOURS, 0.45, DASHED)
    for points, pen in ((true, solid), (yours, dashed)):
        for side in polygon_sides(part, points, mechanism):
            scene.line(side, pen)
    middle = sum(true.values()) / (len(true) + 1)
    scene.dot(0j)
    scene.label(0j, "pole", -middle)
    for name, point in true.items():
        scene.dot(point, GREY)
        scene.label(point, point_letter(part, name), point - middle, INK)
    for name, point in yours.items():
        off = abs(point - true[name]) > policy.point_band(part, name)
        scene.add(dot(scene.to_paper(point), _RED if off else _YOURS, radius=0.9 if off else 0.6))
        if off:
            scene.label(point, f"your {point_letter(part, name)}", point - middle, _RED)
    scene.note("true", solid)
    scene.note("yours", dashed)
    scene.note("A green circle is the band for full credit")
    if far := [point_letter(part, name) for name in drawn if name not in yours]:
        scene.note(f"too far away to show: your {', '.join(far)}")
    return scene
