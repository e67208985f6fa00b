"""Points on a sheet, as the text that a drawing is stored as."""

from collections.abc import Mapping

from assignments.scanned.layout import Plot
from assignments.variants.variant import Part
from kinematics_core.model import units

from ..answers.points import Place
from ..marking.wording import place_words, polygon_words


def drawn_text(part: Part, plot: Plot, points: Mapping[str, complex]) -> str:
    """`points` are places on the page, under the names of the part's own. A centre's is "centre"."""
    size = units.unit_named(part.unit).size
    places = {name: Place(plot.to_value(complex(at)) / size) for name, at in points.items()}
    if part.kind == "centre":
        return place_words(places["centre"], part.unit) if places else ""
    return polygon_words(places, part.unit)
