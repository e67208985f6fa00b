"""The kernel's end of a front end that keeps a student's work in the notebook cell that shows it.

Widget state is not saved, and running a cell clears its outputs, so an answer to hand in goes into the cell's
source as the line `name = "..."`, just as if it were typed. All other work goes into the cell's metadata.
The browser writes both, so nothing is lost while Python is busy or gone.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from assignments.storage import check_format
from kinematics_core.errors import InputError

Json = dict[str, Any]


class Keeper(anywidget.AnyWidget):
    """A subclass names its script. `shown` is what that shows, and `answer` replies to what it asks."""

    place: Any = traitlets.Dict().tag(sync=True)
    shown: Any = traitlets.Dict().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)
    working: Any = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        shown: Callable[[str, Json], Json],
        answer: Callable[[Json], Json],
        *,
        subject: str,
        marker: str,
        key: str,
        name: str | None = None,
        held: Mapping[str, Any] | None = None,
    ) -> None:
        """`marker` is in the outputs of the cell to write in, and `key` is the entry in its metadata.

        `text` and `working` start as that cell's, or as `held`, unless they were for another `subject`.
        With no `name`, the text too is kept in metadata.
        """
        if name is not None and not name.isidentifier():
            raise InputError(f"A drawing is kept in a variable, and '{name}' is not a variable's name.")
        shell = get_ipython()
        variables = shell.user_ns if shell else {}
        # JupyterLab sends a cell's id and metadata with the request to run it.
        request = shell.kernel.get_parent() if hasattr(shell, "kernel") else {}
        metadata: Any = ((request or {}).get("metadata") or {}) if held is None else {key: held}
        working = metadata.get(key)
        if not isinstance(working, dict) or working.get("subject") != subject:
            working = {"format": 1, "subject": subject}
        check_format(working, "The work in this cell")
        text = variables.get(name) if name else working.get("text")
        text = text if isinstance(text, str) else ""
        # All at once, since a notebook that is still loading can miss an early update.
        super().__init__(
            place={"name": name, "marker": marker, "cell": metadata.get("cellId"), "key": key},
            shown=shown(text, working),
            text=text,
            working=working,
        )
        self.answer = answer
        self.on_msg(lambda _, asked, _buffers: self.send({"id": asked["id"], **self.answer(asked)}))
        if name:
            self.observe(lambda change: variables.update({name: change.new}), "text")
