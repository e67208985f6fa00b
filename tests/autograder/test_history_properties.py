"""Whatever one file is lost, and whatever commands are given, no mark goes wrong and no page goes astray."""

import random
import shutil
import zipfile

import pytest

from assignments.course_folder import Course
from assignments.roster.students import Student
from autograder.reports.results import results
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers
from tests.platforms import ONE_PROBLEM, Office, notebook_of, zipped

pytestmark = pytest.mark.slow

CLASS = [Student(f"st0{n}", f"Name{n} Last{n}", platform_ids={"canvas_id": f"10{n}"}) for n in (1, 2, 3, 4)]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), CLASS, ONE_PROBLEM).course.root


def upload(number, serial, late=False):
    return f"last{number}name{number}{'_LATE' * late}_10{number}_{7000 + serial}_hw{serial}.ipynb"


def work(issued, who, **answers):
    return notebook_of(issued, who, right_answers(issued, who) | answers)


def grades(office):
    """By Canvas's number for each student, which outlasts a change of id."""
    office("grade", "hw")
    found = results(Course(office.root), "hw", flags=False)
    return {
        r.student.platform_ids["canvas_id"]: (r.status, r.score, [p.comment for p in r.parts]) for r in found
    }


@pytest.mark.parametrize("harm", ["removed", "emptied"])
def test_no_one_lost_file_changes_a_score(model, tmp_path, harm):
    office = Office(model, tmp_path / "whole")
    issued = office.issued
    files = {
        upload(1, 1): work(issued, "st01", v_C="ask me"),
        upload(1, 2): work(issued, "st02", v_CB=""),
        upload(3, 3): work(issued, "st03", v_C=""),
        upload(3, 4, late=True): work(issued, "st03"),
    }
    office.collect(
        files, "--assign", "2=st02", "--time", "2=2027-03-02T09:00Z", "--time", "4=2027-03-02T09:00Z"
    )
    hand_in(issued, "st04", timestamp="2027-03-02 09:00:00 UTC")
    office("extend", "hw", "st02", "--days", 2)
    office("score", "hw", "st01", "1(a)", 0.5, "--comment", "Half.")
    before = grades(office)
    assert {status for status, *_ in before.values()} == {"graded"}
    office("feedback", "hw")
    office("export", "hw")
    whole, paths = office.root, sorted(path for path in office.root.rglob("*") if path.is_file())
    assert len(paths) > 50
    random.Random(18).shuffle(paths)
    for number, path in enumerate(paths):
        office.root = shutil.copytree(whole, tmp_path / str(number))
        harmed = office.root / path.relative_to(whole)
        harmed.unlink()
        if harm == "emptied":
            harmed.touch()
        for result in results(Course.find(office.root), "hw", flags=False):
            now = result.status, result.score
            assert now == before[result.student.platform_ids["canvas_id"]][:2] or result.change, harmed
        assert grades(office) == before, harmed
        shutil.rmtree(office.root)


class Walk:
    """Each step returns a command, and the Canvas numbers of those whom it is about."""

    def __init__(self, office, seed):
        self.office, self.chance, self.serial, self.bearers = office, random.Random(seed), 0, {}

    def someone(self):
        student = self.chance.choice(Course(self.office.root).students)
        return student.id, student.platform_ids["canvas_id"]

    def collect(self):
        files, about = {}, set()
        for _ in range(self.chance.randint(1, 3)):
            _, sender = self.someone()
            late = self.chance.random() < 0.3
            for _ in range(self.chance.randint(1, 3)):
                who, owner = self.someone()
                if self.chance.random() < 0.6:
                    who, owner = next(
                        (s.id, sender)
                        for s in Course(self.office.root).students
                        if sender in s.platform_ids.values()
                    )
                self.serial += 1
                answer = self.chance.choice(
                    [{}, {"v_C": "ask me"}, {"v_CB": ""}, {"omega_rocker": "1 rad/s cw"}]
                )
                name = upload(sender[-1], self.serial, late)
                files[name] = work(self.office.issued, who, **answer) + b" " * self.serial
                self.bearers[name] = {sender, owner}
                about |= {sender, owner}
        return ["collect", "hw", self.office.file(f"{self.serial}.zip", zipped(files))], about

    def settle(self):
        listed = [line.split() for line in self.office("collect", "hw", "--list").splitlines()]
        if not (files := [line for line in listed if line[1:] and line[1].rstrip(":") in self.bearers]):
            return self.collect()
        number, name, *_ = self.chance.choice(files)
        (who, given), about = self.someone(), self.bearers[name.rstrip(":")]
        way = self.chance.choice(["assign", "ignore", "time"])
        about |= {given} if way == "assign" else set()
        value = {
            "assign": f"{number}={who}",
            "ignore": number,
            "time": f"{number}=2027-03-0{self.chance.choice('12')}T09:00Z",
        }
        return ["collect", "hw", f"--{way}", value[way]], about

    def decide(self):
        (who, number), pick = self.someone(), self.chance.choice
        return pick(
            [
                [
                    "score",
                    "hw",
                    who,
                    pick(["1a", "1b"]),
                    pick(["0", "50%", "--accept", "--clear"]),
                    "--comment",
                    pick("xy"),
                ],
                ["score", "hw", who, "1a", "--read-as", "1 m/s"],
                ["extend", "hw", who, "--days", pick([0, 3])],
                ["excuse", "hw", who, *pick([[], ["--undo"]])],
                ["rename", who, f"{who}x"],
            ]
        ), {number}


@pytest.mark.parametrize("seed", range(3))
def test_a_walk_through_random_commands(model, tmp_path, seed):
    office = Office(model, tmp_path)
    walk, states = Walk(office, seed), [grades(office)]
    for step in [walk.collect] + walk.chance.choices(
        [walk.collect, walk.settle, walk.decide], [1, 3, 4], k=20
    ):
        command, about = step()
        try:
            office(*command)
        except InputError:
            assert grades(office) == states[-1]
            continue
        before, after = states[-1], grades(office)
        assert {number for number in before if before[number] != after[number]} <= about, command
        states.append(after)
        if walk.chance.random() < 0.25:
            office("undo")
            states.pop()
            assert grades(office) == before, command
    office("feedback", "hw", "--to", "canvas")
    with zipfile.ZipFile(office.root / "exports/hw-feedback-canvas.zip") as pages:
        for name in pages.namelist():
            named = {n for n in "1234" if f"Name{n} Last{n}".encode() in pages.read(name)}
            assert named == {name.split("_")[1].replace("LATE", name.split("_")[2])[-1]}
    assert len(states) > 8
    while len(states) > 1:
        office("undo")
        states.pop()
        assert grades(office) == states[-1]
