"""A second copy of every file that cannot be worked out again, so that one which is lost can be put back.

The history says which version belongs where, and private/kept/ holds each version under its digest.
"""

import hashlib
import json
import os
import re
import shutil
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from kinematics_core.errors import InputError

from .history import Event, History
from .messages import Message, refusal, remedy
from .storage import LaterFormat, read_stored, set_aside, write_whole

MAX_BYTES = 1_000_000_000  # a larger file is not one of the course's
CLUTTER = re.compile(r"(?i)\..*|__pycache__|desktop\.ini|thumbs\.db|icon\r|.*\.damaged-\d+")
_RECEIPT = "timestamp.txt"


class Version(NamedTuple):
    """While the size and the time of writing are as they were, the file is not read again."""

    digest: str
    size: int
    written: int = 0


Changes = dict[str, Version | None]  # by path from the course's folder


class Kept:
    """Use it only while the course is locked."""

    def __init__(self, history: History) -> None:
        self.history, self.root, self._taken = history, history.root, 0
        self._folders: dict[str, dict[str, Version]] = defaultdict(dict)
        self._past: set[tuple[str, str]] = set()
        self._copies = self.root / "private" / "kept"

    @property
    def folders(self) -> dict[str, dict[str, Version]]:
        """What the history vouches for, by folder and name."""
        for event in self.history.events[self._taken :]:
            for path, version in event.facts.get("files", {}).items():
                folder, _, name = path.rpartition("/")
                if was := self._folders[folder].pop(name, None):
                    self._past.add((path, was.digest))
                if version:
                    self._folders[folder][name] = Version(*version)
        self._taken = len(self.history.events)
        return self._folders

    def version(self, path: str) -> Version | None:
        folder, _, name = path.rpartition("/")
        return self.folders[folder].get(name)

    def content(self, path: str, version: Iterable[Any]) -> bytes:
        digest = Version(*version).digest
        for place in self._places(path, digest):
            with suppress(OSError):
                if _digest(data := place.read_bytes()) == digest:
                    return data
        raise self._lost(path)

    def _places(self, path: str, digest: str) -> Iterator[Path]:
        """Where a version may be found. Work is in several places, and grading copies its receipts."""
        yield self._copies / digest
        yield self.root / re.sub("^submitted/", "autograded/", path)
        for folder, files in self.folders.items():
            yield from (self.root / folder / name for name in files if files[name].digest == digest)

    def _lost(self, path: str) -> InputError:
        return refusal(
            f"{self.root / path} is lost, and so is the course's own copy of it. Restore it from a backup.",
            remedy("go on without it", "discard", path),
        )

    def write(
        self, files: Mapping[str, bytes | None], kind: str = "kept", words: str = "", **facts: Any
    ) -> Event:
        """Enter a change of files, and then make it. None removes one. An entry notes what each `was`."""
        facts |= {"was": {path: self.version(path) for path in files}} if words else {}
        versions = {path: None if data is None else self._copy(data) for path, data in files.items()}
        event = self.history.add(kind, words, files=versions, **facts)
        for path, data in files.items():
            self._put(path, data)
        return event

    def guard(self, pattern: str, wanted: Callable[[str], object] = bool) -> None:
        """Put back what has left the folders that fit a pattern, and keep whatever is new in them."""
        self._enter(change for folder in self._fitting(pattern) for change in self._guard(folder, wanted))

    def seal(self, folder: str) -> None:
        """Guard a folder whose files never change, so that any change is damage. None is held in memory."""
        present, known, changes = self._listing(folder), self.folders[folder], Changes()
        for name in known | present:
            was, status = known.get(name), present.get(name)
            if was and status and was[1:] == (status.st_size, status.st_mtime_ns) and self._has_copy(was):
                continue
            path, file = _path(folder, name), self.root / folder / name
            if was and _digest_at(file) != was.digest:
                if _digest_at(self._copies / was.digest) != was.digest:
                    raise self._lost(path)
                _copy_whole(self._copies / was.digest, file)
                print(f"{path} was lost or damaged, and has been put back.", file=sys.stderr)
            status = file.stat()
            version = Version(was.digest if was else _digest_at(file), status.st_size, status.st_mtime_ns)
            if not self._has_copy(version):
                _copy_whole(file, self._copies / version.digest)
            changes[path] = version
        self._enter(changes.items())

    def accept(self, pattern: str) -> None:
        """Take those folders as they now are, after the program itself has moved or removed files."""
        changes: Changes = {}
        for folder in self._fitting(pattern):
            present = self._listing(folder)
            changes |= {_path(folder, name): None for name in self.folders[folder] if name not in present}
            for name, (data, written) in self._changed(folder, present).items():
                changes[_path(folder, name)] = self._copy(data)._replace(written=written)
        self._enter(changes.items())

    def _enter(self, changes: Iterable[tuple[str, Version | None]]) -> None:
        if files := dict(changes):
            self.history.add("kept", files=files)

    def _fitting(self, pattern: str) -> list[str]:
        if "*" not in pattern:
            return [pattern]
        depth, skip = pattern.count("/"), len(str(self.root)) + 1
        known = (each for each in self.folders if each.count("/") == depth and fnmatchcase(each, pattern))
        return sorted({*known, *(path.as_posix()[skip:] for path in self.root.glob(pattern))})

    def _listing(self, folder: str) -> dict[str, os.stat_result]:
        with suppress(FileNotFoundError, NotADirectoryError), os.scandir(f"{self.root}/{folder}") as entries:
            files = (each for each in entries if each.is_file(follow_symlinks=False))
            return {
                each.name: each.stat()
                for each in sorted(files, key=lambda f: f.name)
                if not CLUTTER.fullmatch(each.name)
            }
        return {}

    def _changed(self, folder: str, present: Mapping[str, os.stat_result]) -> dict[str, tuple[bytes, int]]:
        """The content and time of each file that is new, has been written, or has lost its copy."""
        found, known = {}, self.folders[folder]
        for name, status in present.items():
            was = known.get(name)
            if not (was and was[1:] == (status.st_size, status.st_mtime_ns) and self._has_copy(was)):
                with suppress(OSError):  # whatever reads it says what is wrong
                    if status.st_size <= MAX_BYTES:
                        found[name] = (self.root / folder / name).read_bytes(), status.st_mtime_ns
        return found

    def _guard(self, folder: str, wanted: Callable[[str], object]) -> Iterable[tuple[str, Version | None]]:
        try:
            present = {name: status for name, status in self._listing(folder).items() if wanted(name)}
        except OSError:
            return []
        known = {name: version for name, version in self.folders[folder].items() if wanted(name)}
        lost, changes, fresh = [name for name in known if name not in present], Changes(), False
        for name, (data, written) in self._changed(folder, present).items():
            path, was = _path(folder, name), known.get(name)
            same = was and was.digest == _digest(data)
            with suppress(LaterFormat):  # it is left for its reader to refuse
                # A time that is typed back as it once was is newer than the last, and comes alone.
                typed = name == _RECEIPT and not lost and written > (was.written if was else 0)
                if same or not (self._is_spoilt(path, data, was) or self._is_stale(path, data, typed)):
                    changes[path], fresh = self._copy(data)._replace(written=written), fresh or not same
                else:
                    lost.append(name)
        for name in lost:
            path = _path(folder, name)
            # Where new work has come into a student's folder, it has taken the place of the old.
            if fresh and folder.startswith("submitted/") and name != _RECEIPT:
                changes[path] = None
            else:
                self._restore(path, known.get(name))
        return changes.items()

    def _is_spoilt(self, path: str, data: bytes, was: Version | None) -> bool:
        """Whether a file has been emptied. One of the program's own may also be damaged, or out of date."""
        if not data.strip(b"\0"):
            return bool(was and was.size)
        if not path.startswith("private/"):
            return False
        if (path, _digest(data)) in self._past:
            return True
        try:
            if was and path.endswith(".json"):
                read_stored(self.root / path)
        except LaterFormat:
            raise
        except InputError:
            set_aside(self.root / path)
            return True
        return False

    def _is_stale(self, path: str, data: bytes, typed: bool) -> bool:
        """Whether collected work is cut short, or an old copy has come back. A hub's work may truly be either."""
        step, *rest = path.split("/")
        if not (was := self.version(path)) or step not in ("received", "submitted"):
            return False
        if step == "submitted":
            came = {each.digest for each in self.folders[f"received/{rest[1]}"].values()}
            if came.isdisjoint(each.digest for each in self.folders[path.rpartition("/")[0]].values()):
                return False
            if (path, _digest(data)) in self._past and not typed:
                return True
        with suppress(ValueError, RecursionError):
            if isinstance(json.loads(data), dict):
                return False  # it is whole, and may have been mended by taking rubbish off its end
        return len(data) < was.size and self._has_copy(was) and self.content(path, was).startswith(data)

    def _restore(self, path: str, version: Version | None) -> None:
        self._put(path, version and self.content(path, version))
        if version:
            own = [remedy("take it out on purpose", "discard", path)] * path.startswith("submitted/")
            print(Message(f"{path} was lost or damaged, and has been put back.", *own), file=sys.stderr)

    def _put(self, path: str, data: bytes | None) -> None:
        if data is None:
            (self.root / path).unlink(missing_ok=True)
        else:
            write_whole(self.root / path, data)

    def _has_copy(self, version: Version) -> bool:
        with suppress(OSError):
            return os.stat(f"{self._copies}/{version.digest}").st_size == version.size  # noqa: PTH116
        return False

    def _copy(self, data: bytes) -> Version:
        if not self._has_copy(version := Version(_digest(data), len(data))):
            try:
                # A copy that is cut short is known by its size, so it needs no draft.
                (self._copies / version.digest).write_bytes(data)
            except OSError:
                write_whole(
                    self._copies / version.digest, data
                )  # which makes the folder, or says what is wrong
        return version


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _digest_at(path: Path) -> str:
    with suppress(FileNotFoundError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]
    return ""


def _copy_whole(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, draft := target.with_name(f".{target.name}.part"))
    draft.replace(target)


def _path(folder: str, name: str) -> str:
    return f"{folder}/{name}" if folder else name
