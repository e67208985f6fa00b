"""Setting a course up for nbgrader, and releasing an assignment with nbgrader's own converter."""

import logging
import re
import unicodedata
from pathlib import Path

from assignments.course_folder import Course
from assignments.issued import Issued, has_work, released_files
from assignments.storage import write_whole
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from .records.ledger import open_ledger
from .records.settings import load_config

_HOOK = """\
from autograder.nbgrader_hooks import configure

configure(c, __file__)
"""

_CONFIG = """\
c = get_config()

# These two lines make nbgrader mark kinematics assignments without running them. Keep them.
{hook}
c.CourseDirectory.course_id = "{course_id}"

# Late work, where an assignment's file has no [late]. "zero" gives it nothing.
c.LateSubmissionPlugin.penalty_method = "none"

# On a JupyterHub, the folder through which notebooks are handed out and in.
# c.Exchange.root = "/srv/nbgrader/exchange"
"""


def create_course(root: str | Path, secret: str | None = None) -> Course:
    """Make whatever a course lacks. No file that is there is changed."""
    path = Path(root).resolve() / "nbgrader_config.py"
    if path.exists() and "nbgrader_hooks" not in decode(path.read_bytes()):
        raise InputError(f"{path} is there already. Add these lines to its end, and try again:\n\n{_HOOK}")
    course = Course.create(root, secret)
    if not path.exists():
        unaccented = unicodedata.normalize("NFKD", course.root.name).encode("ascii", "ignore").decode()
        course_id = re.sub(r"[^A-Za-z0-9]+", "-", unaccented).strip("-") or "kinematics"
        write_whole(path, _CONFIG.format(hook=_HOOK, course_id=course_id))
    return Course.find(course.root)  # which keeps a copy of both


def release(issued: Issued) -> Path:
    """Enter the assignment and the class in the gradebook, and write the notebook to hand out."""
    # These take seconds to import, which making a course need not wait for.
    from nbgrader.converters import NbGraderException
    from nbgrader.coursedir import CourseDirectory

    from .nbgrader_steps import Generate
    from .records.gradebook import open_gradebook, save_class

    course, config = issued.course, load_config(issued.course)
    if "exporter_class" not in config.Autograde:
        raise InputError(f"nbgrader_config.py in {course.root} needs these lines at its end:\n\n{_HOOK}")
    with course.locked():
        if course.history.ever(issued.name, "dates") or has_work(course, issued.name):
            with open_ledger(course, issued.name, config):
                pass  # which makes good a gradebook that is lost, before nbgrader can start a new one
        with open_gradebook(course, config) as gradebook:
            save_class(gradebook, course)
            gradebook.update_or_create_assignment(issued.name)
        log = logging.Logger("nbgrader", logging.ERROR)
        folders = CourseDirectory(config=config, assignment_id=issued.name)
        try:
            Generate(coursedir=folders, config=config, force=True, log=log).start()
        except NbGraderException as error:
            raise InputError(f"nbgrader could not generate '{issued.name}': {error}") from None
        with open_ledger(course, issued.name, config) as ledger:
            ledger.first_due = ledger.first_due or ledger.due
            ledger.save()
    return released_files(course, issued.name)[0]
