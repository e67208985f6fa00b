"""nbgrader puts a course's path in the gradebook's address as it stands, where `?` and `%` mean something else."""

from pathlib import Path
from urllib.parse import quote


def gradebook_url(root: Path) -> str | None:
    """None if nbgrader's own will do."""
    if not set("?%") & set(str(root)):
        return None
    from sqlalchemy import make_url

    # SQLite unquotes a file's address once. SQLAlchemy does so too, from its release 2.1.
    address = (root / "gradebook.db").as_uri()
    twice = make_url("sqlite:///%41").database == "A"
    return f"sqlite:///{quote(address, safe='/:') if twice else address}?uri=true"
