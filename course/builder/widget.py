"""The builder in a notebook. What is sketched can open below it, in the explorer or on the drawing board."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from assignments.authoring.family import family_names
from kinematics_core import InputError, Mechanism, dumps
from kinematics_core.drawing import configuration

from ..web import script
from ..widgets.explorer import Explorer
from ..widgets.sketchpad import Sketchpad
from ..widgets.view import Frame, View
from . import files
from .bench import Bench
from .scene import Json


class _BuilderScreen(anywidget.AnyWidget):
    _esm = script("builder/builder.js")

    still = traitlets.Unicode().tag(sync=True)


class Builder(View):
    """`Builder()` is a blank sheet. Name a file, which need not be there yet, or a family that comes with the course.

    The sketch is kept in the folder as it is drawn, and the same call takes it up again. Only Save writes the file.
    """

    label = "Mechanism builder"

    def __init__(self, file: str | Path | None = None) -> None:
        if file is None:
            self._bench = Bench(Path.cwd())
        else:
            path = Path(file) if Path(file).suffix or file in family_names() else Path(f"{file}.toml")
            folder = path.resolve().parent
            is_there = file in family_names() or path.exists()
            self._bench = Bench(
                folder, path.name, files.opened(folder, path.name) if is_there else files.Seen(path.name)
            )
        self._studies: dict[tuple[str, str], View] = {}  # so that a drawing outlives a look at the explorer
        screen = _BuilderScreen(still=self.still_class)
        screen.on_msg(self._heard)
        super().__init__(screen)

    @property
    def text(self) -> str:
        """The file, as it stands."""
        return self._bench.sketch.text

    @property
    def mechanism(self) -> Mechanism:
        """What is on the sheet, once it moves."""
        sketch = self._bench.sketch
        if not sketch.now:
            raise InputError(f"The sketch does not move yet. {sketch.standing()}")
        return sketch.now.mechanism

    def draw(self) -> Frame:
        sketch = self._bench.sketch
        return Frame({"figure": configuration(sketch.now)} if sketch.now else {}, sketch.standing())

    def _heard(self, _: object, message: Json, _buffers: Any) -> None:
        request, more = message["builder"], {}
        with self._lock:
            if request["do"] == "study":
                more = self._study(request["kind"])
                request = request | {"do": "look"}
            self.canvas.send({"id": message["id"], **self._bench.answer(request), **more})

    def _study(self, kind: Any) -> Json:
        try:
            if (key := (kind, dumps(self.mechanism))) not in self._studies:
                self._studies[key] = (
                    Explorer(self.mechanism) if kind == "explorer" else Sketchpad(self.mechanism, kind)
                )
        except InputError as error:
            return {"fault": str(error)}
        self.children = [self.canvas, self._studies[key]]
        return {"said": "It is open below the builder."}
