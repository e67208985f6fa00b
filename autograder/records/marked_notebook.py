"""The notebook that the formgrader shows: the student's own problems, their answers and the marks.

It is built afresh, so none of a submission's tags, tests or outputs reach it.
"""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from assignments.handouts import notebook
from assignments.handouts.statement import statement_html
from assignments.issued import AnswerSlot, Issued, Written
from assignments.variants.policy import Policy
from assignments.variants.problem import problem as view_of
from assignments.variants.variant import Part, Variant

from ..feedback import part_html
from ..marking import Mark, model_answer
from ..reading.cells import joined, table
from ..reading.work import Work

_MAX_PICTURE = 5_000_000  # characters


def marked_notebook(
    issued: Issued,
    variants: Sequence[Variant],
    figures: Sequence[str],
    work: Work,
    marks: Mapping[str, Mark],
    reasons: Mapping[str, str],
) -> dict[str, Any]:
    """With no `variants`, it shows only why nothing could be marked. `reasons` are for a second look."""
    heading = [f"# {notebook.plain(issued.title)}", *(f"**{notebook.plain(note)}**" for note in work.notes)]
    cells = [notebook.markdown("title", "\n\n".join(heading))]
    for index, problem in enumerate(issued.problems):
        number = problem.number
        cells.append(notebook.heading_cell(problem))
        if variants:
            shown = notebook.code(f"problem-{number}", f"assignment.show({number})")
            statement = statement_html(view_of(variants[index]), problem.slots, figures[index])
            shown["outputs"] = [_output("display_data", statement, variants[index].statement)]
            cells.append(shown)
        parts = {part.name: part for part in variants[index].parts} if variants else {}
        policy = replace(problem.policy, hold_back=False)  # only markers see this notebook
        for slot in problem.slots:
            mark = marks[slot.name]
            shown_mark = _shown(parts[slot.part], mark, policy) if parts else html.escape(mark.reason)
            query = _verbatim(reasons[slot.name]) if slot.name in reasons else ""
            cells.append(notebook.answer_cell(slot, notebook.answer_source(slot, mark.shown)))
            cells.append(_scored(slot, mark, query + shown_mark))
        if problem.written:
            query = reasons.get(problem.written.name, "")
            cells += [notebook.prompt_cell(problem.written), _written(problem.written, work, query)]
    if work.cells:
        cells.append(notebook.markdown("as-submitted", _as_submitted(work)))
    return notebook.notebook(issued, cells)


def _shown(part: Part, mark: Mark, policy: Policy) -> str:
    """Most answers are right, and a line is quicker than a card both to make and to read."""
    if mark.status == "right":
        return f"<p>✓ {html.escape(mark.reason)} The key is {html.escape(model_answer(part))}.</p>"
    return str(part_html(part, mark, policy))


def _scored(slot: AnswerSlot, mark: Mark, shown: str) -> notebook.Cell:
    """nbgrader takes the text of a test cell's result as its score."""
    result = _output("execute_result", shown, repr(round(mark.credit * slot.points, 6)))
    return notebook.check_cell(slot) | {"outputs": [result | {"execution_count": None}]}


def _output(kind: str, shown: str, text: str) -> dict[str, Any]:
    return {"output_type": kind, "metadata": {}, "data": {"text/html": shown, "text/plain": text}}


def _verbatim(text: str) -> str:
    """On one line, since a blank line would hand the rest back to Markdown."""
    lines = html.escape(text).replace("$", "&#36;").replace("\\", "&#92;").replace("\n", "<br>")
    return f'<div style="white-space: pre-wrap; overflow-wrap: anywhere">{lines}</div>'


def _written(written: Written, work: Work, query: str) -> notebook.Cell:
    answer = work.answers[written.name]
    shown = [_verbatim("\n\n".join(filter(None, (query, answer.doubt, answer.text))) or "No answer.")]
    for cell in work.cells:
        if cell.source.strip() and cell.source.strip() in answer.text:
            for bundle in cell.attachments.values():
                for mime in ("image/png", "image/jpeg"):
                    data = joined(table(bundle).get(mime)).replace("\n", "")
                    if len(data) <= _MAX_PICTURE and re.fullmatch(r"[A-Za-z0-9+/=]+", data):
                        shown.append(f'<img alt="The student\'s picture" src="data:{mime};base64,{data}">')
    return notebook.written_cell(written, "\n\n".join(shown))


def _as_submitted(work: Work) -> str:
    sources = [cell.source for cell in work.cells if not re.fullmatch(r"assignment\.\w+\(.*\)", cell.source)]
    text = _verbatim("\n\n".join(sources)[:100_000])
    summary = '<summary style="display: list-item; cursor: pointer">The cells as submitted</summary>'
    return f"<details>{summary}<code>{text}</code></details>"
