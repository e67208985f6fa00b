"""Figures of mechanisms and their constructions. Each is a Scene, which draws as SVG or with matplotlib."""

from .centrodes import centrode_scene
from .configuration import configuration
from .constructions import construction_scene
from .kennedy import circle_diagram
from .scene import Scene

__all__ = ["Scene", "centrode_scene", "circle_diagram", "configuration", "construction_scene"]
