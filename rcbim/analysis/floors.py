"""Concrete slabs: which are cast as one floor, which cannot be designed, and why."""

import numpy as np
import shapely

from rcbim.analysis.floor_forces import Solutions, solve_floor
from rcbim.analysis.flow import Flow
from rcbim.analysis.lines import connected_groups
from rcbim.analysis.loads import total
from rcbim.analysis.weights import FloorLoad, lies_on
from rcbim.codes import Code
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH, Axes, tightest_box, union
from rcbim.model.plates import Floor, GroundSlab
from rcbim.model.units import MN, Metres

_SAME_LEVEL: Metres = 0.06
_LIGHT_WALL: MN = 0.03
_FLAT_SHARE = 0.15
"""Of a floor's load: with more going straight to columns it is a flat slab."""


def concrete_floors(
    flow: Flow, loads: dict[Element, FloorLoad], code: Code, obstacles: dict[Element, str]
) -> list[Floor | GroundSlab]:
    found: list[Floor | GroundSlab] = []
    slabs, near = [], flow.paths.building.neighbours
    for slab in (e for e in near.elements if e.kind is Kind.SLAB and e.is_concrete and not e.obstacle):
        if obstacle := _obstacle(slab, flow):
            obstacles[slab] = obstacle
        elif slab in flow.paths.on_ground:
            found.append(_ground_slab(slab, flow, loads[slab]))
        else:
            slabs.append(slab)
    index = {slab: i for i, slab in enumerate(slabs)}
    pairs = [
        (i, index[other])
        for slab, i in index.items()
        for other in near.around(slab, 1.0)
        if other in index and abs(_top(slab) - _top(other)) <= _SAME_LEVEL
        if shapely.dwithin(loads[slab].plan, loads[other].plan, TOUCH)
    ]
    known: Solutions = {}
    for group in connected_groups(len(slabs), pairs) if slabs else ():
        elements = tuple(slabs[i] for i in group)
        if isinstance(floor := _floor(elements, flow, loads, code, known), str):
            obstacles |= dict.fromkeys(elements, floor)
        else:
            found.append(floor)
    return found


def _top(slab: Element) -> Metres:
    return round(slab.solid.top - slab.material.finish_thickness, 5)


def _axes(slabs: tuple[Element, ...]) -> Axes:
    """Along its longest edges, and square to the building where it is."""
    plan = union(slab.solid.footprint for slab in slabs)
    edges = np.concatenate(
        [np.diff(shapely.get_coordinates(ring), axis=0) for ring in shapely.get_rings(shapely.get_parts(plan))]
    )
    angles = ((np.arctan2(edges[:, 1], edges[:, 0]) + np.pi / 4) % (np.pi / 2) - np.pi / 4).round(4)
    votes = (np.abs(angles[:, None] - angles) < 2e-3) @ np.hypot(*edges.T)
    angle = (
        float(angles[votes.round(3).argmax()])
        if votes.max() > 0.2 * plan.length
        else tightest_box(shapely.get_coordinates(plan))[0].angle
    )
    turned = Axes(angle=angle * (abs(angle) > 2e-3))
    x, y = turned.outward(turned.plan_inward(plan).bounds[:2]).round(6).tolist()
    return Axes(x, y, min(map(_top, slabs)), turned.angle)


def _obstacle(slab: Element, flow: Flow) -> str | None:
    solid, paths = slab.solid, flow.paths
    if base := lies_on(slab, paths.building):
        return f"it is a topping on {base}, which carries it"
    if "hollow" in slab.tags:
        return "it is a beam-and-block, ribbed or hollow floor, which its supplier designs"
    if solid.volume < 0.8 * solid.footprint.area * (solid.top - solid.bottom):
        return "it slopes, is ribbed or changes thickness, and only level solid slabs are designed"
    if solid.footprint.buffer(-0.12).is_empty or _top(slab) - solid.bottom < 0.07:
        return "it is too small or too thin to hold bars"
    sources = {batch.source for batch in flow.received[slab]} if slab in paths.on_ground else set()
    loaded = (e for e in sources if any(batch.source.kind in (Kind.SLAB, Kind.BEAM) for batch in flow.received[e]))
    heavy = (e for e in loaded if total([b for b in flow.received[slab] if b.source is e]).G > _LIGHT_WALL)
    bearing = {e for e in heavy if e in paths.walls} | {e for e in sources if e.kind is Kind.COLUMN}
    if carried := sorted(bearing, key=lambda e: e.step_id):
        return f"it is a raft, since {carried[0]} stands on it; rafts are not designed"
    return None


def _ground_slab(slab: Element, flow: Flow, load: FloorLoad) -> GroundSlab:
    carried = total(flow.received[slab])
    pressure = (flow.weights[slab] + carried.G + carried.Q) / slab.solid.footprint.area + load.finishes + load.imposed
    return GroundSlab(_axes((slab,)), slab, round(_top(slab) - slab.solid.bottom, 4), pressure)


def _floor(
    slabs: tuple[Element, ...], flow: Flow, loads: dict[Element, FloorLoad], code: Code, known: Solutions
) -> Floor | str:
    outlets = [outlet for slab in slabs for outlet in flow.outlets_of(slab)[0].all]
    plan = union(slab.solid.footprint for slab in slabs)
    outlets = [o for o in outlets if o.target and shapely.dwithin(plan, shapely.Point(o.point), o.half_width + 0.35)]
    if not any(any(outlet.heading) for outlet in outlets):
        on_columns = any(outlet.target and outlet.target.kind is Kind.COLUMN for outlet in outlets)
        return (
            "it is a flat slab on columns, which is not designed" if on_columns else "no beam or bearing wall holds it"
        )
    floor = solve_floor(slabs, _axes(slabs), outlets, flow, loads, code, known)
    if floor is None:
        return "part of it has no support, or only the fixity of one, which is not counted on"
    whole = sum(
        1.35 * (flow.weights[s] + total(flow.received[s]).G)
        + 1.4 * (loads[s].finishes + loads[s].imposed) * loads[s].plan.area
        for s in slabs
    )
    if sum(prop.force for prop in floor.props if prop.under) > _FLAT_SHARE * whole:
        return "it is a flat slab: columns take much of its load with no beam, and that is not designed"
    return floor
