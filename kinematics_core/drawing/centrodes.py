"""The space and body centrodes of a link, touching at its centre."""

import numpy as np

from ..analysis.centres import centrodes
from ..model.notation import spoken
from ..model.parts import GROUND
from ..solving.results import Solution
from .configuration import draw_linkage
from .labels import Box
from .scene import ROOM, Room, Scene, bounds
from .shapes import INK, Circle, Label, Pen
from .travel import travel

REACH = 0.4  # how far beyond the mechanism the page follows the curves, in the mechanism's own extent


def centrode_scene(
    now: Solution,
    cycle: Solution,
    link: str,
    on: str = GROUND,
    *,
    links: bool = True,
    scale: float | None = None,
    window: Box | None = None,
    room: Room = ROOM,
) -> Scene:
    """The centrodes of `link` relative to `on` over a `cycle` (a sweep), each carried by its link to `now`.

    Without `links`, only the two curves are drawn. The page is the same for every position in the cycle.
    """
    space, body = (curve @ np.array([1, 1j]) for curve in centrodes(cycle, link, on))
    box = travel(cycle).box
    middle, extent = sum(box) / 2, abs(box[1] - box[0])
    if window is None:
        traced = np.asarray(cycle.links[on].place(space))
        window = bounds([*box, *traced[np.abs(traced - middle) < (0.5 + REACH) * extent]])
    linkage = draw_linkage(now, cycle, scale, window, room)
    scene = linkage.scene

    # Where the link stops turning, the centre goes out to infinity and comes back from the other side.
    turn = np.asarray(cycle.omega(link) - cycle.omega(on))
    breaks = np.flatnonzero((turn[:-1] * turn[1:] < 0) & (np.abs(np.diff(space)) > extent)) + 1
    for name, carrier, curve in (("space", on, space), ("body", link, body)):
        world = np.asarray(now.links[carrier].place(curve))
        world[np.abs(world - middle) > 100 * extent] = np.nan
        pen = Pen(linkage.colours[carrier], 0.45, () if name == "space" else (2.6, 1.0), link=carrier)
        scene.line(np.insert(world, breaks, np.nan), pen)
        scene.note(f"{name} centrode", pen)
    if links:
        linkage.draw()
        linkage.name_points()
    centre = complex(now.links[on].place(centrodes(now, link, on)[0] @ np.array([1, 1j])))
    if np.isfinite(centre):
        at = scene.to_paper(centre)
        scene.add(Circle(at, 0.9, Pen(INK, 0.25, fill=INK)), Label(at, "I", clear=0.9))
    scene.title = f"Centrodes: {now.mechanism.title}"
    scene.description += f" The body centrode, on the {spoken(link)}, rolls on the space centrode,"
    scene.description += f" on the {spoken(on)}. They touch at I."
    return scene
