"""What a person does to draw a polygon. Each operation draws itself on a sheet, exactly or with error."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.parts import Chain, Driver, Joint
from ..solving.rigid import Real, Vector, cross, crossing, dot
from .construction import TermKind
from .sheet import Node, PolygonSheet


class Term(NamedTuple):
    """One known vector of a relative motion: that of `of` relative to `base`, across a link or a joint.

    A "vector" across a joint is what is given of a driven point, along its line.
    """

    kind: TermKind
    of: Node
    base: Node
    joint: Joint | None = None

    @property
    def backwards(self) -> bool:
        """Sliding is told as the block's motion on its guide, even when the guide's point is being found."""
        return self.joint is not None and self.kind != "rolling" and self.of.link == self.joint.on

    def value(self, sheet: PolygonSheet) -> Vector:
        speeds, joint = sheet.velocities or sheet, self.joint
        if joint is None:
            arm = sheet.arm(self.of.link, self.base.place, self.of.place)
            if self.kind == "radial":
                return -(speeds.rates[self.of.link] ** 2) * arm
            return 1j * sheet.rates[self.of.link] * arm
        sign, curvature = -1 if self.of.link == joint.on else 1, joint.guide(sheet.mechanism.links).curvature
        if self.kind == "rolling":
            # Rolling points share a velocity, but part from each other along the common normal.
            inwards = sheet.arm(joint.link, self.of.place, joint.point) * (1 + joint.offset * curvature)
            return sign * (speeds.rates[joint.link] - speeds.rates[joint.on]) ** 2 * inwards
        direction = sign * sheet.drawn.tangent(joint)
        if self.kind == "coriolis":
            return 2j * speeds.rates[joint.on] * speeds.sliding[joint.key] * direction
        if self.kind == "radial":
            return 1j * speeds.sliding[joint.key] ** 2 * curvature * direction
        return sheet.sliding[joint.key] * direction


class Given(NamedTuple):
    """A driver's rate. One that is `assumed` stands in for the real input until the polygon is rescaled."""

    driver: Driver
    assumed: bool = False

    def draw(self, sheet: PolygonSheet) -> None:
        self.enter(sheet, self.driver.speed if sheet.order == 1 else self.driver.acceleration)

    def enter(self, sheet: PolygonSheet, rate: float) -> None:
        if self.driver.sliding:
            sheet.sliding[(self.driver.line or self.driver).key] = rate
        else:
            sheet.set_rate(self.driver.link, rate)


class LayOff(NamedTuple):
    """Known terms, set off one after another from the image of `start`. They end at `target`, if it is found."""

    start: Node
    terms: tuple[Term, ...]
    target: Node | None = None

    def vectors(self, sheet: PolygonSheet) -> list[Vector]:
        return [term.value(sheet) * sheet.factors.get(term.kind, 1) for term in self.terms]

    def draw(self, sheet: PolygonSheet) -> Vector:
        point = sheet[self.start]
        for vector in self.vectors(sheet):
            length = np.maximum(abs(vector), np.finfo(float).tiny)
            point = point + sheet.hand.aim(vector + vector / length * sheet.hand.error())
        if self.target:
            sheet[self.target] = point
        return point


class Locus(NamedTuple):
    """A line that the image of `of` must lie on: square to its link, or parallel to its slide or slot."""

    known: LayOff
    of: Node
    slide: Joint | None = None

    def unknown(self, order: int) -> Term:
        """The term that lies along it, whose length the crossing gives."""
        turn: TermKind = "vector" if order == 1 else "tangential"
        return Term("sliding" if self.slide else turn, self.of, self.known.start, self.slide)

    def direction(self, sheet: PolygonSheet) -> Vector:
        if self.slide:
            return sheet.drawn.tangent(self.slide)
        arm = sheet.where(self.of.place) - sheet.where(self.known.start.place)
        return 1j * arm / abs(arm)


class Intersect(NamedTuple):
    target: Node
    loci: tuple[Locus, Locus]

    def draw(self, sheet: PolygonSheet) -> None:
        lines: list[Vector] = []
        for locus in self.loci:
            direction = sheet.hand.aim(locus.direction(sheet))
            lines += [locus.known.draw(sheet) + 1j * direction * sheet.hand.error() / 2, direction]
        sheet[self.target] = crossing(*lines)


class Divide(NamedTuple):
    """A third point of a link, from its image being similar to the link."""

    target: Node
    first: Node
    second: Node

    def is_given(self, sheet: PolygonSheet) -> bool:
        """Whether all three are the link's own points, so that no length has to be measured."""
        return all(node.place in sheet.mechanism.links[node.link] for node in self)

    def ratio(self, sheet: PolygonSheet) -> Vector:
        target, first, second = (sheet.where(node.place, drawn=not self.is_given(sheet)) for node in self)
        return (target - first) / (second - first)

    def draw(self, sheet: PolygonSheet) -> None:
        start = sheet[self.first]
        sheet[self.target] = sheet.hand.blur(start + self.ratio(sheet) * (sheet[self.second] - start))


class Measure(NamedTuple):
    """A link's ω or α from two of its points, or the sliding rate from two coincident ones."""

    of: Node
    base: Node
    slide: Joint | None = None

    def value(self, sheet: PolygonSheet) -> Real:
        gap = sheet[self.of] - sheet[self.base]
        if self.slide:
            return dot(sheet.drawn.tangent(self.slide), gap) + sheet.hand.error()
        arm = sheet.arm(self.of.link, self.base.place, self.of.place)
        return (cross(arm, gap) / abs(arm) + sheet.hand.error()) / abs(arm)

    def draw(self, sheet: PolygonSheet) -> None:
        if self.slide:
            sheet.sliding[self.slide.key] = self.value(sheet)
        else:
            sheet.set_rate(self.of.link, self.value(sheet))

    def finds(self, mechanism: Chain) -> bool:
        """Whether this is the rate of the mechanism's only driver."""
        if self.slide:
            return self.slide in mechanism.pushed
        return any(link in mechanism.cranks for link in mechanism.turning_with(self.of.link))


class Rescale(NamedTuple):
    """Scales a polygon drawn from an assumed vector, so that the input has its true speed."""

    measure: Measure
    driver: Driver

    def draw(self, sheet: PolygonSheet) -> None:
        factor = self.driver.speed / self.measure.value(sheet)
        for table in (sheet.points, sheet.rates, sheet.sliding):
            table |= {name: value * factor for name, value in table.items()}
        Given(self.driver).draw(sheet)


class Auxiliary(NamedTuple):
    """Marks the point of a link where the normals of two of its loci meet. Both loci hold for that point."""

    target: Node
    loci: tuple[Locus, Locus]

    def draw(self, sheet: PolygonSheet) -> None:
        """It is marked on the configuration diagram, not on the polygon."""


class Calculate(NamedTuple):
    """Takes a link's rate, and one image if it has none, from the loop equations, where no line leads on."""

    link: str
    target: Node | None

    def draw(self, sheet: PolygonSheet) -> None:
        link = sheet.drawn.links[self.link]
        sheet.set_rate(self.link, link.omega if sheet.order == 1 else link.alpha)
        if self.target:
            image = link.at(sheet.where(self.target.place))[sheet.order]
            sheet[self.target] = sheet.hand.blur(image)


Operation: TypeAlias = Given | LayOff | Intersect | Divide | Measure | Rescale | Auxiliary | Calculate
