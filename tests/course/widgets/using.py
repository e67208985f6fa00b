"""Works a view with the messages that its front end sends."""


def press(view, *keys):
    for key in keys:
        view.canvas._receive(None, {"kind": "key", "key": key}, [])


def point(view, kind, panel, at, link=None):
    paper = {**view.frame.panels, **view.frame.below}[panel].to_paper(at)
    event = {"kind": kind, "panel": panel, "x": paper.real, "y": -paper.imag, "link": link}
    view.canvas._receive(None, event, [])


def tick(view, seconds):
    view.canvas._receive(None, {"kind": "tick", "seconds": seconds}, [])


def click(view, label):
    (button,) = (
        c for row in view.children[:-1] for c in row.children if getattr(c, "description", "") == label
    )
    button.click()
