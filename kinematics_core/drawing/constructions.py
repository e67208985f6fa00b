"""The figure of any construction."""

from ..analysis.centres import Pair
from ..constructions.construction import Construction
from ..errors import InputError
from .kennedy import ROOM, centre_scene
from .klein import klein_scene
from .labels import Box
from .polygons import polygon_scene
from .scene import Room, Scene

# Eight links need over thirty Kennedy lines, which would bury the figure: they are shown a step at a time.
MOST_LINKS_WITH_ALL_LINES = 6


def construction_scene(
    construction: Construction,
    step: int | None = None,
    *,
    scale: float | None = None,
    window: Box | None = None,
    room: Room | None = None,
) -> Scene:
    """The finished figure, or what is drawn as far as `construction.steps[step]`, which is picked out.

    The page is the same for every step. A polygon is at the construction's own scale, unless it is given
    another `scale` or the `room` that it must fit, in millimetres.
    """
    count = len(construction.steps)
    if step is not None:
        if not -count <= step < count:
            raise InputError(f"There is no step {step}: the steps run from 0 to {count - 1}.")
        step %= count
    if construction.kind == "klein":
        return klein_scene(construction, step, scale, window, room or ROOM)
    if construction.kind != "centres":
        return polygon_scene(construction, step, scale, window, room)
    lined = shown = construction.until(step)
    if len(construction.motion.links) > MOST_LINKS_WITH_ALL_LINES:
        lined = () if step is None else shown[-1:]
    routes = {(each.links[0], each.links[1]): each.via for each in lined if each.action == "intersect"}
    found = None if step is None else found_centres(construction, step)
    current = found[-1] if found and shown[-1].marks else None
    now, room = construction.motion, room or ROOM
    return centre_scene(now, found, routes=routes, current=current, scale=scale, window=window, room=room)


def found_centres(construction: Construction, step: int | None = None) -> list[Pair]:
    """The pairs of links whose centres are known once a step is done."""
    return [(each.links[0], each.links[1]) for each in construction.until(step) if each.marks]
