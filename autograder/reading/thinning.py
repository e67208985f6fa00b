"""Makes a huge notebook's JSON safe to parse. Parsed, 49 MB of empty outputs would take 1.5 GB.

It works on the bytes, a piece at a time, and empties the cells' most crowded lists and tables.
"""

from collections.abc import Iterator

import numpy as np

from kinematics_core.errors import InputError

MAX_VALUES = 400_000
_PIECE = 1 << 20
_CELL = 3  # how deep a cell lies: in the notebook, in its list of cells


def thinned(data: bytes) -> tuple[bytes, bool]:
    """UTF-8 with few enough values, and whether any had to go."""
    starts, ends, sizes, total = _containers(data)
    kept = bytearray(data)
    _narrow(np.frombuffer(kept, np.uint8))
    emptied = []
    for index in np.argsort(-sizes, kind="stable"):
        if total <= MAX_VALUES:
            break
        emptied.append(index)
        total -= sizes[index]
    if total > MAX_VALUES:
        raise _too_many()
    view, at, pieces = memoryview(kept), 0, []
    for index in sorted(emptied):
        pieces.append(view[at : starts[index] + 1])
        at = ends[index]
    return b"".join([*pieces, view[at:]]), bool(emptied)


def _containers(data: bytes) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Where each list or table of a cell starts and ends, how many values it has, and how many the file has."""
    edges, counts, depth, total = [], [], 0, 0
    for offset, codes in _outside_strings(data):
        opens, closes = ((codes | 32) == ord(mark) for mark in "{}")  # and square brackets
        depths = depth + np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32)
        totals = total + np.cumsum(opens | (codes == ord(",")), dtype=np.int32)
        places = np.flatnonzero(opens & (depths == _CELL + 1) | closes & (depths == _CELL))
        edges.append(offset + places)
        counts.append(totals[places])
        depth, total = int(depths[-1]), int(totals[-1])
        if sum(map(len, edges)) > MAX_VALUES:
            raise _too_many()
    # A file that is cut short may end inside one.
    edge, count = np.concatenate([*edges, [len(data)]]), np.concatenate([*counts, [total]])
    return edge[:-1:2], edge[1::2], count[1::2] - count[:-1:2], total


def _outside_strings(data: bytes) -> Iterator[tuple[int, np.ndarray]]:
    """Piece by piece, with 0 for each byte of a string."""
    plain = np.frombuffer(data.replace(b"\\\\", b"__").replace(b'\\"', b"__"), np.uint8)
    within = False
    for offset in range(0, len(plain), _PIECE):
        codes = plain[offset : offset + _PIECE]
        inside = np.logical_xor.accumulate(codes == ord('"')) ^ within
        within = bool(inside[-1])
        yield offset, codes * ~inside


def _narrow(codes: np.ndarray) -> None:
    """One emoji makes Python keep every character of a text in four bytes, so each becomes question marks."""
    for offset in range(0, len(codes) - 3, _PIECE):
        piece = codes[offset : offset + _PIECE + 3]
        leads = np.flatnonzero((piece[:-3] >= 0xF0) & (piece[1:-2] >> 6 == 2) & (piece[2:-1] >> 6 == 2))
        for step in range(4):
            piece[leads + step] = ord("?")


def _too_many() -> InputError:
    return InputError(f"The notebook holds more than {MAX_VALUES:,} separate items.")
