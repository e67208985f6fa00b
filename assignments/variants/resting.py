"""A chain with no driver: where it lies, so that it can be drawn, and how freely it can move from there."""

import cmath
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from kinematics_core import Mechanism, MechanismError, Motion
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.rigid import FIXED, LinkMotion, Links, PointMotion, Real

LOOSE = 0.01  # of the chain's size: an over-braced frame with rounded lengths closes only so well
TIGHT = 1e-9

_Gaps = Callable[[Real], Real]


def solved(mechanism: Mechanism) -> Motion:
    """The motion at the stated position. With no driver, the chain is at rest, as close to `near` as it fits."""
    if mechanism.drivers:
        return mechanism.solve()

    def gaps(poses: Real) -> Real:
        return np.array(list(_gaps(mechanism, _links(mechanism, poses))))

    # Links that `near` does not place start in one line, which they could never fold out of.
    for tilt in (0.0, 0.9):
        poses = _closed(gaps, _poses(mechanism, _laid_out(mechanism, tilt)))
        if np.abs(gaps(poses)).max(initial=0) < LOOSE:
            return Motion(mechanism, _links(mechanism, poses), 0.0, True)
    raise MechanismError("The chain cannot be put together. Check its lengths, and the places under [near].")


def freedoms(now: Motion) -> int:
    """The ways in which a chain can really move, whatever a count of its joints says."""
    mechanism, start = now.mechanism, _poses(now.mechanism, now.links)

    def gaps(poses: Real) -> Real:
        links = _links(mechanism, poses)
        return np.array([*_gaps(mechanism, links), *_skids(mechanism, links, now.links)])

    def ways(poses: Real) -> Real:
        _, strengths, rows = np.linalg.svd(_jacobian(gaps, poses))
        return rows[np.count_nonzero(strengths > 1e-6) :]

    # Links that lie in one line seem free for a moment, so the chain is moved a little before it is judged.
    free = ways(start)
    moved = _closed(gaps, start + 0.1 * np.cos(np.arange(len(free))) @ free)
    has_moved = np.abs(gaps(moved)).max(initial=0) < TIGHT and np.abs(moved - start).max(initial=0) > 0.005
    return len(ways(moved)) - len(mechanism.pegs) if has_moved else 0


def _moving(mechanism: Mechanism) -> dict[str, complex]:
    """Each moving link, with its middle."""
    shapes = {link: shape for link, shape in mechanism.links.items() if link != GROUND}
    return {link: sum(shape.values(), 0j) / max(len(shape), 1) for link, shape in shapes.items()}


def _poses(mechanism: Mechanism, links: Links) -> Real:
    """For each moving link: its middle's x and y, in the chain's size, and its angle."""
    places = {link: links[link].place(middle) / mechanism.size for link, middle in _moving(mechanism).items()}
    return np.ravel([(at.real, at.imag, cmath.phase(links[link].axis)) for link, at in places.items()])


def _links(mechanism: Mechanism, poses: Real) -> Links:
    rows = zip(_moving(mechanism).items(), poses.reshape(-1, 3), strict=True)
    return {GROUND: FIXED} | {
        link: LinkMotion(PointMotion(complex(x, y) * mechanism.size), middle, cmath.rect(1, angle))
        for (link, middle), (x, y, angle) in rows
    }


def _laid_out(mechanism: Mechanism, tilt: float) -> Links:
    """Each link on the rough places of its points, starting with those that have most."""
    rough, links = {**mechanism.near, **mechanism.links[GROUND]}, {GROUND: FIXED}
    while left := [link for link in mechanism.links if link not in links]:
        link = max(left, key=lambda link: len(rough.keys() & mechanism.links[link].keys()))
        shape, angle = mechanism.links[link], mechanism.near_angles.get(link, tilt * len(links))
        if slide := mechanism.guides.get(link):
            angle = slide.angle + cmath.phase(links.get(slide.on, FIXED).axis)
        links[link] = _fitted(shape, rough, angle)
        rough = {point: links[link].place(at) for point, at in shape.items()} | rough
    return links


def _fitted(shape: Mapping[str, complex], rough: Mapping[str, complex], angle: float) -> LinkMotion:
    pairs = [(at, rough[point]) for point, at in shape.items() if point in rough] or [(0j, 0j)]
    local, world = (sum(places) / len(pairs) for places in zip(*pairs, strict=True))
    turn = sum((there - world) * (at - local).conjugate() for at, there in pairs)
    return LinkMotion(PointMotion(world), local, cmath.rect(1, cmath.phase(turn) if turn else angle))


def _seen(mechanism: Mechanism, links: Links, link: str, point: str, on: str) -> complex:
    """Where a point of one link lies in the frame of another."""
    return (links[link].place(mechanism.links[link][point]) - links[on].origin) / links[on].axis


def _gaps(mechanism: Mechanism, links: Links) -> Iterator[float]:
    """How far each joint is from holding, in the chain's size."""
    size, shapes = mechanism.size, mechanism.links
    for point, (first, *others) in mechanism.points.items():
        for other in others:
            gap = (_seen(mechanism, links, other, point, first) - shapes[first][point]) / size
            yield from (gap.real, gap.imag)
    for slide in mechanism.slides:
        yield cmath.phase(links[slide.link].axis / links[slide.on].axis / cmath.rect(1, slide.angle))
    for joint in mechanism.joints:
        start, way, curvature = joint.guide(shapes)
        at = (_seen(mechanism, links, joint.link, joint.point, joint.on) - start) / way
        yield (abs(at - 1j / curvature) - 1 / curvature if curvature else at.imag) / size


def _skids(mechanism: Mechanism, links: Links, before: Links) -> Iterator[float]:
    """How far each wheel has slid where it should have rolled."""
    for roll in mechanism.rolls:
        start, way, curvature = roll.guide(mechanism.links)
        at, was = (
            (_seen(mechanism, k, roll.link, roll.point, roll.on) - start) / way for k in (links, before)
        )
        travel = (
            cmath.phase((at * curvature - 1j) / (was * curvature - 1j)) / curvature
            if curvature
            else (at - was).real
        )
        turn = cmath.phase(
            links[roll.link].axis / before[roll.link].axis * before[roll.on].axis / links[roll.on].axis
        )
        yield (travel + roll.offset * turn) / mechanism.size


def _jacobian(gaps: _Gaps, poses: Real) -> Real:
    return np.transpose(
        [(gaps(poses + step) - gaps(poses - step)) / 2e-6 for step in 1e-6 * np.eye(len(poses))]
    )


def _closed(gaps: _Gaps, poses: Real) -> Real:
    """Newton's method, taking the shortest step each time, so that what is free stays where it was put."""
    for _ in range(40 if len(poses) and len(gaps(poses)) else 0):
        step = np.linalg.lstsq(_jacobian(gaps, poses), -gaps(poses), rcond=1e-7)[0]
        if (length := np.abs(step).max()) < TIGHT / 100:
            break
        poses = poses + step * min(1, 0.3 / length)
    return poses
