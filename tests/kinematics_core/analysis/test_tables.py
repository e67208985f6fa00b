from dataclasses import replace

from kinematics_core import mechanisms
from kinematics_core.analysis.tables import tables
from kinematics_core.model.parts import Load


def rows(mechanism, title, bands=None):
    return next(table.rows for table in tables(mechanism.solve(), bands) if table.title == title)


def test_names_stay_text_in_a_notebook():
    engine = mechanisms.slider_crank()
    links = {("<b>" if name == "rod" else name): points for name, points in engine.links.items()}
    page = replace(engine, links=links, title="<script>").solve()._repr_html_()
    assert "&lt;script&gt;" in page
    assert "3 &lt;b&gt;" in page


def test_coriolis_and_radial_terms_have_their_directions():
    # The lever stands at 60°, so the block slides at ωr cos 30° and the lever turns at 2.5 rad/s.
    shaper = mechanisms.slotted_lever(crank=100, centres=100 * 3**0.5, angle=0, speed="10 rad/s ccw")
    assert rows(shaper, "Slides")[0][1::2] == ("0.8660 m/s at 60.0°", "4.330 m/s² at 150.0°")
    assert rows(shaper, "Relative motion")[0] == ("P/O", "1.000 m/s up", "10.00 m/s² left", "0 m/s²")


def test_a_sliding_drivers_effort_is_a_force_and_bands_follow_their_values():
    ladder = replace(mechanisms.two_sliders(), loads=[Load("B", -100j)])
    assert rows(ladder, "Loads") == [("slider", "75.00 N left")]
    assert rows(ladder, "Points", {"v B": 0.05})[2][2] == "2.250 ± 0.050 m/s down"


def test_points_far_from_the_origin_are_told_apart():
    engine = mechanisms.slider_crank(crank=100, rod=400, angle=0)
    far = replace(engine, links={**engine.links, "ground": {"O": 1000}}, near={"B": 1001})
    assert [row[1] for row in rows(far, "Points")] == [f"(1000{x}, 0) mm" for x in ("000", "100", "500")]


def test_a_mechanism_at_rest_shows_no_band_on_its_speeds():
    starting = mechanisms.slider_crank(speed="0 rpm", acceleration="5 rad/s^2 cw")
    assert {row[2] for row in rows(starting, "Points", {"v B": 5e-10})} == {"0 m/s"}
