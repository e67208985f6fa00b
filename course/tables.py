"""The tables of centres and of a cycle, which the command and the explorer add to the core's."""

import cmath
import math

from kinematics_core.analysis.centres import instantaneous_centres
from kinematics_core.analysis.cycles import Cycle
from kinematics_core.analysis.tables import Magnitudes, Table
from kinematics_core.model.notation import figures, spoken
from kinematics_core.model.units import LENGTHS
from kinematics_core.solving.results import Solution


def centre_table(now: Solution) -> Table:
    say, rows = Magnitudes(now, {}), list[tuple[str, ...]]()
    for centre in instantaneous_centres(now).values():
        if centre.direction is None:
            place = say.place(centre.point)
        else:
            place = f"at infinity, along {round(math.degrees(cmath.phase(centre.direction)), 1) % 180:.4g}°"
        rows.append((centre.name, " and ".join(map(spoken, centre.links)), centre.kind, place))
    return Table("Instantaneous centres", ("Centre", "Links", "Kind", "Position"), rows)


def cycle_table(link: str, cycle: Cycle, length_unit: str) -> Table:
    size, unit = (LENGTHS[length_unit], f" {length_unit}") if cycle.sliding else (math.radians(1), "°")
    speed = "m/s" if cycle.sliding else "rad/s"
    ends = [
        f"at {round(end / size, 9):.4g}{unit}, crank at {math.degrees(angle):.1f}°"
        for end, angle in zip(cycle.ends, cycle.limits, strict=True)
    ]
    rows: list[tuple[str, ...]] = [
        ("Stroke" if cycle.sliding else "Swing", f"{figures(cycle.stroke / size, 4)}{unit}"),
        ("Forward stroke starts", ends[0]),
        ("Forward stroke ends", ends[1]),
        ("Time ratio", figures(cycle.time_ratio, 4)),
        ("Top forward speed", f"{figures(cycle.top_forward, 4)} {speed}"),
        ("Top return speed", f"{figures(cycle.top_return, 4)} {speed}"),
    ]
    return Table(f"Cycle of {link}", ("Quantity", "Value"), rows)
