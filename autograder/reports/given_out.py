"""Whether the feedback pages and the export that were last written still show today's results."""

from collections.abc import Sequence
from pathlib import Path

from assignments.issued import Issued

from ..records import memo
from ..records.decisions import digest
from .results import Result


def page_path(result: Result) -> Path:
    assert result.folder
    root, student, name = result.folder.parents[2], result.folder.parent.name, result.folder.name
    return root / "feedback" / student / name / f"{name}.html"


def page_versions(issued: Issued, graded: Sequence[Result]) -> dict[str, str]:
    """By student, a digest of what their page shows."""
    with issued.course.locked():
        sites = [event.id for event in issued.course.history.ever("", "site")]
    setting = digest(memo.program(), issued.title, issued.problems, sites)
    return {each.student.id: digest(setting, each.version, memo.size_of(page_path(each))) for each in graded}


def pages_behind(issued: Issued, graded: Sequence[Result]) -> set[str]:
    written = memo.recall(issued, "feedback")
    return {who for who, version in page_versions(issued, graded).items() if written.get(who) != version}


def note_export(issued: Issued, found: Sequence[Result]) -> None:
    memo.keep(issued, "export", {"scores": _scores(found)})


def is_exported(issued: Issued, found: Sequence[Result]) -> bool:
    return memo.recall(issued, "export").get("scores") == _scores(found)


def _scores(found: Sequence[Result]) -> str:
    return digest(
        [
            (each.student.id, each.status, each.score, each.max_score)
            for each in found
            if each.score is not None
        ]
    )
