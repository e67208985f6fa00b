"""The last step to an answer, in one sentence with its numbers, where the construction stops short of it."""

import math

from kinematics_core import Motion
from kinematics_core.analysis.cycles import Cycle
from kinematics_core.model.notation import figures, turning
from kinematics_core.model.units import LENGTHS

from .bands import Drawings
from .vocabulary import Quantity, image


def working(quantity: Quantity, value: float, drawings: Drawings) -> str:
    now, word, names, answer = drawings.now, quantity.word, quantity.names, figures(abs(value))
    mechanism = now.mechanism
    if quantity.form.gives == "cycle":
        return _cycle(word, drawings.cycle(names[0]), now)
    if word == "rubbing":
        one, other = (now.omega(link) for link in names[1:] or mechanism.points[names[0]])
        rates = sorted((abs(rate) for rate in (one, other) if abs(rate) > 1e-9), reverse=True)
        relative = f" {'−' if one * other > 0 else '+'} ".join(map(figures, rates)) or "0"
        relative = f"({relative})" if len(rates) == 2 else relative
        radius = mechanism.pins[names[0]] / 2
        return f"Rubbing velocity = pin radius × relative ω = {radius:g} × {relative} = {answer} m/s."
    if word in ("torque", "force"):
        speed = mechanism.drivers[0].speed
        effort = turning(now.driving_effort(), "N m") if word == "torque" else f"{answer} N"
        power = now.driving_effort() * speed
        return (
            f"The load {'takes' if power > 0 else 'gives'} {figures(abs(power))} W (F·v, or Tω). "
            f"The input's {word} is that power over its own speed: "
            f"{figures(abs(power))} / {figures(abs(speed))} = {effort}."
        )
    if word == "advantage" and len(names) == 2:
        output, effort = (figures(abs(image(now, point).velocity)) for point in names)
        return f"The power is the same at both points, so this is {effort} / {output} = {answer}."
    if word in ("slowest point", "least speed"):
        return "The slowest point has its image at the foot of the perpendicular from the pole to the link's image."
    if word == "centres":
        count = len(mechanism.links)
        return f"There are {count} links, so {count} × {count - 1} / 2 = {value:g} centres."
    if word.endswith("centres"):
        return "Each pin or slide gives a centre that is fixed if it is on the frame, and permanent if it is not."
    return ""


def _cycle(word: str, cycle: Cycle, now: Motion) -> str:
    unit = now.mechanism.length_unit
    first, second = (f"{math.degrees(angle) % 360:.1f}°" for angle in cycle.limits)
    limits = f"The limit positions come with the crank at {first} and at {second}."
    if word == "time ratio":
        slow = 360 * cycle.time_ratio / (1 + cycle.time_ratio)
        return f"{limits} The time ratio is {slow:.1f}° / {360 - slow:.1f}° = {figures(cycle.time_ratio)}."
    if word == "stroke":
        return f"{limits} Draw both: they are {figures(cycle.stroke / LENGTHS[unit])} {unit} apart."
    if word == "swing":
        return f"{limits} Draw both: they are {math.degrees(cycle.stroke):.1f}° apart."
    return "Draw the velocity polygon where the output is fastest. For a slotted lever, that is in line with the crank."
