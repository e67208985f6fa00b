"""Figures of mechanisms and their constructions. Each is a Scene, which draws as SVG or with matplotlib."""

from .centrodes import centrode_scene
from .configuration import configuration
from .constructions import construction_scene, found_centres
from .kennedy import centre_scene, circle_diagram
from .scene import Scene, bounds, fit_scale
from .shapes import Pen, link_colour

__all__ = [
    "Pen",
    "Scene",
    "bounds",
    "centre_scene",
    "centrode_scene",
    "circle_diagram",
    "configuration",
    "construction_scene",
    "fit_scale",
    "found_centres",
    "link_colour",
]
