"""What every widget shares: a state that is drawn after each change, plain messages, and a still picture."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from html import escape
from threading import RLock
from typing import Any, Literal, NamedTuple
from uuid import uuid4

import ipywidgets
from IPython.display import DisplayHandle, display

from autograder.feedback.templating import subscripts
from kinematics_core.drawing import Scene
from kinematics_core.errors import InputError

Panels = Mapping[str, Scene | str]

# In a reopened notebook, the output after the still picture holds only "model not found".
_HIDE_DEAD_WIDGET = (
    ".jp-OutputArea-child:has(.kc-still) + * .jp-OutputArea-output.jupyter-widgets{display:none}"
)


class Frame(NamedTuple):
    """Named `panels`, each a scene or HTML; `text` that says what they show; and lesser panels, `below`."""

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
    """A subclass sets its state, calls this constructor with its front end, and defines `draw` and `publish`.

    The view is drawn again whenever a control that it watches changes.
    An InputError on the way becomes its `message`, and the last good `frame` stays.
    """

    label = "Interactive figure"
    hint = ""  # how to use the pointer and the keys
    grabs: tuple[str, ...] = ()  # the panels that take the pointer
    drags = True  # if not, they take only clicks
    lights_links = False  # whether pointing at a link picks it out in every panel

    def __init__(self, canvas: Any) -> None:
        self.canvas = canvas
        self.frame = Frame({}, "")
        self.message = ""
        self._stale = False  # whether `frame` is older than the state, which could not be drawn
        self._busy = False
        self._lock = RLock()  # a kernel may hear the browser on one thread while it runs a cell on another
        self._stills: list[DisplayHandle] = []
        super().__init__([canvas], layout={"overflow": "visible"})
        self.add_class("kc-view")
        self.redraw()

    @cached_property
    def still_class(self) -> str:
        """Marks this view's still picture, and so the cell that shows the view."""
        return f"kc-still-{uuid4().hex[:12]}"

    def draw(self) -> Frame:
        """What is shown for the controls as they stand."""
        raise NotImplementedError

    def publish(self) -> None:
        """Tell the front end what has just been drawn."""

    def on_pointer(self, pointer: Pointer) -> None:
        """Do as the pointer does when it goes down in one of the `grabs`, is dragged, or comes up."""

    def on_key(self, key: str) -> None:
        """Do as a key does: "a", "A", "ArrowLeft", "Shift+ArrowLeft", "Space", "Enter" or "Undo"."""

    def on_tick(self, seconds: float) -> None:
        """Move on, as playing for that long does."""

    def watch(self, *controls: ipywidgets.Widget, then: Callable[[], object] = lambda: None) -> None:
        """Call `then` and draw again when a button is pressed or another control's value changes."""

        def changed(_: object) -> None:
            with self._lock:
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
        """Draws again, and shows the result."""
        with self.changing():
            pass

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Change the state inside this, and the view is drawn once, afterwards."""
        with self._lock:
            self._busy, self.message, self._stale = True, "", False
            try:
                try:
                    yield
                except InputError as error:
                    self.message = str(error)
                try:
                    self.frame = self.draw()
                except InputError as error:
                    self.message, self._stale = str(error), True
            finally:
                self._busy = False
            self.publish()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Catch up inside this with what the front end shows already."""
        self._busy, self.message = True, ""
        try:
            yield
        except InputError as error:
            self.message = str(error)
        finally:
            self._busy = False

    def still(self) -> Frame:
        """What stands in for the view where widgets cannot run."""
        return self.frame._replace(text=self.message or self.frame.text)

    def update_still(self) -> None:
        """Bring the picture that is saved with the notebook up to date."""
        for handle in self._stills:
            handle.update(self._still_bundle(), raw=True)

    def _still_bundle(self) -> dict[str, str]:
        frame = self.still()
        scenes = [each for each in (*frame.panels.values(), *frame.below.values()) if isinstance(each, Scene)]
        across = sum(scene.size[0] for scene in scenes)
        # As images, because an untrusted notebook and GitHub both strip inline SVG.
        images = "".join(
            f'<img style="vertical-align:top;max-width:{99 * scene.size[0] / across:.1f}%" '
            f'alt="{escape(scene.description or scene.title)}" '
            f'src="data:image/svg+xml;base64,{b64encode(scene.svg().encode()).decode()}">'
            for scene in scenes
        )
        words = str(subscripts(frame.text)).replace("\n", "<br>")
        html = (
            f'<div class="kc-still {self.still_class} tex2jax_ignore mathjax_ignore"><div>{images}</div>'
            f"<p>{words}</p><p><em>This is a still picture. It comes to life once Python has run its cell.</em></p>"
            f"<style>{_HIDE_DEAD_WIDGET}</style></div>"
        )
        return {"text/html": html, "text/plain": f"{self.label}. {frame.text}"}

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**options) | self._still_bundle()

    def _ipython_display_(self) -> None:
        # Two outputs, since JupyterLab falls back on nothing when a widget's kernel is gone.
        # The live front end hides the still one.
        self._stills.append(display(self._still_bundle(), raw=True, display_id=True))
        display({**super()._repr_mimebundle_(), "text/plain": ""}, raw=True)

    def __repr__(self) -> str:
        return f"<{self.label}>"
