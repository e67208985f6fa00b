"""Signs that an answer whose cell is blank was given somewhere else. A person must see it before it scores 0."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from assignments.handouts import notebook
from assignments.issued import Issued, Slot, Written

from .cells import Cell

_NUMBER = re.compile(r"(?<!\w)\d")
_QUANTITY = re.compile(
    r"\d[\s)\]}$\\,]*(?:[mck]?m\b|[mc]?ms|rad|rpm|rev|deg|°|k?N\b|k?Nm|k?W\b|ft|in/|lbf|hp\b|[ac]?cw\b)"
)
_PICTURE = re.compile(r"!\[[^][\n]*\]\(|<img\b")
_HEADING = re.compile(r"^(?:## Problem |assignment\.show\()(\d{1,2})", re.MULTILINE)


@dataclass(frozen=True)
class _Added:
    """What the student added to a cell, with the problem and the answer that it comes under, if any."""

    cell: Cell
    text: str
    problem: int | None
    above: Slot | None

    def may_answer(self, part: Slot | Written, near: bool, untouched: bool) -> bool:
        prose = self.cell.kind != "code"
        if isinstance(part, Written):
            # Above the first problem, words are likely to be the student's name.
            return prose and near and bool(self.problem or self.above or _PICTURE.search(self.text))
        telling = _QUANTITY.search(self.text) or _PICTURE.search(self.text)
        if telling and (untouched or self.above is part or prose and near):
            return True
        printed = bool(self.cell.outputs) and not self.cell.failed and part.name not in self.cell.ids
        return self.above is part and (printed or prose and bool(_NUMBER.search(self.text)))


def misplaced(cells: Sequence[Cell], issued: Issued, blank: Sequence[Slot | Written]) -> dict[str, str]:
    """For each of the `blank` answers that may be elsewhere, the text that suggests it."""
    added = _added(cells, issued)
    # With nothing answered, the whole assignment may be on a photograph or in one cell.
    untouched = set(issued.slots) <= set(blank)
    found = {}
    for problem in issued.problems:
        for part in (*problem.slots, problem.written):
            if part and part in blank:
                label = re.escape(part.label).replace(r"\(", r" ?\(?").replace(r"\)", r"\)?")
                value = r".{0,80}?(?<!\w)\d" if isinstance(part, Slot) else ""
                named = re.compile(rf"(?<![\w.])(?:{part.name}|{label})(?!\w){value}", re.IGNORECASE)
                for each in added:
                    near = each.problem in (None, problem.number)
                    if named.search(each.text) or each.may_answer(part, near, untouched):
                        found[part.name] = each.text[:200]
                        break
    return found


def _added(cells: Sequence[Cell], issued: Issued) -> list[_Added]:
    """The written parts' own text is left out."""
    names = "|".join(slot.name for slot in issued.slots)
    ours = (
        rf"## Problem \d.*|# Answer \d.*|student_id\b.*|assignment\s*=.*|assignment\.\w+\((\d+|.({names}).)\)"
    )
    lines = re.compile(rf"^[ \t]*({ours})", re.MULTILINE)
    answers = re.compile(rf"^[ \t]*({names})\s*=.*", re.MULTILINE)
    prompts = tuple(f"**{written.label}**" for written in issued.written)
    added = []
    problem, above, writing = None, None, False
    for cell in cells:
        homes = [slot for slot in issued.slots if notebook.is_answer_cell(slot, cell.ids, cell.source)]
        if homes:
            above, writing = homes[-1], False
            problem = next(each.number for each in issued.problems if above in each.slots)
        elif heading := _HEADING.search(cell.source):
            problem, above, writing = int(heading[1]), None, False
        elif notebook.CLOSING in cell.source:
            problem, writing = None, False
        writing = writing or cell.source.startswith(prompts)
        if writing or homes or notebook.is_title(cell.source):
            continue
        text = lines.sub("", cell.source).replace(notebook.CLOSING, "").replace(notebook.WRITE_HERE, "")
        # In code, a line that sets an answer has been read as that answer.
        if text := (answers.sub("", text) if cell.kind == "code" else text).strip():
            added.append(_Added(cell, text, problem, above))
    return added
