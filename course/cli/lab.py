"""`kinematics lab`: the lessons, in JupyterLab."""

import os
from pathlib import Path

import click

from kinematics_core.errors import InputError


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTERLAB OPTIONS]")
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option("--port", type=click.IntRange(0, 65535), help="The port to listen on.")
def lab(words: tuple[str, ...], no_browser: bool, port: int | None) -> None:
    """Copy the lessons to DIR (kinematics-lessons) and open the first one.

    A lesson that is already there is left as it is. Other options go to JupyterLab.
    """
    from ..lab import FIRST, copy_lessons, default_folder, lessons, serve

    named = bool(words) and not words[0].startswith("-")
    folder = Path(words[0]).expanduser() if named else default_folder()
    options = list(words[named:])
    for before, word in zip(["=", *options], options, strict=False):
        if not word.startswith("-") and ("=" in before or not before.startswith("-")):
            raise InputError(
                f"'{word}' is not an option. Name the folder first, in quotes if its name has spaces."
            )
    options += ["--no-browser"] * no_browser + [f"--port={port}"] * (port is not None)

    copied = copy_lessons(folder)
    news = f"Copied {len(copied)} lesson{'s' * (len(copied) > 1)} to" if copied else "Your lessons are in"
    click.echo(f"{news} {folder.resolve()}")
    # On a hub JupyterLab is already running, and no browser could reach a second one.
    if os.environ.get("JUPYTERHUB_USER"):
        click.echo(f"Open {FIRST} there, in JupyterLab's file browser.")
        return
    click.echo("Starting JupyterLab. Keep this window open while you work. Press Ctrl+C here to stop.")
    advice = "Open this address in your browser" if no_browser else "If no browser opens, go to this address"
    serve(folder, lessons(), options, lambda address: click.echo(f"{advice}:\n    {address}"))


COMMANDS = (lab,)
