"""The kernel's end of the one front-end component, which shows panels and reports pointer and key events."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

STATIC = Path(__file__).with_name("static")


def static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


class Canvas(anywidget.AnyWidget):
    """Each event is answered. Until then the browser holds a drag back, so a slow kernel builds no queue."""

    _esm = static("canvas.js")
    _css = static("canvas.css")

    frame: Any = traitlets.Dict().tag(sync=True)
    about: Any = traitlets.Dict().tag(sync=True)
    playing = traitlets.Bool(False).tag(sync=True)

    def __init__(self, handle: Callable[[dict[str, Any]], None], **about: Any) -> None:
        super().__init__(about=about)
        self._handle = handle
        self.on_msg(self._receive)

    def _receive(self, _: object, event: dict[str, Any], buffers: object) -> None:
        try:
            if event["kind"] == "resend":
                self.send_state("frame")
            else:
                self._handle(event)
        finally:
            self.send({"done": event.get("id")})
