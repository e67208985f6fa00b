"""Notes on stderr, which leave a command's result clean for a pipe."""

import re

import click


def note(message: str) -> None:
    click.echo(message, err=True)


def plain(line: str) -> str:
    """A student's text must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line)
