"""Chooses the assembly, once, from the rough positions in `near`."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..errors import MechanismError
from ..model.notation import coordinates
from ..model.parts import Chain, Driver
from ..model.units import LENGTHS
from .cylinder import cylinder
from .dyads import ClosedForm, closed_form
from .groups import Group, assur_groups, listed
from .joints import Meshing, Setting, Touching
from .newton import NewtonGroup
from .rigid import FIXED, LinkMotion, Links, PointMotion, Real, along, dot

DEAD = 1e-10  # an opening this small is a dead centre
RANDOM_STARTS = 48


class Choice(NamedTuple):
    """One way to assemble the groups so far, and how far it is from `near`."""

    links: Links
    signs: tuple[int, ...] = ()
    miss: float = 0.0
    opening: float = 1.0


class Assembly:
    """A mechanism's groups, its links at the stated position, and the signs that every solution keeps."""

    def __init__(self, mechanism: Chain) -> None:
        self.mechanism, groups = mechanism, assur_groups(mechanism)
        self.groups = [
            closed_form(g) or cylinder(g) or NewtonGroup(g, mechanism.links, mechanism.size) for g in groups
        ]
        inputs = {driver: np.float64(driver.position) for driver in mechanism.drivers}
        self.setting = Setting(mechanism.links, mechanism.size, inputs)
        with np.errstate(all="ignore"):
            chosen = _assemble(mechanism, list(zip(groups, self.groups, strict=True)), self.setting)
        self.links, self.signs = chosen.links, chosen.signs

    def solve(self, setting: Setting, signs: list[Real]) -> tuple[Links, list[Real]]:
        """The links of as many groups as there are signs, with each group's opening."""
        links, openings = {"ground": FIXED}, []
        for group, sign in zip(self.groups, signs, strict=False):
            if isinstance(group, ClosedForm):
                solved, opening = group.solve(links, setting, sign)
            else:
                assert setting.nearby is not None
                start = group.poses(setting.nearby) + np.zeros(np.shape(next(iter(setting.inputs.values()))))
                solved, opening = group.solve(links, setting, start)
            links |= solved
            openings.append(opening)
        return links, openings


def _assemble(
    mechanism: Chain, groups: list[tuple[Group, ClosedForm | NewtonGroup]], setting: Setting
) -> Choice:
    choices = [Choice({"ground": FIXED})]
    for group, solver in groups:
        options = [
            option for choice in choices for option in _options(mechanism, group, solver, choice, setting)
        ]
        choices = [option for option in options if option.opening >= -DEAD]
        if not choices:
            raise MechanismError(
                f"The mechanism cannot close with {_inputs(mechanism)}: {listed(group.links)} cannot reach. "
                "Check their lengths and the driver's position."
            )
        # Where `near` says nothing of this group, a later one may still decide.
        least = min(choice.miss for choice in choices)
        nearest = (choice for choice in choices if choice.miss <= least + 1e-9 * mechanism.size**2)
        choices = [choice for choice in nearest if choice.opening > DEAD][:16]
        if not choices:
            raise MechanismError(
                f"The mechanism is at a dead centre with {_inputs(mechanism)}: the driver does not settle how "
                f"{listed(group.links)} move. Move the driver a little, or drive another link."
            )
    if len(choices) > 1:
        seated = [_seated(mechanism, choice.links) for choice in choices]
        choices = [choice for choice, count in zip(choices, seated, strict=True) if count == max(seated)]
    _check_decided(mechanism, choices)
    _check_touching(mechanism, choices[0].links, setting)
    return choices[0]


def _options(
    mechanism: Chain, group: Group, solver: ClosedForm | NewtonGroup, choice: Choice, setting: Setting
) -> Iterator[Choice]:
    found: list[tuple[int, Links, float]]
    if isinstance(solver, ClosedForm):
        found = [(sign, *solver.solve(choice.links, setting, sign)) for sign in solver.signs]
    else:
        found = [(1, links, opening) for links, opening in _search(mechanism, solver, choice.links, setting)]
    for sign, links, opening in found:
        places = {
            p: links[link].place(local) for link in group.links for p, local in mechanism.links[link].items()
        }
        miss = sum(abs(place - mechanism.near[p]) ** 2 for p, place in places.items() if p in mechanism.near)
        miss = np.inf if np.isnan(miss) else choice.miss + miss
        yield Choice({**choice.links, **links}, (*choice.signs, sign), miss, opening)


def _search(
    mechanism: Chain, solver: NewtonGroup, known: Links, setting: Setting
) -> Iterator[tuple[Links, float]]:
    """The assemblies of a larger group. Newton's method starts from `near`, and from all round if need be."""
    rough = dict(mechanism.near)
    for name, link in known.items():
        rough |= {point: complex(link.place(local)) for point, local in mechanism.links[name].items()}
    fitted = {name: _fit(mechanism, name, rough, known) for name in solver.group.links}
    start = solver.poses(fitted)
    links, opening = solver.solve(known, setting, start, follow=False)
    told = all(point in rough for name in fitted for point in mechanism.links[name])
    meshed = any(isinstance(joint, Meshing) for joint in solver.group.joints)
    if opening[0] < 0 or not (meshed or (told and np.abs(solver.poses(links) - start).max() < 0.1)):
        scatter = np.random.default_rng(0).uniform(-np.pi, np.pi, (len(start), RANDOM_STARTS))
        scatter[np.arange(len(start)) % 3 != 2] *= 0.1
        links, opening = solver.solve(known, setting, np.hstack([start, start + scatter]), follow=False)
    axes = np.array([link.axis for link in links.values()])
    kept: list[int] = []
    for index in np.flatnonzero(opening >= 0).tolist():
        if all(np.abs(axes[:, index] - axes[:, other]).max() > 1e-5 for other in kept):
            kept.append(index)
            # Newton's method stops short of an exact dead centre, so the test for one is looser here.
            clear = opening[index] if opening[index] > 100 * DEAD else 0.0
            yield {name: link.map(lambda x, i=index: x[i]) for name, link in links.items()}, clear


def _fit(mechanism: Chain, name: str, rough: dict[str, complex], known: Links) -> LinkMotion:
    """A link laid as well as it can be on the rough positions of its points, and on its pivot if it has one."""
    shape = mechanism.links[name]
    points = [point for point in shape if point in rough]
    if not points:
        return LinkMotion(PointMotion(np.mean([*rough.values()] or [0j])))
    pivots = [point for point in points if any(link in known for link in mechanism.points[point])] or points
    local, world = np.mean([shape[p] for p in pivots]), np.mean([rough[p] for p in pivots])
    turn = sum((rough[p] - world) * np.conj(shape[p] - local) for p in points)
    axis = turn / abs(turn) if abs(turn) > 1e-12 * mechanism.size**2 else 1
    for slide in mechanism.slides:
        if slide.link == name and slide.on in known:
            axis = along(slide, known[slide.on])
    return LinkMotion(PointMotion(world), local, axis)


def _seated(mechanism: Chain, links: Links) -> int:
    """How many blocks and swivels lie between the ends of their moving bars, as real ones must."""
    count = 0
    for slide in mechanism.slides:
        way = along(slide, links[slide.on])
        block, bar = sorted(
            (
                [dot(way, links[link].place(p)) for p in mechanism.links[link].values()]
                for link in (slide.link, slide.on)
            ),
            key=lambda places: np.ptp(places or 0),
        )
        count += slide.on != "ground" and len(bar) > 1 and any(min(bar) < place < max(bar) for place in block)
    return count


def _check_decided(mechanism: Chain, choices: list[Choice]) -> None:
    """Links are taken in the order of solution, since each one's choices depend on those before it."""
    unit = LENGTHS[mechanism.length_unit]
    for link, other in product(choices[0].links, choices[1:]):
        for point, local in mechanism.links[link].items():
            one, two = (choice.links[link].place(local) for choice in (choices[0], other))
            if abs(one - two) > 1e-5 * mechanism.size:
                places = (f"{point} = [{coordinates(p / unit, mechanism.size / unit)}]" for p in (one, two))
                raise MechanismError(
                    f"The mechanism can be assembled in more than one way, and [near] does not say where point "
                    f"{point} of link '{link}' is. Under [near], write {' or '.join(places)}."
                )


def _check_touching(mechanism: Chain, links: Links, setting: Setting) -> None:
    for roll in mechanism.rolls:
        ((gap, _, _),) = Touching((roll.link, roll.on), roll).equations(links, setting)
        if not abs(gap) < 1e-5 * mechanism.size:
            raise MechanismError(
                f"Wheel '{roll.link}' does not touch '{roll.on}': its centre {roll.centre} is out of place by "
                f"{abs(gap) / LENGTHS[mechanism.length_unit]:.4g} {mechanism.length_unit}. Check the radii. "
                "A wheel lies to the left of the line that it rolls on."
            )


def _inputs(mechanism: Chain) -> str:
    def place(driver: Driver) -> str:
        if driver.sliding:
            return f"{driver.position / LENGTHS[mechanism.length_unit]:.6g} {mechanism.length_unit}"
        return f"{np.degrees(driver.position):.6g}°"

    return " and ".join(f"'{driver.link}' at {place(driver)}" for driver in mechanism.drivers)
