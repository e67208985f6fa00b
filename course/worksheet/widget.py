"""The worksheet in a notebook. Python only supplies the problems: the browser writes the cells."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import anywidget
import traitlets

from assignments.handouts.cover import Cover
from assignments.handouts.parcel import Share

from ..web import script
from .spec import Spec, cover_spec, problem_spec


class Worksheet(anywidget.AnyWidget):
    """`find` gives the problems for an id, or None. A `fixed` id is a hub's login, and cannot be changed."""

    _esm = script("worksheet/widget.js")

    cover: Any = traitlets.Dict().tag(sync=True)
    fixed = traitlets.Bool().tag(sync=True)
    # Whose problems are on show, and what they are. As state, this outlasts a reload of the browser's tab.
    shown: Any = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        name: str,
        edition: str,
        cover: Cover,
        find: Callable[[str], Sequence[Share] | None],
        student_id: str,
        fixed: bool,
        aliases: Mapping[str, str] = {},
    ) -> None:
        self._find = find
        front = cover_spec(name, edition, cover) | {"aliases": dict(aliases)}
        super().__init__(cover=front, fixed=fixed, shown=self._lay_out(student_id))
        self.on_msg(self._asked)

    def __repr__(self) -> str:
        return "The worksheet appears here in JupyterLab. In other editors, use the cells below."

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data | {"text/plain": repr(self)}, metadata

    def _lay_out(self, student_id: str) -> Spec:
        problems = [
            problem_spec(share.view, share.slots, number=number, written=share.written)
            for number, share in enumerate(self._find(student_id) or (), 1)
        ]
        return {"student": student_id, "problems": problems}

    def _asked(self, _: object, message: dict[str, Any], _buffers: object) -> None:
        found = self._lay_out(str(message["student"]))
        if found["problems"]:
            self.shown = found
        self.send(found)
