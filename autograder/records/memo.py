"""What was last written for an assignment, so that it is not made again. Losing this only costs time."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import assignments
import kinematics_core
from assignments.issued import Issued
from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError

from .decisions import digest


def recall(issued: Issued, topic: str) -> dict[str, Any]:
    with suppress(InputError, OSError):
        return dict(read_stored(_path(issued, topic)).get("memo", {}))
    return {}


def keep(issued: Issued, topic: str, memo: dict[str, Any]) -> None:
    with suppress(InputError, OSError):
        write_stored(_path(issued, topic), {"memo": memo})


def _path(issued: Issued, topic: str) -> Path:
    return issued.course.private / "memo" / f"{issued.name}.{topic}.json"


@cache
def program() -> str:
    """Changes with an upgrade, after which everything is made afresh."""
    packages = Path(__file__).parents[1], *(Path(each.__path__[0]) for each in (assignments, kinematics_core))
    files = [path for each in packages for path in each.rglob("*") if path.suffix in (".py", ".html")]
    return digest([(stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, sorted(files))])


def size_of(path: Path) -> int | None:
    """Enough to tell that a file which was written has been deleted or replaced."""
    with suppress(OSError):
        return path.stat().st_size
    return None
