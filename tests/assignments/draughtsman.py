"""A simulated careful student, who solves five families from their givens with a ruler and a protractor.

It shares nothing with the band code or with the core's constructions. Lengths are in metres.
"""

import cmath
import math
import random


class Paper:
    """One diagram, at the largest round scale at which `extent` fits 160 mm."""

    def __init__(self, extent, student):
        power = 10 ** math.floor(math.log10(extent / 160))
        scale = next(step * power for step in (1, 2, 2.5, 4, 5, 10) if step * power >= extent / 160)
        self.error, self.student = student.millimetres * scale, student

    def length(self, length):
        """A length, as it is set off or as it is read."""
        return length + self.student.chance.gauss(0, self.error)

    def line(self, direction):
        tilt = math.radians(self.student.chance.gauss(0, self.student.degrees))
        return direction / abs(direction) * cmath.rect(1, tilt)

    def vector(self, vector):
        return self.length(abs(vector)) * self.line(vector) if vector else 0j

    def meet(self, p, along_p, q, along_q):
        u, w = self.line(along_p), self.line(along_q)
        return p + u * ((q - p) / w).imag / (u / w).imag

    def arcs(self, p, from_p, q, from_q):
        """The crossing to the left of the line from p to q."""
        a, b, d = self.length(from_p), self.length(from_q), abs(q - p)
        x = (a * a - b * b + d * d) / (2 * d)
        return p + (q - p) / d * complex(x, math.sqrt(a * a - x * x))

    def arc_on_level(self, p, radius, level=0.0):
        """The right-hand crossing of an arc and a horizontal line."""
        y = self.length(level)
        return complex(p.real + math.sqrt(self.length(radius) ** 2 - (p.imag - y) ** 2), y)

    def rate(self, vector, arm, length):
        """ω or α, from a vector that is square to a link."""
        return math.copysign(self.length(abs(vector)) / length, (vector / arm).imag)


def extent(*points):
    return max(max(axis) - min(axis) for axis in ([p.real for p in points], [p.imag for p in points]))


def turning(value, unit):
    return f"{abs(value):.3g} {unit} {'ccw' if value > 0 else 'cw'}"


def level(value, unit):
    return f"{abs(value):.3g} {unit} {'right' if value > 0 else 'left'}"


def place(point, unit):
    return f"({point.real:.3g}, {point.imag:.3g}) {unit}"


def polygon(unit, **points):
    return "; ".join(f"{name} = {place(point, unit)}" for name, point in points.items())


class Student:
    def __init__(self, seed, millimetres=0.25, degrees=0.25):
        self.chance, self.millimetres, self.degrees = random.Random(seed), millimetres, degrees

    def answers(self, variant):
        givens = dict(variant.givens)
        lengths = ("frame", "crank", "coupler", "rocker", "rod", "be", "ag", "lever", "pivot_x", "pivot_y")
        givens |= {name: givens[name] / 1000 for name in lengths if name in givens}
        omega = givens["speed"] * math.pi / 30 * (1 if givens["sense"] == "anticlockwise" else -1)
        givens |= {"omega": float(f"{omega:.3g}"), "turn": cmath.rect(1, math.radians(givens["angle"]))}
        solve = FAMILIES[variant.family]
        # A rough sketch shows how large each diagram will be.
        _, sizes = solve(givens, *[Paper(1, Student(0, 0, 0))] * 3)
        return solve(givens, *(Paper(size, self) for size in sizes))[0]


def four_bar(g, space):
    b, d = space.vector(g["crank"] * g["turn"]), space.length(g["frame"])
    return b, space.arcs(b, g["coupler"], d, g["rocker"]), d


def four_bar_polygon(g, space, speeds, _):
    B, C, D = four_bar(g, space)
    b = speeds.vector(1j * g["omega"] * g["crank"] * B / abs(B))
    c = speeds.meet(b, 1j * (C - B), 0, 1j * (C - D))
    e = b + speeds.length(speeds.length(abs(c - b)) * g["be"] / g["coupler"]) * (c - b) / abs(c - b)
    answers = {
        "velocity_polygon": polygon("m/s", b=b, c=c, e=e),
        "omega_coupler": turning(speeds.rate(c - b, C - B, g["coupler"]), "rad/s"),
        "omega_rocker": turning(speeds.rate(c, C - D, g["rocker"]), "rad/s"),
    }
    return answers, (extent(0, B, C, D), extent(0, b, c), 1)


def four_bar_centres(g, space, *_):
    B, C, D = four_bar(g, space)
    i13, i24 = space.meet(0, B, D, C - D), space.meet(0, D, B, C - B)
    omega = g["omega"] * g["crank"] / space.length(abs(B - i13)) * math.copysign(1, (B / (B - i13)).real)
    answers = {
        "neither_centres": "2",
        "centre_13": place(1000 * complex(space.length(i13.real), space.length(i13.imag)), "mm"),
        "centre_24": place(1000 * complex(space.length(i24.real), space.length(i24.imag)), "mm"),
        "v_C": f"{abs(omega) * space.length(abs(C - i13)):.3g} m/s",
        "omega_coupler": turning(omega, "rad/s"),
    }
    return answers, (extent(0, B, C, D, i13, i24), 1, 1)


def toggle_press(g, space, speeds, _):
    A = space.vector(g["crank"] * g["turn"])
    C = -complex(space.length(g["pivot_x"]), space.length(g["pivot_y"]))
    B = space.arcs(A, g["coupler"], C, g["rocker"])
    D = space.arc_on_level(B, g["rod"], C.imag)
    a = speeds.vector(1j * g["omega"] * g["crank"] * A / abs(A))
    b = speeds.meet(a, 1j * (B - A), 0, 1j * (B - C))
    d = speeds.meet(b, 1j * (D - B), 0, 1)
    ram = float(f"{speeds.length(d.real):.3g}")
    answers = {
        "velocity_polygon": polygon("m/s", a=a, b=b, d=d),
        "v_B": f"{speeds.length(abs(b)):.3g} m/s",
        "v_D": level(ram, "m/s"),
        "advantage_DA": f"{abs(g['omega'] * g['crank'] / ram):.3g}",
        "torque": turning(1000 * g["load"] * ram / g["omega"], "N m"),
    }
    return answers, (extent(0, A, B, C, D), extent(0, a, b, d), 1)


def slider_crank_accelerations(g, space, speeds, gains):
    A = space.vector(g["crank"] * g["turn"])
    B = space.arc_on_level(A, g["rod"])
    a = speeds.vector(1j * g["omega"] * g["crank"] * A / abs(A))
    b = speeds.meet(a, 1j * (B - A), 0, 1)
    omega = speeds.rate(b - a, B - A, g["rod"])
    radial = omega**2 * g["rod"]
    a2 = gains.vector(-(g["omega"] ** 2) * g["crank"] * A / abs(A))
    corner = a2 + gains.vector(radial * (A - B) / abs(A - B))
    b2 = gains.meet(corner, 1j * (B - A), 0, 1)
    g2 = a2 + gains.length(gains.length(abs(b2 - a2)) * g["ag"] / g["rod"]) * (b2 - a2) / abs(b2 - a2)
    g1 = a + speeds.length(speeds.length(abs(b - a)) * g["ag"] / g["rod"]) * (b - a) / abs(b - a)
    answers = {
        "velocity_polygon": polygon("m/s", a=a, b=b, g=g1),
        "acceleration_polygon": polygon("m/s^2", a=a2, b=b2, g=g2),
        "omega_rod": turning(omega, "rad/s"),
        "radial_BA": f"{radial:.3g} m/s^2",
        "a_B": level(gains.length(b2.real), "m/s^2"),
        "alpha_rod": turning(gains.rate(b2 - corner, B - A, g["rod"]), "rad/s^2"),
        "a_G": f"{gains.length(abs(g2)):.3g} m/s^2",
    }
    return answers, (extent(0, A, B), extent(0, a, b), extent(0, a2, corner, b2))


def slotted_lever_coriolis(g, space, speeds, gains):
    A, Q = space.vector(g["crank"] * g["turn"]), space.length(g["frame"])
    slot, reach = (A - Q) / abs(A - Q), space.length(abs(A - Q))
    a = speeds.vector(1j * g["omega"] * g["crank"] * A / abs(A))
    under = speeds.meet(0, 1j * slot, a, slot)
    omega, sliding = speeds.rate(under, slot, reach), speeds.length(((a - under) / slot).real)
    coriolis = 2j * omega * sliding * slot
    a2 = gains.vector(-(g["omega"] ** 2) * g["crank"] * A / abs(A))
    corner, back = gains.vector(-(omega**2) * reach * slot), a2 - gains.vector(coriolis)
    under2 = gains.meet(corner, 1j * slot, back, slot)
    bearing = math.degrees(cmath.phase(space.line(coriolis))) % 360
    end = gains.length(gains.length(abs(under2)) * g["lever"] / reach) * under2 / abs(under2)
    answers = {
        "velocity_polygon": polygon("m/s", a=a, a4=under),
        "acceleration_polygon": polygon("m/s^2", a=a2, a4=under2, r=end),
        "omega_lever": turning(omega, "rad/s"),
        "slide_block": f"{abs(sliding):.3g} m/s",
        "coriolis_block": f"{abs(coriolis):.3g} m/s^2 at {bearing:.0f} deg",
        "alpha_lever": turning(gains.rate(under2 - corner, slot, reach), "rad/s^2"),
    }
    sizes = (
        extent(0, A, Q, Q + g["lever"] * slot),
        extent(0, a, under),
        extent(0, a2, corner, back, under2, end),
    )
    return answers, sizes


FAMILIES = {
    "four-bar-polygon": four_bar_polygon,
    "four-bar-centres": four_bar_centres,
    "toggle-press": toggle_press,
    "slider-crank-accelerations": slider_crank_accelerations,
    "slotted-lever-coriolis": slotted_lever_coriolis,
}
