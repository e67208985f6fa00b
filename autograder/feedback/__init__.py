"""Marks explained to the student, as HTML that loads nothing and runs nothing."""

from .page import page, part_html, problem_html

__all__ = ["page", "part_html", "problem_html"]
