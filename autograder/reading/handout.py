"""What was handed out, line by line. Whatever else a notebook holds, the student has added."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.variants.slots import AnswerSlot, Written

from .cells import Cell, read_cells

# Students keep the notebook that they were given, so the lines of earlier releases are ours too.
_EARLIER = """\
1. Type your id in the next cell, unless it is there or you are on your course's JupyterHub.
2. Choose **Run ▸ Run All Cells** to see your own problems. This needs the `kinematics-course` package.
3. Type each answer between the quotes, with its unit and any sense, such as `"4.8 rad/s cw"`. \
You may also calculate it, such as `f"{0.38 / 0.08} rad/s cw"`.
4. Press **Shift+Enter** twice, to run the answer and the check under it. \
The check tells you how the answer was read, not whether it is right.
5. Run all cells once more, **save**, and hand in this file.
**This is the end.** If the checks above show nothing, scroll up to the first red message, mend that cell \
and run all cells again. Before you hand in, look for any ⚠, and **save**.
# Your problems. Run this cell, and do not change it.
from course.student import Assignment
# Answer {label}: draw below, or type your points between the quotes.
assignment.sketchpad("{name}")"""

# These differ from one student's copy to another's, or once the assignment's file has been edited.
_OWN = re.compile(
    r"""^(student_id\s*=\s*("[^" ]*"|'[^' ]*'|[\w@.-]+)|assignment\s*=\s*Assignment\([^()]*\))"""
)
_TERM = (
    r"(?:[\d.]+ points?|(?:Due|Work handed in after) \d+ \w+ \d+, [\d:]+ UTC[-+\d:]*(?: earns nothing)?"
    r"|(?:Late work|A delay of) (?:[^.\n]|\.\d){1,100})\."
)
_COVER = re.compile(rf"(?m)^(?:# [^\d\n]*+\d*+[^\d\n]*+\n\n)?{_TERM}(?: {_TERM}){{0,5}}")
_MARKER = re.compile(r"# Answer \d+\(\w+\)")
_POINTS = re.compile(r"\([\d.]+ points?\)")


@dataclass(frozen=True)
class HandoutCells:
    """`homes` leads from the id of an answer's cell, and from the comment that heads it, to the answer's name."""

    lines: frozenset[str]
    written: tuple[Written, ...]
    homes: Mapping[str, str]

    def answers_in(self, cell: Cell) -> Collection[str]:
        """The answers that a cell is for: several, if cells have been merged."""
        signs = (*cell.ids, *_MARKER.findall(cell.source))
        return {self.homes[sign]: None for sign in signs if sign in self.homes}

    def added(self, cell: Cell) -> str:
        """A cell's text, less all that was there when it was handed out."""
        source = cell.source
        if source in self.lines:
            return ""
        for written in self.written:
            if source.startswith(label := f"**{written.label}**"):
                if written.prompt in source:
                    source = _POINTS.sub("", source.removeprefix(label).replace(written.prompt, "", 1), 1)
                elif f"{written.name}-prompt" in cell.ids and (end := _POINTS.search(source)):
                    source = source[end.end() :]  # it has been reworded since
        if notebook.is_title(source):
            source = _COVER.sub("", source, 1)
        for phrase in (notebook.WRITE_HERE, notebook.CLOSING):
            source = source.replace(phrase, "")
        lines = (_OWN.sub("", line) for line in source.split("\n") if line.strip() not in self.lines)
        return "\n".join(lines).strip()


def handout(issued: Issued) -> HandoutCells:
    released = issued.course.root / "release" / issued.name / f"{issued.name}.ipynb"
    version = 0
    with suppress(OSError):
        version = released.stat().st_mtime_ns
    key = issued.course.root, issued.name, issued.edition, issued.slots, issued.written, version
    if key not in _known:
        _known.clear()
        sources = ["".join(cell["source"]) for cell in notebook.handout_cells(issued)]
        sources += [*_released(released), *map(_earlier, issued.slots)]
        lines = {line.strip() for source in sources for line in (source, *source.split("\n"))}
        homes = {
            sign(slot): slot.name for slot in issued.slots for sign in (notebook.answer_id, notebook.marker)
        }
        _known[key] = HandoutCells(frozenset(lines - {""}), issued.written, homes)
    return _known[key]


_known: dict[object, HandoutCells] = {}  # the last, since a whole class is read in a row


def _released(path: Path) -> list[str]:
    """The instructor may have added cells of their own."""
    with suppress(OSError):
        return [cell.source for cell in read_cells(path.read_bytes())[0]]
    return []


def _earlier(slot: AnswerSlot) -> str:
    return _EARLIER.replace("{label}", slot.label).replace("{name}", slot.name)
