"""The configuration diagram: a mechanism to scale, as a textbook draws it."""

import cmath
import math
from collections.abc import Collection, Mapping

import numpy as np

from ..errors import InputError
from ..model.checks import require
from ..model.notation import coordinates, figures, spoken, written
from ..model.parts import GROUND, Chain, Driver
from ..model.units import LENGTHS
from ..solving.results import Solution
from . import symbols
from .dimensions import Dimensions
from .labels import Box, grown
from .linkage import Linkage
from .plane import widest_gap
from .scene import MARGIN, ROOM, Room, Scene, bounds, fit_scale, plain
from .shapes import DASHED, INK, SMALL, Label, Pen, Shape, arrow, dot, unit
from .travel import travel

SENSE = Pen(INK, 0.35)
LOAD = Pen(INK, 0.7)
LONGEST_VELOCITY = 25.0
FURTHEST = 200.0  # mm on paper, from the middle of the mechanism to an extra point


def configuration(
    now: Solution,
    *,
    dimensions: bool = True,
    numbers: bool = False,
    inputs: bool = True,
    loads: bool = True,
    angle_from: float = 0.0,
    velocities: Collection[str] = (),
    paths: Collection[str] = (),
    extra: Mapping[str, complex] | None = None,
    cycle: Solution | None = None,
    scale: float | None = None,
    window: Box | None = None,
    room: Room = ROOM,
) -> Scene:
    """The mechanism at one position.

    `dimensions` adds the given sizes, and `numbers` the links' numbers. `inputs` shows each driver's sense,
    never its speed, and with `dimensions` its position: an angle is marked from the direction `angle_from`.
    `loads` shows where and which way each load acts, never its size.

    `velocities` names the points that get a velocity arrow, and `paths` those traced over `cycle`.
    `extra` marks more points, by name and world position, such as a construction's `extra`.
    With a `cycle` (a sweep), the scale, the window and the guides hold still for all of its positions.
    Otherwise the scale is the largest round one that fits the mechanism into `room`, in millimetres.
    """
    linkage = draw_linkage(now, cycle, scale, window, room)
    scene, mechanism = linkage.scene, now.mechanism
    for point in (*velocities, *paths):
        require(point, mechanism.points, "The figure is asked to show point")
    if paths and cycle is None:
        raise InputError("To trace paths, give the figure a `cycle`: a sweep of the mechanism.")
    for point in paths:
        link = mechanism.points[point][0]
        scene.line(linkage.travel.points[point], linkage.pen(link, 0.25)._replace(dash=DASHED))
    linkage.draw()
    others = _within_reach(linkage, extra or {})
    scene.add(*(dot(at, radius=0.5) for at in others.values()))
    linkage.name_points(others)
    measures = Dimensions(linkage) if dimensions else None
    for driver in mechanism.drivers if inputs else ():
        if driver.sliding:
            _sliding_input(linkage, driver)
            if measures:
                measures.slide_position(driver)
        else:
            _turning_input(linkage, driver, measures.crank_angle(driver, angle_from) if measures else 0.0)
    if loads:
        _loads(linkage)
    if velocities:
        _velocities(linkage, velocities, now if cycle is None else cycle)
    if numbers:
        linkage.number_links()
    if measures:
        measures.draw()
    return scene


def draw_linkage(
    now: Solution, cycle: Solution | None, scale: float | None, window: Box | None, room: Room
) -> Linkage:
    """An empty scene that suits the mechanism, and the mechanism's places on it."""
    mechanism = now.mechanism
    if np.ndim(now.reachable):
        raise InputError("A figure shows one position. Pick one from the sweep, as in motion[0].")
    if not now.reachable:
        raise InputError("The mechanism cannot reach this position, so it cannot be drawn there.")
    reach = travel(now if cycle is None else cycle)
    if scale is None:
        low, high = window or reach.box
        scale = fit_scale([low, high if high != low else low + mechanism.size], room)
    if window is None and cycle is not None:
        if scale not in reach.windows:
            reach.windows[scale] = _window(cycle, scale)
        window = reach.windows[scale]
    words = describe(mechanism)
    scene = Scene(scale, mechanism.length_unit, title=mechanism.title, description=words, window=window)
    return Linkage(scene, now, reach)


def _window(cycle: Solution, scale: float) -> Box:
    """What must be in view over a cycle. Slots and racks reach past the points, so try some positions."""
    reach = travel(cycle)
    corners = list(reach.box)
    positions = np.flatnonzero(cycle.reachable)
    carriers = {joint.on for joint in reach.rides} | {roll.on for roll in cycle.mechanism.rolls}
    if len(positions) and carriers - {GROUND}:
        scene = Scene(scale)
        for index in np.linspace(0, len(positions) - 1, 12).astype(int):
            Linkage(scene, cycle[int(positions[index])], reach).draw()
        low, high = grown(scene.extent(), 4 - MARGIN)
        corners += [scene.to_world(low), scene.to_world(high)]
    return bounds(corners)


def describe(mechanism: Chain) -> str:
    """The links and joints in words, for those who cannot see the figure."""
    fixed = ", ".join(mechanism.links[GROUND])
    sentences = [f"Configuration diagram: {mechanism.title}", *([f"Fixed points: {fixed}"] if fixed else [])]
    for link, number in list(mechanism.numbers.items())[1:]:
        facts = [f"carries {', '.join(mechanism.links[link])}"] if mechanism.links[link] else []
        joints = (joint for joint in mechanism.joints if joint.link == link)
        facts += [f"{joint.action.format(point=joint.point)} the {spoken(joint.on)}" for joint in joints]
        facts += ["is an input" for driver in mechanism.drivers if driver.link == link]
        sentences.append(f"Link {number} ({spoken(link)}) {' and '.join(facts)}")
    return ". ".join(sentences) + "."


def _within_reach(linkage: Linkage, extra: Mapping[str, complex]) -> dict[str, complex]:
    """The places on paper. Lines that are nearly parallel meet far off, and the caption says where."""
    scene, length_unit = linkage.scene, linkage.mechanism.length_unit
    places = {name: scene.to_paper(at) for name, at in extra.items()}
    for name, at in extra.items():
        if abs(places[name] - linkage.middle) > FURTHEST:
            del places[name]
            where = coordinates(at / LENGTHS[length_unit], linkage.mechanism.size / LENGTHS[length_unit])
            scene.note(f"{written(name)} is off the page, at ({where}) {length_unit}")
    return places


def _turning_input(linkage: Linkage, driver: Driver, marked: float) -> None:
    """Curved arrows beside the link: if they are clear there, on the side away from its `marked` angle."""
    centre, arm = linkage.arm(driver.link)
    rates = [(name, rate) for name, rate in (("ω", driver.speed), ("α", driver.acceleration)) if rate]

    def arrows(radius: float, turn: float) -> list[Shape | Label]:
        parts: list[Shape | Label] = []
        for name, rate in rates:
            out = unit(arm) * cmath.rect(1, turn / radius)
            parts += symbols.turning_arrow(centre, radius, cmath.phase(out), rate, SENSE)
            parts.append(Label(centre + radius * out, name, out, clear=0.4))
            radius += 6.5
        return parts

    side, best = (-7.5 if marked < 0 else 7.5), min(16.0, max(8.0, 0.7 * abs(arm)))
    places = [(best, side), (best + 5, side), (best + 5, -side), (abs(arm) + 7, 0)]
    places += [(best, 2 * side), (13, 3.5 * side), (15, -2.5 * side)]
    rolls = [roll for roll in linkage.mechanism.rolls if driver.link in (roll.link, roll.on)]
    gears = [roll for roll in rolls if linkage.travel.looks[roll] == "wheel"]
    if gears and (wheel := linkage.wheel_of(driver.link)) and linkage.points[wheel[0]] == centre:
        # On a gear they keep to its own rim, away from the gears that it meshes with.
        meshes = [linkage.scene.to_paper(complex(linkage.now.contact(roll))) - centre for roll in gears]
        radius = wheel[1] - 6.5 * len(rates) + 2 if wheel[1] > 9 + 6.5 * len(rates) else wheel[1] + 3.5
        clear = cmath.phase(widest_gap([*meshes, linkage.travel.supports.get(wheel[0], 0j)]) / arm)
        places = [(radius, radius * (clear + turn)) for turn in (0, 0.5, -0.5)]
    linkage.scene.add_clearest(arrows(*place) for place in places)


def _sliding_input(linkage: Linkage, driver: Driver) -> None:
    """Straight arrows beside the point. Two drivers of one point share them."""
    together = [other for other in linkage.mechanism.led if other.point == driver.point] or [driver]
    if driver != together[0]:
        return
    at = linkage.points[linkage.mechanism.driven[driver].point]
    along, ways = complex(linkage.now.heading(driver)), [complex(linkage.now.heading(d)) for d in together]
    speed = complex(np.dot(ways, [d.speed for d in together]))
    gain = complex(np.dot(ways, [d.acceleration for d in together]))
    rates = [(name, unit(rate)) for name, rate in (("v", speed), ("a", gain)) if rate]

    def arrows(shift: float, side: float) -> list[Shape | Label]:
        parts: list[Shape | Label] = []
        for row, (name, way) in enumerate(rates):
            middle = at + along * complex(shift, side * (7 + 4.5 * row + 4 * abs((way / along).imag)))
            half = 5 * way
            parts += [*arrow(middle - half, middle + half, pen=SENSE), Label(middle + half, name, half)]
        return parts

    linkage.scene.add_clearest(arrows(shift, side) for shift in (0, 6, -6) for side in (1, -1))


def _loads(linkage: Linkage) -> None:
    for load in linkage.mechanism.loads:
        if load.point is not None and load.force:
            at, along = linkage.points[load.point], unit(load.force)
            gap = symbols.BLOCK.real + 0.3 if load.point in linkage.blocks else symbols.PIN + 0.4
            # A force pushes on the point, unless a link lies on that side: then it pulls.
            links = linkage.mechanism.points[load.point]
            pulls = any((unit(p - at, 0) / along).real < -0.8 for link in links for p in linkage.places(link))
            out = along if pulls else -along
            near, far = at + gap * out, at + (gap + 13) * out
            ends = (near, far) if pulls else (far, near)
            linkage.scene.add(*arrow(*ends, pen=LOAD), Label(far, "load", out))
        elif load.link is not None and load.torque:
            centre, arm = linkage.arm(load.link)
            radius = min(20.0, max(9.0, 0.5 * abs(arm)))
            linkage.scene.add(*symbols.turning_arrow(centre, radius, cmath.phase(arm), load.torque, LOAD))
            tip = centre + radius * unit(arm) * cmath.rect(1, math.copysign(5.5 / radius, load.torque))
            drives = load.link in linkage.mechanism.cranks
            linkage.scene.add(Label(tip, "T" if drives else "load", 1j * arm * load.torque))


def _velocities(linkage: Linkage, points: Collection[str], over: Solution) -> None:
    speeds = np.abs([over.point(point).velocity for point in points])
    scale = fit_scale([0, speeds[np.isfinite(speeds)].max(initial=0)], (LONGEST_VELOCITY, 1))
    pen = Pen(INK, 0.45)
    for point in points:
        at, velocity = linkage.points[point], complex(linkage.now.point(point).velocity)
        if shapes := arrow(at, at + velocity / scale, pen=pen):
            label = Label(at + velocity / scale, f"{figures(abs(velocity))} m/s", velocity, SMALL)
            linkage.scene.add(*shapes, label)
    # A moving figure is on a screen, where centimetres are not true.
    words = f"velocity, {plain(10 * scale)} m/s to 1 cm" if over is linkage.now else "velocity"
    linkage.scene.note(words, pen)
