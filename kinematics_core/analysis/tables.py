"""The results at one position as rows of text, for the terminal, a notebook and the explorer alike."""

import cmath
import math
from collections.abc import Iterable, Mapping
from html import escape
from itertools import combinations, product
from typing import NamedTuple

from ..model.notation import coordinates, figures, sense, spoken
from ..model.parts import GROUND
from ..model.units import LENGTHS
from ..solving.results import Solution
from ..solving.rigid import Vector

_COMPASS = {0: "right", 90: "up", 180: "left", 270: "down"}


class Table(NamedTuple):
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        rows = (self.header, ["-" * width for width in widths], *self.rows)
        return "\n".join([self.title, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)])


def tables(now: Solution, bands: Mapping[str, float] | None = None) -> list[Table]:
    """Points, links, slides, pins and loads. `bands` are half-widths, keyed as 'v C' or 'omega rocker'."""
    mechanism, say = now.mechanism, Magnitudes(now, bands or {})
    points, links, pairs, slides, contacts, pins, loads = (list[tuple[str, ...]]() for _ in range(7))
    for name in mechanism.points:
        position, velocity, acceleration = now.point(name)
        moving = say.vector(velocity, "m/s", f"v {name}"), say.vector(acceleration, "m/s²", f"a {name}")
        points.append((name, say.place(position), *moving))
    for link, number in mechanism.numbers.items():
        if link == GROUND:
            continue
        omega, alpha = now.omega(link), now.alpha(link)
        turning = say.turning(omega, "rad/s", f"omega {link}"), say.turning(alpha, "rad/s²", f"alpha {link}")
        links.append((f"{number} {link}", *turning))
        names = list(mechanism.links[link])
        # A triangle's three sides; on a larger link, each point from the first.
        for base, name in combinations(names, 2) if len(names) == 3 else product(names[:1], names[1:]):
            arm, pair = now.point(name).relative_to(now.point(base)), f"{name}/{base}"
            parts = (say.vector(factor * arm.position, "m/s²") for factor in (-(omega**2), 1j * alpha))
            pairs.append((pair, say.vector(arm.velocity, "m/s", f"v {pair}"), *parts))
    for name, joint in (*mechanism.guides.items(), *mechanism.named_paths.items()):
        _, speed, gain, coriolis, direction = now.gliding(joint)
        sliding = say.vector(speed * direction, "m/s", f"{joint.noun} {name}")
        gains = say.vector(gain * direction, "m/s²"), say.vector(coriolis, "m/s²")
        slides.append((f"{spoken(joint.name)} on {spoken(joint.on)}", sliding, *gains))
        if rims := joint.stated.rims:
            where = "" if any(rim.radius for rim in rims) else f" at {joint.point}"
            rubbing = say.vector(now.sliding(joint), "m/s", f"contact {name}")
            contacts.append((f"{spoken(joint.link)} on {spoken(joint.on)}{where}", rubbing))
    for pin in mechanism.pins:
        for joined in combinations(mechanism.points[pin], 2):
            pins.append((pin, " and ".join(map(spoken, joined)), say.size(now.rubbing(pin, joined), "m/s")))
    driver, *others = mechanism.drivers
    if mechanism.loads and driver.speed and not others:
        effort = now.driving_effort()
        pushing = say.vector(effort * now.heading(driver), "N") if driver.sliding else None
        loads.append((driver.name, pushing or say.turning(effort, "N m")))
    found = [
        Table("Points", ("Point", "Position", "Velocity", "Acceleration"), points),
        Table("Links", ("Link", "Angular velocity", "Angular acceleration"), links),
        Table("Relative motion", ("Points", "Velocity", "Radial acceleration", "Tangential"), pairs),
        Table("Slides", ("Slide", "Sliding velocity", "Sliding acceleration", "Coriolis"), slides),
        Table("Contacts", ("Surfaces", "Sliding velocity"), contacts),
        Table("Pins", ("Pin", "Links", "Rubbing speed"), pins),
        Table("Loads", ("Driver", "Effort that balances the loads"), loads),
    ]
    return [table for table in found if table.rows]


def html(now: Solution) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag} {left}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    left = 'style="text-align:left;padding-right:1em"'
    return f"<p><strong>{escape(now.mechanism.title)}</strong></p>" + "".join(
        f'<table style="margin:0 0 1em" aria-label="{table.title}"><thead>{row("th", table.header)}</thead>'
        f"<tbody>{''.join(row('td', cells) for cells in table.rows)}</tbody></table>"
        for table in tables(now)
    )


class Magnitudes:
    """Magnitudes with their senses. Rounding error, judged against this motion's own scale, reads as zero."""

    def __init__(self, now: Solution, bands: Mapping[str, float]) -> None:
        mechanism, size = now.mechanism, now.mechanism.size
        speeds = [abs(driver.speed) / mechanism.radian(driver) for driver in mechanism.drivers]
        gains = [abs(driver.acceleration) / mechanism.radian(driver) for driver in mechanism.drivers]
        rate, gain = max(speeds), max(speeds) ** 2 + max(gains)
        self.scales = {"m": size, "rad/s": rate, "m/s": rate * size, "rad/s²": gain, "m/s²": gain * size}
        self.bands, self.unit = bands, mechanism.length_unit

    def size(self, value: complex, unit: str, key: str = "") -> str:
        band = f" ± {figures(self.bands[key], 2)}" if self.bands.get(key) and self.scales[unit] else ""
        return f"{figures(abs(self._cleaned(value, unit)), 4)}{band} {unit}"

    def turning(self, value: float, unit: str, key: str = "") -> str:
        return self.size(value, unit, key) + (f" {sense(value)}" if self._cleaned(value, unit) else "")

    def vector(self, value: complex, unit: str, key: str = "") -> str:
        degrees = round(math.degrees(cmath.phase(value)), 1) % 360
        way = f" {_COMPASS[round(degrees)]}" if degrees % 90 == 0 else f" at {degrees:.1f}°"
        return self.size(value, unit, key) + (way if self._cleaned(value, unit) else "")

    def place(self, point: Vector) -> str:
        unit = LENGTHS[self.unit]
        return f"({coordinates(point / unit, self.scales['m'] / unit)}) {self.unit}"

    def _cleaned(self, value: complex, unit: str) -> complex:
        return value if abs(value) > 1e-9 * self.scales.get(unit, 1.0) else 0.0
