"""Mechanisms, their motion, the textbook constructions, and drawings of them."""

from typing import TYPE_CHECKING

from .errors import InputError, MechanismError
from .lazy import lazy

if TYPE_CHECKING:
    from .analysis.centres import centrodes, instantaneous_centres
    from .analysis.cycles import cycle, grashof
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

# So that a command which solves nothing starts without numpy.
_HOMES = dict.fromkeys(__all__, ".public") | {"dumps": ".model.mechanism_file", "mobility": ".solving.solver"}
_HOMES |= dict.fromkeys(("centrodes", "instantaneous_centres"), ".analysis.centres")
_HOMES |= dict.fromkeys(("cycle", "grashof"), ".analysis.cycles")
__getattr__, __dir__ = lazy(__name__, _HOMES | {"drawing": ".drawing", "mechanisms": ".mechanisms"})
