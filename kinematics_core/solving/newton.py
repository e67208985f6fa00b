"""Newton's method, over all positions at once, for the groups that have no closed form."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .dyads import Solved
from .groups import AssurGroup
from .joints import Setup
from .rigid import LinkMotion, Links, PointMotion, Vector

TOLERANCE = 1e-13
LONGEST_STEP = 0.3  # radians, or a share of the mechanism's size
ITERATIONS = 60


class NewtonGroup:
    """The unknowns are each link's middle (x and y, in units of the mechanism's size) and its angle.

    They are held as `poses`, of shape (3 × links, positions).
    """

    def __init__(self, group: AssurGroup, shapes: Mapping[str, Mapping[str, complex]], size: float) -> None:
        self.group, self.size = group, size
        self.middles = {
            link: sum(shapes[link].values(), 0j) / max(len(shapes[link]), 1) for link in group.links
        }

    def poses(self, links: Links) -> NDArray[np.float64]:
        rows = []
        for name, middle in self.middles.items():
            place = links[name].place(middle) / self.size
            rows += [np.real(place), np.imag(place), np.angle(links[name].axis)]
        return np.array(np.broadcast_arrays(*rows)).reshape(len(rows), -1)

    def close(self, known: Links, setting: Setup, poses: Vector, follow: bool = True) -> tuple[Vector, ...]:
        """The poses that satisfy the joints, starting from a guess; where they were found; their Jacobian and drift.

        To `follow` an assembly, steps must not grow: when they do, Newton's method has passed a limit position
        and could land in another assembly.
        """
        last: Vector = np.inf
        for left in reversed(range(ITERATIONS)):
            gap, jacobian, drift = self._linearised(known, setting, poses)
            misses = np.abs(_squared(jacobian, gap)[1]).max(axis=-1)
            closed = misses < TOLERANCE * (1 + np.abs(poses).max(axis=0))
            if not left or (closed | np.isnan(gap).any(axis=-1)).all():
                break
            step = _solve(jacobian, -gap, square=follow)
            length = np.abs(step).max(axis=0)
            capped = np.minimum(length, LONGEST_STEP)
            lost = follow & (capped > np.maximum(last, 1e-6))
            poses = poses + np.where(closed, 0, np.where(lost, np.nan, step * capped / length))
            last = capped
        return poses, closed, jacobian, drift

    def solve(self, known: Links, setting: Setup, guess: Vector, follow: bool = True) -> Solved:
        poses, closed, jacobian, drift = self.close(known, setting, guess, follow)
        rates = _solve(jacobian, -drift)
        gap, _, lag = self._equations(known, setting, poses, rates, np.zeros_like(rates))
        gains = _solve(jacobian, -lag)
        closed &= np.abs(gap).max(axis=-1) < setting.slack
        strengths = np.linalg.svd(np.nan_to_num(jacobian, posinf=0, neginf=0), compute_uv=False)
        return self._links(poses, rates, gains), np.where(closed, strengths[:, -1] ** 2 * 100, -1.0)

    def at_rest(self, poses: Vector) -> dict[str, LinkMotion]:
        return self._links(poses, np.zeros_like(poses), np.zeros_like(poses))

    def _linearised(self, known: Links, setting: Setup, poses: NDArray[np.float64]) -> tuple[Vector, ...]:
        """The equations' values, their Jacobian, and their drift: the rates while this group stands still."""
        count = len(poses)
        # The rates are linear in the unknown speeds, so a unit speed for each unknown gives its column.
        trials = np.eye(count, count + 1)[:, :, None]
        gap, rates, _ = self._equations(known, setting, poses, trials, np.zeros((count, 1)), orders=2)
        return gap, (rates[:-1] - rates[-1]).transpose(1, 2, 0), rates[-1]

    def _equations(self, known: Links, setting: Setup, *state: Vector, orders: int = 3) -> list[Vector]:
        links = {**known, **self._links(*state)}
        equations = [equation for joint in self.group.joints for equation in joint.equations(links, setting)]
        results: list[Vector] = [None] * 3
        for order in range(orders):
            shape = np.broadcast(state[0][0], state[order][0]).shape
            results[order] = np.empty((*shape, len(equations)))
            for index, equation in enumerate(equations):
                results[order][..., index] = equation[order]
            results[order] /= self.size
        return results

    def _links(self, poses: Vector, rates: Vector, gains: Vector) -> dict[str, LinkMotion]:
        links = {}
        for index, (name, middle) in enumerate(self.middles.items()):
            x, y, angle = range(3 * index, 3 * index + 3)
            anchor = PointMotion(*(self.size * (row[x] + 1j * row[y]) for row in (poses, rates, gains)))
            links[name] = LinkMotion(anchor, middle, np.exp(1j * poses[angle]), rates[angle], gains[angle])
        return links


def _squared(matrices: Vector, sides: Vector) -> tuple[Vector, Vector]:
    """As many equations as unknowns. Where there are more, these give the least sum of squares."""
    if matrices.shape[-1] == matrices.shape[-2]:
        return matrices, sides
    turn, matrices = np.linalg.qr(matrices)
    return matrices, (turn * sides[..., None]).sum(axis=-2)


def _solve(matrices: Vector, sides: Vector, square: bool = True) -> Vector:
    """Solves at each position. Unless `square`, it takes the shortest step that does best."""
    usable = np.isfinite(matrices).all(axis=(1, 2))
    matrices, sides = _squared(matrices, sides)
    if square:
        usable &= np.linalg.det(matrices) != 0
    matrices = np.where(usable[:, None, None], matrices, np.eye(matrices.shape[-1]))
    sides = sides[..., None]
    steps = np.linalg.solve(matrices, sides) if square else np.linalg.pinv(matrices, rcond=1e-10) @ sides
    return np.where(usable, steps[..., 0].T, np.nan)
