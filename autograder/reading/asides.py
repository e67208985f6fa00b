"""All that a student added to a notebook besides their answers. Any of it may be an answer out of place."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.variants.slots import AnswerSlot, Written

from .cells import Cell, joined
from .handout import HandoutCells
from .python_source import MAX_CELL, printable

MAX_TEXT = 200_000  # characters in all the asides of a notebook

_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![.,]?\d)")
_NUMBER = re.compile(r"(?<!\w)\d")
_QUANTITY = re.compile(
    r"\d[\s)\]}$\\,]*(?:[mck]?m\b|[mc]?ms|rad|rpm|rev|deg|°|k?N\b|k?Nm|k?W\b|ft|in/|lbf|hp\b|[ac]?cw\b)"
)
_PICTURE = re.compile(r"!\[[^][\n]*\][([]|<(?:img|svg|iframe|object|embed)\b|\]\(\w+:|https?://|\bImage\(")
_HEADING = re.compile(r"^(?:## Problem |assignment\.show\()(\d{1,2})", re.MULTILINE)
_TAGS = re.compile(r"(?s)<(script|style|svg)\b.*?(?:</\1>|\Z)|<[^<>]*>")
_UNSEEN = "has a picture or a link, which may hold an answer"
_PLAIN_ANSWER = re.compile(r'(\w+) ?= ?"([^"\\]*)"')


@dataclass(frozen=True)
class Aside:
    """Text that was not marked. It comes in a `problem`, and `under` an answer, if that can be told.

    `part` is the answer that it is certainly about. If it is `unseen`, only a person can tell what it holds,
    and the text says why. A `scan` is a picture, or a file that is not a notebook. `remedy` takes it away.
    """

    text: str
    where: str
    problem: int | None = None
    under: str = ""
    part: str = ""
    prose: bool = False
    printed: bool = False
    unseen: bool = False
    scan: bool = False
    remedy: str = ""


def asides(
    cells: Sequence[Cell], issued: Issued, handout: HandoutCells, read: Mapping[str, str]
) -> list[Aside]:
    """`read` holds the text that was taken for each answer."""
    found: list[Aside] = []
    problem, under, room = None, "", MAX_TEXT
    numbers = {
        part.name: each.number for each in issued.problems for part in (*each.slots, each.written) if part
    }
    for place, cell in enumerate(cells, 1):
        if home := _home(cell, handout):
            problem, under = numbers[home], home
        elif heading := _HEADING.search(cell.source):
            problem, under = int(heading[1]), ""
        elif notebook.CLOSING in cell.source:
            problem = None
        text, where = handout.added(cell), f"cell {place}"
        if text and (home or cell.kind == "code"):
            text = "\n".join(line for line in text.split("\n") if not _was_read(line, read)).strip()
        with_output = cell.outputs and (text or not cell.source.strip())
        # Most of a page is tags, which are only stripped.
        pages = sum(min(len(page), MAX_CELL) for page in cell.shown("text/html")) if with_output else 0
        if (room := room - len(text) - pages // 50) < 0:
            return [*found, Aside("and the cells after it hold too much to look through", where, unseen=True)]
        # A page from an earlier release takes the comma of 1,096 for a decimal point, and says nothing.
        for box in filter(_THOUSANDS.search, cell.boxes[:10] if home else ()):
            why = f"was typed as “{box}”, where the comma may mark thousands"
            found.append(Aside(why, where, problem, part=home, unseen=True))
        if cell.attachments or _PICTURE.search(text):
            found.append(Aside(_UNSEEN, where, problem, under, unseen=True, scan=True))
        if text:
            found.append(Aside(text, where, problem, under, prose=cell.kind != "code"))
        if with_output:
            shown = _first_of(_shown(cell)) or text
            room -= len(shown)
            printed = not (home or cell.failed or under in cell.ids)
            found.append(Aside(shown, f"the output of {where}", problem, under, printed=printed))
        if cell.cut:
            found.append(Aside("is too long to read to its end", where, unseen=True))
    return found


def _home(cell: Cell, handout: HandoutCells) -> str:
    """The answer that a cell is for. Of several merged into one, the last."""
    names = [*handout.answers_in(cell)]
    for written in handout.written:
        if written.name in cell.ids or cell.source.startswith(f"**{written.label}** {written.prompt}"):
            names.append(written.name)
    return names[-1] if names else ""


def _was_read(line: str, read: Mapping[str, str]) -> bool:
    match = _PLAIN_ANSWER.fullmatch(line.strip())
    return bool(match and read.get(match[1]) == match[2].strip())


def _first_of(texts: Iterator[str]) -> str:
    taken, size = [], 0
    while size < MAX_CELL and (text := next(texts, None)) is not None:
        taken += [text[:MAX_CELL]] * bool(text)
        size += len(text)
    return printable("\n".join(taken)[:MAX_CELL])


def _shown(cell: Cell) -> Iterator[str]:
    yield from (joined(output.get("text")) for output in cell.outputs)
    for mime in ("text/plain", "text/markdown", "text/latex"):
        yield from cell.shown(mime)
    yield from (_TAGS.sub(" ", shown[:MAX_CELL]) for shown in cell.shown("text/html"))


def naming(part: AnswerSlot | Written) -> re.Pattern[str]:
    """A part's name or label, however its brackets are written."""
    label = re.escape(part.label).replace(r"\(", r"[ .]?\(?").replace(r"\)", r"\)?")
    return re.compile(rf"(?<![\w.])(?:{part.name}|q?{label})(?!\w)", re.IGNORECASE)


def misplaced(
    found: Sequence[Aside], issued: Issued, blank: Sequence[AnswerSlot | Written]
) -> dict[str, str]:
    """For each of the `blank` answers that seems to be given elsewhere, rightly or not, the text that suggests it."""
    # With nothing answered, the whole assignment may be on a photograph or in one cell.
    untouched = set(issued.slots) <= set(blank)
    essays = {written.name for written in issued.written}
    found = [
        aside
        for aside in found
        if not (aside.unseen or aside.part or aside.under in essays and aside.problem)
    ]
    hints = {}
    for problem in issued.problems:
        for part in (*problem.slots, problem.written):
            if part and part in blank:
                for aside in found:
                    if _may_answer(aside, part, aside.problem in (None, problem.number), untouched):
                        hints[part.name] = aside.text[:200]
                        break
    return hints


def _may_answer(aside: Aside, part: AnswerSlot | Written, near: bool, untouched: bool) -> bool:
    picture = bool(_PICTURE.search(aside.text))
    ends = (match.end() for match in naming(part).finditer(aside.text))
    named = [aside.text[end : end + 80].partition("\n")[0] for end in ends]
    if isinstance(part, Written):
        # Above the first problem, words are likely to be the student's name.
        return bool(named) or aside.prose and near and bool(aside.problem or aside.under or picture)
    beneath = aside.under == part.name
    if any(map(_NUMBER.search, named)):
        return True
    if (picture or _QUANTITY.search(aside.text)) and (untouched or beneath or aside.prose and near):
        return True
    return beneath and (aside.printed or aside.prose and bool(_NUMBER.search(aside.text)))
