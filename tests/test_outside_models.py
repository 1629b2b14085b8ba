"""Public exports, found through RCBIM_TEST_MODELS. The counts are those of each file's own elements."""

import math
from collections import Counter

import ifcopenshell
import ifcopenshell.util.placement
import numpy as np
import pytest

import rcbim
from tests.frames import is_balanced

SMALL, GEOREF = "revit_2x3_es_small_frame_footings.ifc", "revit_4_es_frame_footings_georef.ifc"
SCHOOL, WITH_BARS = "revit_2x3_zh_school_footings_stairs.ifc", "revit_4_pt_frame_with_rebar.ifc"


@pytest.mark.parametrize(
    ("name", "counts", "share"),
    [
        (SMALL, {"column": 6, "beam": 7, "footing": 6}, 1.0),
        (GEOREF, {"column": 42, "beam": 108, "footing": 36}, 0.9),
        (SCHOOL, {"column": 84, "beam": 108, "footing": 28}, 0.9),
        (WITH_BARS, {"column": 11, "beam": 25}, 1.0),
    ],
)
def test_the_frames_get_a_verdict(outside, name, counts, share):
    result = outside(name)
    for kind, count in counts.items():
        statuses = [m.status for m in result.members if m.element.kind == kind and m.status != "ignored"]
        assert len(statuses) == count
        assert count - statuses.count("unsupported") >= share * count
    assert is_balanced(result)
    assert result.to_dict()["balance"]["G"]["unsupported_kN"] == 0


def test_the_bars_that_a_model_has_stay_untouched(outside_models, tmp_path):
    before = ifcopenshell.open(outside_models / WITH_BARS)
    after = ifcopenshell.open(rcbim.run(outside_models / WITH_BARS).write_ifc(tmp_path / "out.ifc"))
    assert len(before.by_type("IfcReinforcingBar")) == 1843
    assert all(str(after.by_id(entity.id())) == str(entity) for entity in before)


@pytest.mark.parametrize("name", [SMALL, GEOREF, WITH_BARS])
def test_turning_and_moving_a_real_export_changes_no_bar(outside_models, name):
    def bars(model):
        return [(s.host.step_id, s.shape.key, s.count) for cage in rcbim.run(model).cages for s in cage.bar_sets]

    model = ifcopenshell.open(outside_models / name)
    before = bars(model)
    turn = model.createIfcDirection((math.cos(2.1), math.sin(2.1), 0.0))
    axes = model.createIfcAxis2Placement3D(
        model.createIfcCartesianPoint((5e5, -3e5, 10.0)), model.createIfcDirection((0.0, 0.0, 1.0)), turn
    )
    roots = [placement for placement in model.by_type("IfcLocalPlacement") if not placement.PlacementRelTo]
    far = model.createIfcLocalPlacement(None, axes)
    for placement in roots:
        placement.PlacementRelTo = far
    column = model.by_type("IfcColumn")[0]
    assert np.hypot(*ifcopenshell.util.placement.get_local_placement(column.ObjectPlacement)[:2, 3]) > 4e5
    assert bars(model) == before


def test_every_model_gives_a_balanced_result_or_a_refusal(outside_models, outside):
    designed = 0
    for path in sorted(outside_models.glob("*.ifc")):
        try:
            result = outside(path.name)
        except rcbim.RcbimError as error:
            assert path.name in str(error)
            continue
        assert is_balanced(result), path.name
        assert all(m.reason and "rcbim failed" not in m.reason for m in result.members if m.status != "designed"), (
            path.name
        )
        designed += 1
    assert designed >= 4


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        (SCHOOL, {"stair": 12, "slab": 6}),
        ("archicad_2x3_office_walls_stairs.ifc", {"stair": 3, "wall": 33}),
        ("revit_2x3_fr_duplex_strip_footings.ifc", {"footing": 7}),
        ("miao_2x3_fr_maison_agglos.ifc", {"footing": 6}),
        ("revit_2x3_pilecaps_timber_steel.ifc", {"pile-cap": 15}),
        ("bonsai_4_ru_piles_pilecaps.ifc", {"pile-cap": 2}),
    ],
)
def test_stairs_walls_slabs_strips_and_caps_get_a_verdict(outside, name, counts):
    verdicts = Counter(str(m.element.kind) for m in outside(name).members if m.status in ("designed", "failed"))
    assert {kind: verdicts[kind] for kind in counts} == counts
