"""Every student's problems, without keys, packed into a line of text that travels in the notebook."""

import base64
import hashlib
import json
import lzma
from collections.abc import Iterable
from dataclasses import dataclass

from kinematics_core.errors import InputError

from ..issued import Issued, Slot
from ..roster.ids import plain_id
from ..storage import check_format
from ..variants import problem


@dataclass(frozen=True)
class Share:
    """What one student may see of a problem."""

    view: problem.Problem
    slots: tuple[Slot, ...]


def pack(issued: Issued, student_ids: Iterable[str]) -> str:
    """Students are filed under a salted hash, and in its order, so that the class list stays private."""
    rows = sorted({_tag(issued.edition, id_): issued.views(id_) for id_ in student_ids}.items())
    head = {
        "format": 1,
        "students": [tag for tag, _ in rows],
        "slots": [[vars(slot) for slot in each.slots] for each in issued.problems],
    }
    # Variants of one problem compress best side by side.
    lines = [
        head,
        *(problem.to_json(views[index]) for index in range(len(issued.problems)) for _, views in rows),
    ]
    text = "\n".join(json.dumps(line, separators=(",", ":")) for line in lines)
    return base64.b64encode(lzma.compress(text.encode("ascii"))).decode("ascii")


def unpack(parcel: str, edition: str, student_id: str) -> tuple[Share, ...] | None:
    """A student's problems, or None if the parcel has none for that id."""
    try:
        first, *lines = lzma.decompress(base64.b64decode(parcel)).split(b"\n")
    except (ValueError, lzma.LZMAError):
        raise InputError(
            "The cell that holds the problems has been changed. Undo that, or download the notebook again "
            "and copy your answers into it."
        ) from None
    head = json.loads(first)
    check_format(head, "This notebook")
    tags, tag = head["students"], _tag(edition, student_id)
    if tag not in tags:
        return None
    return tuple(
        Share(problem.from_json(json.loads(line)), tuple(Slot(**slot) for slot in slots))
        for line, slots in zip(lines[tags.index(tag) :: len(tags)], head["slots"], strict=True)
    )


def _tag(edition: str, student_id: str) -> str:
    return hashlib.sha256(f"{edition}/{plain_id(student_id)}".encode(errors="replace")).hexdigest()[:14]
