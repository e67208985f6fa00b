"""Moodle's grading worksheet as it came from a running Moodle, and as other languages and settings change it."""

import csv
import io
from datetime import UTC, datetime

import pytest
from babel.dates import format_datetime

from assignments.roster.students import read_roster
from assignments.spreadsheets.rows import csv_text
from autograder.intake.attempts import HandIns
from autograder.intake.dates import read_date
from autograder.intake.moodle_worksheet import read_worksheet
from kinematics_core.errors import InputError
from tests.courses import make_course
from tests.platforms import MOODLE, ONE_PROBLEM, Office, notebook_of

SENT = datetime(2026, 12, 21, 18, 6)
ZOE, SEAN, WEI = (f"{name}@example.com" for name in ("zmuller", "sobrien", "wli"))
FOLDERS = {ZOE: "Zoë Müller_3", SEAN: "Seán OBrien-Smith_1", WEI: "Wei Li_2"}
TEXT = (MOODLE / "worksheet.csv").read_text(encoding="utf-8-sig")

GERMAN = """ID;Vollständiger Name;Matrikelnummer;E-Mail-Adresse;Status;Bewertung;Bestwertung;\
Bewertung kann geändert werden;Zuletzt geändert (Abgabe);Texteingabe online;Zuletzt geändert (Bewertung)
Teilnehmer/in3;Zoë Müller;00123;zmuller@example.com;Abgegeben;7,00;12,50;Nein;Montag, 21. Dezember 2026, 18:06;;-
Teilnehmer/in2;Wei Li;00125;wli@example.com;Keine Abgabe;7,00;12,50;Ja;-;;Freitag, 1. Januar 2027, 09:00
"""


@pytest.mark.parametrize(
    "text",
    [
        "Monday, 21 December 2026, 6:06 PM",
        "Monday, December 21, 2026, 6:06\u202fpm",
        "Montag, 21. Dezember 2026, 18:06",
        "lundi 21 décembre 2026, 18h06",
        "segunda-feira, 21 dez. 2026, 18:06",
        "lunes, 21 de diciembre de 2026, 6:06 p. m.",
        "maanantaina 21. joulukuuta 2026, 18.06",
        "2026. december 21., hétfő, 18:06",
        "2026年 12月 21日(月曜日) 18:06",
        "2026년 12월 21일 월요일, 오후 6:06",
        "21.12.2026 18:06",
        "12/21/2026 6:06 PM",
        "2026-12-21 18:06:00",
    ],
)
def test_a_time_in_the_teacher_s_language(text):
    assert read_date(text) == SENT


@pytest.mark.parametrize("language", ["pl", "hr", "cs", "tr", "ru", "el", "ca", "nl", "vi", "et"])
def test_every_month_of_a_language(language):
    times = [datetime(2027, month, month + 1, 0, 5) for month in range(1, 13)]
    assert [read_date(format_datetime(t, "EEEE, d MMMM y, HH:mm", locale=language)) for t in times] == times


@pytest.mark.parametrize(
    "text", ["01/02/2027 10:00", "21 listopad 2026 10:00", "31 February 2027, 1:00", "Monday"]
)
def test_a_time_that_could_be_two_or_none_is_not_guessed(text):
    assert read_date(text) is None


def test_columns_are_known_by_their_order(tmp_path):
    (tmp_path / "de.csv").write_bytes(GERMAN.encode("cp1252"))
    sheet = read_worksheet(tmp_path / "de.csv")
    assert sheet.headings == {
        "identifier": "ID",
        "grade": "Bewertung",
        "graded": "Zuletzt geändert (Bewertung)",
    }
    assert [(row.number, row.maximum, row.locked) for row in sheet.rows] == [
        ("3", 12.5, True),
        ("2", 12.5, False),
    ]
    assert sheet.times() == {"3": SENT}

    header, *rows = csv.reader(io.StringIO(TEXT))
    due = "Monday, 21 December 2026, 1:00 PM"
    rows = [[*header[:3], "Due date", *header[3:]], *([*row[:3], due, *row[3:]] for row in rows)]
    (tmp_path / "overrides.csv").write_text(csv_text(rows), encoding="utf-8", newline="")
    for path in (tmp_path / "overrides.csv", MOODLE / "worksheet.csv"):
        sheet = read_worksheet(path)
        assert sheet.times() == dict.fromkeys("312", SENT) and sheet.rows[0].maximum == 100
        assert sheet.headings["comments"] == "Feedback comments"


@pytest.mark.parametrize("name", ["gradebook.csv", "participants.csv", "worksheet-accepted.csv"])
def test_moodle_s_other_files_are_refused(name):
    with pytest.raises(InputError, match="not Moodle's grading worksheet"):
        read_worksheet(MOODLE / name)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), read_roster(MOODLE / "gradebook.csv"), ONE_PROBLEM)


@pytest.fixture
def office(model, tmp_path):
    return Office(model.course.root, tmp_path)


def download(issued, students=FOLDERS, answers=None):
    return {f"{FOLDERS[s]}_assignsubmission_file/hw.ipynb": notebook_of(issued, s, answers) for s in students}


def times(office, student):
    issued = office.issued
    return [each.sent for each in HandIns(issued).of(issued.course.submitted(student, "hw")).attempts]


def test_each_download_keeps_its_own_time(office):
    zone = ("--timezone", "Europe/Berlin")
    begun = download(office.issued, answers={"v_C": "1 m/s"})
    office.collect(begun)
    office("collect", "hw", "--worksheet", MOODLE / "worksheet.csv", *zone)
    later = office.file("later.csv", TEXT.replace("Monday, 21", "Tuesday, 22"))
    office.collect(begun | download(office.issued, [ZOE]), "--worksheet", later, *zone)
    first = datetime(2026, 12, 21, 17, 6, tzinfo=UTC).replace(tzinfo=None)
    assert times(office, ZOE) == [first, first.replace(day=22)]
    assert times(office, WEI) == [first]  # the same file, sent again


def test_work_that_moodle_has_and_the_zip_lacks_is_asked_for(office):
    worksheet = ("--worksheet", MOODLE / "worksheet.csv")
    office.collect(download(office.issued, [ZOE, SEAN]), *worksheet)
    assert office.outcomes() == {ZOE: 6, SEAN: 6, WEI: "needs review"}
    office.collect(download(office.issued), *worksheet)
    assert set(office.outcomes().values()) == {6}
    office("collect", "hw", "--worksheet", office.file("later.csv", TEXT.replace("6:06", "7:06", 1)))
    assert office.outcomes() == {ZOE: "needs review", SEAN: 6, WEI: 6}


def test_the_worksheet_tells_whose_a_number_is_and_must_be_this_assignment_s(office):
    with pytest.raises(InputError, match="same assignment"):
        other = office.file("other.csv", TEXT.replace("Participant ", "Participant 1"))
        office.collect(download(office.issued), "--worksheet", other)
    renamed = office.file("renamed.csv", TEXT.replace("Wei Li", "Vivian Lee"))
    files = {"Vivian Lee_2_assignsubmission_file/hw.ipynb": notebook_of(office.issued, WEI)}
    office.collect(files, "--worksheet", renamed)
    assert office.outcomes()[WEI] == 6
    names = [HandIns(office.issued).return_name(student, "moodle", "feedback.html") for student in (WEI, ZOE)]
    assert names == [
        f"{stem}_assignsubmission_file/feedback.html" for stem in ("Vivian Lee_2", "Zoë Müller_3")
    ]
    rows = read_worksheet(renamed).by_student(office.issued.course, "hw")
    assert {student: row.number for student, row in rows.items()} == {ZOE: "3", SEAN: "1", WEI: "2"}


def test_english_columns_may_be_in_any_order(tmp_path):
    rows = [row[::-1] for row in csv.reader(io.StringIO(TEXT))]
    (tmp_path / "turned.csv").write_text(csv_text(rows).replace("'-", "-"), encoding="utf-8", newline="")
    assert read_worksheet(tmp_path / "turned.csv").rows == read_worksheet(MOODLE / "worksheet.csv").rows


def test_the_worksheet_may_come_first_and_a_file_that_it_does_not_time_is_in_doubt(office):
    office.edit("2027-03-01", "2026-12-20")
    office("collect", "hw", "--worksheet", MOODLE / "worksheet.csv", "--timezone", "UTC")
    office.collect(download(office.issued))
    assert set(office.outcomes().values()) == {0} and times(office, ZOE) == [SENT]
    office.collect({name: data + b"\n" for name, data in download(office.issued, [ZOE]).items()})
    assert office.outcomes() == {ZOE: "needs review", SEAN: 0, WEI: 0}


def worksheet_of(tmp_path, rows):
    with (tmp_path / "sheet.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return read_worksheet(tmp_path / "sheet.csv")


@pytest.mark.parametrize("english", [True, False])
@pytest.mark.parametrize(
    "status",
    [
        "Submitted for grading -  - Extension granted until: Friday, 5 March 2027, 5:00 PM - ",
        "No submission - Assignment is overdue by: 2 days 10 hours - Extension granted until: 5 March 2027, 5:00 PM",
        "Zur Bewertung abgegeben - Verlängertes Abgabeende bis: Freitag, 5. März 2027, 17:00 - ",
        "Remis - Prolongation accordée jusqu'au\u00a0: vendredi 5 mars 2027, 17:00",
        "Enviado para calificar\nPlazo ampliado hasta: viernes, 5 de marzo de 2027, 17:00\n",
        "提出済み - 次の日時まで延長が許可されました: 2027年 03月 5日(金曜日) 17:00 - ",
        "已繳交 - 寬延繳交日期到：2027年 03月 5日(星期五) 17:00",
    ],
)
def test_an_extension_in_any_language(tmp_path, status, english):
    header, *rows = csv.reader(io.StringIO(TEXT))
    header = header if english else [f"Spalte {letter}" for letter in "abcdefghij"]
    rows[0][3] = rows[1][3] = status
    sheet = worksheet_of(tmp_path, [header, *rows])
    assert sheet.extensions() == dict.fromkeys("31", datetime(2027, 3, 5, 17))
    assert sheet.times() == dict.fromkeys("312", SENT)


def test_an_override_of_the_due_date_is_an_extension(tmp_path):
    assert read_worksheet(MOODLE / "worksheet.csv").extensions() == {}
    dues = ["Due date", *(f"{day} December 2026, 1:00 PM" for day in (21, 23, 21))]
    rows = [[*row[:3], due, *row[3:]] for row, due in zip(csv.reader(io.StringIO(TEXT)), dues, strict=True)]
    assert worksheet_of(tmp_path, rows).extensions() == {"1": datetime(2026, 12, 23, 13)}
