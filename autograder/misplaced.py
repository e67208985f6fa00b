"""Signs that an answer whose cell is blank was given somewhere else. A person must see it before it scores 0."""

import re
from collections.abc import Sequence

from assignments import notebook
from assignments.issued import Issued, Slot

from .notebook_file import Cell

_NUMBER = re.compile(r"(?<!\w)\d")
_QUANTITY = re.compile(
    r"\d[\s)\]}$\\,]*(?:[mck]?m\b|[mc]?ms|rad|rpm|rev|deg|°|k?N\b|k?Nm|k?W\b|ft|in/|lbf|hp\b|[ac]?cw\b)"
)
_PICTURE = re.compile(r"!\[[^][\n]*\]\(|<img\b")
_HEADING = re.compile(r"^(## Problem \d|assignment\.show\()", re.MULTILINE)


def misplaced(cells: Sequence[Cell], issued: Issued, blank: Sequence[Slot]) -> dict[str, str]:
    """For each of the `blank` answers that may be elsewhere, the text that suggests it."""
    added = _added(cells, issued)
    found = {}
    # With nothing answered, the whole assignment may be on a photograph or in one cell.
    texts = [text for _, _, text in added if _QUANTITY.search(text) or _PICTURE.search(text)]
    if texts and len(blank) == len(issued.slots):
        found = {slot.name: texts[0][:200] for slot in blank}
    for slot in blank:
        label = re.escape(slot.label).replace(r"\(", r" ?\(?").replace(r"\)", r"\)?")
        named = re.compile(rf"(?<![\w.])(?:{slot.name}|{label})(?!\w).{{0,80}}?(?<!\w)\d", re.IGNORECASE)
        for above, cell, text in added:
            if named.search(text) or above is slot and (_is_answer(cell, text) or _printed(cell, slot)):
                found[slot.name] = text[:200]
                break
    return found


def _is_answer(cell: Cell, text: str) -> bool:
    return bool(
        _QUANTITY.search(text) or _PICTURE.search(text) or cell.kind != "code" and _NUMBER.search(text)
    )


def _printed(cell: Cell, slot: Slot) -> bool:
    return bool(cell.outputs) and not cell.failed and slot.name not in cell.ids


def _added(cells: Sequence[Cell], issued: Issued) -> list[tuple[Slot | None, Cell, str]]:
    """What the student added to each cell, with the answer that it comes under. Written parts are left out."""
    names = "|".join(slot.name for slot in issued.slots)
    ours = (
        rf"## Problem \d.*|# Answer \d.*|student_id\b.*|assignment\s*=.*|assignment\.\w+\((\d+|.({names}).)\)"
    )
    lines = re.compile(rf"^[ \t]*({ours})", re.MULTILINE)
    answers = re.compile(rf"^[ \t]*({names})\s*=.*", re.MULTILINE)
    prompts = tuple(f"**{written.label}**" for written in issued.written)
    added: list[tuple[Slot | None, Cell, str]] = []
    above, writing = None, False
    for cell in cells:
        homes = [slot for slot in issued.slots if notebook.is_answer_cell(slot, cell.ids, cell.source)]
        if homes or _HEADING.search(cell.source):
            above, writing = homes[-1] if homes else None, False
        writing = writing or cell.source.startswith(prompts)
        if writing or homes or notebook.is_title(cell.source):
            continue
        text = lines.sub("", cell.source)
        # In code, a line that sets an answer has been read as that answer.
        if text := (answers.sub("", text) if cell.kind == "code" else text).strip():
            added.append((above, cell, text))
    return added
