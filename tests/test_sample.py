from collections import Counter
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest

import rcbim
from sample_models import immeuble
from tests.frames import is_balanced


def bars(result):
    return [(cage.label, s.host.name, s.mark, s.shape.key, s.count) for cage in result.cages for s in cage.bar_sets]


def places(result):
    return np.array([p.origin for cage in result.cages for s in cage.bar_sets for p in s.placements])


def test_every_concrete_member_is_designed(sample):
    designed = Counter(str(m.element.kind) for m in sample.members if m.status == "designed")
    assert designed == {"column": 27, "beam": 45, "footing": 9, "pile-cap": 1, "wall": 3, "slab": 4, "stair": 6}
    assert sample.ok
    assert is_balanced(sample)
    assert sample.to_dict()["balance"]["G"]["unsupported_kN"] == 0


def test_the_file_in_the_repository_is_what_the_script_makes():
    kept = ifcopenshell.open(Path(immeuble.__file__).with_suffix(".ifc"))
    assert list(map(str, kept)) == list(map(str, ifcopenshell.file.from_string(immeuble.build().model.to_string())))


@pytest.mark.parametrize(
    "change",
    [
        {"site": (0, 0, 0, 37.3)},
        {"site": (0, 0, 0, 180)},
        {"site": (500_000, -350_000, 1200, 0)},
        {"unit": "m"},
        {"unit": "ft", "schema": "IFC2X3", "site": (-500_000, 500_000, -3, 225)},
    ],
    ids=str,
)
def test_turning_moving_or_changing_the_unit_changes_no_bar(sample, change):
    changed = rcbim.run(immeuble.build(**change).model)
    assert bars(changed) == bars(sample)
    assert places(changed) == pytest.approx(places(sample), abs=1e-4)
