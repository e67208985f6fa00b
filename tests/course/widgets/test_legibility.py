"""What a figure's reader must be able to make out, as a real browser draws it."""

import re
from pathlib import Path

import pytest

import course.web
from course.views import CoriolisTerm
from kinematics_core.drawing import Scene
from kinematics_core.drawing.shapes import PALETTE
from kinematics_core.mechanisms import slotted_lever

THEMES = {"light": ("#000", "#fff"), "dark": ("#fff", "#111")}
PAINTED = """colours => colours.map((colour) => {
    const pen = Object.assign(new OffscreenCanvas(1, 1).getContext("2d"), { fillStyle: colour });
    pen.fillRect(0, 0, 1, 1);
    return [...pen.getImageData(0, 0, 1, 1).data].slice(0, 3);
})"""
# The lines of the drawing that show anywhere in the legend's row, or below it.
CROSSING = """() => {
    const words = [...document.querySelectorAll("text")].slice(-5, -1).map((text) => text.getBoundingClientRect());
    const seen = new Set();
    for (let x = words[0].left; x < words.at(-1).right; x++)
        for (let y = words[0].top; y < words[0].bottom + 3; y++) seen.add(document.elementFromPoint(x, y));
    return [...seen].filter((shape) => shape.matches("path[stroke]") && shape.getBBox().height > 10).length;
}"""


def luminance(rgb):
    linear = [each / 255 / 12.92 if each < 11 else ((each / 255 + 0.055) / 1.055) ** 2.4 for each in rgb]
    return sum(weight * each for weight, each in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("theme", THEMES)
def test_a_label_in_any_links_colour_has_the_contrast_that_small_text_needs(page, theme):
    ink, paper = THEMES[theme]
    scene = Scene(1.0, None)
    for place, colour in enumerate(PALETTE):
        scene.label(20 * place + 0j, f"link {place}", 1j, colour)
    page.set_content(f'<body style="--jp-content-font-color0:{ink}">{scene.svg()}')
    labels = page.locator("text", has_text="link")
    fills = labels.evaluate_all("all => all.map((text) => getComputedStyle(text).fill)")
    ground, *letters = (luminance(rgb) + 0.05 for rgb in page.evaluate(PAINTED, [paper, *fills]))
    assert len(letters) == len(PALETTE)
    assert min(max(each / ground, ground / each) for each in letters) >= 4.5


def test_no_line_shows_through_a_legend(page):
    view = CoriolisTerm(slotted_lever(crank=150, centres=300, lever=550, angle=20, speed="60 rpm ccw"))
    page.set_content(view.canvas.frame["picture"]["panels"]["miss"])
    assert page.locator("text").all_text_contents()[-4:-1] == ["slot", "true", "predicted"]
    assert page.evaluate(CROSSING) == 0


def test_every_rule_on_selecting_text_has_the_prefix_that_ios_needs():
    for sheet in Path(course.web.__file__).parent.rglob("*.css"):
        text = sheet.read_text(encoding="utf-8")
        plain, prefixed = (re.findall(rf"\s{start}user-select: (\w+)", text) for start in ("", "-webkit-"))
        assert plain == prefixed, sheet.name
