"""The boxes and buttons beside the sheet. Python says what there are, and the browser only lays them out."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from .edit import Edit


class Control(NamedTuple):
    """`apply` makes the edit, from what was typed or chosen. One that is `about` something, such as "point B" or
    "link crank", shows only while that is picked."""

    group: str
    label: str
    apply: Callable[[Edit, str], object]
    kind: Literal["text", "prose", "choice", "button", "remove"] = "text"
    value: str = ""
    unit: str = ""
    options: Sequence[str] = ()
    about: str = ""
    link: str = ""  # to pick out on the sheet

    @property
    def key(self) -> str:
        """Made of names, so that a late request cannot reach a control that has taken this one's place."""
        return f"{self.group}: {self.label}"

    def shown(self) -> dict[str, Any]:
        return self._asdict() | {"apply": None, "key": self.key}
