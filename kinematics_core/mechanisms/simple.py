"""The four-link chains and their inversions."""

from ..public import Mechanism
from .building import LEFT, RIGHT, STEADY, arcs, build, checked, on_guide, polar, push, towards, turn


@checked
def four_bar(
    *, crank: float = 50, coupler: float = 120, rocker: float = 100, frame: float = 150,
    crossed: bool = False, angle: float = 50, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """Crank AB, coupler BC and rocker DC, on the frame AD."""
    b = polar(crank, angle)
    return build(
        "Crossed four-bar chain" if crossed else "Four-bar chain",
        {
            "ground": {"AD": frame},
            "crank": {"AB": crank},
            "coupler": {"BC": coupler},
            "rocker": {"DC": rocker},
        },
        {"B": b, "C": arcs(b, coupler, frame, rocker, RIGHT if crossed else LEFT)},
        drivers=turn("crank", angle, speed, acceleration),
    )


@checked
def four_bar_with_offset_points(
    *, crank: float = 50, coupler: float = 120, rocker: float = 100, frame: float = 150,
    be: float = 70, bf: float = 80, cf: float = 70, dg: float = 70, cg: float = 55,
    crossed: bool = False, angle: float = 50, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """A four-bar with E on BC, F offset from the coupler and G offset from the rocker."""
    b = polar(crank, angle)
    links = {
        "ground": {"AD": frame},
        "crank": {"AB": crank},
        "coupler": {"BC": coupler, "E": [be, 0], "BF": bf, "CF": cf, "BCF": "anticlockwise"},
        "rocker": {"DC": rocker, "DG": dg, "CG": cg, "DCG": "clockwise"},
    }
    near = {"B": b, "C": arcs(b, coupler, frame, rocker, RIGHT if crossed else LEFT)}
    return build(
        "Four-bar with offset points", links, near, drivers=turn("crank", angle, speed, acceleration)
    )


@checked
def slider_crank(
    *, crank: float = 150, rod: float = 450, offset: float = 0,
    angle: float = 50, speed: str = "300 rpm cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """Crank OA and rod AB. The piston B runs to the right of O, on a line `offset` above it."""
    a = polar(crank, angle)
    return build(
        "Offset slider-crank" if offset else "Slider-crank",
        {"ground": "O", "crank": {"OA": crank}, "rod": {"AB": rod}, "piston": "B"},
        {"A": a, "B": on_guide(a, rod, 1j * offset)},
        slides=[{"link": "piston", "through": [0, offset]}],
        drivers=turn("crank", angle, speed, acceleration),
    )


@checked
def piston_driven_crank(
    *, crank: float = 150, rod: float = 450, offset: float = 0,
    position: float = 520, speed: str = "-4 m/s", acceleration: str = "0 m/s^2",
) -> Mechanism:  # fmt: skip
    """A slider-crank driven by its piston B, `position` to the right of O, with the crank OA above OB."""
    b = complex(position, offset)
    return build(
        "Slider-crank driven by its piston",
        {"ground": "O", "crank": {"OA": crank}, "rod": {"AB": rod}, "piston": "B"},
        {"A": arcs(0, crank, b, rod, LEFT), "B": b},
        slides=[{"link": "piston", "through": [0, offset]}],
        drivers=push("piston", position, speed, acceleration),
    )


@checked
def two_sliders(
    *, rod: float = 500, guide_angle: float = 90,
    position: float = 300, speed: str = "3 m/s", acceleration: str = "0 m/s^2",
) -> Mechanism:  # fmt: skip
    """Rod AB, with midpoint M. A is driven along the x-axis, and B follows a guide through O."""
    return build(
        "Two sliders on one rod",
        {"ground": "O", "slider": "A", "rod": {"AB": rod, "AMB": "midpoint"}, "second_slider": "B"},
        {"A": position, "B": on_guide(position, rod, 0, guide_angle)},
        slides=[{"link": "slider"}, {"link": "second_slider", "angle": guide_angle}],
        drivers=push("slider", position, speed, acceleration),
    )


@checked
def inverted_slider_crank(
    *, crank: float = 180, frame: float = 400, lever: float = 650,
    angle: float = 40, speed: str = "20 rad/s cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """Crank OA carries a block that slides along the lever QR."""
    a = polar(crank, angle)
    return build(
        "Inverted slider-crank",
        {"ground": {"OQ": frame}, "crank": {"OA": crank}, "block": "A", "lever": {"QR": lever}},
        {"A": a, "R": towards(frame, a, lever)},
        slides=[{"link": "block", "on": "lever"}],
        drivers=turn("crank", angle, speed, acceleration),
    )


@checked
def rod_through_swivel(
    *, crank: float = 150, frame: float = 300, rod: float = 500,
    angle: float = 40, speed: str = "20 rad/s cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """Crank OA drives the rod AR, which slides through a block that swivels about Q."""
    a = polar(crank, angle)
    return build(
        "Rod through a swivel",
        {"ground": {"OQ": frame}, "crank": {"OA": crank}, "rod": {"AR": rod}, "swivel": "Q"},
        {"A": a, "R": towards(a, frame, rod)},
        slides=[{"link": "swivel", "on": "rod"}],
        drivers=turn("crank", angle, speed, acceleration),
    )


@checked
def oscillating_cylinder(
    *, crank: float = 150, frame: float = 500, rod: float = 330, cylinder: float = 340,
    angle: float = 40, speed: str = "300 rpm cw", acceleration: str = STEADY,
) -> Mechanism:  # fmt: skip
    """Crank OA drives the piston P, on its rod PA, in the cylinder QE that rocks about Q."""
    a = polar(crank, angle)
    return build(
        "Oscillating-cylinder pump",
        {
            "ground": {"OQ": frame},
            "crank": {"OA": crank},
            "piston": {"PA": rod},
            "cylinder": {"QE": cylinder},
        },
        {"A": a, "P": towards(a, frame, rod), "E": towards(frame, a, cylinder)},
        slides=[{"link": "piston", "point": "P", "on": "cylinder"}],
        drivers=turn("crank", angle, speed, acceleration),
    )


@checked
def scotch_yoke(
    *, crank: float = 80, angle: float = 50, speed: str = "200 rpm cw", acceleration: str = STEADY
) -> Mechanism:
    """Crank OA carries a block in the upright slot of the yoke Y."""
    a = polar(crank, angle)
    return build(
        "Scotch yoke",
        {"ground": "O", "crank": {"OA": crank}, "block": "A", "yoke": "Y"},
        {"A": a, "Y": a.real},
        slides=[{"link": "yoke"}, {"link": "block", "on": "yoke", "angle": 90}],
        drivers=turn("crank", angle, speed, acceleration),
    )
