import subprocess
import sys
from itertools import product

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from course import Stepper
from kinematics_core import (
    InputError,
    acceleration_polygon,
    centre_construction,
    klein_construction,
    velocity_polygon,
)
from kinematics_core.mechanisms import four_bar, quadrant_and_rack, slider_crank, three_armed_six_bar
from tests.course.widgets.using import pictures, press

pytestmark = pytest.mark.slow

MECHANISMS = (four_bar, quadrant_and_rack, three_armed_six_bar)
CONSTRUCTIONS = (velocity_polygon, acceleration_polygon, centre_construction)


@pytest.mark.parametrize(
    ("mechanism", "construct"), [*product(MECHANISMS, CONSTRUCTIONS), (slider_crank, klein_construction)]
)
def test_each_step_shows_its_sentence_forwards_and_backwards(mechanism, construct):
    construction = construct(mechanism().solve())
    stepper = Stepper(construction)
    first = stepper.canvas.frame["picture"]
    for step in construction.steps:
        assert stepper.frame.text.endswith(step.sentence)
        press(stepper, "ArrowRight")
    press(stepper, "ArrowLeft")
    assert stepper.frame.text.endswith(construction.steps[-2].sentence)
    press(stepper, "Home", "ArrowLeft")
    assert stepper.canvas.frame["picture"] == first == pictures(stepper, 0)[0]


def test_a_mechanism_is_not_a_construction():
    with pytest.raises(InputError, match="velocity_polygon"):
        Stepper(four_bar())


def test_an_exported_page_shows_the_finished_figure_in_place_of_the_widget():
    source = (
        "from course import Stepper\nfrom kinematics_core import mechanisms, velocity_polygon\n"
        "Stepper(velocity_polygon(mechanisms.four_bar().solve()))"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    NotebookClient(notebook, timeout=300, store_widget_state=False).execute()
    page, _ = HTMLExporter(template_name="basic").from_notebook_node(notebook)
    assert page.count('src="data:image/svg+xml') == 2
    assert "Mark the pole" in page and "v<sub>C</sub> = 0.228 m/s" in page


def test_the_command_starts_without_the_widget_libraries():
    code = "import sys, course.cli; sys.exit('ipywidgets' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
