import io
import subprocess
import sys
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from kinematics_core import InputError
from kinematics_core.drawing import Scene, configuration
from kinematics_core.drawing.shapes import Pen, Text, link_colour
from kinematics_core.mechanisms import four_bar
from tests.kinematics_core.drawing.measuring import SVG, centres, elements, faults, texts, vertices


def test_a_line_prints_at_its_stated_scale():
    scene = Scene(0.004)
    scene.line([0, 0.4], Pen("#ff0000", 0.2))
    scene.line([0, 0.2j], Pen("#ff0000", 0.2))
    canvas = FigureCanvasAgg(Figure((210 / 25.4, 148 / 25.4), dpi=254))
    scene.place(canvas.figure, left=30, top=20)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba()).astype(int)
    rows, columns = np.nonzero(pixels[..., 0] - pixels[..., 1] > 100)
    assert (np.ptp(columns) / 10, np.ptp(rows) / 10) == pytest.approx((100, 50), abs=0.3)
    assert (columns.min() / 10, rows.min() / 10) == pytest.approx((32.5, 22.5), abs=0.3)


@pytest.mark.parametrize(
    ("scale", "unit", "words", "length"),
    [
        (0.004, "mm", "40 mm (scale 1 : 4)", 10),
        (0.0005, "cm", "0.5 cm (scale 2 : 1)", 10),
        (0.01, "in", "4 in (scale 1 : 10)", 10.16),
        (0.025, "m/s", "0.25 m/s to 1 cm", 10),
    ],
)
def test_the_scale_bar_is_as_long_as_it_says(scale, unit, words, length):
    scene = Scene(scale, unit)
    start, end, *_ = vertices(elements(scene, "path")[-1])
    assert texts(scene) == [words]
    assert abs(end - start) == pytest.approx(length, abs=0.02)


def test_svg_user_units_are_millimetres_and_map_back_to_the_world():
    scene = Scene(0.002, window=(-0.1 - 0.1j, 0.1 + 0.1j))
    scene.dot(0.05 + 0.02j)
    root = ET.fromstring(scene.svg())
    assert [root.get("width"), root.get("height")] == [
        f"{side}mm" for side in root.get("viewBox").split()[2:]
    ]
    assert scene.to_world(centres(scene)[0]) == pytest.approx(0.05 + 0.02j)


def test_users_text_stays_text():
    name = '</text><b a="1">&$\\frac{$'
    mechanism = four_bar()
    links = {name if link == "rocker" else link: points for link, points in mechanism.links.items()}
    links["coupler"] = {**links["coupler"], name: 0.05 + 0.03j}
    scene = configuration(replace(mechanism, links=links, title=name + "\x00").solve())
    root = ET.fromstring(scene.svg())
    assert {element.tag.removeprefix(SVG) for element in root} == {"title", "desc", "path", "circle", "text"}
    assert root.find(SVG + "title").text.strip() == name
    assert name in texts(scene)
    assert name in {element.get("data-link") for element in root}
    # Read as mathtext, this name would not parse.
    scene.title = name
    figure = Figure()
    ax = scene.plot(figure.add_subplot())
    figure.savefig(io.BytesIO(), format="pdf")
    assert name in [text.get_text() for text in ax.texts]


def test_figures_can_share_a_page_and_be_read_aloud():
    root = ET.fromstring(configuration(four_bar().solve()).svg())
    assert not [element for element in root.iter() if element.get("id")]
    assert root.get("role") == "img"
    assert "Link 3 (coupler) carries B, C" in root.find(SVG + "desc").text


def test_text_keeps_its_proportions_in_small_axes():
    scene = configuration(four_bar().solve())
    shares = []
    for inches in (2, 8):
        canvas = FigureCanvasAgg(Figure((inches, inches), dpi=200))
        ax = scene.plot(canvas.figure.add_subplot())
        canvas.draw()
        shares.append(ax.texts[-1].get_window_extent().width / ax.bbox.width)
    assert shares[0] == pytest.approx(shares[1], rel=0.1)


def test_a_crowd_of_labels_finds_room():
    scene = Scene(1.0, None)
    for number, point in enumerate(np.random.default_rng(3).uniform(0, 30, (16, 2)) @ [1, 1j]):
        scene.line([0, point])
        scene.label(point, f"P{number}")
    assert len(texts(scene)) == 16
    assert faults(scene) == []


def test_the_measure_of_faults_sees_them():
    scene = Scene(1.0, None, window=(0j, 60 + 20j))
    scene.line([0, 20])
    scene.add(Text(10, "struck"), Text(40 + 10j, "one"), Text(41 + 10j, "two"), Text(74, "outside"))
    assert faults(scene) == ["one meets two", "outside leaves the page", "a line crosses struck"]


def test_a_line_breaks_where_it_is_not_finite():
    scene = Scene(1.0, None)
    scene.line([0, 1, np.nan, 2, np.inf, 3, 4j])
    assert elements(scene, "path")[0].get("d").count("M") == 2


def test_a_long_title_is_wrapped_on_to_the_page():
    assert faults(Scene(1.0, title="W" * 90 + " and more words" * 12)) == []


@pytest.mark.parametrize("scale", [0, -1, float("nan"), 1e-9])
def test_an_impossible_scale_is_refused(scale):
    with pytest.raises(InputError, match="scale"):
        configuration(four_bar().solve(), scale=scale).svg()


@pytest.mark.parametrize("number", range(2, 10))
def test_link_colours_stand_out_on_both_themes(number):
    def luminance(colour):
        parts = np.array(to_rgb(colour))
        return np.where(parts < 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4) @ [
            0.2126,
            0.7152,
            0.0722,
        ]

    own = luminance(link_colour(number)) + 0.05
    assert min(1.05 / own, own / (luminance("#111111") + 0.05)) >= 3


def test_drawing_svg_loads_no_matplotlib():
    script = (
        "import sys, kinematics_core as k, kinematics_core.drawing as d, kinematics_core.mechanisms as m;"
        "now = m.four_bar().solve(); d.configuration(now).svg();"
        "d.construction_scene(k.centre_construction(now)).svg(); sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
