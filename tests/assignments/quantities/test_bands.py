import csv
import math
import statistics
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from assignments import default_bands
from assignments.authoring.family import load_family
from assignments.quantities.vocabulary import read_quantity
from assignments.variants.policy import Policy
from autograder.marking import mark
from kinematics_core import load
from kinematics_core.mechanisms import CATALOGUE, four_bar, slider_crank
from tests.assignments import draughtsman

REFERENCE = Path(__file__).parents[2] / "reference"
MECHANISMS = {path.stem: load(path) for path in sorted((REFERENCE / "mechanisms").glob("*.toml"))}


@pytest.fixture(scope="module")
def bands():
    return {name: default_bands(mechanism) for name, mechanism in MECHANISMS.items()}


def test_published_drawings_are_accepted(bands):
    with (REFERENCE / "published.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    inside = [
        abs(float(r["published"]) - float(r["exact"])) <= bands[r["mechanism"]][r["quantity"]] for r in rows
    ]
    assert len(rows) == 30
    assert sum(inside) >= 29


def test_median_bands_are_not_lax(bands):
    shares = {True: [], False: []}
    for name, mechanism in MECHANISMS.items():
        for key, band in bands[name].items():
            if (size := abs(read_quantity(key, mechanism).measure(mechanism.solve()))) > 1e-9:
                shares[key.startswith("a")].append(band / size)
    assert statistics.median(shares[False]) <= 0.06
    assert statistics.median(shares[True]) <= 0.08


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_quantity_has_a_band(name):
    mechanism = CATALOGUE[name]()
    keys = {f"{word} {point}" for word in "va" for point in mechanism.points}
    keys |= {f"{word} {link}" for word in ("omega", "alpha") for link in mechanism.links}
    keys |= {f"v {p}/{q}" for points in mechanism.links.values() for p, q in permutations(points, 2)}
    keys |= {f"slide {slide.link}" for slide in mechanism.slides}
    found = default_bands(mechanism)
    assert set(found) == keys
    assert all(0 < band < math.inf for band in found.values())


def test_bands_repeat_and_scale_with_the_speed():
    slow, fast = (default_bands(four_bar(speed=f"{rpm} rpm cw")) for rpm in (60, 600))
    assert slow == default_bands(four_bar(speed="60 rpm cw"))
    assert fast["v C"] == pytest.approx(10 * slow["v C"])
    assert fast["alpha rocker"] == pytest.approx(100 * slow["alpha rocker"])


def test_a_true_zero_has_a_band_and_a_short_vector_a_wide_one():
    crank_speed = 0.15 * 10 * math.pi
    assert 0.002 < default_bands(slider_crank(angle=0))["v B"] / crank_speed < 0.06
    short, long = (slider_crank(angle=angle) for angle in (5, 70))
    shares = [default_bands(m)["v B"] / abs(m.solve().point("B").velocity) for m in (short, long)]
    assert shares[0] > 4 * shares[1]


def test_a_mechanism_starting_from_rest_has_useful_bands():
    mechanism = four_bar(angle=100)
    mechanism = replace(mechanism, drivers=(replace(mechanism.drivers[0], speed=0, acceleration=20),))
    found = default_bands(mechanism)
    assert 0 < found["v C"] < 1e-6
    assert found["a C"] < 0.06 * abs(mechanism.solve().point("C").acceleration)


@pytest.mark.parametrize("name", draughtsman.FAMILIES)
def test_a_drawing_simulated_apart_from_the_bands(name):
    family = load_family(name)
    variants = [family.variant(seed) for seed in range(15)]

    def full_credit(error):
        student = draughtsman.Student(0, error, error)
        scripts = (mark(variant, student.answers(variant), Policy()) for variant in variants * 6)
        return statistics.fmean(part.status == "right" for marks in scripts for part in marks)

    assert full_credit(0.25) >= 0.99
    assert full_credit(1.0) < 0.9
