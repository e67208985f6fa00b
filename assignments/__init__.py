"""Problem families, bands, per-student variants, rosters and handouts."""

import warnings
from typing import TYPE_CHECKING

from kinematics_core.errors import NearWarning
from kinematics_core.lazy import lazy

if TYPE_CHECKING:
    from .authoring.family import load_family
    from .quantities.vocabulary import default_bands

__all__ = ["default_bands", "load_family"]

# So that the command and a student's notebook start quickly.
_HOMES = {"default_bands": ".quantities.vocabulary", "load_family": ".authoring.family"}
__getattr__, __dir__ = lazy(__name__, _HOMES)

# One [near] serves all of a family's givens. `preview` tells its author, who need not hear it for each student.
warnings.filterwarnings("ignore", category=NearWarning, module=r"(assignments|autograder)\.")
