"""Reads the words that ask for a quantity: "v C/B", "omega rocker", "centre 13" and the rest."""

import re
from collections.abc import Collection
from itertools import permutations

from kinematics_core import InputError, Mechanism
from kinematics_core.errors import fitting, suggestion
from kinematics_core.model.parts import GROUND

from . import centres, chains, cycles, joints, klein, loads, motion
from .bands import Drawings
from .form import SLOT, Quantity
from .names import coincident, guided, pairs

FORMS = (
    *motion.FORMS,
    *joints.FORMS,
    *loads.FORMS,
    *cycles.FORMS,
    *centres.FORMS,
    *chains.FORMS,
    *klein.FORMS,
)
_PLAIN_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def read_quantity(text: str, mechanism: Mechanism) -> Quantity:
    """The quantity that some words ask for. Case matters only between two names."""
    text = re.sub(" ?/ ?", "/", " ".join(text.translate(_PLAIN_DIGITS).split()))
    text = re.sub(r"\bcenter", "centre", text, flags=re.IGNORECASE)
    text = re.sub(" (?:relative|with respect) to ", "/", text, flags=re.IGNORECASE)
    for form in (form for form in FORMS if form.spelt):
        text = re.sub(f"^{form.spelt}(?: of)?(?: the| point)?(?= |$)", form.word, text, flags=re.IGNORECASE)
    started = [form for form in FORMS if re.match(f"{form.word}( |$)", text, re.IGNORECASE)]
    if not started:
        asked = " ".join(text.split()[: 2 if len(text.split()) > 2 else 1])
        hint = suggestion(asked[:50], dict.fromkeys(form.word for form in FORMS))
        raise InputError(f"'{text[:50]}' is not a quantity that can be asked. {hint}")
    longest = max(len(form.word) for form in started)
    forms = [form for form in started if len(form.word) == longest]
    written = text[longest:].strip()
    if not mechanism.drivers and forms[0].needs != "chain":
        raise InputError(f"'{text[:50]}' needs a driver. Add one under [[drivers]].")
    if forms[0].gives == "polygon":
        moving = [point for point, links in mechanism.points.items() if GROUND not in links]
        known, listed = [*moving, *coincident(mechanism)], written.replace(",", " ").split()
        names = tuple(dict.fromkeys(_require(name, known, "moving point") for name in listed or moving))
        if not names:
            raise InputError(
                "no named point moves, so the polygon would be empty. Give a moving link a point."
            )
        if len({name.lower() for name in names}) < len(names):
            raise InputError("two points of the polygon differ only in case, so their images would clash.")
        return Quantity(forms[0], names)
    for form in sorted(forms, key=lambda form: -len(form.pattern)):
        shape = form.pattern[longest:].strip()
        # A link's name may hold spaces, where it is the only name.
        if found := re.fullmatch(SLOT.sub("([^/]+)" if shape.isalpha() else "([^/ ]+)", shape), written):
            return _checked(Quantity(form, found.groups()), mechanism)
    raise InputError(f"'{text[:50]}' must be written as {' or '.join(repr(f.pattern) for f in forms)}.")


def _checked(quantity: Quantity, mechanism: Mechanism) -> Quantity:
    known: dict[str, tuple[Collection[str], str]] = {
        "POINT": ([*mechanism.points, *coincident(mechanism)], "point"),
        "LINK": (mechanism.links, "link"),
        "SLIDE": ([slide.link for slide in mechanism.slides], "sliding link"),
        "SLOT": ([name for name, path in mechanism.named_paths.items() if not path.contact], "pin in a slot"),
        "CONTACT": ([name for name, path in mechanism.named_paths.items() if path.contact], "contact"),
        "GUIDED": (guided(mechanism), "sliding link or pin"),
        "PIN": (mechanism.pins, "pin, with a diameter under [pins],"),
        "CENTRE": (pairs(mechanism), "centre"),
    }
    filled = zip(SLOT.findall(quantity.form.pattern), quantity.names, strict=True)
    names = (name if slot == "ANGLE" else _require(name, *known[slot]) for slot, name in filled)
    quantity = quantity._replace(names=tuple(names))
    if refusal := quantity.form.refusal(mechanism, *quantity.names):
        raise InputError(refusal)
    return quantity


def _require(name: str, known: Collection[str], what: str) -> str:
    if (name := fitting(name, known)) not in known:
        raise InputError(f"there is no {what} named '{name[:50]}'. {suggestion(name[:50], known)}")
    return name


def default_bands(mechanism: Mechanism) -> dict[str, float]:
    """The half-width in SI for each magnitude, keyed "v C", "a C", "v C/B", "omega rocker", "slide block"..."""
    usual: list[tuple[str, ...]] = [(f"{word} POINT", point) for word in "va" for point in mechanism.points]
    for link, shape in mechanism.links.items():
        usual += [("v POINT/POINT", *pair) for pair in permutations(shape, 2)]
        usual += [("omega LINK", link), ("alpha LINK", link)]
    usual += [("slide SLIDE", slide.link) for slide in mechanism.slides]
    usual += [(f"{p.stated.noun} {p.stated.noun.upper()}", k) for k, p in mechanism.named_paths.items()]
    forms, drawings = {form.pattern: form for form in FORMS}, Drawings(mechanism.solve(), trials=2000)
    quantities = (Quantity(forms[pattern], tuple(names)) for pattern, *names in usual)
    return {quantity.typed(): drawings.band(quantity) for quantity in quantities}
