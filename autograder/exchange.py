"""nbgrader's exchange on a hub where each person is a Unix user. docs/hub/nbgrader_config.py selects these."""

import os
import shutil
from datetime import datetime
from pathlib import Path
from typing import Any

from nbgrader.exchange import default
from nbgrader.utils import find_owner, notebook_hash, parse_utc

from assignments.course_folder import Course
from assignments.issued import is_issued, issued_names

from .intake.arrivals import earlier_folder
from .reading.submitted_folder import RECEIPTS

_REFUSED = {"username": None, "timestamp": datetime.min}


class Collect(default.ExchangeCollect):
    """Takes work only from the login that it names, and lets no bad submission stop the rest.

    nbgrader keeps each student's latest alone, so the others are kept here: one of them may have been on time.
    """

    src_records: list[dict[str, Any]]
    _sound: list[dict[str, Any]]

    def _path_to_record(self, path: str) -> dict[str, Any]:
        # Refusing here, before each student's latest is chosen, leaves their earlier work standing.
        try:
            student, _, time, *_ = Path(path).name.rsplit("+", 3)
            record = {"username": student, "filename": Path(path).name, "timestamp": parse_utc(time)}
            _check(Path(path), student)
        except (ValueError, OverflowError, OSError, KeyError) as error:
            self.log.warning("Not collected: %s: %s", path, error)
            return _REFUSED
        self._sound.append(record)
        return record

    def init_src(self) -> None:
        self._sound = []
        super().init_src()
        self.src_records = [record for record in self.src_records if record is not _REFUSED]

    def copy_files(self) -> None:
        course, name = Course(Path(self.coursedir.root)), self.coursedir.assignment_id
        for record in self._sound if course.exists and name in issued_names(course) else ():
            kept = (
                earlier_folder(course, name, record["username"]) / f"{record['timestamp']:%Y%m%d-%H%M%S-%f}"
            )
            if record not in self.src_records and not kept.exists():
                # A copy that is cut short must not pass for a hand-in.
                draft = kept.with_name(f".{kept.name}")
                shutil.rmtree(draft, ignore_errors=True)
                self.do_copy(str(Path(self.inbound_path, record["filename"])), str(draft))
                draft.rename(kept)
        super().copy_files()


def _check(folder: Path, student: str) -> None:
    # `nbgrader submit --student` takes any name.
    if (owner := find_owner(str(folder))) != student:
        raise ValueError(f"it is in the name of {student}, but {owner} handed it in.")
    for path in (folder, *folder.rglob("*")):
        # Copying would follow a link with the instructor's rights.
        if path.is_symlink() or not (path.is_file() or path.is_dir()) or not os.access(path, os.R_OK):
            raise ValueError(f"{path.name} is a link, or cannot be read.")
    if not _has_receipts(folder):
        raise ValueError("handing it in did not finish.")


def _has_receipts(folder: Path) -> bool:
    return all((folder / name).is_file() and (folder / name).stat().st_size for name in RECEIPTS)


class ReleaseFeedback(default.ExchangeReleaseFeedback):
    """Reaches a student who renamed or copied the notebook, and passes over work that came another way."""

    def copy_files(self) -> None:
        course = Course(Path(self.coursedir.root))
        excluded = set(filter(None, self.coursedir.student_id_exclude.split(",")))
        pattern = os.path.relpath(self.src_path, course.root)
        folders = [path for path in sorted(course.root.glob(pattern)) if path.parent.name not in excluded]
        for folder in folders:
            if not _has_receipts(folder):
                self.log.warning("Not handed in on the hub, so send it yourself: %s", folder)
                excluded.add(folder.parent.name)
            elif is_issued(course, folder.name):
                self._release_by_other_names(course, folder)
        self.coursedir.student_id_exclude = ",".join(excluded)
        super().copy_files()

    def _release_by_other_names(self, course: Course, folder: Path) -> None:
        """A student's Assignment List offers feedback only when each notebook handed in has a page."""
        page = folder / f"{folder.name}.html"
        secret = (folder / "submission_secret.txt").read_text(encoding="utf-8", errors="replace")
        for notebook in (course.root / "submitted" / folder.parent.name / folder.name).glob("*.ipynb"):
            if notebook.stem != page.stem and page.is_file():
                name = notebook_hash(secret=secret, notebook_id=notebook.stem)
                shutil.copy(page, Path(self.dest_path) / f"{name}.html")
