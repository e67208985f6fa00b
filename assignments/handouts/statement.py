"""A problem as it is put to a student: the statement, the figure and the numbered questions."""

from collections.abc import Sequence
from functools import lru_cache

from markdown_it import MarkdownIt

from ..variants.problem import Problem
from ..variants.slots import Slot
from ..variants.variant import LETTERS
from .cover import points

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


def paragraphs_html(text: str) -> str:
    """An author's Markdown. Any HTML in it stays text, and it can fetch nothing."""
    return _MARKDOWN.render(text)


@lru_cache(maxsize=1024)
def line_html(text: str) -> str:
    return _MARKDOWN.renderInline(text)


def statement_html(view: Problem, slots: Sequence[Slot], figure: str) -> str:
    parts = {part.name: part for part in view.parts}
    questions = "".join(
        f'<p style="margin:.5em 0"><b>{slot.label}</b> {line_html(parts[slot.part].prompt)} '
        f'<span style="opacity:.75;white-space:nowrap">({points(slot.points)})</span>'
        f"{_options(parts[slot.part].options)}</p>"
        for slot in slots
    )
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:.5em 2em;align-items:flex-start">'
        f'<div style="flex:1 1 22em;max-width:46em">{paragraphs_html(view.statement)}{questions}</div>'
        f'<div style="max-width:100%">{figure}</div></div>'
    )


def _options(options: Sequence[str]) -> str:
    return "".join(f"<br>&emsp;<b>{LETTERS[at]}</b> {line_html(words)}" for at, words in enumerate(options))
