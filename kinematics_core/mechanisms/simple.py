"""The four-link chains and their inversions."""

from .building import LEFT, RIGHT, STEADY, Outline, arcs, named, on_guide, polar, towards


@named("Four-bar chain")
def four_bar(
    *, crank: float = 50, coupler: float = 120, rocker: float = 100, frame: float = 150,
    crossed: bool = False, angle: float = 50, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank AB, coupler BC and rocker DC, on the frame AD."""
    b = polar(crank, angle)
    links = {"ground": {"AD": frame}, "crank": {"AB": crank}, "coupler": {"BC": coupler}}
    links |= {"rocker": {"DC": rocker}}
    near = {"B": b, "C": arcs(b, coupler, frame, rocker, RIGHT if crossed else LEFT)}
    return Outline(links, near, variation="Crossed four-bar chain" if crossed else "")


@named("Four-bar with offset points")
def four_bar_with_offset_points(
    *, crank: float = 50, coupler: float = 120, rocker: float = 100, frame: float = 150,
    be: float = 70, bf: float = 80, cf: float = 70, dg: float = 70, cg: float = 55,
    crossed: bool = False, angle: float = 50, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """A four-bar with E on BC, F offset from the coupler and G offset from the rocker."""
    b = polar(crank, angle)
    links = {
        "ground": {"AD": frame},
        "crank": {"AB": crank},
        "coupler": {"BC": coupler, "E": [be, 0], "BF": bf, "CF": cf, "BCF": "anticlockwise"},
        "rocker": {"DC": rocker, "DG": dg, "CG": cg, "DCG": "clockwise"},
    }
    near = {"B": b, "C": arcs(b, coupler, frame, rocker, RIGHT if crossed else LEFT)}
    return Outline(links, near)


@named("Slider-crank")
def slider_crank(
    *, crank: float = 150, rod: float = 450, offset: float = 0,
    angle: float = 50, speed: str = "300 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OA and rod AB. The piston B runs to the right of O, on a line `offset` above it."""
    a = polar(crank, angle)
    links = {"ground": "O", "crank": {"OA": crank}, "rod": {"AB": rod}, "piston": "B"}
    near = {"A": a, "B": on_guide(a, rod, 1j * offset)}
    slides = [{"link": "piston", "through": [0, offset]}]
    return Outline(links, near, slides, variation="Offset slider-crank" if offset else "")


@named("Slider-crank driven by its piston", "piston")
def piston_driven_crank(
    *, crank: float = 150, rod: float = 450, offset: float = 0,
    position: float = 520, speed: str = "-4 m/s", acceleration: str = "0 m/s^2",
) -> Outline:  # fmt: skip
    """A slider-crank driven by its piston B, `position` to the right of O, with the crank OA above OB."""
    b = complex(position, offset)
    links = {"ground": "O", "crank": {"OA": crank}, "rod": {"AB": rod}, "piston": "B"}
    near = {"A": arcs(0, crank, b, rod, LEFT), "B": b}
    slides = [{"link": "piston", "through": [0, offset]}]
    return Outline(links, near, slides)


@named("Two sliders on one rod", "slider")
def two_sliders(
    *, rod: float = 500, guide_angle: float = 90,
    position: float = 300, speed: str = "3 m/s", acceleration: str = "0 m/s^2",
) -> Outline:  # fmt: skip
    """Rod AB, with midpoint M. A is driven along the x-axis, and B follows a guide through O."""
    links = {"ground": "O", "slider": "A", "rod": {"AB": rod, "AMB": "midpoint"}, "second_slider": "B"}
    near = {"A": position, "B": on_guide(position, rod, 0, guide_angle)}
    slides = [{"link": "slider"}, {"link": "second_slider", "angle": guide_angle}]
    return Outline(links, near, slides)


@named("Inverted slider-crank")
def inverted_slider_crank(
    *, crank: float = 180, frame: float = 400, lever: float = 650,
    angle: float = 40, speed: str = "20 rad/s cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OA carries a block that slides along the lever QR."""
    a = polar(crank, angle)
    links = {"ground": {"OQ": frame}, "crank": {"OA": crank}, "block": "A", "lever": {"QR": lever}}
    near = {"A": a, "R": towards(frame, a, lever)}
    slides = [{"link": "block", "on": "lever"}]
    return Outline(links, near, slides)


@named("Rod through a swivel")
def rod_through_swivel(
    *, crank: float = 150, frame: float = 300, rod: float = 500,
    angle: float = 40, speed: str = "20 rad/s cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OA drives the rod AR, which slides through a block that swivels about Q."""
    a = polar(crank, angle)
    links = {"ground": {"OQ": frame}, "crank": {"OA": crank}, "rod": {"AR": rod}, "swivel": "Q"}
    near = {"A": a, "R": towards(a, frame, rod)}
    slides = [{"link": "swivel", "on": "rod"}]
    return Outline(links, near, slides)


@named("Oscillating-cylinder pump")
def oscillating_cylinder(
    *, crank: float = 150, frame: float = 500, rod: float = 330, cylinder: float = 340,
    angle: float = 40, speed: str = "300 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OA drives the piston P, on its rod PA, in the cylinder QE that rocks about Q."""
    a = polar(crank, angle)
    links = {"ground": {"OQ": frame}, "crank": {"OA": crank}}
    links |= {"piston": {"PA": rod}, "cylinder": {"QE": cylinder}}
    near = {"A": a, "P": towards(a, frame, rod), "E": towards(frame, a, cylinder)}
    slides = [{"link": "piston", "point": "P", "on": "cylinder"}]
    return Outline(links, near, slides)


@named("Scotch yoke")
def scotch_yoke(
    *, crank: float = 80, angle: float = 50, speed: str = "200 rpm cw", acceleration: str = STEADY
) -> Outline:
    """Crank OA carries a block in the upright slot of the yoke Y."""
    a = polar(crank, angle)
    links = {"ground": "O", "crank": {"OA": crank}, "block": "A", "yoke": "Y"}
    near = {"A": a, "Y": a.real}
    slides = [{"link": "yoke"}, {"link": "block", "on": "yoke", "angle": 90}]
    return Outline(links, near, slides)
