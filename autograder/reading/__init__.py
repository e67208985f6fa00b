"""From a submitted notebook to the text of each answer. Nothing is run."""

from .work import read_work

__all__ = ["read_work"]
