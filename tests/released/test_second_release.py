"""A course as release 0.2 left it, with seven simulated students. Never write its files again.

It has a mark by hand with a comment, a reading, an acceptance, a mark with extra credit from the formgrader, a mark
whose answer has since changed, full marks for one part, two extensions, a renamed student, and settled files.
"""

import json
from pathlib import Path

import pytest

from kinematics_core.errors import InputError
from tests.courses import standing
from tests.platforms import Office, notebook_of

HERE = Path(__file__).parent
SCORES = json.loads((HERE / "scores-0.2.json").read_bytes())


@pytest.fixture
def office(tmp_path):
    return Office(HERE / "course-0.2", tmp_path)


def scores(office):
    return {
        who: {
            "status": r.status,
            "score": r.score,
            "late_penalty": r.late_penalty,
            "parts": {p.slot.label: [p.score, p.comment] for p in r.parts + r.written},
        }
        for who, r in standing(office.issued).items()
    }


def test_it_opens_whole_and_grades_the_same(office):
    assert scores(office) == SCORES
    assert "moved" not in office("grade", "hw") and scores(office) == SCORES
    listed = office("collect", "hw", "--list")
    assert "Untitled.ipynb: counts for sim005" in listed and "photo.jpg: ignored" in listed
    assert "1.5 of 2 by hand" in office("history") and "5 day(s)" in office("why", "hw", "sim007")


def test_once_opened_it_outlives_its_gradebook_and_its_record(office):
    office("status")
    for lost in ("gradebook.db", "received/hw/record.json", "private/class.json"):
        (office.root / lost).unlink()
    office("grade", "hw")
    assert scores(office) == SCORES


def test_a_mark_is_the_same_again_when_its_answer_comes_back(office):
    office("collect", "hw", "--ignore", 9)
    office("grade", "hw")
    assert [(p.score, p.needs_review) for p in standing(office.issued)["sim006"].parts][0] == (1, False)


def test_what_it_decided_can_be_taken_back_but_not_by_accident(office):
    entry = next(line.split()[0] for line in office("history").splitlines() if "2 day(s)" in line)
    with pytest.raises(InputError, match="nothing to take back"):
        office("undo")
    assert "sim003: 6 -> 4.8" in office("undo", entry)


@pytest.mark.parametrize(
    "lost",
    ["gradebook.db", "received/hw/record.json", "private/class.json", "private/issued/hw/outline.json"]
    + ["private/issued/hw/*/sim001.json"],
)
def test_a_file_that_was_lost_before_it_had_a_copy_is_a_refusal(office, lost):
    (path,) = office.root.glob(lost)
    data = path.read_bytes()
    path.unlink()
    for verb in ("issue", "export") if "sim" not in lost else ("issue",):
        with pytest.raises(InputError, match="(?i)restore .* from a backup"):
            office(verb, "hw")
    path.write_bytes(data)
    office("grade", "hw")
    assert scores(office) == SCORES


def test_a_lost_gradebook_can_be_given_up(office):
    (office.root / "gradebook.db").unlink()
    office("discard", "gradebook.db")
    office.collect({"student7simulated_107_7017_hw.ipynb": notebook_of(office.issued, "sim007")})
    assert office.outcomes()["sim007"] == 6
