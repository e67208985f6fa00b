"""What the builder shows to be read: the polygons and values of the sketch, and sample students' problems."""

from html import escape

from assignments.authoring.family import Family
from assignments.handouts.statement import line_html, paragraphs_html
from assignments.variants.variant import Variant
from autograder.marking import model_answer
from kinematics_core import InputError, acceleration_polygon, velocity_polygon
from kinematics_core.drawing import construction_scene

from .reading.sketch import Sketch

SAMPLES = 3
ROOM = (70, 48)  # mm for each polygon


def polygons(sketch: Sketch) -> str:
    if not sketch.now:
        raise InputError("The polygons appear once it moves.")
    html = []
    for heading, polygon in (("Velocities", velocity_polygon), ("Accelerations", acceleration_polygon)):
        try:
            figure = construction_scene(polygon(sketch.now), room=ROOM).svg()
        except InputError as error:
            figure = f"<p>{escape(str(error))}</p>"
        html.append(f"<h3>{heading}</h3>{figure}")
    return "".join([*html, sketch.now._repr_html_() or ""])


def samples(family: Family, seed: int) -> str:
    html, earlier = [], list[Variant]()
    for number in range(SAMPLES * seed + 1, SAMPLES * (seed + 1) + 1):
        variant, view = family.illustrated(number, earlier)
        earlier.append(variant)
        parts = "".join(
            f"<li>{line_html(part.prompt)} <b>{escape(model_answer(part))}</b></li>" for part in variant.parts
        )
        words = f'<h3>Student {number}</h3>{paragraphs_html(view.statement, view.pictures)}<ol type="a">{parts}</ol>'
        html.append(f"<article><div>{words}</div>{view.figure}</article>")
    return "".join(html)
