"""A floor as an elastic plate on supports that do not deflect, with imposed load patterned by panel."""

from hashlib import blake2b
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from rcbim.analysis.envelopes import combinations, pattern
from rcbim.analysis.flow import Flow
from rcbim.analysis.loads import total
from rcbim.analysis.plate import Plate, sample_points
from rcbim.analysis.tributary import Outlet, Outlets, covered_areas
from rcbim.analysis.weights import FloorLoad
from rcbim.codes import Code
from rcbim.codes.combinations import Factors, extremes
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH, Axes, close_gaps, grow, long_box, polygons, union
from rcbim.model.members import Action
from rcbim.model.plates import Field, Floor, Prop
from rcbim.model.units import Array, Metres, steps_to_cover

_CELL: Metres = 0.45
_NARROWEST_CELL: Metres = 0.14
_SMOOTHING: Metres = 1.0
"""Peaks at corners and at the ends of walls are averaged across this width."""
_SPRING = 0.3
"""For each metre of support, over the concrete's modulus: a hundredth of a millimetre under 100 kN/m."""
_NECK: Metres = 0.26
_CRUMB = 0.3
"""In m2: slab left round a column."""
_MECHANISM: Metres = 1.0
_MODULUS = 30_000.0
_MOST_CASES = 48
Solutions = dict[tuple[bytes, ...], tuple[Field, Array]]
"""The moments and reactions of the plates solved so far: most floors of a building are alike."""


def solve_floor(
    slabs: tuple[Element, ...],
    axes: Axes,
    outlets: list[Outlet],
    flow: Flow,
    loads: dict[Element, FloorLoad],
    code: Code,
    known: Solutions,
) -> Floor | None:
    """None if part of it is a mechanism."""
    outlets = Outlets(outlets).all
    plans = tuple(axes.plan_inward(slab.solid.footprint) for slab in slabs)
    thicknesses = tuple(round(axes.z - slab.solid.bottom, 4) for slab in slabs)
    held = axes.inward([outlet.point for outlet in outlets])
    headings = np.array([outlet.heading for outlet in outlets]) @ axes.rotation[:2, :2]
    lengths, halves = np.array([(outlet.length, outlet.half_width) for outlet in outlets]).T
    reach = np.where(headings.any(axis=1)[:, None], headings, (1.0, 0.0)) * (lengths / 2 + 0.01)[:, None]
    sticks = shapely.buffer(
        shapely.linestrings(np.stack([held - reach, held + reach], axis=1)), halves, cap_style="flat"
    )
    supports = close_gaps(shapely.union_all(sticks, grid_size=1e-4), 0.3).simplify(2e-3)
    whole = close_gaps(union([*plans, supports]), 4 * TOUCH)
    # A neck round the end of a wall does not make two panels one.
    free = close_gaps(union(plans), TOUCH) - supports
    grown = (grow(core, _NECK / 2) & free for core in polygons(grow(free, -_NECK / 2)))
    panels = [panel for each in grown if (panel := max(polygons(each), key=lambda part: part.area)).area > _CRUMB]
    panels.sort(key=lambda part: (round(part.centroid.y + 0.013), round(part.centroid.x, 3)))
    if not panels:
        return None
    # Crumbs of slab round a column are no part of the plate.
    whole = union(part for part in polygons(whole) if shapely.intersects(part, panels).any())
    lines = [_grid(axis, whole, held[np.abs(headings[:, axis]) < 0.01]) for axis in (0, 1)]
    cells = shapely.box(lines[0][:-1, None], lines[1][:-1], lines[0][1:, None], lines[1][1:])
    fill = covered_areas(cells.ravel(), whole).reshape(cells.shape) / shapely.area(cells)
    x, y = map(sample_points, lines)
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    owner = _nearest(plans, points)
    depth = np.array(thicknesses)[owner].reshape(len(x), len(y))
    rigidity = np.where(fill > 0.02, fill * depth[::2, ::2] ** 3 / 12, 0.0)
    plate = Plate(
        lines[0], lines[1], rigidity, np.c_[held, _SPRING * lengths * shapely.dwithin(whole, shapely.points(held), 0.1)]
    )
    shares = np.kron(fill * shapely.area(cells) / 4, np.ones((2, 2))).ravel()
    panel, case = _nearest(tuple(panels), points), _imposed_cases(panels)
    rates = np.array(
        [
            (s.material.unit_weight * np.ptp(s.heights) + loads[s].finishes, max(loads[s].imposed, loads[s].snow))
            for s in slabs
        ]
    )
    batches = [batch for slab in slabs for batch in flow.received[slab]]
    extra = axes.inward(np.concatenate([np.zeros((0, 3)), *(batch.points for batch in batches)]))[:, :2]
    values = np.concatenate([np.zeros((0, 3)), *(batch.values for batch in batches)])
    forces = np.zeros((len(points) + len(extra), case.max() + 1))
    forces[:, 0] = np.r_[rates[owner, 0] * shares, values[:, 0]]
    forces[np.arange(len(forces)), case[np.r_[panel, _nearest(tuple(panels), extra)]]] = np.r_[
        rates[owner, 1] * shares, values[:, 1]
    ]
    inside = shapely.contains_xy(whole, *points.T) & (np.kron(rigidity, np.ones((2, 2))).ravel() > 0)
    problem = *lines, rigidity, plate.springs, extra, forces, inside, depth
    key = tuple(blake2b((each * 1.0).round(9) + 0.0).digest() for each in map(np.ravel, problem))
    if key not in known:
        solved = plate.solve(np.r_[points, extra], forces)
        held_up = pattern(plate.operator(held) @ solved * plate.springs[:, 2:])
        known[key] = _field(plate, solved, (x, y), inside.reshape(depth.shape), depth, code), held_up
    field, reactions = known[key]
    on_panel = shapely.contains_xy(union(panels), *points.T) & inside
    if np.abs(field.sag.ravel()[on_panel]).max(initial=0) / _MODULUS > _MECHANISM:
        return None
    crossed = [held[np.abs(headings[:, axis]) < 0.75] for axis in (0, 1)]
    clear = np.array([KDTree(at).query(points)[0] if len(at) else np.full(len(points), np.inf) for at in crossed])
    props = [
        _prop(outlet.target, axes, code.ultimate(Action(*row))[1], True)
        for outlet, row in zip(outlets, reactions.tolist(), strict=True)
        if outlet.target and outlet.target.kind is Kind.COLUMN and outlet.target.prism
    ]
    posts = dict.fromkeys(batch.source for batch in batches if batch.source.kind is Kind.COLUMN and batch.source.prism)
    props += [
        _prop(post, axes, code.ultimate(total([b for b in batches if b.source is post]))[1], False) for post in posts
    ]
    grids = np.where(on_panel, panel, -1).reshape(depth.shape), depth, clear.reshape(2, *depth.shape)
    return Floor(axes, slabs, plans, thicknesses, supports, tuple(panels), x, y, *grids, field, tuple(props))


def _imposed_cases(panels: list[Geometry]) -> Array:
    """The load case of each panel, from 1. On a vast floor, panels far apart share one.

    A panel's effect falls to about a quarter at each support, so two that are five spans apart hardly ever meet.
    """
    cases = np.arange(1, len(panels) + 1)
    if len(panels) > _MOST_CASES:
        span = max(long_box(panel)[2] for panel in panels)
        for i, panel in enumerate(panels):
            near = cases[:i][shapely.dwithin(panel, panels[:i], 4.5 * span)]
            cases[i] = np.setdiff1d(np.arange(1, i + 2), near)[0]
    return cases


def _prop(column: Element, axes: Axes, force: float, under: bool) -> Prop:
    assert column.prism
    x, y = axes.inward((column.prism.axes.x, column.prism.axes.y)).tolist()
    return Prop(column, x, y, column.prism.section, force, under)


def _nearest(plans: tuple[Geometry, ...], points: Array) -> Array:
    found = np.full(len(points), -1 if len(plans) > 1 else 0)
    x, y = points.T.copy()
    for i, plan in enumerate(plans if len(plans) > 1 else ()):
        left, bottom, right, top = plan.bounds
        near = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
        found[near[shapely.contains_xy(plan, x[near], y[near])]] = i
    if (outside := np.flatnonzero(found < 0)).size:
        which, nearest = shapely.STRtree(plans).query_nearest(shapely.points(points[outside]), all_matches=False)
        found[outside[which]] = nearest
    return found


def _grid(axis: int, plan: Geometry, held: Array) -> Array:
    """Lines at the supports first, then at the edges of the slab, then evenly between."""
    places, counts = np.unique(held[:, axis].round(3), return_counts=True)
    corners = np.unique(shapely.get_coordinates(plan)[:, axis].round(3))
    kept: list[Metres] = []
    for place in [*places[np.argsort(-counts, kind="stable")], *(corners if len(corners) < 60 else ())]:
        if all(abs(place - other) >= _NARROWEST_CELL for other in kept):
            kept.append(float(place))
    ends = [end for end in (corners[0], corners[-1]) if not kept or not min(kept) - 0.02 < end < max(kept) + 0.02]
    spans = pairwise(sorted([*kept, *ends]))
    return np.unique(
        np.concatenate(
            [np.linspace(a, b, max(steps_to_cover(b - a, _CELL), 1 + 3 * (b - a > 0.8)) + 1) for a, b in spans]
        ).round(6)
    )


def _field(plate: Plate, solved: Array, at: tuple[Array, Array], inside: Array, depth: Array, code: Code) -> Field:
    points = np.stack(np.meshgrid(*at, indexing="ij"), axis=-1)[inside]
    rigidity = depth[inside][:, None] ** 3 / 12

    def cases(*orders: tuple[int, int]) -> Array:
        return np.asarray(sum(plate.operator(points, order) for order in orders) @ solved)

    def greatest(values: Array, factors: Factors) -> Array:
        found = np.zeros(inside.shape)
        found[inside] = extremes(Action(*values.T), factors)[1]
        return found

    def smoothed(values: Array, axis: int) -> Array:
        """Across the bars that run along an axis."""
        across = at[1 - axis]
        window = (np.abs(across[:, None] - across) <= _SMOOTHING / 2) * np.gradient(across)
        sums, weights = (grid @ window.T if axis == 0 else window @ grid for grid in (values.clip(min=0), inside * 1.0))
        return np.asarray(inside * sums / np.maximum(weights, 1e-9)).round(8)

    def envelope(sign: int, twists: tuple[int, ...]) -> Array:
        rows = [[pattern(sign * bent[axis] + way * twist) for way in twists] for axis in (0, 1)]
        return np.array(
            [
                [smoothed(np.max([greatest(each, factors) for each in rows[axis]], axis=0), axis) for axis in (0, 1)]
                for factors in combinations(code)
            ]
        )

    bent, twist = [-rigidity * cases(order) for order in ((2, 0), (0, 2))], -rigidity * cases((1, 1))
    shears = [-rigidity * cases((3, 0), (1, 2)), -rigidity * cases((0, 3), (2, 1))]
    shear = [
        smoothed(greatest(pattern(sign * shears[axis]), code.uls_factors), axis) for axis in (0, 1) for sign in (-1, 1)
    ]
    sag = greatest(pattern(cases((0, 0))), code.sls_factors)
    return Field(
        envelope(1, (-1, 1)), envelope(-1, (-1, 1)), envelope(1, (0,)), envelope(-1, (0,)), np.max(shear, axis=0), sag
    )
