"""Problem families, bands, per-student variants, rosters and handouts."""

from importlib import import_module
from typing import Any

# Each is imported when it is first used, so that the command and a student's notebook start quickly.
_HOMES = {"default_bands": ".quantities.vocabulary", "load_family": ".authoring.family"}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'assignments' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name], __name__), name)
