"""What people touch: the lessons, their widgets and the `kinematics` command."""

from importlib import import_module
from typing import Any

# Each is imported when it is first used, so that the command starts without Jupyter's libraries.
_HOMES = {
    "CentreFinder": ".widgets.centre_finder",
    "Explorer": ".widgets.explorer",
    "Practice": ".practice",
    "Sketchpad": ".widgets.sketchpad",
    "Stepper": ".widgets.stepper",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'course' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
