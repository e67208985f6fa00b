"""Problems solved from their statements alone, with compasses and finite differences. Nothing here uses the solver.

Each function takes a statement and the numbers in it, in order. It returns `at(t)`, the places in millimetres
of the named points after t seconds, and a table of whatever is not a point's or a link's plain motion.
A choice between two crossings is read from the figure.
"""

import cmath
import math

import numpy as np

UP, DOWN, LEFT, RIGHT = 1j, -1j, -1, 1


def polar(length, degrees):
    return cmath.rect(length, math.radians(degrees))


def unit(vector):
    return vector / abs(vector)


def arcs(first, one, second, other, side):
    """Where two arcs cross: to the left (+1) or the right (-1), looking from the first centre to the second."""
    gap = abs(second - first)
    angle = math.acos((one**2 + gap**2 - other**2) / (2 * one * gap))
    return first + unit(second - first) * cmath.rect(one, side * angle)


def cut(centre, radius, through, way):
    """Where an arc cuts a line, at the crossing that is further along `way`."""
    seen = (centre - through) / way
    return through + way * (seen.real + math.sqrt(radius**2 - seen.imag**2))


def crossing(first, way, second, other_way):
    return first + way * ((second - first) / other_way).imag / (way / other_way).imag


def sense(words):
    return -1 if " clockwise at" in words else 1


def crank(words, length, rpm, degrees, centre=0):
    return lambda t: centre + polar(length, degrees + 6 * sense(words) * rpm * t)


def rate(function, order=1, t=0.0, step=2e-6):
    before, now, after = (function(t + n * step * order**2) for n in (-1, 0, 1))
    return (after - before) / (2 * step) if order == 1 else (after - 2 * now + before) / (4 * step) ** 2


def turning(at, first, second, order=1):
    def arm(t):
        return at(t)[second] - at(t)[first]

    return rate(lambda t: cmath.phase(arm(t) / arm(0)), order)


def motion(at, point, order=1, t=0.0):
    return rate(lambda when: at(when)[point] / 1000, order, t)


def over_a_turn(place, rpm):
    """The stroke, the time ratio, and the top speeds of the slow and the quick stroke."""
    step = 60 / rpm / 3600
    places = np.array([place(n * step) for n in range(3601)])
    speeds = np.diff(places) / step
    slow, quick = sorted((speeds[speeds > 0], -speeds[speeds < 0]), key=len, reverse=True)
    return np.ptp(places), len(slow) / len(quick), slow.max(), quick.max()


def engine(words, throw, rod, rpm, angle, offset=0):
    pin = crank(words, throw, rpm, angle)
    return lambda t: {"O": 0, "A": pin(t), "B": cut(pin(t), rod, 1j * offset, RIGHT)}


def four_bar(frame, pin, coupler, rocker):
    return lambda t: {"A": 0, "B": pin(t), "C": arcs(pin(t), coupler, frame, rocker, 1), "D": frame}


def klein_construction(words, throw, rod, rpm, angle):
    plain = engine(words, throw, rod, rpm, angle)
    c, p = plain(0)["A"], plain(0)["B"]
    m = crossing(c, p - c, 0, UP)
    k, ell = (arcs(c, abs(m - c), (c + p) / 2, rod / 2, side) for side in (1, -1))
    q, n = crossing(k, ell - k, c, p - c), crossing(k, ell - k, 0, RIGHT)
    omega = sense(words) * rpm * math.pi / 30
    found = {
        "OM": m / 1000,
        "CM": (m - c) / 1000,
        "QN": (n - q) / 1000,
        "NO": n / 1000,
        "a_P": -(omega**2) * n / 1000,
    }
    found |= {"v_P": 1j * omega * m / 1000, "a_P_calculated": motion(plain, "B", 2), "rod": "AB"}
    return plain, found


def rocking_lever(words, throw, link, x, y, upper, lower, rod, line, rpm, angle):
    pin, q = crank(words, throw, rpm, angle), complex(x, -y)

    def at(t):
        b = arcs(pin(t), link, q, upper, 1)
        c = q - unit(b - q) * lower
        return {"A": pin(t), "B": b, "C": c, "D": cut(c, rod, -1j * line, LEFT), "Q": q}

    return at, {"lever": "QB"}


def moulding_press(words, throw, link, beam, x, y, qc, rod, line, rpm, angle):
    pin, q = crank(words, throw, rpm, angle), complex(x, y)

    def at(t):
        b = arcs(pin(t), link, q, beam, 1)
        c = q + unit(b - q) * qc
        return {"A": pin(t), "B": b, "C": c, "D": cut(c, rod, line, DOWN), "Q": q}

    return at, {"beam": "QB"}


def crank_from_rest(words, frame, throw, coupler, rocker, gain, turn, angle):
    since = math.sqrt(2 * math.radians(turn) / gain)

    def pin(t):
        return polar(throw, angle + sense(words) * (math.degrees(gain * (since + t) ** 2 / 2) - turn))

    return four_bar(frame, pin, coupler, rocker), {
        "omega_crank_calculated": sense(words) * gain * since,
        "rocker": "DC",
    }


def crank_and_slider_inputs(words, arm, forearm, throw, omega, feed, offset, position, angle):
    pin, way = crank(words, throw, omega * 30 / math.pi, angle), -1 if "moves to the left" in words else 1

    def at(t):
        c = complex(position + 1000 * way * feed * t, -offset)
        return {"A": pin(t), "B": arcs(pin(t), arm, c, forearm, 1), "C": c}

    return at, {"arm": "AB", "forearm": "CB"}


def piston_pressure(words, bore, stroke, rod, rpm, angle, pressure):
    at, force = engine(words, stroke / 2, rod, rpm, angle), 1000 * pressure * math.pi * (bore / 2000) ** 2
    pin, along = at(0)["A"] / 1000, unit(at(0)["A"] - at(0)["B"])
    moment = (pin.conjugate() * along).imag * force / abs(along.real)  # of the thrust in the rod
    return at, {"gas_force": force, "turning_moment": moment, "power": moment * rpm * math.pi / 30}


def output_shaft_torque(words, frame, throw, lever, link, rpm, torque, angle):
    at = four_bar(frame, crank(words, throw, rpm, angle), link, lever)
    _, b, c, d = at(0).values()
    arms = ((c - d).conjugate() * (c - b)).imag / (b.conjugate() * (c - b)).imag  # of the force in BC
    return at, {"lever": "DC", "advantage_lever": arms, "torque_lever": -sense(words) * torque * arms}


def slotted(words, throw, centres, lever, rod, height, rpm, angle, offset=0):
    """The shaper. A lever of negative length has R on the far side of its pivot, and S to the right."""
    pin = crank(words, throw, rpm, angle, 1j * centres)

    def at(t):
        r = lever * unit(pin(t)) * cmath.rect(1, -math.asin(offset / abs(pin(t))))
        s = cut(r, rod, 1j * height, LEFT if lever > 0 else RIGHT)
        return {"A": 0, "O": 1j * centres, "P": pin(t), "R": r, "S": s}

    return at


def offset_slot(words, throw, centres, lever, offset, rod, height, rpm, angle):
    at = slotted(
        words, throw, centres, lever, rod, height, rpm, angle, offset * (1 if "its left" in words else -1)
    )
    stroke, ratio, *_ = over_a_turn(lambda t: at(t)["S"].real / 1000, rpm)
    swing = over_a_turn(lambda t: cmath.phase(at(t)["R"]), rpm)[0]
    return at, {"stroke_ram": stroke, "time_ratio_ram": ratio, "swing_lever": swing}


def coupler_swivel(words, frame, throw, coupler, rocker, bar, ac, x, y, rpm, angle):
    pin, d = crank(words, throw, rpm, angle), complex(x, y)

    def at(t):
        b = arcs(pin(t), coupler, frame, rocker, 1)
        c = pin(t) + unit(b - pin(t)) * ac
        return {"A": pin(t), "B": b, "C": c, "E": c + unit(d - c) * bar}

    sliding = rate(lambda t: abs(d - at(t)["C"]) / 1000)
    return at, {"bar": "CE", "slide_swivel": sliding, "coriolis_swivel": 2 * sliding * turning(at, *"CE")}


def six_bar_rubbing(words, frame, throw, coupler, rocker, de, rod, shaft, pin, small, rpm, angle):
    chain = four_bar(frame, crank(words, throw, rpm, angle), coupler, rocker)

    def at(t):
        e = frame + unit(chain(t)["C"] - frame) * de
        return chain(t) | {"E": e, "F": cut(e, rod, 0, RIGHT)}

    ab, bc, dc, ef = (turning(at, *link) for link in ("AB", "BC", "DC", "EF"))
    pins = zip(
        "ABCDEF", (ab, ab - bc, bc - dc, dc, dc - ef, ef), (shaft, pin, pin, shaft, small, small), strict=True
    )
    rubbing = {f"rubbing_{name}": omega * diameter / 2000 for name, omega, diameter in pins}
    return at, rubbing | {"coupler": "BC", "rocker": "DC", "rod": "EF"}


def centrode_tangent(words, frame, throw, coupler, rocker, angle, *_):
    at = four_bar(frame, crank(words, throw, 10, angle), coupler, rocker)
    a, b, c, d = at(0).values()
    centre, other = crossing(a, b, d, c - d), crossing(b, c - b, a, d)
    tangent = cmath.phase(b * (c - d) / (other - centre))  # by the statement's rule
    found = {"centrode_tangent_coupler": tangent % math.pi, "centre_13": centre, "centre_24": other}
    return at, found | {"centrode_normal_coupler": (tangent + math.pi / 2) % math.pi}


def piston_velocity_diagram(words, throw, rod, offset, rpm, angle, every):
    at = engine(words, throw, rod, rpm, angle, offset if "above it" in words else -offset)
    return at, {f"v_B_{turn}": motion(at, "B", t=turn / 6 / rpm) for turn in range(60, 360, int(every))}


def geneva_drive(words, slots, centres, throw, omega, angle, rim):
    pin = crank(words, throw, omega * 30 / math.pi, angle, centres)

    def at(t):
        return {"O": 0, "P": pin(t), "Q": unit(pin(t)) * abs(pin(0))}

    sliding = rate(lambda t: abs(pin(t)) / 1000)
    found = {"slot_P": sliding, "slot_acceleration_P": rate(lambda t: abs(pin(t)) / 1000, 2)}
    return at, found | {"wheel": "OP", "coriolis_P": 2 * sliding * turning(at, *"OP")}


def wedge(words, slope, guide, position, speed, gain):
    way, change = -1 if "moves to the left" in words else 1, -1 if "losing" in words else 1

    def at(t):
        w = -position + 1000 * way * (speed * t + change * gain * t**2 / 2)
        return {"Q": w, "A": crossing(w, polar(1, slope), 0, polar(1, guide))}

    return at, {"slot_A": motion(at, "A") - motion(at, "Q")}


def eccentric(words, radius, throw, follower, x, y, rpm, angle):
    centre, q = crank(words, throw, rpm, angle), complex(-x, y)

    def at(t):
        face = unit(centre(t) - q) * cmath.rect(1, math.asin(radius / abs(centre(t) - q)))
        return {"C": centre(t), "F": q + follower * face, "Q": q}

    touch = centre(0) + 1j * radius * unit(at(0)["F"] - q)
    slip = touch * sense(words) * rpm * math.pi / 30 - (touch - q) * turning(at, *"QF")
    return at, {"follower": "QF", "contact_eccentric": slip / 1000}


def epicyclic_train(words, module, sun, planet, ring, rpm, angle, pin, phase):
    arm = 6 * sense(words) * rpm * sun / (sun + ring)  # degrees a second, by the tabular method

    def at(t):
        p = polar(module * (sun + planet) / 2, angle + arm * t)
        return {"O": 0, "P": p, "E": p + polar(pin, phase + arm * (1 - ring / planet) * t)}

    return at, {"arm": "OP", "planet": "PE"}


def hydraulic_cylinder(words, pin, boom, x, y, speed, angle):
    a, speed = complex(x, -y), speed if "extends" in words else -speed

    def at(t):
        b = arcs(0, pin, a, abs(polar(pin, angle) - a) + speed * t, 1)
        return {"O": 0, "A": a, "B": b, "E": unit(b) * boom}

    return at, {"boom": "OB", "barrel": "AB", "coriolis_piston": 2 * speed / 1000 * turning(at, *"AB")}


def guided_link(words, link, angle, radius, place, speed, heading, gain, pull):
    end = polar(radius, place)

    def at(t):
        a = end - polar(link, angle) + 1000 * (polar(speed, heading) * t + polar(gain, pull) * t**2 / 2)
        return {
            "A": a,
            "B": min((arcs(a, link, 0, radius, side) for side in (1, -1)), key=lambda b: abs(b - end)),
        }

    return at, {"link": "AB"}


def toggle_press(words, throw, coupler, x, y, rocker, rod, load, rpm, angle):
    pin, c = crank(words, throw, rpm, angle), complex(-x, -y)

    def at(t):
        b = arcs(pin(t), coupler, c, rocker, 1)
        return {"A": pin(t), "B": b, "C": c, "D": cut(b, rod, c, RIGHT)}

    return at, {"rocker": "CB"}


def wrapping_machine(words, throw, coupler, rocker, x, y, ab, link, px, py, arm, folder, load, rpm, angle):
    pin, q, p = crank(words, throw, rpm, angle), complex(x, -y), complex(px, py)

    def at(t):
        c = arcs(pin(t), coupler, q, rocker, 1)
        b = pin(t) + unit(c - pin(t)) * ab
        d = arcs(b, link, p, arm, 1)
        return {"A": pin(t), "B": b, "C": c, "D": d, "E": p - 1j * unit(d - p) * folder, "P": p}

    a, b, c, d, *_ = at(0).values()
    centre = crossing(0, a, q, c - q)
    return at, {
        "bell_crank": "PD",
        "centre_13": centre,
        "centre_15": crossing(b, b - centre, p, d - p),
    }


def two_pistons(words, throw, rod, ac, bc, second, rpm, angle):
    plain = engine(words, throw, rod, rpm, angle)

    def at(t):
        c = arcs(plain(t)["A"], ac, plain(t)["B"], bc, 1)
        return plain(t) | {"C": c, "D": cut(c, second, 0, UP)}

    return at, {"second_rod": "CD"}


def piston_driven_crank(words, throw, rod, offset, position, speed, load):
    def at(t):
        b = complex(position + 1000 * speed * t * (-1 if "to the left" in words else 1), -offset)
        return {"O": 0, "A": arcs(0, throw, b, rod, 1), "B": b}

    return at, {"crank": "OA"}


def offset_points(words, frame, throw, coupler, rocker, bf, cf, dg, cg, rpm, angle):
    chain = four_bar(frame, crank(words, throw, rpm, angle), coupler, rocker)

    def at(t):
        _, b, c, d = chain(t).values()
        return chain(t) | {"F": arcs(b, bf, c, cf, 1), "G": arcs(d, dg, c, cg, -1)}

    return at, {"coupler": "BC"}


def quick_return_centres(at):
    a, o, p, r, s = at(0).values()
    lever, ram = crossing(a, o, p, 1j * p), crossing(a, UP, r, s - r)
    # Centres 24, 46 and 26 are all on the line AO, so the last is where the crank moves as the ram does.
    both = o - 1000j * motion(at, "S").real / turning(at, *"OP")
    return at, {"lever": "AR", "centre_24": lever, "centre_46": ram, "centre_26": both}


def whitworth(words, throw, centres, arm, rod, rpm, angle):
    return quick_return_centres(slotted(words, throw, centres, -arm, rod, 0, rpm, angle))


def shaper(words, *numbers):
    return quick_return_centres(slotted(words, *numbers))


def needle_bar(words, throw, coupler, x, y, arm, other_arm, bell, link, line, rpm, angle):
    pin, q = crank(words, throw, rpm, angle), complex(-x, -y)

    def at(t):
        b = arcs(pin(t), coupler, q, arm, 1)
        c = q + unit(b - q) * polar(other_arm, bell)
        return {"A": pin(t), "B": b, "C": c, "D": cut(c, link, -line, DOWN), "Q": q}

    a, b, c, d, _ = at(0).values()
    return at, {
        "bell_crank": "QB",
        "centre_13": crossing(0, a, q, b - q),
        "centre_15": crossing(q, c - q, d, RIGHT),
    }


def quadrant_and_rack(words, throw, centres, lever, quadrant, rpm, angle):
    pin = crank(words, throw, rpm, angle, 1j * centres)
    stroke, ratio, slow, quick = over_a_turn(lambda t: quadrant * cmath.phase(pin(t)) / 1000, rpm)
    found = {
        "stroke_rack": stroke,
        "time_ratio_rack": ratio,
        "top_forward_rack": slow,
        "top_return_rack": quick,
    }
    return None, found | {"swing_lever": 2 * math.asin(throw / centres)}
