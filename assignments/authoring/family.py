"""A family of problems: one TOML file, from which each student's variant is drawn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal

from kinematics_core import InputError, Mechanism, Motion, from_table
from kinematics_core.errors import suggestion
from kinematics_core.model.entries import Entries
from kinematics_core.model.mechanism_file import dumps
from kinematics_core.model.typed_text import MAX_TOML_BYTES, decode, parse_toml, read_bytes, read_toml

from ..quantities.names import coincident
from ..variants.pictures import Pictures
from ..variants.problem import Problem, problem
from ..variants.resting import solved
from ..variants.variant import Diagram, Part, Variant
from . import givens
from .asks import Asked, read_ask
from .fairness import Condition, Unfair
from .family_file import PartSet, read_family, read_pictures
from .house import House
from .keys import Ask, Keys
from .search import Watch, fair
from .theory import Choice, in_proportion, shuffled

_SHIPPED = Path(__file__).parents[1] / "families"
FIRST_RELEASE = _SHIPPED / "0.1"  # the families as that release had them, for work that was begun under it


@dataclass(frozen=True)
class Family:
    """`text` is its file, and `table` a mechanism's, with placeholders; a question of theory may have none.

    `asks` are the parts that it asks, and `picked` the names that chose them from its `sets`. `numbered` is
    None if the parts decide it. `dead_centres` allows positions that are near one. `pictures` are those of its
    statements, frozen, and `unshown` says why any other could not be. A `former` family is asked as releases 0.1
    and 0.2 asked it, for a class that they issued it to: `House` says how that differs.
    """

    name: str
    title: str
    lesson: int | None
    statement: str
    choices: Sequence[givens.Choices]
    table: Mapping[str, Any]
    asks: Sequence[Asked]
    conditions: Sequence[Condition] = ()
    angle_from: float = 0.0
    numbered: bool | None = None
    dead_centres: bool = False
    sets: Sequence[PartSet] = ()
    picked: tuple[str, ...] = ()
    distractors: Sequence[str] = ()
    text: str = field(default="", repr=False, compare=False)
    pictures: Pictures = field(default_factory=dict, repr=False, compare=False)
    former: bool = False
    unshown: Sequence[str] = field(default=(), repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        # A quantity holds functions, so another process reads the file's text afresh.
        return self._read_again, (self.picked,)

    @property
    def _read_again(self) -> Callable[[Sequence[str]], Family]:
        return partial(family_from_text, self.name, self.text, pictures=self.pictures, former=self.former)

    @property
    def parts(self) -> tuple[Part, ...]:
        """What every variant asks, without the answers."""
        return tuple(ask.part for ask in self.asks)

    @property
    def offered(self) -> tuple[Part, ...]:
        """Every part that can be picked."""
        return tuple(ask.part for ask in _first_of_each(self.sets))

    def pick(self, names: Sequence[str]) -> Family:
        """The family with only these parts or sets of parts. No names leaves it as it is."""
        if not names:
            return self
        if self.picked:
            return replace(self._read_again(names), unshown=self.unshown)
        known = [*(part.name for part in self.offered), *(each.name for each in self.sets[1:])]
        for name in names:
            if name not in known:
                raise InputError(f"'{self.name}' has no part '{name[:50]}'. {suggestion(name[:50], known)}")
        named = [each for each in self.sets[1:] if each.name in names]
        wanted = {*names, *(ask.part.name for each in named for ask in each.asks)}
        # The set that fits best says how the parts are worded, and in what order they are worked.
        ranked = sorted(
            self.sets,
            key=lambda each: (each not in named, -sum(ask.part.name in wanted for ask in each.asks)),
        )
        asks = [ask for ask in _first_of_each(ranked) if ask.part.name in wanted]
        for index, ask in enumerate(asks):
            for name in set(ask.uses) - {earlier.part.name for earlier in asks[:index]}:
                raise InputError(
                    f"In '{self.name}', {ask.part.name} is worked from {name}. Pick that part too."
                )
        used = [s for s in self.sets if s in named or any(ask is own for ask in asks for own in s.asks)]
        return replace(
            self,
            title=used[0].title if len(used) == 1 else self.title,
            lesson=ranked[0].lesson,
            statement=" ".join(filter(None, [self.statement, *(each.statement for each in used)])),
            choices=next((each.choices for each in used if each.choices), self.choices),
            asks=asks,
            conditions=[*self.conditions, *(condition for each in used for condition in each.conditions)],
            picked=tuple(names),
        )

    @cached_property
    def has_one_mechanism(self) -> bool:
        """Whether it is a book's problem with the book's numbers. No other draw would tell its slips apart."""
        used = givens.sources(givens.placeholders(dict(self.table)), self.choices)
        return not self.former and not any(len(each) > 1 and used & each[0].keys() for each in self.choices)

    def variant(
        self,
        seed: int,
        unlike: Sequence[Variant] = (),
        refused: Counter[str] | None = None,
        watch: Watch = lambda: None,
    ) -> Variant:
        """A fair variant, if possible with answers unlike those of others.

        `refused` counts why draws failed, and `watch` is called after each that does.
        """
        return fair(self, seed, unlike, Counter() if refused is None else refused, watch)[0]

    def illustrated(self, seed: int, unlike: Sequence[Variant] = ()) -> tuple[Variant, Problem]:
        """A variant and what a student sees of it, for which the mechanism is solved only once."""
        variant, now = fair(self, seed, unlike, Counter(), lambda: None)
        return variant, problem(variant, now)

    def passing_slips(self, values: givens.Values) -> list[str]:
        """Each slip that some givens leave inside a band."""
        keys = self.keys(self.solve(values), 0)
        self.worked(values, keys, rough=False)
        return keys.passing if keys else []

    def rebuilt(self, variant: Variant) -> Variant:
        """A student's problem worked afresh from this family, for the givens and parts that they were issued."""
        family = self._asking(variant)
        try:
            values = family._restated(variant.givens)
            now = family.solve(values)
            parts = family.worked(values, family.keys(now, variant.seed, choosy=False), rough=False)
        except (Unfair, InputError) as error:
            raise InputError(f"The family '{self.name}' fails for a student's givens: {error}") from None
        return family.filled(values, now, parts, variant.seed, variant.parts)

    def reworded(self, variant: Variant) -> Variant:
        """A student's problem in this family's words, with every number, key and band as it was."""
        family = self._asking(variant)
        values = givens.restore(family.choices, variant.givens)
        parts = []
        for ask, part in zip(family.asks, variant.parts, strict=True):
            part = replace(part, prompt=givens.fill_text(ask.part.prompt, values))
            if isinstance(ask, Choice):
                part = replace(part, options=shuffled(ask.solved(values), variant.seed, part.options).options)
            parts.append(part)
        statement = givens.fill_text(family.statement, values)
        return replace(
            variant, title=family.title, statement=statement, parts=tuple(parts), pictures=self.pictures
        )

    def mechanism(self, values: givens.Values) -> Mechanism | None:
        return from_table(givens.fill_table(self.table, values)) if self.table else None

    def solve(self, values: givens.Values) -> Motion | None:
        """The motion for some givens, if there is a mechanism."""
        return solved(mechanism) if (mechanism := self.mechanism(values)) else None

    def exact(self, values: givens.Values, now: Motion | None = None) -> list[Part]:
        """The keys for some givens, with no bands and no test of fairness."""
        return self.worked(values, self.keys(now or self.solve(values), 0), rough=True)

    def _is_numbered(self, now: Motion) -> bool:
        """Whether the figure numbers the links."""
        if self.numbered is not None:
            return self.numbered
        under = set(coincident(now.mechanism))
        quantities = (ask.quantity for ask in self.measured)
        return any("CENTRE" in form.pattern or under & set(names) for form, names in quantities)

    @property
    def measured(self) -> list[Ask]:
        """The parts whose keys come from the mechanism."""
        return [ask for ask in self.asks if isinstance(ask, Ask)]

    def keys(self, now: Motion | None, seed: int, choosy: bool = True) -> Keys | None:
        if not (now and self.measured):
            return None
        return Keys(now, self.measured, seed, self.dead_centres, choosy, self.has_one_mechanism)

    def worked(self, values: givens.Values, keys: Keys | None, rough: bool) -> list[Part]:
        """Every part with its key and, unless `rough`, its band, slips and carries."""
        measured = iter((keys.rough if rough else keys.parts()) if keys else ())
        parts: list[Part] = []
        for ask in self.asks:
            part = next(measured) if isinstance(ask, Ask) else ask.solved(values, parts)
            parts.append(in_proportion(part, [earlier for earlier in parts if earlier.name in ask.follows]))
        return parts

    def filled(
        self,
        values: givens.Values,
        now: Motion | None,
        parts: Sequence[Part],
        seed: int,
        issued: Sequence[Part] = (),
    ) -> Variant:
        """Some parts, with the words filled in and the options shuffled. Those `issued` keep their order."""
        seen = {part.name: part.options for part in issued}
        parts = [shuffled(part, seed, seen.get(part.name, ())) for part in parts]
        return Variant(
            self.name,
            self.title,
            givens.fill_text(self.statement, values),
            dumps(now.mechanism) if now else "",
            values,
            tuple(replace(part, prompt=givens.fill_text(part.prompt, values)) for part in parts),
            self._constructions(),
            self.angle_from,
            self._is_numbered(now) if now else False,
            seed,
            self.pictures,
        )

    def _constructions(self) -> tuple[Diagram, ...]:
        forms = [ask.quantity.form for ask in self.measured if ask.quantity.form.needs == "motion"]
        if any(form.is_kleins for form in forms):
            return ("klein",)
        by_centres = any("centr" in form.pattern.lower() for form in forms)
        wanted: dict[Diagram, bool] = {
            "centres": by_centres,
            "velocity": not by_centres or any(form.order and form.unit != "deg" for form in forms),
            "acceleration": any(form.growth == 2 for form in forms),
        }
        return tuple(kind for kind, is_wanted in wanted.items() if is_wanted and forms)

    def _asking(self, variant: Variant) -> Family:
        """This family with a stored variant's parts, in their order."""
        names = [part.name for part in variant.parts]
        family = self if {part.name for part in self.parts} == set(names) else self.pick(names)
        asks = {ask.part.name: ask for ask in family.asks}
        for part in variant.parts:
            ask = asks[part.name]
            count = len(ask.options if isinstance(ask, Choice) else ask.part.options)
            if (ask.part.kind, count) != (part.kind, len(part.options)):
                raise InputError(f"In '{self.name}', {part.name} is not the kind of part that was issued.")
        return replace(family, asks=[asks[name] for name in names])

    def _restated(self, stored: givens.Values) -> givens.Values:
        """What the student read stands. What went with it unseen, such as a sign, may have been corrected."""
        options = [option.text for ask in self.asks if isinstance(ask, Choice) for option in ask.options]
        words = [self.statement, *(part.prompt for part in self.parts), *options]
        return givens.restore(self.choices, stored, shown=set(givens.placeholders(words)))


def _first_of_each(sets: Sequence[PartSet]) -> list[Asked]:
    found: dict[str, Asked] = {}
    for ask in (ask for each in sets for ask in each.asks):
        found.setdefault(ask.part.name, ask)
    return list(found.values())


def polygon_variant(mechanism: Mechanism, kind: Literal["velocity", "acceleration"]) -> Variant:
    """Any mechanism's polygon as a one-part problem, for a lesson to mark. It is not tested for fairness."""
    ask = read_ask(Entries({"ask": f"{kind} polygon"}, "The polygon"), mechanism, House())
    (part,) = Keys(mechanism.solve(), [ask], seed=0, choosy=False).parts()
    return Variant("", mechanism.title, "", dumps(mechanism), {}, (part,), (kind,))


def family_names() -> list[str]:
    """The families that come with the course."""
    return sorted(path.stem for path in _SHIPPED.glob("*.toml"))


def load_family(name_or_path: str | Path, *, former: bool = False) -> Family:
    """A family that comes with the course, or one in a file of the instructor's own."""
    path = Path(name_or_path)
    if str(name_or_path) in family_names():
        path = _SHIPPED / f"{name_or_path}.toml"
    elif isinstance(name_or_path, str) and not path.suffix and not path.is_file():
        hint = suggestion(name_or_path[:80], family_names())
        if Path(f"{name_or_path}.toml").is_file():
            hint = f'For your own file, write "{name_or_path[:80]}.toml".'
        raise InputError(f"There is no family '{name_or_path[:80]}'. {hint}")
    table, text = read_toml(path), decode(read_bytes(path, MAX_TOML_BYTES))
    return _family(path.stem, path.name, table, text, None if former else path.parent, {}, former)


def family_from_text(
    name: str,
    text: str,
    picked: Sequence[str] = (),
    *,
    folder: Path | None = None,
    pictures: Pictures | None = None,
    former: bool = False,
) -> Family:
    """A family from its `text`. Its pictures are read from `folder`, or else are the frozen `pictures`."""
    return _family(name, name, parse_toml(text, name), text, folder, pictures or {}, former).pick(picked)


def _family(
    name: str,
    source: str,
    table: Mapping[str, Any],
    text: str,
    folder: Path | None,
    pictures: Pictures,
    former: bool,
) -> Family:
    try:
        fields = read_family(table, former)
        pictures, unshown = read_pictures(fields, folder, pictures) if folder else (pictures, [])
        return Family(name, **fields, text=text, pictures=pictures, former=former, unshown=unshown)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
