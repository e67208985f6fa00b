"""Spreadsheets as rows of text: reading CSV, TSV, .xlsx and .ods however they were saved, and writing."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import read_bytes

from .code_pages import decode_names

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 60_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 2_000
HEADER_WITHIN = 50  # rows that are not empty

_SEPARATORS = ",;\t|"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, all as wide as each other, by the numbers that a spreadsheet shows.

    `verbatim` has the same rows with their line breaks and spaces, for cells that must go back unchanged.
    """

    name: str
    rows: dict[int, list[str]]
    code_page: str | None = None
    verbatim: dict[int, list[str]] = field(default_factory=dict, compare=False, repr=False)


def read_sheets(
    path: str | Path, is_heading: Callable[[str], bool], encoding: str | None = None
) -> list[Sheet]:
    """The visible sheets of a file. Known headings settle the separator and code page of a text file."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, str(path))
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError(
            f"{path} is an old Excel file, has a password, or is a PDF. Save it as .xlsx or CSV UTF-8."
        )
    text, code_page = decode_names(data, str(path), encoding, is_heading)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}, holds a NUL byte. Save it as .xlsx or CSV UTF-8.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{path} is a web page or XML. Open it and save it as .xlsx or CSV UTF-8.")
    return [_sheet("", _split(text, str(path), is_heading), str(path), code_page)]


def clean(text: str) -> str:
    """Text without what nobody sees: odd spaces, direction marks, accents stored apart from their letters."""
    if re.search("[ÃÄÅ][^\x00-\x7f]", text):
        with suppress(UnicodeError):  # UTF-8 that Excel opened as Windows text and saved again: "ZoÃ«"
            text = text.encode("cp1252").decode("utf-8")
    text = re.sub("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def _sheet(
    name: str, rows: Iterable[tuple[int, list[str]]], source: str, code_page: str | None = None
) -> Sheet:
    kept: dict[int, list[str]] = {}
    verbatim = {}
    for number, row in rows:
        while row and not row[-1].strip():
            row.pop()
        if len(row) > MAX_COLUMNS or len(kept) > MAX_ROWS:
            raise InputError(f"{source} is past the limit of {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns.")
        cells = [_unwrap(clean(cell)) if cell else "" for cell in row]
        if any(cells):
            kept[number], verbatim[number] = cells, row
    width = max(map(len, kept.values()), default=0)
    for row in (*kept.values(), *verbatim.values()):
        row += [""] * (width - len(row))
    return Sheet(name, kept, code_page, verbatim)


def _unwrap(cell: str) -> str:
    """Undo the two ways of telling a spreadsheet that a cell is text: ="007" and '007."""
    wrapped = re.fullmatch(r'="([^"]*)"|\'([-+=@\d].*)', cell)
    return wrapped[1] or wrapped[2] or "" if wrapped else cell


def _split(text: str, source: str, is_heading: Callable[[str], bool]) -> Iterator[tuple[int, list[str]]]:
    # A line break inside a cell stays as it is, unless the file's own are of some odd kind.
    if re.search(r"\r(?!\n)", text):
        text = re.sub(r"\r+\n?", "\n", text)

    def fit(separator: str) -> tuple[int, int]:
        lines = [line[:20_000] for line in text[:200_000].split("\n") if line.strip()][:HEADER_WITHIN]
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        headings = max((sum(is_heading(clean(cell)) for cell in row[:40]) for row in rows), default=0)
        return headings, max(widths.values(), default=0)

    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\r?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=fit)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # A quote that is never closed swallows the rows after it, and their students with them.
            if any("\n" in cell and cell.count(separator) >= max(len(row) - 1, 1) for cell in row):
                _check_quotes(text.split("\n")[line - 1 : reader.line_num], separator)
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f'{source}, row {line}: a quotation mark (") is opened and not closed.') from None


def _check_quotes(lines: list[str], separator: str) -> None:
    list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))


def _workbook(data: bytes, source: str) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes.")
            if "content.xml" in archive.namelist():
                tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_ODS}table")
                return [_sheet(t.get(f"{_ODS}name", ""), _ods_rows(t), source) for t in tables]
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [_sheet(sheet.title, _xlsx_rows(sheet), source) for sheet in visible]
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in many ways, deep inside the libraries
        raise InputError(f"{source} is damaged, or is not an .xlsx or .ods spreadsheet.") from None


def _xlsx_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    for number, row in enumerate(sheet.iter_rows(), 1):
        yield number, ["" if cell.value is None else _shown(cell.value, cell.number_format) for cell in row]


def _shown(value: object, number_format: str | None) -> str:
    """A cell as text. An id is often stored as a number, with its leading zeros in the format."""
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1:
        return str(value)
    digits = str(int(value))
    pattern = (number_format or "").split(";")[0]
    pieces = re.findall(r'"[^"]*"|\\.|[-0# ]', pattern)
    if value < 0 or "0" not in pieces or "".join(pieces) != pattern:
        return digits
    places = [index for index, piece in enumerate(pieces) if piece in "0#"]
    shown = [piece.strip('"').removeprefix("\\") for piece in pieces]
    for index in reversed(places):
        take = len(digits) if index == places[0] else 1
        shown[index], digits = digits[-take:] or pieces[index].strip("#"), digits[:-take]
    return "".join(shown)


def _ods_rows(table: ElementTree.Element) -> Iterator[tuple[int, list[str]]]:
    number = 1
    for row in table.iter(f"{_ODS}table-row"):
        cells: list[str] = []
        for cell in row:
            for space in cell.iter(f"{_ODS_TEXT}s"):
                space.text = " "
            text = "\n".join("".join(line.itertext()) for line in cell.findall(f"{_ODS_TEXT}p"))
            repeats = int(cell.get(f"{_ODS}number-columns-repeated", 1))
            cells += [text] * min(repeats, MAX_COLUMNS + 1 - len(cells))
        repeats = int(row.get(f"{_ODS}number-rows-repeated", 1))
        if any(cells):
            yield from ((number + copy, list(cells)) for copy in range(repeats))
        number += repeats


def csv_text(rows: Iterable[Iterable[object]], *, quoted: bool = False, line_end: str = "\r\n") -> str:
    """CSV in which no text can be taken for a formula: an apostrophe goes before any that could."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL, lineterminator=line_end)
    for row in rows:
        writer.writerow(f"'{cell}" if _is_formula(cell) else cell for cell in row)
    return file.getvalue()


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))


def xlsx_bytes(sheets: dict[str, list[list[Any]]]) -> bytes:
    """A workbook with a header on each sheet. Text stays text, and so does what is typed into a "" cell."""
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        _put(sheet, rows, 1)
        for heading, values in zip(sheet[1], zip(*rows, strict=True), strict=True):
            heading.font = Font(bold=True)
            longest = max(len(str(value or "")) for value in values)
            sheet.column_dimensions[heading.column_letter].width = min(max(longest + 3, 12), 60)
        sheet.freeze_panes = "B2"
    return _saved(book)


def xlsx_extended(path: Path, sheet_name: str, rows: list[list[Any]]) -> bytes:
    """A workbook with more rows below the last that has anything in it.

    Formulas become their values, since nothing here could work them out again.
    """
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(read_bytes(path, MAX_BYTES)), data_only=True)
            sheet = book[sheet_name]
    except Exception:
        raise InputError(f"{path} is damaged, or is not an .xlsx spreadsheet.") from None
    filled = [number for number, row in enumerate(sheet.values, 1) if any(cell is not None for cell in row)]
    _put(sheet, rows, filled[-1] + 1)
    return _saved(book)


def _put(sheet: Any, rows: list[list[Any]], first: int) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    for number, row in enumerate(rows, first):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub("", value) or None
                cell.data_type, cell.number_format = "s", "@"
            else:
                cell.value = value


def _saved(book: Any) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
