"""Notebooks that are within the limits, and awkward. benchmarks/notebooks.py times many more."""

import json
import tracemalloc
from random import Random

import pytest

from autograder.grade import grade
from autograder.intake import second_look
from autograder.reading import thinning
from autograder.reading.cells import read_cells
from tests.courses import cell, hand_in, make_course, right_answers, standing, worked
from tests.platforms import ONE_PROBLEM, new_cell


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), ["st01"], ONE_PROBLEM)


def outcome(issued, book):
    hand_in(issued, "st01", book)
    grade(issued.course, "hw")
    result = standing(issued)["st01"]
    return result.score if result.status == "graded" else result.status


def with_cells(issued, cells, **wrong):
    book = worked(issued, "st01", right_answers(issued, "st01") | wrong)
    return book | {"cells": cells + book["cells"]}


@pytest.mark.parametrize("count", [3, 10])
def test_endless_sums_cost_a_right_answer_nothing_and_are_not_all_tried(issued, monkeypatch, count):
    tried, mark = [], second_look.mark

    def counted(*arguments):
        tried.append(1)
        assert len(tried) < 30_000
        return mark(*arguments)

    monkeypatch.setattr(second_look, "mark", counted)
    sums = [new_cell("code", f"#{n}\n" + "x = 1 + 2\n" * 4800) for n in range(count)]
    assert outcome(issued, with_cells(issued, sums)) == 6
    assert outcome(issued, with_cells(issued, sums, v_C="99 m/s")) == "needs review"
    assert len(tried) < 30_000


def test_a_flood_of_outputs_is_not_held_in_memory_and_loses_no_answer(issued):
    flood = [new_cell("code", "f()", outputs=[{}] * 2_000_000)]
    data = json.dumps(with_cells(issued, flood)).encode()
    tracemalloc.start()
    read_cells(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(data)
    assert outcome(issued, data) == 6
    assert outcome(issued, with_cells(issued, flood, v_C="99 m/s")) == "needs review"


def test_thinning_empties_only_the_most_crowded_whatever_the_strings_hold(monkeypatch):
    random = Random(3)
    monkeypatch.setattr(thinning, "_PIECE", 37)
    monkeypatch.setattr(thinning, "MAX_VALUES", 300)
    for _ in range(50):
        texts = ["".join(random.choices('\\"[]{},é \n', k=9)) for _ in range(12)]
        cells = [{"source": [text, text], "outputs": [{text: [text]}]} for text in texts]
        crowded = random.choice(cells)
        crowded["outputs"] *= 200
        data, lost = thinning.thinned(json.dumps({"cells": cells}, ensure_ascii=False).encode())
        crowded["outputs"] = []
        assert lost and json.loads(data) == {"cells": cells}


def test_a_sum_that_an_earlier_page_read_with_a_decimal_comma_is_no_final_zero(issued):
    book = with_cells(issued, [], v_C="0.8748 mm/s")
    assert outcome(issued, book) < 6
    kept = {"value": "0.8748*1,000", "unit": "mm/s"}
    cell(book, "v_C-answer")["metadata"]["kinematics"] = {"format": 1, "kept": kept}
    assert outcome(issued, book) == "needs review"
