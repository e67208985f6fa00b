"""Reads typed answers, marks them, and writes the gradebook, feedback and exports."""

from .answers import AnswerError, parse_answer

__all__ = ["AnswerError", "parse_answer"]
