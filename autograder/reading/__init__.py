"""From a submitted notebook to the text of each answer. Nothing is run."""

from typing import TYPE_CHECKING

from kinematics_core.lazy import lazy

if TYPE_CHECKING:
    from .work import read_work

__all__ = ["read_work"]

# A student's notebook uses this folder's smaller modules, and must not load the course's with them.
_HOMES = {"read_work": ".work"}
__getattr__, __dir__ = lazy(__name__, _HOMES)
