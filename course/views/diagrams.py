"""The still diagrams that go with the lessons' derivations. They are drawn in millimetres, to no scale."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable

from kinematics_core.analysis.cycles import cycle
from kinematics_core.drawing import Scene, symbols
from kinematics_core.drawing.shapes import (
    ACCENT,
    DASHED,
    FONT,
    GREY,
    INK,
    PALETTE,
    SMALL,
    Pen,
    Text,
    arc,
    arrow,
    line,
    text_width,
    unit,
)
from kinematics_core.mechanisms import slider_crank, slotted_lever
from kinematics_core.model.checks import require
from kinematics_core.solving.rigid import LinkMotion, PointMotion

BLUE, GREEN = PALETTE[5], PALETTE[2]
BAR, LATER = Pen(GREY, 1.1), Pen(GREY, 0.4, DASHED)
GUIDE = Pen(GREY, 0.25, DASHED)


def diagram(name: str) -> Scene:
    """One of the lessons' diagrams, such as `diagram("kennedy")`."""
    require(name, _DIAGRAMS, "The lessons are asked for the diagram")
    draw = _DIAGRAMS[name]
    scene = Scene(1.0, None, description=" ".join((draw.__doc__ or "").split()))
    scene.title = draw(scene)
    return scene


def _write(scene: Scene, at: complex, text: str, colour: str = INK, size: float = FONT) -> None:
    """Centred text. What follows an underscore is a subscript."""
    main, _, below = text.partition("_")
    half = text_width(text, size) / 2
    # The page is sized by its lines, so an unseen one keeps room for the words.
    scene.add(line(at - half - 1.5j, at + half + 1.5j, pen=Pen(width=0)))
    if below:
        at -= text_width(below, SMALL) / 2
        scene.add(Text(at + text_width(main, size) / 2 - 1.1j, below, 0.75 * size, colour, left=True))
    scene.add(Text(at, main, size, colour))


def _vector(
    scene: Scene, start: complex, vector: complex, colour: str, name: str = "", at: complex = 0j
) -> None:
    """An arrow, named just past its tip or else at the given offset from its middle."""
    scene.arrow(start, start + vector, Pen(colour, 0.55))
    if name:
        _write(scene, start + vector / 2 + at if at else start + vector + 4.5 * unit(vector), name, colour)


def _point(scene: Scene, at: complex, name: str, offset: complex) -> None:
    scene.add(symbols.pin(at))
    _write(scene, at + offset, name)


def _turn(
    scene: Scene, centre: complex, radius: float, degrees: float, sense: float, name: str = "ω"
) -> None:
    scene.add(*symbols.turning_arrow(centre, radius, math.radians(degrees), sense, Pen()))
    _write(scene, centre + cmath.rect(radius + 3, math.radians(degrees) + sense * 4 / radius), name)


def _plane_motion(scene: Scene) -> str:
    """A link AB three times. In translation, both ends have the velocity of A. In rotation about A, only B
    moves, square to AB. In the sum, B has both velocities, tip to tail."""
    arm, carried = 8 + 30j, 13 + 5j
    turning = LinkMotion(PointMotion(0j), omega=-0.55).at(arm).velocity
    for a, words in ((0j, "translation with A"), (62, "rotation about A"), (124, "general plane motion")):
        scene.line([a, a + arm], BAR)
        if a != 62:
            _vector(scene, a, carried, BLUE, "v_A")
            _vector(scene, a + arm, carried, BLUE, "v_A", -1.5 + 4j)
        if a:
            _vector(scene, a + arm + carried * (a == 124), turning, ACCENT, "v_B/A", 3 + 4j)
        if a == 124:
            _vector(scene, a + arm, carried + turning, INK, "v_B", -3.5j)
        _point(scene, a, "A", -4)
        _point(scene, a + arm, "B", -4)
        _write(scene, a + 12 - 8j, words, size=SMALL)
    _turn(scene, 62, 14, 75, -1)
    _write(scene, 43 + 15j, "+", size=6)
    _write(scene, 105 + 15j, "=", size=6)
    return "Any plane motion is a translation and a rotation together"


def _instantaneous_centre(scene: Scene) -> str:
    """A link with the points A, B and C. The lines through them, square to their velocities, all meet at I.
    The farther a point is from I, the faster it moves."""
    centre, points = 32 + 46j, {"A": 0j, "B": 62 + 12j, "C": 34 + 20j}
    link = LinkMotion(PointMotion(centre), omega=0.36)
    scene.add(*symbols.plate(list(points.values()), GREY, ""))
    for (name, at), offset in zip(points.items(), (-4, 1.5 - 4.5j, -4 + 2j), strict=True):
        velocity = link.at(at).velocity
        scene.line([at, centre], GUIDE)
        _right_angle(scene, at, centre - at, velocity)
        _vector(scene, at, velocity, BLUE, f"v_{name}")
        _point(scene, at, name, offset)
    scene.dot(centre, ACCENT)
    _write(scene, centre - 3.5 + 1j, "I", ACCENT)
    _turn(scene, centre, 8, 70, 1)
    return "For an instant, the link is turning about I"


def _kennedy(scene: Scene) -> str:
    """Links 2 and 3 turn about the centres 12 and 13. At a trial point K off the line through those centres,
    their velocities point different ways. At one point on the line, 23, they are the same."""
    trial, common = 32 + 30j, 50 + 0j
    links = {"2": (0j, 0.34, BLUE), "3": (85 + 0j, -0.34 * 50 / 35, ACCENT)}
    scene.line([-12, 97], Pen(GREY, 0.3))
    for (number, (centre, rate, colour)), side in zip(links.items(), (-1, 1), strict=True):
        link = LinkMotion(PointMotion(centre), omega=rate)
        scene.line([centre, trial], GUIDE._replace(colour=colour))
        _vector(scene, trial, link.at(trial).velocity, colour)
        _write(scene, trial + link.at(trial).velocity + 11 * side, f"K on link {number}", colour, SMALL)
        _vector(scene, common + 0.7 * side, link.at(common).velocity, colour)
        scene.add(*symbols.pivot(centre, -1j))
        _point(scene, centre, f"1{number}", 4.5 * side + 3j)
        _turn(scene, centre, 11, 90 + 95 * side, math.copysign(1, rate), "")
    for at, name in ((trial, "K"), (common, "23")):
        scene.dot(at)
        _write(scene, at - 4.5j, name)
    return "Links 2 and 3 share a velocity only on the line 12–13"


def _radial_and_tangential(scene: Scene) -> str:
    """A link AB turns through a small angle and speeds up. Its two velocities are drawn again from one pole.
    The change between them has one part towards A, and one part square to the link."""
    arm, turn = 40j, cmath.rect(1, -0.3)
    before, after = 24 + 0j, 31 * turn
    scene.line([0j, arm], BAR)
    scene.line([0j, arm * turn], LATER)
    _vector(scene, arm, before, BLUE, "v")
    _vector(scene, arm * turn, after, GREEN, "v + δv", 2 - 5j)
    scene.line(arc(0j, 20, math.pi / 2, -0.3), Pen(width=0.2))
    _write(scene, 3.7 + 24j, "δθ", size=SMALL)
    _write(scene, -3 + 20j, "r")
    _point(scene, 0j, "A", -4)
    _point(scene, arm, "B", -4)

    pole, before, after = 68 + 32j, 2 * before, 2 * after
    swung = pole + before * turn
    _vector(scene, pole, before, BLUE, "v", 3j)
    _vector(scene, pole, after, GREEN, "v + δv", -6 - 3.5j)
    _vector(scene, pole + before, swung - pole - before, ACCENT, "turned: v δθ, towards A", 22)
    scene.arrow(swung - 2j, pole + after - 2j, Pen(ACCENT, 0.55))
    _write(scene, swung + 7 - 10j, "grown: r δω, square to AB", ACCENT)
    scene.line(arc(pole, 26, 0, -0.3), Pen(width=0.2))
    _write(scene, pole + 30 - 4.5j, "δθ", size=SMALL)
    scene.dot(pole)
    return "The velocity of B relative to A turns, and it grows"


def _coriolis_halves(scene: Scene) -> str:
    """A block slides out along a rod that turns anticlockwise. On the left, its sliding velocity is turned with
    the rod. On the right, its velocity across the rod grows as it moves out. Both changes point the same way."""
    turn = cmath.rect(1, 0.26)
    for pivot in (0j, 92 + 0j):
        scene.add(*symbols.pivot(pivot, -1j))
        scene.line([pivot, pivot + 66], BAR)
        _turn(scene, pivot, 12, 15, 1)
        _point(scene, pivot, "A", -4 + 2j)
    scene.line([0j, 66 * turn], LATER)
    _block(scene, 28, 1)
    _vector(scene, 28, 30, BLUE, "v", -3.5j)
    _vector(scene, 28, 30 * turn, GREEN)
    _vector(scene, 58, 30 * (turn - 1), ACCENT, "v δθ", 6.5 + 0.5j)
    _write(scene, 32 - 12j, "1. The sliding velocity is turned", size=SMALL)

    rod = LinkMotion(PointMotion(92 + 0j), omega=0.45)
    near, far = rod.at(92 + 32), rod.at(92 + 54)
    scene.line([92, far.position + far.velocity], GUIDE)
    scene.line([near.position + near.velocity, far.position + near.velocity], GUIDE)
    _block(scene, near.position, 1)
    _vector(scene, near.position, near.velocity, BLUE, "ωr", 4)
    _vector(scene, far.position, near.velocity, GREEN)
    _vector(scene, far.position + near.velocity, far.velocity - near.velocity, ACCENT, "ω δr", 6)
    scene.arrow(near.position - 5j, far.position - 5j, Pen(width=0.2))
    _write(scene, 92 + 43 - 2.8j, "δr", size=SMALL)
    _write(scene, 124 - 12j, "2. The block reaches a faster part of the rod", size=SMALL)
    return "The two halves of the Coriolis component"


def _coriolis_senses(scene: Scene) -> str:
    """An upright rod, pivoted at its foot, in four cases. Sliding outwards, the Coriolis component points left
    if the rod turns anticlockwise, and right if it turns clockwise. Sliding inwards, each is reversed."""
    for case, (sliding, sense) in enumerate(((1, 1), (1, -1), (-1, 1), (-1, -1))):
        pivot, velocity = 46.0 * case + 0j, 14j * sliding
        block = pivot + 29j
        scene.add(*symbols.pivot(pivot, -1j))
        scene.line([pivot, pivot + 46j], BAR)
        scene.add(symbols.pin(pivot))
        _turn(scene, pivot, 9, 90, sense)
        _block(scene, block, 1j)
        _vector(scene, block, velocity, BLUE, "v", 3.5 * sliding * sense + 3j * sliding)
        _vector(scene, block, 1j * sense * velocity, ACCENT, "2ωv", -3 * sliding * sense + 3.5j)
        words = f"{case + 1}. {'out' if sliding > 0 else 'in'}, {'anti' * (sense > 0)}clockwise"
        _write(scene, pivot - 11j, words, size=SMALL)
    return "Turn the sliding velocity through 90°, the way that the guide turns"


def _slowest_point(scene: Scene) -> str:
    """A connecting rod AB and its velocity image ab. The perpendicular from the pole o meets ab at x, and X
    divides the rod as x divides its image. X moves along the rod."""
    now = slider_crank().solve()
    rod = [now.point("A"), now.point("B"), now.slowest_point("rod")]
    a, b, x = (150 * point.position for point in rod)
    scene.line([0j, a], GUIDE)
    scene.line([a, b], BAR)
    _vector(scene, x, 4 * rod[2].velocity, ACCENT, "v_X", 2 + 4.5j)
    for at, name in ((0j, "O"), (a, "A"), (b, "B"), (x, "X")):
        _point(scene, at, name, -1.5 - 4.5j)

    pole = 105 + 22j
    a, b, x = (pole + 11 * point.velocity for point in rod)
    for start, end, colour in ((pole, a, BLUE), (pole, b, GREEN), (a, b, GREY), (pole, x, ACCENT)):
        _vector(scene, start, end - start, colour)
    _right_angle(scene, x, pole - x, a - x)
    for at, name, offset in ((pole, "o", -3), (a, "a", 3), (b, "b", 3), (x, "x", 3)):
        scene.dot(at)
        _write(scene, at + offset, name)
    return "The slowest point of a link is the one whose image is nearest to the pole"


def _quick_return(scene: Scene) -> str:
    """A slotted lever at both ends of its swing, where it is a tangent to the crank's circle and the crank is
    square to it. The short arc next to A, of angle β, is the return. The long arc is the cutting stroke."""
    shaper = slotted_lever(crank=130)
    limits = cycle(shaper, "lever").limits
    ends = shaper.sweep(limits)
    pins, tips, centres = (130 * ends.point(name).position for name in "PRO")
    centre, radius = centres[0], abs(pins[0] - centres[0])
    short = (limits[0] - limits[1]) % math.tau
    scene.line([0j, centre], GUIDE)
    for start, turn, colour in ((limits[0], math.tau - short, BLUE), (limits[1], short, ACCENT)):
        scene.add(*arrow(*arc(centre, radius, start, turn), pen=Pen(colour, 0.55)))
    for pin, tip in zip(pins, tips, strict=True):
        scene.line([0j, tip], BAR)
        scene.line([centre, pin], Pen(width=0.5))
        _right_angle(scene, pin, centre - pin, pin)
        _point(scene, pin, "P", math.copysign(4, pin.real) - 1j)
        _point(scene, tip, "R", math.copysign(4, pin.real))
    scene.line(arc(centre, 5, limits[1], short), Pen(width=0.2))
    scene.line(tips, GUIDE)
    scene.add(*symbols.pivot(0j, -1j))
    _point(scene, 0j, "A", -5)
    _point(scene, centre, "O", 4j)
    _write(scene, centre + 2.5 - 8j, "β")
    _write(scene, centre + (radius + 3.5) * 1j, "cutting", BLUE)
    _write(scene, centre + 18 - (radius + 3) * 1j, "return", ACCENT)
    _write(scene, tips.mean() + 3j, "stroke")
    return "The lever at the two ends of its swing"


def _right_angle(scene: Scene, corner: complex, one: complex, other: complex) -> None:
    one, other = 2.5 * unit(one), 2.5 * unit(other)
    scene.line([corner + one, corner + one + other, corner + other], Pen(GREY, 0.25))


def _block(scene: Scene, at: complex, along: complex) -> None:
    scene.add(*symbols.plate(symbols.rectangle(at, along), GREY, ""))


_DIAGRAMS: dict[str, Callable[[Scene], str]] = {
    "plane motion": _plane_motion,
    "slowest point": _slowest_point,
    "quick return": _quick_return,
    "instantaneous centre": _instantaneous_centre,
    "kennedy": _kennedy,
    "radial and tangential": _radial_and_tangential,
    "coriolis halves": _coriolis_halves,
    "coriolis senses": _coriolis_senses,
}
