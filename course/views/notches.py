"""A slider that the view moves as well as the student."""

from collections.abc import Iterable

import ipywidgets


def notched(label: str, values: Iterable[float]) -> ipywidgets.SelectionSlider:
    """It stops only at these values: a browser sends back any that it rounds, which would undo later moves."""
    options = [(f"{value:g}", value) for value in sorted(set(values))]
    slider = ipywidgets.SelectionSlider(options=options, description=label, tooltip=label)
    slider.style.description_width = "initial"
    return slider
