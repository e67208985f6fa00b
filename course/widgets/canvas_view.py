"""What every widget shares: controls over a canvas, plain messages, and a still picture that stands in."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from html import escape
from typing import Any, Literal, NamedTuple
from uuid import uuid4

import ipywidgets
from IPython.display import DisplayHandle, display

from autograder.feedback.templating import subscripts
from kinematics_core.drawing import Scene
from kinematics_core.errors import InputError

from .canvas import Canvas

Panels = Mapping[str, Scene | str]

# In a reopened notebook, the output after the still picture holds only "model not found".
_HIDE_DEAD_WIDGET = (
    ".jp-OutputArea-child:has(.kc-still) + * .jp-OutputArea-output.jupyter-widgets{display:none}"
)


class Frame(NamedTuple):
    """A row of named `panels`, each a scene or HTML; `text` that says what they show; and a row `below`."""

    panels: Panels
    text: str
    below: Panels = {}


class Pointer(NamedTuple):
    """`at` is in the world coordinates of the panel's scene, and `link` is the link under the pointer."""

    kind: Literal["down", "drag", "up"]
    panel: str
    at: complex
    link: str | None = None


class View(ipywidgets.VBox):
    """A subclass sets its state, calls this constructor, and defines `draw` and the events that it wants.

    The view is drawn again after every event, and whenever a control that it watches changes.
    An InputError on the way is shown as a message over the last good picture.
    """

    label = "Interactive figure"
    hint = ""  # how to use the pointer and the keys
    grabs: tuple[str, ...] = ()  # the panels that take the pointer
    drags = True  # if not, it hears only of the pointer going down
    lights_links = False  # whether pointing at a link picks it out in every panel

    def __init__(self, *controls: ipywidgets.Widget | Sequence[ipywidgets.Widget]) -> None:
        """Each of the `controls` is a row: one widget or several."""
        self.frame = Frame({}, "")
        self.message = ""
        self._busy = False
        self._stills: list[DisplayHandle] = []
        self.canvas = Canvas(
            self._handle,
            label=self.label,
            hint=self.hint,
            grabs=self.grabs,
            drags=self.drags,
            lights=self.lights_links,
            still=self.still_class,
        )
        rows = [
            ipywidgets.Box(list(row) if isinstance(row, Sequence) else [row]).add_class("kc-controls")
            for row in controls
            if row
        ]
        super().__init__([*rows, self.canvas])
        self.add_class("kc-view")
        self.redraw()

    @cached_property
    def still_class(self) -> str:
        """Marks this view's still picture, and so the cell that shows the view."""
        return f"kc-still-{uuid4().hex[:12]}"

    def draw(self) -> Frame:
        raise NotImplementedError

    def on_pointer(self, pointer: Pointer) -> None:
        """The pointer went down in one of the `grabs`, was dragged, or came up."""

    def on_key(self, key: str) -> None:
        """A key as browsers name it: "a", "A", "ArrowLeft", "Shift+ArrowLeft", "Space", "Enter", "Undo"."""

    def on_tick(self, seconds: float) -> None:
        """Time has passed while `canvas.playing`."""

    def watch(self, *controls: ipywidgets.Widget, then: Callable[[], object] = lambda: None) -> None:
        """Call `then` and draw again when a button is pressed or another control's value changes."""

        def changed(_: object) -> None:
            # A control that the view itself moves is only being kept in step.
            if not self._busy:
                with self.changing():
                    then()

        for control in controls:
            if isinstance(control, ipywidgets.Button):
                control.on_click(changed)
            else:
                control.observe(changed, "value")

    def redraw(self) -> None:
        with self.changing():
            pass

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Change the state inside this, and the view is drawn once, afterwards."""
        self._busy, self.message, stale = True, "", False
        try:
            try:
                yield
            except InputError as error:
                self.message = str(error)
            try:
                self.frame = self.draw()
            except InputError as error:
                self.message, stale = str(error), True
        finally:
            self._busy = False
        rows = [
            [(name, panel if isinstance(panel, str) else panel.svg()) for name, panel in row.items()]
            for row in (self.frame.panels, self.frame.below)
        ]
        text = "" if stale else str(subscripts(self.frame.text))
        self.canvas.frame = {"rows": rows, "text": text, "message": self.message, "stale": stale}

    def still(self) -> Frame:
        """What stands in for the view where widgets cannot run."""
        return self.frame._replace(text=self.message or self.frame.text)

    def update_still(self) -> None:
        """Bring the picture that is saved with the notebook up to date."""
        for handle in self._stills:
            handle.update(self._still_bundle(), raw=True)

    def _still_bundle(self) -> dict[str, str]:
        frame = self.still()
        # As images, because an untrusted notebook and GitHub both strip inline SVG.
        images = "".join(
            f'<img style="vertical-align:top;max-width:100%" alt="{escape(scene.description or scene.title)}" '
            f'src="data:image/svg+xml;base64,{b64encode(scene.svg().encode()).decode()}">'
            for scene in (*frame.panels.values(), *frame.below.values())
            if isinstance(scene, Scene)
        )
        words = str(subscripts(frame.text)).replace("\n", "<br>")
        html = (
            f'<div class="kc-still {self.still_class} tex2jax_ignore mathjax_ignore"><div>{images}</div>'
            f"<p>{words}</p><p><em>This is a still picture. Run the cell in JupyterLab to use it.</em></p>"
            f"<style>{_HIDE_DEAD_WIDGET}</style></div>"
        )
        return {"text/html": html, "text/plain": f"{self.label}. {frame.text}"}

    def _ipython_display_(self) -> None:
        # Two outputs, since JupyterLab falls back on nothing when a widget's kernel is gone.
        # The live canvas hides the still one.
        self._stills.append(display(self._still_bundle(), raw=True, display_id=True))
        display({**self._repr_mimebundle_(), "text/plain": ""}, raw=True)

    def __repr__(self) -> str:
        return f"<{self.label}>"

    def _handle(self, event: dict[str, Any]) -> None:
        with self.changing():
            if event["kind"] == "key":
                self.on_key(event["key"])
            elif event["kind"] == "tick":
                if self.canvas.playing:
                    self.on_tick(event["seconds"])
            else:
                scene = {**self.frame.panels, **self.frame.below}.get(event["panel"])
                if isinstance(scene, Scene):
                    at = scene.to_world(complex(event["x"], -event["y"]))
                    self.on_pointer(Pointer(event["kind"], event["panel"], at, event.get("link")))
