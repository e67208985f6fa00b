"""A closed form for a hydraulic cylinder: a dyad, one of whose links is two that a driver slides apart."""

import cmath
from functools import partial

from .dyads import ClosedForm, Solved, closed_form
from .groups import AssurGroup
from .joints import Driving, Pin, Setup
from .rigid import LinkMotion, Links, Real

_MOUNT = ""  # stands in for the link that carries the cylinder; no real link has this name


def cylinder(group: AssurGroup) -> ClosedForm | None:
    """The solver for this group, or None unless it is a hinged cylinder that is pinned to one more link."""
    drives = [drive for drive in group.drives if drive.slide]
    if len(group.links) != 3 or len(drives) != 1 or not set(drives[0].links) < set(group.links):
        return None
    (drive,), inside, pins = drives, set(group.links), group.pins
    (third,) = inside - set(drive.links)
    mounts = [pin for pin in pins if pin.links[0] in drive.links and pin.links[1] not in inside]
    eyes = [pin for pin in pins if third in pin.links and set(pin.links) < inside]
    ends = [pin for pin in pins if set(pin.links) & inside == {third}]
    rails = [slide for slide in group.slides if set(slide.links) & inside == {third}]
    if not (len(mounts) == len(eyes) == len(ends) + len(rails) == 1 and len(group.joints) == 5):
        return None
    (mount,), (eye,), hinged = mounts, eyes, mounts[0].links[0]
    if hinged in eye.links or eye.point == mount.point:
        return None
    joints = (Pin((hinged, _MOUNT), mount.point), Pin((hinged, third), eye.point), *ends)
    dyad = closed_form(AssurGroup((hinged, third), joints, rails))
    return dyad and ClosedForm(partial(_solve, dyad, drive, mount, eye.point), dyad.signs)


def _solve(
    dyad: ClosedForm, drive: Driving, mount: Pin, eye: str, known: Links, setting: Setup, sign: Real
) -> Solved:
    slide, driver, (hinged, base) = drive.slide, drive.driver, mount.links
    assert slide is not None
    shapes, turn = setting.shapes, cmath.rect(1, slide.angle)
    # The frame of the half that is carried, and the way that it moves, in the frame of the hinged half.
    origin = slide.through + turn * (setting.inputs[driver] - shapes[slide.link][slide.point])
    carried, way = slide.link, turn
    if hinged == slide.link:
        carried, way, origin, turn = slide.on, -1, -origin / turn, 1 / turn
    heel, tip = shapes[hinged][mount.point], origin + turn * shapes[carried][eye]
    stretched = {**shapes, hinged: {mount.point: heel, eye: tip}, _MOUNT: {mount.point: 0j}}
    setting, pivot = setting._replace(shapes=stretched), setting.point(known, base, mount.point)

    # The sliding and Coriolis terms add to the eye's motion, just as if the pivot had them. They need the
    # cylinder's direction and its ω, so three passes give the positions, the velocities and the accelerations.
    moved = pivot
    for _ in range(3):
        links, opening = dyad.solve({**known, _MOUNT: LinkMotion(moved)}, setting, sign)
        _, _, axis, omega, alpha = links[hinged]
        moved = pivot.carrying(driver, way * axis, omega)
    links[carried] = LinkMotion(links[hinged].anchor, shapes[carried][eye], axis * turn, omega, alpha)
    links[hinged] = LinkMotion(pivot, heel, axis, omega, alpha)
    return links, opening
