"""Second copies of a course's own files, as a synced folder makes when two computers change one."""

import re
from collections.abc import Iterator
from pathlib import Path

from .messages import Message

_OWN = ("gradebook*.db", "history*.jsonl", "private/history*.jsonl", "private/class*.json")
_OF_ASSIGNMENTS = ("private/issued/*/outline*.json", "received/*/record*.json")
# An instructor names files of their own after an assignment, so there it takes a sync program's wording.
_SYNCED = re.compile(r"(?i)(.+?)\W+(\(.*\)|.*\b(conflict|konflikt|conflit)\w*.*|(DESKTOP|LAPTOP)-\w+)")


def doubles(root: Path) -> Iterator[Message]:
    for pattern in (*_OWN, *_OF_ASSIGNMENTS):
        name = Path(pattern).name.replace("*", "")
        yield from (_named(root, path, name) for path in sorted(root.glob(pattern)) if path.name != name)
    for path in sorted([*root.glob("*.toml"), *root.glob("nbgrader_config*.py")]):
        if (match := _SYNCED.fullmatch(path.stem)) and path.with_stem(match[1]).exists():
            yield _named(root, path, match[1] + path.suffix)


def _named(root: Path, path: Path, original: str) -> Message:
    return Message(
        f"{path.relative_to(root).as_posix()} is a second copy of {original}, and is not used. It may hold what "
        "was done on another computer: check that nothing is missing here, then move it out of the course."
    )
