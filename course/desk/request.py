"""One press of a button: what came with it, and what goes back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.parallel import Progress
from kinematics_core.errors import InputError


@dataclass
class Request:
    """`place` names the screen and what is on it, and an action may change it. `files` are uploads, by field.

    `offer` is an action that waits for a yes: its name, its button's label and its values.
    """

    course: Course
    place: dict[str, str]
    form: Mapping[str, Sequence[str]]
    files: Mapping[str, Sequence[Path]]
    progress: Callable[[str], Progress]
    said: list[str] = field(default_factory=list)
    download: Path | None = None
    offer: tuple[str, str, dict[str, str]] | None = None

    def __getitem__(self, name: str) -> str:
        """A field of the form. One that is missing, as an unticked box is, is empty."""
        return next(iter(self.form.get(name, ())), "").strip()

    @property
    def name(self) -> str:
        """The assignment on show."""
        return self.place["name"]

    @property
    def issued(self) -> Issued:
        return Issued.open(self.course, self.name)

    def file(self, name: str) -> Path | None:
        return next(iter(self.files.get(name, ())), None)

    def number(self, name: str) -> float | None:
        try:
            return float(self[name]) if self[name] else None
        except ValueError:
            raise InputError(f"'{self[name]}' is not a number.") from None

    def say(self, lines: str | Iterable[str]) -> None:
        self.said.extend([lines] if isinstance(lines, str) else lines)

    def go(self, screen: str, **place: str) -> None:
        self.place = {"screen": screen, **place}

    def give(self, path: Path) -> None:
        self.download = path
        self.say(f"{path.name} is in your downloads, and in {path.parent}.")
