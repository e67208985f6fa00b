"""Where the history's features meet: decisions taken back out of order, old copies, retries and platforms."""

import shutil
import zipfile

import pytest
from nbgrader.api import Gradebook

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import Student
from kinematics_core.errors import InputError
from tests.course.test_desk_actions import Sitting
from tests.courses import make_course, right_answers
from tests.platforms import ONE_PROBLEM, Office, notebook_of, zipped

pytestmark = pytest.mark.slow

CLASS = [Student("ann", "Ann Lee"), Student("ravi1", "Ravi Kumar"), Student("ravi2", "Ravi Kumar")]
ON_TIME, LATER, LATE = (f"HW_ann_attempt_2027-{day}-09-00-00_hw.ipynb" for day in ("02-26", "02-27", "03-02"))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), CLASS, ONE_PROBLEM).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def work(office, who="ann", **answers):
    return notebook_of(office.issued, who, right_answers(office.issued, who) | answers)


def ann(office):
    return office.outcomes()["ann"]


def last_entry(office):
    return office("history").splitlines()[-1].split()[0]


def test_a_mark_given_under_full_marks_outlives_them(office):
    office.collect({ON_TIME: work(office)})
    assert ann(office) == 6
    office("full-marks", "hw", "1(a)", "--yes")
    entry = last_entry(office)
    office("score", "hw", "ann", "1(a)", 0.5)
    office("undo", entry)
    assert ann(office) == 5


@pytest.mark.parametrize(("word", "score"), [(("--ignore", 2), 4.5), (("--time", "2=2027-03-09T09:00"), 4.5)])
def test_a_word_on_a_file_holds_while_any_download_has_it(office, word, score):
    files = {ON_TIME: work(office, v_C=""), LATER: work(office)}
    office.collect(files)
    first = last_entry(office)
    office("collect", "hw", *word)
    office.collect(files)
    assert ann(office) == score
    office("undo", first)
    assert ann(office) == score


def test_undo_says_whose_work_has_gone(office):
    office.collect({ON_TIME: work(office)})
    office("grade", "hw")
    said = office("undo")
    assert "Now “not submitted”: ann." in said and "No score moved" not in said


@pytest.mark.parametrize("command", ["collect", "excuse"])
def test_undo_passes_over_an_earlier_mark_from_the_formgrader(office, command):
    office.collect({ON_TIME: work(office)})
    office("grade", "hw")
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        book.find_grade("v_C", "hw", "hw", "ann").manual_score = 0.5
        book.db.commit()
    if command == "collect":
        office.collect({ON_TIME.replace("ann", "ravi1"): work(office, "ravi1")})
    else:
        office("excuse", "hw", "ravi1")
    office("undo")
    assert list(office.outcomes().values()) == [5, "not submitted", "not submitted"]


def test_an_old_copy_of_collected_work_does_not_replace_the_new(office):
    office.collect({ON_TIME: work(office, v_C="")})
    old = shutil.copytree(office.root / "submitted", office.folder / "old")
    office.collect({LATER: work(office)})
    before = office.rows()
    shutil.copytree(old, office.root / "submitted", dirs_exist_ok=True, copy_function=shutil.copyfile)
    assert office.rows() == before and before["ann"]["score"] == "6"


def test_a_time_can_be_typed_over_and_typed_back(office):
    office.collect({LATE: work(office)})
    stamp = office.root / "submitted/ann/hw/timestamp.txt"
    was = stamp.read_text()
    stamp.write_text("2027-02-01 09:00:00 UTC")
    assert ann(office) == 6
    stamp.write_text(was)
    assert ann(office) == 0


@pytest.mark.parametrize(
    "pattern", ["submitted/ann/hw/hw.ipynb", "submitted/*/hw/time*", "received/hw/0001*"]
)
def test_collected_work_that_is_cut_short_is_put_back(office, pattern):
    office.collect({ON_TIME: work(office)})
    (path,) = office.root.glob(pattern)
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert ann(office) == 6 and path.read_bytes() == whole


@pytest.mark.parametrize("folder", ["received", "submitted"])
def test_work_that_is_lost_with_its_copy_is_found_elsewhere(office, folder):
    office.collect({LATE: work(office)})
    before = office.rows()
    for each in (folder, "private/kept"):
        shutil.rmtree(office.root / each)
    assert office.rows() == before


def test_an_old_history_does_not_bring_back_an_excusal(office):
    office.collect({ON_TIME: work(office)})
    office("excuse", "hw", "ann")
    old = {path: path.read_bytes() for path in office.root.rglob("history.jsonl")}
    office("excuse", "hw", "ann", "--undo")
    for path, data in old.items():
        path.write_bytes(data)
    assert ann(office) == 6


def test_the_advice_on_withdrawn_work_brings_it_back(office):
    office.collect({ON_TIME: work(office)})
    office("withdraw", "hw")
    advice = f"kinematics undo {last_entry(office)}"
    assert advice in office("status")
    for verb in ("issue", "export"):
        with pytest.raises(InputError, match=advice):
            office(verb, "hw")
    office(*advice.split()[1:])
    assert ann(office) == 6


@pytest.fixture
def retry(office):
    office.collect({ON_TIME.replace("ann", "ravi1"): work(office, "ravi1")})
    office("grade", "hw")
    office("new", "again", "--retry", "hw")
    office("issue", "again")
    return Issued.open(Course(office.root), "again")


@pytest.mark.parametrize("command", ["totals", "export hw --to canvas"])
def test_nobody_is_given_0_while_a_file_of_the_retry_is_unsettled(office, retry, command):
    office("collect", "again", office.file("again.zip", zipped({ON_TIME.replace("ann", "who"): "a link"})))
    with pytest.raises(InputError, match="kinematics collect again"):
        office(*command.split(), "--missing-as-zero")


def test_a_score_from_the_retry_alone_can_replace_the_platform_s(office, retry):
    office("collect", "again", office.file("again.zip", zipped({ON_TIME: notebook_of(retry, "ann")})))
    office("grade", "again")
    book = 'Student,ID,SIS Login ID,Section,Velocities (1)\nPoints Possible,,,,6\n"Lee, Ann",1,ann,A,0\n'
    office("export", "hw", "--to", "canvas", "--gradebook", office.file("book.csv", book), "--overwrite")
    assert (office.root / "exports/hw-canvas.csv").read_text(encoding="utf-8").endswith("ann,A,6\n")


def test_a_penalty_is_not_sent_past_an_extension_in_the_worksheet(office):
    def worksheet(status):
        head = "Identifier,Full name,Status,Grade,Maximum grade,Last modified (submission),Last modified (grade)\n"
        return office.file(
            "sheet.csv", f'{head}Participant 7,Ann Lee,"{status}",,100,"3 March 2027, 9:00 AM",-\n'
        )

    def sent():
        said = office("export", "hw", "--to", "moodle-worksheet", "--gradebook", sheet)
        return said, (office.root / "exports/hw-moodle-worksheet.csv").read_text(encoding="utf-8")

    office.collect(
        {"Ann Lee_7_assignsubmission_file/hw.ipynb": work(office)}, "--worksheet", worksheet("Late")
    )
    assert ann(office) == 0
    sheet = worksheet("Submitted - Extension granted until: Friday, 5 March 2027, 5:00 PM")
    said, rows = sent()
    assert "an extension that is not counted here: ann" in said and "Participant" not in rows
    office("collect", "hw", "--worksheet", sheet)
    assert "Participant 7,100" in sent()[1]


@pytest.mark.parametrize("other", ["7_assignsubmission_file/b.ipynb", "8_assignsubmission_file/b.ipynb"])
@pytest.mark.parametrize("words", [("--ignore", 2), ("--ignore", 2, "--assign", "1=ravi2")])
def test_ignoring_a_file_does_not_show_which_namesake_has_an_account(office, other, words):
    files = {
        "Ravi Kumar_7_assignsubmission_file/a.ipynb": work(office, "ravi2"),
        f"Ravi Kumar_{other}": work(office, "ravi1" if other[0] == "7" else "ravi2"),
        "Ann Lee_9_assignsubmission_file/hw.ipynb": work(office),
    }
    office.collect(files)
    office("collect", "hw", *words)
    assert office.outcomes()["ravi2"] == 6
    assert "by hand yourself: ravi2" in office("feedback", "hw", "--to", "moodle")
    with zipfile.ZipFile(office.root / "exports/hw-feedback-moodle.zip") as archive:
        assert archive.namelist() == ["Ann Lee_9_assignsubmission_file/hw-feedback.html"]


def test_a_notebook_that_was_lost_before_the_history_began_is_put_back(office):
    office.collect({ON_TIME: work(office)})
    office("grade", "hw")
    for path in (*office.root.rglob("history.jsonl"), office.root / "submitted/ann/hw/hw.ipynb"):
        path.unlink()
    assert ann(office) == 6


def test_the_points_possible_are_found_in_a_gradebook_that_was_rearranged(office):
    office.collect({ON_TIME: work(office)})
    office("grade", "hw")
    book = 'Velocities (1),Student,ID,SIS Login ID,Section\n,"Lee, Ann",1,ann,A\n100,Points Possible,,,\n'
    office("export", "hw", "--to", "canvas", "--gradebook", office.file("book.csv", book))
    assert (office.root / "exports/hw-canvas.csv").read_text(encoding="utf-8").endswith("ann,A,100\n")


def test_the_desk_tells_namesakes_apart(office):
    office.collect({ON_TIME.replace("ann", "ravi2"): work(office, "ravi2", v_C="4 or 5")})
    office("grade", "hw")
    desk = Sitting(office.root)
    desk.go("take_in")
    assert "<td>Ravi Kumar (ravi1)" in desk.screen
    desk.go("review")
    assert "Ravi Kumar (ravi2), 1(a)" in desk.screen
