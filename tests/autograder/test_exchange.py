"""The hub's own nbgrader settings, through nbgrader's own exchange. One Unix user plays every part."""

import json
import logging
import os
import shutil
from pathlib import Path

import pytest
from nbgrader.auth import Authenticator
from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import ExchangeFactory
from traitlets.config import PyFileConfigLoader

from autograder.feedback_pages import write_feedback
from autograder.grade import grade
from autograder.intake.attempts import HandIns
from tests.courses import hand_in, make_course, standing, worked

pwd = pytest.importorskip("pwd", reason="nbgrader's exchange does not run on Windows")

SETTINGS = Path(__file__).parents[2] / "docs" / "hub" / "nbgrader_config.py"


@pytest.fixture
def hub(tmp_path, caplog):
    return Hub(tmp_path, caplog)


class Hub:
    def __init__(self, root, caplog):
        self.login, self.caplog = pwd.getpwuid(os.getuid()).pw_name, caplog
        self.issued = make_course(root / "kinematics", [self.login, "classmate"])
        self.course, self.home = self.issued.course.root, root / "home"
        self.inbound = root / "exchange" / "kinematics" / "inbound"
        self.notebook = self.home / "hw" / "hw.ipynb"
        self.notebook.parent.mkdir(parents=True)
        self.config = PyFileConfigLoader(SETTINGS.name, str(SETTINGS.parent)).load_config()
        self.config.CourseDirectory.update(root=str(self.course), course_id="kinematics", assignment_id="hw")
        self.config.Exchange.update(
            root=str(root / "exchange"), cache=str(root / "cache"), assignment_dir=str(self.home)
        )
        self.do("release_assignment")

    def do(self, verb, student="*"):
        """One of the exchange's steps. Returns its warnings."""
        self.caplog.clear()
        step = getattr(ExchangeFactory(config=self.config), verb)
        step(
            coursedir=CourseDirectory(config=self.config, student_id=student),
            authenticator=Authenticator(config=self.config),
            config=self.config,
            log=logging.getLogger("hub"),
        ).start()
        return self.caplog.text

    def answer(self, answers=None):
        self.notebook.write_text(json.dumps(worked(self.issued, self.login, answers)), encoding="utf-8")


def test_the_latest_sound_submission_of_the_login_itself_is_collected(hub):
    hub.answer({})
    hub.do("submit")
    hub.do("collect")
    hub.answer()
    hub.do("submit")
    hub.do("submit", student="classmate")
    sound = max(hub.inbound.glob(f"{hub.login}+*"))
    later = f"{hub.login}+hw+2999-01-01 00:00:00 UTC"
    shutil.copytree(sound, hub.inbound / f"{hub.login}+hw+no time+a")
    (shutil.copytree(sound, hub.inbound / f"{later}+b") / "timestamp.txt").unlink()
    (shutil.copytree(sound, hub.inbound / f"{later}+c") / "link").symlink_to(hub.notebook)

    said = hub.do("collect")
    assert said.count("Not collected") == 4
    assert f"in the name of classmate, but {hub.login} handed it in" in said
    grade(hub.issued.course, "hw")
    results = standing(hub.issued)
    assert (results[hub.login].score, results["classmate"].status) == (20, "not submitted")


def test_feedback_reaches_a_renamed_notebook_beside_work_from_elsewhere(hub):
    hub.answer()
    hub.notebook.rename(hub.notebook.with_name("mine.ipynb"))
    hub.do("submit")
    hub.do("collect")
    hand_in(hub.issued, "classmate")
    grade(hub.issued.course, "hw")
    write_feedback(hub.issued.course, "hw")

    assert "Not handed in on the hub" in hub.do("release_feedback")
    hub.do("fetch_feedback")
    (fetched,) = hub.home.glob("hw/feedback/*/*.html")
    assert fetched.read_bytes() == (hub.course / "feedback" / hub.login / "hw" / "hw.html").read_bytes()


def test_an_earlier_hand_in_on_the_hub_is_kept_and_looked_at(hub):
    for answers in (None, {}):
        hub.answer(answers)
        hub.do("submit")
    hub.do("collect")
    hub.do("collect")
    first, last = HandIns(hub.issued).of(hub.issued.course.submitted(hub.login, "hw")).attempts
    assert first.sent < last.sent and last.read(hub.issued).blank and not first.read(hub.issued).blank
