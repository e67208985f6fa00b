"""Reads typed answers, marks them, and writes the gradebook, feedback and exports."""

from importlib import import_module
from typing import Any

# Each is imported when it is first used, so that a command which marks nothing starts quickly.
_HOMES = {"AnswerError": ".answers", "mark": ".marking", "parse_answer": ".answers"}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'autograder' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name], __name__), name)
