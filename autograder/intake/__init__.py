"""From a platform's zip to one notebook for each student: senders, attempts and times."""

from .collecting import collect

__all__ = ["collect"]
