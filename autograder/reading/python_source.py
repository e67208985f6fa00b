"""The statements of a notebook cell, read as text and never run. A cell need not be valid Python."""

import ast
import hashlib
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

MAX_CELL = 50_000  # characters; no cell that a person types is longer
_SPARE_TRIES = 60  # at statements of several lines, in a cell that does not parse as a whole
_ASSIGNED = re.compile(r"\s*(\w+)\s*=(?!=)(.*)")
_NUMBERS = re.compile(r"[-+(\[\s]*\.?\d[\d\s.,()\[\]]*(?:[eE][-+]?\d+)?|[(\[][-+\d\s.,]+[)\]]")
_PLAIN = re.compile(r'(?:#[^\n\r]*\n)?(([A-Za-z_]\w*) = "([^"\\\n\r]*)")\n?', re.ASCII)
_QUOTES = re.compile('["“”„«»]')


@dataclass(frozen=True)
class Statement:
    """`typed` is the text that it assigns, if that can be told without running it. `comment` comes after.

    It `alters` a name by changing a part of its value, as in `speeds[0] = 3`.
    """

    digest: str
    sets: frozenset[str]
    uses: frozenset[str] = frozenset()
    typed: str | None = None
    quoted: bool = False
    comment: str = ""
    alters: frozenset[str] = frozenset()


@lru_cache(maxsize=1024)  # most cells are the same in every student's notebook
def statements(source: str) -> Sequence[Statement]:
    if len(source) > MAX_CELL:
        return []
    source = printable(source).replace("\xa0", " ")
    if plain := _PLAIN.fullmatch(source):  # nearly every answer, and too many to parse them all
        return [Statement(_digest(plain[1]), frozenset([plain[2]]), typed=plain[3].strip(), quoted=True)]
    whole = _parse(source)
    return list(_line_by_line(source.split("\n"))) if whole is None else whole


def working(name: str, cells: Iterable[str]) -> list[str]:
    """Digests of the statements that gave `name` its value when `cells` ran: its own, then its inputs'."""
    wanted, found = {name}, []
    for cell in reversed(list(cells)):
        if not any(other in cell for other in wanted):
            continue
        for statement in reversed(statements(cell)):
            if statement.sets & wanted:
                found.append(statement.digest)
                wanted = (wanted - statement.sets) | statement.uses
    return found


def _digest(code: str) -> str:
    return hashlib.sha256("".join(code.split()).encode()).hexdigest()[:10]


def _parse(source: str) -> list[Statement] | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    lines = source.encode().splitlines()
    return [_statement(node, lines) for node in body]


def _text(node: ast.stmt | ast.expr, lines: list[bytes]) -> str:
    span = lines[node.lineno - 1 : node.end_lineno]
    span[-1] = span[-1][: node.end_col_offset]
    span[0] = span[0][node.col_offset :]
    return b"\n".join(span).decode(errors="replace")


def _statement(node: ast.stmt, lines: list[bytes]) -> Statement:
    digest = _digest(_text(node, lines))
    names = [name for name in ast.walk(node) if isinstance(name, ast.Name)]
    sets = frozenset(name.id for name in names if isinstance(name.ctx, ast.Store))
    uses = frozenset(name.id for name in names if isinstance(name.ctx, ast.Load))
    if isinstance(node, ast.FunctionDef):
        return Statement(digest, frozenset([node.name]), uses - sets)
    if isinstance(node, ast.AugAssign):
        return Statement(digest, sets, uses | sets)
    if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        if all(isinstance(target, ast.Name) for target in targets):
            value = node.value
            rest = lines[(node.end_lineno or node.lineno) - 1][node.end_col_offset :].lstrip(b" \t;")
            comment = rest[1:].decode(errors="replace").strip() if rest.startswith(b"#") else ""
            if isinstance(value, ast.JoinedStr) and len(value.values) == 1:
                value = value.values[0]
            if isinstance(value, ast.Constant) and isinstance(value.value, str | None):
                typed = printable(value.value or "").strip()
                return Statement(digest, sets, typed=typed, quoted=True, comment=comment)
            text = _text(node.value, lines)
            if len(text) < 100 and _NUMBERS.fullmatch(text):
                return Statement(digest, sets, typed=text, comment=comment)
    changed = [part for part in ast.walk(node) if isinstance(getattr(part, "ctx", None), ast.Store)]
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        changed.append(node.value.func)
    wholes = (part.value for part in changed if isinstance(part, ast.Subscript | ast.Attribute))
    return Statement(digest, sets, uses, alters=frozenset(w.id for w in wholes if isinstance(w, ast.Name)))


def _line_by_line(lines: list[str]) -> Iterator[Statement]:
    start, spare = 0, _SPARE_TRIES
    while start < len(lines):
        end = start + 1
        if assigned := _ASSIGNED.match(lines[start]):
            last = min(len(lines), end + spare // 3)
            while (parsed := _parse("\n".join(lines[start:end]).lstrip())) is None and end < last:
                end, spare = end + 1, spare - 1
            if parsed is None:
                parsed, end = [_mistyped(assigned[1], assigned[2])], start + 1
            yield from parsed
        start = end


def _mistyped(name: str, value: str) -> Statement:
    """An answer whose quotes are curly, doubled, unmatched or forgotten."""
    typed, _, comment = value.partition("#")
    typed = _QUOTES.sub(" ", typed).strip().strip("'‘’`").strip()
    digest = _digest(f"{name}={value}")
    return Statement(digest, frozenset([name]), typed=typed, quoted=True, comment=comment.strip())


def printable(text: str) -> str:
    """JSON and Python's escapes can spell characters that no file or database will take."""
    return text.encode(errors="replace").decode().replace("\0", "")
