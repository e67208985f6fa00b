"""Klein's construction: a slider-crank's velocity and acceleration polygons, drawn on the mechanism itself.

The crank stands for its own pin's velocity, turned through a right angle, and for its acceleration, reversed.
"""

import math
from string import ascii_uppercase

from ..errors import MechanismError
from ..model.notation import figures, spoken, turning, written
from ..model.parts import GROUND, Chain
from ..model.units import LENGTHS
from ..solving.results import Solution, one_position
from ..solving.rigid import around, crossing
from .construction import Construction, Step, StepStroke, scale_for


def klein(now: Solution) -> Construction:
    """`points` holds the world positions of M, K, L, Q and N, under other letters if those are in use."""
    mechanism = one_position(now).mechanism
    (crank, rod, slider), pins = _engine(mechanism)
    o, c, p = (complex(now.point(pin).position) for pin in pins)
    stroke, along, omega = complex(now.slide(slider).direction), (p - c) / abs(p - c), now.omega(crank)
    m = crossing(o, 1j * stroke, c, along)
    if abs(m - c) > abs(p - c):
        raise MechanismError(
            f"Klein's two circles do not cross here: the {spoken(rod)} turns faster than the crank."
        )
    q = c + along * abs(m - c) ** 2 / abs(p - c)
    half = 1j * along * math.sqrt(max(abs(m - c) ** 2 - abs(q - c) ** 2, 0))
    n = crossing(o, stroke, q, 1j * along)
    names = _letters(mechanism)
    O, C, P, M, K, L, Q, N = map(written, (*pins, *names))  # noqa: E741

    def length(arm: complex) -> str:
        return figures(abs(arm) * (abs(arm) > 1e-9 * mechanism.size))

    def speed(arm: complex) -> str:
        return f"{figures(abs(omega))} × {length(arm)} = {length(omega * arm)} m/s"

    def gain(arm: complex) -> str:
        return f"{figures(abs(omega))}² × {length(arm)} = {length(omega**2 * arm)} m/s²"

    radius = f"{length((m - c) / LENGTHS[mechanism.length_unit])} {mechanism.length_unit}"
    steps = (
        Step(
            "pole",
            f"Draw the mechanism to scale. The crank {O}{C} sets the scale of both diagrams.",
            links=(crank,),
        ),
        Step(
            "intersect",
            f"Through {O}, draw a line square to the line of stroke. Produce {P}{C}, if need be, to meet it at {M}.",
            (StepStroke("line", o, m, slider, 1j * stroke), StepStroke("line", c, m, rod, along)),
            names[:1],
            (rod, slider),
        ),
        Step(
            "measure",
            f"Triangle {O}{C}{M} is the velocity polygon, turned through 90°. So v_{P} = ω × {O}{M} = "
            f"{speed(m - o)}, and {P} moves relative to {C} at ω × {C}{M} = {speed(m - c)}. "
            f"For the {spoken(rod)}, ω = {turning(now.omega(rod), 'rad/s')}.",
            (StepStroke("image", o, m, slider), StepStroke("image", c, m, rod)),
            links=(rod, slider),
        ),
        Step(
            "line",
            f"Draw a circle about {C} through {M}: its radius is {radius}.",
            (StepStroke("circle", c, m, rod),),
            links=(rod,),
        ),
        Step(
            "intersect",
            f"Draw a circle with {P}{C} as its diameter. The two circles cross at {K} and {L}.",
            (StepStroke("circle", (c + p) / 2, c, rod),),
            names[1:3],
            (rod,),
        ),
        Step(
            "intersect",
            f"Draw the common chord {K}{L}, which is square to {P}{C}. It meets {P}{C} at {Q}, where {C}{Q} = "
            f"{C}{M}² / {P}{C}. Produce it, if need be, to meet the line through {O} along the stroke at {N}.",
            (
                StepStroke("line", q + half, q - half, rod, 1j * along),
                StepStroke("line", q, n, rod, 1j * along),
                StepStroke("line", o, n, slider, stroke),
            ),
            names[3:],
            (rod, slider),
        ),
        Step(
            "measure",
            f"{O}{C}{Q}{N} is the acceleration polygon, reversed. So a_{P} = ω² × {N}{O} = {gain(n - o)}, in the "
            f"direction from {N} to {O}.",
            (StepStroke("vector", n, o, slider),),
            links=(slider,),
        ),
        Step(
            "measure",
            f"Relative to {C}, the radial component of {P} is ω² × {Q}{C} = {gain(q - c)}, and the tangential one is "
            f"ω² × {N}{Q} = {gain(n - q)}. Divide that by {P}{C}: for the {spoken(rod)}, "
            f"α = {turning(now.alpha(rod), 'rad/s²')}.",
            (StepStroke("radial", q, c, rod), StepStroke("tangential", n, q, rod)),
            links=(rod,),
        ),
    )
    points = dict(zip(names, (m, q + half, q - half, q, n), strict=True))
    circles = around((c + p) / 2, abs(p - c) / 2)
    return Construction("klein", now, steps, points, {}, scale_for([o, *points.values(), *circles]))


def _engine(mechanism: Chain) -> tuple[tuple[str, str, str], tuple[str, str, str]]:
    """The crank, the rod and the slider; and the crank's pivot, the crank pin and the slider's pin."""
    crank, links = mechanism.drivers[0], mechanism.links

    def pin(one: str, other: str) -> str:
        return next((point for point in links[one] if point in links[other]), "")

    for slider in (
        slide.link for slide in mechanism.slides if slide.on == GROUND and crank.link in mechanism.cranks
    ):
        for rod in (link for link in links if link not in (GROUND, crank.link, slider)):
            pins = (pin(GROUND, crank.link), pin(crank.link, rod), pin(rod, slider))
            if all(pins) and len(set(pins)) == 3 and not crank.acceleration:
                return (crank.link, rod, slider), pins
    raise MechanismError(
        "Klein's construction is for a slider-crank that is driven by its crank, at a steady speed."
    )


def _letters(mechanism: Chain) -> tuple[str, ...]:
    taken = {name.upper() for name in (*mechanism.points, *mechanism.coincident.values())}
    spare = [letter for letter in reversed(ascii_uppercase) if letter not in {*taken, *"MKLQN"}]
    return tuple(usual if usual not in taken else spare.pop(0) if spare else f"{usual}*" for usual in "MKLQN")
