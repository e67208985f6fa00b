"""The course's record of every sheet printed for scanning.

A printing is named after its content, and never changed. So a page is always read by the layout that it was
printed with, whatever has been reworded, reprinted or upgraded since.
"""

import base64
import hmac
import json
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from kinematics_core.errors import InputError

from ..course_folder import Course
from ..issued import Issued
from ..roster.students import Student
from ..storage import read_stored, write_stored, write_whole
from .layout import CornerCode, Printing, from_json, to_json


def course_code(course: Course) -> str:
    return _signed(course, b"course")[:3]


def printing_key(course: Course, content: bytes) -> str:
    """Signed with the course's secret, so that a code says nothing of whose it is."""
    return _signed(course, content)[:9]


def _signed(course: Course, content: bytes) -> str:
    return base64.b32encode(hmac.digest(course.secret, b"printing " + content, "sha256")).decode()


def blank_file(course: Course, key: str) -> Path:
    """The PDF exactly as it was printed."""
    return course.private / "printed" / f"{key}.pdf"


def keep_printing(course: Course, printing: Printing, pdf: bytes) -> None:
    blank = blank_file(course, printing.key)
    if not blank.exists():
        write_whole(blank, pdf)
    if not blank.with_suffix(".json").exists():
        write_stored(blank.with_suffix(".json"), to_json(printing))


def find_printing(course: Course, code: CornerCode) -> Printing | None:
    """None if this course has no record of that page."""
    printing = stored_printing(course, code.printing) if code.course == course_code(course) else None
    return printing if printing and 1 <= code.page <= len(printing.pages) else None


def stored_printing(course: Course, key: str) -> Printing | None:
    path = blank_file(course, key).with_suffix(".json")
    return _read(path, path.stat().st_mtime_ns) if path.exists() else None


@lru_cache(maxsize=400)
def _read(path: Path, written: int) -> Printing:
    try:
        return from_json(read_stored(path))
    except (KeyError, TypeError, IndexError):
        raise InputError(f"{path} is damaged. Restore it from a backup.") from None


def printings_of(issued: Issued) -> Iterator[Printing]:
    """Of any edition, the last to be printed first."""
    named = f'"assignment": {json.dumps(issued.name, ensure_ascii=False)}'.encode()
    for path in sorted(issued.course.private.glob("printed/*.json"), key=lambda p: -p.stat().st_mtime):
        if named in path.read_bytes():  # far quicker than parsing those of the other exams
            yield _read(path, path.stat().st_mtime_ns)


def owner_of(issued: Issued, printing: Printing) -> Student | None:
    """Whom it was printed for, even if their id has since passed to someone else. None if that is unclear."""
    course = issued.course
    people = [s for s in course.students + course.dropped if s.goes_by(printing.student)]
    if len(people) > 1:
        having = (s for s in people if issued.has(s.id))
        people = [s for s in having if tuple(v.seed for v in issued.variants(s.id)) == printing.seeds]
    if len(people) > 1:
        people = [student for student in people if student.name == printing.name]
    return people[0] if len(people) == 1 else None
