"""Irregular buildings, seeded: whatever the layout, loads balance and every member gets a sound verdict."""

import csv
from itertools import pairwise, product

import numpy as np
import pytest
import shapely

from sample_models.builder import Builder, rectangle
from tests.frames import all_sets, is_balanced, run


def building(seed):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    xs, ys = (np.r_[0, np.cumsum(random.uniform(2, 6.5, random.integers(1, 4)))].round(2) for _ in range(2))
    model = Builder(unit=pick("m", "mm"), site=(*random.uniform(-1e4, 1e4, 3), random.uniform(0, 360)))
    size, overhang, stop = pick((0.3, 0.3), (0.3, 0.5), (0.4,), (0.45, 0.45)), pick(0, 0, 1.2, 1.8), pick(0, 0.15)
    under_slab = pick(0, 0.16)
    for x, y in product(xs, ys):
        model.pad("pad", (x, y), (pick(1.8, 1.95), 1.9, pick(0.35, 0.6)), 0)
    for top in 3.0 * np.arange(1, pick(2, 3)):
        for x, y in product(xs, ys):
            model.column("column", (x, y), size, top - 3, top)
        for (left, right), y in product(pairwise(xs), ys):
            if y in ys[[0, -1]] or random.random() > 0.2:
                section = pick(0.2, 0.25, 0.3), pick(0.45, 0.5, 0.7)
                model.beam("beam", (left + stop, y), (right - stop, y), section, top - under_slab)
            if y == 0 and random.random() > 0.5:
                x = round(random.uniform(left + 0.8, right - 0.8), 2)
                model.beam("secondary", (x, 0), (x, ys[-1]), (0.2, 0.4), top - under_slab)
        for x in xs:
            model.beam("beam", (x, -overhang), (x, ys[-1]), (pick(0.2, 0.3), pick(0.5, 0.65)), top - under_slab)
        model.slab("slab", rectangle(-0.15, -overhang - 0.15 * (not overhang), xs[-1] + 0.15, ys[-1] + 0.15), 0.16, top)
        model.wall("wall", (0, ys[-1] / 3), (xs[-1], ys[-1] / 3), 0.15, (top, top + 1.5), "Brick", False)
    return model


def uncovered(result):
    """The points 20 mm off the corners of the bars that lie in no concrete element."""
    points = []
    for cage, bar_set in all_sets(result):
        centres = bar_set.centrelines[:, ::3].reshape(-1, 3) @ cage.matrix[:3, :3].T + cage.matrix[:3, 3]
        points += [centres + way * (0.02 + bar_set.shape.diameter / 2) for way in np.r_[np.eye(3), -np.eye(3)]]
    points = np.concatenate(points)
    for layer in (layer for m in result.members if m.element.is_concrete for layer in m.element.solid.layers):
        inside = (points[:, 2] >= layer.bottom - 1e-4) & (points[:, 2] <= layer.top + 1e-4)
        inside[inside] = shapely.contains_xy(layer.plan.buffer(1e-4), *points[inside, :2].T)
        points = points[~inside]
    return points


@pytest.mark.parametrize("seed", range(16))
def test_a_generated_building(seed, tmp_path):
    code, cracking = ("bael99", "ec2-fr")[seed // 2 % 2], ("non-damaging", "damaging")[seed % 2]
    result = run(building(seed), soil_sls_MPa=0.5, code=code, cracking=cracking)
    members = [member for member in result.members if member.element.kind in ("column", "beam", "footing")]
    assert is_balanced(result)
    assert result.to_dict()["balance"]["G"]["unsupported_kN"] == 0
    assert [member.reason for member in members if member.status == "unsupported"] == []
    assert all(member.steel_kg > 0 for member in members)
    # A member may be too small for its load, but none may fail by rcbim's own detailing alone.
    assert [m.reason for m in members if m.status == "failed" and not m.failures[0].strength] == []
    placed = sum(s.count * s.shape.cut_length * s.shape.diameter**2 for cage in result.cages for s in cage.bar_sets)
    listed = csv.DictReader(result.write_schedule(tmp_path / "s.csv").read_text(encoding="utf-8").splitlines())
    masses = placed * np.pi / 4 * 7850, sum(float(row["mass_kg"]) for row in listed)
    assert masses == pytest.approx((result.steel_kg, result.steel_kg), rel=1e-3)
    assert len(uncovered(result)) == 0
    assert max(s.shape.cut_length for cage in result.cages for s in cage.bar_sets) <= 12
