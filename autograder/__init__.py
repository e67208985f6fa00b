"""Reads typed answers, marks them, and writes the gradebook, feedback and exports."""

from .answers import AnswerError, parse_answer
from .marking import mark

__all__ = ["AnswerError", "mark", "parse_answer"]
