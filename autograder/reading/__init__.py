"""From a submitted notebook to the text of each answer. Nothing is run."""

from importlib import import_module
from typing import Any

__all__ = ["read_work"]  # noqa: F822


def __getattr__(name: str) -> Any:
    """A student's notebook uses this folder's smaller modules, and must not load the course's with them."""
    if name not in __all__:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(".work", __name__), name)
