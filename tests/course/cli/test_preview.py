from click.testing import CliRunner

from assignments.authoring.catalogue import catalogue
from assignments.authoring.family import family_names
from course.cli import kinematics
from kinematics_core import InputError
from tests.assignments.authoring.test_family_file import TEXT
from tests.assignments.authoring.test_parts import GEARS


def preview(*arguments):
    return CliRunner().invoke(kinematics, ["preview", *map(str, arguments)])


def test_with_no_family_it_lists_them():
    listed = preview().output
    assert all(name in listed for name in family_names())
    assert "omega_rocker" in listed
    assert listed.index("Lesson 3: Rubbing") < listed.index("engine-rubbing") < listed.index("Lesson 4")


def test_it_tests_an_instructors_own_family_and_writes_a_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.toml").write_text(TEXT.replace("The crank", "<script>The crank"), encoding="utf-8")
    for _ in range(2):  # the second run replaces its own page
        result = preview("own.toml", "--variants", 4)
        assert result.exit_code == 0
    assert "ok    Exact answers score" in result.output
    page = (tmp_path / "own-preview.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert "wrong-length" in page
    assert "<script>" not in page


def test_it_never_replaces_another_file(tmp_path):
    notes = tmp_path / "notes.html"
    notes.write_text("mine", encoding="utf-8")
    assert isinstance(preview("crank-pin", "--output", notes).exception, InputError)
    assert notes.read_text(encoding="utf-8") == "mine"


def test_it_fails_on_a_given_that_no_key_follows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gears.toml").write_text(GEARS, encoding="utf-8")
    refusal = preview("gears.toml").exception
    assert isinstance(refusal, InputError)
    assert "'phase'" in str(refusal)


def test_one_page_shows_every_family_with_its_figure(tmp_path):
    assert preview("--output", tmp_path / "all.html").exit_code == 0
    page, families = (tmp_path / "all.html").read_text(encoding="utf-8"), catalogue()
    assert all(f'family = "{name}"' in page for name in family_names())
    assert page.count("<article") == len(families)
    assert page.count("<svg") == sum(bool(family.table) for family in families)
