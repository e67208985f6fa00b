"""Changing a problem after issue, for the same givens: its words alone, or its keys too."""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from .authoring.family import Family
from .class_families import (
    family_of_text,
    family_record,
    has_parts,
    own_file,
    same_keys,
    stored_family,
    todays_family,
)
from .issued import Issued, keep_outline, read_outline, recall_handouts
from .messages import refusal, remedy
from .parallel import Progress, each
from .storage import read_stored, write_stored, write_whole
from .variants import problem, variant


@dataclass(frozen=True)
class Amendment:
    """What `family` would make of one problem. `files` are all the students' frozen problems, by file name."""

    issued: Issued
    number: int
    family: Family
    files: Mapping[str, dict[str, Any]]
    outline: Mapping[str, Any]

    def variants(self, student_id: str) -> tuple[variant.Variant, ...]:
        frozen = self.files[self.issued.student_file(student_id).name]
        return tuple(map(variant.from_json, frozen["variants"]))

    def store(self) -> None:
        """The problems go to a new folder that one write then names, so the class has all of them or none."""
        course, name = self.issued.course, self.issued.name
        with course.locked():
            names = {file.name for file in self.issued.folder.glob("*.json")}
            if read_outline(course, name) != self.outline or names != set(self.files):
                raise InputError(f"'{name}' has changed meanwhile. Nothing was amended: try again.")
            # One that was taken back keeps its folder.
            earlier = (event.facts.get("amended", 0) for event in course.history.ever(name, "issue"))
            amended = replace(self.issued, amended=max(self.issued.amended, *earlier, 0) + 1)
            shutil.rmtree(amended.folder, ignore_errors=True)  # of one that was cut short
            for file, frozen in self.files.items():
                write_stored(amended.folder / file, frozen)
            amended.guard()
            problems = list(self.outline["problems"])
            problems[self.number - 1] = problems[self.number - 1] | family_record(self.family)
            outline = {**self.outline, "amended": amended.amended, "problems": problems}
            recall_handouts(course, name)
            keep_outline(course, name, outline, f"Amended problem {self.number}.", amended=amended.amended)

    @contextmanager
    def file_in_step(self) -> Iterator[None]:
        """For an edit that was not made in the family's file, whose next edit would otherwise undo it.

        A file with edits of its own is left alone.
        """
        path, was = _file(self.issued, self.number), family_text(self.issued, self.number)
        yield
        if path.exists() and decode(path.read_bytes()).split() == was.split():
            write_whole(path, self.family.text.replace("\r\n", "\n").rstrip() + "\n")


def family_text(issued: Issued, number: int) -> str:
    """The file that a problem was issued from, as last amended."""
    outline = _outline(issued, number)["problems"][number - 1]
    entry = issued.assignment.problems[number - 1]
    return (stored_family(issued.course, entry, outline) or todays_family(issued.course, entry, True)).text


def file_to_edit(issued: Issued, number: int) -> tuple[Path, bool]:
    """The instructor's own family, or else a copy of ours in their course; and whether the copy is new."""
    text, path = family_text(issued, number), _file(issued, number)
    if is_new := not path.exists():
        write_whole(path, text)
    return path, is_new


def _file(issued: Issued, number: int) -> Path:
    own = own_file(issued.course, issued.assignment.problems[number - 1])
    return own or issued.course.root / "families" / f"{issued.name}-{number}.toml"


def amend(issued: Issued, number: int, text: str, *, keys: bool, progress: Progress = iter) -> Amendment:
    """Nothing is stored yet. Without `keys`, a family that would give anyone another answer is refused."""
    outline = _outline(issued, number)
    entry, folder = issued.assignment.problems[number - 1], _file(issued, number).parent
    family = family_of_text(entry, text, outline["problems"][number - 1], folder)
    if not has_parts(family, outline["problems"][number - 1]):
        names = ", ".join(part["name"] for part in outline["problems"][number - 1]["parts"])
        raise InputError(f"Problem {number} must keep its parts, in their order: {names}.")
    paths = sorted(issued.folder.glob("*.json"))
    amended = each(partial(_amended, issued.name, family, number - 1, keys), paths, progress, seconds=0.02)
    files = {path.name: frozen for path, frozen in zip(paths, amended, strict=True)}
    return Amendment(issued, number, family, files, outline)


def _outline(issued: Issued, number: int) -> dict[str, Any]:
    if not 1 <= number <= len(issued.problems):
        raise InputError(f"'{issued.name}' has no problem {number}: it has {len(issued.problems)}.")
    return read_outline(issued.course, issued.name)


def _amended(name: str, family: Family, index: int, keys: bool, path: Path) -> dict[str, Any]:
    frozen = read_stored(path)
    old = variant.from_json(frozen["variants"][index])
    new = family.rebuilt(old)
    if keys:
        frozen["figures"][index] = problem.problem(new).figure
        frozen.pop("boards", None)  # the page works them out afresh
    elif same_keys(old, new):
        new = family.reworded(old)
    else:
        raise refusal(
            "That changes the answers, and not only the words. Undo that part of the edit.",
            remedy("correct the keys instead", "correct", name, str(index + 1)),
        )
    frozen["variants"][index] = variant.to_json(new)
    return frozen
