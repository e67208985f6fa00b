"""A message's remedy as a button: it does the thing, or leads to the control that asks for what is lacking."""

import re
from typing import Any

from assignments.messages import Remedy, message_of

Way = dict[str, Any]  # the Way of course/web/desk/line.js

# For each verb: its screen, and the control there that stands for it.
_CONTROLS = {
    "enrol": ("people", "[name=roster]"),
    "rename": ("people", "[name=new_id]"),
    "leave-out": ("people", "[data-do=leave_out]"),
    "new": ("new", "[name=name]"),
    "status": ("term", ""),
    "totals": ("term", "[data-do=totals]"),
    "history": ("history", ""),
    "undo": ("history", ""),
    "issue": ("hand_out", "[data-do=issue]"),
    "withdraw": ("hand_out", "[data-do=withdraw]"),
    "paper": ("hand_out", "[data-do=paper]"),
    "reword": ("hand_out", "table button"),
    "correct": ("hand_out", "table button"),
    "collect": ("take_in", "[name=work]"),
    "grade": ("take_in", "[data-do=grade]"),
    "extend": ("take_in", "[name=days]"),
    "excuse": ("take_in", "[data-do=excuse]"),
    "why": ("take_in", "table button"),
    "score": ("review", ""),
    "export": ("give_back", "[data-do=export]"),
    "feedback": ("give_back", "[data-do=feedback]"),
}
_OF_THE_COURSE = ("people", "new", "term", "history")  # the other screens are of one assignment
_OF_PAGES = {"name-scan", "use-scan", "ignore-scan", "blank", "lost"}  # each is settled beside its picture

# A verb that lacks nothing is one press: its action, and the fields that its arguments fill.
_AT_ONCE = {
    "grade": ("grade", ("name",)),
    "issue": ("issue", ("name",)),
    "undo": ("undo", ("entry",)),
    "discard": ("discard", ("path",)),
    "rename": ("rename", ("student", "new_id")),
    "leave-out": ("leave_out", ("student",)),
    "excuse": ("excuse", ("name", "student")),
}

# An option's control is the field of the same name, but for these.
_OPTIONS = {
    ("enrol", "add"): "[name=how]",
    ("enrol", "replace"): "[name=how]",
    ("issue", "replace"): "[data-do=edit][data-with*=replace]",
    ("collect", "assign"): "[name=file][type=number]",
    ("collect", "ignore"): "[name=file][type=number]",
    ("collect", "list"): "table button",
    ("feedback", "zip"): "form:has([data-do=feedback]) [name=to]",
}


def ways(said: str | Exception) -> list[Way]:
    """Those of its remedies that the desk has a control for."""
    found = ((remedy.aim, _way(remedy)) for remedy in message_of(said).remedies)
    return [{"label": aim[:1].upper() + aim[1:], **way} for aim, way in found if way]


def _way(remedy: Remedy) -> Way | None:
    verb, arguments = remedy.verb, remedy.arguments
    options = {
        key: value if isinstance(value, str) else " ".join(value) for key, value in remedy.options.items()
    }
    action, fields = _AT_ONCE.get(verb, ("", ()))
    # With no ids, `rename` finishes a change that was cut short.
    complete = len(arguments) == len(fields) or (verb, arguments) == ("rename", ())
    if action and complete and not options and not any(map(_is_lacking, arguments)):
        values = dict(zip(fields, arguments, strict=False))
        return {"go": _place(remedy) if values.pop("name", "") else None, "action": action, "values": values}
    if verb == "collect" and options.get("ignore", "").replace(" ", "").isdecimal():
        return {
            "go": _place(remedy),
            "action": "settle",
            "values": {"file": options["ignore"], "ignore": "yes"},
        }
    if verb == "collect" and options.keys() & _OF_PAGES:
        return {"go": _place(remedy) | {"screen": "pages"}}
    if verb in ("reword", "correct") and arguments[-1:] and arguments[-1].isdecimal():
        return {"go": {"screen": "amend", "name": arguments[0], "problem": arguments[-1]}}
    if verb and verb not in _CONTROLS:
        return None
    return {"go": _place(remedy) if verb else None, **_pointer(verb, options)}


def _pointer(verb: str, options: dict[str, str]) -> Way:
    """To the control that is still to be filled in. Whatever the remedy knows is filled in already."""
    values = {
        key.replace("-", "_"): value or "yes" for key, value in options.items() if not _is_lacking(value)
    }
    for key in ("time", "assign"):  # as 7=VALUE, where the value is only an example
        if (number := options.get(key, "").partition("=")[0]).isdecimal():
            values = {"file": number}
    if how := {"add", "replace"} & options.keys():
        values["how"] = how.pop()
    key = next((key for key, value in options.items() if _is_lacking(value)), next(reversed(options), ""))
    if not key:
        return {"point": _CONTROLS[verb][1]}
    return {
        "point": _OPTIONS.get((verb or "enrol", key), f"[name={key.replace('-', '_')}]"),
        "values": values,
    }


def _place(remedy: Remedy) -> dict[str, str]:
    screen = _CONTROLS[remedy.verb][0]
    if screen in _OF_THE_COURSE:
        return {"screen": screen}
    return {"screen": screen, "name": remedy.arguments[0]} if remedy.arguments else {"screen": "term"}


def _is_lacking(value: str) -> bool:
    """FILE is for the person to supply, and ST01 is an id."""
    return bool(re.fullmatch(r"[A-Z_=]+", value))
