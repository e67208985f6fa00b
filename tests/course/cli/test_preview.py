from click.testing import CliRunner

from assignments.authoring.family import family_names
from course.cli import kinematics
from kinematics_core import InputError
from tests.assignments.authoring.test_family_file import TEXT


def preview(*arguments):
    return CliRunner().invoke(kinematics, ["preview", *map(str, arguments)])


def test_with_no_family_it_lists_them():
    listed = preview().output
    assert all(name in listed for name in family_names())
    assert "omega_rocker" in listed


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
