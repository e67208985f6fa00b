"""Linkages of five links or more. A pivot's `_x` and `_y` are measured from the crank's centre."""

from .building import LEFT, RIGHT, STEADY, Outline, arcs, named, on_guide, polar, towards


@named("Crank and slotted lever")
def slotted_lever(
    *, crank: float = 150, centres: float = 300, lever: float = 550, rod: float = 250,
    ram_height: float = 600, angle: float = -10, speed: str = "60 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """A shaper. Crank OP rocks the slotted lever AR, and rod RS drives the ram, `ram_height` above A."""
    p = 1j * centres + polar(crank, angle)
    r = towards(0, p, lever)
    links = {"ground": {"A": [0, 0], "O": [0, centres]}, "crank": {"OP": crank}, "block": "P"}
    near = {"P": p, "R": r, "S": on_guide(r, rod, 1j * ram_height, 180)}
    slides = [{"link": "block", "on": "lever"}, {"link": "ram", "through": [0, ram_height]}]
    return Outline(links | {"lever": {"AR": lever}, "rod": {"RS": rod}, "ram": "S"}, near, slides)


@named("Whitworth quick return")
def whitworth(
    *, crank: float = 150, centres: float = 100, arm: float = 100, rod: float = 250,
    angle: float = 190, speed: str = "60 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OP turns the slotted lever right round A. Its arm AR drives the ram through the rod RS."""
    p = 1j * centres + polar(crank, angle)
    r = towards(0, p, -arm)
    links = {"ground": {"A": [0, 0], "O": [0, centres]}, "crank": {"OP": crank}, "block": "P"}
    near = {"P": p, "R": r, "S": on_guide(r, rod)}
    slides = [{"link": "block", "on": "lever"}, {"link": "ram"}]
    return Outline(links | {"lever": {"A": [0, 0], "RA": arm}, "rod": {"RS": rod}, "ram": "S"}, near, slides)


@named("Rod through a trunnion")
def trunnion(
    *, crank: float = 100, rod: float = 350, ac: float = 180, bar: float = 400, tie: float = 350,
    pivot_x: float = 140, pivot_y: float = -210, ram_y: float = -500,
    angle: float = 130, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """From C on an engine's rod AB, the bar CE slides through a trunnion at D. The tie EF drives a ram."""
    a = polar(crank, angle)
    b = on_guide(a, rod)
    c = towards(a, b, ac)
    e = towards(c, complex(pivot_x, pivot_y), bar)
    links = {"ground": {"O": [0, 0], "D": [pivot_x, pivot_y]}, "crank": {"OA": crank}}
    links |= {"rod": {"AB": rod, "C": [ac, 0]}, "piston": "B"}
    links |= {"bar": {"CE": bar}, "trunnion": "D", "tie": {"EF": tie}, "ram": "F"}
    near = {"A": a, "B": b, "C": c, "E": e, "F": on_guide(e, tie, 1j * ram_y)}
    slides = [{"link": "piston"}, {"link": "trunnion", "on": "bar"}, {"link": "ram", "through": [0, ram_y]}]
    return Outline(links, near, slides)


@named("Four-bar driving a slider")
def four_bar_with_slider(
    *, crank: float = 50, coupler: float = 120, rocker: float = 100, frame: float = 150, rod: float = 170,
    slider_y: float = 0, angle: float = 110, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """The four-bar ABCD drives a slider through the rod CE."""
    b = polar(crank, angle)
    c = arcs(b, coupler, frame, rocker, LEFT)
    links = {"ground": {"AD": frame}, "crank": {"AB": crank}, "coupler": {"BC": coupler}}
    near = {"B": b, "C": c, "E": on_guide(c, rod, 1j * slider_y)}
    slides = [{"link": "slider", "through": [0, slider_y]}]
    return Outline(links | {"rocker": {"DC": rocker}, "rod": {"CE": rod}, "slider": "E"}, near, slides)


@named("Engine driving a pump")
def engine_and_pump(
    *, crank: float = 120, rod: float = 550, ac: float = 200, link: float = 450,
    arm: float = 350, pump_arm: float = 250, bell_angle: float = 90, pump_rod: float = 400,
    pivot_x: float = 600, pivot_y: float = 300, pump_y: float = 550,
    angle: float = 40, speed: str = "180 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """From C on an engine's rod AB, the link CD rocks the bell crank DEF. The rod FG drives a pump."""
    a, e = polar(crank, angle), complex(pivot_x, pivot_y)
    b = on_guide(a, rod)
    c = towards(a, b, ac)
    d = arcs(c, link, e, arm, LEFT)
    f = e + towards(0, d - e, pump_arm) * polar(1, -bell_angle)
    links = {
        "ground": {"O": [0, 0], "E": [pivot_x, pivot_y]},
        "crank": {"OA": crank},
        "rod": {"AB": rod, "C": [ac, 0]},
        "piston": "B",
        "link": {"CD": link},
        "bell_crank": {"ED": arm, "EF": pump_arm, "FED": bell_angle},
    }
    near = {"A": a, "B": b, "D": d, "F": f, "G": on_guide(f, pump_rod, 1j * pump_y)}
    slides = [{"link": "piston"}, {"link": "plunger", "through": [0, pump_y]}]
    return Outline(links | {"pump_rod": {"FG": pump_rod}, "plunger": "G"}, near, slides)


@named("Two pistons on one rod")
def two_pistons(
    *, crank: float = 120, rod: float = 350, ac: float = 130, bc: float = 330, second_rod: float = 320,
    vee: float = 90, angle: float = 140, speed: str = "600 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """The rod AB drives one piston, and from its point C the rod CD drives another, `vee` degrees round."""
    a = polar(crank, angle)
    b = on_guide(a, rod)
    links = {"ground": "O", "crank": {"OA": crank}, "rod": {"AB": rod, "AC": ac, "BC": bc, "ABC": "ccw"}}
    links |= {"piston": "B", "second_rod": {"CD": second_rod}, "second_piston": "D"}
    near = {"A": a, "B": b, "D": on_guide(arcs(a, ac, b, bc, LEFT), second_rod, 0, vee)}
    slides = [{"link": "piston"}, {"link": "second_piston", "angle": vee}]
    return Outline(links, near, slides)


@named("Toggle press")
def toggle(
    *, crank: float = 70, coupler: float = 270, rocker: float = 250, rod: float = 300,
    pivot_x: float = -200, pivot_y: float = -340,
    angle: float = 140, speed: str = "120 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """A press. Crank OA and coupler AB straighten the knee CBD, whose ram D runs level with the pivot C."""
    a, c = polar(crank, angle), complex(pivot_x, pivot_y)
    b = arcs(a, coupler, c, rocker, LEFT)
    links = {"ground": {"O": [0, 0], "C": [pivot_x, pivot_y]}, "crank": {"OA": crank}}
    links |= {"coupler": {"AB": coupler}, "rocker": {"CB": rocker}, "rod": {"BD": rod}, "ram": "D"}
    near = {"A": a, "B": b, "D": on_guide(b, rod, c)}
    slides = [{"link": "ram", "through": "C"}]
    return Outline(links, near, slides)


@named("Stone crusher")
def stone_crusher(
    *, crank: float = 100, pitman: float = 500, back_toggle: float = 350, front_toggle: float = 400,
    jaw: float = 500, tip: float = 200, pivot_x: float = 280, pivot_y: float = -600,
    jaw_x: float = -400, jaw_y: float = -100,
    angle: float = 140, speed: str = "120 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """The pitman AB works the toggles CB and BD, which swing the jaw about E. Its tip F is on ED produced."""
    a = polar(crank, angle)
    b = arcs(a, pitman, complex(pivot_x, pivot_y), back_toggle, RIGHT)
    links = {
        "ground": {"O": [0, 0], "C": [pivot_x, pivot_y], "E": [jaw_x, jaw_y]},
        "crank": {"OA": crank},
        "pitman": {"AB": pitman},
        "back_toggle": {"CB": back_toggle},
        "front_toggle": {"BD": front_toggle},
        "jaw": {"ED": jaw, "DF": tip, "EDF": "straight"},
    }
    near = {"A": a, "B": b, "D": arcs(b, front_toggle, complex(jaw_x, jaw_y), jaw, LEFT)}
    return Outline(links, near)


@named("Wrapping machine")
def wrapping_machine(
    *, crank: float = 120, coupler: float = 600, ab: float = 350, rocker: float = 250, link: float = 300,
    arm: float = 300, folding_arm: float = 350, bell_angle: float = 90,
    pivot_x: float = 600, pivot_y: float = -250, bell_x: float = 650, bell_y: float = 280,
    angle: float = 30, speed: str = "100 rpm cw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """From B on the coupler of the four-bar OACQ, the link BD rocks the bell crank DPE."""
    a = polar(crank, angle)
    c = arcs(a, coupler, complex(pivot_x, pivot_y), rocker, LEFT)
    links = {
        "ground": {"O": [0, 0], "Q": [pivot_x, pivot_y], "P": [bell_x, bell_y]},
        "crank": {"OA": crank},
        "coupler": {"AC": coupler, "B": [ab, 0]},
        "rocker": {"QC": rocker},
        "link": {"BD": link},
        "bell_crank": {"PD": arm, "PE": folding_arm, "EPD": bell_angle},
    }
    near = {"A": a, "C": c, "D": arcs(towards(a, c, ab), link, complex(bell_x, bell_y), arm, LEFT)}
    return Outline(links, near)


@named("Sewing-machine needle bar")
def needle_bar(
    *, crank: float = 16, coupler: float = 50, arm: float = 30, needle_arm: float = 35,
    bell_angle: float = 140, link: float = 45, pivot_x: float = -20, pivot_y: float = -48,
    needle_x: float = -60, angle: float = 40, speed: str = "400 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """A sewing machine. Crank OA rocks the bell crank BQC, and the link CD drives the upright needle bar."""
    a, q = polar(crank, angle), complex(pivot_x, pivot_y)
    b = arcs(a, coupler, q, arm, LEFT)
    c = q + towards(0, b - q, needle_arm) * polar(1, bell_angle)
    links = {
        "ground": {"O": [0, 0], "Q": [pivot_x, pivot_y]},
        "crank": {"OA": crank},
        "coupler": {"AB": coupler},
        "bell_crank": {"QB": arm, "QC": needle_arm, "BQC": bell_angle},
    }
    near = {"A": a, "B": b, "C": c, "D": on_guide(c, link, needle_x, -90)}
    slides = [{"link": "needle", "through": [needle_x, 0], "angle": 90}]
    return Outline(links | {"link": {"CD": link}, "needle": "D"}, near, slides)


@named("Five-bar with two inputs", "left")
def five_bar(
    *, left: float = 70, arm: float = 200, forearm: float = 190, right: float = 55, frame: float = 230,
    angle: float = 120, speed: str = "15 rad/s cw", acceleration: str = STEADY,
    second_angle: float = 30, second_speed: str = "12 rad/s ccw", second_acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Two inputs: the cranks OA and QC, joined by the links AB and BC."""
    a, c = polar(left, angle), frame + polar(right, second_angle)
    links = {"ground": {"OQ": frame}, "left": {"OA": left}, "arm": {"AB": arm}, "forearm": {"BC": forearm}}
    second = [
        {"link": "right", "angle": second_angle, "speed": second_speed, "acceleration": second_acceleration}
    ]
    near = {"A": a, "B": arcs(a, arm, c, forearm, LEFT), "C": c}
    return Outline(links | {"right": {"QC": right}}, near, others=second)


@named("Six-bar with a three-armed link", assembled_at=90)
def three_armed_six_bar(
    *, crank: float = 60, drag: float = 180, plate: float = 150, upper: float = 230, lower: float = 230,
    angle: float = 80, speed: str = "90 rpm ccw", acceleration: str = STEADY,
) -> Outline:  # fmt: skip
    """Crank OA and link AB drive the equilateral plate BCD, which floats on the links QC and RD."""
    links = {
        "ground": {"O": [0, 0], "Q": [250, 300], "R": [300, -200]},
        "crank": {"OA": crank},
        "drag": {"AB": drag},
        "plate": {"BC": plate, "BD": plate, "CD": plate, "BCD": "clockwise"},
        "upper": {"QC": upper},
        "lower": {"RD": lower},
    }
    # No compass construction closes this chain, so it is put together with the crank upright and then turned.
    near = {"A": 1j * crank, "B": 200 + 50j, "C": 310 + 120j, "D": 315 - 10j}
    return Outline(links, near)
