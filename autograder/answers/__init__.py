"""What a student typed, read by a small bounded grammar. Text that could mean two things is refused."""

from .quantity import Answer, parse_answer
from .text import AnswerError

__all__ = ["Answer", "AnswerError", "parse_answer"]
