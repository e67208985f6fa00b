import csv
import io
import subprocess
import sys
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pytest

from assignments.roster.students import read_roster
from assignments.spreadsheets import rows as spreadsheet_rows
from kinematics_core.errors import InputError

ROSTERS = Path(__file__).parents[2] / "reference" / "rosters"
NAMES = ["Zoë Müller", "Ravi Kumar", "Ravi Kumar", "Seán O'Brien", "María José de la Peña", "Wei Li"]
CLASS = [(f"st0{number}", name) for number, name in enumerate(NAMES, 1)]
PLAIN = "Student ID,Name,E-mail\n" + "".join(f"{id},{name},{id}@example.edu\n" for id, name in CLASS)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "class.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [(student.id, student.name) for student in read_roster(path, **options)]

    return read


def workbook(formats=None, **tables):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for place, number_format in (formats or {}).items():
            sheet[place].number_format = number_format
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("path", sorted(ROSTERS.iterdir()), ids=lambda path: path.name)
def test_every_reference_roster_gives_the_same_six_students(path):
    students = read_roster(path)
    domain = "@example.edu" if path.stem == "moodle" else ""
    assert [(s.id, s.name) for s in students] == [(id + domain, name) for id, name in CLASS]
    assert {s.platform for s in students} == {path.stem.replace("spreadsheet", "")}
    if path.stem not in ("nbgrader", "spreadsheet"):
        assert students[0].platform_ids["number"] == "0041207"


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman", "cp850"]
)
def test_encodings_and_separators(read, encoding, separator):
    assert read(PLAIN.replace(",", separator).encode(encoding)) == CLASS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Søren Ødegård/Åsa Öberg"),
        ("cp1252", "João Gonçalves"),
        ("cp1252", "José Muñoz"),
        ("cp1252", "Niccolò Forlì"),
        ("cp1252", "Guðrún Þórsdóttir"),
        ("cp1252", "Seán O’Brien"),
        ("cp1252", "Aleš Božic"),
        ("cp1252", "RENÉE CÔTÉ/Hélène Noël"),
        ("mac_roman", "Renée Côté"),
        ("mac_roman", "Jörg Müller"),
        ("mac_roman", "José García"),
        ("cp1250", "Łukasz Wałęsa/Małgorzata Dąbrowska"),
        ("cp1250", "Jiří Dvořák/Tomáš Černý"),
        ("cp1250", "Győző Szűcs/Erdős Pál"),
        ("cp1254", "Ayşe Yılmaz/Çağla Öztürk"),
        ("cp1257", "Jānis Bērziņš/Līga Kalniņa"),
        ("cp1251", "Иван Петров/Ольга Смирнова"),
        ("cp1253", "Νίκος Παπαδόπουλος/Ελένη Γεωργίου"),
        ("cp932", "山田 太郎/佐藤 さくら"),
        ("gb18030", "王伟/李娜/张敏/刘洋/陈静"),
        ("cp949", "김민준/이서연/박지호"),
    ],
)
def test_code_pages_are_told_apart_by_the_names(read, encoding, names):
    expected = [(f"s{number}", name) for number, name in enumerate(names.split("/"))]
    text = "id,name\n" + "".join(f"{id},{name}\n" for id, name in expected)
    notes = []
    assert read(text.encode(encoding), note=notes.append) == expected
    assert "--encoding" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\n" + PLAIN.replace(",", ";"),
        "Mechanisms II; autumn, group A\nName:,Dr X\n\n" + PLAIN,
        PLAIN.replace("\n", "\n,,\n\n"),
        PLAIN.replace("\n", "\r"),
        "".join(f",,{line},,\n" for line in PLAIN.splitlines()),
        PLAIN.replace(",", "\xa0, "),
        unicodedata.normalize("NFD", PLAIN),
        PLAIN.encode().decode("cp1252"),
        PLAIN + "Total,6,\n",
        PLAIN + "Printed on 2 October by the office\n",
        PLAIN.replace("st04,", "Student ID,Name,E-mail\nst04,"),
        PLAIN.replace("Zoë Müller", '"Müller, Zoë"'),
        PLAIN.replace("Student ID,Name,E-mail", "STUDENT_ID:,Learner,Contact"),
        PLAIN.replace("Student ID,Name", '"Student\nID","Name (Last, First)"'),
        "".join(f"{number or 'ID'},{line}\n" for number, line in enumerate(PLAIN.splitlines())),
    ],
)
def test_ordinary_untidiness_changes_nothing(read, text):
    assert read(text) == CLASS


@pytest.mark.parametrize(
    "header",
    [
        "Vorname;Nachname;ID-Nummer;Institution;Abteilung;E-Mail-Adresse",
        "Vorname;Nachname;Matrikelnummer;Institution;Abteilung;E-Mail-Adresse",
        "Prénom;Nom;Numéro d’identification;Institution;Département;Adresse de courriel",
        "Nombre;Apellido(s);Número de ID;Institución;Departamento;Dirección de correo",
        "Nome;Cognome;Codice identificativo;Istituzione;Dipartimento;Indirizzo email",
        "Nome;Sobrenome;Número de identificação;Instituição;Departamento;Endereço de e-mail",
        "Voornaam;Achternaam;ID-nummer;Instituut;Afdeling;E-mailadres",
        "Imię;Nazwisko;Numer ID;Instytucja;Wydział;E-mail",
        "Имя;Фамилия;Индивидуальный номер;Учреждение (организация);Отдел;Адрес электронной почты",
        "名;姓;IDナンバー;所属組織;部署;メールアドレス",
    ],
)
def test_moodle_in_translation(read, header):
    assert read(f"{header}\nZoë;Müller;0041207;;;zoe@example.edu\n") == [("zoe@example.edu", "Zoë Müller")]


def test_leading_zeros_survive(read):
    assert read('id,name\n007,A\n="008",B\n\'009,C\n') == [("007", "A"), ("008", "B"), ("009", "C")]
    rows = [["Class list"], [], ["Roll No.", "Name"], [7, "A"], [8.0, "B"], ["009", "C"], [12345, "D"]]
    book = workbook({"A4": "000", "A7": '"S"000\\-000'}, Notes=[["Room 4"]], Class=rows)
    assert read(book) == [("007", "A"), ("8", "B"), ("009", "C"), ("S012-345", "D")]


def test_open_document_as_moodle_saves_it(read):
    def row(*cells):
        empty = '<t:table-cell t:number-columns-repeated="16000"/>'
        filled = "".join(f"<t:table-cell><x:p>{cell}</x:p></t:table-cell>" for cell in cells)
        return f"<t:table-row>{filled}{empty}</t:table-row>"

    urn = "urn:oasis:names:tc:opendocument:xmlns"
    rows = row("id", "name") + row("007", "Zoë<x:s/>Müller") + '<t:table-row t:number-rows-repeated="99999"/>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        content = f'<t:table xmlns:t="{urn}:table:1.0" xmlns:x="{urn}:text:1.0">{rows}</t:table>'
        archive.writestr("content.xml", content)
    assert read(file.getvalue()) == [("007", "Zoë Müller")]


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("id,name\na1,A\nA1,B\n", "'a1' .rows 2, 3.*--duplicates", {"duplicates": "last"}, ("A1", "B")),
        ("id,name\na1,A\n,Bo\n", "row 3 .Bo.*--skip-incomplete", {"skip_incomplete": True}, ("a1", "A")),
        ("ID,Roll no,Name\nx9,07,A\n", "'ID'.*'Roll no'.*--id-column", {"id_column": "roll no"}, ("07", "A")),
        ("Key,Name,Email\nab12,A,a@b.edu\n", "'Key'.*--id-column", {"id_column": "Key"}, ("ab12", "A")),
        ("a1,Al,Bo\n", "with 'a1'.*--id-column", {"id_column": "1", "name_column": "2+3"}, ("a1", "Al Bo")),
        (workbook(X=[["id"], ["a"]], Y=[["id"], ["b"]]), "'X', 'Y'.*--sheet", {"sheet": "y"}, ("b", "")),
    ],
    ids=["duplicate", "no id", "two ids", "unknown heading", "no header", "two sheets"],
)
def test_what_is_unclear_is_named_and_an_option_settles_it(read, content, message, options, expected):
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, **options) == [expected]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("id,name\n", "no students"),
        ("id,name\n4.12E+11,A\n", "rounded the id"),
        ('id,name\na1,"Al\na2,Bo\na3,Cy\n', "row 2.*quotation mark"),
        (PLAIN.encode() + b"st07,Ren\xe9,\n", "line 8"),
        (b"\xd0\xcf\x11\xe0", "old Excel"),
        (PLAIN.replace("Wei Li", "Li, Wei"), "row 7 has more columns"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("id\n" + "a\n" * (spreadsheet_rows.MAX_ROWS + 5), "limit"),
    ],
    ids=range(9),
)
def test_bad_files_are_refused_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_command_prints_utf8_csv_with_no_live_formula(tmp_path):
    path = tmp_path / "class.csv"
    path.write_bytes((PLAIN + "st07,=1+1,\n").encode("cp1252"))
    command = [sys.executable, "-m", "course", "roster", str(path)]
    printed = subprocess.run(command, capture_output=True, check=True).stdout.decode("utf-8")
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert [(row["id"], row["name"]) for row in rows] == [*CLASS, ("st07", "'=1+1")]
    assert rows[0]["email"] == "st01@example.edu"


@pytest.mark.parametrize("columns", ["id,name", "name,id", "name,email"])
@pytest.mark.parametrize(
    "heading",
    ["Section A,", ",Group 2", "--- Monday ---", "Section B,Dr Smith", "Evening students", "Subtotal,2"],
)
def test_headings_between_the_students_are_left_out(tmp_path, columns, heading):
    people = [
        {"id": f"s10{n}", "name": f"{name} Lee", "email": f"{name}@x.edu"}
        for n, name in enumerate(["Al", "Bo", "Cy"])
    ]
    first, second, third = (",".join(person[key] for key in columns.split(",")) for person in people)
    (tmp_path / "class.csv").write_text("\n".join([columns, first, second, heading, third]), encoding="utf-8")
    notes = []
    names = [student.name for student in read_roster(tmp_path / "class.csv", note=notes.append)]
    assert names == ["Al Lee", "Bo Lee", "Cy Lee"] and "Left out row 4" in notes[-1]


def test_a_student_with_only_an_id_is_kept_and_pointed_out(tmp_path):
    (tmp_path / "class.csv").write_text("id,name\nlab,Al Lab\ns02,\nteam7,Monday Okoro", encoding="utf-8")
    notes = []
    ids = [student.id for student in read_roster(tmp_path / "class.csv", note=notes.append)]
    assert ids == ["lab", "s02", "team7"] and "row 3 (s02)" in notes[0]
