"""Feedback in bulk: to whose account a page goes, and whether it opens under the name that it is given."""

import io
import os
import zipfile

import nbformat
import pytest

from assignments.roster.students import read_roster
from tests.courses import make_course
from tests.platforms import ONE_PROBLEM, ROSTERS, Office, entry_name, notebook_of, zipped


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(
        tmp_path_factory.mktemp("model"), read_roster(ROSTERS["canvas"]), ONE_PROBLEM
    ).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def returned(office, to="canvas"):
    office("grade", "hw")
    said = office("feedback", "hw", "--to", to)
    with zipfile.ZipFile(office.root / f"exports/hw-feedback-{to}.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}, said


def test_canvas_feedback_opens_under_the_name_of_the_upload(office):
    names = [entry_name("canvas", n, file) for n, file in enumerate(["hw.ipynb", "My.ZIP", "hw.ipynb.txt"])]
    work = [notebook_of(office.issued, f"st0{n}") for n in (1, 2, 3)]
    office.collect(dict(zip(names, [work[0], zipped({"a/hw.ipynb": work[1]}), work[2]], strict=True)))
    office("score", "hw", "st01", "1(a)", 1, "--comment", "<script>$1 and $2\n\n# Good")
    files, _ = returned(office)
    assert list(files) == names

    book = nbformat.reads(files[names[0]].decode(), 4)
    nbformat.validate(book)
    shown = book.cells[-1].source
    assert {cell.cell_type for cell in book.cells} == {"markdown"}
    assert "Zoë Müller" in shown and "5.5 / 6" in shown and "&lt;script&gt;" in shown and "<img" in shown
    assert not {"$", "\n"} & set(shown) and "<svg" not in shown
    assert b"(st02)" in zipfile.ZipFile(io.BytesIO(files[names[1]])).read("feedback.html")
    text = files[names[2]].decode("utf-8-sig")
    assert "(st03)" in text and "6 / 6" in text and "<div" not in text


@pytest.mark.parametrize("to", ["canvas", "moodle", "brightspace"])
def test_a_page_goes_to_no_account_but_its_owner_s(office, to):
    own, other = entry_name(to, 0), entry_name(to, 0, "friend.ipynb")
    office.collect({own: notebook_of(office.issued, "st01"), other: notebook_of(office.issued, "st04")})
    listed = office("collect", "hw", "--list").split("\n")
    (number,) = {line.split()[0] for line in listed if "friend.ipynb" in line}
    office("collect", "hw", "--assign", f"{number}=st04")
    files, said = returned(office, to)
    (page,) = files.values()
    assert b"(st01)" in page and b"st04" not in page and "by hand yourself: st04" in said


def test_a_type_of_file_that_a_page_cannot_be_is_named(office):
    files = {entry_name("canvas", 0): notebook_of(office.issued, "st01")}
    office.collect(files | {entry_name("canvas", 1, "hw.docx"): notebook_of(office.issued, "st02")})
    sent, said = returned(office)
    assert list(sent) == list(files) and "by hand yourself: st02" in said


def test_pages_dated_1970_are_zipped(office):
    office.collect({entry_name("moodle", 0): notebook_of(office.issued, "st01")})
    before, _ = returned(office, "moodle")
    for path in office.root.glob("feedback/*/hw/*"):
        os.utime(path, (0, 0))
    assert returned(office, "moodle")[0] == before
    office("feedback", "hw", "--zip")
