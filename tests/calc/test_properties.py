"""More load never needs less steel, and bars that are chosen pass when they are given back to be checked."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from rcbim.calc import answer_to

CODES = st.sampled_from(["bael91", "bael99", "ec2-fr", "ec2"])
CRACKING = st.sampled_from(["non-damaging", "damaging", "very-damaging"])
SIDES = st.integers(5, 12).map(lambda n: 50 * n)
MORE = st.floats(1.01, 1.6)
QUICK = settings(max_examples=40)


def steel(keys, loads, factor, key):
    found = answer_to(keys | {name: value * factor for name, value in loads.items()}).values[key]
    return math.inf if found is None else found


@QUICK
@given(CODES, CRACKING, SIDES, st.floats(0.01, 0.33), st.sampled_from([0, 600]), MORE)
def test_bending(code, cracking, b, mu, wings, more):
    keys = {"kind": "bending", "code": code, "cracking": cracking, "b_mm": b, "h_mm": 600, "d_mm": 520, "d2_mm": 50}
    keys |= {"flange_width_mm": b + wings, "flange_depth_mm": 100, "bar_mm": 20}
    loads = {"M_uls_kNm": (moment := mu * b * 3.8), "M_sls_kNm": moment / 1.4}
    assert steel(keys, loads, more, "As_required_cm2") >= 0.999 * steel(keys, loads, 1, "As_required_cm2")
    chosen = answer_to(keys | loads)
    assert chosen.values["As_provided_cm2"] >= chosen.values["As_required_cm2"] or not chosen.ok
    assert chosen.ok or mu > 0.15


@QUICK
@given(CODES, SIDES, st.floats(0.1, 3.0), st.booleans(), MORE)
def test_shear(code, b, stress, joint, more):
    keys = {"kind": "shear", "code": code, "b_mm": b, "h_mm": 600, "construction_joint": joint}
    loads = {"V_uls_kN": stress * b * 0.54}
    assert steel(keys, loads, more, "links_required_cm2_m") >= steel(keys, loads, 1, "links_required_cm2_m")
    assert answer_to(keys | loads).ok


@settings(max_examples=25)
@given(CODES, SIDES, SIDES, st.floats(2, 5), st.floats(2, 14), st.sampled_from([0, 0.03, 0.2]), MORE)
def test_columns(code, b, h, length, stress, offset, more):
    keys = {"kind": "column", "code": code, "b_mm": b, "h_mm": h, "buckling_length_m": length}
    loads = {"N_uls_kN": (N := stress * b * h / 1e3), "M_uls_kNm": N * offset, "M_b_uls_kNm": N * offset / 3}
    chosen = answer_to(keys | loads)
    keys |= {"bars": "8HA20"}
    assert steel(keys, loads, more, "As_required_cm2") >= 0.99 * steel(keys, loads, 1, "As_required_cm2")
    assert not chosen.ok or chosen.values["N_resistance_kN"] >= 0.999 * N
    assert chosen.ok or chosen.values["As_required_cm2"] > 0.4 * chosen.values["As_max_cm2"]


@settings(max_examples=25)
@given(CODES, SIDES, st.floats(50, 1500), st.sampled_from(["homothetic", "equal-overhangs"]), st.floats(0, 0.2), MORE)
def test_pads(code, side, G, sizing, offset, more):
    keys = {"kind": "pad-footing", "code": code, "column_x_mm": side, "column_y_mm": 300}
    loads = {"G_kN": G, "Q_kN": G / 3, "M_x_G_kNm": G * offset}
    sized = answer_to(keys | loads | {"sizing": sizing})
    keys |= {key: round(sized.values[key]) for key in ("x_mm", "y_mm", "h_mm")}
    assert sized.ok
    assert answer_to(keys | loads).ok
    keys |= {"dx_mm": keys["h_mm"] - 60, "dy_mm": keys["h_mm"] - 60}
    assert steel(keys, loads, more, "As_x_cm2") >= steel(keys, loads, 1, "As_x_cm2")


@QUICK
@given(CODES, st.integers(16, 30), st.floats(1, 9), MORE)
def test_walls(code, thickness, stress, more):
    keys = {"kind": "wall", "code": code, "thickness_mm": 10 * thickness, "height_m": 2.7}
    loads = {"N_uls_kN_m": stress * 10 * thickness}
    assert steel(keys, loads, more, "As_strength_cm2_m") >= steel(keys, loads, 1, "As_strength_cm2_m")
    assert answer_to(keys | loads).ok or stress > 6


@QUICK
@given(CODES, st.sampled_from([1, 2, 3, 4, 6]), st.floats(100, 600), MORE)
def test_caps(code, piles, load, more):
    keys = {"kind": "pile-cap", "code": code, "piles": piles, "pile_spacing_mm": 1500, "pile_diameter_mm": 500}
    keys |= {"column_x_mm": 600, "column_y_mm": 600, "h_mm": 1200, "d_mm": 1080}
    loads = {"N_uls_kN": load * piles}
    assert steel(keys, loads, more, "As_bottom_cm2") >= steel(keys, loads, 1, "As_bottom_cm2")
    assert answer_to(keys | loads).ok
