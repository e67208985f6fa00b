"""Lets a package import each of its names when it is first used, so that commands and notebooks start quickly."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`. `homes` gives the module that holds each name, or that is that name."""

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        module = import_module(homes[name], package)
        return getattr(module, name) if hasattr(module, name) or homes[name] != f".{name}" else module

    return get
