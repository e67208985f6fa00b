"""Who is in the class, read from any roster."""

from .students import Student

__all__ = ["Student"]
