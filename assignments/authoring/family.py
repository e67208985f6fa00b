"""A family of problems: one TOML file, from which each student's variant is drawn."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from kinematics_core import InputError, Mechanism, MechanismError, from_table
from kinematics_core.errors import suggestion
from kinematics_core.model.entries import Entries
from kinematics_core.model.mechanism_file import dumps
from kinematics_core.model.typed_text import read_toml

from ..quantities.bands import FLOOR
from ..variants.variant import Diagram, Part, Variant
from . import givens
from .fairness import Condition, Unfair, check_figure
from .family_file import read_ask, read_family
from .keys import Ask, Keys
from .remedies import remedy

_SHIPPED = Path(__file__).parents[1] / "families"

MAX_TRIES = 400
# A variant is passed over if it shares more than half its marks with a classmate's, but only so many times.
MOST_ALIKE = 0.5
MAX_PASSED_OVER = 6
TRIAL_TRIES = 20  # for a remedy, which should make fair variants common


@dataclass(frozen=True)
class Family:
    """`table` is a mechanism's, with placeholders. `dead_centres` allows positions that are near one."""

    name: str
    title: str
    lesson: int | None
    statement: str
    choices: Sequence[givens.Choices]
    table: Mapping[str, Any]
    asks: Sequence[Ask]
    conditions: Sequence[Condition] = ()
    angle_from: float = 0.0
    numbered: bool = False
    dead_centres: bool = False

    @property
    def parts(self) -> tuple[Part, ...]:
        """What every variant asks, without the answers."""
        return tuple(ask.part for ask in self.asks)

    def variant(
        self, seed: int, unlike: Sequence[Variant] = (), refused: Counter[str] | None = None
    ) -> Variant:
        """A fair variant, if possible with answers unlike those of others. `refused` counts why draws failed."""
        refused = Counter() if refused is None else refused
        tries = min(MAX_TRIES, MAX_PASSED_OVER + 10 * math.prod(map(len, self.choices)))
        if found := self._draw(seed, tries, unlike, refused):
            return found

        def trial(asks: Sequence[Ask]) -> Counter[str]:
            counts = Counter[str]()
            return Counter() if replace(self, asks=asks)._draw(seed, TRIAL_TRIES, (), counts) else counts

        causes = "; ".join(f"{cause} ({count} times)" for cause, count in refused.most_common(3))
        raise InputError(
            f"The family '{self.name}' gave no fair variant in {tries} tries: {causes}. "
            + remedy(self.asks, refused, trial)
        )

    def _draw(
        self, seed: int, tries: int, unlike: Sequence[Variant], refused: Counter[str]
    ) -> Variant | None:
        chance, passed_over = random.Random(seed), 0
        for _ in range(tries):
            values = givens.draw(self.choices, chance)
            try:
                now = from_table(givens.fill_table(self.table, values)).solve()
                check_figure(now, self.conditions)
                keys = Keys(now, self.asks, int(chance.random() * 2**32), self.dead_centres)
                if unlike and passed_over < MAX_PASSED_OVER and _has_twin(keys.rough(), unlike):
                    passed_over += 1
                    continue
                parts = keys.parts()
            except (Unfair, MechanismError) as reason:
                refused[_cause(reason)] += 1
                continue
            except InputError as error:
                raise InputError(f"The family '{self.name}': {error}") from None
            return Variant(
                self.name,
                self.title,
                givens.fill_text(self.statement, values),
                dumps(now.mechanism),
                values,
                tuple(replace(part, prompt=givens.fill_text(part.prompt, values)) for part in parts),
                self._constructions(),
                self.angle_from,
                self.numbered,
            )
        return self._draw(seed, tries, (), refused) if passed_over else None

    def _constructions(self) -> tuple[Diagram, ...]:
        forms = [ask.quantity.form for ask in self.asks]
        by_centres = any("centre" in form.pattern.lower() for form in forms)
        wanted: dict[Diagram, bool] = {
            "centres": by_centres,
            "velocity": not by_centres or any(form.order for form in forms),
            "acceleration": any(form.growth == 2 for form in forms),
        }
        return tuple(kind for kind, is_wanted in wanted.items() if is_wanted)


def _cause(reason: Exception) -> str:
    """A refusal without the numbers of its own draw, so that like ones are counted together."""
    text = str(reason)
    if text.startswith("The mechanism cannot close"):
        return text.partition(": ")[2].partition(". ")[0]
    if "more than one way" in text:
        return text.partition(", and ")[2].partition(". Under")[0]
    return "the mechanism is at a dead centre" if "is at a dead centre" in text else text.rstrip(".")


def _has_twin(parts: Sequence[Part], others: Sequence[Variant]) -> bool:
    """Counts and centres at infinity are often the same for everyone, so they are left out."""
    varying = {part.name: part for part in parts if part.points or (part.kind == "quantity" and part.value)}
    limit = MOST_ALIKE * sum(part.weight for part in varying.values())
    return any(
        sum(part.weight for part in other.parts if part.name in varying and _agree(varying[part.name], part))
        > limit
        for other in others
    )


def _agree(mine: Part, theirs: Part) -> bool:
    if mine.kind == "quantity":
        return abs(abs(mine.value) - abs(theirs.value)) <= max(theirs.band, FLOOR * abs(mine.value))
    return all(
        abs(point - theirs.points.get(name, math.inf)) <= theirs.point_bands.get(name, 0.0)
        for name, point in mine.points.items()
    )


def polygon_variant(mechanism: Mechanism, kind: Literal["velocity", "acceleration"]) -> Variant:
    """Any mechanism's polygon as a one-part problem, for a lesson to mark. It is not tested for fairness."""
    ask = read_ask(Entries({"ask": f"{kind} polygon"}, "The polygon"), mechanism)
    part = Keys(mechanism.solve(), [ask], seed=0).polygon()
    return Variant("", mechanism.title, "", dumps(mechanism), {}, (part,), (kind,))


def family_names() -> list[str]:
    """The families that come with the course."""
    return sorted(path.stem for path in _SHIPPED.glob("*.toml"))


def load_family(name_or_path: str | Path) -> Family:
    """A family that comes with the course, or one in a file of the instructor's own."""
    path = Path(name_or_path)
    if str(name_or_path) in family_names():
        path = _SHIPPED / f"{name_or_path}.toml"
    elif isinstance(name_or_path, str) and not path.suffix and not path.is_file():
        hint = suggestion(name_or_path[:80], family_names())
        if Path(f"{name_or_path}.toml").is_file():
            hint = f'For your own file, write "{name_or_path[:80]}.toml".'
        raise InputError(f"There is no family '{name_or_path[:80]}'. {hint}")
    table = read_toml(path)
    try:
        return Family(path.stem, **read_family(table))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
