import numpy as np
import pytest

from kinematics_core import acceleration_polygon, centre_construction, velocity_polygon
from kinematics_core.drawing import centrode_scene, configuration, construction_scene
from kinematics_core.model.notation import written
from tests.kinematics_core.drawing.measuring import faults, texts
from tests.kinematics_core.random_mechanisms import KINDS, random_mechanism

pytestmark = pytest.mark.slow


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_a_random_mechanism_has_legible_figures(kind):
    mechanism = random_mechanism(kind, 0)
    now = mechanism.solve()
    for construct in (velocity_polygon, acceleration_polygon, centre_construction):
        assert faults(construction_scene(construct(now))) == []
    assert faults(configuration(now)) == []
    # Most of these cannot reach the whole of this sweep.
    cycle = mechanism.sweep(mechanism.drivers[0].position + np.linspace(-1, 1, 9))
    for scene in (configuration(now, cycle=cycle), centrode_scene(now, cycle, list(mechanism.links)[-1])):
        assert "nan" not in scene.svg()
        shown = {word for text in texts(scene) for word in text.split(", ")}
        assert set(map(written, mechanism.points)) <= shown
