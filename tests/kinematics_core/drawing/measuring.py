"""Measures what matplotlib and an XML parser make of a figure, not what its layout estimates."""

import re
import xml.etree.ElementTree as ET
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import kinematics_core
from kinematics_core.mechanisms import CATALOGUE

SVG = "{http://www.w3.org/2000/svg}"
PIXELS_PER_MM = 4
FILES = sorted((Path(__file__).parents[2] / "reference" / "mechanisms").glob("*.toml"))
MECHANISMS = {**CATALOGUE, **{path.name: lambda path=path: kinematics_core.load(path) for path in FILES}}


def positions(name):
    """The mechanism as stated, and at those of two other positions that it can reach."""
    mechanism = MECHANISMS[name]()
    driver = mechanism.drivers[0]
    sweep = mechanism.sweep(
        driver.position * np.array([1, 0.9, 0.8])
        if driver.sliding
        else driver.position + np.array([0, 2.1, 4.2])
    )
    assert sweep.reachable[0]
    return [sweep[index] for index in np.flatnonzero(sweep.reachable)]


def printed(scene):
    """The scene at true size on a page of its own size: the canvas and the axes."""
    figure = Figure([side / 25.4 for side in scene.size], dpi=25.4 * PIXELS_PER_MM)
    return FigureCanvasAgg(figure), scene.place(figure)


def faults(scene):
    """Every text that leaves the page, meets another or has a line through it."""
    canvas, ax = printed(scene)
    boxes = [(text.get_text(), text.get_window_extent(canvas.get_renderer())) for text in ax.texts]
    found = [f"{a} meets {b}" for (a, p), (b, q) in combinations(boxes, 2) if p.overlaps(q)]
    page = canvas.figure.bbox
    found += [
        f"{a} leaves the page" for a, p in boxes if not (page.contains(*p.min) and page.contains(*p.max))
    ]
    for text in ax.texts:
        text.set_visible(False)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3]
    for text, box in boxes:
        x0, y0, x1, y1 = np.round(box.padded(-1).extents).astype(int)
        if (pixels[y0:y1, x0:x1] < 185).any():  # tints are paler than this, and lines are darker
            found.append(f"a line crosses {text}")
    return found


def elements(scene, tag):
    return ET.fromstring(scene.svg()).findall(SVG + tag)


def texts(scene):
    return [element.text for element in elements(scene, "text")]


def vertices(path):
    """The corners of an SVG path, with y upwards."""
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", path.get("d"))]
    return [complex(x, -y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)]


def centres(scene):
    return [complex(float(c.get("cx")), -float(c.get("cy"))) for c in elements(scene, "circle")]
