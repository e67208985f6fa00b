"""Mechanisms, their motion, the textbook constructions, and drawings of them."""

from .mechanism_file import from_table, load

__all__ = ["from_table", "load"]
