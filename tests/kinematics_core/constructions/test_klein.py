import pytest

from kinematics_core import MechanismError, klein_construction, mechanisms
from kinematics_core.drawing import construction_scene
from tests.kinematics_core.drawing.measuring import faults


@pytest.mark.parametrize("offset", [0, 30])
@pytest.mark.parametrize("angle", range(0, 360, 45))
@pytest.mark.parametrize("speed", ["300 rpm cw", "20 rad/s ccw"])
def test_its_lengths_give_the_solvers_motion(angle, offset, speed):
    now = mechanisms.slider_crank(angle=angle, offset=offset, speed=speed).solve()
    o, c, p = (now.point(name) for name in "OAB")
    m, k, other, q, n = klein_construction(now).points.values()
    omega, arm = now.omega("crank"), p.position - c.position
    assert 1j * omega * (m - o.position) == pytest.approx(p.velocity, abs=1e-9)
    assert omega**2 * (o.position - n) == pytest.approx(p.acceleration, abs=1e-9)
    assert omega**2 * (q - n) == pytest.approx(1j * now.alpha("rod") * arm, abs=1e-9)
    for crossing in (k, other):
        assert abs(crossing - c.position) == pytest.approx(abs(m - c.position), abs=1e-9)
        assert abs(crossing - c.position - arm / 2) == pytest.approx(abs(arm) / 2)


@pytest.mark.parametrize("angle", [0, 45, 90, 140])
def test_its_figure_is_legible_and_holds_still(angle):
    construction = klein_construction(mechanisms.slider_crank(angle=angle).solve())
    assert faults(construction_scene(construction)) == []
    assert len({construction_scene(construction, step).size for step in range(len(construction.steps))}) == 1


@pytest.mark.parametrize(
    "mechanism",
    [
        mechanisms.four_bar(),
        mechanisms.piston_driven_crank(),
        mechanisms.slider_crank(acceleration="5 rad/s^2 cw"),
    ],
)
def test_it_is_only_for_a_steady_slider_crank(mechanism):
    with pytest.raises(MechanismError, match="slider-crank that is driven by its crank, at a steady speed"):
        klein_construction(mechanism.solve())
