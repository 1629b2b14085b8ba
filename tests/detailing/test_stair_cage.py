import math

import numpy as np
import pytest

from sample_models.builder import Builder, rectangle
from tests.frames import cage_of, calculated, is_balanced, rows, run, sets

EXAM = {"code": "bael91", "fyk_MPa": 400, "finishes_kPa": 0, "floor_imposed_kPa": 3.5, "stair_span_factor": 0.8}


def outline(risers, riser, going, waist, before, after):
    """A flight from x = 0 and z = 0, between landings as thick as its waist."""
    slope, top = riser / going, risers * riser
    kink = waist * (math.hypot(1, slope) - 1) / slope
    steps = [(i * going, (i + up) * riser) for i in range(risers) for up in (0, 1)]
    end = risers * going + after
    under = [(end, top - waist), (risers * going + kink, top - waist), (kink, -waist), (-before, -waist)]
    return [(-before, 0), *steps, (end, top), *under]


def exam_stair(riser=0.17):
    """It spans 5.4 m between the axes of two walls, which it is cast into."""
    model = Builder()
    model.element("IfcStair", "stair", [model.side_view(outline(10, riser, 0.3, 0.15, 1.2, 1.2), 0, 1.2)])
    for x in (-1.2, 4.2):
        model.wall(f"wall {x}", (x, -1), (x, 2.2), 0.2, (-1, 3))
    return model


def test_the_exam_stair_gives_the_steel_of_calc(tmp_path):
    result = run(exam_stair(), **EXAM)
    found = rows(result)["stair"]["design"][0]
    keys = {"rise_m": 1.7, "run_m": 3.0, "risers": 10, "landings_m": [1.2, 1.2], "waist_mm": 150}
    keys |= {"code": "bael91", "fyk_MPa": 400, "finishes_kPa": 0, "Q_kPa": 3.5, "span_factor": 0.8}
    expected = calculated(tmp_path, kind="stair", **keys)
    assert found["M0_uls_kNm_m"] == pytest.approx(48.19, rel=0.01)
    for key in ("As_span_cm2_m", "As_support_cm2_m"):
        assert found[key] == pytest.approx(expected[key], rel=0.01)
    assert [found[key] for key in ("bars_bottom", "bars_top")] == [expected[key] for key in ("bars_bottom", "bars_top")]
    assert (found["waist_mm"], found["flights"][0]["going_mm"]) == (150, 300)
    assert is_balanced(result)


def test_bars_cross_at_re_entrant_corners():
    cage = cage_of(run(exam_stair()), "stair")
    for role, corner, turn in (("bottom", 3.04, -1), ("top", 0.0, 1)):
        assert len(sets(cage, role)) == 2
        for bar_set in sets(cage, role):
            points = cage.axes.outward(bar_set.place(np.array(bar_set.shape.corners))[0]) - (1.3, 0, 0)
            slopes = np.diff(np.arctan2(*np.diff(points[:, ::2], axis=0).T[::-1]))
            assert not any(
                abs(x - corner) < 0.1 and turn * each > 0 for x, each in zip(points[1:-1, 0], slopes, strict=True)
            )


def test_steps_outside_blondels_rule_get_a_note():
    assert any("2 × 200 + 300 = 700" in note for note in rows(run(exam_stair(0.2)))["stair"]["notes"])


def l_stair():
    """A solid for each step of the second flight, which leaves the landing at a right angle."""
    model = Builder()
    model.slab("Dallage", rectangle(-2, -1, 1, 2), 0.2, 0)
    first = [(0, 0), *outline(6, 0.17, 0.28, 0.15, 0, 1.0)[2:-2], (0.29, 0)]
    model.element("IfcStairFlight", "first", [model.side_view(first, 0, 1.28)])
    for i in range(6):
        y, z = 1.28 + 0.28 * i, 1.02 + 0.17 * i
        side = [(y, z - 0.175), (y + 0.28, z - 0.005), (y + 0.28, z + 0.17), (y, z + 0.17)]
        a, b = ([(x, *point) for point in side] for x in (1.5, 2.68))
        faces = [a[::-1], b, *([a[k], a[(k + 1) % 4], b[(k + 1) % 4], b[k]] for k in range(4))]
        model.element("IfcStairFlight", f"step {i}", [model.faces(faces)])
    model.wall("east", (2.78, -0.2), (2.78, 1.28), 0.2, (-0.2, 3))
    model.wall("south", (1.4, -0.1), (2.68, -0.1), 0.2, (-0.2, 3))
    model.wall("north", (1, 3.06), (3, 3.06), 0.2, (-0.2, 3))
    return model


def test_an_l_stair_with_a_solid_for_each_step():
    result = run(l_stair())
    stairs = [row for row in rows(result).values() if row["kind"] == "stair"]
    assert [(row["status"], row["steel_kg"] > 0) for row in stairs] == [("designed", True)] * 7
    assert sum(cage.kind == "stair" for cage in result.cages) == 2
    assert is_balanced(result)


def test_a_flight_held_at_one_end_is_unsupported_and_still_weighs():
    model = Builder()
    model.element("IfcStair", "stair", [model.side_view(outline(10, 0.17, 0.3, 0.15, 1.2, 1.2), 0, 1.2)])
    model.wall("wall", (-1.2, -1), (-1.2, 2.2), 0.2, (-3, 3))
    result = run(model)
    assert "cantilevered" in rows(result)["stair"]["reason"]
    assert is_balanced(result)
