"""Answers the browser: each request is one edit, or one look, and each reply is all that is then to be shown."""

import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from assignments.authoring.family import family_names
from assignments.authoring.notes import checked
from assignments.messages import message_of
from assignments.storage import read_stored, write_stored
from kinematics_core import InputError

from . import files, pages
from .advice import advising, brief_notes
from .edits import problem, tools
from .edits.controls import Control
from .edits.edit import Edit
from .edits.panel import size_controls
from .files import Seen
from .history import Snapshot, UndoStack
from .reading.document import read, rewritten
from .reading.sketch import BLANK, Sketch
from .scene import Json, TracingPaper, scene

SIZE_ON_PAPER = 150  # of a mechanism that is opened, in the paper's units
_OF_A_SHEET = (
    "draw",
    "set",
    "scale",
    "title",
    "text",
    "save",
    "propose",
    "assign",
)  # the requests that act on what was on show


class Bench:
    """It takes up the sketch that was left under `name` in this folder, or else starts from `first`."""

    def __init__(self, folder: Path, name: str = "sketch", first: Seen | None = None) -> None:
        self.folder, self.history = folder, UndoStack(folder, name)
        self._picture = self.history.path.with_suffix(".picture")
        self._sketch_of = lru_cache(maxsize=8)(Sketch)
        self._scene_of = lru_cache(maxsize=4)(scene)
        # Work that is not saved stands. Otherwise the file does, since it may have been edited by hand.
        if not self.history.versions or (
            first and self._is_saved and first.held and first.text != self.seen.text
        ):
            self._start(first or Seen())

    @property
    def sketch(self) -> Sketch:
        return self._sketch_of(self.history.now.text)

    @property
    def seen(self) -> Seen:
        return self.history.seen[self.history.now.sheet]

    @property
    def _is_saved(self) -> bool:
        return self.history.now.text == (self.seen.text if self.seen.held else BLANK)

    def answer(self, request: Json) -> Json:
        """A request that fails changes nothing."""
        history = self.history
        with warnings.catch_warnings(action="ignore"):  # a far-off [near] is plain to see here
            moved = history.catch_up()
            before = (history.versions, history.at, [*history.seen])
            try:
                kind = request["do"]
                if kind != "look" and (
                    moved or (kind in _OF_A_SHEET and request["sheet"] != history.now.sheet)
                ):
                    raise InputError(
                        "The sketch had changed since that was on show, so it was left as it is."
                    )
                reply = getattr(self, f"_{kind}")(request) or {}
                shown = self._show(request.get("tab", "Sizes"))
            except Exception as error:
                history.versions, history.at = before[:2]
                reply, shown = {"fault": _worded(error)}, self._show(request.get("tab", "Sizes"))
        try:
            if before != (history.versions, history.at, history.seen):
                history.keep()
        except InputError as error:
            reply["fault"] = f"{error} Until you save, a reload will lose this sketch."
        return shown | reply

    def _show(self, tab: str) -> Json:
        sketch, now, history = self.sketch, self.history.now, self.history
        shown = {
            "sheet": now.sheet,
            "scene": self._scene_of(sketch, now.paper),
            "standing": sketch.standing(),
            "text": sketch.text,
            "title": str(sketch.table.get("title", "")),
            "file": self.seen.name,
            "saved": self._is_saved,
            "undo": history.at > 0,
            "redo": history.at < len(history.versions) - 1,
            "scalesAll": now.scales_all,
            "tab": tab,
            "controls": [],
            "page": "",
        }
        try:
            shown["controls"] = [each.shown() for each in self._controls(tab)]
            if tab == "Polygons":
                shown["page"] = pages.polygons(sketch)
            elif tab == "Problem":
                with suppress(InputError, ImportError):  # only a course has any
                    from .assigning import open_assignments

                    shown["assignments"] = open_assignments(self.folder)
                if sketch.table.get("parts"):
                    problem.family_of(sketch, self.folder)
        except Exception as error:
            shown["amiss"] = _worded(error)
        return shown

    def _controls(self, tab: str) -> list[Control]:
        if tab == "Problem":
            return [*problem.problem_controls(self.sketch, self.folder)]
        return [*size_controls(self.sketch, self.history.now.scales_all)] if tab == "Sizes" else []

    def _look(self, request: Json) -> Json:
        reply: Json = {"own": files.own_files(self.folder), "shipped": family_names()}
        if request.get("first"):
            with suppress(InputError, OSError):
                reply["picture"] = read_stored(self._picture)["picture"]
        return reply

    def _draw(self, request: Json) -> Json:
        paper, sketch = self.history.now.paper, self.sketch
        places = [complex(spot["x"], spot["y"]) for spot in request["spots"]]
        if sketch.readable and not sketch.places:
            # Sizes are measured from the first point, or from where the first wheel touches its track.
            origin = places[-1 if request["tool"] == "wheel" else 0]
            paper = paper._replace(x=origin.real, y=origin.imag)
        spots = []
        for at, spot in zip(places, request["spots"], strict=True):
            point, link = spot.get("point"), spot.get("link")
            if (point and point not in sketch.places) or (link and link not in sketch.chain.links):
                raise InputError(f"{point or link} is no longer there.")
            at = sketch.places[point] if point else paper.to_world(at)
            spots.append(tools.Spot(at, point, None if point else link))
        more = {"position": request["position"]} if request.get("position") is not None else {}
        tool = tools.TOOLS[request["tool"]]
        return self._edit(lambda edit: tool(edit, *spots, **more), request.get("step", 0), paper)

    def _set(self, request: Json) -> Json:
        control = next((each for each in self._controls(request["of"]) if each.key == request["key"]), None)
        if control is None:
            raise InputError(f"“{request['key'][:80]}” is no longer there.")
        return self._edit(lambda edit: control.apply(edit, request.get("value", "")))

    def _edit(
        self, change: Callable[[Edit], object], step: float = 0, paper: TracingPaper | None = None
    ) -> Json:
        now, edit = self.history.now, Edit(self.sketch, step)
        paper = paper or now.paper
        change(edit)
        if "links" in edit.table:
            edit.settle()
            problem.follow(edit)
        sketch = edit.finish(self._sketch_of)
        origin = paper.to_paper(edit.shift)
        paper = TracingPaper(paper.scale * edit.growth, origin.real, origin.imag)
        self.history.add(Snapshot(sketch.text, now.sheet, paper, now.scales_all and not edit.sized))
        if sketch.now and not edit.before.now and "parts" not in sketch.table:
            edit.said.append("Give it the book's sizes, and then ask about it under Problem.")
        return {"said": " ".join(dict.fromkeys(edit.said))}

    def _scale(self, request: Json) -> None:
        self.history.add(self.history.now._replace(scales_all=bool(request["value"])))

    def _title(self, request: Json) -> None:
        text = rewritten(self.sketch.text, self.sketch.table | {"title": " ".join(request["value"].split())})
        self.history.add(self.history.now._replace(text=text))

    def _text(self, request: Json) -> None:
        if request["was"] != self.sketch.text:
            raise InputError(
                "The sketch has changed since you began to type. Copy your change, and press Discard."
            )
        read(text := request["value"].replace("\r\n", "\n"))
        self.history.add(self.history.now._replace(text=text, scales_all=False))

    def _undo(self, _: Json) -> None:
        self.history.step(-1)

    def _redo(self, _: Json) -> None:
        self.history.step(1)

    def _open(self, request: Json) -> Json:
        said = "" if self._is_saved else "The last sketch was not saved. Undo brings it back."
        self._start(files.opened(self.folder, request["name"]) if request["name"] else Seen())
        return {"said": said}

    def _start(self, seen: Seen) -> None:
        sketch = self._sketch_of(seen.text if seen.held else BLANK)
        paper = TracingPaper(sketch.chain.size / SIZE_ON_PAPER) if sketch.places else TracingPaper()
        self.history.seen.append(seen)
        self.history.add(Snapshot(sketch.text, len(self.history.seen) - 1, paper, not sketch.places))

    def _save(self, request: Json) -> Json:
        sketch = self.sketch
        name = (
            request.get("name")
            or self.seen.name
            or files.free_name(self.folder, str(sketch.table.get("title")))
        )
        self.history.seen[self.history.now.sheet] = files.save(self.folder, name, sketch.text, self.seen)
        return self._look({}) | {"said": f"Saved as {self.seen.name}, in {self.folder}."}

    def _trace(self, request: Json) -> None:
        write_stored(self._picture, {"picture": request.get("picture")})

    def _propose(self, _: Json) -> Json:
        return self._edit(lambda edit: problem.propose_ranges(edit, self.folder))

    def _samples(self, request: Json) -> Json:
        family = problem.family_of(self.sketch, self.folder)
        with advising(family):
            return {"samples": pages.samples(family, request["seed"])}

    def _assign(self, request: Json) -> Json:
        from .assigning import assign

        family = problem.family_of(self.sketch, self.folder)
        with advising(family):
            notes = brief_notes(family, checked(family))
            family.variant(0)
        if all(len(each) == 1 for each in family.choices):
            notes.append("Nothing varies yet, so every student gets the same numbers.")
        self._save(request)
        name = assign(self.folder / self.seen.name, request["assignment"])
        return {
            "said": " ".join(
                [f"{self.seen.name} is saved, and is in {name}.", *(notes or ["Press New for another."])]
            ),
            "assigned": name,
        }


def _worded(error: Exception) -> str:
    if isinstance(error, InputError):
        return message_of(error).cause
    traceback.print_exc()  # to Jupyter's log; without a reply the builder would wait for ever
    return f"That failed, through a fault in kinematics-course ({error!r}). Nothing is lost."
