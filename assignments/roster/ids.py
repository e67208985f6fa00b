"""Students' ids: when two are the same, and how one becomes a file name."""

import hashlib
import re
import unicodedata
from functools import lru_cache

# Names that Windows keeps for itself.
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST = 64


def plain_id(text: str) -> str:
    """The form in which ids are compared. Hubs and some file systems ignore case; leading zeros count."""
    return unicodedata.normalize("NFKC", text).strip().casefold()


@lru_cache(maxsize=8192)
def folder_name(student_id: str) -> str:
    """A name that is safe on every file system and in nbgrader's patterns. An ordinary id is its own."""

    def escape(match: re.Match[str]) -> str:
        return "".join(f"~{byte:02x}" for byte in match[0].encode("utf-8", "replace"))

    name = re.sub(r"[^A-Za-z0-9@._+-]|^[.-]|\.\Z", escape, student_id)
    if DEVICES.match(name):
        name = re.sub("^.", escape, name)
    if len(name) > _LONGEST:
        name = f"{name[: _LONGEST - 14]}~~{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    return name
