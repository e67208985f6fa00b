"""Every student's problems, without keys, packed into a line of text that travels in the notebook."""

from __future__ import annotations

import base64
import hashlib
import json
import lzma
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kinematics_core.errors import InputError

from ..roster.ids import plain_id
from ..storage import check_format
from ..variants import problem
from ..variants.slots import AnswerSlot, Written
from .cover import Cover

if TYPE_CHECKING:
    from ..issued import Issued


@dataclass(frozen=True)
class Share:
    """What one student may see of a problem."""

    view: problem.Problem
    slots: tuple[AnswerSlot, ...]
    written: Written | None = None


def pack(issued: Issued, student_ids: Iterable[str]) -> str:
    """Students are filed under a salted hash, and in its order, so that the class list stays private."""
    return _squeezed(_common(issued) + _own(issued, student_ids))


def common_half(issued: Issued) -> str:
    """Its bytes, and then those of a student's `own_half`, are that student's parcel: xz streams may be joined."""
    return _squeezed(_common(issued))


def own_half(issued: Issued, student_id: str) -> str:
    return _squeezed(_own(issued, [student_id]))


def _common(issued: Issued) -> str:
    """The first line, as far as its list of students."""
    cover = Cover.of(issued)
    head = {
        "format": 1,
        "slots": [[vars(slot) for slot in slots] for slots in cover.slots],
        "written": [written and vars(written) for written in cover.written],
        "title": cover.title,
        "terms": cover.terms,
        "pictures": [each.pictures for each in issued.problems],
    }
    return f'{_json(head)[:-1]},"students":'


def _own(issued: Issued, student_ids: Iterable[str]) -> str:
    ids = list(student_ids)
    rows = sorted({tag(issued.edition, id_): issued.views(id_) for id_ in ids}.items())
    # Variants of one problem compress best side by side.
    lines = (problem.to_json(views[index]) for index in range(len(issued.problems)) for _, views in rows)
    head = f'{_json([filed for filed, _ in rows])},"aliases":{_json(aliases(issued, ids))}}}'
    return "\n".join([head, *map(_json, lines)])


def aliases(issued: Issued, student_ids: Iterable[str]) -> dict[str, str]:
    """The tag of each student's email address, and the tag that they are filed under.

    Student numbers get none: they are few enough to try them all, and so to learn whose each is.
    """
    course, edition = issued.course, issued.edition
    pairs = [
        (tag(edition, student.email), tag(edition, id_))
        for id_ in student_ids
        if (student := course.student(id_)) and course.claimant(student.email) == student
    ]
    return {alias: filed for alias, filed in sorted(pairs) if alias != filed}


def _json(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))


def _squeezed(text: str) -> str:
    # The usual dictionary takes longer to set up than one student's problems take to compress.
    squeeze = {"id": lzma.FILTER_LZMA2, "dict_size": min(max(len(text), 4096), 1 << 23)}
    return base64.b64encode(lzma.compress(text.encode("ascii"), filters=[squeeze])).decode("ascii")


class Parcel:
    """What `pack` made, opened. The first release's parcels have no title, terms or written parts."""

    def __init__(self, packed: str, edition: str) -> None:
        try:
            first, *self._lines = lzma.decompress(base64.b64decode(packed)).split(b"\n")
        except (ValueError, lzma.LZMAError):
            raise InputError(
                "The cell that holds the problems has been changed. Undo that, or download the notebook again "
                "and copy your answers into it."
            ) from None
        head = json.loads(first)
        check_format(head, "This notebook")
        self._edition, self._tags = edition, head["students"]
        self.aliases: dict[str, str] = head.get("aliases", {})
        self._pictures = head.get("pictures", [{}] * len(head["slots"]))
        slots = tuple(tuple(AnswerSlot(**slot) for slot in each) for each in head["slots"])
        written = tuple(each and Written(**each) for each in head.get("written", [None] * len(slots)))
        self.cover = Cover(head.get("title", ""), head.get("terms", ""), slots, written)

    def lists(self, student_id: str) -> bool:
        """Whether problems are filed under this very id."""
        return tag(self._edition, student_id) in self._tags

    def shares(self, student_id: str) -> tuple[Share, ...] | None:
        """A student's problems, or None if there are none for that id or email address."""
        typed = tag(self._edition, student_id)
        if (filed := self.aliases.get(typed, typed)) not in self._tags:
            return None
        lines = self._lines[self._tags.index(filed) :: len(self._tags)]
        views = (
            replace(problem.from_json(json.loads(line)), pictures=pictures)
            for line, pictures in zip(lines, self._pictures, strict=True)
        )
        return tuple(map(Share, views, self.cover.slots, self.cover.written))


def tag(edition: str, student_id: str) -> str:
    """What a student is filed under. course/web/worksheet/filing.js works out the same."""
    return hashlib.sha256(f"{edition}/{plain_id(student_id)}".encode(errors="replace")).hexdigest()[:14]
