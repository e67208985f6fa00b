"""What to tell the author of a family that gives no fair variant."""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from .keys import Ask

MOST_CHANGES = 12
WIDER = (0.2, 0.3, 0.5)  # past the last of these, a part is not worth marking

_RANGES = "Change the ranges under [givens]"


def cause_of(reason: Exception) -> str:
    """A refusal without the numbers of its own draw, so that like ones are counted together."""
    text = str(reason)
    if text.startswith("The mechanism cannot close"):
        return text.partition(": ")[2].partition(". ")[0]
    if "more than one way" in text:
        return text.partition(", and ")[2].partition(". Under")[0]
    return "the mechanism is at a dead centre" if "is at a dead centre" in text else text.rstrip(".")


def is_built_in(cause: str) -> bool:
    """Whether a refusal comes of how the links are joined, which no draw changes."""
    return "nothing fixes the motion" in cause or "does not say where" in cause


def remedy(asks: Sequence[Ask], refused: Counter[str], trial: Callable[[Sequence[Ask]], Counter[str]]) -> str:
    """Advice that has been tried, since mending one refusal often only uncovers the next.

    `trial` draws with other asks. It counts the refusals, or none if it finds a fair variant.
    """
    first = refused.most_common(1)[0][0]
    if unplaced := re.search("does not say where point (.+) of link", first):
        return f"Under [near], give a rough place for {unplaced[1]}, as [x, y]."
    if is_built_in(first):
        return "No change of the ranges would mend that."
    if "near a dead centre" in first:
        return f"{_RANGES}, or set dead_centres = true."
    relaxed = {ask.part.name: ask for ask in asks}
    for _ in range(MOST_CHANGES):
        if not any(_relax(relaxed, cause) for cause, _ in refused.most_common()) or not relaxed:
            break
        if any(ask.part.kind == "polygon" and ask.part.name not in relaxed for ask in asks):
            return f"{_RANGES}: no drawing of these positions is good enough to mark. Or make the parts `calculated`."
        refused = trial(list(relaxed.values()))
        if not refused:
            changes = (_change(ask, relaxed.get(ask.part.name)) for ask in asks)
            return "\n    ".join(
                [f"{_RANGES}. Or keep them, and change these parts:", *filter(None, changes)]
            )
    return f"{_RANGES}."


def _relax(asks: dict[str, Ask], cause: str) -> bool:
    """Ease the part that a refusal names, if it names one."""
    if slip := re.fullmatch("the slip '(.+)' would pass in (.+)", cause):
        ask = asks[slip[2]]
        asks[slip[2]] = replace(ask, overlook=(*ask.overlook, slip[1]))
    elif wide := re.fullmatch("the band of (.+) is too wide", cause):
        ask = asks[wide[1]]
        if wider := next((share for share in WIDER if share > ask.widest), None):
            asks[wide[1]] = replace(ask, widest=wider)
        else:
            del asks[wide[1]]
    else:
        return False
    return True


def _change(before: Ask, after: Ask | None) -> str:
    words = json.dumps(before.quantity.typed(), ensure_ascii=False)
    if after is None:
        return f"leave out {words}, which is too small here to measure from a drawing"
    keys = [f'widest = "{after.widest:.0%}"'] * (after.widest != before.widest)
    keys += [f"overlook = {json.dumps(list(after.overlook))}"] * (after.overlook != before.overlook)
    return f"{{ ask = {words}, {', '.join(keys)} }}" if keys else ""
