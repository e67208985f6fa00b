"""A mechanism's motion as it comes out after a mistake in the drawing. Every part is then read from that."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.constructions.operations import Divide, Given, Intersect
from kinematics_core.constructions.planner import Planner
from kinematics_core.constructions.sheet import PolygonSheet, exact_speeds
from kinematics_core.model.parts import GROUND, Joint
from kinematics_core.solving.dyads import ClosedForm
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import PointMotion, Real, SlideMotion, Vector
from kinematics_core.solving.solver import solver_of


class Mistake(NamedTuple):
    """`order` is the polygon that goes wrong, or 0 if the configuration diagram does, and so everything."""

    name: str
    message: str
    order: int
    results: Results


_TERMS = (
    ("coriolis-left-out", "coriolis", 0.0, "You left out the Coriolis component, 2ωv."),
    ("coriolis-halved", "coriolis", 0.5, "You took the Coriolis component as ωv. It is 2ωv."),
    (
        "coriolis-reversed",
        "coriolis",
        -1.0,
        "Your Coriolis component points the wrong way. Turn the sliding velocity by 90°, in the sense of the "
        "guide's ω.",
    ),
    (
        "radial-left-out",
        "radial",
        0.0,
        "You left out the radial components, v²/r, of the driven links. Every link that turns has one.",
    ),
    (
        "radial-outwards",
        "radial",
        -1.0,
        "Your radial components point outwards. That of C relative to B points from C towards B.",
    ),
)


def mistakes(now: Motion, plans: Mapping[int, Planner]) -> Iterator[Mistake]:
    """The mistakes that can be made in this mechanism's diagrams, the likeliest first."""
    mechanism = now.mechanism
    if 2 in plans:
        kinds = {
            term.kind
            for step in plans[2].operations
            if isinstance(step, Intersect)
            for locus in step.loci
            for term in locus.known.terms
        }
        for name, kind, factor, message in _TERMS:
            if kind in kinds:
                yield Mistake(name, message, 2, Misdrawn(now, plans[2], factors={kind: factor}))
        if any(driver.acceleration for driver in mechanism.drivers):
            message = "You took the input's speed as steady. Its own acceleration belongs in the polygon too."
            yield Mistake("input-acceleration-ignored", message, 2, Misdrawn(now, plans[2], steady=True))
    message = "An image is mirrored. Its letters must read the same way round as those of its link."
    for order, plan in plans.items():
        if any(isinstance(step, Divide) and _is_offset(step, plan.sheet) for step in plan.operations):
            yield Mistake("mirrored", message, order, Misdrawn(now, plan, mirrored=True))
    if (stroke := _line_of_stroke(mechanism)) is not None:
        message = (
            "You measured the crank's angle from the wrong dead centre. The figure shows where it starts."
        )
        if other := _set_out(now, 2 * stroke + math.pi - now.inputs):
            yield Mistake("wrong-dead-centre", message, 0, other)
    message = (
        "This fits the other assembly: two arcs cross twice, and the figure shows which crossing to take."
    )
    for other in _other_assemblies(now):
        yield Mistake("other-assembly", message, 0, other)


def _set_out(now: Motion, position: float, flipped: int | None = None) -> Motion | None:
    """The mechanism as someone might draw it by mistake, or None if it would not close.

    Its first driver is at `position`, and the group numbered `flipped` takes the other crossing of its arcs.
    """
    mechanism, solver = now.mechanism, solver_of(now.mechanism)
    inputs = {driver: np.float64(driver.position) for driver in mechanism.drivers}
    inputs[mechanism.drivers[0]] = np.float64(position)
    signs = [-sign if index == flipped else sign for index, sign in enumerate(solver.signs)]
    links, closed = solver.beside(now, inputs, signs, solver.setting)
    if not np.all(closed):
        return None
    links = {name: link.map(lambda x: np.ravel(x)[0].item()) for name, link in links.items()}
    return Motion(mechanism, links, position, True)


def _other_assemblies(now: Motion) -> Iterator[Motion]:
    """The mechanism with each pair of pinned links in turn folded the other way."""
    assembly = solver_of(now.mechanism)
    sliding = {link for slide in assembly.mechanism.slides for link in (slide.link, slide.on)}
    for index, (group, solver) in enumerate(zip(assembly.parts, assembly.groups, strict=True)):
        folds = isinstance(solver, ClosedForm) and len(solver.signs) == 2 and not sliding & set(group.links)
        if folds and (other := _set_out(now, now.inputs, index)):
            yield other


def _line_of_stroke(mechanism: Mechanism) -> float | None:
    """The direction of the piston's guide, if the input is the crank of a slider-crank."""
    crank = mechanism.drivers[0]
    if crank.sliding:
        return None
    pins = [point for point in mechanism.links[crank.link] if GROUND not in mechanism.points[point]]
    rods = {link for pin in pins for link in mechanism.points[pin]} - {crank.link}
    guides = (s.angle for s in mechanism.slides if s.on == GROUND and rods & set(mechanism.points[s.point]))
    return next(guides, None)


def _is_offset(step: Divide, sheet: PolygonSheet) -> bool:
    return step.is_given(sheet) and abs(step.ratio(sheet).imag) > 1e-6


class _Steady(Given):
    def draw(self, sheet: PolygonSheet) -> None:
        self.enter(sheet, 0.0)


class _Mirrored(Divide):
    def ratio(self, sheet: PolygonSheet) -> Vector:
        return super().ratio(sheet).conjugate()


class Misdrawn(Results):
    """One polygon drawn exactly, but by a wrong rule. The other is left as it should be."""

    def __init__(
        self,
        now: Motion,
        plan: Planner,
        factors: Mapping[str, float] | None = None,
        steady: bool = False,
        mirrored: bool = False,
    ) -> None:
        self.now, self.mechanism = now, now.mechanism
        speeds = exact_speeds(now)
        sheet = self.sheet = PolygonSheet(
            plan.order, now, now, plan.places, speeds if plan.order == 2 else None
        )
        sheet.points |= dict.fromkeys(self.mechanism.links[GROUND], 0j)
        sheet.rates |= dict.fromkeys(plan.still, 0.0)
        for step in plan.operations:
            # Nobody forgets the crank's own radial component, which is laid off before any lines cross.
            sheet.factors = (factors or {}) if isinstance(step, Intersect) else {}
            if steady and isinstance(step, Given):
                step = _Steady(step.driver)
            elif mirrored and isinstance(step, Divide) and _is_offset(step, sheet):
                step = _Mirrored(step.target, step.first, step.second)
            step.draw(sheet)

    def point(self, name: str) -> PointMotion:
        field = PointMotion._fields[self.sheet.order]
        return self.now.point(name)._replace(**{field: self.sheet.points[name]})

    def omega(self, link: str) -> Real:
        return self.sheet.rates[link] if self.sheet.order == 1 else self.now.omega(link)

    def alpha(self, link: str) -> Real:
        return self.sheet.rates[link] if self.sheet.order == 2 else self.now.alpha(link)

    def gliding(self, joint: Joint) -> SlideMotion:
        field = SlideMotion._fields[self.sheet.order]
        return self.now.gliding(joint)._replace(**{field: self.sheet.sliding[joint.key]})
