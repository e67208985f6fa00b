"""Gives a person their own copy of the lessons or of the desk, and opens JupyterLab on it."""

import json
import os
import signal
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from assignments.storage import write_whole
from kinematics_core.errors import InputError

from . import extension

LESSONS = Path(__file__).with_name("notebooks")
FIRST = "00-start-here.ipynb"
DESK = Path(__file__).with_name("desk") / "kinematics-desk.ipynb"
# Jupyter logs these as critical, though nothing is wrong.
_ROUTINE = ("To access the server", "received signal")


def lessons() -> list[Path]:
    return sorted(LESSONS.glob("*.ipynb"))


def default_folder() -> Path:
    # From inside the lessons, a second copy below the first would look like lost work.
    return Path() if Path(FIRST).is_file() else Path("kinematics-lessons")


def copy_missing(pages: Sequence[Path], folder: Path) -> list[str]:
    """Copy each page that the folder lacks, and return their names. Nothing that is there is touched."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the lessons.")
    folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in pages if not os.path.lexists(folder / path.name)]
    for page in missing:
        write_whole(folder / page.name, page.read_bytes())
    return [page.name for page in missing]


def serve(
    folder: Path, pages: Sequence[Path], options: Sequence[str], announce: Callable[[str], None]
) -> None:
    """Run JupyterLab until it is stopped, and `announce` its address once it is listening.

    The folder's copies of `pages` start by themselves, and the first is opened.
    It runs in this process, so no server is ever left behind.
    """
    os.chdir(folder)
    with tempfile.TemporaryDirectory(prefix="kinematics-lab-") as settings:
        _prefer(Path(settings))
        extension.install(Path(settings) / "labextensions", pages)
        from jupyter_server.serverapp import ServerApp
        from jupyterlab.labapp import LabApp

        class Server(ServerApp):
            def start_app(self) -> None:
                self.log.addFilter(lambda record: not any(words in str(record.msg) for words in _ROUTINE))
                self.io_loop.add_callback(announce, self.public_url)
                super().start_app()

        # On Windows, and with no terminal, Jupyter would take Ctrl+C without stopping its kernels.
        signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
        LabApp.serverapp_class = Server
        LabApp.launch_instance([*_defaults(pages[0].name, options), *options])


def _defaults(first: str, options: Sequence[str]) -> list[str]:
    """Jupyter refuses a setting that is given twice, so the student's own replaces ours."""
    defaults = {
        "ServerApp.root_dir": Path.cwd(),
        "LabApp.default_url": f"/lab/tree/{first}",
        "ServerApp.allow_root": True,
        "ServerApp.answer_yes": True,  # one Ctrl+C stops it
        "Application.log_level": "ERROR",
    }
    given = {option.partition("=")[0].lstrip("-") for option in options}
    if given & {"debug", "log-level"}:
        given.add("Application.log_level")
    return [f"--{name}={value}" for name, value in defaults.items() if name not in given]


def _prefer(settings: Path) -> None:
    """Put settings for this run ahead of the user's own, without changing theirs."""
    from ipykernel.kernelspec import write_kernel_spec

    # Another installation, such as Anaconda, may have claimed the name python3 for a Python without the course.
    write_kernel_spec(settings / "kernels" / "python3", extra_arguments=["--IPKernelApp.log_level=ERROR"])
    quiet = {"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}}
    (settings / "labconfig").mkdir()
    (settings / "labconfig" / "page_config.json").write_text(json.dumps(quiet), encoding="utf-8")
    (settings / "nbgrader_config.py").touch()  # nbgrader warns if it finds none
    for variable in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[variable] = os.pathsep.join(filter(None, [str(settings), os.environ.get(variable)]))
