"""Taking an assignment back, or one change to its problems. Nothing that was frozen is ever deleted."""

import json
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError

from .course_folder import Course, assignment_name
from .history import Event
from .issue import keep_edited
from .issued import (
    has_work,
    is_issued,
    keep_outline,
    outline_file,
    problems_folder,
    read_outline,
    recall_handouts,
    source_file,
)
from .messages import refusal, remedy

Outline = dict[str, Any] | None


def withdraw(course: Course, name: str) -> None:
    """Make it a draft again, and so leave it out of the totals. Any work and marks are kept."""
    name = assignment_name(name)
    with course.locked():
        if not is_issued(course, name):
            raise InputError(f"'{name}' has not been issued.")
        _replace(course, name, None, "Withdrew it.")


def take_back_issue(course: Course, entry: Event, words: str) -> None:
    """Go back to the problems as they were before an entry. A late joiner keeps theirs."""
    name = entry.assignment
    path = course.within(outline_file(course, name))
    was, made = (
        json.loads(course.kept.content(path, version)) if (version := entry.facts[key][path]) else None
        for key in ("was", "files")
    )
    now = read_outline(course, name) if is_issued(course, name) else None

    def folder(outline: Outline) -> Path | None:
        return (
            problems_folder(course, name, outline["edition"], outline.get("amended", 0)) if outline else None
        )

    earlier, present = folder(was), folder(now)
    if earlier == folder(made):
        course.history.add("undo", words, name, undoes=entry.number)
        return
    if present != folder(made):
        raise InputError(f"The problems of '{name}' have changed again since. Take that back first.")
    if was and now and earlier and present and was["edition"] == now["edition"]:
        course.kept.guard(course.within(earlier))
        if any(not (earlier / file.name).exists() for file in present.glob("*.json")):
            raise InputError(f"Students have joined '{name}' since. Amend the problem again instead.")
    elif now and has_work(course, name) and (was or "undoes" not in entry.facts):
        raise refusal(
            f"Work has been handed in for '{name}'. Take that back first.",
            remedy("set the assignment aside, with its work", "withdraw", name),
        )
    _replace(course, name, was, words, undoes=entry.number)


def _replace(course: Course, name: str, outline: Outline, words: str, **facts: Any) -> None:
    now = read_outline(course, name) if is_issued(course, name) else {}
    keep_edited(course, name, now)
    recall_handouts(course, name)
    source_file(course, name).unlink(missing_ok=True)
    used = {key: now.get(key, 0) for key in ("round", "amended")}
    keep_outline(course, name, outline, words, **used, **facts)
