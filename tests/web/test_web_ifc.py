"""The bars as a second geometry engine meshes them."""

import json
import math
import subprocess
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest

from sample_models.builder import Builder
from tests.frames import all_sets, run

HERE = Path(__file__).parent


@pytest.mark.skipif(
    not (HERE / "node_modules").is_dir(), reason="web-ifc is not installed: run npm install in tests/web"
)
@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "mm"), ("IFC4", "m"), ("IFC4X3", "mm")])
def test_each_set_has_the_area_and_the_extent_of_its_bars(schema, unit, tmp_path):
    model = Builder(schema=schema, unit=unit)
    model.pad("pad", (0, 0), (1.2, 1.2, 0.4), 0)
    model.column("round", (0, 0), (0.35,), 0, 3)
    model.column("square", (4, 0), (0.3, 0.5), 0, 3)
    model.beam("beam", (0, 0), (4, 0), (0.2, 0.7), 3)
    result = run(model)
    path = result.write_ifc(tmp_path / "bars.ifc")
    subprocess.run(["node", HERE / "measure.js", path, tmp_path / "found.json"], check=True)
    found, written = json.loads((tmp_path / "found.json").read_text(encoding="utf-8")), ifcopenshell.open(path)
    bar_sets = all_sets(result)
    for bar, (cage, bar_set) in zip(
        sorted(written.by_type("IfcReinforcingBar"), key=lambda e: e.id()), bar_sets, strict=True
    ):
        mesh, size, matrix = found[str(bar.id())], bar_set.shape.diameter, result._building.axes.matrix @ cage.matrix
        points = bar_set.centrelines.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]
        # It draws a circle through 12 points, the last on the first.
        girth, ends = 11 * math.sin(math.pi / 11) * size, 11 * math.sin(math.tau / 11) * size**2 / 4
        assert mesh["area"] / bar_set.count == pytest.approx(girth * bar_set.shape.cut_length + ends, rel=0.01), bar
        assert np.array([mesh["low"], mesh["high"]]) == pytest.approx(
            np.array([points.min(0), points.max(0)]), abs=size / 2 + 0.001
        )
