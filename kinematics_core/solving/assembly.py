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
from .equivalent import HIDDEN, Equivalent
from .groups import AssurGroup, assur_groups, inputs_of, kutzbach, listed, miscount
from .joints import AGREE, Setup, on_guide
from .newton import NewtonGroup
from .rigid import FIXED, LinkMotion, Links, PointMotion, Real, along, dot, picked

DEAD = 1e-10  # an opening this small is a dead centre
RANDOM_STARTS = 48
FALSE_GROUPS = 24
PLAINLY = 1.1  # `near` plainly picks an assembly if every other is this many times as far from it


class Folding(NamedTuple):
    """One way to assemble the groups so far, and how far it is from `near`."""

    links: Links
    signs: tuple[int, ...] = ()
    miss: float = 0.0
    opening: float = 1.0


class DeadCentre(MechanismError):
    """The drivers do not settle how the `links` of one group move."""

    links: tuple[str, ...] = ()


class Assembly:
    """A mechanism's groups, its links at the stated position, and the signs that every solution keeps.

    All of these are the equivalent mechanism's, hidden links included. `plain` has the links and points whose
    place `near` plainly chose over another.
    """

    def __init__(self, mechanism: Chain) -> None:
        self.equivalent = Equivalent(mechanism)
        chain = self.mechanism = self.equivalent.chain
        self.setting = Setup(chain.links, chain.size, {d: np.float64(d.position) for d in chain.drivers})
        with np.errstate(all="ignore"):
            chosen = self._choose()
        self.links, self.signs = chosen.links, chosen.signs

    def _choose(self) -> Folding:
        """Redundant joints can make links count as a group while they are still free, as a rod on three cranks is.

        Such a group seems to be at a dead centre, so the search is made again without it.
        """
        chain, dead = self.mechanism, list[DeadCentre]()
        while True:
            try:
                self.plain: set[str] = set()
                self.parts = assur_groups(chain, [error.links for error in dead])
                self.groups = [_solver(group, chain) for group in self.parts]
                return _assemble(self)
            except DeadCentre as error:
                again = any(error.links == other.links for other in dead) or len(dead) == FALSE_GROUPS
                dead.append(error)
                if again or kutzbach(chain) >= len(inputs_of(chain)):
                    raise dead[0] from None

    def solve(self, setting: Setup, signs: list[Real]) -> tuple[Links, list[Real]]:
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


def _solver(group: AssurGroup, chain: Chain) -> ClosedForm | NewtonGroup:
    closed = None if group.freedom else closed_form(group) or cylinder(group)
    return closed or NewtonGroup(group, chain.links, chain.size)


def _assemble(assembly: Assembly) -> Folding:
    mechanism, choices = assembly.mechanism, [Folding({"ground": FIXED})]
    for index, group in enumerate(assembly.parts):
        before = choices[0]
        options = [option for choice in choices for option in _options(assembly, index, choice)]
        choices = [option for option in options if option.opening >= -DEAD]
        if not choices and group.freedom:
            raise MechanismError(miscount(mechanism, group))
        if not choices:
            raise MechanismError(
                f"The mechanism cannot close with {_inputs(mechanism)}: {listed(group.links)} cannot reach. "
                "Check their lengths and the driver's position."
            )
        # Where `near` says nothing of this group, a later one may still decide.
        least = min(choice.miss for choice in choices)
        rivals = [choice.miss for choice in choices if choice.miss > least + 1e-9 * mechanism.size**2]
        if rivals and not group.rolls and min(rivals) - before.miss > PLAINLY**2 * (least - before.miss):
            assembly.plain |= {*group.links, *_told(mechanism, group, before)}
        choices = [choice for choice in choices if choice.miss not in rivals and choice.opening > DEAD][:16]
        if not choices:
            error = DeadCentre(
                f"The mechanism is at a dead centre with {_inputs(mechanism)}: the driver does not settle how "
                f"{listed(group.links)} move. Move the driver a little, or drive another link."
                + " If some of their joints are redundant, add a driver."
                * (len(group.links) > 3)
            )
            error.links = group.links
            raise error
    if len(choices) > 1:
        seated = [_seated(mechanism, choice.links) for choice in choices]
        choices = [choice for choice, count in zip(choices, seated, strict=True) if count == max(seated)]
    _check_decided(mechanism, choices)
    _check_held(assembly, choices[0].links)
    return choices[0]


def _options(assembly: Assembly, index: int, choice: Folding) -> Iterator[Folding]:
    mechanism, solver = assembly.mechanism, assembly.groups[index]
    told = _told(mechanism, assembly.parts[index], choice)
    found: list[tuple[int, Links, float]]
    if isinstance(solver, ClosedForm):
        found = [(sign, *solver.solve(choice.links, assembly.setting, sign)) for sign in solver.signs]
    else:
        found = [(1, links, opening) for links, opening in _search(assembly, solver, choice.links)]
    for sign, links, opening in found:
        places = _places(mechanism, links) if told else {}
        miss = sum(abs(places[p] - mechanism.near[p]) ** 2 for p in told)
        for link, angle in mechanism.near_angles.items():
            miss += abs((links[link].axis - np.exp(1j * angle)) * mechanism.size) ** 2 if link in links else 0
        miss = np.inf if np.isnan(miss) else choice.miss + miss
        yield Folding({**choice.links, **links}, (*choice.signs, sign), miss, opening)


def _search(assembly: Assembly, solver: NewtonGroup, known: Links) -> Iterator[tuple[Links, float]]:
    """The assemblies of a larger group. Newton's method starts from `near`, and from all round if need be."""
    mechanism, setting = assembly.mechanism, assembly.setting
    rough = {**mechanism.near, **_places(mechanism, known)}
    fitted = {name: _fit(mechanism, name, rough, known) for name in solver.group.links}
    start = solver.poses(assembly.equivalent.whole({**known, **fitted}))
    links, opening = solver.solve(known, setting, start, follow=False)
    told = all(point in rough for name in fitted for point in mechanism.links[name])
    close = told and np.abs(solver.poses(links) - start).max() < 0.1
    if opening[0] < 0 or not (solver.group.rolls or close):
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
            yield picked(links, index), clear


def _told(mechanism: Chain, group: AssurGroup, before: Folding) -> list[str]:
    """The points of `near` that this group is the first to place."""
    own = (p for p in mechanism.near if not set(group.links).isdisjoint(mechanism.points[p]))
    return [point for point in own if before.links.keys().isdisjoint(mechanism.points[point])]


def _places(mechanism: Chain, links: Links) -> dict[str, complex]:
    return {p: complex(links[name].place(at)) for name in links for p, at in mechanism.links[name].items()}


def _fit(mechanism: Chain, name: str, rough: dict[str, complex], known: Links) -> LinkMotion:
    """A link laid as well as it can be on the rough positions of its points, and on its pivot if it has one."""
    shape = mechanism.links[name]
    points = [point for point in shape if point in rough]
    # A wheel that started at another angle than its driver's would roll away from `near` on its way there.
    angles = {**mechanism.near_angles, **{link: d.position for link, d in mechanism.cranks.items()}}
    stated = np.exp(1j * angles[name]) if name in angles else None
    if not points:
        return LinkMotion(PointMotion(np.mean([*rough.values()] or [0j])), axis=stated or 1 + 0j)
    hubs = [roll.centre for roll in mechanism.rolls if stated and roll.centre in points]
    pivots = [p for p in points if any(link in known for link in mechanism.points[p])] or hubs or points
    local, world = np.mean([shape[p] for p in pivots]), np.mean([rough[p] for p in pivots])
    turn = sum((rough[p] - world) * np.conj(shape[p] - local) for p in points)
    axis = stated or (turn / abs(turn) if abs(turn) > 1e-12 * mechanism.size**2 else 1)
    for slide in mechanism.slides:
        if slide.link == name and slide.on in known:
            axis = along(slide, known[slide.on])
    return LinkMotion(PointMotion(world), local, axis)


def _seated(mechanism: Chain, links: Links) -> int:
    """How many blocks and swivels lie between the ends of their moving bars, as real ones must."""
    count = 0
    for slide in mechanism.slides:
        way = along(slide, links[slide.on])
        spans = (_places(mechanism, {link: links[link]}).values() for link in (slide.link, slide.on))
        block, bar = sorted(([dot(way, at) for at in span] for span in spans), key=lambda x: np.ptp(x or 0))
        count += slide.on != "ground" and len(bar) > 1 and any(min(bar) < place < max(bar) for place in block)
    return count


def _check_decided(mechanism: Chain, choices: list[Folding]) -> None:
    """Links are taken in the order of solution, since each one's choices depend on those before it."""
    unit = LENGTHS[mechanism.length_unit]
    links = [link for link in choices[0].links if link[0] != HIDDEN]
    for link, other in product(links, choices[1:]):
        for point, local in mechanism.links[link].items():
            one, two = (choice.links[link].place(local) for choice in (choices[0], other))
            if abs(one - two) > 1e-5 * mechanism.size:
                places = [f"{point} = [{coordinates(p / unit, mechanism.size / unit)}]" for p in (one, two)]
                what = f"point {point} of link '{link}'"
                if point[0] == HIDDEN:
                    axes, what = (choice.links[link].axis for choice in (choices[0], other)), f"link '{link}'"
                    places = [f"{link} = {np.angle(axis, deg=True):.0f}" for axis in axes]
                raise MechanismError(
                    f"The mechanism can be assembled in more than one way, and [near] does not say where "
                    f"{what} is. Under [near], write {' or '.join(places)}."
                )


def _check_held(assembly: Assembly, links: Links) -> None:
    """What was left out of the equations, since other joints should already see to it."""
    mechanism, setting = assembly.mechanism, assembly.setting
    for roll in mechanism.rolls:
        gap = on_guide(roll, links, setting).position.imag
        if not abs(gap) < AGREE * mechanism.size:
            raise MechanismError(
                f"Wheel '{roll.link}' does not touch '{roll.on}': its centre {roll.centre} is out of place by "
                f"{abs(gap) / LENGTHS[mechanism.length_unit]:.4g} {mechanism.length_unit}. Check the radii. "
                "A wheel lies to the left of the line that it rolls on."
            )
    for slide in assembly.equivalent.closing:
        tilt = np.angle(links[slide.link].axis / along(slide, links[slide.on]))
        if abs(tilt) > AGREE:
            raise MechanismError(
                f"The slide of '{slide.link}' on '{slide.on}' does not agree with the other slides of its loop, "
                f"which set the x-axis of '{slide.link}' at {np.degrees(tilt):.6g}° to it. Check its angle, or "
                "give it under [[slots]]."
            )


def _inputs(mechanism: Chain) -> str:
    def place(driver: Driver) -> str:
        if driver.sliding:
            return f"{driver.position / LENGTHS[mechanism.length_unit]:.6g} {mechanism.length_unit}"
        return f"{np.degrees(driver.position):.6g}°"

    return " and ".join(f"'{driver.name}' at {place(driver)}" for driver in inputs_of(mechanism))
