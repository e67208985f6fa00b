"""`kinematics site`: the lessons, for any web host."""

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--pyodide",
    type=click.Path(exists=True, path_type=Path),
    help="A folder of Pyodide to serve with the site, in place of its public one.",
)
def site(folder: Path, pyodide: Path | None) -> None:
    """Build the lessons and their practice as a static site in DIR."""
    from ..site import build
    from .summary import bar

    build(folder, pyodide, bar("Drawing the lessons' figures"))
    click.echo(f"The site is in {folder.resolve()}. Copy all of that folder to a web host.")
    click.echo(f'To try it here: python -m http.server --bind 127.0.0.1 --directory "{folder}"')


COMMANDS = (site,)
