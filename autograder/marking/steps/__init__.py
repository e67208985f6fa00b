"""Which steps of a drawing are right, and the first wrong one in the subject's words.

Feedback and the tutor both ask here. It needs the solver, and changes no mark.
"""

from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant
from kinematics_core import InputError

from ..marks import Mark, WrongStep
from .centres import wrong_line
from .polygons import wrong_move


def wrong_step(variant: Variant, part: Part, mark: Mark, policy: Policy = USUAL) -> WrongStep | None:
    """None if the part is not a drawing, or is right, or if the solution is held back."""
    if policy.hold_back or mark.credit == 1 or mark.status in ("blank", "needs review"):
        return None
    try:
        if part.kind == "polygon":
            return wrong_move(variant, part, mark, policy)
        return wrong_line(variant, part, mark, policy) if part.kind == "centre" else None
    except InputError:  # the mark stands on the frozen key, even if the mechanism cannot be drawn
        return None
