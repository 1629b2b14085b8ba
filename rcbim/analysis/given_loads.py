"""The engineer's own vertical loads, as pressures on floors and as points on elements."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from rcbim.analysis.loads import Loads
from rcbim.analysis.outlets import cells_of
from rcbim.analysis.spanners import surface_loads
from rcbim.analysis.weights import FloorLoad, floor_pressures
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.geometry import Solid, close_gaps, polygons, union
from rcbim.model.loading import Case, Load
from rcbim.model.members import Action
from rcbim.model.settings import Settings
from rcbim.model.units import KN, Metres, steps_to_cover

_STEP: Metres = 0.2
Chosen = Callable[[Case], Action | None]
"""For a case, what a unit of its load counts as."""
Applied = list[tuple[Element, Loads]]


def is_uniform(load: Load, element: Element, floors: dict[Element, FloorLoad]) -> bool:
    return load.extent == "surface" and load.place is None and element in floors


def pressures(floors: dict[Element, FloorLoad], chosen: Chosen) -> dict[Element, Action]:
    """Of the loads that cover a whole floor, for each square metre of its loaded plan."""
    found = {}
    for element, floor in floors.items():
        parts = [
            unit * -load.force[2]
            for load in element.loads
            if is_uniform(load, element, floors) and (unit := chosen(load.case))
        ]
        if parts and floor.plan.area:
            found[element] = sum(parts, Action()) * (element.solid.footprint.area / floor.plan.area)
    return found


def point_loads(building: Building, floors: dict[Element, FloorLoad], chosen: Chosen) -> Applied:
    return [
        (element, _as_points(load, element, unit * -load.force[2]))
        for element in building.neighbours.elements
        for load in element.loads
        if load.force[2] and not is_uniform(load, element, floors) and (unit := chosen(load.case))
    ]


def room_loads(floors: dict[Element, FloorLoad], settings: Settings) -> Iterator[tuple[Element, Loads]]:
    """What a room has over its floor's own loads. A room with less keeps the floor's."""
    for slab, floor in floors.items():
        own = {key: each for key, each in slab.given.items() if each.origin.startswith("project")}
        for room in (room for room in slab.rooms if polygons(room.plan)):
            kept = {
                k: v
                for k, v in slab.given.items()
                if k not in ("category", "imposed_kPa") or not room.given.keys() & {"category", "imposed_kPa"}
            }
            finishes, imposed = floor_pressures(kept | room.given | own, floor.is_roof, settings, False)
            extra = Action(max(finishes - floor.finishes, 0.0), max(imposed - floor.imposed, 0.0))
            if extra.size:
                yield slab, surface_loads(given_source(slab), room.plan, slab.solid.top, extra)


def facade_loads(building: Building, floors: dict[Element, FloorLoad]) -> Iterator[tuple[Element, Loads]]:
    for slab in (slab for slab, floor in floors.items() if slab.value("facade_kN_m") and not floor.is_roof):
        near = building.neighbours.around(slab, 1.0)
        level = union(
            e.solid.footprint for e in (slab, *near) if e.kind is Kind.SLAB and abs(e.solid.top - slab.solid.top) < 0.3
        )
        rim = shapely.union_all([part.exterior for part in polygons(close_gaps(level, 1.0))]).buffer(0.02)
        walls = union(e.solid.footprint for e in near if e.kind is Kind.WALL and e.solid.top > slab.solid.top + 1.5)
        if (edge := (slab.solid.footprint.boundary & rim) - walls.buffer(0.35)).length > 0.1:
            load = Load(Case("G", "G"), (0, 0, 0), "line", "", edge)
            yield slab, _as_points(load, slab, Action(slab.value("facade_kN_m") * KN))


def given_source(element: Element) -> Element:
    """Stands for whatever brings a given load, which has no body."""
    return replace(element, kind=Kind.OTHER, solid=Solid((), np.zeros((0, 3, 3))), prism=None)


def _as_points(load: Load, element: Element, rate: Action) -> Loads:
    plan, top, source = element.solid.footprint, element.solid.top, given_source(element)
    if load.extent == "surface":
        return surface_loads(source, load.place or plan, top, rate)
    if load.extent == "point":
        return Loads.single(source, (*(load.place or plan.convex_hull).centroid.coords[0], top), rate)
    if load.place is None:
        _, centres, step = cells_of(element.prism.plan if element.prism else plan, widest=np.inf)
        lengths = np.full(len(centres), step)
    else:
        lines = [part for part in shapely.get_parts(shapely.get_parts(load.place)) if part.length]
        counts = [steps_to_cover(line.length, _STEP) for line in lines]
        shares = [
            shapely.line_interpolate_point(line, (np.arange(n) + 0.5) / n, normalized=True)
            for line, n in zip(lines, counts, strict=True)
        ]
        centres, lengths = (
            shapely.get_coordinates(np.concatenate(shares)),
            np.repeat(shapely.length(lines) / counts, counts),
        )
    values = np.outer(lengths, (rate.G, rate.Q_max, rate.Q_min))
    return Loads(source, np.c_[centres, np.full(len(centres), top)], values, lengths)
