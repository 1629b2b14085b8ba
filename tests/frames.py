"""Small models, and ways to read a result, shared by the tests."""

import json
from itertools import pairwise, product

import numpy as np
from scipy.spatial import KDTree

import rcbim
from rcbim.calc import calculate
from sample_models.builder import Builder, rectangle


def frame(xs=(0, 5), ys=(0, 4), storeys=1, slab=0.15, beam=(0.2, 0.4), column=0.3, pad=1.6, **options):
    """Storeys of 3 m. Beams run from axis to axis, flush with the slab, which stops at the outer axes."""
    model = Builder(**options)
    model.storey("Foundations", 0)
    for x, y in product(xs, ys) if pad else ():
        model.pad(f"pad {x} {y}", (x, y), (pad, pad, 0.5), 0)
    for storey in range(1, storeys + 1):
        top = 3.0 * storey
        model.storey(f"Storey {storey}", top - 3)
        for x, y in product(xs, ys):
            model.column(f"column {x} {y} {storey}", (x, y), (column, column), top - 3, top)
        for (left, right), y in product(pairwise(xs), ys):
            model.beam(f"x {left} {y} {storey}", (left, y), (right, y), beam, top)
        for x, (south, north) in product(xs, pairwise(ys)):
            model.beam(f"y {x} {south} {storey}", (x, south), (x, north), beam, top)
        if slab:
            model.slab(f"slab {storey}", rectangle(xs[0], ys[0], xs[-1], ys[-1]), slab, top)
    return model


def portal(xs=(0, 6), ends=None, beam=(0.25, 0.5), wall=None):
    """One beam over a row of columns. `wall` is the height of 0.2 m masonry on it: 3.6 kN/m for each metre."""
    model = Builder()
    for x in xs:
        model.column(f"column {x}", (x, 0), (0.3, max(0.3, beam[0])), 0, 3)
    start, end = ends or (xs[0], xs[-1])
    model.beam("beam", (start, 0), (end, 0), beam, 3)
    if wall:
        model.wall("wall", (start, 0), (end, 0), 0.2, (3, 3 + wall), "Brick", False)
    return model


def run(model, **settings):
    return rcbim.run(model.model, rcbim.Settings(**settings), enrich=False)


def rows(result):
    return {row["name"]: row for row in result.to_dict()["elements"]}


def cage_of(result, name):
    return next(cage for cage in result.cages if any(element.name == name for element in cage.elements))


def sets(cage, role):
    return [bar_set for bar_set in cage.bar_sets if bar_set.role == role]


def extent(bar_set, axis=0):
    return np.array([bar_set.centrelines[..., axis].min(), bar_set.centrelines[..., axis].max()])


def check(row, name):
    return max((each for each in row["checks"] if each["name"] == name), key=lambda each: each["ratio"])


def is_balanced(result):
    return all(
        abs(case["applied_kN"] - case["reactions_kN"] - case["unsupported_kN"]) < 0.01
        for case in result.to_dict()["balance"].values()
    )


def calculated(folder, **keys):
    """The answer of `rcbim calc`."""
    path = folder / "member.toml"
    path.write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()), encoding="utf-8")
    return calculate(path).to_dict()


def run_with(folder, model, project, **files):
    """With a project file, and any others beside it, whose names end in _csv or _toml."""
    for name, content in {"rcbim_toml": project, **files}.items():
        (folder / name.replace("_", ".")).write_bytes(content if isinstance(content, bytes) else content.encode())
    return rcbim.run(model.model, rcbim.read_project(folder / "rcbim.toml"), enrich=False)


def all_sets(result):
    return [(cage, bar_set) for cage in result.cages for bar_set in cage.bar_sets]


def cutting_bars(result, depth=0.002):
    """The roles of bars that pass through each other, from points along their centrelines."""
    points, owners, radii, roles = [], [], [], []
    for cage, bar_set in all_sets(result):
        along = np.r_[0, np.linalg.norm(np.diff(bar_set.shape.polyline, axis=0), axis=1).cumsum()]
        steps = np.arange(0, along[-1], 0.004)
        fine = np.array([np.interp(steps, along, column) for column in bar_set.shape.polyline.T]).T
        for line in bar_set.place(fine) @ cage.matrix[:3, :3].T + cage.matrix[:3, 3]:
            points.append(line)
            owners.append(np.full(len(line), len(roles)))
            radii.append(bar_set.shape.diameter / 2)
            roles.append(str(bar_set.role))
    points, owners, radii = np.concatenate(points), np.concatenate(owners), np.array(radii)
    pairs = KDTree(points).query_pairs(2 * radii.max() - depth, output_type="ndarray")
    a, b = pairs[owners[pairs[:, 0]] != owners[pairs[:, 1]]].T
    cut = np.linalg.norm(points[a] - points[b], axis=1) < radii[owners[a]] + radii[owners[b]] - depth
    return sorted({(roles[i], roles[j]) for i, j in zip(owners[a[cut]], owners[b[cut]], strict=True)})
