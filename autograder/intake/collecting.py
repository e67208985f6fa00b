"""Taking a platform's zip, a folder, scans or answers from paper into nbgrader's submitted/. Every file is kept."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import refusal, remedy
from assignments.parallel import Progress
from assignments.roster.headings import fold
from assignments.roster.ids import folder_name
from assignments.roster.students import listed
from assignments.scanned.printings import printings_of
from kinematics_core.errors import InputError

from . import typed_in
from .archives import Member, may_be_scan, saved_at
from .arrivals import PAPER, SCANS, Received, utc
from .choosing import match
from .file_names import Directory
from .moodle_worksheet import GradingWorksheet, read_worksheet
from .pile.taking import Feeder, PageWords, feeder
from .pile.transcripts import write_transcripts
from .placing import Collected, place_all
from .receiving import Facts, reading, receive
from .record import IntakeRecord
from .senders import origins
from .upkeep import guard_work, saved_record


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
    pages: PageWords = PageWords()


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
    progress: Callable[[Any], Iterable[Member]] = iter,
    page_progress: Progress = iter,
) -> Collected:
    """Add the files in `source` to those already received, and put each student's latest in submitted/.

    `zone` is that of the platform's clock, if not the assignment's. With `file_times`, a file whose name
    gives no time was handed in when it was last saved. Moodle's grading `worksheet` gives better times.
    """
    settlements = settlements or Settlements()
    with course.locked(), ExitStack() as stack:
        issued = Issued.open(course, assignment)
        up_to_date(issued)
        replay, scans = IntakeRecord(course, issued.name), stack.enter_context(feeder(issued))
        received, directory, facts = replay.received, replay.directory, Facts()
        sheet = read_worksheet(worksheet, encoding) if worksheet else None
        if source:
            _check_source(issued, source)
        if source and source.suffix.lower() in typed_in.SUFFIXES and not source.is_dir():
            notebooks, saved = typed_in.paper_notebooks(issued, source, encoding), saved_at(source)
            rows = [
                Member(f"{PAPER}/{folder_name(id)}", saved, data) for id, data in notebooks.items() if data
            ]
            facts = {"rows": list(notebooks), "came": receive(received, replay.numbers, rows, directory)}
        elif source:
            entries = progress(scans.others(source, directory))
            came = receive(received, replay.numbers, entries, directory, zone, file_times and not sheet)
            scans.read(source, page_progress, alone=all(row.get("fault") for row in came))
            if not (came or scans.facts or scans.repeated):
                raise InputError(f"{source} holds no submissions.")
            facts = {"came": came} if came else {}
        scans.settle(settlements.pages)
        if scans.facts:
            numbers = [
                (key, replay.numbers.of(SCANS, key), new) for key, new in sorted(scans.printings.items())
            ]
            facts |= {"pile": scans.facts, "printings": numbers}
        if sheet:
            paths = [file.path for file in received.arrivals] + [row["path"] for row in facts.get("came", ())]
            facts["worksheet"] = _worksheet(sheet, paths, directory, zone)
        seen = replay.take(facts, entry := len(course.history.entries) + 1)
        if settlements.assign or settlements.ignore or settlements.times or settlements.by_notebook:
            write_transcripts(scans.pile, received)
        facts |= _settled(issued, received, settlements, zone or issued.assignment.clock.zone)
        replay.settle(facts)
        if facts:
            words = " ".join([_words(facts, source, worksheet), *scans.words]).strip()
            student = "" if source else _about(issued, received, facts, scans)
            scans.keep()
            guard_work(course, issued.name)
            course.history.add("collect", words, issued.name, student, **facts, expected=replay.expected())
        collected = place_all(issued, received)
        collected = replace(
            collected, entry=entry * bool(facts), refused=scans.refused, repeated=scans.repeated
        )
    if "rows" in facts:
        counted = collected.matches.counted.items()
        collected.emptied.extend(
            who for who, file in counted if file.on_paper and not (file.printing or file in seen)
        )
    return collected


def up_to_date(issued: Issued) -> Received:
    """Mend what was handed in, and finish any placing that was cut short or that a later entry has outdated."""
    course, name = issued.course, issued.name
    with course.locked():
        guard_work(course, name)
        return saved_record(course, name) or place_all(issued, IntakeRecord(course, name).received).received


def _check_source(issued: Issued, source: Path) -> None:
    root = issued.course.root
    if any(source.resolve().is_relative_to(root / own) for own in ("submitted", "received")):
        raise refusal(f"{source} is already part of the course.", remedy("mark it", "grade", issued.name))
    if root.is_relative_to(source.resolve()):
        raise InputError(f"{source} holds the whole course. Put the submissions in their own folder.")
    if source.is_file() and may_be_scan(source.name) and not any(printings_of(issued)):
        why = f"No sheets of {issued.name} were printed for scanning, so {source.name} cannot be read."
        raise refusal(why, remedy("print some", "paper", issued.name, scan=True))


def _worksheet(sheet: GradingWorksheet, paths: list[str], directory: Directory, zone: tzinfo | None) -> Facts:
    """Moodle numbers the participants afresh for each assignment, so another's worksheet does not fit."""
    rows = {f"moodle {row.number}": row for row in sheet.rows}
    senders = {each.sender: each.name for each in map(directory.upload, paths) if each.platform == "moodle"}
    fits = [
        fold(name) in fold(row.identifier) or sorted(fold(name)) == sorted(fold(row.name))
        for sender, name in senders.items()
        if (row := rows.get(sender))
    ]
    if senders and not any(fits):
        raise InputError(
            f"The names and numbers in {sheet.path} are not those of the files from Moodle, so nothing was "
            "collected. Download the worksheet of the same assignment."
        )
    return {
        "rows": [asdict(row) for row in sheet.rows],
        "times": {number: reading(time, zone) for number, time in sheet.times().items()},
        "extensions": {number: max(reading(time, zone)) for number, time in sheet.extensions().items()},
    }


def _settled(issued: Issued, received: Received, settlements: Settlements, zone: tzinfo | None) -> Facts:
    assign = (_by_notebook(issued, received) if settlements.by_notebook else {}) | dict(settlements.assign)
    for file in map(received.arrival, assign):
        if not received.copy_of(file).exists():
            ignore = received.settling("ignore it", ignore=str(file.number))
            raise refusal(f"Cannot mark {file}: {file.fault or 'its copy is lost'}.", ignore)
    # One file stands for all the printings of a student's sheets.
    ignored = list(map(received.arrival, settlements.ignore))
    whose = {file.claimed_id for file in ignored if file.printing}
    ignored += [f for f in received.arrivals if f.printing and f.claimed_id in whose and f not in ignored]
    facts = {
        "assign": [(number, issued.course.enrolled(student).id) for number, student in assign.items()],
        "ignore": [file.number for file in ignored],
        "stated": [
            (received.arrival(n).number, utc(t, zone).isoformat()) for n, t in settlements.times.items()
        ],
        "notebooks_only": settlements.notebooks_only,
    }
    return {key: value for key, value in facts.items() if value not in (None, [])}


def _by_notebook(issued: Issued, received: Received) -> dict[int, str]:
    matches, claims = match(issued, received), defaultdict(list)
    for doubt in matches.doubts:
        origin = matches.origins[doubt.arrival.number]
        if not (origin.upload.students or doubt.arrival.fault):
            claims[doubt.students].append(doubt.arrival.number)
    return {
        numbers[0]: min(students)
        for students, numbers in claims.items()
        if len(numbers) == len(students) == 1 and not students & set(matches.counted)
    }


def _words(facts: Facts, source: Path | None, worksheet: Path | None) -> str:
    said = (
        [f"Took in {source.name}, with {len(facts['came'])} file(s)."] if source and "came" in facts else []
    )
    said += [f"Took the times and extensions from {worksheet.name}."] if worksheet else []
    if given := facts.get("assign"):
        said.append(f"Gave {listed([f'file {number} to {student}' for number, student in given], 5)}.")
    said += [f"Ignored file {listed(list(map(str, facts['ignore'])), 10)}."] if "ignore" in facts else []
    said += [f"File {n} was handed in at {t.replace('T', ' ')} UTC." for n, t in facts.get("stated", ())]
    if "notebooks_only" in facts:
        said.append(
            f"Scans and pictures {'hold only working' if facts['notebooks_only'] else 'may hold answers'}."
        )
    return " ".join(said)


def _about(issued: Issued, received: Received, facts: Facts, scans: Feeder) -> str:
    """The one student whom a settlement is about, if there is just one."""
    numbers = [
        *facts.get("ignore", ()),
        *(each[0] for key in ("assign", "stated") for each in facts.get(key, ())),
    ]
    found = origins(issued, received) if numbers else {}
    students = {found[number].owner or found[number].sender for number in numbers if number in found}
    students |= scans.students
    return min(students) if len(students) == 1 else ""
