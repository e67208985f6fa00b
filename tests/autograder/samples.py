"""A four-bar problem with every kind of part, built from the reference solution and not from a family."""

import cmath
import json
from dataclasses import replace
from pathlib import Path

from assignments.variants.policy import Policy
from assignments.variants.variant import Carry, Part, Slip, Variant
from autograder.feedback.script import ScoredPart, ScoredProblem, Script
from autograder.marking import mark

FILE = Path(__file__).parents[1] / "reference" / "mechanisms" / "four-bar-offset-points.toml"
EXACT = json.loads(FILE.with_suffix(".json").read_text(encoding="utf-8"))
V = {name.lower(): complex(*EXACT["points"][name]["velocity"]) for name in "BCEF"}
OMEGA = EXACT["links"]["rocker"]["omega"]
CENTRE = next(complex(*c["point"]) for c in EXACT["centres"] if set(c["links"]) == {"ground", "coupler"})
RUBBING = 0.015 * abs(OMEGA)

PARTS = (
    Part("v_C", "quantity", "The speed of C", "m/s", value=abs(V["c"]), band=0.012),
    Part(
        "omega", "quantity", "The angular velocity of **CD**", "rad/s", 2, "turning", OMEGA, 0.2,
        carries=(Carry({"v_C": OMEGA / abs(V["c"])}),),
    ),
    Part(
        "rubbing", "quantity", "The rubbing speed at D", "mm/s", value=RUBBING, band=0.003,
        slips=(Slip("pin-diameter", "You used the pin's diameter, not its radius.", 2 * RUBBING),),
        carries=(Carry({"omega": 0.015}),), working="Radius × ω = 0.107 m/s.",
    ),
    Part(
        "v_E", "quantity", "The velocity of E", "m/s", sense="direction", value=abs(V["e"]), band=0.012,
        direction=cmath.phase(V["e"]), direction_band=0.035,
    ),
    Part(
        "polygon", "polygon", "The velocity polygon", "m/s", 4, points=V, point_bands=dict.fromkeys(V, 0.015),
        images={"e": ("b", "c"), "f": ("b", "c")},
    ),
    Part("I13", "centre", "Centre 13", "mm", points={"centre": CENTRE}, point_bands={"centre": 0.003}),
    Part("n", "count", "How many centres?", "", value=6, slips=(Slip("pairs-twice", "Halve it.", 12),)),
)  # fmt: skip
VARIANT = Variant(
    "sample", "A four-bar", "The crank turns at 100 rpm.", FILE.read_text(encoding="utf-8"), {}, PARTS
)
USUAL = Policy()


def alone(part, text, policy=USUAL):
    return mark(replace(VARIANT, parts=(part,)), {part.name: text}, policy)[0]


def polygon_text(points, unit="m/s"):
    return "; ".join(f"{name} = ({p.real:.5f}, {p.imag:.5f}) {unit}" for name, p in points.items())


def script(student_id, answers, policy=USUAL, written=None, **changes):
    marks = mark(VARIANT, answers, policy)
    parts = [
        ScoredPart(f"1({letter})", m, m.credit * part.weight, part.weight)
        for letter, part, m in zip("abcdefg", PARTS, marks, strict=True)
    ]
    status = "needs review" if any(m.review for m in marks) else "graded"
    problems = [ScoredProblem(VARIANT, policy, parts, written)]
    whole = Script(student_id, "Simulated student", status, sum(p.score for p in parts), 11, problems)
    return replace(whole, **changes)
