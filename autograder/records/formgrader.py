"""A mark made in the formgrader is a decision too, and so is one that an early release kept only there.

Each row carries a note of what we last left in it. Whatever differs from that is entered in the history.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from assignments.history import History
from assignments.issued import Issued

from .decisions import Decisions, Score, digest, on_show
from .rows import Row

_UNTOUCHED = [None, None, "", False]


def as_left(row: Row, history: History) -> dict[str, Any]:
    parts = {name: fields for name, score in row.scores.items() if (fields := _fields(score)) != _UNTOUCHED}
    seconds = row.extension.total_seconds()
    return {"head": history.head, "follows": row.follows, "extension": seconds, "parts": parts}


def _fields(score: Score) -> list[Any]:
    return [score.manual, score.extra, score.comment, score.needs_review]


def take_in(issued: Issued, history: History, student: str, row: Row, left: Mapping[str, Any]) -> bool:
    """Whether the row holds anything that we did not leave there. If so it is entered, and `follows` is set."""
    known = history.knows(left.get("head"))
    row.follows = left["follows"] if known else Decisions().version
    found = list(_differences(issued, row, left if known else None))
    if not found:
        return False
    before = history.by_student(issued.name, "mark")[student]
    in_step = row.follows == Decisions(before).version
    # The same edit is met again after a crash, or in an old copy of the gradebook.
    met = {event.facts.get("edit") for event in history.ever(issued.name, "mark", "extend")}
    for kind, words, facts in found:
        if (edit := digest(row.notebook_id, left.get("head"), facts)) in met:
            in_step = False
        else:
            where = " In the formgrader." if known else " Found in the gradebook."
            facts |= {"edit": edit} | ({} if known else {"found": True})
            history.add(kind, words and words + where, issued.name, student, **facts)
    row.follows = Decisions(history.by_student(issued.name, "mark")[student]).version if in_step else ""
    return True


def _differences(issued: Issued, row: Row, left: Mapping[str, Any] | None) -> Iterator[tuple[str, str, dict]]:
    record, seconds = row.record, row.extension.total_seconds()
    if seconds != (left["extension"] if left else 0):
        yield "extend", extension_words(seconds), {"seconds": seconds}
    aside = dict(record.get("decisions", {}))
    for name in record.get("answers", ()) if aside else ():
        aside.pop(digest(name, record["answers"][name], record["files"][name], record["points"][name]), None)
    if not left and (aside or record.get("readings")):
        yield "mark", "", {"aside": aside, "readings": record.get("readings", {})}
    for part in issued.slots + issued.written:
        name, score = part.name, row.scores[part.name]
        queried = name in record.get("queried", ())
        was = left["parts"].get(name, _UNTOUCHED) if left else [None, None, "", queried]
        if (now := _fields(score)) == was:
            continue
        changed = zip(("manual", "extra", "comment"), now, was, strict=False)
        facts = {key: new for key, new, old in changed if new != old}
        resolved = was[3] and not score.needs_review and (queried or score.manual is not None)
        if "manual" in facts or resolved or queried and score.manual is None and now[3] != was[3]:
            facts |= {"manual": score.manual, "accepted": queried and not score.needs_review}
        if facts and record:
            facts["on"] = on_show(record, name, score.auto)
            if score.needs_review and name in record.get("outdated", ()) and "manual" in facts:
                facts["on"]["answer"] = ""  # it was given to some earlier answer
        if facts:
            yield "mark", mark_words(part.label, part.points, facts), facts | {"part": name}


def mark_words(label: str, points: float, facts: Mapping[str, Any]) -> str:
    said = [f"read as “{text[:200]}”" for text in facts.get("readings", {}).values() if text]
    if facts.get("manual") is not None:
        said.append(f"{facts['manual']:g} of {points:g} by hand")
    elif "manual" in facts and not said:
        said.append("the provisional mark stands" if facts["accepted"] else "no longer marked by hand")
    if "extra" in facts:
        said.append(f"{facts['extra'] or 0:g} of extra credit")
    if "comment" in facts:
        said.append(f"comment “{facts['comment'][:200]}”" if facts["comment"] else "comment removed")
    return f"{label}: {', '.join(said)}."


def extension_words(seconds: float) -> str:
    return f"An extension of {round(seconds / 86400, 2):g} day(s)." if seconds else "No extension."
