"""The templates behind the feedback page and the class report. Every value is escaped unless it is Markup."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from assignments.handouts.statement import line_html, paragraphs_html
from assignments.variants.pictures import Pictures

GOOD, MIDDLING, BAD, WAITING, GREY = "#009e73", "#b38600", "#d55e00", "#3596cf", "#808080"

# Each status has a symbol and a word as well as a colour.
_BADGES = {
    "right": ("✓", GOOD),
    "carried": ("✓", GOOD),
    "graded": ("✓", GOOD),
    "partly right": ("◐", MIDDLING),
    "wrong": ("✗", BAD),
    "by hand": ("✎", WAITING),
    "blank": ("–", GREY),
    "not submitted": ("–", GREY),
}


def _markdown(text: str, pictures: Pictures | None = None) -> Markup:
    return Markup(paragraphs_html(text, pictures))


def _inline(text: str) -> Markup:
    return Markup(line_html(text))


def subscripts(text: str) -> Markup:
    """v_C as a textbook prints it."""
    return Markup(re.sub(r"\b([vaωα])_(\w+(?:/\w+)?)", r"\1<sub>\2</sub>", str(Markup.escape(text))))


def _points(score: float) -> str:
    return f"{round(score, 2) + 0.0:g}"


def _literal(text: str) -> Markup:
    """A person's own text. It may hold half a surrogate pair, which no file will take."""
    return Markup.escape(text.encode(errors="replace").decode().replace("\0", ""))


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("autograder.feedback"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        markdown=_markdown,
        inline=_inline,
        subscripts=subscripts,
        points=_points,
        literal=_literal,
        percent=lambda share: f"{share:.0%}",
        look=lambda status: _BADGES.get(status, ("?", WAITING)),
    )
    return environment
