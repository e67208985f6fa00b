"""The search for a fair variant takes short cuts, which must change nothing that it finds."""

from collections import Counter

import pytest

from assignments.authoring import recall, search
from kinematics_core import InputError
from tests.assignments.authoring.test_family_file import TEXT
from tests.assignments.authoring.test_kinds import text
from tests.assignments.authoring.test_parts import family

# A six-bar with a triad, in four shapes of which only some are fair.
FEW = (
    '"40 to 60 by 5"',
    "50",
    '"40 to 130 by 10"',
    "[50, 90, 100, 130]",
    '"velocity polygon", "omega plate", ',
    "",
)
EASED = '"direction" }, "alpha plate"', '"direction", calculated = true }'


def test_remembering_shapes_changes_no_variant_and_no_count(monkeypatch):
    def drawn():
        refused = Counter()
        return [
            family(text("stephenson"), *FEW, *EASED).variant(seed, (), refused) for seed in range(4)
        ], refused

    recall._found.clear()
    quick = drawn()
    assert recall._found and quick[1]
    monkeypatch.setattr(recall, "_shape", lambda _: "")
    assert drawn() == quick


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [("C = [120, 100]", "", "give a rough place for C"), ("{ BC = 120 }", "{ BE = 120 }", "nothing fixes")],
)
def test_a_fault_in_the_mechanism_itself_stops_the_search_early(old, new, said):
    with pytest.raises(InputError, match=f"in {search.PLAIN_TRIES} tries.*{said}"):
        family(TEXT, old, new).variant(1)
