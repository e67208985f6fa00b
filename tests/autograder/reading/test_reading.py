"""Notebooks as students leave them. Each answer is either read exactly, or said to be in doubt."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from autograder.reading.work import FoundAnswer, identify, read_work
from tests.courses import WITH_WRITTEN, cell, executed, make_course, right_answers, worked

pytestmark = pytest.mark.slow

ESSAY = "Its velocity changes sign there."


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), ["st01", "st02"], WITH_WRITTEN)


@pytest.fixture(scope="module")
def answers(issued):
    return right_answers(issued, "st01") | {"written_2": ESSAY}


@pytest.fixture
def book(issued, answers):
    return worked(issued, "st01", answers)


@pytest.fixture(scope="module")
def name(issued):
    return issued.slots[0].name


def read(issued, book):
    return read_work(book if isinstance(book, bytes) else json.dumps(book).encode(), issued).answers


def code(source, **more):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": []} | more


def strip(book):
    book["metadata"] = {}
    for each in book["cells"]:
        each["metadata"] = {}
        del each["id"]


def colab(book):
    strip(book)
    book.update(nbformat_minor=0, metadata={"colab": {"provenance": []}}, cells=book.pop("cells"))
    for number, each in enumerate(book["cells"]):
        each.update(metadata={"id": f"Zx{number}"}, source="".join(each["source"]).splitlines(keepends=True))


def vs_code(book):
    for each in book["cells"]:
        each["source"] = "".join(each["source"]).replace("\n", "\r\n")
        each["metadata"]["vscode"] = {"languageId": "python"}


def as_markdown(book):
    for each in book["cells"]:
        if each["id"].endswith("-answer"):
            each["cell_type"] = "markdown"


def merged(book):
    homes = [each for each in book["cells"] if each["id"].endswith("-answer")]
    homes[0]["source"] = "\n\n".join(each["source"] for each in homes)
    book["cells"] = [each for each in book["cells"] if each not in homes[1:]]


def only_answers(book):
    book["cells"] = [c for c in book["cells"] if c["id"].endswith("-answer") or c["id"] == "written_2"]


HARMLESS = {
    "never run": lambda book: None,
    "duplicated": lambda book: book.update(cells=[each for each in book["cells"] for _ in range(2)]),
    "reordered": lambda book: book["cells"].reverse(),
    "all else deleted": only_answers,
    "retyped as Markdown": as_markdown,
    "merged": merged,
    "stripped": strip,
    "Colab": colab,
    "VS Code": vs_code,
    "syntax error elsewhere": lambda book: book["cells"].insert(4, code("def (:\n%oops\n'''")),
    "huge output": lambda book: book["cells"].insert(4, code("", outputs=[{"text": "x" * 20_000_000}])),
    "junk cells": lambda book: book.update(cells=[None, 3, {"source": 4, "outputs": [5]}, *book["cells"]]),
}


@pytest.mark.parametrize("damage", HARMLESS)
def test_damage_that_leaves_no_doubt(issued, book, answers, damage):
    HARMLESS[damage](book)
    assert read(issued, book) == {key: FoundAnswer(text) for key, text in answers.items()}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_notepad(issued, book, answers, name, encoding):
    assert read(issued, json.dumps(book, ensure_ascii=False).encode(encoding))[name] == FoundAnswer(
        answers[name]
    )


@pytest.mark.parametrize(
    "line",
    [
        "N = “4.8 rad/s cw”",
        "N = ‘4.8 rad/s cw’",
        "N = 4.8 rad/s cw",
        "N = 4.8 rad/s cw  # from my drawing",
        'N = "4.8 rad/s cw',
        'N = ""4.8 rad/s cw""',
        'N = "" 4.8 rad/s cw',
        '  N="4.8 rad/s cw"',
        'N = f"4.8 rad/s cw"',
        'N = ("4.8 rad/s "\n     "cw")\nthis is not Python',
        'N = """\n4.8 rad/s cw\n"""',
        'N = "4.8 rad/s cw"\nN = ""',
        'N = "3 rad/s cw"\nN = "4.8 rad/s cw"',
        '# N = "3 rad/s cw"\n%time 1\nN = "4.8 rad/s cw"',
    ],
)
def test_ways_of_typing_an_answer(issued, book, name, line):
    cell(book, f"{name}-answer")["source"] = line.replace("N", name)
    assert read(issued, book)[name] == FoundAnswer("4.8 rad/s cw")


@pytest.mark.parametrize("number", ["4.8", "-4.8", "4,8", "(120, -45)", "1e-3"])
def test_a_bare_number_is_the_answer_as_typed(issued, book, name, number):
    cell(book, f"{name}-answer")["source"] = f"{name} = {number}"
    assert read(issued, book)[name] == FoundAnswer(number)


@pytest.mark.parametrize(
    "source",
    [
        'N = ""  # 4.8 rad/s cw',
        'N = ""\n4.8 rad/s cw',
        '"4.8 rad/s cw"',
        'w = "4.8 rad/s cw"',
        "N = 9.6 / 2",
        'N = ""\n![my sheet](attachment:image.png)',
    ],
)
def test_an_answer_out_of_place_is_never_taken_for_a_blank(issued, book, name, source):
    cell(book, f"{name}-answer")["source"] = source.replace("N", name)
    found = read(issued, book)[name]
    assert found.doubt and found.text == source.replace("N", name)


def test_blanks_are_blank(issued):
    book = worked(issued, "st01", {})
    assert set(read(issued, book).values()) == {FoundAnswer()}
    strip(book)
    assert set(read(issued, book).values()) == {FoundAnswer()}


def test_a_deleted_answer_is_in_doubt_and_the_rest_stand(issued, book, answers, name):
    book["cells"].remove(cell(book, f"{name}-answer"))
    found = read(issued, book)
    assert "missing" in found.pop(name).doubt
    assert all(answer == FoundAnswer(answers[key]) for key, answer in found.items())


def test_a_written_answer_is_never_lost(issued, book):
    cell(book, "written_2")["source"] = f"See ![this](data:image/png;base64,{'A' * 300_000})"
    assert read(issued, book)["written_2"].text.startswith("See ![this]")
    book["cells"].remove(cell(book, "written_2"))
    assert read(issued, book)["written_2"].doubt
    book["cells"].append(code("# It turns round."))
    assert read(issued, book)["written_2"] == FoundAnswer("# It turns round.")


def test_two_different_answers_are_in_doubt(issued, book, name):
    book["cells"].append(code(f'{name} = "99 rad/s cw"'))
    assert "2 different answers" in read(issued, book)[name].doubt


def test_the_same_name_in_the_working_is_not_a_second_answer(issued, book, answers, name):
    book["cells"].insert(3, code(f"{name} = 0.38\n{name} = 2 * {name}"))
    assert read(issued, book)[name] == FoundAnswer(answers[name])


def test_an_answer_typed_in_a_new_cell_counts(issued, name):
    book = worked(issued, "st01", {})
    book["cells"].append(code(f'{name} = "4.8 rad/s cw"'))
    assert read(issued, book)[name] == FoundAnswer("4.8 rad/s cw")


def test_a_file_cut_anywhere_gives_right_answers_or_doubt(issued, book, answers):
    data = json.dumps(book, indent=1).encode()
    counts = set()
    for end in range(0, len(data), 97):
        found = read(issued, data[:end])
        sure = {key: answer.text for key, answer in found.items() if not answer.doubt and key != "written_2"}
        assert sure.items() <= answers.items()
        counts.add(len(sure))
    assert counts == set(range(len(issued.slots) + 1))


@pytest.mark.parametrize("data", [b"", b"%PDF-1.7\x00\xff", b"[]", b'{"cells": 3}', b"[" * 100_000, b"null"])
def test_what_is_not_a_notebook(issued, data):
    assert all(answer.doubt for answer in read(issued, data).values())
    assert identify(data).assignment is None


def test_another_assignment_or_another_year(issued, book):
    text = json.dumps(book)
    for other in (text.replace('(\\"hw\\"', '(\\"hw2\\"'), text.replace(issued.edition, "0123456789")):
        assert other != text
        assert all(answer.doubt and not answer.text for answer in read(issued, other.encode()).values())


def test_identity_survives_stripping(book):
    colab(book)
    claim = identify(json.dumps(book).encode())
    assert (claim.assignment, claim.student_id) == ("hw", "st01")


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    text=st.text(
        st.sampled_from("N= \n\r\f\"'f{}()[]\\#,.-19eu\x00\ud800“é;:") | st.characters(), max_size=40
    )
)
def test_no_cell_stops_the_reader(issued, name, text):
    book = {"cells": [code(f"# Answer 1(a)\n{name} = {text.replace('N', name)}")]}
    assert read(issued, book)[name].text.encode().count(b"\0") == 0


@pytest.fixture(scope="module")
def calculated_once(issued, answers, name):
    book = worked(issued, "st01", answers)
    cell(book, f"{name}-answer")["source"] = f'{name} = f"{{v / 0.08}} rad/s cw"'
    book["cells"].insert(3, code("r = 0.04\nv = 10 * r", id="scratch", execution_count=None))
    return executed(book)


@pytest.fixture
def calculated(calculated_once):
    return copy.deepcopy(calculated_once)


@pytest.mark.parametrize("damage", sorted(HARMLESS.keys() - {"merged", "all else deleted"}))
def test_a_calculated_answer_is_what_the_check_displayed(issued, calculated, name, damage):
    HARMLESS[damage](calculated)
    assert read(issued, calculated)[name] == FoundAnswer("5.0 rad/s cw")


def test_comments_and_spacing_do_not_make_a_check_stale(issued, calculated, name):
    cell(calculated, "scratch")["source"] = "# the crank\nr=0.04\nv = 10*r\nother = 3"
    assert read(issued, calculated)[name] == FoundAnswer("5.0 rad/s cw")


def test_a_stale_check_is_in_doubt(issued, calculated_once, name):
    def doubt(cell_id, **change):
        book = copy.deepcopy(calculated_once)
        cell(book, cell_id).update(change)
        return read(issued, book)[name].doubt

    assert "cell was changed" in doubt(f"{name}-answer", source=f'{name} = f"{{v / 0.09}} rad/s cw"')
    assert "working was changed" in doubt("scratch", source="r = 0.045\nv = 10 * r")
    assert "no saved check" in doubt(f"{name}-check", outputs=[])
    assert "error" in doubt(f"{name}-answer", outputs=[{"output_type": "error"}])
    assert "check shows an answer" in doubt(f"{name}-answer", source=f'{name} = ""')


def test_working_that_was_added_and_run_after_the_check(issued, calculated, name):
    cell(calculated, f"{name}-answer")["execution_count"] = 99
    assert not read(issued, calculated)[name].doubt
    calculated["cells"].insert(4, code("v = 0.5", execution_count=98))
    assert "working was changed" in read(issued, calculated)[name].doubt


def test_typed_text_wins_over_an_old_check(issued, calculated, name):
    cell(calculated, f"{name}-answer")["source"] = f'{name} = "6 rad/s ccw"'
    assert read(issued, calculated)[name] == FoundAnswer("6 rad/s ccw")


def text(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


@pytest.mark.parametrize("stripped", [False, True])
@pytest.mark.parametrize(
    ("under", "added"),
    [
        ("N-answer", text("4.8 clockwise")),
        ("N-check", text("![my sheet](attachment:image.png)")),
        ("N-check", code('print("it is 4.8 rad/s")')),
        ("N-answer", code("9.6 / 2", outputs=[{"output_type": "execute_result"}])),
        ("N-answer", code('assignment.check("4.8 rad/s cw")')),
        ("title", text("N = 4.8 rad/s cw")),
        ("title", text("My answers\n\n1a) 4.8 cw")),
        ("problem-1", text("The rocker turns at 4.8 rad/s cw")),
        ("closing", text("Problem 1, first part: 4.8 rad/s")),
        ("closing", text("![](attachment:scan.png)")),
    ],
)
def test_an_answer_in_another_cell_is_never_a_zero(issued, answers, name, under, added, stripped):
    book = worked(issued, "st01", answers | {name: ""})
    place = book["cells"].index(cell(book, under.replace("N", name))) + 1
    book["cells"].insert(place, added | {"id": "new", "source": added["source"].replace("N", name)})
    if stripped:
        strip(book)
    found = read(issued, book)
    assert found.pop(name).doubt
    if under == "closing":  # what follows the last written part is shown with it too
        assert found.pop("written_2").text.startswith(ESSAY)
    assert all(answer == FoundAnswer(answers[key]) for key, answer in found.items())


@pytest.mark.parametrize(
    ("under", "added", "doubted"),
    [
        ("problem-2", "It turns round there.", True),
        ("written_2", "## Problem 2, in words\nIt turns round there.", True),
        ("title", "LABEL It turns round there.", True),
        ("title", "Zoë Müller, group B", False),
        ("problem-1", "I drew this one at twice full size.", False),
    ],
)
def test_a_written_answer_in_another_cell_is_never_a_zero(issued, under, added, doubted):
    book = worked(issued, "st01", right_answers(issued, "st01"))
    place = book["cells"].index(cell(book, under)) + 1
    book["cells"].insert(place, text(added.replace("LABEL", issued.written[0].label)))
    assert bool(read(issued, book)["written_2"].doubt) == doubted


@pytest.mark.parametrize("source", [None, 5, [1], {"text": "4.8 rad/s"}])
def test_a_cell_that_has_lost_its_text_is_not_a_blank(issued, book, name, source):
    cell(book, f"{name}-answer")["source"] = source
    assert "missing" in read(issued, book)[name].doubt


def test_a_photograph_in_place_of_every_answer(issued):
    book = worked(issued, "st01", {})
    book["cells"].insert(1, text("![](attachment:scan.jpg)"))
    found = read(issued, book)
    assert all(found[slot.name].doubt for slot in issued.slots)


def test_working_for_other_parts_leaves_a_blank_blank(issued, answers, name):
    book = worked(issued, "st01", answers | {name: "", "written_2": f"{name} is 0 rad/s there."})
    book["cells"].insert(book["cells"].index(cell(book, "problem-2")) + 1, text("The pin moves at 2 m/s."))
    book["cells"].insert(3, code("import math\nr = 0.04  # 40 mm"))
    book["cells"].insert(book["cells"].index(cell(book, f"{name}-check")) + 1, code("v = 10 * r"))
    assert read(issued, book)[name] == FoundAnswer()


def test_a_later_release_s_check_or_notebook_is_refused_by_name(issued, calculated, answers, name):
    later = json.dumps(calculated).replace("format&quot;: 1", "format&quot;: 2")
    found = read(issued, later.encode())
    assert "format 2" in found.pop(name).doubt
    assert all(answer == FoundAnswer(answers[key]) for key, answer in found.items())
    calculated["metadata"]["kinematics"]["format"] = 2
    assert all("format 2" in answer.doubt for answer in read(issued, calculated).values())
