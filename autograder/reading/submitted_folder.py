"""A student's folder of submitted work: finding the notebook in it, and writing one from bare answers."""

import contextlib
import dataclasses
import hashlib
import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path

from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.kept import CLUTTER
from assignments.storage import write_whole
from kinematics_core.errors import InputError, suggestion
from kinematics_core.model.typed_text import decode, read_bytes

from .asides import Aside
from .cells import MAX_NOTEBOOK_BYTES
from .python_source import printable
from .work import Work, read_work

MAX_NOTEBOOKS = 10
RECEIPTS = ("timestamp.txt", "submission_secret.txt")  # nbgrader's own, which follow the work to its feedback
UNREADABLE_STAMP = "timestamp.txt cannot be read, so it is not known whether the work was late."

_WORKSHEET = b'<meta name="generator" content="kinematics worksheet">'


def submitted_folders(course: Course, assignment: str) -> list[Path]:
    """Every folder that holds something handed in."""
    students = sorted((course.root / "submitted").glob("*"))
    return [folder / assignment for folder in students if _holds_work(folder / assignment)]


def _holds_work(folder: Path) -> bool:
    try:
        return bool(_files(folder))
    except OSError:
        return True  # marking it says what is wrong


def _files(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [path for path in paths if path.name not in RECEIPTS and not CLUTTER.fullmatch(path.name)]


def _notebooks(folder: Path) -> list[Path]:
    # A link could point at a classmate's work.
    files = [path for path in _files(folder) if path.is_file() and not path.is_symlink()]
    return [path for path in files if ".ipynb" in path.name.lower()]


def _others(folder: Path) -> list[Path]:
    notebooks = _notebooks(folder)
    return [path for path in _files(folder) if path not in notebooks and not holds_no_answer(path)]


def holds_no_answer(path: Path) -> bool:
    """The worksheet page keeps a student's work in their browser, and never in itself."""
    with contextlib.suppress(OSError):
        if path.suffix.lower() in (".html", ".htm") and path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                return _WORKSHEET in file.read(2000)
    return False


def fingerprint(folder: Path) -> str:
    """Changes whenever the files do. Platforms do not always say when work was handed in."""
    digest = hashlib.sha256()
    with contextlib.suppress(OSError):
        for path in _notebooks(folder)[:MAX_NOTEBOOKS]:
            try:
                digest.update(read_bytes(path, MAX_NOTEBOOK_BYTES))
            except InputError:
                digest.update(b"unreadable")
        for path in _others(folder):
            digest.update(ascii((path.name, path.lstat().st_size)).encode())
    return digest.hexdigest()[:16]


def read_folder(folder: Path, issued: Issued) -> Work:
    """The notebook that is named after the assignment, unless the answers are in just one other."""
    paths = _notebooks(folder)
    if not paths:
        return Work.in_doubt(issued, "What was handed in is not a notebook.")
    if len(paths) > MAX_NOTEBOOKS:
        return Work.in_doubt(issued, f"{len(paths)} notebooks were handed in; the limit is {MAX_NOTEBOOKS}.")
    paths.sort(key=lambda path: path.name != f"{issued.name}.ipynb")
    works = [read_file(path, issued) for path in paths]
    answered = [work for work in works if any(answer.text for answer in work.answers.values())]
    blanks = [path for path, work in zip(paths, works, strict=True) if work.blank]
    others = _others(folder)
    if blanks and not answered and (unread := [path for path in paths + others if path not in blanks]):
        why = f"The notebook has no answers, but they may be in {printable(unread[0].name)}."
        return Work.in_doubt(issued, why)
    chosen = (answered or works)[0]
    if any(work.answers != chosen.answers for work in answered):
        why = f"{len(answered)} notebooks with different answers were handed in."
        if chosen is not works[0] or paths[0].stem != issued.name:
            return Work.in_doubt(issued, f"{why} Name the right one {issued.name}.ipynb.")
        return dataclasses.replace(chosen, notes=(*chosen.notes, f"{why} {paths[0].name} was marked."))
    others += [path for path, work in zip(paths, works, strict=True) if work is not chosen]
    found = [aside for path in others for aside in elsewhere(path, printable(path.name), issued)]
    return dataclasses.replace(chosen, asides=(*chosen.asides, *found)) if found else chosen


def read_file(path: Path, issued: Issued) -> Work:
    if path.stat().st_size > MAX_NOTEBOOK_BYTES:
        return Work.in_doubt(issued, f"The notebook is over the limit of {MAX_NOTEBOOK_BYTES // 10**6} MB.")
    return read_work(path.read_bytes(), issued)


def elsewhere(path: Path, label: str, issued: Issued) -> Iterator[Aside]:
    """All that is in a file or a folder which is not the one being marked."""
    work = None
    with contextlib.suppress(OSError):
        if not path.is_symlink() and (path.is_dir() or ".ipynb" in path.name.lower()):
            work = (read_folder if path.is_dir() else read_file)(path, issued)
    if work is None or work.notes and not work.asides:
        why = "cannot be marked, and may hold answers"
        yield Aside(why, label, unseen=True, scan=".ipynb" not in path.name.lower())
        return
    for name, answer in work.answers.items():
        if answer.text:
            yield Aside(answer.text, label, part=name)
        if answer.text and answer.doubt:
            yield Aside(
                f"has an answer that is in doubt, “{answer.text[:200]}”", label, part=name, unseen=True
            )
    yield from (dataclasses.replace(aside, where=f"{aside.where} of {label}") for aside in work.asides)


def read_timestamp(folder: Path) -> datetime | None:
    """When the work was handed in, in UTC, if a receipt says so."""
    try:
        return stamp_time(read_bytes(folder / "timestamp.txt", 1000))
    except InputError:
        return None


def stamp_time(data: bytes) -> datetime | None:
    """The time in a timestamp.txt, as nbgrader reads it."""
    text = decode(data[:1000]).strip()
    with contextlib.suppress(ValueError, OverflowError):
        if re.fullmatch(r"[-\d]{10} [\d:.]{8,15} UTC", text):
            return datetime.fromisoformat(text.removesuffix(" UTC"))
        # Its reader fills in what is left out from today's date, which would make a time up.
        if re.search(r"\d{4}", text) and re.search(r"\d:\d\d", text):
            from nbgrader.utils import parse_utc

            return parse_utc(text)
    return None


def marked_notebook_path(folder: Path) -> Path:
    """Where the formgrader looks for the marked notebook of a folder in submitted/."""
    return folder.parents[2] / "autograded" / folder.parent.name / folder.name / f"{folder.name}.ipynb"


def pass_on(submitted: Path, step: str, name: str, content: str) -> Path:
    """Write a file for a submission in one of nbgrader's later folders, with the receipts beside it."""
    folder = submitted.parents[2] / step / submitted.parent.name / submitted.name
    files = {name: content.encode(errors="replace")}
    for receipt in RECEIPTS:
        with contextlib.suppress(InputError, OSError):
            if not (submitted / receipt).is_symlink():
                files[receipt] = read_bytes(submitted / receipt, 1000)
    for file in (*RECEIPTS, name):
        if (folder / file).exists():
            (folder / file).chmod(0o644)  # nbgrader leaves them read-only, and Windows will not replace those
        if file in files:
            write_whole(folder / file, files[file])
        else:
            (folder / file).unlink(missing_ok=True)
    return folder / name


def filled_notebook(issued: Issued, student_id: str, answers: Mapping[str, str]) -> bytes:
    """A notebook that holds these answers, keyed by their names, and nothing else."""
    names = [part.name for part in issued.slots + issued.written]
    for name in answers:
        if name not in names:
            raise InputError(f"'{issued.name}' has no answer called '{name}'. {suggestion(name, names)}")
    cells = [notebook.code("student-id", notebook.id_source(student_id))]
    for slot in issued.slots:
        cells.append(notebook.answer_cell(slot, notebook.answer_source(slot, answers.get(slot.name, ""))))
    cells += [notebook.written_cell(written, answers.get(written.name, "")) for written in issued.written]
    return notebook.dumps(notebook.notebook(issued, cells)).encode()
