"""No bar passes through another, and what that costs goes into the checks."""

import ezdxf
import numpy as np
import pytest

from rcbim.detailing.proximity import gaps
from sample_models import immeuble
from sample_models.builder import Builder
from tests.frames import cage_of, check, cutting_bars, frame, portal, rows, run, run_with, sets


@pytest.mark.parametrize(
    ("other", "gap"),
    [([(0.5, -1, 2), (0.5, 1, 2)], 2), ([(4, 4, 0), (9, 4, 0)], 5), ([(0.2, 0, 1), (0.7, 0, 1)], 1)],
    ids=["crossing", "end to end", "parallel"],
)
def test_the_gap_between_two_segments(other, gap):
    assert gaps(np.array([(0.0, 0, 0), (1, 0, 0)]), np.array(other, dtype=float)) == pytest.approx(gap)


@pytest.mark.parametrize("code", ["bael99", "ec2-fr"])
def test_no_bar_of_the_sample_cuts_another(sample, code):
    result = sample if code == "bael99" else run(immeuble.build(), code=code)
    assert result.ok
    assert cutting_bars(result) == []
    assert [member.clashes for member in result.members if member.clashes] == []


def test_a_beam_as_wide_as_its_columns_passes_between_their_bars():
    result = run(frame(xs=(0, 5, 9), beam=(0.3, 0.45), storeys=2))
    (corner,) = {
        round(abs(p.origin[1]), 3) for s in sets(cage_of(result, "column 5 0 1"), "main") for p in s.placements
    }
    bars = [s for s in cage_of(result, "x 0 0 1").bar_sets if not s.role.is_link]
    assert max(abs(p.origin[1]) + s.shape.diameter / 2 for s in bars for p in s.placements) <= corner - 0.005
    assert cutting_bars(result) == []


def test_crossing_beams_take_different_levels_and_are_checked_at_them():
    result = run(frame(xs=(0, 5, 10), ys=(0, 5, 10), slab=0))
    depths = []
    for name in ("x 0 5 1", "y 5 0 1"):
        (top, *_), formula = sets(cage_of(result, name), "top"), check(rows(result)[name], "minimum-steel")
        hogging = [c["formula"] for c in rows(result)[name]["checks"] if c["name"] == "bending" and "top" in c["where"]]
        depths.append(400 + top.placements[0].origin[2] * 1e3)
        assert formula["ok"] and f"d = {depths[-1]:.0f} mm" in hogging[-1]
    assert abs(depths[0] - depths[1]) >= 9


def test_a_joint_that_cannot_be_resolved_is_named_in_the_results_and_on_the_sheet(tmp_path):
    model = portal(xs=(0, 4, 8), beam=(0.3, 0.5))
    project = '[[members]]\nkind = "column"\nbars = "12HA20"\n[[members]]\nkind = "beam"\nbars = "4HA20"'
    result = run_with(tmp_path, model, project)
    assert ("main", "bottom") in {(a, b) for pair in cutting_bars(result) for a, b in (pair, pair[::-1])}
    beam = rows(result)["beam"]
    assert beam["clashes"] and any("unresolved joint" in note for note in beam["notes"])
    texts = (t.dxf.text for t in ezdxf.readfile(result.write_drawings(tmp_path)[-1]).modelspace().query("TEXT"))
    assert any(text.startswith("Barres en conflit") for text in texts)


def near_twins():
    model = Builder()
    for y, wall in ((0, 5.0), (3, 4.85)):
        for x in (0, 6):
            model.column(f"column {x} {y}", (x, y), (0.3, 0.3), 0, 3)
        model.beam(f"beam {y}", (0, y), (6, y), (0.25, 0.5), 3)
        model.wall("wall", (0, y), (6, y), 0.2, (3, 3 + wall), "Brick", False)
    return model


def test_near_identical_members_share_a_cage_and_keep_their_own_checks():
    def marks(result, name):
        return [(bar_set.mark, bar_set.count) for bar_set in cage_of(result, name).bar_sets]

    grouped, apart = run(near_twins()), run(near_twins(), group_tolerance=0)
    assert marks(grouped, "beam 0") == marks(grouped, "beam 3")
    assert marks(apart, "beam 0") != marks(apart, "beam 3")
    assert check(rows(grouped)["beam 3"], "bending")["demand"] < check(rows(grouped)["beam 0"], "bending")["demand"]


def test_the_weights_of_the_score_change_the_bars():
    def bars(**weights):
        return rows(run(portal(wall=5), **weights))["beam"]["design"][0]["bottom"]["bars"]

    assert "+" in bars(prefer_little_steel=20) and "+" not in bars(prefer_one_layer=20)


def test_the_sample_has_little_more_steel_than_strength_needs(sample):
    economy = sample.to_dict()["economy"]
    assert all(1 <= economy[kind]["provided_over_required"] <= 1.15 for kind in ("beam", "footing"))
