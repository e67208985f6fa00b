"""Every state of the text, to undo and redo. It is kept on disk after each change, so a reload loses nothing."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError

from .files import Seen
from .scene import TracingPaper

FOLDER = ".kinematics-builder"
MOST_STEPS = 200


class Snapshot(NamedTuple):
    """`sheet` numbers the opening that it comes from. With `scales_all`, the next size scales the whole sketch."""

    text: str
    sheet: int
    paper: TracingPaper
    scales_all: bool


class UndoStack:
    """`seen` holds each sheet's file, as it was opened or last saved."""

    def __init__(self, folder: Path, name: str) -> None:
        self.path = folder / FOLDER / f"{name}.json"
        self.versions: list[Snapshot] = []
        self.seen: list[Seen] = []
        self.at = -1
        self._kept = b""
        self.catch_up()

    @property
    def now(self) -> Snapshot:
        return self.versions[self.at]

    def add(self, version: Snapshot) -> None:
        if not self.versions or version != self.now:
            self.versions = [*self.versions[: self.at + 1], version][-MOST_STEPS:]
            self.at = len(self.versions) - 1

    def step(self, by: int) -> None:
        if not 0 <= self.at + by < len(self.versions):
            raise InputError(f"There is nothing to {'undo' if by < 0 else 'redo'}.")
        self.at += by

    def catch_up(self) -> bool:
        """Take up what an earlier builder, or one in another window, has kept. Returns whether there was any."""
        with suppress(OSError):
            if (data := self.path.read_bytes()) != self._kept:
                self._kept = data
                try:
                    kept = read_stored(self.path)
                    versions = [
                        Snapshot(t, sheet, TracingPaper(*paper), more)
                        for t, sheet, paper, more in kept["versions"]
                    ]
                    seen = [Seen(*each) for each in kept["seen"]]
                    _ = seen[versions[kept["at"]].sheet]
                except (InputError, LookupError, TypeError, ValueError):
                    self.path.replace(self.path.with_suffix(".unreadable"))
                    return False
                self.versions, self.seen, self.at = versions, seen, kept["at"]
                return True
        return False

    def keep(self) -> None:
        sheets = {version.sheet for version in self.versions}
        seen = [each if sheet in sheets else Seen() for sheet, each in enumerate(self.seen)]
        write_stored(self.path, {"versions": self.versions, "seen": seen, "at": self.at})
        self._kept = self.path.read_bytes()
