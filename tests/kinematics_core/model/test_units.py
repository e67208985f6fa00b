import math

import pytest

from kinematics_core.errors import InputError
from kinematics_core.model import units

RPM = math.tau / 60


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("120 rpm cw", units.OMEGA, -120 * RPM),
        ("120 r.p.m. clockwise", units.OMEGA, -120 * RPM),
        ("120RPM, Anti-Clockwise.", units.OMEGA, 120 * RPM),
        ("120 rev/min (counter clockwise)", units.OMEGA, 120 * RPM),
        ("120 rpm c.c.w.", units.OMEGA, 120 * RPM),
        ("2 revolutions per second acw", units.OMEGA, 120 * RPM),
        ("\u221210\u00a0rad/s", units.OMEGA, -10),
        ("+10 rads/sec", units.OMEGA, 10),
        ("10 rad s⁻¹ ccw", units.OMEGA, 10),
        ("10 rads-1 ccw", units.OMEGA, 10),
        ("180 °/s ccw", units.OMEGA, math.pi),
        ("0 rpm", units.OMEGA, 0),
        ("50 rad/s² cw", units.ALPHA, -50),
        ("5e1 rad/s/s ccw", units.ALPHA, 50),
        ("50 rad/s**2 ccw", units.ALPHA, 50),
        ("- 2.5 m/s", units.SPEED, -2.5),
        ("18 m/min", units.SPEED, 0.3),
        (".5 in/s^2", units.ACCELERATION, 0.0127),
        ("60° cw", units.ANGLE, -math.pi / 3),
        ("2 inches", units.LENGTH, 0.0508),
        ("2 ft", units.LENGTH, 0.6096),
        ("-2.5 ft/s", units.SPEED, -0.762),
        ("2 r/s ccw", units.OMEGA, 120 * RPM),
        ("2 kNcm ccw", units.TORQUE, 20),
        ("2.5 kN", units.FORCE, 2500),
        ("30 N·m cw", units.TORQUE, -30),
        ("30 N-mm ccw", units.TORQUE, 0.03),
    ],
)
def test_reads_quantities_as_people_write_them(text, kind, value):
    assert units.read_quantity(text, kind) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        ("120 rpm", units.OMEGA, 'no sense. Write "120 rpm cw"'),
        ("120 cw", units.OMEGA, "no unit"),
        ("120 rmp cw", units.OMEGA, "The units are: rpm"),
        ("120 rpm clokwise", units.OMEGA, "Did you mean 'clockwise'"),
        ("-120 rpm cw", units.OMEGA, "both a minus sign and a sense"),
        ("1,200 rpm cw", units.OMEGA, "decimal point"),
        ("1 200 rpm cw", units.OMEGA, "decimal point"),
        ("10² rpm cw", units.OMEGA, "is not a unit"),
        ("3 m/s", units.OMEGA, "is not a unit"),
        ("50 rad/s cw", units.ALPHA, "rad/s\\^2"),
        ("3 m/s cw", units.SPEED, "cannot be clockwise"),
        ("3 m/s left", units.SPEED, "minus sign"),
        ("nan rpm cw", units.OMEGA, "start with a number"),
    ],
)
def test_refuses_with_the_cause(text, kind, message):
    with pytest.raises(InputError, match=message):
        units.read_quantity(text, kind)
