"""Marks explained to the student, as HTML that loads nothing and runs nothing."""

from .drawings import answer_picture
from .page import page, part_html, problem_html

__all__ = ["answer_picture", "page", "part_html", "problem_html"]
