"""A simulated exam: students fill in the printed sheets, and a copier or a phone scans them.

It works from the PDFs and layout.json, as an outsider would, and shares no code with the reader of scans.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from PIL import Image
from pypdfium2 import PdfDocument

from assignments.issued import Issued
from assignments.parallel import Progress, each
from assignments.roster.ids import folder_name
from assignments.storage import read_stored

from .candidate import Candidate, Habits, Meant
from .machines import Copier, Phone

__all__ = ["Copier", "Habits", "Meant", "Phone", "simulate_scans"]

_COPIER, _HABITS = Copier(), Habits()
_BATCH = 10  # students whose sheets go through the feeder together


class TruePage(NamedTuple):
    """The `number`th page of `file` is this student's `page`; or, if that is 0, a blank back."""

    file: Path
    number: int
    student: str
    page: int


class SimulatedScans(NamedTuple):
    """`meant` goes by student, and then by label."""

    files: list[Path]
    pages: list[TruePage]
    meant: dict[str, dict[str, Meant]]


def simulate_scans(
    issued: Issued,
    folder: Path,
    machine: Copier | Phone = _COPIER,
    habits: Habits = _HABITS,
    *,
    students: Sequence[str] | None = None,
    lost: Collection[tuple[str, int]] = (),
    seed: int = 0,
    progress: Progress = iter,
) -> SimulatedScans:
    """Write shuffled scans of the sheets in paper/ to `folder`, but for the `lost` pages of some students.

    With the same `seed` and `habits`, a student's work is the same, whichever machine scans it.
    """
    layouts = read_stored(issued.course.root / "paper" / issued.name / "layout.json")["students"]
    sitting = [(student, layouts[student]) for student in (layouts if students is None else students)]
    folder.mkdir(parents=True, exist_ok=True)
    done, random = SimulatedScans([], [], {}), Random(seed)
    pile: list[tuple[str, int, bytes]] = []
    scanned = each(partial(_sit, issued, machine, habits, seed), sitting, progress, seconds=1.0)
    for (meant, pages), (student, _) in zip(scanned, sitting, strict=True):
        done.meant[student] = meant
        pile += [(student, page, file) for page, file in pages if (student, page) not in lost]
        if len(done.meant) % _BATCH == 0 or len(done.meant) == len(sitting):
            random.shuffle(pile)
            for batch in [[page] for page in pile] if isinstance(machine, Phone) else [pile]:
                _save(batch, folder, isinstance(machine, Phone), done)
            pile = []
    return done


def _sit(
    issued: Issued, machine: Copier | Phone, habits: Habits, seed: int, sitting: tuple[str, dict[str, Any]]
) -> tuple[dict[str, Meant], list[tuple[int, bytes]]]:
    student, layout = sitting
    candidate, random = (
        Candidate(issued, student, layout, habits, seed),
        Random(f"{seed} {student} {machine}"),
    )

    def pages() -> Iterator[tuple[int, Image.Image]]:
        path = issued.course.root / "paper" / issued.name / "sheets" / f"{folder_name(student)}.pdf"
        for number, page in enumerate(PdfDocument(path.read_bytes()), 1):
            printed = page.render(scale=machine.dpi / 72, grayscale=True).to_pil().convert("L")
            work = candidate.pages.get(number)
            yield (
                number,
                work.on(printed, printed.height / (page.get_height() * 25.4 / 72)) if work else printed,
            )
            if isinstance(machine, Copier) and machine.blank_backs:
                yield 0, Image.new("L", printed.size, 255)

    return candidate.meant, [(number, machine.scan(page, random)) for number, page in pages()]


def _save(
    batch: list[tuple[str, int, bytes]], folder: Path, is_photograph: bool, done: SimulatedScans
) -> None:
    path = folder / f"simulated-{len(done.files) + 1:04}.{'jpg' if is_photograph else 'pdf'}"
    if is_photograph:
        path.write_bytes(batch[0][2])
    else:
        document = PdfDocument.new()
        for _, _, file in batch:
            document.import_pages(PdfDocument(file))
        document.save(path)
    done.files.append(path)
    done.pages.extend(TruePage(path, number, who, page) for number, (who, page, _) in enumerate(batch, 1))
