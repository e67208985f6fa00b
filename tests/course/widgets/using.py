"""Works a view with the messages that its front end sends."""

import json
import zlib


def press(view, *keys):
    for key in keys:
        view.canvas._receive(None, {"kind": "key", "key": key}, [])


def point(view, kind, panel, at, link=None):
    paper = {**view.frame.panels, **view.frame.below}[panel].to_paper(at)
    event = {"kind": kind, "panel": panel, "x": paper.real, "y": -paper.imag, "link": link}
    view.canvas._receive(None, event, [])


def tick(view, seconds):
    with view.changing():
        view.on_tick(seconds)


def click(view, label):
    place = [control["label"] for control in view.canvas.frame["controls"]].index(label)
    view.canvas._receive(None, {"kind": "set", "place": place, "value": 0}, [])


def pictures(view, *stops):
    """What the browser is sent for these stops."""
    asked = {"kind": "pictures", "edition": view.canvas.frame["edition"]}
    batches = (json.loads(zlib.decompress(view._handle(asked | {"stops": [stop]}))) for stop in stops)
    return [picture for batch in batches for picture in batch.values()]
