"""The figures that single lessons need. Every number in them comes from the core."""

from .centrodes import RollingCentrodes
from .coriolis import CoriolisTerm
from .diagrams import diagram
from .drawing_error import DrawingError
from .pin import PinCloseUp
from .relative import RelativeVelocity

__all__ = ["CoriolisTerm", "DrawingError", "PinCloseUp", "RelativeVelocity", "RollingCentrodes", "diagram"]
