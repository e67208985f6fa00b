"""Sheets for scanning, as another program renders and decodes them."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from pypdfium2 import PdfDocument

from assignments.course_folder import Course
from assignments.handouts import lettering
from assignments.handouts.pdf import A4, LETTER
from assignments.issue import issue
from assignments.issued import Issued
from assignments.roster.students import Student
from assignments.scanned.layout import CornerCode
from assignments.scanned.printings import blank_file, find_printing, owner_of
from autograder.marking import mark
from autograder.reports.print_run import write_papers
from course.simulated_scans import Copier, Habits, Phone, simulate_scans
from kinematics_core.errors import InputError
from tests.courses import make_course

EXAM = """
title = "Class test"
[[problems]]
family = "four-bar-centres"
[[problems]]
family = "slotted-lever-coriolis"
written = { prompt = "Why $2\\\\omega v$?", points = 2 }
"""
SHORT = '[[problems]]\nfamily = "four-bar-polygon"'
PER_MM = 150 / 25.4


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    issued = make_course(tmp_path_factory.mktemp("exam"), [Student("st01", "Zoë"), Student("st02")], EXAM)
    write_papers(issued, issued.course.students, scan=True)
    return issued.course.root


@pytest.fixture
def issued(made, tmp_path):
    return Issued.open(Course(shutil.copytree(made, tmp_path / "course")), "hw")


def sheet(issued, student="st01"):
    return issued.course.root / "paper/hw/sheets" / f"{student}.pdf"


def layout(issued):
    return json.loads((issued.course.root / "paper/hw/layout.json").read_bytes())["students"]


def rendered(path, number=1):
    return np.array(PdfDocument(path.read_bytes())[number - 1].render(scale=150 / 72).to_pil().convert("L"))


def words(path):
    return [
        " ".join(page.get_textpage().get_text_bounded().split()) for page in PdfDocument(path.read_bytes())
    ]


def codes(picture):
    return {CornerCode.read(found.text): found.position for found in zxingcpp.read_barcodes(picture)}


def printing_in(issued, path):
    return find_printing(issued.course, next(iter(codes(rendered(path)))))


def darkness(page, at, reach):
    x, y, r = round(at.real * PER_MM), round(at.imag * PER_MM), max(1, round(reach * PER_MM))
    return 1 - page[y - r : y + r, x - r : x + r].mean() / 255


@pytest.mark.parametrize("size", [A4, LETTER])
def test_every_page_is_as_its_record_says(issued, size):
    write_papers(issued, issued.course.students[:1], size, scan=True)
    printing, texts = printing_in(issued, sheet(issued)), words(sheet(issued))
    assert blank_file(issued.course, printing.key).read_bytes() == sheet(issued).read_bytes()
    assert (printing.size, len(texts) % 2) == (size, 0)
    for record, text in zip(printing.pages, texts, strict=True):
        page = rendered(sheet(issued), record.number)
        assert f"page {record.number} of {len(texts)}" in text
        found = codes((page > 128).astype(np.uint8) * 255)
        assert {(code.page, code.corner) for code in found} == {
            (record.number, corner) for corner in range(4)
        }
        for code, position in found.items():
            corner = position.top_left.x / PER_MM, position.top_left.y / PER_MM
            assert corner == pytest.approx(printing.codes[code.corner][:2], abs=0.4)
        assert len(record.dots) >= 24
        assert all(darkness(page, dot, 0.4) > 0.9 and darkness(page, dot, 2) < 0.2 for dot in record.dots)
        edge = round(8 * PER_MM)
        assert (page[edge:-edge, edge:-edge] < 255).sum() == (
            page < 255
        ).sum()  # clear of a printer's margins
        for entry in layout(issued)["st01"].values():
            for row in entry.get("rows", ()) if entry["page"] == record.number else ():
                for at in (complex(box["x"], box["y"]) for box in row):
                    assert darkness(page, at, 1.0) == 0
                    assert all(darkness(page, at + 1.9 * 1j**turn, 0.3) > 0.15 for turn in range(4))


def test_drawings_have_room_and_no_figure_is_behind_its_questions(issued):
    for student, entries in layout(issued).items():
        texts = words(sheet(issued, student))
        for problem, variant in zip(issued.problems, issued.variants(student), strict=True):
            (figure,) = (n for n, text in enumerate(texts, 1) if f"Problem {problem.number}:" in text)
            assert figure % 2 == 0 and "(scale " in texts[figure - 1]
            for slot, part in zip(problem.slots, variant.parts, strict=True):
                entry = entries[slot.label]
                assert entry["page"] >= figure
                for points in (part.points, *(slip.points for slip in part.slips if part.kind == "polygon")):
                    for point in points.values():
                        at = complex(*entry["pole"]) + point.conjugate() * entry["mm_per_unit"]
                        left, top, right, bottom = entry["area"]
                        assert left < at.real < right and top < at.imag < bottom
                if part.kind == "polygon":
                    stated = float(re.search(r"1 cm to ([\d.]+) m/s", texts[entry["page"] - 1])[1])
                    assert stated * entry["mm_per_unit"] == pytest.approx(10)


def test_centres_are_measured_from_the_printed_pivot(issued):
    entry, now = layout(issued)["st01"]["1(b)"], issued.views("st01")[0].now
    page = rendered(sheet(issued), entry["page"])
    for name in "BC":
        place = (now.point(name).position - now.point("A").position).conjugate()
        pin = complex(*entry["pole"]) + complex(place) * entry["mm_per_unit"]
        assert darkness(page, pin, 0.15) < 0.05 and darkness(page, pin, 1.5) > 0.2  # the hole of a pin


def test_the_key_s_polygon_lies_over_the_sheet_s(issued):
    key, entry = issued.course.root / "paper/hw/key.pdf", layout(issued)["st02"]["2(e)"]
    (number,) = (n for n, text in enumerate(words(key), 1) if "Key for st02" in text and "2(e)" in text)
    page, part = rendered(key, number), issued.variants("st02")[1].parts[4]
    for point in (0j, *part.points.values()):
        assert darkness(page, complex(*entry["pole"]) + point.conjugate() * entry["mm_per_unit"], 0.3) > 0.9


def test_a_printing_outlives_whatever_is_printed_after_it(issued):
    course, first = issued.course, printing_in(issued, sheet(issued))
    kept = {path: path.read_bytes() for path in (course.private / "printed").iterdir()}
    write_papers(issued, course.students, scan=True)
    assert printing_in(issued, sheet(issued)) == first

    keys = {first.key, printing_in(issued, sheet(issued, "st02")).key}
    write_papers(issued, course.students[:1], LETTER, scan=True)
    keys.add(printing_in(issued, sheet(issued)).key)
    course.assignment_file("hw").write_text(SHORT, encoding="utf-8")
    replaced = issue(course, "hw", afresh=True).issued
    write_papers(replaced, course.students[:1], scan=True)
    latest = [printing_in(issued, sheet(issued, student)) for student in ("st01", "st02")]
    assert len(keys | {each.key for each in latest}) == 5
    assert {each.edition for each in latest} == {replaced.edition} != {first.edition}
    assert {path: path.read_bytes() for path in kept} == kept


def test_sheets_follow_their_students_when_ids_are_swapped(issued):
    printing = printing_in(issued, sheet(issued))
    one, two = issued.course.students
    issued.course.enrol(
        [replace(one, id="st02", former_ids=("st01",)), replace(two, id="st01", former_ids=("st02",))]
    )
    files = [issued.student_file(student) for student in ("st01", "st02")]
    for path, content in zip(files, [path.read_bytes() for path in reversed(files)], strict=True):
        path.write_bytes(content)
    assert owner_of(issued, printing).name == "Zoë"


def test_one_plain_sheet_leaves_the_others_for_scanning(issued):
    students, notes = issued.course.students, []
    write_papers(issued, students, one_file=True, scan=True)
    whole = sheet(issued).parent.with_suffix(".pdf")
    assert words(whole) == words(sheet(issued)) + words(sheet(issued, "st02"))
    write_papers(issued, students[:1], note=notes.append)
    assert list(layout(issued)) == ["st02"] and "cannot be scanned" in notes[0]
    assert not codes(rendered(sheet(issued))) and codes(rendered(whole))
    write_papers(issued, students)
    assert not codes(rendered(whole)) and not (whole.parent / "layout.json").exists()


def test_a_name_that_no_font_has_stops_nothing_but_a_question_does(tmp_path):
    issued, notes = make_course(tmp_path, [Student("a", "Li \U000f0001")], SHORT), []
    write_papers(issued, issued.course.students, note=notes.append, scan=True)
    assert "name of a" in notes[0] and "?" not in words(sheet(issued, "a"))[0]
    issued.course.assignment_file("hw").write_text(f'title = "Test \U000f0001"\n{SHORT}', encoding="utf-8")
    with pytest.raises(InputError, match=r"No font.*U\+F0001"):
        write_papers(Issued.open(issued.course, "hw"), issued.course.students)


def test_a_letter_that_the_usual_font_lacks_comes_from_an_installed_one(monkeypatch):
    other = lettering._usual(False).replace("DejaVuSans.ttf", "STIXGeneral.ttf")
    monkeypatch.setattr(lettering, "_installed", lambda: [__file__, other])
    before, letter = lettering.runs("AB \u2316")
    assert before.text == "AB " and letter.width > 0.3 and letter.outline.endswith(" f")


def test_a_picture_in_a_statement_is_printed(tmp_path):
    Image.new("L", (400, 200), 100).save(tmp_path / "chain.png")
    (tmp_path / "own.toml").write_text(
        'title = "Own"\nstatement = "Look: ![A chain](chain.png) Now answer."\n'
        'parts = [{ prompt = "Which?", options = ["one", "two"], answer = "one" }]\n',
        encoding="utf-8",
    )
    issued = make_course(tmp_path, "a", '[[problems]]\nfamily = "own.toml"')
    for scan, number in ((False, 1), (True, 2)):
        write_papers(issued, issued.course.students, scan=scan)
        assert (rendered(sheet(issued, "a"), number) == 100).sum() / PER_MM**2 == pytest.approx(
            120 * 60, rel=0.02
        )
        assert "Look: Now answer." in words(sheet(issued, "a"))[number - 1]


def test_the_simulator_draws_what_its_students_mean(issued, tmp_path):
    habits = Habits(0, 0, {("st01", "2(e)"): "wrong step"})
    done = simulate_scans(issued, tmp_path / "a", Copier(150), habits, students=["st01"], lost={("st01", 1)})
    scans = PdfDocument(done.files[0].read_bytes())
    for true, page in zip(done.pages, scans, strict=True):
        assert {code.page for code in codes(page.render(scale=150 / 72).to_pil())} == {true.page} != {1}
    lost = [
        slot.label
        for problem, variant in zip(issued.problems, issued.variants("st01"), strict=True)
        for answers in [{slot.part: done.meant["st01"][slot.label].text for slot in problem.slots}]
        for slot, given in zip(problem.slots, mark(variant, answers), strict=True)
        if given.credit < 1
    ]
    assert lost == ["2(e)"]
    again = simulate_scans(issued, tmp_path / "b", Phone(60), habits, students=["st01"])
    assert again.meant == done.meant and len(again.files) == len(done.pages) + 1
