"""Seeded random mechanisms, built assembled: each new group is pinned or slid onto the links before it."""

import cmath
import math
from dataclasses import replace

import numpy as np

from kinematics_core import Mechanism, MechanismError
from kinematics_core.model.parts import Contact, Driver, Roll, Slide, Slot

DYADS = ["RRR", "RRP", "RPR", "PRP", "RPP"]
LARGER = ["triad", "tetrad", "cylinder", "driven coupler", "second crank"]
ROLLING = ["gear", "ring", "rack", "wheel on line", "wheel on wheel", "wheel in wheel"]
SLIPPING = ["slot", "curved slot", "cam on flat", "cam on cam", "cam in ring", "peg", "ladder"]
OTHERS = ["driven point", "wedge", "third crank", "twin slot"]
KINDS = DYADS + LARGER + ROLLING + SLIPPING + OTHERS


class Builder:
    """Every link's frame starts as the world's; `reframed` then gives each its own."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.links, self.slides, self.rolls, self.drivers = {"ground": {}}, [], [], []
        self.peg = None
        self.slots, self.contacts, self.axes, self.count = [], [], {}, 0

    def place(self):
        return complex(*self.random.uniform(-0.3, 0.3, 2))

    def way(self):
        return cmath.rect(1, self.random.uniform(-math.pi, math.pi))

    def link(self):
        name = f"link{len(self.links)}"
        self.links[name] = {}
        return name

    def pin(self, *links, at=None):
        self.count += 1
        name = f"P{self.count}"
        at = self.place() if at is None else at
        for link in links:
            self.links[link][name] = at
        return name

    def slide(self, one, other, way=None, first=False):
        free = [link for link in (one, other) if link != "ground" and link not in self.axes]
        link = one if first else free[self.random.integers(len(free))]
        self.axes[link] = way = way or self.way()
        point = self.pin(link)
        on = other if link == one else one
        self.slides.append(Slide(link, point, on, self.links[link][point] + 0.1 * way, cmath.phase(way)))
        return link

    def join(self, kind, one, other):
        return self.pin(one, other) if kind == "R" else self.slide(one, other)

    def drive(self, link, sliding=False):
        speed = self.random.choice([-1, 1]) * self.random.uniform(1, 3) * (0.2 if sliding else 1)
        self.drivers.append(
            Driver(link, -0.1 if sliding else 0.0, speed, self.random.uniform(-2, 2), sliding)
        )

    def add(self, kind):
        *earlier, moving = (link for link in self.links if link != self.peg)
        other = str(self.random.choice(earlier))
        if kind in DYADS:
            first, second = self.link(), self.link()
            self.join(kind[2], second, other)
            self.join(kind[1], first, second)
            self.join(kind[0], first, moving)
        elif kind == "triad":
            arms, plate = [self.link() for _ in range(3)], self.link()
            for arm, base in zip(arms, (moving, other, "ground"), strict=True):
                self.pin(arm, base)
                self.pin(arm, plate)
        elif kind == "tetrad":
            left, top, bottom, right = (self.link() for _ in range(4))
            for pair in (
                (left, moving),
                (right, other),
                (left, top),
                (left, bottom),
                (right, top),
                (right, bottom),
            ):
                self.pin(*pair)
        elif kind == "cylinder":
            barrel, piston, boom = self.link(), self.link(), self.link()
            self.drive(self.slide(piston, barrel), sliding=True)
            for pair in ((barrel, moving), (piston, boom), (boom, other)):
                self.pin(*pair)
        elif kind == "driven coupler":
            left, coupler, right = self.link(), self.link(), self.link()
            self.drive(coupler)
            for pair in ((left, moving), (left, coupler), (coupler, right), (right, other)):
                self.pin(*pair)
        elif kind == "second crank":
            self.pin(crank := self.link(), moving)
            self.drive(crank)
        elif kind == "peg":
            peg = self.peg = self.link()
            point = self.pin(peg)
            self.slot(peg, point, moving, curved=self.toss())
            self.slot(peg, point, other, curved=self.toss())
        elif kind == "ladder":
            bar = self.link()
            for base in (moving, other, "ground"):
                self.slot(bar, self.pin(bar), base, curved=self.toss())
        elif kind in SLIPPING:
            bases = self.random.permutation([moving, other]).tolist()
            self.join("RP"[self.toss()], new := self.link(), bases[0])
            self.touch(kind, *self.random.permutation([new, bases[1]]).tolist())
        elif kind == "driven point":
            self.join("RP"[self.toss()], new := self.link(), moving)
            point, way = self.pin(new), self.way()
            position = (self.links[new][point] / way).real
            self.drivers.append(Driver(new, position, 0.3, -0.7, True, point, cmath.phase(way)))
        elif kind == "wedge":
            # Three links that all slide on each other, and a rod to move them.
            wedge, follower, rod = self.link(), self.link(), self.link()
            if other == "ground" or other in self.axes:
                self.pin(base := self.link(), other)
                self.pin(arm := self.link(), base)
                self.pin(arm, moving)
                other = base
            for link, on in ((wedge, other), (follower, wedge), (other, follower)):
                self.slide(link, on, first=True)
            self.pin(rod, follower)
            self.pin(rod, moving)
        elif kind == "third crank":
            rod, plate, arm = self.link(), self.link(), 0.4 * self.place()
            for _ in range(3):
                crank, pivot = self.link(), self.place()
                self.pin(crank, other, at=pivot)
                self.pin(crank, plate, at=pivot + arm)
            self.pin(rod, plate)
            self.pin(rod, moving)
        elif kind == "twin slot":
            # Two parallel slots that hold a bar which cannot turn anyway.
            way, bar, rod = self.way(), self.link(), self.link()
            self.slide(bar, other, way, first=True)
            self.slot(bar, self.pin(bar), other, way=way)
            self.pin(rod, bar)
            self.pin(rod, moving)
        else:
            self.add_wheel(kind, moving, other)

    def toss(self):
        return int(self.random.integers(2))

    def slot(self, link, point, on, curved=False, way=None):
        at, way, radius = self.links[link][point], way or self.way(), self.random.uniform(0.1, 0.4)
        curve = {"centre": at + radius * way, "radius": radius} if curved else {}
        self.slots.append(Slot(link, point, on, at + 0.1 * way, cmath.phase(way), **curve))

    def touch(self, kind, link, on):
        point, way = self.pin(link), self.way()
        at, radius, track = self.links[link][point], *self.random.uniform([0.03, 0.15], [0.1, 0.3])
        if "slot" in kind:
            self.slot(link, point, on, curved=kind == "curved slot")
        elif kind == "cam on flat":
            self.contacts.append(
                Contact(link, point, radius, on, through=at - 1j * way * radius, angle=cmath.phase(way))
            )
        else:
            inside = kind == "cam in ring"
            hub = self.pin(on, at=at + way * (track - radius if inside else track + radius))
            self.contacts.append(Contact(link, point, radius, on, hub, track, inside))

    def add_wheel(self, kind, moving, other):
        new, at, way = self.link(), self.place(), self.way()
        radius, track = self.random.uniform(0.05, 0.1), self.random.uniform(0.15, 0.3)
        inside = kind in ("ring", "wheel in wheel")
        hub = at + way * (track - radius if inside else track + radius)
        line = {"through": at - 1j * way * radius, "angle": cmath.phase(way)}
        if kind in ("gear", "ring", "rack"):
            # A carrier holds the two in touch: a link on which the moving one turns.
            carrier = next(
                (
                    link
                    for link in self.links
                    if link != moving and set(self.links[link]) & set(self.links[moving])
                ),
                None,
            )
            if carrier is None:
                raise MechanismError("nothing to carry the wheel")
            axle = next(point for point in self.links[moving] if point in self.links[carrier])
            at = self.links[moving][axle]
            if kind == "rack":
                self.axes[new] = way
                point = self.pin(new, at=at - 1j * way * radius)
                self.slides.append(Slide(new, point, carrier, self.links[new][point], cmath.phase(way)))
                self.rolls.append(
                    Roll(moving, axle, radius, new, through=self.links[new][point], angle=line["angle"])
                )
            else:
                centre = self.pin(new, carrier, at=at + way * (track - radius if inside else track + radius))
                self.rolls.append(Roll(new, centre, radius, moving, axle, track, inside))
                self.pin(new)
            return
        centre = self.pin(new, at=at)
        if kind == "wheel on line":
            self.rolls.append(Roll(new, centre, radius, other, **line))
        else:
            self.rolls.append(Roll(new, centre, radius, other, self.pin(other, at=hub), track, inside))
        self.pin(rod := self.link(), new)
        self.pin(rod, moving)

    def reframed(self):
        frames = {link: (self.place(), self.axes.get(link, self.way())) for link in self.links} | {
            "ground": (0, 1)
        }

        def local(link, place):
            return (place - frames[link][0]) / frames[link][1]

        def line(joint):
            angle = joint.angle - cmath.phase(frames[joint.on][1])
            if isinstance(joint, Slot) and joint.centre is not None:
                joint = replace(joint, centre=local(joint.on, joint.centre))
            return replace(joint, through=local(joint.on, joint.through), angle=angle)

        return Mechanism(
            {link: {p: local(link, at) for p, at in points.items()} for link, points in self.links.items()},
            [d if d.sliding else replace(d, position=cmath.phase(frames[d.link][1])) for d in self.drivers],
            [line(slide) for slide in self.slides],
            [line(roll) for roll in self.rolls],
            near={point: at for points in self.links.values() for point, at in points.items()},
            slots=[line(slot) for slot in self.slots],
            contacts=[line(contact) for contact in self.contacts],
            near_angles={j.on: cmath.phase(frames[j.on][1]) for j in self.slots + self.contacts},
        )


def random_mechanism(kind, seed):
    """A driven link, a group of this kind and a dyad, well away from any dead centre."""
    for attempt in range(500):
        builder = Builder([KINDS.index(kind), seed, attempt])
        try:
            sliding = seed % 4 == 3 and kind not in ("gear", "ring", "rack")
            builder.join("P" if sliding else "R", first := builder.link(), "ground")
            builder.drive(first, sliding)
            for next_kind in [kind, DYADS[seed % 5]][:: 1 if seed % 2 or seed % 5 == 4 else -1]:
                builder.add(next_kind)
            mechanism = builder.reframed()
            now = mechanism.solve()
        except ValueError as error:
            # Refusals that a random draw can rightly meet; any other is a fault.
            if any(cause in str(error) for cause in ("dead centre", "nothing to carry", "high <= 0")):
                continue
            raise
        if all(abs(now.omega(link)) < 8 and abs(now.alpha(link)) < 100 for link in mechanism.links) and all(
            abs(now.point(point).acceleration) < 30 for point in mechanism.points
        ):
            return mechanism
    raise AssertionError(f"no sound mechanism with a {kind}")
