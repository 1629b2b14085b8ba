"""Public exports, found through RCBIM_TEST_MODELS. The counts are those of each file's own elements."""

import math
from collections import Counter

import ifcopenshell
import ifcopenshell.util.placement
import numpy as np
import pytest

import rcbim
from rcbim import pipeline
from tests.frames import cutting_bars, is_balanced, rows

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


def test_the_bars_that_a_model_has_stay_untouched(outside_models, outside, tmp_path):
    before = ifcopenshell.open(outside_models / WITH_BARS)
    after = ifcopenshell.open(outside(WITH_BARS).write_ifc(tmp_path / "out.ifc"))
    assert len(before.by_type("IfcReinforcingBar")) == 1843
    assert all(str(after.by_id(entity.id())) == str(entity) for entity in before)


@pytest.mark.parametrize("name", [SMALL, GEOREF, WITH_BARS])
def test_turning_and_moving_a_real_export_changes_no_bar(outside_models, name):
    def bars(model):
        return [
            (s.host.step_id, s.shape.key, s.count)
            for cage in rcbim.run(model, enrich=False).cages
            for s in cage.bar_sets
        ]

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
    """The tower takes minutes, and is left to `make models`."""
    designed = 0
    for path in (path for path in sorted(outside_models.glob("*.ifc")) if "tower" not in path.name):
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


@pytest.mark.parametrize("code", ["bael99", "ec2-fr"])
def test_no_bar_of_the_small_frame_cuts_another(outside_models, code):
    assert cutting_bars(rcbim.run(outside_models / SMALL, rcbim.Settings(code=code))) == []


@pytest.mark.parametrize("name", [GEOREF, SCHOOL, WITH_BARS])
def test_at_most_one_bar_in_a_hundred_clashes_in_the_other_frames(outside, name):
    clashes = {clash for member in outside(name).members for clash in member.clashes}
    assert sum(clash.bars for clash in clashes) <= 0.01 * sum(s.count for c in outside(name).cages for s in c.bar_sets)


def test_the_etabs_beam_by_hand(outside):
    """Fixed at both ends of 4 m, with 20 kN at mid-span and 0.09 m2 of 24.517 kN/m3."""
    (beam,) = rows(outside("etabs_4_beam_pointload.ifc")).values()
    weight, span = 0.09 * 24.517, beam["design"][0]
    assert span["top"][0]["M_uls_kNm"] == pytest.approx(1.35 * (20 * 4 / 8 + weight * 16 / 12), rel=1e-3)
    assert span["bottom"]["M_uls_kNm"] == pytest.approx(1.35 * (20 * 4 / 8 + weight * 16 / 24), rel=1e-3)


def test_the_load_on_the_axisvm_slab_reaches_its_columns(outside):
    found = outside("axisvm_2x3_slab_on_columns_loads.ifc").to_dict()["elements"]
    assert sum(row["N_Q_kN"] for row in found if row["kind"] == "column") == pytest.approx(100)


def test_the_portal_in_inches_comes_near_its_stored_reactions(outside_models):
    """Its solver counts shear deformation, which rcbim leaves out of bars."""
    solved = pipeline.inspect(outside_models / "bsi_4_portal_inch_reactions.ifc", rcbim.Settings())[1]
    compared = [reaction for reaction in solved.reactions if reaction.stored is not None]
    assert len(compared) == 2
    assert all(each.found[:3] == pytest.approx(each.stored[:3], rel=0.025, abs=1e-6) for each in compared)


def test_the_columns_on_a_grid_are_designed(outside):
    assert Counter(str(m.status) for m in outside("bsi_4x3_grid_placement_frame.ifc").members) == {"designed": 35}
