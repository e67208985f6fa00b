"""Writing an assignment's file for someone who does not type it. No file is replaced unseen, or by a faulty one."""

import json
import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import MAX_TOML_BYTES, decode, read_bytes

from .assignment_file import AssignmentFile, read_assignment, starting_text
from .authoring.family import Family, load_family
from .class_families import about_problem, todays_family
from .course_folder import Course
from .issued import Issued, check_replaceable, is_issued, outline_file
from .storage import read_stored, write_whole

_TITLE = re.compile(r"(?m)^title = .*")


class Pick(NamedTuple):
    family: str
    parts: Sequence[str]
    points: float | None
    written: str = ""
    written_points: float | None = None


def problems_text(name: str, title: str, picks: Sequence[Pick], ready: str = "") -> str:
    """The picks come after the problems of a `ready` assignment, whose title stands unless one is given."""
    if not (picks or ready):
        raise InputError("Tick at least one problem, or choose a ready assignment.")
    start = starting_text(name, ready).rstrip() if ready else f"title = {_toml(name)}"
    lines = [_TITLE.sub(lambda _: f"title = {_toml(title)}", start, count=1) if title else start]
    for family, parts, points, written, written_points in picks:
        lines += ["", "[[problems]]", f"family = {_toml(family)}"]
        lines += [f"parts = {_toml(parts)}"] if parts else []
        lines += [f"points = {points:g}"] if points is not None else []
        if written:
            lines.append(f"written = {{ prompt = {_toml(written)}, points = {written_points or 0:g} }}")
    return "\n".join(lines) + "\n"


def retry_text(course: Course, first: str, below: str = "", cap: str = "") -> str:
    """An issued assignment's problems and marking, without its deadline or its weight."""
    import tomlkit

    issued = Issued.open(course, first)
    root = issued.assignment.retry.of if issued.assignment.retry else issued.name
    shares = {"below": below or "100%"} | ({"cap": cap} if cap else {})
    # A bare 60 can only mean 60%.
    shares = {
        key: f"{share}%" if re.fullmatch(r"[1-9]\d+|[2-9]", share) else share for key, share in shares.items()
    }
    file = tomlkit.parse(read_text(course, issued.name).replace("\r\n", "\n"))
    for key in ("title", "due", "late", "weight", "retry"):
        file.pop(key, None)
    head = [f"title = {_toml(issued.title.removesuffix(', again') + ', again')}", "# due = 2027-03-15T17:00"]
    retry = ["[retry]", f"of = {_toml(root)}", *(f"{key} = {_toml(share)}" for key, share in shares.items())]
    retry += [] if cap else ['# cap = "80%"       # the most that a problem can count for']
    return "\n".join([*head, "", tomlkit.dumps(file).strip(), "", *retry, ""])


def with_deadline(text: str, due: str, percent_a_day: str) -> str:
    """For a file that has no deadline yet. Either may be empty."""
    if percent_a_day and not due:
        raise InputError("Late work can lose marks only if there is a deadline. Say when it is due.")
    if due:
        text = _TITLE.sub(lambda title: f"{title[0]}\ndue = {_toml(due)}", text, count=1)
    return text + (f"\n[late]\nper_day = {_toml(percent_a_day + '%')}\n" if percent_a_day else "")


def write_new(course: Course, name: str, text: str) -> Path:
    path = course.assignment_file(name)
    with course.locked():
        if path.exists():
            raise InputError(f"{path} is there already. Edit it, or choose another name.")
        _read(path.name, text)
        write_whole(path, text)
    return path


def read_text(course: Course, name: str) -> str:
    path = course.assignment_file(name)
    return decode(read_bytes(path, MAX_TOML_BYTES)) if path.exists() else ""


def rewrite(course: Course, name: str, text: str, was: str, afresh: bool = False) -> None:
    """`was` is the text that the edit began from. With `afresh`, the problems are about to be replaced."""
    path = course.assignment_file(name)
    with course.locked():
        if read_text(course, name).split() != was.split():
            raise InputError(f"{path.name} has been changed elsewhere. Copy your edit, and open this again.")
        assignment = _read(path.name, text)
        if afresh:
            check_replaceable(course, name)
        elif is_issued(course, name):
            Issued.of(course, name, assignment, read_stored(outline_file(course, name)))
        write_whole(path, text.replace("\r\n", "\n").rstrip() + "\n")


def titles(course: Course, name: str) -> list[str]:
    """Of the problems of an assignment that is not yet issued."""
    found = []
    for number, entry in enumerate(read_assignment(course.assignment_file(name)).problems, 1):
        with about_problem(name, number):
            found.append(todays_family(course, entry).title)
    return found


def own_families(course: Course) -> dict[str, Family]:
    """The sound families in the course's top folder, by the names that an assignment would call them."""
    found = {}
    for path in sorted(course.root.glob("*.toml")):
        with suppress(InputError):
            found[path.name] = load_family(path)
    return found


def _read(file_name: str, text: str) -> AssignmentFile:
    with tempfile.TemporaryDirectory() as folder:
        write_whole(Path(folder, file_name), text)
        try:
            return read_assignment(Path(folder, file_name))
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None


def _toml(value: str | Sequence[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
