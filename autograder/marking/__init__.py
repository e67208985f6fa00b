"""Marking as a fair teacher marks a drawing. Keys come from the frozen variant, never from the solver."""

from .marks import Mark, PointMark
from .problem import mark
from .wording import Reading, model_answer, read_back

__all__ = ["Mark", "PointMark", "Reading", "mark", "model_answer", "read_back"]
