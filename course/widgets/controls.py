"""A figure's settings. Each is an ipywidget, for Python to read and set, and the browser shows a likeness of it."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import ipywidgets


def button(label: str, tooltip: str = "") -> ipywidgets.Button:
    return ipywidgets.Button(description=label, tooltip=tooltip or label, layout={"width": "auto"})


def slider(label: str, value: float, low: float, high: float, step: float = 1.0) -> ipywidgets.FloatSlider:
    return ipywidgets.FloatSlider(value=value, min=low, max=high, step=step, description=label)


def notched(label: str, values: Iterable[float]) -> ipywidgets.SelectionSlider:
    """A slider that stops only at these values."""
    options = [(f"{value:g}", value) for value in sorted(set(values))]
    return ipywidgets.SelectionSlider(options=options, description=label)


def checkbox(label: str, value: bool = False) -> ipywidgets.Checkbox:
    return ipywidgets.Checkbox(value, description=label)


def choice(label: str, options: Sequence[tuple[str, object] | str]) -> ipywidgets.Dropdown:
    """`options` are values, or (text, value) pairs."""
    return ipywidgets.Dropdown(options=options, description=label)


def describe(control: ipywidgets.Widget) -> dict[str, Any]:
    """The control as figures/settings.js shows it. Where it has options, its value is the chosen one's place."""
    likeness: dict[str, Any] = {"kind": "button"}
    if isinstance(control, ipywidgets.Checkbox):
        likeness = {"kind": "tick", "value": int(control.value)}
    elif isinstance(control, ipywidgets.FloatSlider):
        likeness = {
            "kind": "slider",
            "value": control.value,
            "range": [control.min, control.max, control.step],
        }
    elif isinstance(control, ipywidgets.Dropdown | ipywidgets.SelectionSlider):
        options = [each if isinstance(each, str) else each[0] for each in control.options]
        kind = "menu" if isinstance(control, ipywidgets.Dropdown) else "slider"
        likeness = {"kind": kind, "value": control.index, "options": options}
    return likeness | {"label": control.description, "angle": control.description.endswith("(°)")}


def work(control: ipywidgets.Widget, value: float) -> None:
    """Do to a control what was done to its likeness."""
    if isinstance(control, ipywidgets.Button):
        control.click()
    elif isinstance(control, ipywidgets.Checkbox):
        control.value = bool(value)
    elif isinstance(control, ipywidgets.FloatSlider):
        control.value = value if math.isfinite(value) else control.value
    else:
        control.index = round(value)
