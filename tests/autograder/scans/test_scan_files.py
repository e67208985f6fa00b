"""Files of every kind become pages, and a bad one is refused alone."""

import hashlib

import numpy as np
import pillow_heif
import pypdfium2 as pdfium
import pytest
from PIL import Image

from autograder.scans import files
from autograder.scans.reader import is_scan, read_files
from autograder.scans.readings import Refused
from tests.autograder.scans.pencil import Paper

pytestmark = pytest.mark.slow

ANSWER = ("4", ".8", "1", "e0", " rad/s", " cw")


@pytest.fixture(scope="module")
def page(exam):
    paper = Paper(exam, "st01", "1(b)", shade=0.8)
    paper.fill(*ANSWER)
    return paper.scanned(dpi=150)


def turned(page, path):
    notes = Image.Exif()
    notes[0x0112] = 6
    page.rotate(90, expand=True).convert("RGB").save(path, "JPEG", exif=notes)


def clear(page, path):
    Image.merge("LA", (Image.new("L", page.size, 0), page.point(lambda grey: 255 - grey))).save(path, "PNG")


FORMS = {
    "PDF": lambda page, path: page.save(path, "PDF", resolution=150),
    "a point to a pixel": lambda page, path: page.convert("RGB").save(path, "PDF", resolution=72),
    "EXIF": turned,
    "palette": lambda page, path: page.convert("RGB").quantize(16).save(path, "PNG"),
    "16-bit": lambda page, path: Image.fromarray(np.asarray(page).astype(np.uint16) * 257).save(path, "TIFF"),
    "1-bit": lambda page, path: page.point(lambda g: 255 * (g > 185), "1").save(
        path, "TIFF", compression="group4"
    ),
    "transparent": clear,
    "HEIC": lambda page, path: pillow_heif.from_pillow(page).save(path, enc_params={"preset": "ultrafast"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike_whatever_its_name(exam, page, tmp_path, form):
    FORMS[form](page, path := tmp_path / "scan.jpg")
    (read,) = read_files(exam, [path])
    assert (read.reading.student, read.number) == ("st01", 1)
    assert ("4.81e0 rad/s cw", "") in [(part.text, part.doubt) for part in read.reading.parts.values()]


@pytest.mark.parametrize("form", ["PDF", "TIFF"])
def test_pages_come_in_order_and_black_and_white_is_noticed(exam, page, tmp_path, form):
    others = [Image.new("L", page.size, 250), page.point(lambda grey: 255 * (grey > 185), "1")]
    page.save(path := tmp_path / "pile", form, save_all=True, append_images=others)
    counted = []
    read = list(read_files(exam, [path], lambda pages: (counted.append(n) or n for n in pages)))
    assert [(each.number, each.reading.state) for each in read] == [(1, "known"), (2, "blank"), (3, "known")]
    assert len(counted) == 3
    with files.opened(path) as file:
        assert [file.page(number).two_tone for number in (1, 3)] == [False, True]


def pdf(path, count, side=595):
    document = pdfium.PdfDocument.new()
    for _ in range(count):
        document.new_page(side, side).close()
    document.save(path)


def locked(path):
    pdf(path, 1)
    key = hashlib.sha256(b"").hexdigest()
    lock = f"/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{key}>/U<{key}>>>/Root"
    before, _, after = path.read_bytes().rpartition(b"/Root")
    path.write_bytes(before + lock.encode() + after)


def test_bad_files_are_refused_and_the_rest_is_read(exam, page, tmp_path):
    good = tmp_path / "good.jpg"
    page.save(good)
    makers = {
        "empty": lambda path: path.touch(),
        "not a PDF": lambda path: path.write_text("marks"),
        "damaged": lambda path: path.write_bytes(b"%PDF-1.7\n1 0 obj"),
        "cut short": lambda path: path.write_bytes(good.read_bytes()[:20_000]),
        "password": locked,
        "3,001 pages": lambda path: pdf(path, 3001),
        "mm long": lambda path: pdf(path, 1, 14_000),
        "megapixels": lambda path: Image.new("1", (9000, 9000)).save(path, "PNG"),
        "cannot be opened": lambda path: None,
    }
    for cause, make in makers.items():
        make(tmp_path / cause)
    *refused, last = read_files(exam, [*(tmp_path / cause for cause in makers), good])
    assert all(isinstance(each, Refused) and each.path.name in each.message for each in refused), refused
    assert len(refused) == len(makers) and last.reading.state == "known"


def test_a_photograph_of_working_is_not_a_scan(page, tmp_path):
    page.save(tmp_path / "sheet.png")
    page.crop((200, 200, 1000, 1400)).save(tmp_path / "working.png")
    assert [is_scan(tmp_path / name) for name in ("sheet.png", "working.png", "none.png")] == [
        True,
        False,
        False,
    ]
