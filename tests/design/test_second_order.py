"""Hand calculations of slender columns and of deflection."""

import math

import pytest

from rcbim.calc import answer_to

COLUMN = {"kind": "column", "b_mm": 400, "h_mm": 400, "bars": "4HA20", "N_uls_kN": 1000, "M_uls_kNm": 100}
BEAM = {"kind": "bending", "b_mm": 200, "h_mm": 350, "d_mm": 300, "bars": "3HA16", "span_m": 6, "M_sls_kNm": 40}


def demand(name, **keys):
    return next(check for check in answer_to(keys).checks if check.name == name).shown[0]


def test_bael_adds_its_two_offsets():
    # ea = 20 mm; e2 = 3 × 5² / (10⁴ × 0.4) × (2 + 0.7 × 2) = 63.75 mm.
    assert demand("axial-bending", **COLUMN, height_m=5, permanent_share=0.7) == pytest.approx(183.75, rel=1e-3)


def test_nominal_curvature():
    # ei = 0.8165 / 200 × 3 = 12.25 mm. n = 0.375, so Kr = 1; φef = 2 / 1.35; β = 0.35 + 0.125 − 0.3464, Kφ = 1.1905.
    # d = 0.2 + 0.1502; e2 = 1.1905 × 2.174e-3 / (0.45 × 0.3502) × 3.6 = 59.1 mm.
    keys = {"code": "ec2", "height_m": 6, "buckling_length_b_m": 0.5, "M_uls_kNm": 200}
    assert demand("axial-bending", **COLUMN | keys) == pytest.approx(271.4, rel=3e-3)


def test_a_squat_column_has_no_second_order_under_eurocode_2():
    # λ = 17.3 is under λlim = 20 × 0.771 × 1.187 × 0.7 / √0.375 = 20.9. The least offset, 20 mm, is worst across.
    assert demand("axial-bending", **COLUMN, code="ec2", height_m=2) == pytest.approx(math.hypot(100, 20), rel=1e-3)


def test_bael_deflection():
    # I0 = 8.398e-4; y = 0.1256, I = 4.073e-4; σs = 256.9 and, under 0.6 of the load, 154.2 MPa; ρ = 0.01005.
    # μ = 0.7043 and 0.5572; λi = 2.089, λv = 0.8356. With Ei = 32164, EIf = 6.235 (gv) and 13.73 (ji) MN.m2.
    assert demand("deflection", **BEAM) == pytest.approx(5 / 48 * 36 * (40 / 6.235 - 24 / 13.73), rel=5e-3)


def test_eurocode_2_sag_lies_between_the_two_states():
    # Ec,eff = 10492, n = 19.06. Cracked: y = 0.1370, I = 4.769e-4, so 30.0 mm of load and 7.1 mm of shrinkage.
    # Uncracked it is 16.5 + 2.6 mm. ζ is 0.955 at mid-span and falls to nothing at the ends.
    assert 0.85 * 37.1 + 0.15 * 19.1 < demand("sag", **BEAM, code="ec2") < 0.955 * 37.1 + 0.045 * 19.1
