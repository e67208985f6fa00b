"""The `kinematics` command. Each verb imports what it needs when it runs, so that the command starts fast."""

import atexit
import gc
import io
import sys
from contextlib import suppress

import click

from assignments.course_folder import Course
from kinematics_core.errors import InputError

from . import (
    amending,
    collecting,
    demo,
    enrolling,
    grading,
    issuing,
    lab,
    preview,
    printing,
    returning,
    site,
    solve,
    tracing,
)
from .output import note


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="kinematics-course")
def kinematics() -> None:
    """Lessons, problems and marking for the velocity and acceleration analysis of mechanisms."""
    with suppress(InputError):
        for double in Course.around(".").doubles():
            note(double)


for verbs in (
    lab,
    site,
    solve,
    preview,
    enrolling,
    issuing,
    amending,
    printing,
    collecting,
    grading,
    returning,
    tracing,
    demo,
):
    for command in verbs.COMMANDS:
        kinematics.add_command(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a redirected stream a code page that has no Greek and few accents.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    # nbgrader imports jsonschema, which would spend a second on a grammar for addresses that nothing here checks.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(50_000)  # a command makes many small objects and few cycles
    atexit.register(gc.freeze)  # or Python would search them all once more on its way out
    try:
        kinematics()
    except InputError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        click.echo(f"Error: {where}{error.strerror or error}", err=True)
        sys.exit(2)
