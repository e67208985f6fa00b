"""The student's notebook, cell by cell, as plain data in nbformat 4."""

from __future__ import annotations

import json
import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from ..variants.slots import AnswerSlot, IssuedProblem, Written
from .cover import Cover, points
from .parcel import pack

if TYPE_CHECKING:
    from ..issued import Issued

Cell = dict[str, Any]

WRITE_HERE = "*Double-click here and write your answer.*"

# Run All leaves the student at the foot of the notebook, even when it has stopped at the top.
CLOSING = (
    "**This is the end.** If the checks above show nothing, scroll up to the first red message, mend that cell "
    "and run all cells again. Before you hand in, look for any ⚠, and **save**."
)

_START = """\
<button data-commandlinker-command="notebook:run-all-cells" \
style="font-size:1.2em;padding:6px 28px">Start</button> \
Press it to see your problems, and **Run** if you are asked. Outside JupyterLab, choose **Run All**."""

_CELLS = """\
# Where your answers are kept

The boxes and the board write your answers into the cells below, so you need never open them."""

_TYPING = """\
To work in these cells, as you must in an editor other than JupyterLab:

1. Type your id between the quotes in the first cell of code, unless you are on your course's JupyterHub.
2. Type each answer between its quotes, with its unit and any sense, such as `"4.8 rad/s cw"`. \
You may also calculate it, such as `f"{0.38 / 0.08} rad/s cw"`.
3. Choose **Run All**. The check under each answer says how it was read, not whether it is right.
4. **Save**, and hand in this file."""

# By these words, the instructions are known in any notebook that has been handed out.
_INSTRUCTIONS = ("1. Type your id in the next ce", "Press it to see your problems", _CELLS[:29], _TYPING[:29])

# If this line ever runs, nbgrader is executing submissions and would give marks for a readable answer.
_GUARD = """
### BEGIN HIDDEN TESTS
raise RuntimeError("Not marked: nbgrader ran without this course's nbgrader_config.py. Use `kinematics grade`.")
### END HIDDEN TESTS"""


def source_notebook(issued: Issued) -> dict[str, Any]:
    """The class notebook for nbgrader's source folder."""
    parcel = pack(issued, [student.id for student in issued.students])
    return notebook(issued, handout_cells(issued, parcel, guard=_GUARD))


def personal_notebook(issued: Issued, student_id: str) -> dict[str, Any]:
    """One student's notebook: their id is filled in, and it holds only their problems."""
    return notebook(issued, handout_cells(issued, pack(issued, [student_id]), student_id))


def handout_cells(issued: Issued, parcel: str = "", student_id: str = "", guard: str = "") -> list[Cell]:
    """The worksheet appears under the opening cell. All that follows it is folded away."""
    opening = (
        "# Your problems appear here. Do not change this cell.\n"
        "from course.student import Assignment\n"
        f'assignment = Assignment("{issued.name}", "{issued.edition}", student_id, "{parcel}", boxes=True)'
    )
    cells = [
        markdown("title", f"# {plain(issued.title)}\n\n{plain(Cover.of(issued).terms)}\n\n{_START}"),
        id_cell(student_id),
        code("problems", opening, editable=False, deletable=False, jupyter={"source_hidden": True}),
        markdown("cells", _CELLS) | {"metadata": {"jp-MarkdownHeadingCollapsed": True}},
        markdown("typing", _TYPING),
    ]
    for problem in issued.problems:
        cells += [heading_cell(problem), problem_cell(problem.number)]
        for slot in problem.slots:
            cells += [answer_cell(slot, answer_source(slot)), check_cell(slot, guard)]
        if problem.written:
            cells += [prompt_cell(problem.written), written_cell(problem.written, WRITE_HERE)]
    return [*cells, markdown("closing", CLOSING)]


def notebook(issued: Issued, cells: list[Cell]) -> dict[str, Any]:
    metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python"},
        "kinematics": {"format": 1, "assignment": issued.name},
    }
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def dumps(notebook: dict[str, Any]) -> str:
    return json.dumps(notebook, ensure_ascii=False) + "\n"


def id_source(student_id: str) -> str:
    return f"student_id = {quoted(student_id)}"


def id_cell(student_id: str) -> Cell:
    return code("student-id", id_source(student_id), jupyter={"source_hidden": True})


def problem_cell(number: int) -> Cell:
    """Its metadata keeps the problem's unmarked drawings."""
    return code(f"problem-{number}", f"assignment.show({number})", editable=False, deletable=False)


def heading_cell(problem: IssuedProblem) -> Cell:
    return markdown(f"heading-{problem.number}", f"## Problem {problem.number}: {plain(problem.title)}")


def marker(slot: AnswerSlot) -> str:
    """The comment that heads an answer's cell. It outlives the metadata that some editors strip."""
    return f"# Answer {slot.label}"


def answer_source(slot: AnswerSlot, text: str | None = None) -> str:
    return f"{marker(slot)}\n{slot.name} = {quoted(text or '')}"


def answer_id(slot: AnswerSlot) -> str:
    return f"{slot.name}-answer"


def is_answer_cell(slot: AnswerSlot, ids: Collection[str], source: str) -> bool:
    return answer_id(slot) in ids or marker(slot) in source


def is_title(source: str) -> bool:
    return any(words in source for words in _INSTRUCTIONS)


def answer_cell(slot: AnswerSlot, source: str) -> Cell:
    # The tag lets Run All go on past a mistyped answer. If it stopped, it would wipe every later check.
    return _for_nbgrader(code(answer_id(slot), source, tags=["raises-exception"]), solution=True)


def check_cell(slot: AnswerSlot, guard: str = "") -> Cell:
    cell = code(f"{slot.name}-check", f'assignment.check("{slot.name}"){guard}', editable=False)
    return _for_nbgrader(cell, grade_id=slot.name, grade=True, locked=True, points=slot.points)


def prompt_cell(written: Written) -> Cell:
    text = f"**{written.label}** {written.prompt} ({points(written.points)})"
    return markdown(f"{written.name}-prompt", text)


def written_cell(written: Written, text: str) -> Cell:
    return _for_nbgrader(markdown(written.name, text), grade=True, solution=True, points=written.points)


def markdown(cell_id: str, source: str) -> Cell:
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": source}


def code(cell_id: str, source: str, **metadata: Any) -> Cell:
    cell = {"cell_type": "code", "id": cell_id, "metadata": metadata, "source": source}
    return cell | {"execution_count": None, "outputs": []}


def _for_nbgrader(cell: Cell, **role: Any) -> Cell:
    nothing = {"grade": False, "solution": False, "locked": False, "task": False}
    cell["metadata"]["nbgrader"] = {"schema_version": 3, "grade_id": cell["id"], **nothing, **role}
    cell["metadata"]["deletable"] = False
    return cell


def quoted(text: str) -> str:
    """A Python string literal in double quotes."""
    return json.dumps(text, ensure_ascii=False)


def plain(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"[\\`*_\[\]<>&$#~|]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
