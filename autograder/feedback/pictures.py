"""An answer drawn against its band. Each of these gives the key away."""

import html
import math

from markupsafe import Markup

from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Part
from kinematics_core.model import units

from ..marking import Mark
from ..marking.wording import amount
from .templating import GOOD, MIDDLING

_OPEN = (
    '<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{}" width="340" height="{height}" '
    'viewBox="0 0 340 {height}" style="max-width:100%;font:12px sans-serif" fill="currentColor" '
    'text-anchor="middle">'
)


def band_picture(part: Part, mark: Mark, policy: Policy) -> Markup:
    """A number line for a quantity, or a target for a centre. Other kinds have none."""
    if part.kind == "quantity" and part.sense != "components" and mark.value is not None:
        return _number_line(part, mark.value if part.period else abs(mark.value), policy)
    if part.kind == "centre" and part.points and mark.points and mark.points[0].point is not None:
        return _target(part, mark.points[0].point, policy)
    return Markup()


def _number_line(part: Part, yours: float, policy: Policy) -> Markup:
    band = policy.band(part)
    key = 0.0 if is_zero(part.value, part.band) else abs(part.value)
    reach = (policy.wide_band + 1) * band
    least = -math.inf if part.period else 0.0
    low, high = max(least, key - reach), key + reach

    def x(value: float) -> float:
        return 45 + 250 * (min(max(value, low), high) - low) / (high - low)

    def stretch(width: float, colour: str, opacity: float) -> str:
        left, right = x(key - width), x(key + width)
        box = f'x="{left:.1f}" y="22" width="{right - left:.1f}" height="14"'
        return f'<rect {box} fill="{colour}" fill-opacity="{opacity}"/>'

    beyond = (yours > high) - (yours < low)
    at = x(yours) + 14 * beyond
    pointer = f"M{at:.1f} 23l{10 * beyond} 6l{-10 * beyond} 6z" if beyond else f"M{at:.1f} 30l-5 -13h10z"
    limits = html.escape(f"{_bare(max(least, key - band), part)} to {amount(key + band, part.unit, 4)}")
    own = f"yours {_bare(yours, part)}"
    return Markup(
        _OPEN.format(f"Full credit from {limits}; {own}", height=70)
        + f"{stretch(policy.wide_band * band, MIDDLING, 0.25)}{stretch(band, GOOD, 0.55)}"
        f'<path d="M45 36H295M{x(key):.1f} 22v18" stroke="currentColor"/><path d="{pointer}"/>'
        f'<text x="{min(max(at, 55), 285):.1f}" y="12">{own}</text>'
        f'<text x="{x(key):.1f}" y="52">true {_bare(key, part)}</text>'
        f'<text x="170" y="67" opacity=".75">full credit from {limits}</text></svg>'
    )


def _bare(value: float, part: Part) -> str:
    size = value / units.unit_named(part.unit).size
    return f"{size:.4g}" if not 1e4 <= size < 1e7 else f"{size:.0f}"


def _target(part: Part, yours: complex, policy: Policy) -> Markup:
    band = policy.point_band(part, "centre")
    miss = yours - part.points["centre"]
    scale = 26 / (policy.wide_band * band)
    at = miss * min(scale, 33 / (abs(miss) or 1))
    x, y = 45 + at.real, 40 - at.imag
    words = f"yours is {amount(abs(miss), part.unit)} from the true centre"
    beyond = " (off this picture)" * (abs(miss) * scale > 33)
    return Markup(_OPEN).format(words, height=80) + Markup(
        f'<circle cx="45" cy="40" r="26" fill="{MIDDLING}" fill-opacity=".25"/>'
        f'<circle cx="45" cy="40" r="{band * scale:.1f}" fill="{GOOD}" fill-opacity=".55"/>'
        '<path d="M40 40h10M45 35v10" stroke="currentColor"/>'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{"none" if beyond else "currentColor"}" '
        'stroke="currentColor"/><g text-anchor="start"><text x="92" y="28">{}</text>'
        '<text x="92" y="44">{}</text>'
        '<text x="92" y="60" opacity=".75">full credit within {}</text></g></svg>'
    ).format(words, beyond, amount(band, part.unit, 2))
