"""Mechanisms with rolling contact. Their `near` points are exact, since they also say how the wheels mesh."""

import cmath
import math

from .building import LEFT, STEADY, Outline, arcs, named, on_guide, polar, towards


@named("Wheel on a line", "wheel")
def wheel_on_line(
    *, radius: float = 100, cp: float = 100,
    angle: float = 30, speed: str = "10 rad/s cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """A wheel with centre C and a point P rolls along the x-axis. At angle 0 it stands on O."""
    c = complex(-radius * math.radians(angle), radius)
    links = {"ground": "O", "wheel": {"CP": cp}}
    near = {"C": c, "P": c + polar(cp, angle)}
    rolls = [{"link": "wheel", "centre": "C", "radius": radius}]
    return Outline(links, near, rolls=rolls)


@named("Wheel on a wheel", "arm")
def wheel_on_wheel(
    *, fixed_radius: float = 150, radius: float = 50, cp: float = 50, inside: bool = False,
    angle: float = 40, speed: str = "60 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """The arm OC rolls a wheel, with a point P, round the outside or the inside of a fixed one."""
    signed = -radius if inside else radius
    c = polar(fixed_radius + signed, angle)
    roll = {"link": "wheel", "centre": "C", "radius": radius, "on_radius": fixed_radius, "inside": inside}
    links = {"ground": "O", "arm": {"OC": abs(fixed_radius + signed)}, "wheel": {"CP": cp}}
    near = {"C": c, "P": c + polar(cp, angle * (1 + fixed_radius / (signed or 1)))}
    return Outline(links, near, rolls=[roll], variation="Wheel inside a wheel" if inside else "")


@named("Slotted lever with quadrant and rack")
def quadrant_and_rack(
    *, crank: float = 120, centres: float = 280, lever: float = 450, quadrant: float = 150,
    angle: float = 20, speed: str = "60 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OP rocks the slotted lever AR, whose toothed quadrant about A drives the rack S beneath it."""
    p = 1j * centres + polar(crank, angle)
    links = {"ground": {"A": [0, 0], "O": [0, centres]}, "crank": {"OP": crank}, "block": "P"}
    near = {"P": p, "R": towards(0, p, lever), "S": quadrant * complex(cmath.phase(p / 1j), -1)}
    slides = [{"link": "block", "on": "lever"}, {"link": "rack", "through": [0, -quadrant]}]
    rolls = [{"link": "lever", "centre": "A", "radius": quadrant, "on": "rack"}]
    return Outline(links | {"lever": {"AR": lever}, "rack": "S"}, near, slides, rolls)


@named("Variable-stroke engine", "wheel")
def variable_stroke_engine(
    *, wheel: float = 110, pinion: float = 55, crank: float = 70, pinion_crank: float = 35, phase: float = 90,
    link: float = 230, pinion_link: float = 230, rod: float = 200, piston_x: float = 40,
    angle: float = 120, speed: str = "600 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Cranks OA and QB turn on wheels that roll together. Links AC and BC drive the piston's rod CD.

    `wheel` and `pinion` are radii, and `phase` is the angle of QB when that of OA is zero.
    """
    a = polar(crank, angle)
    b = wheel + pinion + polar(pinion_crank, phase - angle * wheel / (pinion or 1))
    c = arcs(a, link, b, pinion_link, LEFT)
    links = {"ground": {"OQ": wheel + pinion}, "wheel": {"OA": crank}, "pinion": {"QB": pinion_crank}}
    links |= {"link": {"AC": link}, "pinion_link": {"BC": pinion_link}, "rod": {"CD": rod}}
    mesh = {"on": "wheel", "on_centre": "O", "on_radius": wheel}
    near = {"A": a, "B": b, "C": c, "D": on_guide(c, rod, piston_x, 90)}
    slides = [{"link": "piston", "through": [piston_x, 0], "angle": 90}]
    rolls = [{"link": "pinion", "centre": "Q", "radius": pinion, **mesh}]
    return Outline(links | {"piston": "D"}, near, slides, rolls)
