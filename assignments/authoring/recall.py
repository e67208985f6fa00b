"""Remembers how slow mechanisms were assembled, since most draws differ from an earlier one only in speed."""

from dataclasses import replace

from kinematics_core import Mechanism, MechanismError, Motion
from kinematics_core.solving.newton import NewtonGroup
from kinematics_core.solving.solver import solver_of

from ..variants.resting import solved

MOST_KEPT = 2000

# For each shape: its points' true places, or why it has none.
_found: dict[str, dict[str, complex] | str] = {}


def _shape(mechanism: Mechanism) -> str:
    """All that settles where the links lie, or nothing for a mechanism that is quick to solve."""
    # A group larger than a dyad takes six links. Where wheels roll, `near` also says how they mesh.
    if len(mechanism.links) < 6 or mechanism.rolls or not mechanism.drivers:
        return ""
    still = [replace(driver, speed=0.0, acceleration=0.0) for driver in mechanism.drivers]
    return repr((mechanism.links, mechanism.joints, still, mechanism.near, mechanism.near_angles))


def steady_shape(mechanism: Mechanism) -> str:
    """The shape of a slow mechanism with one steady input, whose speed can only scale every answer."""
    shape = _shape(mechanism)
    steady = (
        len(mechanism.drivers) == 1 and mechanism.drivers[0].speed and not mechanism.drivers[0].acceleration
    )
    return f"{shape} {mechanism.drivers[0].speed > 0}" if shape and steady and not mechanism.loads else ""


def recalled(mechanism: Mechanism) -> Motion:
    """The mechanism's motion or, to save searching for its assembly again, that of a copy with an exact `near`.

    A copy's numbers can differ in the last figure, so it serves only to test a draw.
    """
    if not (shape := _shape(mechanism)):
        return solved(mechanism)
    known = _found.get(shape)
    if isinstance(known, str):
        raise MechanismError(known)
    if known:
        return replace(mechanism, near=known).solve()
    if len(_found) >= MOST_KEPT:
        _found.clear()
    try:
        now = mechanism.solve()
    except MechanismError as error:
        _found[shape] = str(error)
        raise
    if any(isinstance(group, NewtonGroup) for group in solver_of(mechanism).groups):
        _found[shape] = {point: complex(now.point(point).position) for point in mechanism.points}
    return now
