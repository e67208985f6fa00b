"""A change to a file's table touches only its own lines."""

import pytest

from course.builder.reading.document import read, rewritten

BY_HAND = """# From the 1962 paper
title = “Press”   # curly, from Word
unknown = 1979-05-27
parts = [
    "v B",  # the easy one
    # then
    { ask = "omega rod", weight = 2 },
]

[links]
ground.O = [0, 0]
crank = {OA=40}  # short

[[slides]]
link = "ram"

# The rod
[links.rod]
AB = 100  # between centres
BC = 1.50

[[drivers]]
link = "crank"

[drivers.at]
angle = 3

[[slides]]
link = "block"
"""


def changed(change):
    table = read(BY_HAND)
    change(table)
    return rewritten(BY_HAND, table)


def renamed(table, old, new):
    items = [(new if key == old else key, value) for key, value in table.items()]
    table.clear()
    table.update(items)


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (lambda t: None, "", ""),
        (lambda t: t["links"]["rod"].update(AB=90), "AB = 100", "AB = 90"),
        (lambda t: t.update(title='A "press"'), "“Press”", r'"A \"press\""'),
        (lambda t: t["links"]["crank"].update(OA=45), "{OA=40}", "{ OA = 45 }"),
        (lambda t: t["links"]["ground"].update(Q=[1, 2]), "0, 0]\n", "0, 0]\nground.Q = [1, 2]\n"),
        (lambda t: renamed(t["links"], "rod", "con rod"), "links.rod", 'links."con rod"'),
        (lambda t: renamed(t["links"]["rod"], "AB", "AD"), "AB =", "AD ="),
        (lambda t: renamed(t["links"]["ground"], "O", "Z"), "ground.O", "ground.Z"),
        (lambda t: t["drivers"][0]["at"].update(angle=4), "angle = 3", "angle = 4"),
        (lambda t: t["slides"][1].update(on="rod"), '"block"\n', '"block"\non = "rod"\n'),
        (lambda t: t["slides"].pop(0), '\n[[slides]]\nlink = "ram"\n', ""),
        (lambda t: t["parts"].append("a B"), "2 },\n", '2 },\n    "a B",\n'),
        (lambda t: t.update(near={"B": [1, 2]}), '"block"\n', '"block"\n\n[near]\nB = [1, 2]\n'),
        (lambda t: t.update(givens={"a": 1}), "]\n\n[links]", "]\n\n[givens]\na = 1\n\n[links]"),
    ],
)
def test_only_the_changed_lines_differ(change, old, new):
    assert changed(change) == BY_HAND.replace(old, new, 1)


@pytest.mark.parametrize("words", ['Ends in a quote"\n', 'Back\\slash $\\omega$\n\nand """ too\n'])
def test_any_words_read_back(words):
    assert read(changed(lambda table: table.update(statement=words)))["statement"] == words
