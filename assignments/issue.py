"""Drawing each student's problems and freezing them. A problem that is handed out is never drawn again."""

import hashlib
import hmac
import json
import math
import re
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError

from .assignment_file import AssignmentFile, read_assignment
from .authoring.family import Family
from .authoring.notes import checked
from .class_families import about_problem, class_family, family_record, stored_family, todays_family
from .course_folder import Course, assignment_name
from .handouts import notebook
from .handouts.board import frozen_board
from .handouts.parcel import Parcel
from .issued import (
    Issued,
    check_replaceable,
    is_issued,
    keep_outline,
    matching_problems,
    read_outline,
    recall_handouts,
    source_file,
)
from .messages import refusal, remedy
from .parallel import MOST_WORKERS, Progress, each
from .roster.ids import plain_id
from .roster.students import listed
from .storage import write_stored, write_whole
from .variants import variant

# A variant is chosen to differ from those of a group this large. No family has room for more, and it bounds the work.
NEIGHBOURS = 100

_Seed = tuple[bytes, list[variant.Variant]]  # with the variant that the student had first, in a retry


@dataclass(frozen=True)
class Handout:
    """`edited` is a copy of the source notebook, if it had been changed by hand. `notes` are on its families."""

    issued: Issued
    new: int
    kept: int
    edited: Path | None = None
    notes: Sequence[str] = ()


def issue(
    course: Course,
    name: str,
    *,
    afresh: bool = False,
    progress: Progress = iter,
    to: Collection[str] | None = None,
) -> Handout:
    """Give problems to those of the class, or of `to`, who have none, and write nbgrader's source notebook."""
    name = assignment_name(name)
    with course.locked():
        assignment = read_assignment(course.assignment_file(name))
        if not course.students:
            raise refusal("The class is empty.", remedy("load a roster", "enrol", "FILE"))
        path, earlier = source_file(course, name), course.history.ever(name, "issue")
        if path.parent.exists() and not (is_issued(course, name) or earlier):
            raise InputError(f"{path.parent} belongs to another nbgrader assignment. Choose another name.")
        outline = read_outline(course, name) if is_issued(course, name) else {"round": 0}
        before, notes = outline, list[str]()
        if fresh := afresh or not outline["round"]:
            if afresh or earlier:
                check_replaceable(course, name)
            # A round that was taken back is never used again, since its page may still be about.
            rounds = [outline["round"], *(event.facts.get("round", 0) for event in earlier)]
            outline, notes = _outline(course, name, assignment, max(rounds) + 1)
        issued = Issued.of(course, name, assignment, outline)
        if fresh:
            # An issue that was cut short handed nothing out, and its file may have changed since.
            shutil.rmtree(issued.folder, ignore_errors=True)
        else:
            issued.guard()
        wanted = [student.id for student in course.students if to is None or student.id in to]
        if fresh and not wanted:
            raise InputError(
                f"Nobody is below the share that {name}.toml names, so there is no one to issue it to."
            )
        if new := [student_id for student_id in wanted if not issued.has(student_id)]:
            _check_none_lost(issued, new)
            _draw(issued, outline, new, progress)
            issued.guard()
            recall_handouts(course, name)
        text, edited = notebook.dumps(notebook.source_notebook(issued)), keep_edited(course, name, before)
        outline = outline | {"source": _wording(text.encode())}
        if new or outline != before:
            words = f"Issued {'new ' * afresh}problems to {listed(new, 3)}." if new else ""
            keep_outline(course, name, outline, words, round=outline["round"], fresh=fresh)
        write_whole(path, text)
    return Handout(issued, len(new), len(issued.students) - len(new), edited, notes)


def keep_edited(course: Course, name: str, outline: dict[str, Any]) -> Path | None:
    """Copy the source notebook, if it has been changed by hand since it was written."""
    path, written = source_file(course, name), outline.get("source")
    if (
        not (written and path.exists() and path.stat().st_size)
        or (found := _wording(path.read_bytes())) == written
    ):
        return None
    write_whole(edited := course.root / "edited" / f"{name}-{found}.ipynb", path.read_bytes())
    return edited


def _check_none_lost(issued: Issued, new: Sequence[str]) -> None:
    """Problems that an early release handed out have no copy until this release has seen them."""
    course, path = issued.course, source_file(issued.course, issued.name)
    call = rf'"{issued.edition}\\", student_id, \\"([\w+/=]+)'
    if not (packed := path.exists() and re.search(call, path.read_text("utf-8", "replace"))):
        return
    passed_on = {plain_id(old) for each in course.students + course.dropped for old in each.former_ids}
    parcel = Parcel(packed[1], issued.edition)
    for student_id in new:
        lost = course.within(issued.student_file(student_id))
        if parcel.lists(student_id) and plain_id(student_id) not in passed_on and not course.given_up(lost):
            raise refusal(
                f"{student_id} was given problems, but {lost} is lost. Restore it from a backup: any work "
                "that they have done would not fit new ones.",
                remedy("give them new ones all the same", "discard", lost),
            )


@dataclass(frozen=True)
class _Scratch(Course):
    """The course, with another folder in place of its private one."""

    folder: Path

    @property
    def private(self) -> Path:
        return self.folder


@contextmanager
def trial(course: Course, name: str, student_id: str) -> Iterator[Issued]:
    """The assignment as it is, or as it would be issued, for one student at least. Nothing is stored."""
    if is_issued(course, name):
        yield Issued.open(course, name)
        return
    assignment = read_assignment(course.assignment_file(name))
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(course.private / "secret", folder)
        outline, _ = _outline(course, name, assignment, 1)
        issued = Issued.of(_Scratch(course.root, Path(folder)), name, assignment, outline)
        for group in _groups([student.id for student in course.students]):
            if student_id in group:
                _draw(issued, outline, group[: group.index(student_id) + 1], iter)
        yield issued


def _wording(data: bytes) -> str:
    """A digest of a notebook's cells, which opening and saving it does not change."""
    with suppress(ValueError, KeyError, TypeError):
        data = json.dumps(["".join(cell["source"]) for cell in json.loads(data)["cells"]]).encode()
    return hashlib.sha256(data).hexdigest()[:8]


def _keyed(course: Course, *words: object) -> bytes:
    return hmac.digest(course.secret, "\0".join(map(str, words)).encode(), "sha256")


def _outline(
    course: Course, name: str, assignment: AssignmentFile, round_: int
) -> tuple[dict[str, Any], list[str]]:
    """What is frozen for the whole class, and any notes on its families."""
    problems, notes, first = [], [], _first(course, assignment)
    # A retry has the families as the class had them, whatever has been edited or upgraded since.
    had = (
        [read_outline(first[0].course, first[0].name)["problems"][place] for place in first[1]]
        if first
        else []
    )
    for number, entry in enumerate(assignment.problems, 1):
        with about_problem(name, number):
            if not (family := stored_family(course, entry, had[number - 1]) if had else None):
                notes += checked(family := todays_family(course, entry))
        problems.append(
            {
                "family": entry.family,
                **family_record(family),
                "chosen": sorted(entry.parts),
                "parts": [{"name": p.name, "kind": p.kind, "weight": p.weight} for p in family.parts],
                "written": bool(entry.written),
            }
        )
    return {
        "round": round_,
        "edition": _keyed(course, name, round_).hex()[:10],
        "strict_carries": True,
        "problems": problems,
    } | ({"retry": first[0].name} if first else {}), notes


def _first(course: Course, assignment: AssignmentFile) -> tuple[Issued, list[int]] | None:
    """What a retry is of, and the place there of each of its problems."""
    if not assignment.retry:
        return None
    first = Issued.open(Course(course.root), assignment.retry.of)
    if first.assignment.retry or first.name != assignment.retry.of:
        root = first.assignment.retry.of if first.assignment.retry else first.name
        raise InputError(f'A retry names the first assignment. Under [retry], write of = "{root}".')
    return first, matching_problems(first.assignment, assignment)


def _draw(issued: Issued, outline: dict[str, Any], new: Sequence[str], progress: Progress) -> None:
    """Each problem is drawn for each group of students apart, so the result is the same on any number of cores."""
    course = issued.course
    others = [student.id for student in course.students if issued.has(student.id)]
    theirs = [issued.variants(other) for other in others[-NEIGHBOURS:]]
    problems = []
    for index, frozen in enumerate(outline["problems"]):
        given = [variants[index] for variants in theirs]
        with about_problem(issued.name, index + 1):
            problems.append((class_family(issued, index, frozen, given), given))
    groups = _groups(new)
    # Later problems tend to take longest, so they go first, and no core is left with a long one at the end.
    order = [(index, number) for index in reversed(range(len(problems))) for number in range(len(groups))]
    order.sort(key=lambda task: task[1] // MOST_WORKERS)
    first = _first(course, issued.assignment)

    def seed(student_id: str, index: int) -> _Seed:
        had = [first[0].variants(student_id)[first[1][index]]] if first and first[0].has(student_id) else []
        return _keyed(course, issued.name, outline["round"], plain_id(student_id), index), had

    tasks = [(index, [seed(id_, index) for id_ in groups[number]]) for index, number in order]
    drawn = each(partial(_variants, problems), tasks, progress, seconds=0.015 * len(groups[0]))
    done = defaultdict[int, list[Any]](list)
    for (index, number), column in zip(order, drawn, strict=True):
        done[number].insert(0, column)
        if index == 0:
            for student_id, *own in zip(groups[number], *done.pop(number), strict=True):
                columns = zip(("variants", "figures", "boards"), zip(*own, strict=True), strict=True)
                write_stored(issued.student_file(student_id), dict(columns))


def _groups(ids: Sequence[str]) -> list[Sequence[str]]:
    count = math.ceil(len(ids) / NEIGHBOURS)
    return [ids[len(ids) * n // count : len(ids) * (n + 1) // count] for n in range(count)]


def _variants(
    problems: Sequence[tuple[Family, list[variant.Variant]]], task: tuple[int, Sequence[_Seed]]
) -> list[tuple[Any, ...]]:
    """A variant, its figure and its board for each seed, each unlike those before it."""
    index, seeds = task
    family, given = problems[index]
    drawn, stored = list(given), []
    for seed, had in seeds:
        new, view = family.illustrated(int.from_bytes(seed[:8]), unlike=drawn[-NEIGHBOURS:] + had)
        drawn.append(new)
        stored.append((variant.to_json(new), view.figure, frozen_board(view)))
    return stored
