"""A problem as it is put to a student: the statement, the figure and the numbered questions."""

from collections.abc import Sequence

from markdown_it import MarkdownIt

from ..issued import Slot
from ..variants.problem import Problem
from .notebook import points

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


def statement_html(view: Problem, slots: Sequence[Slot], figure: str) -> str:
    prompts = {part.name: part.prompt for part in view.parts}
    questions = "".join(
        f'<p style="margin:.5em 0"><b>{slot.label}</b> {_MARKDOWN.renderInline(prompts[slot.part])} '
        f'<span style="opacity:.75;white-space:nowrap">({points(slot.points)})</span></p>'
        for slot in slots
    )
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:.5em 2em;align-items:flex-start">'
        f'<div style="flex:1 1 22em;max-width:46em">{_MARKDOWN.render(view.statement)}{questions}</div>'
        f'<div style="max-width:100%">{figure}</div></div>'
    )
