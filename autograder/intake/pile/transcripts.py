"""A student's pages as the notebook that they could have typed, with each answer's doubt and its place on paper."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.messages import Message, as_json, from_json, remedy
from assignments.roster.ids import folder_name
from assignments.scanned.layout import Rectangle, Space
from assignments.storage import write_whole

from ...reading.submitted_folder import filled_notebook
from ...reading.work import FoundAnswer, Work
from ..arrivals import SCANS, Received
from ..receiving import digest_of
from .pages import Bundle, Pile, pages_with

_NEAR = 10.0  # mm above or below a part, within which writing may be its answer


class Excerpt(NamedTuple):
    """One part as it was read. With a `doubt`, `text` is a guess, and no guess at all unless it was `seen`.

    `paper` stays the same while the same pieces of paper count for it. `pictures` go by page of the `printing`,
    and `where` is the place in doubt on `page`. It was `drawn`, or else filled in or written.
    """

    text: str
    doubt: str
    seen: bool
    paper: str
    printing: str
    pictures: dict[str, str]
    page: int
    where: Rectangle | None = None
    drawn: bool = False


@dataclass(frozen=True)
class Transcript:
    """`own` are the pages with work on them that are surely the `student`'s: by their codes, and with no rival.

    Each is its printing, its number and its picture.
    """

    student: str
    parts: dict[str, Excerpt]
    own: list[tuple[str, int, str]]

    @property
    def blank(self) -> bool:
        return not any(part.text or part.doubt for part in self.parts.values())


def transcribe(pile: Pile, student: str) -> Transcript:
    found: dict[str, list[Excerpt]] = {}
    for bundle in pile.bundles[student]:
        for space in bundle.printing.spaces:
            found.setdefault(space.name, []).append(_excerpt(pile.issued, bundle, space))
    own = [
        (bundle.printing.key, page, scan.picture)
        for bundle in pile.bundles[student]
        for page, leaves in bundle.leaves.items()
        if len(leaves) == 1
        and not (scan := leaves[0].best).named
        and (scan.reading.parts or scan.reading.stray)
    ]
    return Transcript(student, {name: _one_of(each) for name, each in found.items()}, own)


def _excerpt(issued: Issued, bundle: Bundle, space: Space) -> Excerpt:
    leaves = {n: bundle.leaves[n] for n in pages_with(space) if n in bundle.leaves}
    paper = " ".join(leaf.paper for each in leaves.values() for leaf in each) or "none"
    pictures = {str(n): each[0].best.picture for n, each in leaves.items()}
    unseen = Excerpt("", "", False, paper, bundle.printing.key, pictures, space.page)
    for n in bundle.absent(space):
        if n in bundle.gone:
            return unseen._replace(doubt=f"Page {n} is lost, so this part needs a mark by hand.")
        way = remedy("settle that", "collect", issued.name)
        return unseen._replace(doubt=Message(f"Page {n} is missing from the scans.", way))
    for n, each in leaves.items():
        if len(each) > 1:
            numbers = [str(leaf.best.number) for leaf in each]
            ways = [remedy(f"mark scan {k}", "collect", issued.name, use_scan=k) for k in numbers]
            why = f"Page {n} came in differently filled copies: scans {' and '.join(numbers)}."
            return unseen._replace(doubt=Message(why, *ways))
    if not (part := bundle.reading(space)):
        return unseen
    read = Excerpt(
        part.text, part.doubt, True, paper, unseen.printing, pictures, part.page, part.where, part.drawn
    )
    if not (part.text or part.doubt):
        for n, each in leaves.items():
            if near := [ink for ink in each[0].best.reading.stray if _is_near(ink, space, n)]:
                return read._replace(
                    doubt="It is blank, but there is writing near it.", page=n, where=near[0]
                )
    return read


def _is_near(ink: Rectangle, space: Space, page: int) -> bool:
    """A drawing may have strayed anywhere on its page. The other parts lie one above another."""
    if space.plot and space.plot.page == page:
        return True
    return ink.bottom > space.area.top - _NEAR and ink.top < space.area.bottom + _NEAR


def _one_of(excerpts: list[Excerpt]) -> Excerpt:
    """A student may have used pages of two printings, as when they were given a spare."""
    given = [each for each in excerpts if each.seen and (each.text or each.doubt)]
    if len({(each.text, each.doubt) for each in given}) > 1:
        return given[0]._replace(doubt="It is answered differently on another printing of their sheets.")
    doubted = [each for each in excerpts if each.doubt]
    rivals = [each for each in doubted if not each.seen and each.pictures]
    return (rivals or given or doubted or excerpts)[0]


def write_transcripts(pile: Pile, received: Received) -> None:
    """Each student's becomes the content of the file that stands for their scans."""
    files = {file.printing: file for file in received.arrivals if file.printing}
    for file in files.values():
        file.withdrawn = True
    for student, bundles in pile.bundles.items():
        own = [files[bundle.printing.key] for bundle in bundles]
        for each in own:
            each.claimed_id = student
        file = min(own, key=lambda each: (each.ignored, each.order))
        data = _as_notebook(pile.issued, bundles[0].printing.student, transcribe(pile, student))
        file.path, file.digest = f"{SCANS}/{folder_name(student)}", digest_of(data)
        file.claimed_assignment, file.withdrawn = pile.issued.name, False
        if not received.copy_of(file).exists():
            write_whole(received.copy_of(file), data)


def _as_notebook(issued: Issued, printed_id: str, transcript: Transcript) -> bytes:
    """It bears the id that was printed, so that a change of id is no change of work."""
    texts = {name: part.text for name, part in transcript.parts.items()}
    book = json.loads(filled_notebook(issued, printed_id, texts))
    parts = {name: part._replace(doubt=as_json(part.doubt)) for name, part in transcript.parts.items()}  # type: ignore[arg-type]
    book["metadata"]["kinematics"]["scans"] = {"parts": parts, "own": transcript.own}
    return notebook.dumps(book).encode()


def read_transcript(path: Path, student: str) -> Transcript:
    """Only from the course's own copy in received/, since a student could put anything in a notebook."""
    data = json.loads(path.read_bytes())["metadata"]["kinematics"]["scans"]
    parts = {name: Excerpt(*row) for name, row in data["parts"].items()}
    for name, part in parts.items():
        parts[name] = part._replace(doubt=from_json(part.doubt), where=part.where and Rectangle(*part.where))
    return Transcript(student, parts, data["own"])


def transcript_of(received: Received, student: str) -> Transcript | None:
    """If the work that counts for this student is a pile of scans."""
    with suppress(KeyError):
        if (file := received.arrival(received.attempts[student][-1][0])).printing:
            return read_transcript(received.copy_of(file), file.claimed_id or "")
    return None


def with_doubts(work: Work, transcript: Transcript) -> Work:
    """An answer that has been mended by hand in submitted/ is no longer the reader's."""
    answers = dict(work.answers)
    for name, part in transcript.parts.items():
        if answers[name] == FoundAnswer(part.text):
            answers[name] = FoundAnswer(part.text, part.doubt, paper=part.paper)
    return replace(work, answers=answers)
