import cmath
import ctypes
import io
import itertools
import json
import math
import re

import matplotlib
import openpyxl
import pytest
from pypdfium2 import PdfDocument
from pypdfium2 import raw as pdfium

from assignments.handouts.pdf import A4, LETTER, Document, prose
from assignments.roster.students import Student
from assignments.spreadsheets.rows import csv_text
from autograder.grade import grade
from autograder.intake.collecting import Settlements, collect
from autograder.intake.typed_in import blank_workbook
from autograder.marking import mark
from autograder.reports.print_run import band_words, write_papers
from kinematics_core import centre_construction
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, standing, worked

pytestmark = pytest.mark.slow

MM = 25.4 / 72
CLASS = [Student("007", "Zoë $x^$ Müller"), Student("008", "=1+1"), Student("009", "王伟")]


@pytest.fixture
def issued(tmp_path):
    return make_course(tmp_path, CLASS)


def printed_paths(pdf):
    """For each page, the corners of each path in millimetres with y upwards, as another program reads them."""
    return [[*map(corners, page.get_objects([pdfium.FPDF_PAGEOBJ_PATH]))] for page in PdfDocument(pdf)]


def corners(path):
    found, x, y = [], ctypes.c_float(), ctypes.c_float()
    for index in range(pdfium.FPDFPath_CountSegments(path)):
        pdfium.FPDFPathSegment_GetPoint(pdfium.FPDFPath_GetPathSegment(path, index), x, y)
        found.append(complex(*path.get_matrix().on_point(x.value, y.value)) * MM)
    return found


def printed_text(pdf):
    return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in PdfDocument(pdf)).split())


@pytest.mark.parametrize("size", [A4, LETTER])
def test_the_printed_configuration_measures_true(issued, size):
    with matplotlib.rc_context({"savefig.bbox": "tight", "figure.autolayout": True}):
        folder = write_papers(issued, CLASS[:1], size)
    pdf = (folder / "sheets" / "007.pdf").read_bytes()
    (box,) = set(re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf))
    assert [float(side) * MM for side in box] == pytest.approx(size, abs=0.01)
    pages = printed_paths(pdf)
    assert len(pages) == 4
    for page, view in zip(pages[1::2], issued.views("007"), strict=True):
        strokes = [end - start for path in page for start, end in itertools.permutations(path, 2)]
        scene, now = view.scene(), view.now
        under, over = map(float, re.search(r"scale ([\d.]+) : ([\d.]+)", scene.svg()).groups())
        joints = [now.point(name).position for name in "ABC" if name in now.mechanism.points]
        links = [(end - start) * 1000 * under / over for start, end in itertools.pairwise(joints)]
        for expected in [*links, 100]:  # and the ruler
            assert min(abs(stroke - expected) for stroke in strokes) < 0.02


def test_a_centres_sheet_leaves_room_for_the_centres(tmp_path):
    issued = make_course(tmp_path, "abc", 'title = "Centres"\n[[problems]]\nfamily = "four-bar-centres"')
    folder = write_papers(issued, issued.course.students)
    for student in "abc":
        now = issued.views(student)[0].now
        a, b = now.point("A").position, now.point("B").position
        # The crank, as printed, gives the scale and the place of everything else.
        page = printed_paths((folder / f"sheets/{student}.pdf").read_bytes())[1]
        lines = [line for path in page for line in itertools.permutations(path, 2) if line[0] != line[1]]
        along = [line for line in lines if abs(cmath.phase((line[1] - line[0]) / (b - a))) < 1e-3]
        start, end = max(along, key=lambda line: abs(line[1] - line[0]))
        for centre in centre_construction(now).points.values():
            printed = start + (centre - a) * (end - start) / (b - a)
            assert 5 < printed.real < 205 and 15 < printed.imag < 280


def test_the_keys_bands_are_where_full_marks_end(issued):
    variant, policy = issued.variants("007")[0], issued.problems[0].policy
    for part in (part for part in variant.parts if part.kind == "quantity"):
        low, high = map(float, re.match(r"([\d.]+) .*?to ([\d.]+)", band_words(part, policy)).groups())
        right = right_answers(issued, "007")[next(s.name for s in issued.slots if s.part == part.name)]
        for value, full in (
            (low * 1.002, True),
            (high * 0.998, True),
            (low * 0.998, False),
            (high * 1.002, False),
        ):
            marks = mark(variant, {part.name: re.sub(r"^[\d.]+", f"{value:.6f}", right)}, policy)
            assert (next(m for m in marks if m.part == part.name).credit == 1) == full


def test_answers_come_back_through_the_spreadsheet_and_can_be_corrected(issued):
    path = write_papers(issued, CLASS[2:], one_file=True) / "answers.xlsx"
    book = openpyxl.load_workbook(path)
    sheet = book["Answers"]
    assert (sheet["A2"].value, sheet["B3"].data_type, sheet["E2"].number_format) == ("007", "s", "@")
    sheet["D3"] = "yes"
    right = list(right_answers(issued, "007").values())
    for answers, score in ((right[:-1], 20 - issued.slots[-1].points), (right, 20)):
        for column, answer in enumerate(answers, 5):
            sheet.cell(2, column, answer)
        book.save(path)
        write_papers(issued, [])
        collect(issued.course, "hw", path)
        grade(issued.course, "hw")
        found = [(result.status, result.score) for result in standing(issued).values()]
        assert found == [("graded", pytest.approx(score)), ("graded", 0), ("not submitted", None)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[1].__setitem__(0, "7"), "row 2: '7' is not in the class.*leading zeros"),
        (lambda rows: rows.append(rows[1]), "rows 2 and 5"),
        (lambda rows: rows[1].__setitem__(2, "hw2"), "answers to 'hw2'"),
        (lambda rows: rows[0].__setitem__(5, "Column F"), r"needs one column '1\(b\)"),
    ],
)
def test_a_faulty_spreadsheet_is_refused_whole(issued, tmp_path_factory, change, message):
    path = tmp_path_factory.mktemp("sheet") / "answers.xlsx"
    path.write_bytes(blank_workbook(issued, CLASS))
    rows = [list(row) for row in openpyxl.load_workbook(path).active.values]
    rows[1][4] = rows[2][4] = "4,8 rad/s cw"
    change(rows)
    path.with_suffix(".csv").write_text(csv_text(rows), encoding="utf-16", newline="")
    with pytest.raises(InputError, match=message):
        collect(issued.course, "hw", path.with_suffix(".csv"))
    assert not list(issued.course.root.glob("submitted/*"))


def test_markdown_prints_as_its_words():
    assert prose("Find **v** of\n*C*, a < b:\n\n- $v_B * r_A * 2$\n- two") == (
        "Find v of C, a < b:\n• $v_B * r_A * 2$\n• two"
    )


def typed_in(issued, folder, row):
    book = openpyxl.load_workbook(io.BytesIO(blank_workbook(issued, CLASS)))
    book.active.cell(row, 5, "4.8 rad/s cw")
    book.save(folder / "answers.xlsx")
    return collect(issued.course, "hw", folder / "answers.xlsx")


def test_a_paper_row_never_displaces_a_notebook_unasked(issued, tmp_path):
    (tmp_path / "007.ipynb").write_text(json.dumps(worked(issued, "007")), encoding="utf-8")
    collect(issued.course, "hw", tmp_path / "007.ipynb")
    assert len(typed_in(issued, tmp_path, 2).matches.doubts) == 2
    grade(issued.course, "hw")
    assert standing(issued)["007"].status == "needs review"
    collect(issued.course, "hw", settlements=Settlements(assign={1: "007"}))
    typed_in(issued, tmp_path, 2)
    grade(issued.course, "hw")
    assert (standing(issued)["007"].status, standing(issued)["007"].score) == ("graded", 20)


def test_answers_moved_off_the_wrong_row_are_pointed_out(issued, tmp_path):
    assert typed_in(issued, tmp_path, 2).emptied == []
    assert typed_in(issued, tmp_path, 3).emptied == ["007"]


def test_an_equation_editor_s_signs_are_printed():
    document = Document()
    document.put("𝜔 ⟂ BC", 20, 40)
    assert printed_text(document.finish()) == "ω ⊥ BC"


DRAWN_AND_CHOSEN = """
[[problems]]
family = "four-bar-polygon"
points = 10
written = { prompt = "How many inputs does it need?", points = 2 }

[[problems]]
family = "theory-centres"
points = 4
"""


def test_drawings_choices_and_marks_by_hand(tmp_path):
    issued = make_course(tmp_path, "abcde", DRAWN_AND_CHOSEN)
    drawing = next(slot for slot in issued.slots if slot.kind == "polygon")
    polygon = next(part for part in issued.variants("a")[0].parts if part.name == drawing.part)
    measured = "; ".join(
        f"{name} = {abs(point):.4f} m/s at {math.degrees(cmath.phase(point)):.1f}°"
        for name, point in polygon.points.items()
    )
    typed = {
        "a": {drawing.name: measured, "written_1": "2 points"},
        "b": {drawing.name: "1,5 points", "written_1": "blank"},
        "c": {drawing.name: "1/2", "written_1": "-"},
        "d": {"written_1": "1"},
    }
    names = [part.name for part in issued.slots + issued.written]

    def collected(typed):
        answers = {who: right_answers(issued, who) | own for who, own in typed.items()}
        rows = [["student_id", *names], *([who, *(answers[who].get(n, "") for n in names)] for who in typed)]
        (tmp_path / "answers.csv").write_text(csv_text(rows), encoding="utf-8", newline="")
        collect(issued.course, "hw", tmp_path / "answers.csv")

    with pytest.raises(InputError, match="is given 99 points"):
        collected(typed | {"b": {drawing.name: "99"}})
    collected(typed)
    # The same words in a student's own notebook are no mark.
    hand_in(issued, "e", worked(issued, "e", right_answers(issued, "e") | {drawing.name: "1 of 1 points"}))
    grade(issued.course, "hw")
    found = [result.score if result.status == "graded" else None for result in standing(issued).values()]
    assert found == pytest.approx([16, 14 - drawing.points + 1.5, 14 - drawing.points / 2, None, None])


def test_a_choice_is_printed_with_its_options_in_the_student_s_order(tmp_path, monkeypatch):
    issued = make_course(tmp_path, "a", '[[problems]]\nfamily = "theory-centres"')
    written = []
    monkeypatch.setattr(Document, "write", lambda self, text, *_, **__: written.append(text))
    write_papers(issued, issued.course.students)
    choice = next(part for part in issued.variants("a")[0].parts if part.options)
    letter = "ABCDEFGH"[int(choice.value)]
    assert any(prose(f"({letter}) {choice.options[int(choice.value)]}") in text for text in written)
    assert f"{choice.name}: {letter} [exactly]" in written
    assert not any("configuration and construction" in text for text in written)


def test_a_bare_mark_and_an_empty_written_part_wait_for_a_person(tmp_path):
    text = (
        DRAWN_AND_CHOSEN
        + '[[problems]]\nfamily = "four-bar-centres"\nparts = ["neither_centres"]\npoints = 2'
    )
    issued = make_course(tmp_path, "abcde", text)
    parts = issued.slots + issued.written
    full = {part.name: f"{part.points:g}" for part in parts}
    typed = {
        "a": ("", full),
        "b": ("marks", full),
        "c": ("", right_answers(issued, "c")),
        "d": ("", right_answers(issued, "d") | {"written_1": "blank"}),
        "e": ("yes", {}),
    }

    def scores():
        rows = [[who, said, *(cells.get(name, "") for name in full)] for who, (said, cells) in typed.items()]
        table = csv_text([["student_id", "handed_in", *full], *rows])
        (tmp_path / "answers.csv").write_text(table, encoding="utf-8", newline="")
        collect(issued.course, "hw", tmp_path / "answers.csv")
        grade(issued.course, "hw")
        return [result.score if result.status == "graded" else None for result in standing(issued).values()]

    assert scores() == pytest.approx([None, 18, None, 16, 0])
    typed["a"] = "", full | {"written_1": "2 points"}
    typed["c"][1]["written_1"] = "1 point"
    assert scores() == pytest.approx([None, 18, 17, 16, 0])
    typed["a"] = "Marks", full
    assert scores()[0] == pytest.approx(18)
