"""Marks a centre by where it lies, and a polygon point by point."""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Slip, Variant
from kinematics_core.model import units
from kinematics_core.model.notation import image, written
from kinematics_core.solving.rigid import cross

from ..answers.points import Place, parse_centre, parse_polygon, point_name
from ..answers.working import strokes_of
from .diagnosis import SENSE_REVERSED, scale_slips
from .following import followed
from .marks import PLAUSIBLE, Mark, PointMark, Status, closeness, has_footing, in_bands, status_of, within
from .quantities import Earlier, likely_sizes
from .wording import amount, degrees, place_words, polygon_words, stray_points

Points = Mapping[str, complex]
_MIRRORED = "mirrored"


def mark_centre(part: Part, text: str, policy: Policy) -> Mark:
    place = parse_centre(text, part.unit)
    key = part.points.get("centre")
    read_as = place_words(place, part.unit)
    if place.point is None:
        credit, reason = (0.0, "This centre is not at infinity.")
        if key is None:
            credit, reason = _at_infinity(part, place.direction, policy)
        return Mark(part.name, text, status_of(credit), reason, credit, read_as)

    point = _in_si(part, {"centre": place}, policy)["centre"]
    credit, error, slip = 0.0, None, None
    if key is None:
        reason = "The two lines through this centre are parallel, so it lies at infinity."
    else:
        band = policy.point_band(part, "centre")
        credit, error = closeness(abs(point - key), band, policy), in_bands(abs(point - key), band)
        reason = "Right: within the band."
        if not within(error, 1):
            reason = f"It is {amount(abs(point - key), part.unit)} from the true centre, "
            reason += f"and the band is {amount(band, part.unit, 2)}."
            slip = _stored_slip(part, {"centre": point}, policy) or _centre_slip(part, point, key, band)
            reason = slip.message if slip else reason
    if not place.has_unit:
        credit, reason = credit * policy.no_unit_share, f"{reason} There is no unit."
    points = (PointMark("centre", point, credit, reason),)
    name = slip.name if slip else None
    return Mark(part.name, text, status_of(credit), reason, credit, read_as, name, None, error, points)


def _at_infinity(part: Part, direction: float | None, policy: Policy) -> tuple[float, str]:
    if part.direction is None:
        return 1.0, "Right: it lies at infinity."
    true = degrees(part.direction % math.pi, 1)
    if direction is None:
        return policy.wide_share, f"It does lie at infinity, but you did not say along which line ({true})."
    if within(math.remainder(direction - part.direction, math.pi), policy.direction_band(part)):
        return 1.0, "Right: it lies at infinity along this line."
    return policy.wide_share, f"It does lie at infinity, but along the line at {true}."


def _centre_slip(part: Part, point: complex, key: complex, band: float) -> Slip | None:
    if abs(key) < 3 * band:
        return None
    signs = "Check the signs: x is positive to the right, and y upwards."
    slips = [
        (-key, 1.0, Slip("coordinate-sign", f"Both x and y have the wrong sign. {signs}")),
        (key.conjugate(), 1.0, Slip("coordinate-sign", f"Your y has the wrong sign. {signs}")),
        (-key.conjugate(), 1.0, Slip("coordinate-sign", f"Your x has the wrong sign. {signs}")),
        (1j * key.conjugate(), 1.0, Slip("coordinates-swapped", "You gave y first. The order is x, then y.")),
        *((key * s.value, s.value, s) for s in scale_slips(part.unit, abs(point / key), False)),
    ]
    place, scale, slip = min(slips, key=lambda slip: abs(point - slip[0]))
    return (
        slip if within(abs(point - place), band * scale) and abs(point - place) < abs(point - key) else None
    )


def _in_si(part: Part, places: Mapping[str, Place], policy: Policy) -> dict[str, complex]:
    """Bare numbers are taken in whichever usual unit earns the most."""
    typed = {name: place.point for name, place in places.items() if place.point is not None}
    size = units.unit_named(part.unit).size
    if not all(place.has_unit for place in places.values()):
        size = max(
            likely_sizes(part.unit),
            key=lambda size: sum(
                closeness(abs(typed[name] * size - key), policy.point_band(part, name), policy)
                for name, key in part.points.items()
                if name in typed
            ),
        )
    return {name: point * size for name, point in typed.items()}


def _stored_slip(part: Part, drawn: Points, policy: Policy) -> Slip | None:
    """The nearest stored slip that accounts for every point it moves."""
    matches = []
    for slip in part.slips:
        moved = {
            name: (
                abs(drawn[name] - point),
                abs(drawn[name] - key),
                band * max(1, abs(point) / (abs(key) + band)),
            )
            for name, point in slip.points.items()
            if name in drawn
            and (key := part.points.get(name)) is not None
            and abs(point - key) > (band := policy.point_band(part, name))
        }
        if moved and all(miss <= 1.5 * reach for miss, _, reach in moved.values()):
            total = sum(miss for miss, _, _ in moved.values())
            if total < sum(from_key for _, from_key, _ in moved.values()):
                matches.append((-len(moved), total, slip))
    return min(matches, key=lambda match: match[:2])[2] if matches else None


def mark_polygon(part: Part, text: str, policy: Policy, earlier: Earlier, variant: Variant) -> Mark:
    places = parse_polygon(text, part.unit)
    asked = {name: places[point_name(name)] for name in part.points if point_name(name) in places}
    drawn = _in_si(part, asked, policy)
    bands = {name: policy.point_band(part, name) for name in part.points}
    points = {name: _mark_point(part, name, drawn, bands, policy) for name in part.points}

    slip, carried = None, False
    expected = {} if policy.lenient else followed(variant, part, points, earlier)
    for name, (at, source) in expected.items():
        if name in drawn and points[name].credit < 1 and within(abs(drawn[name] - at), bands[name]):
            points[name], carried = _carried(points[name], source), True
    if any(points[name].credit < 1 for name in drawn):
        whole = _whole_figure(part, drawn, bands)
        slip = _stored_slip(part, drawn, policy) or whole
        footing = has_footing(points.values(), slip)
        following = _following(part, drawn, bands, points, whole) if footing else {}
        # The figure often gives a direction away, but never a length. A classmate's polygon, rescaled, has one.
        for name in drawn if footing or policy.lenient else ():
            if _is_right_length(drawn[name], part.points[name], bands[name]):
                points[name] = replace(points[name], credit=max(points[name].credit, policy.wide_share))
        for name, source in following.items():
            points[name], carried = _carried(points[name], source), True
        if not slip and any(
            _is_mirrored(part, name, drawn, bands) for name in drawn if points[name].credit < 1
        ):
            slip = Slip(_MIRRORED, "An image has its letters in the same order round it as its link has.")

    credit = sum(point.credit for point in points.values()) / len(points)
    primed = units.unit_named(part.unit).kind == units.ACCELERATION
    reasons = [
        f"Point {written(image(p.name, primed))} {p.reason}." for p in points.values() if p.reason != _RIGHT
    ]
    reasons = [*([slip.message] if slip else []), *(reasons or ["Right: every point is within its band."])]
    if not all(place.has_unit for place in asked.values()):
        credit *= policy.no_unit_share
        reasons.append("There is no unit.")
    status: Status = "carried" if carried and credit == 1 else status_of(credit)
    missing = [name for name in part.points if name not in drawn]
    if missing and (doubt := _unnamed(part, missing, places, text, bands)):
        status, reasons = "needs review", [f"There is no point {', '.join(missing)}, but {doubt}"]
    error = max((in_bands(abs(drawn[name] - part.points[name]), bands[name]) for name in drawn), default=None)
    result = Mark(part.name, text, status, " ".join(reasons), credit, polygon_words(places, part.unit))
    return replace(result, slip=slip.name if slip else None, error=error, points=(*points.values(),))


def _carried(point: PointMark, source: str) -> PointMark:
    reason = f"follows from your own {written(source)}, so that error costs you only once"
    return replace(point, credit=1.0, reason=reason)


def _unnamed(
    part: Part, missing: list[str], places: Mapping[str, Place], text: str, bands: Mapping[str, float]
) -> str:
    """Why a point that is missing may have been found after all."""
    strokes, strays = strokes_of(text), stray_points(part, places)
    if not strokes:
        return f"there is {', '.join(strays)}: is it misnamed?" if strays else ""
    # On the board, points of the student's own are ordinary working. Only their places raise a doubt.
    size = units.unit_named(part.unit).size
    lines = [stroke.places for stroke in strokes if stroke.is_straight]
    found = [(places[name].point or 0) * size for name in strays] + [stroke.places[-1] for stroke in strokes]
    for (a, b), (c, d) in combinations(lines, 2):
        if turn := cross(b - a, d - c):
            found.append(a + (b - a) * cross(c - a, d - c) / turn)
    named = [0j, *((places.get(point_name(name)) or Place(0j)).point or 0j for name in part.points)]
    for name in missing:
        near = [at for at in found if within(abs(at - part.points[name]), bands[name])]
        if any(all(abs(at - other * size) > bands[name] / 10 for other in named) for at in near):
            return "the drawing may show it with no name, or under another."
    return ""


_RIGHT = "is right"


def _mark_point(
    part: Part, name: str, drawn: Points, bands: Mapping[str, float], policy: Policy
) -> PointMark:
    if name not in drawn:
        return PointMark(name, None, 0.0, "is missing")
    point, key, band = drawn[name], part.points[name], bands[name]
    if within(abs(point - key), band):
        return PointMark(name, point, 1.0, _RIGHT)
    credit = closeness(abs(point - key), band, policy)
    if abs(key) <= band:
        return PointMark(name, point, credit, "belongs at the pole")
    if not point:
        return PointMark(name, point, credit, "does not belong at the pole")

    stretch, turn = abs(point / key) - 1, cmath.phase(point / key)
    length_right, turn_right = _is_right_length(point, key, band), within(turn * abs(key), band)
    amiss = f"{abs(stretch):.0%}" if stretch < 2 else "far"
    length = f"has a vector from the pole that is {amiss} too {'long' if stretch > 0 else 'short'}"
    direction = (
        f"lies {degrees(abs(turn), 0)} too far {'anticlockwise' if turn > 0 else 'clockwise'} about the pole"
    )
    twin = next((n for n, p in part.points.items() if within(abs(point - p), bands[n])), None)
    if twin and not credit:
        reason = f"is where {written(twin)} belongs"
    elif not credit and _is_mirrored(part, name, drawn, bands):
        reason = "is mirrored: it belongs on the other side of its link's image"
    elif within(abs(point + key), band):
        reason = "is reversed: it belongs on the other side of the pole"
    elif length_right and turn_right:
        reason = "is just outside its band"
    elif length_right:
        reason = f"is the right distance from the pole, but {direction}"
    else:
        reason = f"{length}, in the right direction" if turn_right else f"{length}, and {direction}"
    return PointMark(name, point, credit, reason)


def _is_right_length(point: complex, key: complex, band: float) -> bool:
    return abs(key) > band and bool(point) and within((abs(point / key) - 1) * abs(key), band)


def _is_mirrored(part: Part, name: str, drawn: Points, bands: Mapping[str, float]) -> bool:
    keys = {"": 0j, **part.points}
    pairs = [part.images[name]] if name in part.images else combinations(keys.keys() - {name}, 2)
    for first, second in pairs:
        if first in keys and second in keys and abs(side := keys[second] - keys[first]) > bands[name]:
            image = keys[first] + side * ((keys[name] - keys[first]) / side).conjugate()
            if within(abs(drawn[name] - image), bands[name]) and abs(image - keys[name]) > 2 * bands[name]:
                return True
    return False


def _whole_figure(part: Part, drawn: Points, bands: Mapping[str, float]) -> Slip | None:
    """One mistake that moves the whole polygon. Its `value` is how much it stretches the figure."""
    sized = [name for name in drawn if abs(part.points[name]) > 3 * bands[name]]
    if len(sized) < 2:
        return None
    for slip, moved in _moves(part, drawn, bands, sized):
        if all(within(abs(drawn[name] - moved[name]), bands[name] * slip.value) for name in drawn):
            return slip
    return None


def _moves(
    part: Part, drawn: Points, bands: Mapping[str, float], sized: list[str]
) -> Iterator[tuple[Slip, Points]]:
    keys = part.points
    message = "The whole polygon is reversed. Check the sense of the input."
    yield Slip(SENSE_REVERSED, message, 1.0), {name: -key for name, key in keys.items()}
    message = "The whole polygon is mirrored. Measure x to the right and y upwards."
    for sign in (1, -1):
        yield Slip(_MIRRORED, message, 1.0), {name: sign * key.conjugate() for name, key in keys.items()}
    message = "The whole polygon is turned by a right angle. A velocity is square to its link."
    for turn in (1j, -1j) if units.unit_named(part.unit).kind == units.SPEED else ():
        yield Slip("turned-90-degrees", message, 1.0), {name: turn * key for name, key in keys.items()}
    surest = max(sized, key=lambda name: abs(keys[name]) / bands[name])
    ratio = abs(drawn[surest] / keys[surest])
    slips = sorted(scale_slips(part.unit, ratio, True), key=lambda slip: abs(slip.value - ratio))
    if 1 / PLAUSIBLE <= ratio <= PLAUSIBLE and not within(abs(drawn[surest] - keys[surest]), bands[surest]):
        message = f"The shape is right, but {ratio:.2f} times the true size. Check the first vector."
        slips.append(Slip("wrong-scale", message, ratio))
    for slip in slips:
        yield slip, {name: slip.value * key for name, key in keys.items()}


def _following(
    part: Part, drawn: Points, bands: Mapping[str, float], marks: Mapping[str, PointMark], whole: Slip | None
) -> dict[str, str]:
    """The wrong points that are right for the student's own earlier ones, and what each follows from."""
    wrong = [name for name in drawn if marks[name].credit < 1]
    if whole:
        # A mirrored or turned polygon breaks the rule for every line in it, not only for the first.
        once = whole.name not in (_MIRRORED, "turned-90-degrees")
        return dict.fromkeys(wrong[1:], wrong[0]) if once else {}
    keys, own = {"": 0j, **part.points}, {"": 0j, **drawn}
    following = {}
    for name in wrong:
        ends = part.images.get(name, ())
        if len(ends) != 2 or not all(end in own for end in ends):
            continue
        side, own_side = keys[ends[1]] - keys[ends[0]], own[ends[1]] - own[ends[0]]
        if abs(side) > bands[name] and 1 / PLAUSIBLE <= abs(own_side / side) <= PLAUSIBLE:
            expected = own[ends[0]] + own_side * (keys[name] - keys[ends[0]]) / side
            if within(abs(drawn[name] - expected), bands[name]):
                following[name] = " and ".join(filter(None, ends))
    return following
