"""What follows from the ratio of two speeds: torque, force, power and mechanical advantage."""

from functools import partial

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.model.notation import figures, spoken
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import Real

from ..variants.own_units import Working
from ..variants.variant import Span
from .form import Form, Readings, Wrongs
from .names import image


def _unloaded(word: str, mechanism: Mechanism) -> str | None:
    if not mechanism.loads:
        return f"'{word}' needs a load. Add one under [[loads]]."
    kind, own = ("slides", "force") if mechanism.drivers[0].sliding else ("turns", "torque")
    return None if word in (own, "power") else f"this input {kind}: ask for {own}."


def _no_load(mechanism: Mechanism, *_: str) -> str | None:
    return _unloaded("power", mechanism) and "this needs a load. Add one under [[loads]]."


def _power(results: Results) -> Real:
    """What must be supplied, wherever it is put in, to balance the loads."""
    return results.driving_effort() * results.mechanism.drivers[0].speed


def _at_shaft(now: Motion, value: float, link: str) -> str:
    own = Working(now.mechanism.length_unit)
    power, speed = figures(abs(own.number(_power(now), "W"))), figures(abs(now.omega(link)))
    return (
        f"The power is the same at both, {own.amount(_power(now), 'W')}, "
        f"so the torque is {power} / {speed} = {own.torque(value)}."
    )


def _drivers_speed(now: Motion, true: float, link: str) -> Wrongs:
    driver = now.mechanism.drivers[0]
    if not driver.sliding:
        message = (
            f"You divided the power by the driver's speed. This torque goes with that of the {spoken(link)}."
        )
        yield "other-shaft", message, true * abs(now.omega(link) / driver.speed)
        message = "The speed ratio is upside down. The slower shaft carries the greater torque."
        yield "ratio-inverted", message, true * (now.omega(link) / driver.speed) ** 2


def _of_power(mechanism: Mechanism, *_: str) -> dict[str, int]:
    load, *others = mechanism.loads
    return {"power": 1} | ({} if others else {f"v {load.point}" if load.point else f"omega {load.link}": 1})


def _by_power(word: str, now: Motion, value: float) -> str:
    own, power = Working(now.mechanism.length_unit), _power(now)
    speed = own.number(now.mechanism.drivers[0].speed, "rad/s" if word == "torque" else "m/s")
    effort = own.torque(now.driving_effort()) if word == "torque" else own.amount(value, "N")
    return (
        f"The load {'takes' if power > 0 else 'gives'} {own.amount(power, 'W')} (F·v, or Tω). "
        f"The input's {word} is that power over its own speed: "
        f"{figures(abs(own.number(power, 'W')))} / {figures(abs(speed))} = {effort}."
    )


def _by_load(now: Motion, value: float) -> str:
    own, speed = Working(now.mechanism.length_unit), figures(abs(now.mechanism.drivers[0].speed))
    power = own.amount(_power(now), "W")
    return f"The load's power is F·v = {power}. Over the crank's {speed} rad/s, that is {own.torque(value)}."


def _other_shaft(now: Motion, true: float) -> Wrongs:
    mechanism, crank = now.mechanism, now.mechanism.drivers[0]
    for link in dict.fromkeys(link for point in mechanism.links[GROUND] for link in mechanism.points[point]):
        if link != crank.link and now.omega(link):
            message = (
                f"You divided the power by the speed of the {spoken(link)}. "
                "The driving torque goes with the driving shaft's own speed."
            )
            yield "other-shaft", message, true * abs(crank.speed / now.omega(link))


def _inverted(rule: str, now: Motion, true: float, *names: str) -> Wrongs:
    if true:
        yield "ratio-inverted", f"The ratio is upside down.{rule}", 1 / true


def _same_power(now: Motion, value: float, *points: str) -> str:
    own = Working(now.mechanism.length_unit)
    output, effort = (figures(own.number(abs(image(now, point).velocity), "m/s")) for point in points)
    return f"The power is the same at both points, so this is {effort} / {output} = {figures(value)}."


def _two_speeds(now: Motion, images: dict[str, str], point: str, effort: str) -> Readings:
    if point in images and effort in images:
        yield Span(images[effort]), Span(images[point], power=-1)


def _speed_of_load(now: Motion, images: dict[str, str]) -> Readings:
    load, *others = now.mechanism.loads
    if load.point and load.point in images and load.force and not others:
        yield (Span(images[load.point], along=load.force / abs(load.force)),)


_ADVANTAGE = " Mechanical advantage is the input's speed over the output's."
_SLIDES = "this input slides, so write 'advantage POINT/POINT'."

# fmt: off
FORMS = (
    Form("ratio LINK/LINK", "", 1, "size", "the ratio of the angular velocity of {0} to that of {1}",
         lambda r, one, other: np.divide(r.omega(one), r.omega(other)), slips=partial(_inverted, ""),
         bases=lambda _, one, other: {f"omega {one}": 1, f"omega {other}": -1}, compound=True),
    Form("torque", "N*m", 1, "turning", "the driving torque that balances the load", lambda r: r.driving_effort(),
         refusal=partial(_unloaded, "torque"), slips=_other_shaft, working=partial(_by_power, "torque"),
         bases=_of_power, on_polygon=_speed_of_load),
    Form("torque LINK", "N*m", 1, "turning", "the torque on {0} that balances the load",
         lambda r, k: np.divide(_power(r), r.omega(k)), refusal=_no_load, slips=_drivers_speed, working=_at_shaft,
         bases=lambda mechanism, k: _of_power(mechanism) | {f"omega {k}": -1}, compound=True),
    Form("turning moment", "N*m", 1, "turning", "the turning moment that the load gives the crankshaft",
         lambda r: -r.driving_effort(), refusal=partial(_unloaded, "torque"), slips=_other_shaft,
         working=_by_load, bases=_of_power, on_polygon=_speed_of_load),
    Form("force POINT", "N", 1, "vector", "the force at {0}, along its path, that balances the load",
         lambda r, p: np.divide(_power(r), np.conjugate(image(r, p).velocity)), refusal=_no_load,
         bases=lambda mechanism, p: _of_power(mechanism) | {f"v {p}": -1}, compound=True),
    Form("force", "N", 1, "vector", "the driving force that balances the load",
         lambda r: r.driving_effort() * r.heading(r.mechanism.drivers[0]),
         refusal=partial(_unloaded, "force"), working=partial(_by_power, "force"), bases=_of_power,
         on_polygon=_speed_of_load),
    Form("power", "W", 1, "size", "the power that the input exchanges with the load",
         _power, refusal=partial(_unloaded, "power"), bases=_of_power, on_polygon=_speed_of_load),
    Form("advantage POINT/POINT", "", 1, "size",
         "the mechanical advantage: the force at {0} over the effort at {1}, each along its point's path",
         lambda r, p, q: np.divide(abs(image(r, q).velocity), abs(image(r, p).velocity)),
         slips=partial(_inverted, _ADVANTAGE), working=_same_power, on_polygon=_two_speeds,
         bases=lambda _, p, q: {f"v {p}": -1, f"v {q}": 1}, compound=True),
    Form("advantage LINK", "", 1, "size", "the mechanical advantage: the torque on {0} over the driving torque",
         lambda r, k: r.mechanical_advantage(k), refusal=lambda m, _: _SLIDES if m.drivers[0].sliding else None,
         slips=partial(_inverted, _ADVANTAGE), bases=lambda _, k: {f"omega {k}": -1}, compound=True),
)
