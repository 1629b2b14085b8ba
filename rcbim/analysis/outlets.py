"""Where slabs, stairs, walls and odd elements are held."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from rcbim.analysis.carriers import is_column
from rcbim.analysis.lines import Line
from rcbim.analysis.paths import LoadPaths
from rcbim.analysis.tributary import STEP, Outlet, Outlets
from rcbim.analysis.weights import lies_on
from rcbim.model.elements import FOUNDATIONS, Element, Kind
from rcbim.model.geometry import TOUCH, long_box, polygons
from rcbim.model.units import Array, Metres, steps_to_cover

_SLAB_REACH: Metres = 0.05
_STAIR_REACH: Metres = 0.25
"""Stairs are drawn by architects, and rarely meet their supports exactly."""
_FLOOR_DEPTH: Metres = 0.4
_WIDEST_CELL: Metres = 0.8


def cells_of(plan: Geometry, widest: Metres = _WIDEST_CELL) -> tuple[Array, Array, Metres]:
    """A wall's plan cut into short lengths: the pieces, their centres, and their length."""
    axes, length, width = long_box(plan)
    xs = np.linspace(-length / 2, length / 2, steps_to_cover(length, STEP) + 1)
    ys = np.linspace(-width / 2, width / 2, steps_to_cover(width, widest) + 1)
    step = float(xs[1] - xs[0])
    xs[[0, -1]] += -TOUCH, TOUCH
    ys[[0, -1]] += -TOUCH, TOUCH
    grid = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    cells = shapely.intersection(shapely.transform(grid, axes.outward), plan)
    cells = cells[shapely.area(cells) > 1e-8]
    return cells, shapely.get_coordinates(shapely.centroid(cells)).round(6), step


def slab_outlets(slab: Element, paths: LoadPaths, known: dict[Element, list[Outlet]]) -> Outlets:
    """What holds the slab, and what holds the slabs that it is cast with: a floor may come in many elements.

    `known` keeps each slab's own outlets between calls.
    """
    if base := lies_on(slab, paths.building):
        return Outlets(_spread_over(slab, base))
    near = paths.building.neighbours.around(slab)
    cast_with = [
        other
        for other in near
        if other.kind is Kind.SLAB and other.is_concrete and slab.is_concrete and other not in paths.on_ground
        if abs(other.solid.top - slab.solid.top) < 0.1 and not lies_on(other, paths.building)
    ]
    for part in (slab, *cast_with):
        if part not in known:
            known[part] = _holding_slab(part, paths)
    found = [outlet for part in (slab, *cast_with) for outlet in known[part]]
    if (angle := slab.value("span_deg")) is not None:
        way = np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))]) @ paths.building.upright.rotation[:2, :2]
        found = [outlet for outlet in found if abs(way @ outlet.heading) < 0.7] or found
    found = found or _on_walls(slab, [e for e in near if e.kind is Kind.WALL], _SLAB_REACH)
    return Outlets(found) or resting_outlets(slab, paths)


def _holding_slab(slab: Element, paths: LoadPaths) -> list[Outlet]:
    near = paths.building.neighbours.around(slab, _SLAB_REACH)
    found = _on_beams(slab, near, paths, _SLAB_REACH)
    found += _clear_of(_on_walls(slab, [e for e in near if e in paths.walls], _SLAB_REACH), found, STEP)
    # Sloping beams and trusses are outside the frame, but a roof lies on them all the same.
    rafters = [e for e in near if e.kind in (Kind.BEAM, Kind.OTHER) and not e.prism and _is_lower(e, slab)]
    found += _on_contacts(slab, rafters, _SLAB_REACH)
    taken = Outlets(found).points
    for column in (e for e in near if is_column(e) and e.solid.bottom < slab.solid.bottom - _SLAB_REACH):
        assert column.prism
        head, section = column.prism.axes.outward((0, 0)), column.prism.section
        if np.hypot(*(taken - head).T).min(initial=np.inf).round(6) > max(section.size_x, section.size_y) / 2 + STEP:
            found.append(Outlet(head, slab.solid.top, column))
            taken = np.vstack([taken, head])
    return found


def stair_outlets(stair: Element, paths: LoadPaths) -> Outlets:
    """What holds the part itself and, failing two ends, what holds the parts that it joins."""

    def held(part: Element) -> list[Outlet]:
        near = paths.building.neighbours.around(part, _STAIR_REACH)
        found = _on_beams(part, near, paths, _STAIR_REACH)
        floors = [e for e in near if e.kind in (Kind.SLAB, *FOUNDATIONS) and not lies_on(e, paths.building)]
        found += _clear_of(_on_contacts(part, floors, _STAIR_REACH), found, 2 * STEP)
        # A flight spans along its slope, past the walls beside it; a whole stair has a landing in it.
        walls = _on_walls(part, [e for e in near if e in paths.walls], _SLAB_REACH)
        axes, _, width = long_box(part.solid.footprint)
        is_flight = part.solid.top - part.solid.bottom > 0.6 and width < 2.0
        found += [outlet for outlet in walls if not is_flight or abs(axes.direction @ outlet.heading) < 0.5]
        if paths.ground.reaches(part) and is_flight and not floors:
            foot = part.solid.layers[0].plan.centroid
            found.append(Outlet(np.array(foot.coords[0]), part.solid.bottom, None))
        return found

    found = held(stair)
    joined = [e for e in paths.building.neighbours.around(stair, _STAIR_REACH) if e.kind is Kind.STAIR]
    for part in joined:
        if not stair.solid.contact(part.solid, _STAIR_REACH).is_empty:
            found += held(part)
    return Outlets(found) or resting_outlets(stair, paths)


def wall_outlets(wall: Element, paths: LoadPaths) -> tuple[Outlets, dict[Metres, Outlets]]:
    """At its base and, for infill drawn through several storeys, at each floor that crosses it."""
    cells, centres, step = cells_of(wall.solid.footprint)
    near = paths.building.neighbours.within(wall.solid.footprint, wall.solid.bottom - _FLOOR_DEPTH, wall.solid.top, 0)
    near = [e for e in near if e is not wall and e.twin_of is None]

    def rank(e: Element) -> int:
        # A beam that runs into a concrete wall is carried by it, and so is the wall above.
        bears = e in paths.walls
        order = (bears and e.is_concrete, e in paths.line_of, e.kind in FOUNDATIONS, bears, e.kind is Kind.SLAB, True)
        return order.index(True)

    def on(candidates: Iterable[Element], z: Metres) -> dict[int, Outlet]:
        found: dict[int, Outlet] = {}
        for other in sorted(candidates, key=lambda e: (rank(e), -e.solid.top)):
            plan = other.prism.plan if other.prism else other.solid.plan_between(z - _FLOOR_DEPTH, z + TOUCH)
            for i in np.flatnonzero(shapely.area(shapely.intersection(cells, plan)) > 0.29 * shapely.area(cells)):
                found.setdefault(int(i), Outlet(centres[i], z, other, step))
        return found

    bottom = wall.solid.bottom
    under = [e for e in near if e.solid.bottom < bottom + (TOUCH if e in paths.line_of else -TOUCH)]
    # A beam that the wall holds up cannot also carry it.
    base = on((e for e in under if not _holds(wall, e, paths)), bottom)
    if paths.ground.reaches(wall):
        base = {i: base.get(i, Outlet(centres[i], bottom, None, step)) for i in range(len(cells))}
    floors: dict[Metres, list[Element]] = {}
    for other in near if wall not in paths.walls else ():
        is_floor = other in paths.line_of or (other.kind is Kind.SLAB and other not in paths.on_ground)
        if is_floor and other not in under and other.solid.top < wall.solid.top - TOUCH:
            top = paths.line_of[other].axes.z if other in paths.line_of else other.solid.top
            floors.setdefault(next((z for z in floors if abs(z - top) < _FLOOR_DEPTH), top), []).append(other)
    crossing = {z: Outlets(list(on(floors[z], z).values())) for z in sorted(floors, reverse=True)}
    at_base = Outlets([base[i] for i in sorted(base)]) or resting_outlets(wall, paths)
    return at_base, {z: outlets for z, outlets in crossing.items() if outlets}


def resting_outlets(element: Element, paths: LoadPaths) -> Outlets:
    """For anything else: what it lies on or, failing that, the structure that it hangs from."""
    near = [e for e in paths.building.neighbours.around(element, _SLAB_REACH) if e.twin_of is None]
    if element.twin_of is not None:
        near = [e for e in near if e.step_id == element.twin_of]
    framed = [e for e in near if e in paths.line_of or is_column(e) or e in paths.walls or e.kind in FOUNDATIONS]
    framed = [e for e in framed if paths.carriers.get(e) is not element and e.solid.bottom < element.solid.top - TOUCH]
    lower = [e for e in near if _is_lower(e, element) and (e.kind is not Kind.WALL or e in paths.walls)]
    choices = [lower, framed, [e for e in near if _is_lower(e, element)]]
    for targets in choices:
        if found := _on_contacts(element, targets, _SLAB_REACH):
            return Outlets(found)
    if paths.ground.reaches(element):
        middle = element.solid.footprint.centroid
        return Outlets([Outlet(np.array(middle.coords[0]), element.solid.bottom, None)])
    return Outlets(_on_contacts(element, [e for e in near if e.kind is Kind.SLAB], _SLAB_REACH))


def _is_lower(other: Element, element: Element) -> bool:
    return other.solid.bottom < element.solid.bottom - 0.01


def _holds(wall: Element, beam: Element, paths: LoadPaths) -> bool:
    line = paths.line_of.get(beam)
    return line is not None and any(wall in node.place.elements for node in paths.nodes[line])


def _on_beams(surface: Element, near: list[Element], paths: LoadPaths, reach: Metres) -> list[Outlet]:
    found = []
    lines: dict[Line, None] = {paths.line_of[e]: None for e in near if e in paths.line_of}
    for line in lines:
        plan = surface.solid.plan_between(line.bottom - reach, line.axes.z + reach)
        joints = sorted({node.place.position for node in paths.nodes[line]})
        joints = sorted({min(line.start, joints[0]), *joints, max(line.end, joints[-1])})
        edges = [np.linspace(a, b, steps_to_cover(b - a, STEP) + 1) for a, b in pairwise(joints)]
        x, lengths = np.concatenate([(e[:-1] + e[1:]) / 2 for e in edges]), np.concatenate(list(map(np.diff, edges)))
        points = line.axes.outward(np.column_stack([x, np.zeros_like(x)]))
        heading = (float(line.axes.direction[0]), float(line.axes.direction[1]))
        for i in np.flatnonzero(shapely.dwithin(plan, shapely.points(points), line.width / 2 + reach + 1e-4)):
            beam = line.piece_at(x[i]).element
            found.append(Outlet(points[i], line.axes.z, beam, lengths[i], heading, line.width / 2))
    return found


def _on_walls(surface: Element, walls: list[Element], reach: Metres) -> list[Outlet]:
    found = []
    for wall in (wall for wall in walls if wall.solid.bottom < surface.solid.bottom - reach or wall.is_concrete):
        if wall.solid.bottom > surface.solid.top - _FLOOR_DEPTH:
            continue
        cells, centres, step = cells_of(wall.solid.footprint)
        axes, _, width = long_box(wall.solid.footprint)
        heading = (float(axes.direction[0]), float(axes.direction[1])) if width < _WIDEST_CELL else (0.0, 0.0)
        plan = surface.solid.plan_between(wall.solid.bottom, wall.solid.top + reach)
        z = min(surface.solid.top, wall.solid.top)
        for centre in centres[shapely.dwithin(plan, cells, reach + 1e-4)]:
            found.append(Outlet(centre, z, wall, step, heading, min(width, _WIDEST_CELL) / 2))
    return found


def _on_contacts(element: Element, targets: list[Element], reach: Metres) -> list[Outlet]:
    found = []
    for target in targets:
        z = min(element.solid.top, target.solid.top)
        for patch in polygons(element.solid.contact(target.solid, reach)):
            _, centres, step = cells_of(patch) if patch.area > 1e-6 else (None, (), 0.0)
            found += [Outlet(centre, z, target, step) for centre in centres]
    return found


def _spread_over(topping: Element, base: Element) -> list[Outlet]:
    _, centres, _ = cells_of(topping.solid.footprint)
    return [Outlet(centre, base.solid.top, base) for centre in centres[::3]]


def _clear_of(candidates: list[Outlet], taken: list[Outlet], distance: Metres) -> list[Outlet]:
    """A beam takes the slab before the wall or the column that holds the beam."""
    if not candidates or not taken:
        return candidates
    nearest = KDTree(Outlets(taken).points).query([outlet.point for outlet in candidates])[0].round(6)
    return [outlet for outlet, gap in zip(candidates, nearest, strict=True) if gap > distance]
