"""The subject's words for a polygon's images, lines and components, and the skill that each takes."""

import cmath

from kinematics_core.model.notation import figures, image, written
from kinematics_core.solving.rigid import cross, dot

from ..method import Method, Move, Route
from ..wording import amount, degrees

_SIZES = {"vector": "ω × {}", "radial": "v²/r", "tangential": "α × {}", "coriolis": "2ωv"}


class Phrases:
    """A `kind` is that of one of a route's terms, or "" for its line."""

    def __init__(self, method: Method, unit: str) -> None:
        self.method, self.unit, self.primed = method, unit, method.order == 2
        self.noun = "acceleration" if self.primed else "velocity"

    def image(self, name: str, lettered: bool = False) -> str:
        if not name or (name in self.method.fixed and not lettered):
            return "the pole"
        return written(image(name, self.primed))

    def rule(self, move: Move) -> str:
        """How the point is found."""
        route = move.routes[0]
        if move.ratio is not None:
            return self._proportion(move, move.ratio)
        if route.direction:
            return (
                "It lies on the line "
                + ", and on the line ".join(self.locus(move, r) for r in move.routes)
                + "."
            )
        if terms := ", then ".join(self.term(move, route, kind) for kind, _ in route.terms):
            return f"From {self.image(route.base)}, lay off {terms}."
        return f"It falls on {self.image(route.base)}."

    def _proportion(self, move: Move, ratio: complex) -> str:
        names = (*(route.base for route in move.routes), move.target)
        (p, q, x), (a, b, c) = (self.image(name, lettered=True) for name in names), map(written, names)
        if abs(self.method.images[names[0]] - self.method.images[names[1]]) < 1e-6 * self.method.scale:
            return f"{p} and {q} coincide, so the image of {a}{b}{c} is one point, and {x} falls on it."
        if abs(ratio.imag) > 1e-6:
            return f"Triangle {p}{q}{x} must be similar to {a}{b}{c}, and read the same way round."
        where = (q + p if ratio.real < 0 else p + q) + ("" if 0 < ratio.real < 1 else " produced")
        return f"It must lie on {where}, with {p}{x}/{p}{q} = {a}{c}/{a}{b} = {figures(abs(ratio))}."

    def locus(self, move: Move, route: Route) -> str:
        return f"through {self.start(move, route, len(route.terms))}, {self.way(move, route)}"

    def start(self, move: Move, route: Route, laid: int) -> str:
        """Where a route has got to, after so many of its terms."""
        if not laid:
            return self.image(route.base)
        kind = route.terms[laid - 1][0]
        # A Coriolis component may be drawn back from where it ends.
        return f"the {'free end' if kind == 'coriolis' else 'end'} of {self.term(move, route, kind)}"

    def term(self, move: Move, route: Route, kind: str = "") -> str:
        kind = kind or self.method.unknown(route)
        if kind in ("vector", "sliding") and not route.base:
            return f"the {self.noun} of {written(move.target)}"
        if not self.primed:
            return self.image(route.base, lettered=True) + self.image(move.target)
        pair = f"{written(move.target)} relative to {written(route.base) or 'the frame'}"
        return "the Coriolis component" if kind == "coriolis" else f"the {kind} component of {pair}"

    def size(self, move: Move, route: Route, kind: str, vector: complex) -> str:
        formula = _SIZES.get(kind, "").format(written(route.base + move.target))
        return f"{formula} = " * bool(formula and route.base) + amount(abs(vector), self.unit)

    def way(self, move: Move, route: Route, kind: str = "", vector: complex = 0j) -> str:
        """How the set square lies for a term or a line."""
        edge, vector = self.edge(move, route), vector or route.direction
        if route.sliding and kind != "vector":
            return "square to the slide" if kind in ("coriolis", "radial") else "along the slide"
        for words, product in (("square to", dot), ("along", cross)) if edge else ():
            if abs(product(edge, vector)) < 1e-6 * abs(edge * vector):
                return f"{words} {written(route.base + move.target)}"
        return f"at {degrees(cmath.phase(vector), 0)}"

    def edge(self, move: Move, route: Route) -> complex:
        """From the base to the target on the mechanism; zero if they lie in one place."""
        arm = self.method.places[move.target] - self.method.places[route.base] if route.base else 0j
        return arm if abs(arm) > 1e-9 else 0j

    def sense(self, move: Move, route: Route, kind: str, vector: complex) -> str:
        """What a term must do: "point from C towards B"."""
        way, target, base = self.way(move, route, kind, vector), written(move.target), written(route.base)
        if kind == "coriolis":
            return "point as the sliding velocity does when turned 90° in the sense of the guide's ω"
        if kind == "radial" and not route.sliding and way.startswith("along"):
            return f"point from {target} towards {base}"
        if way.startswith("square") and not route.sliding:
            return f"be {'anti' * (cross(self.edge(move, route), vector) > 0)}clockwise about {base}"
        return f"point at {degrees(cmath.phase(vector), 0)}"

    def skill(self, move: Move, route: Route, kind: str = "", fault: str = "") -> str:
        if move.ratio is not None or not (route.terms or route.direction or route.guide):
            return f"{self.noun}-image"
        if kind == "coriolis":
            return "coriolis-size" if fault in ("length", "left out") else "coriolis-sense"
        if kind in ("radial", "rolling"):
            return kind
        if route.sliding:
            return "sliding" if route.base else "guide-line"
        if route.guide:
            return "relative-velocity" if route.terms else "rolling"
        if self.primed:
            return "tangential"
        return "square-line" if route.direction else "backwards" if self.method.backwards else "first-vector"


def crosswise(must: str) -> str:
    """For a line that is at right angles to the way that it must go."""
    for right, wrong in (("square to ", "along "), ("along ", "square to ")):
        if must.startswith(right):
            return f"{wrong}{must.removeprefix(right)}; it must be {right}it"
    return f"90° out; it must be {must}"
