"""The desk's screens and actions, by name, and the frame that shows a screen."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader

from assignments.issued import is_issued
from assignments.messages import message_of
from autograder.feedback.templating import templates
from autograder.reports.status import assignment_names

from .request import Request
from .ways import ways

Values = dict[str, Any]
Action = Callable[[Request], None]
Screen = Callable[[Request], Values]

ACTIONS: dict[str, Action] = {}
_SCREENS: dict[str, Screen] = {}


def action(function: Action) -> Action:
    """What a button of this name does: it reads its form, and calls what the command calls."""
    ACTIONS[function.__name__] = function
    return function


def screen(function: Screen) -> Screen:
    """Gives the values for the template of this name."""
    _SCREENS[function.__name__] = function
    return function


def render(r: Request) -> str:
    name = r.place.setdefault("screen", "term" if r.course.students else "people")
    values = _SCREENS[name](r)
    about = {"place": r.place, "course": r.course, "assignments": assignment_names(r.course)}
    issued = "name" in r.place and is_issued(r.course, r.name)
    return _templates().get_template(f"{name}.html").render(**about, is_issued=issued, **values)


@cache
def _templates() -> Environment:
    environment = templates().overlay(loader=PackageLoader("course.desk"))
    environment.globals["to"] = lambda screen, **place: json.dumps({"screen": screen, **place})
    environment.filters.update(cause=lambda said: message_of(said).cause, ways=ways)
    return environment
