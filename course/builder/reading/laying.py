"""Lays out links that the solver cannot yet take: a sketch with loose ends, no driver, or sizes that do not reach.

Each link moves as little as it can to close the joints. No motion comes from here, only a picture to go on with.
"""

import cmath
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from kinematics_core import Mechanism
from kinematics_core.model.parts import GROUND

CLOSED = 1e-5  # of the mechanism's size: a smaller gap is none
STEPS = 40


class Lie(NamedTuple):
    """Where a link's own origin is, and which way its x-axis points."""

    origin: complex = 0j
    axis: complex = 1 + 0j

    def place(self, local: complex) -> complex:
        return self.origin + self.axis * local

    def local(self, place: complex) -> complex:
        return (place - self.origin) / self.axis


class Held(NamedTuple):
    """What the drivers and phases keep still: links' `angles`, `slides`' positions, and `points` along a direction."""

    angles: dict[str, float]
    slides: dict[str, float]
    points: list[tuple[str, complex, float]]


def fitted(chain: Mechanism, places: Mapping[str, complex], angles: Mapping[str, float]) -> dict[str, Lie]:
    """Each link laid on the places of its points. One that they do not turn takes its angle."""
    known, lies = {**places, **chain.links[GROUND]}, {GROUND: Lie()}
    for name, shape in chain.links.items():
        if name != GROUND:
            points = [point for point in shape if point in known]
            local, world = (sum(each[p] for p in points) / max(len(points), 1) for each in (shape, known))
            turn = sum((known[p] - world) * (shape[p] - local).conjugate() for p in points)
            axis = (
                turn / abs(turn) if abs(turn) > 1e-9 * chain.size**2 else cmath.rect(1, angles.get(name, 0))
            )
            lies[name] = Lie(world - axis * local, axis)
            known = {point: lies[name].place(at) for point, at in shape.items()} | known

    def turn_to(name: str, axis: complex) -> None:
        if len(chain.links[name]) == 1 and name not in (GROUND, *angles) and axis:
            ((point, at),) = chain.links[name].items()
            lies[name] = Lie(known[point] - at * axis / abs(axis), axis / abs(axis))

    # A slotted link that names only its pivot points at the pin, and a block lies along its guide.
    for joint in chain.joints:
        if joint.noun != "roll" and joint.on not in chain.guides:
            turn_to(joint.on, (known[joint.point] - lies[joint.on].origin) * cmath.rect(1, -joint.angle))
    for slide in chain.slides:
        turn_to(slide.link, lies[slide.on].axis * cmath.rect(1, slide.angle))
    return lies


def closed(
    chain: Mechanism, lies: Mapping[str, Lie], held: Held, pull: tuple[str, complex] | None = None
) -> tuple[dict[str, Lie], bool]:
    """The nearest layout whose joints close, and whether they do. `pull` draws a point towards a place first."""
    names, size = [name for name in chain.links if name != GROUND], chain.size
    middles = [sum(chain.links[name].values()) / max(len(chain.links[name]), 1) for name in names]
    starts = [lies[name].place(middle) / size for name, middle in zip(names, middles, strict=True)]
    # A link's turn counts as the distance that its ends move, so a short one turns as readily as it shifts.
    arms = [
        max([0.1, *(abs(at - middle) / size for at in chain.links[name].values())])
        for name, middle in zip(names, middles, strict=True)
    ]

    def laid(moves: np.ndarray) -> dict[str, Lie]:
        found = {GROUND: Lie()}
        for index, name in enumerate(names):
            x, y, turn = moves[3 * index : 3 * index + 3]
            axis = lies[name].axis * np.exp(1j * turn / arms[index])
            found[name] = Lie((starts[index] + x + 1j * y) * size - axis * middles[index], axis)
        return found

    def gaps(moves: np.ndarray, pulling: bool) -> np.ndarray:
        found = laid(moves)
        rows = [0.0, *_gaps(chain, found, held)]
        if pull and pulling:
            link = chain.points[pull[0]][0]
            short = 0.05 * (found[link].place(chain.links[link][pull[0]]) - pull[1])
            rows += [short.real, short.imag]
        return np.array(np.broadcast_arrays(moves[0], *rows)[1:]) / size

    if not names:
        return dict(lies), True
    moves = np.zeros(3 * len(names))
    nudges = 1e-7 * np.eye(len(moves), len(moves) + 1, 1)
    for pulling in (True, False) if pull else (False,):
        for _ in range(STEPS):
            table = gaps(moves[:, None] + nudges, pulling)
            gap, slopes = table[:, 0], (table[:, 1:] - table[:, :1]) / 1e-7
            # The damping fades with the gap: it steadies links that cannot reach, and leaves the rest exact.
            damping = (1e-9 + 0.3 * gap @ gap) * np.eye(len(moves))
            step = np.linalg.solve(slopes.T @ slopes + damping, -slopes.T @ gap)
            moves += step * min(1, 0.25 / (np.abs(step / np.repeat(arms, 3)).max() or 1))
            if np.abs(step).max() < 1e-9:
                break
    found = {name: Lie(complex(lie.origin), complex(lie.axis)) for name, lie in laid(moves).items()}
    return found, bool(np.abs(gaps(moves, False)).max() < CLOSED)


def _gaps(chain: Mechanism, lies: Mapping[str, Lie], held: Held) -> Iterator[float]:
    """By how much each joint fails to close, as lengths."""

    def place(link: str, point: str) -> complex:
        return lies[link].place(chain.links[link][point])

    def on_line(at: complex, on: str, through: complex, angle: float) -> complex:
        return (lies[on].local(at) - through) * cmath.rect(1, -angle)

    def turned(axis: complex, angle: float) -> float:
        return np.angle(axis * cmath.rect(1, -angle)) * chain.size / 4

    for point, (first, *others) in chain.points.items():
        for other in others:
            gap = place(other, point) - place(first, point)
            yield from (gap.real, gap.imag)
    for slide in chain.slides:
        at = on_line(place(slide.link, slide.point), slide.on, slide.through, slide.angle)
        yield from (at.imag, turned(lies[slide.link].axis / lies[slide.on].axis, slide.angle))
        if slide.link in held.slides:
            yield at.real - held.slides[slide.link]
    for slot in chain.slots:
        at = place(slot.link, slot.point)
        if slot.centre is None:
            yield on_line(at, slot.on, slot.through, slot.angle).imag
        else:
            yield abs(lies[slot.on].local(at) - slot.centre) - slot.radius
    for wheel in (*chain.rolls, *chain.contacts):
        at = place(wheel.link, wheel.centre)
        if wheel.on_centre is None:
            yield on_line(at, wheel.on, wheel.through, wheel.angle).imag - wheel.radius
        else:
            yield abs(at - place(wheel.on, wheel.on_centre)) - abs(wheel.radius + wheel.track_radius)
    for link, angle in held.angles.items():
        yield turned(lies[link].axis, angle)
    for point, way, position in held.points:
        yield (place(chain.points[point][0], point) / way).real - position
