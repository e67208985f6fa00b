"""Mechanisms, their motion, the textbook constructions, and drawings of them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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

# Each is imported when it is first used, so that a command which solves nothing starts without numpy.
_HOMES = dict.fromkeys(__all__, ".public") | {
    "InputError": ".errors",
    "MechanismError": ".errors",
    "centrodes": ".analysis.centres",
    "cycle": ".analysis.cycles",
    "dumps": ".model.mechanism_file",
    "grashof": ".analysis.cycles",
    "instantaneous_centres": ".analysis.centres",
    "mobility": ".solving.solver",
}


def __getattr__(name: str) -> Any:
    if name in ("drawing", "mechanisms"):
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'kinematics_core' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
