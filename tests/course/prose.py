"""Checks the numbers in a lesson's prose against the core.

A Markdown cell lists them in its metadata, as "numbers": [[text, expression], ...]. Each expression is worked
out with the lesson's variables as they stand at that cell, the named mechanisms and the helpers here.
"""

import math
import re

import numpy as np

from kinematics_core import instantaneous_centres, mechanisms
from kinematics_core.analysis.cycles import cycle
from kinematics_core.model.notation import sense


def size(vector):
    return np.linalg.norm(vector, axis=-1)


def heading(vector):
    return math.degrees(math.atan2(vector[1], vector[0])) % 360


def way(vector):
    """The nearest of right, up, left and down."""
    return ("right", "up", "left", "down")[round(heading(vector) / 90) % 4]


def from_centre(now, name, point):
    centre = next(centre for centre in instantaneous_centres(now).values() if centre.name == name)
    return abs(centre.point - now.point(point).position)


HELPERS = {
    each.__name__: each for each in (size, heading, way, from_centre, sense, cycle, instantaneous_centres)
}
HELPERS |= {"np": np, "math": math, **mechanisms.CATALOGUE}


def scope(source, variables):
    """The names that a cell's numbers may use. A solution that is printed in the cell is run first."""
    names = HELPERS | variables
    for code in re.findall(r"```python\n(.*?)```", source, flags=re.DOTALL):
        exec(code, names)
    return names


def check(source, numbers, variables):
    names = scope(source, variables)
    for text, expression in numbers:
        value = eval(expression, names)
        assert re.search(rf"(?<![\w.]){re.escape(text)}(?!\.?\d)", source), f"'{text}' is not in the text"
        if isinstance(value, str):
            assert text == value, f"The text says {text}, but {expression} is {value}"
        else:
            half_a_digit = 0.5001 * 10.0 ** -len(text.partition(".")[2])
            assert abs(float(text) - value) <= half_a_digit, (
                f"The text says {text}, but {expression} is {value}"
            )
