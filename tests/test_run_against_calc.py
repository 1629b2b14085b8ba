"""The strip, wall and pile cap of the worked examples, as models. The stair is in test_stair_cage.py."""

import pytest

from sample_models.builder import Builder
from tests.frames import calculated, rows, run_with

PROJECT = 'code = "bael91"\nsteel = "FeE400"\n'
KEYS = {"code": "bael91", "fck_MPa": 25, "fyk_MPa": 400}


def test_strip(tmp_path):
    model = Builder()
    model.pad("strip", (0, 0), (6, 0.5, 0.25), 0, "STRIP_FOOTING")
    model.wall("wall", (-3, 0), (3, 0), 0.2, (0, 3), load_bearing=True)
    # The wall's own 15 kN/m make up the example's 300.
    loads = 'soil_sls_MPa = 0.75\n[[members]]\nname = "wall"\nG_kN_m = 285\nQ_kN_m = 50\n'
    found = rows(run_with(tmp_path, model, PROJECT + loads))["strip"]["design"][0]
    sizes = {"wall_mm": 200, "width_mm": 500, "h_mm": 250, "d_mm": found["d_mm"]}
    answer = calculated(tmp_path, kind="strip-footing", G_kN_m=300, Q_kN_m=50, soil_sls_MPa=0.75, **sizes, **KEYS)
    assert found["As_required_cm2"] == pytest.approx(answer["As_cm2_m"], rel=1e-3)
    assert found["As_required_cm2"] * found["d_mm"] / 200 == pytest.approx(2.59, rel=0.01)


def test_wall(tmp_path):
    model = Builder()
    model.wall("wall", (-3, 0), (3, 0), 0.15, (0, 3.5), load_bearing=True)
    loads = '[[members]]\nname = "wall"\nG_kN_m = 500\nQ_kN_m = 350\nbuckling_length_m = 2\n'
    found = rows(run_with(tmp_path, model, PROJECT + loads))["wall"]["design"][0]
    # With no floor on either side it is an edge wall.
    sizes = {"thickness_mm": 150, "height_m": 3.5, "buckling_length_m": 2, "edge": True}
    answer = calculated(tmp_path, kind="wall", G_kN_m=500, Q_kN_m=350, **sizes, **KEYS)
    for key in ("N_concrete_kN_m", "As_strength_cm2_m", "As_min_cm2_m", "As_horizontal_cm2_m"):
        assert found[key] == pytest.approx(answer[key], rel=1e-3)
    assert found["bars_vertical"] == answer["bars_vertical"]
    assert (found["N_top_uls_kN_m"], found["N_mid_uls_kN_m"]) == pytest.approx((1200, 1208.9), rel=1e-3)


def test_pile_cap(tmp_path):
    model = Builder()
    model.pad("cap", (0, 0), (2.3, 0.9, 0.7), 0, "PILE_CAP")
    model.column("column", (0, 0), (0.6, 0.55), 0, 3)
    for x in (-0.7, 0.7):
        model.element("IfcPile", "pile", [model.box((x, 0), (0.6,), -6, -0.7)])
    project = PROJECT + '[forces]\nfile = "forces.csv"\ncompression = "positive"\n'
    result = run_with(tmp_path, model, project, forces_csv="Name,Case,N (kN),My (kN.m)\ncolumn,ULS,3000,280\n")
    found = rows(result)["cap"]["design"][0]
    sizes = {"pile_spacing_mm": 1400, "pile_diameter_mm": 600, "column_x_mm": 600, "column_y_mm": 550}
    sizes |= {"width_mm": 900, "length_mm": 2300, "h_mm": 700, "d_mm": found["d_mm"]}
    answer = calculated(tmp_path, kind="pile-cap", piles=2, N_uls_kN=3000, M_uls_kNm=280, **sizes, **KEYS)
    assert found["As_bottom_cm2"] == pytest.approx(answer["As_bottom_cm2"], rel=5e-3)
    # The example's 1700 kN, and half of 1.35 × 25 × 2.3 × 0.9 × 0.7 = 48.9 kN.
    assert max(found["reactions_kN"]) == pytest.approx(1724.5, rel=1e-3)
