"""What people touch: the lessons, their widgets and the `kinematics` command."""

from typing import TYPE_CHECKING

from kinematics_core.lazy import lazy

if TYPE_CHECKING:
    from .builder.widget import Builder
    from .practice import Practice
    from .widgets.centre_finder import CentreFinder
    from .widgets.explorer import Explorer
    from .widgets.sketchpad import Sketchpad
    from .widgets.stepper import Stepper

__all__ = ["Builder", "CentreFinder", "Explorer", "Practice", "Sketchpad", "Stepper"]

# So that the command starts without Jupyter's libraries.
_HOMES = {
    "Builder": ".builder.widget",
    "CentreFinder": ".widgets.centre_finder",
    "Explorer": ".widgets.explorer",
    "Practice": ".practice",
    "Sketchpad": ".widgets.sketchpad",
    "Stepper": ".widgets.stepper",
}
__getattr__, __dir__ = lazy(__name__, _HOMES)
