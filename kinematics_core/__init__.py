"""Mechanisms, their motion, the textbook constructions, and drawings of them."""

from .analysis.centres import centrodes, instantaneous_centres
from .analysis.cycles import cycle, grashof
from .errors import InputError, MechanismError
from .model.mechanism_file import dumps
from .public import (
    Mechanism,
    Motion,
    acceleration_polygon,
    centre_construction,
    from_table,
    klein_construction,
    load,
    loads,
    velocity_polygon,
)
from .solving.solver import mobility

__all__ = [
    "InputError",
    "Mechanism",
    "MechanismError",
    "Motion",
    "acceleration_polygon",
    "centre_construction",
    "centrodes",
    "cycle",
    "dumps",
    "from_table",
    "grashof",
    "instantaneous_centres",
    "klein_construction",
    "load",
    "loads",
    "mobility",
    "velocity_polygon",
]
