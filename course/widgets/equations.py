"""The vector equations that a polygon solves. Each term names its link, so that the two can be lit together."""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from kinematics_core.constructions.operations import Divide, Intersect, LayOff, Locus
from kinematics_core.constructions.planner import plan
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.drawing.shapes import INK, link_colour
from kinematics_core.model.notation import spoken, written
from kinematics_core.model.parts import GROUND
from kinematics_core.solving.results import Solution

ORDERS = {"velocity": 1, "acceleration": 2}
_MARKS = {"radial": "r", "tangential": "t", "sliding": "s", "coriolis": "c", "rolling": "r"}


class Summand(NamedTuple):
    """The motion of one point, relative to another if it has a `base`; or the component of it of some `kind`."""

    of: str
    link: str
    base: str = ""
    kind: str = ""


Equation = list[list[Summand]]  # sums that are all equal


def equations(now: Solution, kind: str) -> list[Equation]:
    """One for each point that is laid off, found by two lines or found on an image, in the order of drawing."""
    mechanism, found = now.mechanism, []

    def route(known: LayOff) -> list[Summand]:
        start = name_of(mechanism, known.start)
        fixed = GROUND in (known.start.link, *mechanism.points.get(start, ()))
        terms = [relative(term.of, term.base, term.kind) for term in known.terms]
        return terms if fixed else [absolute(known.start), *terms]

    def absolute(node: Node) -> Summand:
        # A pin's own vector is drawn with the link that first reached it.
        name = name_of(mechanism, node)
        return Summand(name, reached.setdefault(name, node.link))

    def relative(of: Node, base: Node, component: str) -> Summand:
        if base.link == GROUND and of.link != GROUND and base.place == of.place:
            return Summand(name_of(mechanism, of), of.link)
        return Summand(name_of(mechanism, of), of.link, name_of(mechanism, base), component)

    def crossing(target: Node, one: Locus, two: Locus) -> Equation:
        sides = [
            [*route(x.known), relative(x.of, x.known.start, "sliding" if x.slide else "tangential")]
            for x in (one, two)
        ]
        for index, locus in enumerate((one, two)):
            if locus.slide and locus.of.link == locus.slide.on:
                # Sliding is written as the block's motion on its guide, even when the guide's point is found.
                across = [term._replace(of=term.base, base=term.of) for term in sides[index] if term.base]
                block = [term for term in sides[index] if not term.base] or [absolute(locus.known.start)]
                return [block, sides[1 - index] + across[::-1]]
        own = [side for side in sides if len(side) == 1 and not side[0].base]
        reached[name_of(mechanism, target)] = min(sides, key=len)[-1].link
        return [*(own or [[absolute(target)]]), *(side for side in sides if side not in own)]

    reached: dict[str, str] = {}
    for operation in plan(now, ORDERS[kind]).operations:
        if isinstance(operation, Intersect):
            found.append(crossing(operation.target, *operation.loci))
        elif isinstance(operation, LayOff) and operation.target and operation.terms:
            whole, parts = [absolute(operation.target)], route(operation)
            found += [] if parts == whole else [[whole, parts]]
        elif isinstance(operation, Divide) and name_of(mechanism, operation.target) in mechanism.points:
            target, first = operation.target, operation.first
            found.append([[absolute(target)], [*route(LayOff(first, ())), relative(target, first, "")]])
    return found


def equations_html(now: Solution, kind: str) -> str:
    def shown(term: Summand) -> str:
        colour = link_colour(now.mechanism.numbers[term.link])
        mark = _MARKS.get(term.kind, "") if kind == "acceleration" else ""
        below = written(term.of) + (f"/{written(term.base)}" if term.base else "")
        about = f"{term.kind.replace('cor', 'Cor')} component, " * bool(mark) + spoken(term.link)
        return term_html(kind[0], below, mark, term.link, colour, about)

    sums = (" = ".join(" + ".join(map(shown, side)) for side in each) for each in equations(now, kind))
    return "".join(f'<span class="kc-equation">{each}</span>' for each in sums)


def term_html(letter: str, below: str, above: str, link: str, colour: str, about: str) -> str:
    return (
        f'<span class="kc-term" data-link="{escape(link)}" title="{escape(about)}" '
        f'style="border-color:{"currentColor" if colour == INK else colour}">'
        f"<b>{letter}</b>{f'<sup>{above}</sup>' * bool(above)}<sub>{escape(below)}</sub></span>"
    )
