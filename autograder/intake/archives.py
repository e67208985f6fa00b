"""The files in a zip or a folder of submissions, one at a time and within limits.

Only scans are unpacked to disk, and a name from an archive is never used as a path.
"""

import errno
import io
import os
import re
import shutil
import stat
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO

from assignments.spreadsheets.rows import clean
from kinematics_core.errors import InputError

from ..reading.cells import MAX_NOTEBOOK_BYTES
from .arrivals import utc

MAX_FILES = 20_000
MAX_TOTAL_BYTES = 4_000_000_000
MAX_INNER_FILES = 5_000
MAX_INNER_BYTES = 200_000_000
MAX_SCAN_BYTES = 1_000_000_000
MAX_NESTING = 2  # zips inside the zip or folder

NOT_A_NOTEBOOK = "it is not a notebook"

_CLUTTER = re.compile(
    r"(?i)(^|/)(__MACOSX|\.ipynb_checkpoints|\.virtual_documents|__pycache__|\.git|\.?venv)/"
    r"|(^|/|_)(\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|submission_secret\.txt)$|^index\.html?$"
)
_SCAN = re.compile(r"(?i)\.(pdf|jpe?g|png|tiff?|hei[cf])$")
_NAME_CODE_PAGES = ("cp437", "cp850", "cp1252", "cp852", "cp866", "cp857", "cp932", "gb18030", "cp949")


@dataclass(frozen=True)
class Member:
    """`fault` says why `data` is not a notebook or a timestamp.txt, or why there is none. `saved` is UTC.

    `dated` is the time of the outermost file, which the student did not set. A zip gives it no zone.
    A file that may be a scan is `spooled` to disk, and has no `data`.
    """

    path: str
    saved: datetime
    data: bytes = b""
    fault: str = ""
    dated: datetime | None = None
    spooled: Path | None = None

    def unspooled(self) -> "Member":
        """As it would have been read, had it not been taken for a scan."""
        fits = self.spooled and self.spooled.exists() and self.spooled.stat().st_size <= MAX_NOTEBOOK_BYTES
        return replace(self, data=self.spooled.read_bytes() if self.spooled and fits else b"", spooled=None)


@dataclass(frozen=True)
class _File:
    path: str
    dated: datetime | None
    size: int
    open: Callable[[], IO[bytes]]
    fault: str = ""


class Unpacker:
    """`names_someone` settles the code page of a name that an old zip program did not mark.

    With a `spool`, PDFs and pictures are copied there.
    """

    def __init__(self, source: Path, names_someone: Callable[[str], bool], spool: Path | None = None) -> None:
        self.source, self.names_someone, self.spool = source, names_someone, spool
        self._spooled = 0
        self.files = self.bytes = 0

    def __iter__(self) -> Iterator[Member]:
        if self.source.is_dir():
            yield from self._entries(self._in_folder(), 0)
        elif self.source.suffix.lower() == ".ipynb" or may_be_scan(self.source.name):
            yield from self._entries([_on_disk(self.source.resolve(), self.source.name)], 0)
        else:
            with self.source.open("rb") as file:
                try:
                    archive = _open_zip(file, MAX_FILES)
                except InputError as error:
                    raise InputError(f"Cannot collect {self.source}: {error}.") from None
                yield from self._entries(self._in_zip(archive, ""), 0)

    def _in_folder(self) -> list[_File]:
        files = []
        for folder, folders, names in os.walk(self.source, onerror=_raise):
            here = Path(folder)
            folders[:] = sorted(name for name in folders if not _CLUTTER.search(f"{name}/"))
            self._spend(len(folders), 0)
            for name in sorted(names) + [name for name in folders if (here / name).is_symlink()]:
                files.append(_on_disk(here / name, (here / name).relative_to(self.source).as_posix()))
                self._spend(0, 0, len(files))
        return files

    def _in_zip(self, archive: zipfile.ZipFile, within: str) -> list[_File]:
        files = []
        for info in archive.infolist():
            fault = ""
            if stat.S_ISLNK(info.external_attr >> 16):
                fault = "it is a link, not a file"
            elif info.flag_bits & 1:
                fault = "it has a password"
            elif info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # The other methods cannot be unpacked a bounded piece at a time.
                fault = "it is compressed in an unusual way; unpack the zip, and collect the folder"
            path = within + _readable(self._name(info).replace("\\", "/"))
            if not path.endswith("/"):
                files.append(_File(path, _dated(info), info.file_size, partial(archive.open, info), fault))
        return files

    def _name(self, info: zipfile.ZipInfo) -> str:
        try:
            raw = info.filename.encode("cp437")
        except UnicodeEncodeError:
            return info.filename
        if info.flag_bits & 0x800:
            return info.filename
        with suppress(UnicodeDecodeError):
            return raw.decode("utf-8")  # as macOS writes them, without saying so
        readings = (raw.decode(page, errors="replace") for page in _NAME_CODE_PAGES)
        return next(filter(self.names_someone, readings), info.filename)

    def _spend(self, files: int, size: int, waiting: int = 0) -> None:
        self.files, self.bytes = self.files + files, self.bytes + size
        if self.files + waiting > MAX_FILES or self.bytes > MAX_TOTAL_BYTES:
            raise InputError(
                f"{self.source} is past the limit of {MAX_FILES:,} files and {MAX_TOTAL_BYTES // 10**9} GB "
                "unpacked, so nothing was collected. Collect it in parts."
            )

    def _entries(self, files: list[_File], depth: int, outer: Member | None = None) -> Iterator[Member]:
        files = [file for file in files if not _CLUTTER.search(file.path)]
        # A file that is past its own limit is never read, and so does not stop the others.
        self._spend(len(files), sum(file.size for file in files if file.size <= self._limit(file)))
        for file in files:
            if self.spool and may_be_scan(file.path):
                self._spooled += 1
                yield replace(_spool(file, self.spool / str(self._spooled)), dated=(outer or file).dated)
                continue
            entry = replace(_read(file), dated=(outer or file).dated)
            if entry.fault or not _is_zip(file):
                yield entry
                continue
            try:
                inner = self._inner(entry, depth + 1)
            except InputError as error:
                yield replace(entry, fault=str(error))
                continue
            yield from self._entries(inner, depth + 1, entry)

    def _limit(self, file: _File) -> int:
        return MAX_SCAN_BYTES if self.spool and may_be_scan(file.path) else _limit(file)

    def _inner(self, entry: Member, depth: int) -> list[_File]:
        if depth > MAX_NESTING:
            raise InputError(f"zips are nested deeper than the limit of {MAX_NESTING}")
        files = self._in_zip(_open_zip(io.BytesIO(entry.data), MAX_INNER_FILES), entry.path + "/")
        if not files:
            raise InputError("the zip is empty")
        if sum(file.size for file in files) > MAX_INNER_BYTES:
            raise InputError(f"it unpacks to more than the limit of {MAX_INNER_BYTES // 10**6} MB")
        return files


def _raise(error: OSError) -> None:
    raise error


def _readable(name: str) -> str:
    return clean(re.sub("[\x00-\x1f\ud800-\udfff]", "?", name))[:1000]


def saved_at(path: Path) -> datetime:
    return datetime.fromtimestamp(max(path.lstat().st_mtime, 0), UTC).replace(tzinfo=None)


def _on_disk(path: Path, name: str) -> _File:
    status = path.lstat()
    fault = "" if stat.S_ISREG(status.st_mode) else "it is a link, not a file"
    saved = saved_at(path).replace(tzinfo=UTC)
    dated = saved if saved.year > 1980 else None  # a copy that kept no time
    return _File(_readable(name), dated, status.st_size, lambda: path.open("rb"), fault)


def _dated(info: zipfile.ZipInfo) -> datetime | None:
    """A program that keeps no times writes the first day of 1980, or nonsense."""
    with suppress(ValueError):
        return datetime(*info.date_time) if info.date_time[0] > 1980 else None
    return None


def _open_zip(file: IO[bytes], most: int) -> zipfile.ZipFile:
    # The count is in the zip's last record. Reading it first spares listing a million entries.
    file.seek(max(file.seek(0, os.SEEK_END) - 66_000, 0))
    _, found, record = file.read().rpartition(b"PK\x05\x06")
    count = int.from_bytes(record[6:8], "little") if found else 0
    if count <= most:
        try:
            archive = zipfile.ZipFile(file)
        except Exception:  # a damaged zip fails in many ways
            raise InputError("it is not a zip, or is damaged or not fully downloaded") from None
        if len(archive.infolist()) <= most:
            return archive
    raise InputError(f"it holds more than the limit of {most:,} files")


def _is_zip(file: _File) -> bool:
    return file.path.lower().endswith(".zip")


def may_be_scan(name: str) -> bool:
    return bool(_SCAN.search(name))


def _spool(file: _File, path: Path) -> Member:
    fault = file.fault
    if not fault and file.size > MAX_SCAN_BYTES:
        fault = f"it is larger than the limit of {MAX_SCAN_BYTES // 10**6:,} MB"
    if not fault:
        with path.open("wb") as copy:
            try:
                with file.open() as stream:
                    shutil.copyfileobj(stream, copy)
            except Exception as error:
                if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                    raise
                fault = "it is damaged, or cannot be opened"
    return Member(file.path, _saved(file), fault=fault or NOT_A_NOTEBOOK, spooled=path)


def _saved(file: _File) -> datetime:
    return utc(file.dated, None) if file.dated else datetime(1980, 1, 1)


def _limit(file: _File) -> int:
    return MAX_INNER_BYTES if _is_zip(file) else MAX_NOTEBOOK_BYTES


def _read(file: _File) -> Member:
    wanted = _is_zip(file) or re.search(r"(?i)\.ipynb$|(^|/)timestamp\.txt$", file.path)
    fault, data = file.fault, b""
    if not fault and file.size > _limit(file):
        fault = f"it is larger than the limit of {_limit(file) // 10**6} MB" if wanted else NOT_A_NOTEBOOK
    if not fault:
        try:
            with file.open() as stream:
                data = stream.read(file.size)
            # Browsers and mail programs save notebooks as .json or .txt, or with no ending.
            if not wanted and not re.match(rb'(?s)\W{0,9}\{.*"(cells|nbformat|kernelspec)"\s*:', data[:4096]):
                fault = NOT_A_NOTEBOOK
        except Exception:
            fault = "it is damaged, or cannot be opened"
    return Member(file.path, _saved(file), data, fault)
