"""A simulated student at the drawing board, who follows the textbook's steps with real input events."""

import cmath
import json
import math
import re

from assignments.quantities.names import origin
from course.web import script
from kinematics_core import acceleration_polygon, centre_construction, velocity_polygon
from kinematics_core.model.units import LENGTHS

CONSTRUCTIONS = {"velocity": velocity_polygon, "acceleration": acceleration_polygon}
WOBBLE = 2 - 1.5j  # px: nobody's aim is exact
PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉,", "0123456789_", "′ ✓✗")


def board_page(spec, **options):
    """A page with a board alone, as large as it is in a worksheet. `told` gathers what it reports."""
    return f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>Board</title>
<body class="kc" style="margin:8px;background:var(--kc-paper)"><main><h1 class="kc-unseen">Board</h1>
<div id="stage" style="max-width:990px;height:560px"></div></main>
<script type="module">{script("board/board.js")}
window.told = [];
const tell = (what) => told.push(what);
const listeners = {{ onChange: tell, onMeasure: tell, onCentre: tell }};
const [spec, options] = {json.dumps([spec, options]).replace("<", chr(92) + "u003c")};
window.board = {_last_module()}.mountBoard(stage, spec, {{ ...options, ...listeners }});
</script></html>"""


def _last_module():
    return re.findall(r"^const (module\d+) =", script("board/board.js"), re.M)[-1]


class Draughtsman:
    """`by` is "mouse", "touch", "pen" or "keyboard". Places are complex, in the unit of the paper in hand."""

    def __init__(self, scope, by="mouse"):
        self.page = getattr(scope, "page", scope)
        self.board = scope.get_by_role("group", name="Drawing board").first
        self.by, self.gestures, self.places = by, 0, {}
        self.surface = self.board.get_by_role("application").last
        self._device = self.page.context.new_cdp_session(self.page) if by in ("touch", "pen") else None

    # Whole constructions

    def polygon(self, now, kind="velocity"):
        construction = CONSTRUCTIONS[kind](now)
        unit = now.mechanism.length_unit
        size = LENGTHS[unit] if unit in ("in", "ft") else 1.0
        self.paper(kind.title())
        self.places = {"": 0j} | {name.lower(): at / size for name, at in construction.points.items()}
        known, tiny = [0j], 0.1 * construction.scale / size

        def is_known(place):
            return any(abs(place - other) < tiny for other in known)

        for step in construction.steps:
            strokes = [(stroke, stroke.start / size, stroke.end / size) for stroke in step.strokes]
            for stroke, start, end in strokes if step.action in ("lay off", "line") else ():
                start, end = (start, end) if is_known(start) else (end, start)
                if step.action == "line":
                    self.line(start, stroke.direction, towards=end)
                elif not is_known(end):
                    self.lay_off(start, end - start)
                    known.append(end)
            for name in step.marks if step.action != "pole" else ():
                at = self.places[name.lower()]
                if step.action == "divide" and not is_known(at):
                    self.third_point(strokes[0][1], strokes[1][1], at)
                self.name(at, name.lower())
                known.append(at)

    def centres(self, now):
        construction = centre_construction(now)
        size, zero = LENGTHS[now.mechanism.length_unit], now.point(origin(now.mechanism)).position
        self.paper("Mechanism")
        self.places = {name: (at - zero) / size for name, at in construction.points.items()}
        known = [(now.point(point).position - zero) / size for point in now.mechanism.points]
        for step in construction.steps:
            for stroke in step.strokes:
                on = [
                    at
                    for at in known
                    if abs(((at - (stroke.start - zero) / size) / stroke.direction).imag) < 1e-6
                ]
                if other := [at for at in on if abs(at - on[0]) > 1e-6]:
                    self.join(on[0], other[0])
                else:
                    self.line(on[0], stroke.direction)
            for name in step.marks:
                if name in self.places:
                    self.centre(self.places[name], name)
                    known.append(self.places[name])
                    continue
                for slide in now.mechanism.slides if not step.strokes else ():
                    if {slide.link, slide.on} == set(step.links):
                        at = (now.point(slide.point).position - zero) / size
                        self.line(at, 1j * now.slide(slide.link).direction)
                self.choose("At infinity along it", f"I{name}")

    # The instruments

    def paper(self, title):
        tab = self.board.get_by_role("group", name="Papers").get_by_role("button", name=title, exact=True)
        if tab.get_attribute("aria-pressed") != "true":
            self.push(tab)
        self.surface = self.board.get_by_role("application", name=title)
        self.surface.scroll_into_view_if_needed()
        if self.by == "keyboard":
            self.tab_to(self.surface)

    def take(self, instrument):
        if self.by == "keyboard":
            self.tab_to(self.surface)
            self.keys({"Divide": "r"}.get(instrument, instrument[0].lower()))
        else:
            self.push(self.button(instrument))

    def line(self, start, direction, towards=None):
        """A line along or square to a link. Its drag stops at `towards`, if that is in easy reach."""
        direction /= abs(direction)
        if self.by == "keyboard":
            self.go(start)
            for _ in range(60):
                self.keys("l")
                if _along(direction * direction, 2 * self.angle_said(), 0.25):
                    return self.keys("a" if _along(direction, self.angle_said()) else "s")
            raise AssertionError(f"No link runs along or square to {direction}.")
        self.bring_into_view(start)
        zoom, reach = self.view()["zoom"], 0 if towards is None else abs(towards - start)
        if reach * zoom > 30 and self.shows(towards):
            self.drag(start, towards)
        else:
            self.drag(start, start + direction * 45 / zoom)
        # Another link, nearly parallel, may have caught it.
        menu = self.board.get_by_role("combobox", name="Direction")
        for option in range(menu.locator("option").count()):
            if _along(direction, self.angle_said()):
                return None
            menu.select_option(index=option)
            self.gestures += 1
        assert _along(direction, self.angle_said()), f"No link runs along or square to {direction}."

    def lay_off(self, start, vector):
        self.line(start, vector)
        if (vector / cmath.rect(1, math.radians(self.angle_said()))).real < 0:
            self.keys("b") if self.by == "keyboard" else self.push(self.button("Reverse"))
        self.enter("Length", f"{abs(vector):.5g}")

    def join(self, start, end):
        if self.by == "keyboard":
            self.go(start)
            self.keys("j")
            self.click(end)
        else:
            self.drag(start, end)

    def span(self, instrument, start, end):
        self.take(instrument)
        if self.by == "keyboard":
            self.click(start)
            self.click(end)
        else:
            self.drag(start, end)

    def third_point(self, first, second, third):
        ratio = (third - first) / (second - first)
        self.span("Divide" if abs(ratio.imag) < 1e-4 else "Image", first, second)
        if abs(ratio.imag) < 1e-4:
            self.enter("Ratio", f"({ratio.real:.6f})")
        else:
            self.click(third) if self.by != "keyboard" and self.shows(third) else self.push(
                self.board.get_by_role(
                    "button", name="on the left" if ratio.imag > 0 else "on the right"
                ).first
            )
        self.take("Draw")

    def name(self, at, name):
        """Unless the board has offered that name there already."""
        if name in self.names_at(at):
            return
        if self.by == "keyboard":
            self.go(at)
            self.keys("n")
        else:
            self.click(at)
            if name in self.names_at(at):
                return
        self.enter("Name", name)

    def centre(self, at, name):
        if self.by == "keyboard":
            return self.name(at, f"I{name}")
        self.bring_into_view(at)
        self.push(self.button(f"Centre {name}"))
        self.click(at)

    def measure(self, first, second):
        """Between two names of the last construction. Returns the reading."""
        self.span("Measure", self.places[first], self.places[second])
        return self.board.locator(".kb-reading").inner_text()

    def send(self, label):
        self.push(self.button(f"Send to {label}"))

    # What is on the screen

    @property
    def said(self):
        return self.board.locator(".kb-message").inner_text()

    def angle_said(self):
        return float(re.search(r"at ([\d.]+)°", self.said)[1])

    def button(self, name):
        return self.board.get_by_role("button", name=name, exact=True)

    def view(self):
        return json.loads(self.surface.get_attribute("data-view"))

    def pixel(self, at):
        box, view = self.surface.bounding_box(), self.view()
        offset = (at - complex(view["middle"]["x"], view["middle"]["y"])).conjugate() * view["zoom"]
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) + offset

    def shows(self, at):
        """It is on the paper, and no button lies over it."""
        pixel = self.pixel(at)
        script = """(surface, [x, y]) => [-8, 8].every(
            (by) => document.elementFromPoint(x + by, y + by) === surface)"""
        return self.surface.evaluate(script, [pixel.real, pixel.imag])

    def names_at(self, at):
        box = self.surface.bounding_box()
        script = """(surface) => [...surface.querySelectorAll(".kb-point")].map(
            (dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value, dot.nextSibling.textContent])"""
        pixel = self.pixel(at) - complex(box["x"], box["y"])
        labels = [words for x, y, words in self.surface.evaluate(script) if abs(complex(x, y) - pixel) < 1.5]
        return [name.translate(PLAIN) for words in labels for name in words.split(", ")]

    def bring_into_view(self, *places):
        for _ in range(40):
            if all(map(self.shows, places)):
                return
            self.push(self.surface.locator("..").get_by_role("button", name="Zoom out"))
        raise AssertionError(f"{places} cannot be brought into view.")

    # Gestures

    def click(self, at):
        if self.by == "keyboard":
            self.go(at)
            return self.keys("Enter")
        self.bring_into_view(at)
        self.stroke([self.pixel(at) + WOBBLE])

    def drag(self, start, end):
        self.bring_into_view(start)
        if abs(end - start) * self.view()["zoom"] > 50:
            self.bring_into_view(start, end)
        first, last = self.pixel(start) + WOBBLE, self.pixel(end) - WOBBLE / 2
        self.stroke([first + (last - first) * share / 3 for share in range(4)])

    def push(self, control):
        if self.by == "keyboard":
            self.tab_to(control)
            return self.keys("Enter")
        control.scroll_into_view_if_needed()
        box = control.bounding_box()
        self.stroke([complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)])

    def enter(self, box, text):
        """A number is typed straight after its drag, but a finger has to tap the box for its keyboard."""
        box = self.board.get_by_role("textbox", name=box, exact=True)
        if self.by == "keyboard" and not text[0].isdigit():
            self.tab_to(box)
        elif self.by in ("touch", "pen") or not text[0].isdigit():
            self.push(box)
            self.gestures -= 1
        self.page.keyboard.type(text)
        self.keys("Enter")

    def choose(self, menu, value):
        menu = self.board.get_by_role("combobox", name=menu)
        if self.by == "keyboard":
            self.tab_to(menu)
            self.page.keyboard.press("Home")
            while menu.input_value() != value:
                self.keys("ArrowDown")
        else:
            menu.select_option(value)
            self.gestures += 1

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.gestures += 1

    def tab_to(self, control):
        script = """(control) => control === document.activeElement ? "" :
            control.compareDocumentPosition(document.activeElement) & 4 ? "Shift+Tab" : "Tab" """
        for _ in range(200):
            if not (key := control.evaluate(script)):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"Tab never reaches {control}.")

    def go(self, at):
        """Move the pencil from point to point until it is there."""
        self.tab_to(self.surface)
        for key in ["x"] * 2 + ["Space"] * 300:
            box = self.surface.locator(".kb-pencil").evaluate(
                "(ring) => [ring.cx, ring.cy].map((c) => c.baseVal.value)"
            )
            corner = self.surface.bounding_box()
            if abs(complex(*box) + complex(corner["x"], corner["y"]) - self.pixel(at)) < 0.7:
                return
            self.keys(key)
        raise AssertionError(f"The pencil never reaches {at}.")

    def stroke(self, pixels):
        """Press on the first pixel, move through the rest, and let go."""
        self.gestures += 1
        points = [{"x": pixel.real, "y": pixel.imag} for pixel in pixels]
        if self.by == "touch":
            for index, point in enumerate(points):
                self.fingers("touchMove" if index else "touchStart", point)
            self.fingers("touchEnd")
        elif self.by == "pen":
            kinds = ["mousePressed", *["mouseMoved"] * (len(points) - 1), "mouseReleased"]
            for kind, point in zip(kinds, [*points, points[-1]], strict=True):
                event = {"type": kind, "button": "left", "clickCount": 1, "pointerType": "pen", **point}
                self._device.send(
                    "Input.dispatchMouseEvent", event | {"buttons": int(kind != "mouseReleased")}
                )
        else:
            self.page.mouse.move(**points[0])
            self.page.mouse.down()
            for point in points[1:]:
                self.page.mouse.move(**point)
            self.page.mouse.up()

    def fingers(self, kind, *points):
        touches = [point | {"id": index} for index, point in enumerate(points)]
        self._device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})


def _along(direction, angle, within=0.12):
    """Either way along a line at `angle` degrees."""
    return abs(math.remainder(math.degrees(cmath.phase(direction)) - angle, 180)) < within
