"""A problem as it is put to a student: the statement, the figure and the numbered questions."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape

from markdown_it import MarkdownIt

from ..variants.pictures import Picture, Pictures, pieces
from ..variants.problem import Problem
from ..variants.slots import AnswerSlot
from ..variants.variant import LETTERS
from .cover import points

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_PLACE = "\ufffc"  # Unicode's stand-in for an object, which keeps a picture's place in a paragraph or a table
_FIT = "display:block;max-width:100%;max-height:20em;margin:.5em 0"


def paragraphs_html(text: str, pictures: Pictures | None = None) -> str:
    """An author's Markdown, with its frozen `pictures`. Any HTML in it stays text, and it can fetch nothing."""
    found = list(pieces(text.replace(_PLACE, ""), pictures or {}))
    images = (
        f'<img src="{escape(each.uri)}" alt="{escape(each.words)}" style="{_FIT}">'
        for each in found
        if isinstance(each, Picture)
    )
    html = _rendered("".join(each if isinstance(each, str) else _PLACE for each in found))
    return re.sub(_PLACE, lambda _: next(images, ""), html)


@lru_cache(maxsize=512)
def _rendered(text: str) -> str:
    return _MARKDOWN.render(text)


@lru_cache(maxsize=1024)
def line_html(text: str) -> str:
    return _MARKDOWN.renderInline(text)


def statement_html(view: Problem, slots: Sequence[AnswerSlot], figure: str) -> str:
    parts = {part.name: part for part in view.parts}
    questions = "".join(
        f'<p style="margin:.5em 0"><b>{slot.label}</b> {line_html(parts[slot.part].prompt)} '
        f'<span style="opacity:.75;white-space:nowrap">({points(slot.points)})</span>'
        f"{_options(parts[slot.part].options)}</p>"
        for slot in slots
    )
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:.5em 2em;align-items:flex-start">'
        f'<div style="flex:1 1 22em;max-width:46em">'
        f"{paragraphs_html(view.statement, view.pictures)}{questions}</div>"
        f'<div style="max-width:100%">{figure}</div></div>'
    )


def _options(options: Sequence[str]) -> str:
    return "".join(f"<br>&emsp;<b>{LETTERS[at]}</b> {line_html(words)}" for at, words in enumerate(options))
