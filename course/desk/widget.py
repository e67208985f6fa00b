"""The desk as a widget: it carries requests, uploads and progress between the browser and Python."""

import os
import shutil
import tempfile
import threading
import time
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import anywidget

from assignments.course_folder import Course
from assignments.messages import message_of
from assignments.parallel import Progress
from kinematics_core.errors import InputError

from ..builder.bench import Bench
from ..web import script
from . import actions, marking, scanning, screens, tracing  # noqa: F401  (they fill the frame)
from .frame import ACTIONS, render
from .request import Request
from .ways import ways

_PULSE = 2  # seconds between signs of life; course/web/desk/line.js gives up after several


class Desk(anywidget.AnyWidget):
    _esm = script("desk/desk.js")

    def __init__(self, folder: str | Path = ".") -> None:
        self._root = Course.find(folder).root
        self._uploads = tempfile.TemporaryDirectory(prefix="kinematics-desk-")
        super().__init__()
        self.on_msg(self._heard)

    def __repr__(self) -> str:
        return "The desk appears here once Python has started. Choose Run All Cells."

    @cached_property
    def _bench(self) -> Bench:
        return Bench(self._root)

    def _heard(self, _: object, message: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        if "builder" in message:
            self.send({"id": message["id"], **self._bench.answer(message["builder"])})
            return
        folder = Path(self._uploads.name, str(int(message["id"])))
        if buffers:
            _add_piece(folder, message, buffers[0])
            return
        files = defaultdict(list)
        for path in sorted(folder.glob("*/*")):
            files[path.parent.name].append(path)
        # Read afresh each time, since a command may have changed the course.
        request = Request(
            Course(self._root), message["place"], message["form"], files, self._bar(message["id"])
        )
        try:
            with self._showing_life(message["id"]):
                reply, data = self._answer(request, message["action"])
            said = [_told(request, line) for line in request.said]
            self.send({"id": message["id"], "said": said, **reply}, data)
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def _answer(self, request: Request, action: str) -> tuple[dict[str, Any], list[bytes]]:
        """After a fault there is no new screen, so whatever was typed is still there."""
        try:
            if action:
                ACTIONS[action](request)
            if request.offer:
                return {"offer": request.offer}, []
            if request.download:
                return {"download": request.download.name}, [request.download.read_bytes()]
            return {"html": render(request), "place": request.place}, []
        except InputError as error:
            fault: str = message_of(error)
        except OSError as error:
            fault = f"{error.filename or 'A file'}: {error.strerror or error}"
        except Exception as error:
            traceback.print_exc()  # to JupyterLab's log; without a reply the desk would wait for ever
            fault = f"That failed, through a fault in kinematics-course ({error!r}). Nothing is lost."
        return {"fault": _told(request, fault)}, []

    @contextmanager
    def _showing_life(self, request_id: int) -> Iterator[None]:
        """So that the browser can tell a long job from a Python that has gone."""
        done = threading.Event()

        def pulse() -> None:
            while not done.wait(_PULSE):
                self.send({"id": request_id, "alive": True})

        thread = threading.Thread(target=pulse, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def _bar(self, request_id: int) -> Callable[[str], Progress]:
        def labelled(label: str) -> Progress:
            def follow(items: Sequence[Any]) -> Iterator[Any]:
                told = 0.0
                for done, item in enumerate(items):
                    if time.monotonic() - told > 0.2:
                        total = len(items) if isinstance(items, Sequence) else 0
                        self.send({"id": request_id, "progress": [label, done, total]})
                        told = time.monotonic()
                    yield item

            return follow

        return labelled


def _told(request: Request, message: str) -> dict[str, Any]:
    """An upload is called by its own name, and not by where it was put."""
    words = message_of(message).cause
    for paths in request.files.values():
        words = words.replace(f"{paths[0].parent}{os.sep}", "")
    return {"words": words, "ways": ways(message)}


def _add_piece(folder: Path, about: dict[str, Any], piece: memoryview) -> None:
    """A file comes in pieces, since Jupyter closes the connection on a large message."""
    path = folder / Path(about["field"]).name / Path(about["file"]).name
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        file.write(piece)
    os.utime(path, (about["saved"], about["saved"]))
