from pathlib import Path

import pytest

import assignments
from assignments.assignment_file import read_assignment

READY = sorted(Path(assignments.__file__).with_name("ready").glob("*.toml"))


@pytest.mark.parametrize("path", READY, ids=lambda path: path.stem)
def test_every_part_is_worth_whole_or_half_points(path):
    for entry in read_assignment(path).problems:
        usual = {
            part.name: part.weight for part in assignments.load_family(entry.family).pick(entry.parts).parts
        }
        assert entry.weights.keys() <= usual.keys()
        weights = (usual | dict(entry.weights)).values()
        assert [2 * entry.points * weight / sum(weights) % 1 for weight in weights] == [0] * len(weights)
