"""From a platform's zip to one notebook for each student: senders, attempts and times."""

from typing import TYPE_CHECKING

from kinematics_core.lazy import lazy

if TYPE_CHECKING:
    from .collecting import collect

__all__ = ["collect"]

# So that a command which only reads the record starts quickly.
__getattr__, __dir__ = lazy(__name__, {"collect": ".collecting"})
