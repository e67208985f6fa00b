"""What one command read, kept for good: each page's reading in a JSON file, and its picture in a zip."""

import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from assignments.course_folder import Course
from assignments.storage import read_stored, stored, write_whole

from ...scans.readings import VERSION, PageReading
from ..arrivals import received_folder
from ..receiving import digest_of


@dataclass(frozen=True)
class PilePage:
    """Scan `number` is page `index` of the file that came as `file`, and is `kept` under its digest.

    One that was `refused` has no picture, and if that was the whole file, no index. A person may have `named` it.
    """

    number: int
    file: str
    kept: str
    index: int
    reading: PageReading = field(repr=False)
    refused: bool = False
    named: bool = False
    batch: str = ""

    def __str__(self) -> str:
        return f"scan {self.number} ({self.source})"

    @property
    def source(self) -> str:
        paged = self.index > 1 or self.index and self.file.lower().endswith(".pdf")
        return f"page {self.index} of {self.file}" if paged else self.file

    @property
    def picture(self) -> str:
        """What `picture_at` takes."""
        return "" if self.refused else f"{self.batch}/{self.number}"


def scans_folder(course: Course, assignment: str) -> Path:
    return received_folder(course, assignment) / "scans"


def spool_batch(spool: Path, read: Iterable[tuple[PilePage, bytes]]) -> list[PilePage]:
    """Write a batch's two files in `spool`. Each picture goes to disk as it comes, or they would fill the memory."""
    pages, draft = [], spool / "pictures"
    with zipfile.ZipFile(draft, "w") as pictures:
        for page, picture in read:
            pages.append(page)
            pictures.writestr(zipfile.ZipInfo(f"{page.number}.jpg"), picture)
    data = stored({"reader": VERSION, "pages": [vars(p) | {"reading": p.reading.to_json()} for p in pages]})
    name = f"read-{digest_of(data)[:12]}"
    write_whole(spool / f"{name}.json", data)
    draft.replace(spool / f"{name}.zip")
    return [replace(page, batch=name) for page in pages]


def pages_of(course: Course, assignment: str, batch: str) -> tuple[PilePage, ...]:
    """None, if the instructor has gone on without a batch that was lost. Its pages are then missing."""
    path = scans_folder(course, assignment) / f"{batch}.json"
    return _pages(path) if path.exists() else ()


@lru_cache(maxsize=32)  # the file is named after its content
def _pages(path: Path) -> tuple[PilePage, ...]:
    return tuple(
        PilePage(**row | {"reading": PageReading.from_json(row["reading"]), "batch": path.stem})
        for row in read_stored(path)["pages"]
    )


def picture_at(course: Course, assignment: str, picture: str) -> bytes:
    """A JPEG, or nothing if it is lost."""
    batch, _, number = picture.partition("/")
    path = scans_folder(course, assignment) / f"{batch}.zip"
    with suppress(OSError, KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as pictures:
        return pictures.read(f"{number}.jpg")
    return b""
