"""The ipywidgets controls, sized so that several fit across a laptop's screen."""

import math
from collections.abc import Sequence

import ipywidgets

from .view import View

_WHOLE_LABEL = {"description_width": "initial"}


def button(label: str, tooltip: str = "") -> ipywidgets.Button:
    return ipywidgets.Button(description=label, tooltip=tooltip or label, layout={"width": "auto"})


def slider(label: str, value: float, low: float, high: float, step: float = 1.0) -> ipywidgets.FloatSlider:
    return ipywidgets.FloatSlider(
        value=value,
        min=low,
        max=high,
        step=step,
        description=label,
        tooltip=label,
        readout_format=f".{max(0, -math.floor(math.log10(step) + 1e-9))}f",
        style=_WHOLE_LABEL,
    )


def checkbox(label: str, value: bool = False) -> ipywidgets.Checkbox:
    return ipywidgets.Checkbox(value, description=label, indent=False, layout={"width": "auto"})


def choice(label: str, options: Sequence[object]) -> ipywidgets.Dropdown:
    """`options` are values, or (text, value) pairs."""
    return ipywidgets.Dropdown(
        options=options, description=label, style=_WHOLE_LABEL, layout={"width": "auto"}
    )


class Play(ipywidgets.Button):
    """Starts and stops a view's `on_tick`. Call `drive` once the view's constructor has run."""

    def __init__(self) -> None:
        super().__init__(description="Play", icon="play", layout={"width": "6.5em"})

    def drive(self, view: View) -> None:
        def toggle(_: object) -> None:
            view.canvas.playing = not view.canvas.playing

        def show(_: object) -> None:
            self.description, self.icon = ("Pause", "pause") if view.canvas.playing else ("Play", "play")

        self.on_click(toggle)
        view.canvas.observe(show, "playing")
