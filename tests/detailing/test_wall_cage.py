import numpy as np
import pytest

from sample_models.builder import Builder, rectangle
from tests.frames import cage_of, check, extent, rows, run, sets


def wall(outline, thickness=0.2, weight=0.0):
    """On a strip. `weight` is the height of 0.2 m masonry on it."""
    model = Builder()
    model.pad("strip", (3, 0), (6.6, 0.9, 0.35), 0, "STRIP_FOOTING")
    model.element("IfcWall", "wall", [model.side_view(outline, -thickness / 2, thickness / 2)])
    if weight:
        model.wall("above", (0, 0), (6, 0), 0.2, (2.2, 2.2 + weight), "Brick", False)
    return model


DOOR = [(0, 0), (2, 0), (2, 1.8), (4, 1.8), (4, 0), (6, 0), (6, 2.2), (0, 2.2)]


def test_a_door_gets_a_lintel_and_its_load_goes_to_the_jambs():
    result = run(wall(DOOR, weight=10))
    row, cage = rows(result)["wall"], cage_of(result, "wall")
    # 36 kN/m of masonry and 2 kN/m of lintel, over 2 m and a bearing.
    assert row["design"][1]["M_uls_kNm"] == pytest.approx(1.35 * 38 * 2.2**2 / 8, rel=0.02)
    assert check(row, "wall-head")["demand"] > 1.35 * 36 * 2
    assert row["status"] == "designed"
    for bar_set in sets(cage, "lintel"):
        assert extent(bar_set)[0] < 1.7
        assert extent(bar_set)[1] > 4.3
    assert [sum(s.count for s in sets(cage, role)) for role in ("edge", "trimmer")] == [8, 2]


def test_no_bar_stands_in_the_door():
    cage = cage_of(run(wall(DOOR)), "wall")
    points = np.concatenate(
        [np.linspace(s.centrelines[:, 0], s.centrelines[:, -1]).reshape(-1, 3) for s in cage.bar_sets]
    )
    assert not ((np.abs(points[:, 0] - 3) < 1.02) & (points[:, 2] < 1.82)).any()


def test_the_starters_are_the_strips_one_for_each_vertical_bar():
    result = run(wall(rectangle(0, 0, 6, 2.2)))
    (starters,), (vertical,) = sets(cage_of(result, "strip"), "starter"), sets(cage_of(result, "wall"), "vertical")
    assert starters.count == vertical.count
    assert extent(starters, 2)[0] == pytest.approx(0.05 + 0.008 + 0.008, abs=0.015)


def test_a_thin_wall_has_one_mesh():
    cage = cage_of(run(wall(rectangle(0, 0, 6, 0.8), 0.1)), "wall")
    assert {placement.origin[1] for placement in sets(cage, "vertical")[0].placements} == {0}
