import re
from itertools import pairwise

import numpy as np
import pytest

from sample_models.builder import rectangle
from tests.frames import cage_of, check, extent, frame, portal, rows, run, sets

LS = 44.09
"""Anchorage length in diameters, for C25 and FeE500."""


def area_at(cage, x, top):
    """Of the bars on one face that cross x, in cm2."""
    roles = ("top", "chapeau") if top else ("bottom",)
    crossing = [s for s in cage.bar_sets if s.role in roles and extent(s)[0] < x < extent(s)[1]]
    return sum(s.count * np.pi * s.shape.diameter**2 / 4 for s in crossing) * 1e4


@pytest.fixture(scope="module")
def simple():
    """25×50 on 6 m under 18 kN/m of wall: pu = 1.35 × 21.125 = 28.52, Mu = 128.3, Vu = 81.3 at the face.

    Nothing is built on it later, so that strength and not deflection sets its steel.
    """
    return run(portal(wall=5), early_load_share=1)


def test_steel_is_added_where_deflection_needs_it():
    row = rows(run(portal(wall=5)))["beam"]
    assert (row["status"], check(row, "deflection")["capacity"]) == ("designed", 11)
    assert "raised" in row["notes"][-1]


def test_a_simple_span_by_hand(simple):
    span = rows(simple)["beam"]["design"][0]
    d = span["d_mm"] / 1000
    mu = 0.1283 / (0.25 * d**2 * 14.167)
    required = 0.1283 / (d * (1 + np.sqrt(1 - 2 * mu)) / 2 * 434.8) * 1e4
    assert (span["bottom"]["M_uls_kNm"], span["V_uls_kN"]) == pytest.approx((128.3, 81.3), rel=0.003)
    assert 0.42 < d < 0.46
    assert span["bottom"]["As_required_cm2"] == pytest.approx(required, rel=0.005)
    assert required <= area_at(cage_of(simple, "beam"), 3, top=False) < 1.15 * required


def test_the_links_of_a_simple_span_by_hand(simple):
    span, cage = rows(simple)["beam"]["design"][0], cage_of(simple, "beam")
    (cadres,) = sets(cage, "cadre")
    legs = (
        2
        + (sum(s.count for s in sets(cage, "epingle")) + 2 * sum(s.count for s in sets(cage, "etrier"))) / cadres.count
    )
    x = np.sort([placement.origin[0] for placement in cadres.placements])
    resisted = legs * np.pi * cadres.shape.diameter**2 / 4 / np.diff(x) * 0.9 * span["d_mm"] * 434.8
    assert (resisted >= 28.52 * np.maximum(3 - x[:-1], x[1:] - 3) * 0.997).all()
    assert span["link_layout"].startswith("caquot")


def test_a_cut_off_layer_runs_past_the_shifted_moment_that_the_first_layer_resists(simple):
    first, second = sorted(sets(cage_of(simple, "beam"), "bottom"), key=lambda s: s.placements[0].origin[2])
    resisted = first.count * np.pi * first.shape.diameter**2 / 4 * 434.8e3 * 0.44
    needed_from = 3 - np.sqrt(2 * (128.3 - resisted) / 28.52) - 0.8 * 0.5
    assert 0.15 < extent(second)[0] <= needed_from + 0.02
    # Its hooks are just inside the ties of the columns.
    reach = 0.15 - 0.03 - 0.006 - first.shape.diameter / 2
    assert extent(first) == pytest.approx((-reach, 6 + reach), abs=0.005)
    assert first.shape.turns == (90, 90)


def test_chapeaux_cover_the_support_moment_and_a_fifth_of_each_span():
    result = run(portal(xs=(0, 6, 12), wall=5))
    cage = cage_of(result, "beam")
    assert area_at(cage, 6, top=True) >= 128.3e-3 / (0.9 * 0.46 * 434.8) * 1e4
    start, end = extent(sets(cage, "chapeau")[0])
    assert 3 < start <= 5.85 - 5.7 / 5 < 6.15 + 5.7 / 5 <= end < 9


def test_cantilever_steel_is_on_top_hooked_at_the_tip_and_runs_back():
    cage = cage_of(run(portal(xs=(0, 5), ends=(0, 7.5), wall=6)), "beam")
    # 1.35 × 24.7 × 2.5² / 2 = 104 kN.m, and still 61 one metre behind the column.
    assert area_at(cage, 5, top=True) >= 0.104 / (0.95 * 0.46 * 434.8) * 1e4
    assert area_at(cage, 4, top=True) >= 0.061 / (0.95 * 0.46 * 434.8) * 1e4
    assert all(extent(s)[1] > 7.4 and abs(s.shape.turns[-1]) == 90 for s in sets(cage, "top"))


def test_bars_longer_than_stock_are_lapped_by_an_anchorage_length():
    cage = cage_of(run(portal(xs=(0, 5, 10, 15, 20), wall=2), stock_length_m=9), "beam")
    pieces = sorted(sets(cage, "top"), key=lambda s: extent(s)[0])
    assert len(pieces) >= 3
    assert max(s.shape.cut_length for s in cage.bar_sets) <= 9
    for before, after in pairwise(pieces):
        assert extent(before)[1] - extent(after)[0] >= LS * before.shape.diameter


def test_a_slab_on_top_adds_depth_and_a_flange():
    model = frame(xs=(0, 6), slab=0)
    model.slab("slab", rectangle(-0.15, -0.15, 6.15, 4.15), 0.15, 3.15)
    span = rows(run(model))["x 0 0 1"]["design"][0]
    # The web, 5 cm of slab outside it, and a tenth of the 5.7 m span inside.
    assert (span["h_mm"], span["flange_width_mm"]) == (550, 200 + 50 + 570)


def test_a_heavy_moment_gets_several_layers_and_tied_compression_steel():
    row = rows(result := run(portal(xs=(0, 4), beam=(0.3, 0.5), wall=34), early_load_share=1))["beam"]
    cage = cage_of(result, "beam")
    assert row["status"] == "designed"
    assert area_at(cage, 2, top=True) >= row["design"][0]["bottom"]["As_compression_cm2"] > 1
    assert np.diff(cage.chains[0].positions).max() <= 15 * sets(cage, "top")[0].shape.diameter + 1e-6
    levels = sorted({round(p.origin[2], 3) for s in sets(cage, "bottom") for p in s.placements})
    assert len(levels) > 1
    assert np.diff(levels).min() >= 0.02 + min(s.shape.diameter for s in sets(cage, "bottom"))


def test_damaging_cracking_limits_the_steel_stress(simple):
    row = rows(run(portal(wall=5), cracking="damaging"))["beam"]
    # Mser = 95 kN.m at 250 MPa.
    assert row["design"][0]["bottom"]["As_provided_cm2"] >= 0.095 / (0.9 * 0.46 * 250) * 1e4
    assert check(row, "steel-stress")["demand"] <= check(row, "steel-stress")["capacity"] == 250
    assert row["steel_kg"] > rows(simple)["beam"]["steel_kg"]


def test_a_deep_beam_has_skin_bars(simple):
    skin = sets(cage_of(run(portal(beam=(0.3, 0.9))), "beam"), "skin")
    assert sum(s.count * np.pi * s.shape.diameter**2 / 4 for s in skin) * 1e4 >= 2 * 3 * 0.9
    assert not sets(cage_of(simple, "beam"), "skin")


def test_links_close_up_to_hang_a_secondary_beam():
    model = frame(xs=(0, 8), ys=(0, 6), slab=0, beam=(0.3, 0.6))
    model.beam("secondary", (4, 0), (4, 6), (0.25, 0.5), 3)
    model.wall("wall", (4, 0.15), (4, 5.85), 0.2, (3, 9), "Brick", False)
    chain = cage_of(run(model), "x 0 0 1").chains[0]
    gaps, middles = np.diff(chain.positions), chain.positions[1:]
    assert chain.method == "envelope"
    assert gaps[abs(middles - 4) < 0.3].max() < 0.6 * gaps[abs(middles - 2) < 0.5].min()


def test_an_overloaded_beam_fails_and_the_size_it_names_passes():
    row = rows(run(portal(beam=(0.2, 0.3), wall=12)))["beam"]
    width, height = map(int, re.search(r"a section of (\d+)×(\d+)", row["reason"]).groups())
    assert row["status"] == "failed"
    assert row["utilisation"] > 1
    # Less wall, to make up for the added weight: the remedy is for the same forces.
    lighter = 12 - 25 * (width * height / 1e6 - 0.06) / 3.6
    assert rows(run(portal(beam=(width / 1000, height / 1000), wall=lighter)))["beam"]["status"] == "designed"


def test_a_beam_too_narrow_for_two_bars_fails_with_no_cage():
    row = rows(run(portal(xs=(0, 3), beam=(0.1, 0.3))))["beam"]
    assert (row["status"], row["steel_kg"]) == ("failed", 0)


def test_a_beam_with_a_duct_through_it_is_unsupported():
    model = portal()
    model.model.remove(model.model.by_type("IfcBeam")[0])
    lengths = [model.box((x, 0), (2.9, 0.25), 2.5, 3) for x in (1.45, 4.55)]
    model.element("IfcBeam", "beam", [*lengths, *(model.box((3, 0), (0.2, 0.25), z, z + 0.15) for z in (2.5, 2.85))])
    assert "opening at x = 3.00, z = -0.25 m" in rows(run(model))["beam"]["reason"]


def test_more_load_never_gives_less_resistance_than_it_needs():
    for wall in (0.5, 2, 4, 7, 10):
        row = rows(run(portal(xs=(0, 5.5, 9), wall=wall)))["beam"]
        assert row["status"] == "designed"
        assert all(each["ok"] for each in row["checks"])
        assert check(row, "curtailment")["ratio"] > 0.3
