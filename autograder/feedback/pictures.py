"""An answer drawn against its band. Each of these gives the key away."""

from itertools import combinations

from markupsafe import Markup

from assignments.variants.policy import Policy, is_zero
from assignments.variants.variant import Part
from kinematics_core import Mechanism
from kinematics_core.drawing import Scene
from kinematics_core.drawing.scene import fit_scale
from kinematics_core.drawing.shapes import DASHED, INK, Circle, Pen, dot
from kinematics_core.model import units
from kinematics_core.model.notation import image
from kinematics_core.model.parts import GROUND

from ..marking import Mark
from ..marking.wording import amount
from .templating import BAD, GOOD, GREY, MIDDLING

_YOURS = "#0072b2"
_OPEN = Markup(
    '<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{}" width="340" height="{height}" '
    'viewBox="0 0 340 {height}" style="max-width:100%;font:12px sans-serif" fill="currentColor" '
    'text-anchor="middle">'
)


def band_picture(part: Part, mark: Mark, policy: Policy) -> Markup:
    """A number line for a quantity, or a target for a centre. Other kinds have none."""
    if part.kind == "quantity" and mark.value is not None:
        return _number_line(part, abs(mark.value), policy)
    if part.kind == "centre" and part.points and mark.points and mark.points[0].point is not None:
        return _target(part, mark.points[0].point, policy)
    return Markup()


def _number_line(part: Part, yours: float, policy: Policy) -> Markup:
    band = policy.band(part)
    key = 0.0 if is_zero(part.value, part.band) else abs(part.value)
    reach = (policy.wide_band + 1) * band
    low, high = max(0.0, key - reach), key + reach

    def x(value: float) -> float:
        return 45 + 250 * (min(max(value, low), high) - low) / (high - low)

    def stretch(width: float, colour: str, opacity: float) -> str:
        left, right = x(key - width), x(key + width)
        box = f'x="{left:.1f}" y="22" width="{right - left:.1f}" height="14"'
        return f'<rect {box} fill="{colour}" fill-opacity="{opacity}"/>'

    beyond = (yours > high) - (yours < low)
    at = x(yours) + 14 * beyond
    pointer = f"M{at:.1f} 23l{10 * beyond} 6l{-10 * beyond} 6z" if beyond else f"M{at:.1f} 30l-5 -13h10z"
    limits = f"{_bare(max(0.0, key - band), part)} to {amount(key + band, part.unit, 4)}"
    own = f"yours {_bare(yours, part)}"
    return _OPEN.format(f"Full credit from {limits}; {own}", height=70) + Markup(
        f"{stretch(policy.wide_band * band, MIDDLING, 0.25)}{stretch(band, GOOD, 0.55)}"
        f'<path d="M45 36H295M{x(key):.1f} 22v18" stroke="currentColor"/><path d="{pointer}"/>'
        f'<text x="{min(max(at, 55), 285):.1f}" y="12">{own}</text>'
        f'<text x="{x(key):.1f}" y="52">true {_bare(key, part)}</text>'
        '<text x="170" y="67" opacity=".75">full credit from {}</text></svg>'
    ).format(limits)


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
    return _OPEN.format(words, height=80) + Markup(
        f'<circle cx="45" cy="40" r="26" fill="{MIDDLING}" fill-opacity=".25"/>'
        f'<circle cx="45" cy="40" r="{band * scale:.1f}" fill="{GOOD}" fill-opacity=".55"/>'
        '<path d="M40 40h10M45 35v10" stroke="currentColor"/>'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{"none" if beyond else "currentColor"}" '
        'stroke="currentColor"/><g text-anchor="start"><text x="92" y="28">{}</text>'
        '<text x="92" y="44">{}</text>'
        '<text x="92" y="60" opacity=".75">full credit within {}</text></g></svg>'
    ).format(words, beyond, amount(band, part.unit, 2))


def polygon_over_true(part: Part, mark: Mark, policy: Policy, mechanism: Mechanism) -> Scene:
    """The student's polygon, dashed, over the true one and its bands."""
    unit = units.unit_named(part.unit)
    primed = unit.kind == units.ACCELERATION
    true = dict(part.points)
    size = max(map(abs, true.values()))
    drawn = {p.name: p.point for p in mark.points if p.point is not None}
    # One wild point must not shrink the rest to nothing.
    yours = {name: point for name, point in drawn.items() if abs(point) <= 3 * size}
    scene = Scene(
        fit_scale([0, *true.values(), *yours.values()], room=(105, 85)),
        "m/s²" if primed else "m/s",
        title="Your polygon over the true one",
        description=mark.reason,
    )
    band_pen = Pen(GOOD, 0.15, fill=GOOD, tint=0.25)
    for name, point in true.items():
        scene.add(Circle(scene.to_paper(point), policy.point_band(part, name) / scene.scale, band_pen))
    solid, dashed = Pen(GREY, 0.35), Pen(_YOURS, 0.45, DASHED)
    for points, pen in ((true, solid), (yours, dashed)):
        for name, point in points.items():
            if "" in part.images.get(name, ("",)):
                scene.line([0, point], pen)
        for link, carried in mechanism.links.items():
            images = [points[name] for name in map(image, carried) if name in points and link != GROUND]
            # The first two points are the link's base, as they are on the configuration diagram.
            for ends in combinations(images, 2):
                if images[0] in ends or images[1] in ends:
                    scene.line(ends, pen)
    middle = sum(true.values()) / (len(true) + 1)
    scene.dot(0j)
    scene.label(0j, "pole", -middle)
    for name, point in true.items():
        scene.dot(point, GREY)
        scene.label(point, image(name, primed), point - middle, INK)
    for name, point in yours.items():
        off = abs(point - true[name]) > policy.point_band(part, name)
        scene.add(dot(scene.to_paper(point), BAD if off else _YOURS, radius=0.9 if off else 0.6))
        if off:
            scene.label(point, f"your {image(name, primed)}", point - middle, BAD)
    scene.note("true", solid)
    scene.note("yours", dashed)
    scene.note("A green circle is the band for full credit")
    if far := [image(name, primed) for name in drawn if name not in yours]:
        scene.note(f"too far away to show: your {', '.join(far)}")
    return scene
