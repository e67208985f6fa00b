"""Locate each instantaneous centre by Kennedy's theorem, choosing triangles on the circle diagram."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations

from kinematics_core import InputError, Motion
from kinematics_core.analysis.centres import Pair
from kinematics_core.constructions.kennedy import COINCIDENT, Kennedy
from kinematics_core.drawing import circle_diagram
from kinematics_core.drawing.kennedy import centre_box, centre_scene
from kinematics_core.drawing.labels import Box, grown
from kinematics_core.drawing.scene import bounds
from kinematics_core.drawing.travel import travel
from kinematics_core.model.notation import spoken, written
from kinematics_core.solving.results import Solution

from .controls import button
from .moving import Moving, with_handle
from .panels import Column, Page, inner, page_for
from .sizes import Source, mechanism_of
from .tour import Tour
from .view import Frame, Pointer

MARGIN = 8.0


class CentreFinder(Moving):
    """The centres at joints are there from the start. `found` lists the pairs of links that have theirs."""

    label = "Centre finder"
    hint = (
        "Click the numbers on the circle diagram, or type them: two links for the centre, then a third link "
        "for each triangle. Drag the ringed handle to move. Backspace undoes, H gives a hint."
    )
    grabs = ("centres", "circle")
    drags = False
    lights_links = True
    _keys = (*"123456789hH", "Backspace", "Undo")

    def __init__(self, mechanism: Source) -> None:
        self.mechanism = mechanism_of(mechanism)
        self._kennedy = Kennedy(self.mechanism.solve())  # at the position on show
        self._pairs: list[Pair] = list(combinations(self.mechanism.numbers, 2))
        self._routes: dict[Pair, tuple[str, ...]] = {}
        self._picked: list[str] = []
        self._tip = ""
        links = {link: button(f"{number} {spoken(link)}") for link, number in self.mechanism.numbers.items()}
        actions = {"Undo": self._undo, "Hint": self._give_hint, "Start again": self._restart}
        buttons = {label: button(label) for label in actions}
        super().__init__(self.mechanism, *links.values(), *buttons.values())
        for link, control in links.items():
            self.watch(control, then=partial(self._pick, link))
        for label, action in actions.items():
            self.watch(buttons[label], then=action)

    @property
    def found(self) -> list[Pair]:
        """The pairs of links whose centres are known so far."""
        return [pair for pair in self._pairs if self._kennedy[pair].joint or pair in self._routes]

    def on_pointer(self, pointer: Pointer) -> None:
        if pointer.link:
            self._pick(pointer.link)

    def on_key(self, key: str) -> None:
        links = {str(number): link for link, number in self.mechanism.numbers.items()}
        if key in links:
            self._pick(links[key])
        elif key in ("Backspace", "Undo"):
            self._undo()
        elif key.lower() == "h":
            self._give_hint()
        else:
            super().on_key(key)

    def _move(self, position: float) -> None:
        super()._move(position)
        self._kennedy = Kennedy(self.now)

    def _pair(self, first: str, second: str) -> Pair:
        return (first, second) if (first, second) in self._pairs else (second, first)

    def _name(self, first: str, second: str) -> str:
        return self._kennedy[first, second].name

    def _triangles(self, pair: Pair) -> int:
        """How many a centre needs. A slot or a contact between its links gives one line, the common normal."""
        return 2 - len(self._kennedy.normals(pair))

    def _is_located(self) -> bool:
        picked = self._picked
        return len(picked) >= 2 and len(picked) == 2 + self._triangles(self._pair(*picked[:2]))

    def _pick(self, link: str) -> None:
        self._tip = ""
        if self._is_located():
            self._picked = []
        picked = self._picked
        if link in picked:
            raise InputError(f"Link {self.mechanism.numbers[link]} is picked already. Pick another, or undo.")
        if len(picked) == 1 and (pair := self._pair(picked[0], link)) in self.found:
            self._picked = []
            centre = self._kennedy[pair]
            how = (
                f"by inspection, from the {centre.joint} that joins the links" if centre.joint else "already"
            )
            raise InputError(f"Centre {centre.name} is known {how}. Pick two links that no chord joins.")
        if len(picked) >= 2:
            self._check_triangle(self._pair(*picked[:2]), link, picked[2:])
        picked.append(link)
        if self._is_located():
            self._routes[self._pair(*picked[:2])] = tuple(picked[2:])

    def _check_triangle(self, pair: Pair, third: str, earlier: list[str]) -> None:
        sides = [self._name(link, third) for link in pair]
        missing = [self._name(link, third) for link in pair if self._pair(link, third) not in self.found]
        if missing:
            raise InputError(
                f"That triangle needs centres {' and '.join(sides)}, and you have not found "
                f"{' or '.join(missing)} yet. Pick another link, or undo and find another centre first."
            )
        if not self._kennedy.line(pair, third).any():
            raise InputError(
                f"Centres {' and '.join(sides)} coincide, so they give no line. Take another route."
            )
        last = len(earlier) + 1 == self._triangles(pair)
        if last and self._kennedy.crossing(pair, (*earlier, third)) < 10 * COINCIDENT:
            raise InputError(
                f"The line through {' and '.join(sides)} is the line that you already have, so the two "
                "do not cross. Take another route."
            )

    def _undo(self) -> None:
        self._tip = ""
        if not self._picked and self._routes:
            pair = list(self._routes)[-1]
            self._picked = [*pair, *self._routes[pair]]
        if self._is_located():
            del self._routes[self._pair(*self._picked[:2])]
        del self._picked[-1:]

    def _restart(self) -> None:
        self._routes, self._picked, self._tip = {}, [], ""

    def _next_route(self, kennedy: Kennedy) -> tuple[Pair, tuple[str, ...]] | None:
        """A centre that can be found now, with its triangles: the one being worked on, if it can."""
        found = self.found
        for pair in sorted(self._pairs, key=lambda pair: set(pair) != set(self._picked[:2])):
            thirds = [
                third
                for third in self.mechanism.numbers
                if third not in pair and all(self._pair(link, third) in found for link in pair)
            ]
            for via in () if pair in found else combinations(thirds, self._triangles(pair)):
                if kennedy.crossing(pair, via) >= 10 * COINCIDENT:
                    return pair, via
        return None

    def _give_hint(self) -> None:
        if route := self._next_route(self._kennedy):
            pair, via = route
            thirds = " and ".join(str(self.mechanism.numbers[third]) for third in via)
            how = (
                "lies on two common normals",
                "closes a triangle with link ",
                "closes triangles with links ",
            )
            self._tip = f"Hint: centre {self._name(*pair)} {how[len(via)]}{thirds}."

    def _words(self, kennedy: Kennedy) -> str:
        picked = self._picked
        if len(picked) == 1:
            return f"Link {self.mechanism.numbers[picked[0]]}. Now pick the other link of the centre."
        words = []
        if picked:
            pair = self._pair(*picked[:2])
            lines = [f"the common normal at {written(path.point)}" for path in kennedy.normals(pair)]
            lines += [self._line(kennedy, pair, third) for third in picked[2:]]
            if not lines:
                return (
                    f"Centre {self._name(*pair)}. Pick a link that already has a chord to both of its ends."
                )
            words.append(f"Centre {self._name(*pair)} lies on {', and on '.join(lines)}.")
            if len(lines) == 1:
                return f"{words[0]} Pick a link for a {'second ' * bool(picked[2:])}triangle."
            words.append(f"They meet {kennedy.where(kennedy[pair])}.")
        count, every = len(self.found), len(self._pairs)
        if count == every:
            words.append(f"All {every} centres are found.")
        elif self._next_route(kennedy):
            words.append(f"{count} of {every} centres are known. Pick the two links of another.")
        else:
            words.append(
                f"{count} of {every} centres are known. Kennedy's theorem cannot reach the rest: "
                "no two triangles give separate lines."
            )
        return " ".join(words)

    def _line(self, kennedy: Kennedy, pair: Pair, third: str) -> str:
        names = " and ".join(self._name(link, third) for link in pair)
        if kennedy.stroke(pair, third) is None:
            return f"the line at infinity, since {names} are both there"
        return f"the line through {names}"

    def _columns(self) -> Sequence[Column]:
        return [{"centres": 2.3}, {"circle": 0.7}]

    def compose(self, now: Motion, tour: Tour) -> Frame:
        if "centres" not in self._pages:
            reach = travel(tour.motion).box
            self._pages["centres"] = centres_page(self.mechanism.solve(), self._size("centres"), reach)
        scale, window = self._pages["centres"]
        picked = self._picked
        pair = self._pair(*picked[:2]) if len(picked) > 1 else None
        routes = self._routes | ({pair: tuple(picked[2:])} if pair else {})
        centres = centre_scene(
            now, self.found, routes=routes, current=pair, cycle=tour.motion, scale=scale, window=window
        )
        circle = circle_diagram(self.mechanism, self.found, current=pair, via=picked[2:])
        words = f"{self._words(Kennedy(now))} {self._tip}".strip()
        return Frame({"centres": with_handle(centres, now, tour), "circle": circle}, words)


def centres_page(now: Solution, size: complex, reach: Box | tuple[()] = ()) -> Page:
    """For the mechanism, all that it can `reach`, and those of its centres that lie near it."""
    room = inner(size, MARGIN)
    scale, window = page_for(bounds([*centre_box(now, (room.real, room.imag)), *reach]), size, MARGIN)
    # The arrows to far centres stand outside the window, and must still be on the screen.
    return Page(scale, grown(window, -9 * scale))
