"""The verbs that open JupyterLab: on the lessons, and on the instructor's desk."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from kinematics_core.errors import InputError


def _opens_jupyterlab(verb: Callable[..., None]) -> click.Command:
    for parameter in (
        click.option("--port", type=click.IntRange(0, 65535), help="The port to listen on."),
        click.option("--no-browser", is_flag=True, help="Print the address, and open no browser."),
        click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]"),
    ):
        verb = parameter(verb)
    return click.command(context_settings={"ignore_unknown_options": True})(verb)


@_opens_jupyterlab
def lab(words: tuple[str, ...], no_browser: bool, port: int | None) -> None:
    """Copy the lessons to DIR (kinematics-lessons) and open the first one.

    A lesson that is already there is left as it is. Other options go to JupyterLab.
    """
    from ..lab import copy_missing, default_folder, lessons

    folder, options = _split(words)
    folder = folder or default_folder()
    copied = copy_missing(lessons(), folder)
    news = f"Copied {len(copied)} lesson{'s' * (len(copied) > 1)} to" if copied else "Your lessons are in"
    click.echo(f"{news} {folder.resolve()}")
    _open(folder, lessons(), options, no_browser, port)


@_opens_jupyterlab
def desk(words: tuple[str, ...], no_browser: bool, port: int | None) -> None:
    """Run the course from a page, in place of these commands. DIR is made a course if it is not one."""
    from assignments.course_folder import Course

    from ..lab import DESK, copy_missing
    from .enrolling import start_course

    folder, options = _split(words)
    course = start_course(folder) if folder else Course.find()
    copy_missing([DESK], course.root)
    click.echo(f"The course is in {course.root}")
    _open(course.root, [DESK], options, no_browser, port)


def _split(words: Sequence[str]) -> tuple[Path | None, list[str]]:
    named = bool(words) and not words[0].startswith("-")
    options = list(words[named:])
    for before, word in zip(["=", *options], options, strict=False):
        if not word.startswith("-") and ("=" in before or not before.startswith("-")):
            raise InputError(
                f"'{word}' is not an option. Name the folder first, in quotes if its name has spaces."
            )
    return Path(words[0]).expanduser() if named else None, options


def _open(
    folder: Path, pages: Sequence[Path], options: list[str], no_browser: bool, port: int | None
) -> None:
    from ..lab import serve

    # On a hub JupyterLab is already running, and no browser could reach a second one.
    if os.environ.get("JUPYTERHUB_USER"):
        click.echo(f"Open {pages[0].name} there, in JupyterLab's file browser, and choose Run All Cells.")
        return
    options += ["--no-browser"] * no_browser + [f"--port={port}"] * (port is not None)
    click.echo("Starting JupyterLab. Keep this window open while you work. Press Ctrl+C here to stop.")
    advice = "Open this address in your browser" if no_browser else "If no browser opens, go to this address"
    serve(folder, pages, options, lambda address: click.echo(f"{advice}:\n    {address}"))


COMMANDS = (lab, desk)
