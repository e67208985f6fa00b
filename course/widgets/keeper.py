"""Keeps a student's work in the notebook cell that shows it.

Widget state is not saved, and running a cell clears its outputs, so an answer to hand in goes into the cell's
source as the line `name = "..."`, just as if it were typed. All other work goes into the cell's metadata.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from assignments.storage import check_format
from kinematics_core.errors import InputError

from .canvas import static


class Keeper(anywidget.AnyWidget):
    """`subject` tells this work from that on another problem. With no `name`, all is kept in metadata."""

    _esm = static("keeper.js")

    place: Any = traitlets.Dict().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)
    working: Any = traitlets.Dict().tag(sync=True)

    def __init__(
        self, name: str | None, subject: str, marker: str, key: str, held: Mapping[str, Any] | None = None
    ) -> None:
        """`marker` is in the outputs of the cell to write in, and `key` is the entry in its metadata.

        `text` and `working` start as that cell's. A view inside another has no cell: the outer one keeps its
        `working`, and gives it back as `held`.
        """
        if name is not None and not name.isidentifier():
            raise InputError(f"A drawing is kept in a variable, and '{name}' is not a variable's name.")
        shell = get_ipython()
        self._name, self._subject = name, subject
        self._variables = shell.user_ns if shell else {}
        # JupyterLab sends a cell's id and metadata with the request to run it.
        request = shell.kernel.get_parent() if hasattr(shell, "kernel") else {}
        metadata: Any = (request.get("metadata") or {}) if held is None else {key: held}
        working = metadata.get(key)
        if not isinstance(working, dict) or working.get("subject") != subject:
            working = {}
        check_format(working, "The work in this cell")
        text = self._variables.get(name) if name else working.get("text")
        # All at once, since a notebook that is still loading can miss an early update.
        super().__init__(
            place={"name": name, "marker": marker, "cell": metadata.get("cellId"), "key": key},
            text=text if isinstance(text, str) else "",
            working=working,
        )

    def keep(self, text: str, working: Mapping[str, Any]) -> None:
        with self.hold_sync():
            if self._name and text != self.text:
                self._variables[self._name] = text
            self.text = text
            self.working = {"format": 1, "subject": self._subject, **working} | (
                {} if self._name else {"text": text}
            )
