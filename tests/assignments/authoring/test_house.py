"""An author's own words, units and pictures."""

import io
import re

import pytest
from PIL import Image

from assignments.authoring.family import family_from_text, load_family
from assignments.authoring.notes import checked
from assignments.handouts.statement import paragraphs_html
from assignments.variants import pictures
from assignments.variants.policy import USUAL
from assignments.variants.problem import problem
from autograder.feedback.page import problem_html
from autograder.marking import mark, model_answer
from course.worksheet.spec import problem_spec
from kinematics_core import InputError
from tests.assignments.authoring.test_family_file import TEXT
from tests.assignments.authoring.test_parts import family

FEET = """
title = "A press"
statement = "The ram B moves left at 3 ft/s, against 200 lbf at A. The pin A is 0.1 ft across."
length_unit = "ft"
parts = ["velocity polygon", "v A", "rubbing A", "power", "force", { ask = "v A", name = "again", unit = "ft/min" },
    { prompt = "Find the moment.", formula = "400", unit = "ft lb" }]
links = { ground = "O", crank = { OA = 1 }, rod = { AB = 3 }, ram = "B" }
slides = [{ link = "ram" }]
drivers = [{ slide = "ram", position = 3, speed = "-3 ft/s" }]
loads = [{ point = "A", force = "200 lbf", angle = 0 }]
pins = { A = 0.1 }
near = { A = [0.2, 1] }
"""


def prompts(*changes, former=False):
    own = family(TEXT, *changes)
    return [part.prompt for part in family_from_text("own", own.text, former=former).parts]


def test_a_prompt_is_shown_as_it_is_written():
    own = '"omega rocker"', '{ ask = "omega rocker", prompt = "Trouver ω." }'
    assert prompts(*own)[1] == "Trouver ω."
    assert prompts(*own, former=True)[1] == "Trouver ω. Give its sense."
    assert "See that it asks for the sense" in checked(family(TEXT, *own))[0]
    assert checked(family(TEXT, *own, "ω.", "ω et son sens.")) == []


@pytest.mark.parametrize(
    ("name", "said"),
    [("arm1", "arm"), ("r2", "link"), ("out_lk", "link"), ("bar_b", "bar"), ("treadle", "link")],
)
def test_a_prompt_leaks_no_name_from_the_file(name, said):
    assert f"of the {said} DC." in prompts("rocker", name)[1]
    assert f"of the {name.replace('_', ' ')} DC." in prompts("rocker", name, former=True)[1]


def test_a_name_that_the_statement_uses_is_no_leak():
    assert "the treadle DC" in prompts("rocker", "treadle", " rpm.", " rpm, worked by a treadle.")[1]


def test_a_problem_in_feet_is_asked_and_explained_in_feet():
    variant = family(FEET).variant(1)
    asked = ["ft/s", "ft/s", "ft/s", "hp", "lbf", "ft/min", "lbf*ft"]
    assert [part.unit for part in variant.parts] == asked
    assert [unit["label"] for unit in problem_spec(problem(variant))["parts"][4]["units"]] == [
        "lbf",
        "N",
        "kN",
    ]
    marks = mark(variant, {part.name: model_answer(part) for part in variant.parts})
    assert {each.credit for each in marks} == {1}
    assert variant.parts[6].value == pytest.approx(542.33, abs=0.01)
    marks = mark(variant, {"velocity_polygon": "a = (-1, 1) ft/s; b = (-3, 0) ft/s", "v_A": "1 ft/s"})
    words = re.sub("<[^>]*>", " ", problem_html(variant, marks, USUAL))
    assert "3.00 ft/s" in words and "lbf·ft/s" in words
    assert not re.search(r"\d (m|m/s|N|W)\b", words)
    assert family_from_text("own", FEET, former=True).parts[4].unit == "N"


def test_a_unit_must_suit_its_quantity():
    with pytest.raises(InputError, match="'lbf' is not a unit for this"):
        family(FEET, "ft/min", "lbf")


def picture(path, size=(300, 200), mode="RGB", **options):
    Image.new(mode, size).save(path, **options)


def pictured(folder, markdown):
    path = folder / "own.toml"
    path.write_text(
        TEXT.replace('"The crank is', f"'{markdown} The crank is").replace('rpm."', "rpm.'"), "utf-8"
    )
    return load_family(path)


@pytest.mark.parametrize(
    "written", ["fig (1).png", "<fig (1).png>", 'fig%20(1).png "A title"', r".\fig (1).png"]
)
def test_a_picture_is_embedded_however_it_is_named(tmp_path, written):
    picture(tmp_path / "fig (1).png")
    variant = pictured(tmp_path, f'See ![a "<b>" chain]({written}) *here*.').variant(1)
    html = paragraphs_html(variant.statement, variant.pictures)
    assert '<img src="data:image/png;base64,' in html and 'alt="a &quot;&lt;b&gt;&quot; chain"' in html
    assert "!" not in html and "<em>here</em>" in html


def test_a_photograph_is_turned_upright_and_made_small(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    picture(tmp_path / "book.jpg", (4000, 2000), "CMYK", exif=exif)
    picture(tmp_path / "clear.png", mode="RGBA")
    own = pictured(tmp_path, "![](book.jpg) ![](clear.png)")
    book, clear = (
        each.pixels() for each in pictures.pieces(own.statement, own.pictures) if not isinstance(each, str)
    )
    assert (book.size, clear.getpixel((0, 0))) == ((800, 1600), (255, 255, 255))


def test_a_given_can_choose_the_picture(tmp_path):
    for name in ("clockwise", "anticlockwise"):
        picture(tmp_path / f"{name}.png")
    variant = pictured(tmp_path, "![]({sense}.png)").variant(1)
    assert len(variant.pictures) == 2
    assert paragraphs_html(variant.statement, variant.pictures).count("<img") == 1


@pytest.mark.parametrize(
    ("name", "said"),
    [("gone.png", "missing"), ("../up.png", "outside"), ("%2e%2e/up.png", "outside"), (r"C:\up.png", "outside"),
     ("https://example.org/a.png", "web"), ("heavy.png", "5 MB"), ("wide.png", "million pixels"),
     ("words.png", "PNG or a JPEG"), ("cut.png", "PNG or a JPEG")],
)  # fmt: skip
def test_a_picture_that_cannot_be_used_stays_a_link_with_a_note(tmp_path, name, said):
    folder, whole = tmp_path / "course", io.BytesIO()
    folder.mkdir()
    picture(tmp_path / "up.png")
    picture(whole, format="png")
    if name == "wide.png":
        picture(folder / name, (7000, 6000), "1")
    for file, data in {
        "heavy.png": bytes(6 * 10**6),
        "words.png": b"<svg/>",
        "cut.png": whole.getvalue()[:80],
    }.items():
        (folder / file).write_bytes(data)
    own = pictured(folder, f"![the chain]({name})")
    (note,) = checked(own.pick([own.parts[0].name]).pick([own.parts[0].name]))
    assert re.search(f"only a link.*'{re.escape(name)}'.*{said}", note)
    variant = own.variant(1)
    html = paragraphs_html(variant.statement, variant.pictures)
    assert re.match(r'<p><a href="[^"]+">the chain</a> The crank', html) and "<img" not in html


def test_a_link_with_no_words_shows_its_address_and_runs_no_script():
    assert '">https://example.org/a.png</a>' in paragraphs_html("![](https://example.org/a.png)")
    assert "<a" not in paragraphs_html("![see](javascript:alert(1))")
