"""Which known mistake, if any, explains a wrong magnitude."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from assignments.variants.variant import Part, Slip
from kinematics_core.model import units

from .marks import within

SENSE_REVERSED = "sense-reversed"
POWER_OF_TEN = "power-of-ten"
RPM = "rpm-as-rad/s"

_RPM_PER_RADIAN = 60 / math.tau
# How a quantity grows with the speed of the input.
_ORDER = {units.OMEGA: 1, units.SPEED: 1, units.ALPHA: 2, units.ACCELERATION: 2}


def scale_slips(unit: str, ratio: float, given_in_rpm: bool) -> Iterator[Slip]:
    """The slips that need no mechanism and come near this ratio of answer to key. Each `value` is a ratio."""
    if not 1e-7 < ratio < 1e7:
        return
    if power := round(math.log10(ratio)):
        message = (
            f"Your answer is {10 ** abs(power):,} times too {'large' if power > 0 else 'small'}. "
            "Check the powers of ten, above all between mm and m."
        )
        yield Slip(POWER_OF_TEN, message, 10.0**power)
    kind = units.unit_named(unit).kind
    message = "You took rev/min for rad/s. Multiply rev/min by 2π/60 to get rad/s."
    if kind == units.OMEGA or (given_in_rpm and kind in _ORDER):
        yield Slip(RPM, message, _RPM_PER_RADIAN ** _ORDER[kind])
    if kind == units.OMEGA:
        yield Slip(RPM, "You took rad/s for rev/min. One rev/min is 2π/60 rad/s.", 1 / _RPM_PER_RADIAN)


def nearest_slip(part: Part, value: float, sign_given: bool, band: float, given_in_rpm: bool) -> Slip | None:
    """The slip that comes nearest to `value`, if one is near enough, and nearer than the key."""
    size, key = abs(value), abs(part.value)
    if part.period:
        near = (each for each in part.slips if within(math.remainder(value - each.value, part.period), band))
        return next(near, None)
    matches = [
        (abs(size - abs(slip.value)), slip)
        for slip in part.slips
        if within(size - abs(slip.value), _reach(abs(slip.value), key, band))
        and not (sign_given and value * slip.value < 0 and abs(slip.value) > band)
    ]
    if key > 3 * band:
        for slip in scale_slips(part.unit, size / key, given_in_rpm):
            # A stored slip knows more about the problem, so it wins a tie.
            if within(miss := abs(size - slip.value * key), slip.value * band):
                matches.append((miss + 1e-6 * size, slip))
    matches = sorted((match for match in matches if match[0] < abs(size - key)), key=lambda match: match[0])
    if not matches:
        return None
    (least, nearest), *others = matches
    for miss, other in others:
        # Within a drawing's accuracy, the answer cannot tell which of the two was made.
        if other.name != nearest.name and miss - least <= 0.01 * size:
            return replace(
                nearest, message=f"Two slips give this answer. (1) {nearest.message} (2) {other.message}"
            )
    return nearest


def vector_slip(part: Part, vector: complex, band: float, given_in_rpm: bool) -> Slip | None:
    """The slip that comes nearest to a vector's components, if one is near enough."""
    key = part.vector
    slips = [(cmath.rect(slip.value, slip.direction or 0.0), slip) for slip in part.slips]
    if abs(key) > 3 * band:
        slips += [
            (-key, Slip(SENSE_REVERSED, "Both signs are reversed. Right and up are positive.")),
            (key.conjugate(), Slip("component-sign", "The sign of y is wrong. Up is positive.")),
            (-key.conjugate(), Slip("component-sign", "The sign of x is wrong. Right is positive.")),
            (
                1j * key.conjugate(),
                Slip("components-swapped", "x and y are swapped. Check your sine and cosine."),
            ),
            *((slip.value * key, slip) for slip in scale_slips(part.unit, abs(vector / key), given_in_rpm)),
        ]
    near = [
        (abs(vector - at), slip)
        for at, slip in slips
        if abs(vector - at) < min(math.sqrt(2) * _reach(abs(at), abs(key), band), abs(vector - key))
    ]
    return min(near, key=lambda pair: pair[0])[1] if near else None


def _reach(slip: float, key: float, band: float) -> float:
    """How far drafting error can move a slip's value.

    A slip of scale takes its band with it. Any other keeps the diagram's error, though not so much of it
    that a small slip would explain every small answer.
    """
    if key <= band or slip < 1e-9 * key:
        return band
    return max(band * slip / key, min(band, 0.2 * slip))
