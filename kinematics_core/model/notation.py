"""How the subject writes numbers, senses, scales and the names of images."""

import math
import re

_SUBSCRIPTS = str.maketrans("0123456789_", "₀₁₂₃₄₅₆₇₈₉,")


def figures(value: float, count: int = 3) -> str:
    """A number to `count` significant figures, with no exponent in the everyday range."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    rounded = float(f"{value:.{count}g}")
    power = math.floor(math.log10(abs(rounded)))
    return f"{rounded:.{max(0, count - 1 - power)}f}" if -6 < power < 9 else f"{rounded:.{count - 1}e}"


def coordinates(point: complex, size: float) -> str:
    """'x, y' to four figures, or to as many as tell apart the points of a far-off mechanism of this size."""

    def rounded(value: float) -> float:
        reach = min(abs(value), 10 * size)
        return round(value, 3 - math.floor(math.log10(reach))) if reach > 1e-9 * size else 0.0

    return f"{rounded(point.real):.12g}, {rounded(point.imag):.12g}"


def sense(turn: float) -> str:
    return "anticlockwise" if turn > 0 else "clockwise"


def turning(value: float, unit: str) -> str:
    """A signed rate as a magnitude and a sense: '4.78 rad/s clockwise'."""
    if abs(value) < 1e-9:
        return f"0 {unit}"
    return f"{figures(abs(value))} {unit} {sense(value)}"


def spoken(link: str) -> str:
    """A link's name as it reads in a sentence. Files call the fixed link "ground", and people "the frame"."""
    return "frame" if link == "ground" else link.replace("_", " ")


def written(name: str) -> str:
    """A point's or an image's name as it is shown: P₄ for P4, and p₄′ for p4′. What is stored stays plain."""
    return re.sub(r"(?<=[^\W\d_])\d+(_\d+)?", lambda digits: digits[0].translate(_SUBSCRIPTS), name)


def image(point: str, primed: bool = False) -> str:
    """The name of a point's image: b on the velocity polygon, b′ on the acceleration polygon."""
    return point.lower() + ("′" if primed else "")


def round_scale(least: float, steps: tuple[float, ...] = (1, 2, 2.5, 4, 5)) -> float:
    """The smallest of the `steps` times a power of ten that is at least `least`."""
    if not 0 < least < math.inf:
        return 1.0
    power = math.floor(math.log10(least))
    scales = (float(f"{step}e{power}") for step in (*steps, 10))
    return next(scale for scale in scales if scale >= least * (1 - 1e-9))
