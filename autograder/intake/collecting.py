"""Taking a platform's zip, a folder or answers from paper into nbgrader's submitted/. Every file is kept."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from kinematics_core.errors import InputError

from . import typed_in
from .archives import Entry, Unpacker, saved_at
from .arrivals import PAPER, Arrival, Received, utc
from .file_names import Directory
from .moodle_worksheet import read_worksheet
from .placing import Collected, place_all
from .receiving import meet_expected, receive, receive_worksheet
from .senders import Matcher


@dataclass(frozen=True)
class Settlements:
    """The instructor's word on files, by their numbers. It is remembered.

    `by_notebook` gives each file from a sender who is not in the class to the student named in it.
    `notebooks_only` says whether pictures, and files that are not notebooks, hold nothing but working.
    """

    assign: Mapping[int, str] = field(default_factory=dict)
    ignore: Iterable[int] = ()
    times: Mapping[int, datetime] = field(default_factory=dict)
    by_notebook: bool = False
    notebooks_only: bool | None = None


def collect(
    course: Course,
    assignment: str,
    source: Path | None = None,
    settlements: Settlements | None = None,
    *,
    zone: tzinfo | None = None,
    file_times: bool = False,
    worksheet: Path | None = None,
    encoding: str | None = None,
    progress: Callable[[Any], Iterable[Entry]] = iter,
) -> Collected:
    """Add the files in `source` to those already received, and put each student's latest in submitted/.

    `zone` is that of the platform's clock, if not the assignment's. With `file_times`, a file whose name
    gives no time was handed in when it was last saved. Moodle's grading `worksheet` gives better times.
    """
    with course.locked():
        issued = Issued.open(course, assignment)
        received = Received.open(course, issued.name)
        directory = Directory(course.students + course.dropped, issued.name)
        sheet = worksheet and read_worksheet(worksheet, encoding)
        seen: list[Arrival] = []
        on_paper = source is not None and source.suffix.lower() in typed_in.SUFFIXES and not source.is_dir()
        if source:
            _check_source(course, source)
        if source and on_paper:
            seen = _receive_paper(issued, received, source, encoding, directory)
        elif source:
            count = len(received.arrivals)
            entries = progress(Unpacker(source, lambda name: bool(directory.mentioned(name))))
            if not (seen := receive(received, entries, directory, zone, file_times and not sheet)):
                raise InputError(f"{source} holds no submissions.")
            if not sheet:
                meet_expected(received, received.arrivals[count:], directory)
        if sheet:
            receive_worksheet(received, sheet, seen, directory, zone)
        _settle(issued, received, settlements or Settlements(), zone or issued.assignment.clock.zone)
        collected = place_all(issued, received)
    if on_paper:
        counted = collected.matches.counted.items()
        collected.emptied.extend(who for who, file in counted if file.on_paper and file not in seen)
    return collected


def enrolled(course: Course, student_id: str) -> Student:
    if student := course.student(student_id):
        return student
    if course.former(student_id):
        raise InputError(f"'{student_id}' has dropped. Enrol them again first.")
    raise InputError(f"'{student_id}' is not in the class. Use an id as `kinematics roster` shows it.")


def _check_source(course: Course, source: Path) -> None:
    if any(source.resolve().is_relative_to(course.root / own) for own in ("submitted", "received")):
        raise InputError(f"{source} is already part of the course. Run `kinematics grade`.")
    if course.root.is_relative_to(source.resolve()):
        raise InputError(f"{source} holds the whole course. Put the submissions in their own folder.")


def _receive_paper(
    issued: Issued, received: Received, source: Path, encoding: str | None, directory: Directory
) -> list[Arrival]:
    notebooks, saved = typed_in.paper_notebooks(issued, source, encoding), saved_at(source)
    rows = [
        (file, issued.course.student(file.claimed_id or "")) for file in received.arrivals if file.on_paper
    ]
    earlier = [(file, student.id) for file, student in rows if student and student.id in notebooks]
    # A student's row replaces any that they had, and so does the word that they were absent.
    for file, _ in earlier:
        file.withdrawn = True
    entries = [Entry(f"{PAPER}/{folder_name(id)}", saved, data) for id, data in notebooks.items() if data]
    seen = receive(received, entries, directory, None, False)
    chosen = {student: file for file, student in earlier if file.owner == student}
    for file in seen:
        if (before := chosen.get(file.claimed_id or "")) and before is not file:
            file.owner, file.overrules, before.owner, before.overrules = before.owner, before.overrules, "", 0
    return seen


def _settle(issued: Issued, received: Received, settlements: Settlements, zone: tzinfo | None) -> None:
    course, assign = issued.course, dict(settlements.assign)
    if settlements.by_notebook:
        matcher = Matcher(issued, received)
        matches = matcher.match()
        strangers = [doubt for doubt in matches.doubts if not matcher.upload(doubt.arrival).students]
        strangers = [doubt for doubt in strangers if not doubt.arrival.fault]
        for doubt in strangers:
            alone = sum(other.students == doubt.students for other in strangers) == 1
            if alone and len(doubt.students) == 1 and not doubt.students & set(matches.counted):
                assign.setdefault(doubt.arrival.number, *doubt.students)
    for number, student_id in assign.items():
        arrival, student = received.arrival(number), enrolled(course, student_id)
        if arrival.fault:
            raise InputError(f"Cannot mark {arrival}: {arrival.fault}. Use --ignore {number}.")
        for other in received.arrivals:
            if other.owner == student.id:
                other.owner, other.overrules = "", 0
        arrival.owner, arrival.overrules = student.id, len(received.arrivals)
        arrival.ignored = arrival.withdrawn = False
    for number in settlements.ignore:
        received.arrival(number).ignored = True
    for number, time in settlements.times.items():
        received.arrival(number).stated_time = utc(time, zone).isoformat()
    if settlements.notebooks_only is not None:
        received.notebooks_only = settlements.notebooks_only
