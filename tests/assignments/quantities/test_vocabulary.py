"""Kinds of quantity, each against a calculation by hand."""

import math

import pytest

from assignments import load_family
from autograder import mark
from kinematics_core import dumps, loads
from kinematics_core.mechanisms import four_bar


def test_the_distance_between_two_points_is_keyed_banded_and_marked(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(f'statement = "As shown."\nparts = ["distance B/D"]\n{dumps(four_bar())}', "utf-8")
    variant = load_family(path).variant(1)
    (part,) = variant.parts
    now = loads(variant.mechanism).solve()
    true = math.dist(now.position("B"), now.position("D"))
    assert (part.prompt, part.value) == ("Find the distance from B to D.", pytest.approx(true))
    assert 0.02 < part.band / true < 0.05
    credits = [mark(variant, {part.name: f"{share * true} m"})[0].credit for share in (1.01, 1.2)]
    assert credits == [1, 0]
