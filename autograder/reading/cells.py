"""A submitted notebook's cells, from whatever is left of its file."""

import json
import re
from dataclasses import dataclass
from typing import Any

from assignments.storage import check_format
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from .python_source import MAX_CELL, printable

MAX_NOTEBOOK_BYTES = 50_000_000
MAX_CELLS = 2_000
MAX_CODE = 500_000  # characters in all the cells together
_SMALL = 2_000_000  # bytes that can be parsed as they are, whatever they hold

# Long runs of base64 are the class's problems, or pictures that were pasted in.
_BASE64 = re.compile(r"(?<![A-Za-z0-9+/])[A-Za-z0-9+/]{500,}")


@dataclass(frozen=True)
class Cell:
    """`ids` holds the cell's own id and nbgrader's, where the editor kept them. It is `cut` if too long.

    `boxes` are what was typed into the worksheet's boxes, where that is not the answer itself, as with a sum.
    """

    kind: str
    source: str
    ids: frozenset[str]
    outputs: list[dict[str, Any]]
    count: int | None
    attachments: dict[str, Any]
    cut: bool = False
    boxes: tuple[str, ...] = ()

    def shown(self, mime: str) -> list[str]:
        return [joined(table(output.get("data")).get(mime)) for output in self.outputs]

    @property
    def failed(self) -> bool:
        return any(output.get("output_type") == "error" for output in self.outputs)


def read_cells(data: bytes, signs: re.Pattern[str] | None = None) -> tuple[list[Cell], str]:
    """The cells that can be read, and what is wrong with the file, if anything.

    Given `signs`, it passes over the cells that have neither one of those nor any output.
    """
    damage = ""
    try:
        text, damage = (decode(data), "") if len(data) < _SMALL else _thinned(data)
        whole = table(json.loads(text, strict=False))
        check_format(table(table(whole.get("metadata")).get("kinematics")), "The notebook")
        cells = whole.get("cells")
    except InputError as error:
        return [], str(error)
    except (ValueError, RecursionError):
        cells, cut = _salvage(text)
        damage = cut or damage
    # A cell that has lost its text is missing, not blank.
    cells = [c for c in cells if _is_text(table(c).get("source"))] if isinstance(cells, list) else []
    if not cells:
        return [], "The file is not a notebook, or is too damaged to read." if data else "The file is empty."
    if len(cells) > MAX_CELLS:
        return [], f"The notebook has {len(cells):,} cells, and the limit is {MAX_CELLS:,}."
    found, size = [], 0
    for cell in cells:
        if signs and not (cell.get("outputs") or signs.search(joined(cell["source"]))):
            continue
        found.append(_cell(cell, strip=size <= MAX_CODE))
        size += len(found[-1].source)
    return found, damage


def _thinned(data: bytes) -> tuple[str, str]:
    from .thinning import thinned  # numpy is slow to import, and seldom needed

    data, lost = thinned(decode(data).encode(errors="replace") if b"\0" in data[:400] else data)
    return decode(data), "The notebook holds too much output for all of it to be read." * lost


def _is_text(source: object) -> bool:
    return isinstance(source, str) or isinstance(source, list) and set(map(type, source)) <= {str}


def _salvage(text: str) -> tuple[list[Any], str]:
    """The whole cells that come before the break in a file that was cut short."""
    cells: list[Any] = []
    between = re.compile(r"\s*,\s*")
    decoder = json.JSONDecoder(strict=False)
    gap = re.search(r'"cells"\s*:\s*\[\s*', text)
    while gap and len(cells) <= MAX_CELLS:
        try:
            cell, end = decoder.raw_decode(text, gap.end())
        except (ValueError, RecursionError):
            break
        cells.append(cell)
        if text[end : end + 100].lstrip().startswith("]"):
            return cells, ""
        gap = between.match(text, end)
    return cells, f"The file is cut short or damaged after cell {len(cells)}."


def _cell(cell: dict[str, Any], strip: bool) -> Cell:
    metadata, outputs, count = table(cell.get("metadata")), cell.get("outputs"), cell.get("execution_count")
    ids = (cell.get("id"), metadata.get("id"), table(metadata.get("nbgrader")).get("grade_id"))
    source = joined(cell.get("source"))
    kept = table(table(metadata.get("kinematics")).get("kept"))
    if strip and len(source) > 500:
        source = _without_base64(source)
    return Cell(
        kind=str(cell.get("cell_type")),
        source=printable(source[:MAX_CELL]).replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " "),
        ids=frozenset(name for name in ids if isinstance(name, str)),
        outputs=[table(output) for output in outputs] if isinstance(outputs, list) else [],
        count=count if isinstance(count, int) else None,
        attachments=table(cell.get("attachments")),
        cut=len(source) > MAX_CELL,
        boxes=tuple(printable(box[:200]) for box in kept.values() if isinstance(box, str)),
    )


def _without_base64(source: str) -> str:
    """Only as far as a cell is read."""
    pieces, at, room = [], 0, MAX_CELL
    while room > 0 and (found := _BASE64.search(source, at, at + room + 500)):
        pieces += [source[at : found.start()], "…"]
        room -= found.start() - at + 1
        at = (_BASE64.match(source, found.start()) or found).end()
    return "".join([*pieces, source[at : at + MAX_CELL + 1]])


def table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def joined(value: object) -> str:
    """A notebook stores text either whole or as a list of lines."""
    if isinstance(value, list):
        return "".join([line for line in value if isinstance(line, str)])
    return value if isinstance(value, str) else ""
