"""The points, links and centres that a quantity can name."""

from collections.abc import Callable
from itertools import combinations

from kinematics_core.analysis.centres import Pair, centre_name
from kinematics_core.constructions.sheet import Node, name_of
from kinematics_core.model.notation import spoken, written
from kinematics_core.model.parts import GROUND, Chain, Slide, Slot
from kinematics_core.solving.results import Results
from kinematics_core.solving.rigid import PointMotion, cross


def image(results: Results, name: str) -> PointMotion:
    """The motion of a point, or of a coincident one such as P4: the point of link 4 that lies under P."""
    mechanism = results.mechanism
    if name in mechanism.points:
        return results.point(name)
    link, place = coincident(mechanism)[name]
    at = results.point(place).position
    if link == GROUND:
        return PointMotion(at)
    base, omega = results.point(next(iter(mechanism.links[link]))), results.omega(link)
    arm = at - base.position
    turn = 1j * results.alpha(link) - omega**2
    return PointMotion(at, base.velocity + 1j * omega * arm, base.acceleration + turn * arm)


def guided(mechanism: Chain) -> dict[str, Slide | Slot]:
    """Whatever follows a guide: a slide or a contact under its link's name, and a slot under its pin's."""
    return {**mechanism.named_paths, **mechanism.guides}


def coincident(mechanism: Chain) -> dict[str, Node]:
    nodes = [Node(joint.on, joint.point) for joint in guided(mechanism).values() if joint.on != GROUND]
    return {name_of(mechanism, node): node for node in nodes if mechanism.links[node.link]}


def pairs(mechanism: Chain) -> dict[str, Pair]:
    return {centre_name(mechanism, pair): pair for pair in combinations(mechanism.links, 2)}


def origin(mechanism: Chain) -> str:
    """The point that centres are measured from."""
    return next(iter(mechanism.links[GROUND] or mechanism.points))


def ends(mechanism: Chain, link: str) -> tuple[str, ...]:
    """The two points that a link's length is taken between: its joints, if it has two."""
    points = mechanism.links[link]
    return tuple(sorted(points, key=lambda point: len(mechanism.points[point]) < 2)[:2])


def described(mechanism: Chain, slot: str, name: str, called: Callable[[str], str]) -> str:
    """A name in a prompt. `called` gives the noun for a link."""
    if slot in ("SLOT", "CONTACT", "GUIDED"):
        joint = (guided(mechanism) if slot == "GUIDED" else mechanism.named_paths)[name]
        is_pin = isinstance(joint, Slot) and slot != "CONTACT"
        return written(joint.point) if is_pin else described(mechanism, "LINK", joint.link, called)
    if slot in ("LINK", "SLIDE"):
        places = list(mechanism.links[name].values())
        straight = all(abs(cross(places[1] - places[0], at - places[0])) < 1e-12 for at in places[2:])
        # Where its own name is not used, only its letters tell a plate from the other links.
        points = list(mechanism.links[name])[: 2 if straight else 4 * (called(name) != spoken(name))]
        letters = ("" if all(len(point) == 1 for point in points) else "–").join(points)
        return "the frame" if name == GROUND else f"the {called(name)} {written(letters)}".strip()
    if slot == "POINT" and name not in mechanism.points:
        link, place = coincident(mechanism)[name]
        on = (
            f"the {spoken(link)}"
            if called(link) == spoken(link)
            else described(mechanism, "LINK", link, called)
        )
        return f"{written(name)} (the point of {on} that lies under {written(place)})"
    return written(name)
