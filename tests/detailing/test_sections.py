"""L and T sections, and sloping beams."""

import math

import ifcopenshell
import numpy as np
import pytest
import shapely

from sample_models.builder import Builder
from tests.frames import cage_of, rows, run, sets

L = [(0, 0), (0.5, 0), (0.5, 0.2), (0.2, 0.2), (0.2, 0.5), (0, 0.5)]
T = [(0, 0), (0.6, 0), (0.6, 0.2), (0.4, 0.2), (0.4, 0.5), (0.2, 0.5), (0.2, 0.2), (0, 0.2)]


@pytest.mark.parametrize("code", ["bael99", "ec2-fr"])
@pytest.mark.parametrize("outline", [L, T], ids=["L", "T"])
def test_a_winged_column_has_a_bar_in_each_corner_and_a_tie_in_each_limb(outline, code, tmp_path):
    model = Builder()
    model.pad("pad", (0.2, 0.2), (1.5, 1.5, 0.5), 0)
    for z in (0, 3):
        model.element("IfcColumn", f"column {z}", [model.prism(outline, z, z + 3)])
    model.slab("slab", [(-0.1, -0.1), (0.7, -0.1), (0.7, 0.6), (-0.1, 0.6)], 0.2, 3)
    result = run(model, code=code)
    cage = cage_of(result, "column 0")
    bars = shapely.multipoints([p.origin[:2] for bar_set in sets(cage, "main") for p in bar_set.placements])
    assert [rows(result)[name]["status"] for name in ("pad", "column 0", "column 3")] == ["designed"] * 3
    assert shapely.distance(shapely.points(cage.member[0].prism.section.outline), bars).max() < 0.07
    assert len({bar_set.placements[0].origin[:2] for bar_set in sets(cage, "cadre")}) == 2
    assert result.write_drawings(tmp_path)


def test_a_t_beam_is_designed_on_its_web_with_its_flange_tied_in(tmp_path):
    model = Builder()
    for x in (0, 5):
        model.column(f"column {x}", (x, 0), (0.3, 0.3), 0, 3)
    parts = [model.box((2.5, 0), (5, 0.2), 2.5, 2.85), model.box((2.5, 0), (5, 0.6), 2.85, 3)]
    model.element("IfcBeam", "beam", parts)
    result = run(model)
    row, links = rows(result)["beam"], sets(cage_of(result, "beam"), "cadre")
    assert row["status"] == "designed"
    assert [row["design"][0][key] for key in ("b_mm", "h_mm", "flange_width_mm")] == [200, 500, 600]
    assert sorted(round(np.ptp(each.centrelines[..., 1]), 1) for each in links) == [0.1, 0.5]
    assert result.write_drawings(tmp_path)


def test_a_sloping_beam_has_the_moment_of_its_span_in_plan(tmp_path):
    model, rise = Builder(), 0.3
    for x in (0, 5):
        model.column(f"column {x}", (x, 0), (0.3, 0.3), 0, 3 + x * rise)
    under = [(x, 2.8 + x * rise) for x in (-0.15, 5.15)]
    model.element("IfcBeam", "beam", [model.side_view([*under, *((x, z + 0.45) for x, z in under[::-1])], -0.1, 0.1)])
    result = run(model)
    row, cage = rows(result)["beam"], cage_of(result, "beam")
    assert (row["status"], row["design"][0]["h_mm"]) == ("designed", round(450 / math.hypot(1, rise)))
    assert row["design"][0]["bottom"]["M_uls_kNm"] == pytest.approx(1.35 * 25 * 0.2 * 0.45 * 5**2 / 8, rel=0.02)
    assert cage.matrix[2, 0] == pytest.approx(rise / math.hypot(1, rise), abs=1e-3)
    assert ifcopenshell.open(result.write(tmp_path)[0]).by_type("IfcReinforcingBar")
