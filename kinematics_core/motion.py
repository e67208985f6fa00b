"""The old home of these names."""

from .public import Motion as Motion
from .solving.results import Results as Results
