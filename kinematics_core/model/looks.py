"""Which piece of machinery each joint is drawn as: the `look` that its file gives, or else a guess."""

import cmath
import math
import re
from collections.abc import Iterator

from .parts import GROUND, Chain, Joint

Looks = Iterator[tuple[str, bool]]  # each look that can be drawn, and whether it is a good guess
_LEVER = re.compile(r"(?!.*(wheel|geneva)).*(lever|arm|rod|bar|link|rocker|guide).*")


def look_of(mechanism: Chain, joint: Joint) -> str:
    return joint.look or next(look for look, likely in possible(mechanism, joint).items() if likely)


def possible(mechanism: Chain, joint: Joint) -> dict[str, bool]:
    """The looks that fit a joint. The first that is true is the guess."""
    if joint.guide(mechanism.links).curvature:
        return {"wheel" if joint.rims else "arc": True}
    return dict(_STRAIGHT[joint.noun](mechanism, joint))


def _slide(mechanism: Chain, slide: Joint) -> Looks:
    alone, own = len(mechanism.points[slide.point]) == 1, mechanism.links[slide.link]
    if slide.on == GROUND:
        carried = {look_of(mechanism, joint) for joint in mechanism.joints if joint.on == slide.link}
        yield "hidden", "wedge" in carried or ("cord" in carried and alone)
        follows = cam_of(mechanism, slide.link) or wedge_under(mechanism, slide.link)
        yield "rod", bool(follows or (carried and alone))
    else:
        yield from _wedge(mechanism, slide)
        arms = [place - own[slide.point] for place in own.values()]
        yield "piston", alone and any(arm.real for arm in arms) and not any(arm.imag for arm in arms)
        if not alone and len(own) == 1 and heel_of(mechanism, slide):
            yield "ram", slide in mechanism.pushed
        held = mechanism.pivot_of(slide.on) or is_yoke(mechanism, slide.on)
        yield "channel", bool(held) and not mechanism.pivot_of(slide.link)
    yield "block", True


def _slot(mechanism: Chain, slot: Joint) -> Looks:
    yield from _wedge(mechanism, slot)
    if wheel := geneva(mechanism, slot):
        (count, hub, rim), shape = wheel, mechanism.links[slot.on]
        # A slotted lever can have the same proportions. It reaches past the rim or, if it is bare, is named so.
        reach = max(abs(place - shape[hub]) for place in shape.values())
        lever = reach >= 1.02 * rim if reach else _LEVER.fullmatch(slot.on.lower())
        yield "geneva", not lever and abs(count - round(count)) < 0.005 * count
    yield "slot", True


def _roll(mechanism: Chain, roll: Joint) -> Looks:
    yield "cord", any(each.cord and each == roll for each in mechanism.rolls)
    if roll.on != GROUND:
        yield "rack", True
    yield "face", True


def _contact(mechanism: Chain, contact: Joint) -> Looks:
    yield from ((look, True) for look, _ in _wedge(mechanism, contact))
    yield "face", True


def _wedge(mechanism: Chain, joint: Joint) -> Looks:
    """The sloping face of a link that slides on the frame. It lifts another, as a crank's yoke does not."""
    if is_yoke(mechanism, joint.on) and abs(math.sin(2 * joint.angle)) > 1e-6:
        yield "wedge", any(is_yoke(mechanism, link) for link in mechanism.points[joint.point])


_STRAIGHT = {"slide": _slide, "slot": _slot, "roll": _roll, "contact": _contact}


def is_yoke(mechanism: Chain, link: str) -> bool:
    """Whether the link slides on the frame. A slot in it runs equally far on both sides of its stem."""
    return link != GROUND and link in mechanism.guides and mechanism.guides[link].on == GROUND


def wedge_under(mechanism: Chain, link: str) -> str | None:
    """The wedge that lifts a link."""
    riders = (j for j in mechanism.joints if j.point in mechanism.links[link] and j.on != GROUND)
    return next((joint.on for joint in riders if look_of(mechanism, joint) == "wedge"), None)


def cam_of(mechanism: Chain, link: str) -> str | None:
    """The centre of the moving wheel that pushes a link: on a wheel of its own, or on its flat face."""
    for wheel in mechanism.wheels:
        others = [rim.centre for rim in wheel.rims if rim.centre not in mechanism.links[link]]
        if len(others) == 1 < len(wheel.rims) and GROUND not in (wheel.link, wheel.on):
            return others[0]
    alone = len(mechanism.points[mechanism.guides[link].point]) == 1
    return next((each.centre for each in mechanism.contacts if each.on == link and alone), None)


def heel_of(mechanism: Chain, slide: Joint) -> str | None:
    """The pin of a hydraulic cylinder's barrel, which lies on the slide's line."""
    pins = (point for point in mechanism.links[slide.on] if len(mechanism.points[point]) > 1)
    return next((pin for pin in pins if _off_line(mechanism, slide, pin) < 1e-9 * mechanism.size), None)


def geneva(mechanism: Chain, slot: Joint) -> tuple[float, str, float] | None:
    """A Geneva wheel's number of slots, hub and radius. Its crank's pin enters each slot along the slot."""
    ground, crank = mechanism.links[GROUND], mechanism.links[slot.link]
    hub, pivot = mechanism.pivot_of(slot.on), mechanism.pivot_of(slot.link)
    if GROUND in (slot.on, slot.link) or not (hub and pivot):
        return None
    arm, span = abs(crank[slot.point] - crank[pivot]), abs(ground[hub] - ground[pivot])
    if not 0 < arm < span or _off_line(mechanism, slot, hub) > 1e-6 * span:
        return None
    count = math.pi / math.asin(arm / span)
    return (count, hub, math.sqrt(span**2 - arm**2)) if 2.5 < count < 19 else None


def _off_line(mechanism: Chain, joint: Joint, point: str) -> float:
    return abs(((mechanism.links[joint.on][point] - joint.through) / cmath.rect(1, joint.angle)).imag)
