"""Self-weight with overlaps counted once, and the loads that floors carry."""

from dataclasses import dataclass
from itertools import pairwise

from shapely import Geometry

from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import TOUCH, Layer, close_gaps, overlap, union
from rcbim.model.loading import Input
from rcbim.model.rules import CATEGORY_KPA, FRENCH_KPA
from rcbim.model.settings import Settings
from rcbim.model.units import KPA, Metres, MPa

_STOREY: Metres = 2.0
_WIDEST_BEAM: Metres = 1.0
_JOISTS_AND_BLOCKS = 0.0145
"""MN/m3: 2.9 kPa for 16 + 4 cm of concrete blocks and topping."""
_KEEPS_OVERLAP = (*FOUNDATIONS, Kind.SLAB, Kind.COLUMN, Kind.BEAM, Kind.WALL, Kind.STAIR, Kind.OTHER)
"""Earlier kinds keep the volume that they share with later ones, as in a takedown by hand."""


@dataclass(frozen=True)
class FloorLoad:
    plan: Geometry
    finishes: MPa
    imposed: MPa
    is_roof: bool
    snow: MPa = 0.0


def floor_pressures(given: dict[str, Input], is_roof: bool, settings: Settings, replaced: bool) -> tuple[MPa, MPa]:
    """Permanent and imposed. `replaced` is where an analysis model's loads replace the defaults."""
    values, name = {key: each.value for key, each in given.items()}, f"{'roof' if is_roof else 'floor'}_imposed_kPa"
    finishes, imposed = (
        getattr(settings, key) * (not replaced or not settings.is_default(key)) for key in ("finishes_kPa", name)
    )
    # What is said of the whole model's floors is not said of its roofs.
    meant = {key for key, each in given.items() if not is_roof or not each.origin.endswith("the whole model")}
    if "category" in meant:
        imposed = (CATEGORY_KPA | ({} if settings.code == "ec2" else FRENCH_KPA))[values["category"]]
    imposed = values["imposed_kPa"] if "imposed_kPa" in meant else imposed
    partitions, finishes = values.get("partitions_kPa", 0.0) * (not is_roof), values.get("finishes_kPa", finishes)
    # EN 1991-1-1 6.3.1.2 counts partitions as imposed load, and NF P 06-004 as permanent.
    movable = settings.code.startswith("ec")
    return (finishes + partitions * (not movable)) * KPA, (imposed + partitions * movable) * KPA


def unit_weight_of(element: Element) -> float:
    """A beam-and-block floor is modelled solid, and is not."""
    weight = element.material.unit_weight
    return (
        min(weight, _JOISTS_AND_BLOCKS) if "joists" in element.tags and "weight_kN_m3" not in element.given else weight
    )


def net_layers(element: Element, building: Building, on_ground: set[Element]) -> list[Layer]:
    """The element's layers, less what other elements keep."""

    def precedence(e: Element) -> tuple[bool, bool, int, int]:
        return not e.is_concrete, e in on_ground, _KEEPS_OVERLAP.index(e.kind), e.step_id

    cutters = [
        layer
        for other in building.neighbours.around(element, reach=0.0)
        if precedence(other) < precedence(element) and overlap(other.heights, element.heights) > 1e-4
        if (other.solid.footprint & element.solid.footprint).area > 1e-6
        for layer in other.solid.layers
    ]
    net = []
    for layer in element.solid.layers:
        inner = {z for cutter in cutters for z in (cutter.bottom, cutter.top) if layer.bottom < z < layer.top}
        for bottom, top in pairwise(sorted({layer.bottom, layer.top, *inner})):
            taken = union(cutter.plan for cutter in cutters if cutter.bottom < (bottom + top) / 2 < cutter.top)
            net.append(Layer(union([layer.plan - taken]), bottom, top))
    return net


def lies_on(slab: Element, building: Building) -> Element | None:
    """The slab or raft that this one is only a topping of."""
    plan = slab.solid.footprint
    for other in building.neighbours.around(slab):
        lower = (other.solid.bottom, other.step_id) < (slab.solid.bottom, slab.step_id)
        # A structural slab is not the topping of the ceiling or the insulation under it.
        firm = other.material.family != "light" and (other.is_concrete or not slab.is_concrete)
        if other.kind is Kind.SLAB and lower and firm and (other.solid.footprint & plan).area > 0.6 * plan.area:
            return other
    return None


def floor_loads(building: Building, settings: Settings, loaded: set[Element]) -> dict[Element, FloorLoad]:
    """Finishes and imposed load, once on each walking surface but those already `loaded`."""
    floors = [
        e
        for e in building.neighbours.elements
        if e.kind is Kind.STAIR or (e.kind is Kind.SLAB and e.material.family != "light" and not lies_on(e, building))
        if e not in loaded
    ]
    covered = {floor for floor in floors if "roof" not in floor.tags and _is_covered(floor, building)}
    loads: dict[Element, FloorLoad] = {}
    for floor in floors:
        near = building.neighbours.around(floor, _WIDEST_BEAM)
        level = [e for e in near if e.kind is Kind.SLAB and abs(e.solid.top - floor.solid.top) < 0.3]
        # A balcony has nothing over it and is no roof.
        is_roof = floor.kind is Kind.SLAB and floor not in covered and ("roof" in floor.tags or not covered & {*level})
        plan = floor.solid.footprint
        if floor.kind is Kind.SLAB:
            plan = union([plan, _beam_tops_between(floor, level, near)])
        for other in near:
            if other in loads and overlap(other.heights, floor.heights) > 0:
                stairs = Kind.STAIR in (floor.kind, other.kind)
                plan = union([plan - (floor.solid.contact(other.solid) if stairs else loads[other].plan)])
        is_roof, replaced = (
            floor.value("roof", is_roof),
            bool(building.analysis_model and building.analysis_model.has_loads),
        )
        snow = floor.value("snow_kPa", 0.0) * KPA * (is_roof or "members" in floor.given.get("snow_kPa", ("", ""))[1])
        loads[floor] = FloorLoad(plan, *floor_pressures(floor.given, is_roof, settings, replaced), is_roof, snow)
    return loads


def _is_covered(floor: Element, building: Building) -> bool:
    """By another floor, or by the columns or full-height walls of a storey whose floor is not modelled."""
    plan, top = floor.solid.footprint, floor.solid.top
    above = building.neighbours.within(plan, top + _STOREY, float("inf"), reach=0.0)
    slabs = union(other.solid.footprint for other in above if other.kind is Kind.SLAB)
    rises = any(other.kind in (Kind.COLUMN, Kind.WALL) and other.solid.bottom < top + 0.3 for other in above)
    return rises or (slabs & plan).area > 0.1 * plan.area


def _beam_tops_between(slab: Element, level: list[Element], near: list[Element]) -> Geometry:
    """People also walk on the flush beams that cut a floor into panels."""
    flush = [e for e in near if e.kind is Kind.BEAM and abs(e.solid.top - slab.solid.top) < 0.1]
    flush = [beam for beam in flush if beam.solid.footprint.distance(slab.solid.footprint) <= TOUCH]
    if not flush:
        return union([])
    floor = union(e.solid.footprint for e in (slab, *level))
    return union([(close_gaps(floor, _WIDEST_BEAM) & union(beam.solid.footprint for beam in flush)) - floor])
