"""Concrete walls: their elevation, what holds them from buckling, and the load on their worst metre."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry

from rcbim.analysis.flow import Flow
from rcbim.analysis.line_loads import binned, bins, peak
from rcbim.analysis.stacks import given_buckling
from rcbim.codes import Code
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH, Axes, Layer, long_box, overlap, polygons, union
from rcbim.model.members import Action
from rcbim.model.meshes import side_cut
from rcbim.model.plates import Lintel, Wall
from rcbim.model.units import Array, Metres, mm

_HEAD_SPREAD: Metres = 0.6
"""A beam's width, and as much again each side within the depth of a floor."""
_LONGEST_GAP: Metres = 2.0
_ONE_FLOOR: Metres = 0.6


def concrete_walls(flow: Flow, code: Code, obstacles: dict[Element, str]) -> list[Wall]:
    walls = []
    for element in flow.paths.building.neighbours.elements:
        if element.kind is Kind.WALL and element.is_concrete and not element.obstacle:
            if isinstance(wall := _wall(element, flow, code), str):
                obstacles[element] = wall
            else:
                walls.append(wall)
    return walls


def _wall(element: Element, flow: Flow, code: Code) -> Wall | str:
    box, length, width = long_box(element.solid.footprint)
    axes = box.shifted(-length / 2, z=element.solid.bottom)
    thickness = round(width - element.material.finish_thickness, 4)
    left, right = (side_cut(element.solid.triangles, axes, side * (thickness / 2 - 0.012)) for side in (-1, 1))
    elevation = shapely.MultiPolygon(polygons((left & right).buffer(0))).simplify(1e-4)
    if elevation.area * width > 1.03 * element.solid.volume:
        # Loose faces that leave an opening's reveals out show it only in plan.
        sliced = Concrete(
            tuple(Layer(axes.plan_inward(e.plan), e.bottom - axes.z, e.top - axes.z) for e in element.solid.layers)
        )
        elevation = union([elevation & sliced.cut(1, 0.0)])
    if "retaining" in element.tags:
        return "it is named as a retaining wall, and earth pressure is not designed"
    if elevation.area * width < 0.6 * element.solid.volume or elevation.is_empty or width > 1.2:
        return "it is not a straight wall of one thickness: model each length as its own element"
    if element not in flow.paths.walls:
        return "nothing is modelled under it"
    outlets = flow.outlets_of(element)[0]
    held = np.sort(axes.inward(outlets.points)[:, 0])
    if not len(held) or np.diff(np.r_[-held[0], held, 2 * length - held[-1]]).max() > _LONGEST_GAP + _widest_door(
        elevation
    ):
        return "it spans between its supports as a deep beam, which is not designed"
    height, edges = elevation.bounds[3], bins(0.0, length)
    own, carried = (
        binned([b for b in flow.received[element] if (b.source is element) is mine], axes, edges)
        for mine in (True, False)
    )
    floors, sides = _floors(element, axes, thickness, flow)
    levels = [0.0, *(z for z in floors if _ONE_FLOOR < z < height - _ONE_FLOOR), height]
    free_top = not floors or floors[-1] < height - _ONE_FLOOR
    lengths = [(b - a) * (2 if free_top and b == height else 1) for a, b in pairwise(levels)]
    above, piers = 1 - levels[1] / height, _piers(elevation, edges)
    head, middle = (
        max(code.ultimate(Action(*peak(pier, edges[1], window)))[1] for pier in _into_piers(loads, piers, edges[1]))
        for loads, window in (
            (carried + own * above, _HEAD_SPREAD),
            (carried + own * (1 + above) / 2, _HEAD_SPREAD + levels[1] / 3),
        )
    )
    notes = ["no floor holds its top: it is taken as fixed at its foot"] * free_top
    if element.material.finish_thickness:
        notes.append(f"its {mm(thickness)} mm of concrete are taken as centred in the {mm(width)} mm of its layers")
    base = max(
        {o.target for o in outlets.all}, key=lambda t: (sum(o.target is t for o in outlets.all), t.step_id if t else 0)
    )
    given = given_buckling(element, (storey := max(b - a for a, b in pairwise(levels)), storey))
    buckling = max(given) if given else _stiffened(max(lengths), element, axes, length, flow)
    wall = Wall(element, axes, thickness, elevation, buckling, head, middle)
    lintels = _lintels(elevation, carried + own, edges, code)
    return replace(wall, edge=len(sides) < 2, floors=tuple(floors), lintels=lintels, base=base, notes=tuple(notes))


def _floors(wall: Element, axes: Axes, thickness: Metres, flow: Flow) -> tuple[list[Metres], set[int]]:
    """The levels at which slabs or beams across it hold it, and the sides that those are on."""
    paths, levels, sides = flow.paths, list[Metres](), set[int]()
    for other in paths.building.neighbours.around(wall, 0.05):
        line = paths.line_of.get(other)
        is_slab = other.kind is Kind.SLAB and other not in paths.on_ground and other.material.family != "light"
        holds = is_slab or (line is not None and abs(line.axes.direction @ axes.direction) < 0.7)
        if holds and (z := round(min(other.solid.top, wall.solid.top + 0.4) - axes.z, 4)) > 0.3:
            _, low, _, high = axes.plan_inward(other.solid.footprint & wall.solid.footprint.buffer(1.0)).bounds
            sides |= {side for side, far in ((-1, -low), (1, high)) if far > thickness / 2 + 0.5}
            levels.append(z)
    levels.sort()
    return [z for z, higher in pairwise([*levels, np.inf]) if higher - z > _ONE_FLOOR], sides


def _stiffened(free: Metres, wall: Element, axes: Axes, length: Metres, flow: Flow) -> Metres:
    """By concrete walls across it: DTU 23.1, EC2 table 12.1."""
    returns = []
    for other in flow.paths.building.neighbours.around(wall):
        if (
            other.kind is Kind.WALL
            and other.is_concrete
            and overlap(other.heights, wall.heights) > 0.8 * np.ptp(wall.heights)
        ):
            start, low, end, high = axes.plan_inward(other.solid.footprint).bounds
            solid = other.solid.volume > 0.6 * other.solid.footprint.area * np.ptp(other.heights)
            if end - start < 0.6 and high - low > max(0.6, free / 4) and solid:
                returns.append(min(max((start + end) / 2, 0.0), length))
    if not returns:
        return round(free, 4)
    apart = max(3 * min(returns), 3 * (length - max(returns)), *np.diff(sorted(returns)), 0.1)
    return round(free / (1 + (free / apart) ** 2) if free <= apart else apart / 2, 4)


def _openings(elevation: Geometry) -> list[Geometry]:
    """Those that have concrete over them."""
    start, _, end, top = elevation.bounds
    voids = polygons(shapely.box(start, 0, end, top) - elevation)
    return [v for v in voids if v.bounds[3] < top - 0.05 and min(np.ptp(np.reshape(v.bounds, (2, 2)), axis=0)) > 0.2]


def _widest_door(elevation: Geometry) -> Metres:
    return max((v.bounds[2] - v.bounds[0] for v in _openings(elevation) if v.bounds[1] < TOUCH), default=0.0)


def _piers(elevation: Geometry, edges: Array) -> Array:
    """For each bin, whether it is concrete with no opening in it."""
    x = (edges[:-1] + edges[1:]) / 2
    solid = shapely.intersects(elevation, shapely.linestrings([[(at, 0), (at, 1e3)] for at in x]))
    clear = solid.copy()
    for opening in _openings(elevation):
        clear &= (x < opening.bounds[0]) | (x > opening.bounds[2])
    return np.asarray(clear if clear.any() else solid)


def _into_piers(loads: Array, solid: Array, step: Metres) -> list[Array]:
    """The load over an opening goes to its nearer jamb."""
    kept = np.flatnonzero(solid)
    moved = np.zeros_like(loads)
    np.add.at(moved, kept[np.abs(np.arange(len(solid))[:, None] - kept).argmin(axis=1)], loads)
    return [moved[run] for run in np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1)]


def _lintels(elevation: Geometry, loads: Array, edges: Array, code: Code) -> tuple[Lintel, ...]:
    lintels = []
    for opening in _openings(elevation):
        start, _, end, bottom = (round(value, 4) for value in opening.bounds)
        gaps = polygons(shapely.box(start + 0.01, bottom + 0.001, end - 0.01, elevation.bounds[3] + 1) - elevation)
        over = loads[(edges[1:] > start) & (edges[:-1] < end)]
        # A load at mid-span bends it as twice that load would, spread out.
        load = Action(*peak(over, edges[1], (end - start) / 2))
        lintels.append(
            Lintel(
                start,
                end,
                bottom,
                round(min(g.bounds[1] for g in gaps), 4),
                code.ultimate(load)[1],
                load.G + load.Q_max,
            )
        )
    return tuple(lintels)
