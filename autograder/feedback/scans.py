"""Part of a scanned page, with what was read from it and the true drawing laid over it, in the page's millimetres."""

import base64
from collections.abc import Iterator, Mapping

from markupsafe import Markup

from assignments.scanned.layout import Plot, Rectangle
from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant

from ..marking.method import solved
from .drawings import point_letter, polygon_sides
from .templating import BAD, GOOD

_READ, _TRUE = "#0050d0", "#007a55"


def image_svg(jpeg: bytes, rect: Rectangle, name: str = "") -> str:
    """A picture of that part of the page. With a `name`, other figures can show it again at no cost."""
    data, named = base64.b64encode(jpeg).decode(), f' id="{name}"' * bool(name)
    place = 'x="{:g}" y="{:g}" width="{:g}" height="{:g}"'.format(*_box(rect))
    return f'<image{named} {place} href="data:image/jpeg;base64,{data}"/>'


def scan_svg(inside: str, rect: Rectangle, label: str, px_per_mm: float = 4.0) -> Markup:
    """What `rect` holds of some SVG."""
    return Markup(
        '<svg class="kc-scan" role="img" aria-label="{}" viewBox="{:g} {:g} {:g} {:g}" width="{:.0f}" '
        'style="max-width:100%;background:#fff" font-family="sans-serif" font-size="4.2" fill="none">{}</svg>'
    ).format(label, *_box(rect), (rect.right - rect.left) * px_per_mm, Markup(inside))


def _box(rect: Rectangle) -> tuple[float, float, float, float]:
    return rect.left, rect.top, rect.right - rect.left, rect.bottom - rect.top


def doubt_svg(where: Rectangle) -> str:
    """It clears the labels above a row of circles."""
    size = f'width="{where.right - where.left + 2:.1f}" height="{where.bottom - where.top + 4:.1f}"'
    return f'<rect x="{where.left - 1:.1f}" y="{where.top - 3:.1f}" {size} rx="1" stroke="{BAD}" stroke-width=".4"/>'


def read_svg(plot: Plot, points: Mapping[str, complex]) -> str:
    """A square round each point that was read, which leaves the pencil under it to be seen."""
    squares = (plot.to_page(point) - (1.2 + 1.2j) for point in points.values())
    path = "".join(f"M{at.real:.2f} {at.imag:.2f}h2.4v2.4h-2.4z" for at in squares)
    return f'<path class="kc-scan-read" d="{path}" stroke="{_READ}" stroke-width=".4"/>'


def true_svg(plot: Plot, variant: Variant, part: Part, policy: Policy) -> str:
    """The true polygon or centre, with a circle for each band. It gives the key away."""
    return f'<g class="kc-scan-true">{"".join(_true(plot, variant, part, policy))}</g>'


def _true(plot: Plot, variant: Variant, part: Part, policy: Policy) -> Iterator[str]:
    if part.kind == "polygon":
        for side in polygon_sides(part, part.points, solved(variant.mechanism).mechanism):
            ends = " ".join(f"{at.real:.2f} {at.imag:.2f}" for at in map(plot.to_page, side))
            yield f'<path d="M{ends}" stroke="{GOOD}" stroke-width=".35" stroke-dasharray="1.5 1.5"/>'
    middle = plot.to_page(sum(part.points.values()) / (len(part.points) + 1))
    for name, point in part.points.items():
        at, radius = plot.to_page(point), policy.point_band(part, name) * plot.mm_per_unit
        circle = f'cx="{at.real:.2f}" cy="{at.imag:.2f}" r="{radius:.2f}"'
        yield f'<circle {circle} fill="{GOOD}" fill-opacity=".18" stroke="{GOOD}" stroke-width=".2"/>'
        if part.kind == "polygon":
            away = (at - middle) / abs(at - middle) if at != middle else 1
            beside = at + away * (radius + 4) + 1.4j
            yield Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="middle" fill="{}">{}</text>').format(
                beside.real, beside.imag, _TRUE, point_letter(part, name)
            )
