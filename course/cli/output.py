"""Notes on stderr, which leave a command's result clean for a pipe."""

import click


def note(message: str) -> None:
    click.echo(message, err=True)
