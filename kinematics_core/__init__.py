"""Mechanisms, their motion, the textbook constructions, and drawings of them."""

from .centres import centrodes, instantaneous_centres
from .errors import InputError, MechanismError
from .groups import mobility
from .kennedy import centre_construction
from .mechanism_file import from_table, load, loads
from .model import Mechanism
from .motion import Motion
from .polygons import acceleration_polygon, velocity_polygon

__all__ = [
    "InputError",
    "Mechanism",
    "MechanismError",
    "Motion",
    "acceleration_polygon",
    "centre_construction",
    "centrodes",
    "from_table",
    "instantaneous_centres",
    "load",
    "loads",
    "mobility",
    "velocity_polygon",
]
