"""A lesson's figure: Python draws the pictures, and the modules in web/figures show them."""

from __future__ import annotations

import json
import time
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import anywidget
import ipywidgets
import traitlets

from autograder.feedback.templating import subscripts
from kinematics_core.drawing import Scene
from kinematics_core.drawing.labels import Box
from kinematics_core.errors import InputError
from kinematics_core.model.notation import spoken

from ..web import script
from .controls import describe, work
from .panels import Column, arrange
from .view import Frame, Pointer, View

Event = dict[str, Any]

LAPTOP = 300 + 96j  # mm of room for the panels, until the browser says what it has
BATCH = 0.04  # seconds of drawing at a time, which is as long as a change of geometry can be kept waiting


class Screen(anywidget.AnyWidget):
    """The kernel's end of figures/widget.js. Each event is answered, and the browser sends one at a time."""

    _esm = script("figures/widget.js")

    about: Any = traitlets.Dict().tag(sync=True)
    frame: Any = traitlets.Dict().tag(sync=True)
    playing = traitlets.Bool(False).tag(sync=True)

    def __init__(self, handle: Callable[[Event], bytes | None], **about: Any) -> None:
        super().__init__(about=about)
        self._handle = handle
        self.on_msg(self._receive)

    def _receive(self, _: object, event: Event, buffers: object) -> None:
        answer = None
        try:
            answer = self._handle(event)
        finally:
            done = {"done": event.get("id"), "edition": self.frame.get("edition")}
            self.send(done, [answer] if answer else None)


class Reel(NamedTuple):
    """The `stops` that a figure has a picture for, as the student reads them under its `name`.

    `tracks` says, for each panel that can be dragged in, where on its paper the pointer is at each stop.
    """

    name: str
    stops: Sequence[float]
    start: int
    ends: Literal["round", "bounce", "stop"]
    rate: float  # stops a second, when playing; negative to play backwards
    tracks: Mapping[str, Sequence[complex]] = {}
    limit: str = ""  # what to say to someone who tries to go past an end


class Figure(View):
    """Panels that move through a reel of pictures.

    Drawing them all would take seconds. So each change sends the one on show, and the browser then fetches the
    others in short batches, and keeps them. A subclass draws each scene to suit its panel's `_size`.
    """

    _keys: tuple[str, ...] = ()  # those that change a setting, and so are sent to `on_key`
    _stepped = False  # whether the stops are steps to read, rather than a movement to watch
    _equations = ""  # HTML, to go under the panels
    _under: Column = {}  # panels for which the columns have no room. They get a row, and the figure is taller

    def __init__(self, links: Iterable[str], *controls: ipywidgets.Widget) -> None:
        self._controls = controls
        self._room = LAPTOP + 30j * bool(self._under)
        self._places: dict[str, Box] = {}
        self._edition = 0
        screen = Screen(
            self._handle,
            label=self.label,
            hint=self.hint,
            keys=self._keys,
            stepped=self._stepped,
            tall=bool(self._under),
            grabs=self.grabs,
            picks=not self.drags,
            links={link: spoken(link) for link in links} if self.lights_links else {},
            still=self.still_class,
        )
        super().__init__(screen)

    def _columns(self) -> Sequence[Column]:
        raise NotImplementedError

    def _reel(self) -> Reel:
        raise NotImplementedError

    def _draw_stop(self, index: int) -> Frame:
        """The picture at a stop of the latest reel."""
        raise NotImplementedError

    def _go_to(self, value: float) -> None:
        """Follow the browser to this value, which is usually a stop's."""
        raise NotImplementedError

    def _size(self, panel: str) -> complex:
        self._places = self._places or arrange(self._columns(), self._room, self._under)
        return self._places[panel][1]

    def _fit(self, room: complex) -> None:
        """Lay the panels out afresh."""
        self._room, self._places = room, {}

    def publish(self) -> None:
        self._edition += 1
        picture = {"stale": True} if self._stale else self._picture(self.frame)
        width, height = self._room.real, self._room.imag
        self.canvas.frame = {
            "edition": self._edition,
            "controls": [describe(control) for control in self._controls],
            "room": [width, height],
            "places": {
                name: [share for part in place for share in (part.real / width, part.imag / height)]
                for name, place in self._places.items()
            },
            "equations": self._equations,
            "picture": picture | ({"message": self.message} if self._stale else {}),
            "message": self.message,
            "reel": self._plan(),
        }

    def _plan(self) -> dict[str, Any] | None:
        try:
            reel = self._reel()
        except InputError:
            return None
        tracks = {
            panel: [[round(at.real, 2), round(-at.imag, 2)] for at in track]
            for panel, track in reel.tracks.items()
        }
        return reel._asdict() | {"tracks": tracks}

    def _picture(self, frame: Frame) -> dict[str, Any]:
        panels = {
            name: panel.on_screen(self._size(name)).svg() if isinstance(panel, Scene) else panel
            for name, panel in {**frame.panels, **frame.below}.items()
        }
        return {"panels": panels, "text": str(subscripts(frame.text))}

    def _handle(self, event: Event) -> bytes | None:
        kind = event["kind"]
        with self._lock:
            if kind == "pictures":
                return self._batch(event["stops"]) if event["edition"] == self._edition else None
            if "at" in event and kind != "move":
                # The browser has shown this position already, so its reel is still good.
                with self._quietly():
                    self._go_to(event["at"])
            if kind == "rest":
                with self._quietly():
                    self.frame = self.draw()
            elif kind == "resend":
                self.canvas.send_state("frame")
            elif kind == "set":
                work(self._controls[event["place"]], event["value"])
            else:
                with self.changing():
                    self._change(event)
        return None

    def _change(self, event: Event) -> None:
        if event["kind"] == "room":
            self._fit(complex(event["width"], event["height"]))
        elif event["kind"] == "move":
            self._go_to(event["at"])
        elif event["kind"] == "key":
            self.on_key(event["key"])
        elif isinstance(scene := {**self.frame.panels, **self.frame.below}.get(event["panel"]), Scene):
            at = scene.to_world(complex(event["x"], -event["y"]))
            self.on_pointer(Pointer(event["kind"], event["panel"], at, event.get("link")))

    def _batch(self, stops: Sequence[int]) -> bytes:
        """As many of these pictures as there is time for. Neighbours are so alike that they pack tenfold."""
        pictures: dict[int, dict[str, Any]] = {}
        enough = time.perf_counter() + BATCH
        for index in stops:
            try:
                pictures[index] = self._picture(self._draw_stop(index))
            except InputError as error:
                pictures[index] = {"stale": True, "message": str(error)}
            if time.perf_counter() > enough:
                break
        return zlib.compress(json.dumps(pictures, ensure_ascii=False).encode(), 3)
