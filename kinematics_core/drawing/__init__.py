"""Figures of mechanisms and their constructions. Each is a Scene, which draws as SVG or with matplotlib."""

from .configuration import configuration
from .scene import Scene, bounds, fit_scale
from .shapes import Pen, link_colour

__all__ = ["Pen", "Scene", "bounds", "configuration", "fit_scale", "link_colour"]
