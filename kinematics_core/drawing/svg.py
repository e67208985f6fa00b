"""Draws shapes as SVG. There are no ids and no style sheet, so any number of figures can share a page."""

import html
import re
from collections.abc import Sequence
from functools import lru_cache

from .labels import Box
from .shapes import BASELINE, INK, PAPER, Circle, Path, Pen, Shape

COLOURS = {None: "none", INK: "currentColor", PAPER: "var(--jp-layout-color0,#fff)"}
STYLE = (
    "max-width:100%;height:auto;overflow:hidden;color:var(--jp-content-font-color0,#111);"
    f"background:{COLOURS[PAPER]};font-family:Helvetica,Arial,'Liberation Sans','DejaVu Sans',sans-serif"
)
NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(shapes: Sequence[Shape], page: Box, title: str, description: str) -> str:
    low, high = page
    width, height = (high - low).real, (high - low).imag
    # One line, and a class that MathJax skips: Markdown and notebooks then leave the figure as it is.
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{_escaped(title)}" '
        f'class="tex2jax_ignore mathjax_ignore" width="{width:.2f}mm" height="{height:.2f}mm" '
        f'viewBox="{low.real:.2f} {-high.imag:.2f} {width:.2f} {height:.2f}" style="{STYLE}" '
        f'stroke-linecap="round" stroke-linejoin="round" text-anchor="middle">'
        f"<title>{_escaped(title)}</title><desc>{_escaped(description)}</desc>"
        f"{''.join(map(_element, shapes))}</svg>"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Path):
        end = "Z" if shape.closed else ""
        runs = ["M" + " ".join([f"{p.real:.2f} {-p.imag:.2f}" for p in run]) + end for run in shape.runs]
        return f'<path d="{"".join(runs)}"{_attributes(shape.pen)}/>'
    if isinstance(shape, Circle):
        place = f'cx="{shape.centre.real:.2f}" cy="{-shape.centre.imag:.2f}" r="{shape.radius:.2f}"'
        return f"<circle {place}{_attributes(shape.pen)}/>"
    anchor = ' text-anchor="start"' if shape.left else ""
    # Letters need more contrast than lines, so a colour goes towards the ink: darker on white, and lighter on black.
    mixed = f' style="fill:color-mix(in srgb,{_colour(shape.colour)} 75%,currentColor)"'
    return (
        f'<text x="{shape.at.real:.2f}" y="{BASELINE * shape.size - shape.at.imag:.2f}" '
        f'font-size="{shape.size:g}" fill="{_colour(shape.colour)}"{anchor}{_link(shape.link)}'
        f"{mixed * (shape.colour not in COLOURS)}>{_escaped(shape.text)}</text>"
    )


@lru_cache(maxsize=1024)
def _attributes(pen: Pen) -> str:
    # A CSS variable works only in a style, not in an attribute.
    text = f' style="fill:{_colour(pen.fill)}"'
    if pen.width:
        text += f' stroke="{_colour(pen.colour)}" stroke-width="{pen.width:g}"'
    if pen.dash:
        text += f' stroke-dasharray="{" ".join(f"{length:g}" for length in pen.dash)}"'
    if pen.tint != 1:
        text += f' fill-opacity="{pen.tint:g}"'
    return text + _link(pen.link)


def _colour(colour: str | None) -> str:
    return COLOURS.get(colour) or _escaped(str(colour))


def _link(link: str | None) -> str:
    return "" if link is None else f' data-link="{_escaped(link)}"'


def _escaped(text: str) -> str:
    return html.escape(NOT_XML.sub(" ", text)).replace("$", "&#36;")
