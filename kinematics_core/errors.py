"""The errors that are the input's fault, not the program's."""

import difflib
from collections.abc import Collection, Iterable


class InputError(ValueError):
    """Bad input. The message names the cause, in words meant for the person who gave it."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback.
        return [str(self)]


class MechanismError(InputError):
    """A mechanism that is described wrongly, or cannot move as described."""


class NearWarning(UserWarning):
    """A solution that lies far from `[near]`, and so may not be the one that was meant."""


def fitting(name: str, known: Collection[str]) -> str:
    """The one known name that this differs from only in case or spacing; otherwise, the name as it is."""

    def plain(text: str) -> list[str]:
        return text.casefold().split()

    if name in known or (name := name.strip()) in known:
        return name
    fits = [other for other in known if plain(other) == plain(name)]
    return fits[0] if len(fits) == 1 else name


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt name: the nearest known name, or else all of them."""
    by_case = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(name.casefold(), by_case, n=1)
    if close:
        return f"Did you mean '{by_case[close[0]]}'?"
    return f"The choices are: {', '.join(by_case.values())}." if by_case else "There are none."
