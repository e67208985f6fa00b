"""The builder's edits, its files and its memory, without a browser."""

import codecs

import numpy as np
import pytest

from assignments import load_family
from assignments.assignment_file import read_assignment
from assignments.authoring.family import family_names
from assignments.course_folder import Course
from course.builder import files
from course.builder.assigning import NEW_ASSIGNMENT
from course.builder.bench import Bench
from course.builder.edits.statement import Drafter
from course.builder.reading.document import read
from tests.course.builder.using import Hand

BOOK = {
    "frame: Q x": 150,
    "crank: OA": 40,
    "coupler: AB": 150,
    "rocker: QB": 80,
    "crank drives: speed": "120 cw",
}
SAVED_AS = {
    "plain": lambda text: text.encode(),
    "Notepad": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.fixture
def hand(tmp_path):
    hand = Hand(tmp_path).four_bar()
    hand.type(BOOK)
    return hand


def shipped(name):
    return (files.SHIPPED / f"{name}.toml").read_text(encoding="utf-8")


def test_the_file_reads_like_one_written_by_hand(hand):
    assert hand.text.split("\n\n")[1:] == [
        "[links]\nground = { O = [0, 0], Q = [150, 0] }\ncrank = { OA = 40 }\ncoupler = { AB = 150 }\n"
        "rocker = { QB = 80 }",
        '[[drivers]]\nlink = "crank"\nangle = 60\nspeed = "120 rpm clockwise"',
        "[near]\nB = [163.3, 78.9]\n",
    ]


@pytest.mark.slow
def test_opening_and_saving_a_shipped_family_changes_no_byte(tmp_path):
    for name in family_names():
        bench = Bench(tmp_path, name, files.opened(tmp_path, name))
        if "[[drivers]]" in bench.sketch.text:
            assert bench.sketch.now and Drafter(bench.sketch.table, bench.sketch.chain).statement(), name
        files.save(tmp_path, name, bench.sketch.text, bench.seen)
        assert (tmp_path / f"{name}.toml").read_bytes() == (files.SHIPPED / f"{name}.toml").read_bytes()
        for encoded in SAVED_AS.values():
            (tmp_path / "own.toml").write_bytes(data := encoded(shipped(name)))
            seen = files.opened(tmp_path, "own.toml")
            assert files.save(tmp_path, "copy", seen.text, seen).data == data
            (tmp_path / "copy.toml").unlink()


@pytest.mark.parametrize("encoded", SAVED_AS.values(), ids=SAVED_AS)
def test_an_edit_keeps_the_rest_of_the_file_as_it_was_saved(tmp_path, encoded):
    text = "# Set in 2019\n" + shipped("shaper").replace(
        '"200 to 300 by 25"', '"200 to 300 by 25"  # long enough'
    )
    (tmp_path / "own.toml").write_bytes(encoded(text))
    hand = Hand(tmp_path, "own.toml")
    hand.set("rod: RS", 275)
    hand.do("save")
    assert (tmp_path / "own.toml").read_bytes() == encoded(text.replace("enough", "enough; drawn at 275"))
    hand.set("rod: RS", 320)
    assert "rod = 320  # long enough\n" in hand.text and "outside the range" in hand.shown["said"]


def test_nobody_elses_file_is_replaced(hand, tmp_path):
    (tmp_path / "theirs.toml").write_text("# theirs")
    assert "already" in hand.attempt("save", name="theirs")
    hand.do("save", name="mine")
    (tmp_path / "mine.toml").write_text(changed := hand.text + "# by hand\n")
    hand.set("crank: OA", 45)
    assert "changed elsewhere" in hand.attempt("save")
    hand.do("open", name="mine.toml")
    hand.do("undo")
    assert "OA = 45" in hand.text and "changed elsewhere" in hand.attempt("save")
    assert [(tmp_path / name).read_text() for name in ("theirs.toml", "mine.toml")] == ["# theirs", changed]
    assert "Name the file" in hand.attempt("save", name="../up")


def test_a_shipped_family_is_never_written(tmp_path, monkeypatch):
    (tmp_path / "shaper.toml").write_text(text := shipped("shaper"), encoding="utf-8")
    monkeypatch.setattr(files, "SHIPPED", tmp_path)
    hand = Hand(tmp_path, "shaper")
    hand.set("rod: RS", 275)
    assert "come with the course" in hand.attempt("save")
    assert (tmp_path / "shaper.toml").read_text(encoding="utf-8") == text


def test_a_reload_takes_up_the_sketch_and_its_undo(hand, tmp_path):
    again = Hand(tmp_path)
    assert again.text == hand.text and again.shown["scene"] == hand.shown["scene"]
    again.do("undo")
    assert "60 rpm" in again.text
    # The first window still shows the old speed.
    assert "had changed" in hand.attempt("set", of="Sizes", key="crank: OA", value="45")
    assert hand.text == again.text


def test_a_saved_file_that_was_then_edited_by_hand_opens_as_it_now_is(tmp_path):
    (tmp_path / "own.toml").write_text(shipped("shaper"), encoding="utf-8")
    Hand(tmp_path, "own.toml")
    (tmp_path / "own.toml").write_text(shipped("wedge"), encoding="utf-8")
    assert Hand(tmp_path, "own.toml").text == shipped("wedge")


def test_a_damaged_memory_is_set_aside(hand, tmp_path):
    hand.bench.history.path.write_text("{")
    assert not Bench(tmp_path).sketch.places
    assert hand.bench.history.path.with_suffix(".unreadable").read_text() == "{"


def test_a_late_gesture_reaches_nothing_else(hand):
    spots, sheet = [hand.spot("B"), hand.spot(200j)], hand.shown["sheet"]
    hand.set("point B: Delete")
    assert "no longer there" in hand.attempt("draw", tool="link", spots=spots)
    assert "no longer there" in hand.attempt("set", of="Sizes", key="rocker: QB", value="9")
    hand.do("open", name="four-bar-velocities")
    assert "had changed" in hand.attempt("draw", tool="link", spots=spots, sheet=sheet)


def test_it_says_what_is_free_or_over_fixed(tmp_path):
    hand, said = Hand(tmp_path).four_bar(), []
    for _ in range(3):
        hand.do("undo")
        said.append(hand.shown["standing"])
    assert "Choose the driver" in said[0] and "2 ways. Only one joint holds the coupler" in said[1]
    for _ in range(3):
        hand.do("redo")
    hand.draw("link", "A", "Q")
    assert "over-fixed" in hand.shown["standing"]
    hand.set("crank drives: Delete")
    assert "locked" in hand.shown["standing"]


def test_sizes_that_do_not_reach_on_the_way_keep_the_assembly(hand):
    hand.set("point B: Other assembly")
    below = hand.now.position("B")
    hand.set("frame: Q x", 900)
    assert "cannot reach" in hand.shown["standing"]
    hand.set("frame: Q x", "0.15 m")
    assert below[1] < 0 and hand.now.position("B") == pytest.approx(below)


def test_dragging_poses_it_or_takes_the_other_assembly(hand):
    hand.draw("move", "A", 27j, position=90)
    assert "angle = 90" in hand.text and hand.now.position("B")[1] > 0
    hand.draw("move", "B", 72 - 45j, position=150)
    assert "angle = 90" in hand.text and hand.now.position("B")[1] < 0


def test_a_plate_is_typed_a_side_at_a_time(hand):
    hand.draw("plate", "coupler", 60 + 70j)
    hand.set("coupler: AC", 300)
    assert "cannot make this shape" in hand.shown["standing"]
    hand.set("coupler: BC", 200)
    assert np.hypot(*hand.now.position("C", "B")) == pytest.approx(0.2)
    hand.set("point C: on the coupler", "on AB, from A")
    for length, order in ((200, "ABC"), (50, "ACB")):
        hand.set("coupler: AC", length)
        assert read(hand.text)["links"]["coupler"] == {"AB": 150, "AC": length, order: "straight"}


def test_a_crank_drawn_towards_its_pivot_is_measured_from_it(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("link", 0j, 40j)
    hand.draw("pivot", "B")
    hand.draw("driver", "crank")
    assert "{ B = [0, 0] }\ncrank = { BA = 40 }" in hand.text and "angle = 270" in hand.text


@pytest.mark.parametrize("typed", ["", "abc", "-5", "0", "5 kg", "1/0", "1,200", "1e400"])
def test_a_bad_length_changes_nothing(hand, typed):
    text = hand.text
    assert "fault in" not in hand.attempt("set", of="Sizes", key="crank: OA", value=typed)
    assert hand.text == text


@pytest.mark.parametrize(
    ("key", "typed", "written"),
    [
        ("crank: OA", "42,5", "OA = 42.5"),
        ("crank: OA", "2 in", "OA = 50.8"),
        ("crank drives: angle", "atan(3,4)", "angle = 36.8699"),
        ("crank drives: angle", "30° cw", "angle = -30"),
        ("crank drives: speed", "90", '"90 rpm clockwise"'),
        ("crank drives: speed", "0,5 rad/s anti-clockwise", '"0.5 rad/s anticlockwise"'),
        ("crank drives: acceleration", "12", '"12 rad/s^2 clockwise"'),
        ("point B: force on it", "2kN", '"2 kN"'),
    ],
)
def test_sizes_are_read_as_people_type_them(hand, key, typed, written):
    hand.set(key, typed)
    assert written in hand.text


def test_the_statement_and_the_parts_follow_sizes_and_names(hand):
    hand.ask("point B", "velocity of B")
    hand.type(
        {"crank: OA": 45, "frame: Q y": -20, "point B: name": "a", "crank drives: speed": "9 rad/s ccw"}
    )
    hand.do("save", name="mine")
    variant = load_family(hand.folder / "mine.toml").variant(1)
    for words in (
        "crank OB is 45 mm",
        "150 mm to the right of O and 20 mm below it",
        "9 rad/s anticlockwise",
    ):
        assert words in variant.statement
    assert variant.parts[1].name == "v_A"
    assert variant.parts[1].value == pytest.approx(np.hypot(*hand.now.velocity("A")))


def test_a_reworded_statement_is_kept_and_still_takes_the_sizes(hand):
    hand.ask("point B", "velocity of B")
    assert "{crnk}" in hand.attempt("set", of="Problem", key="statement: words", value="OA is {crnk}.")
    hand.set("statement: words", "OA is {crank} mm, at {speed} rpm.", "Problem")
    hand.set("crank: OA", 45)
    assert not hand.shown["said"]
    hand.set("crank drives: speed", "9 rad/s")
    assert "your own words" in hand.shown["said"] and "OA is {crank} mm, at {speed} rpm." in hand.text
    hand.set("statement: Draft it again", tab="Problem")
    assert "steady {speed} rad/s" in " ".join(hand.text.split())


def test_a_deleted_point_takes_its_questions_and_givens(hand):
    hand.draw("plate", "coupler", 60 + 70j)
    hand.ask("point C", "velocity of C")
    hand.set("point C: Delete")
    table = read(hand.text)
    assert table["parts"] == ["velocity polygon"] and "v C" in hand.shown["said"]
    assert "ac" not in table["givens"] and "AC" not in table["statement"]


def test_a_ladder_is_measured_from_the_corner_in_the_books_units(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("link", 40 - 30j, -40 + 30j)
    hand.draw("slider", "A", 80 - 30j)
    hand.draw("slider", "B", -40 + 60j)
    hand.draw("driver", "A")
    hand.type({"units: lengths are in": "ft", "rod: AB": 16, "slider drives: speed": -6})
    hand.set("link 2, the rod: its angle now", 150)
    assert hand.now.position("B") == pytest.approx([0, 8 * 0.3048])
    assert hand.now.omega("rod") == pytest.approx(-6 / 8)


def test_a_cylinder_raises_a_boom(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("pivot", 0j)
    hand.draw("link", "O", 100 + 0j)
    hand.draw("cylinder", 100 - 50j, "A")
    hand.draw("driver", "piston")
    hand.type({"crank: OA": 2000, "piston drives: speed": "200 mm/s"})
    assert hand.now.omega("crank") == pytest.approx(0.1)


def test_gears_and_racks_follow_their_radii(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("gear", 0j, 60 + 0j)
    hand.draw("driver", "pinion")
    hand.type(
        {f"gear rolls on pinion: radius of {name}": size for name, size in (("pinion", 75), ("gear", 200))}
    )
    hand.draw("wheel", "Q", hand.spot("Q")["x"] - 30j)
    hand.set("gear rolls on rack: radius", 40)
    assert hand.now.position("Q") == pytest.approx([0.275, 0])
    assert hand.now.velocity("A") == pytest.approx([-2 * np.pi * 75 / 200 * 0.04, 0])


def test_a_planet_is_told_its_angle_when_it_becomes_a_problem(tmp_path):
    hand = Hand(tmp_path)
    hand.draw("pivot", 0j)
    hand.draw("link", "O", 50 + 30j)
    for _ in ("sun", "ring"):
        hand.draw("gear", "O", "A")
    hand.draw("plate", "planet", 50 + 50j)
    hand.draw("driver", "sun")
    hand.ask("point B", "velocity of B")
    assert hand.now.omega("arm") == pytest.approx(hand.now.omega("sun") * 20 / (20 + 60))
    assert "OA is at {angle}° and AB is at {planet_angle}°" in " ".join(hand.text.split())


@pytest.mark.parametrize("text", ["links = 3", "parts = 4", "[links]\nground = 'O'\ncrank = { OA = '{q}' }"])
def test_text_that_is_no_mechanism_can_be_mended_or_undone(hand, text):
    first = hand.text
    assert "not valid TOML" in hand.attempt("text", value="x =", was=first)
    hand.do("text", value=text, was=first)
    assert "Mend it under File" in hand.shown["standing"]
    hand.do("undo")
    assert hand.text == first


def test_a_question_joins_parts_that_have_headings(hand):
    hand.ask("point B", "velocity of B")
    text = hand.text.replace('parts = ["velocity polygon", "v B"]\n', "") + '\n[[parts]]\nask = "v B"\n'
    hand.do("text", value=text, was=hand.text)
    hand.ask("link rocker", "angular velocity")
    assert hand.text == text + '\n[[parts]]\nask = "omega rocker"\n'


def test_the_problem_goes_with_the_last_link(tmp_path):
    hand = Hand(tmp_path)
    blank = hand.text
    hand.draw("link", 0j, 40j)
    hand.ask("nothing", "freedom")
    hand.set("link 2, the coupler: Delete")
    assert hand.text == blank


def test_one_press_puts_it_in_an_assignment_once(hand):
    course = Course.create(hand.folder)
    assert "Nothing is asked" in hand.attempt("assign", assignment=NEW_ASSIGNMENT)
    hand.ask("point B", "velocity of B")
    hand.do("assign", assignment=NEW_ASSIGNMENT)
    assert "same numbers" in hand.shown["said"]
    hand.do("assign", assignment="hw1")
    hand.do("assign", assignment="hw1", name="second")
    problems = read_assignment(course.assignment_file("hw1")).problems
    assert [each.family for each in problems] == ["mechanism.toml", "second.toml"]
