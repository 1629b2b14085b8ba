"""What each column stands on, and which walls can carry the frame."""

from rcbim.analysis.ground import Ground
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import TOUCH, long_box, union
from rcbim.model.units import Metres

_AIR_GAP: Metres = 0.1
_DEEPEST_JOINT: Metres = 1.5
_FLOOR_DEPTH: Metres = 0.7
_THINNEST_BEARING_WALL: Metres = 0.14
_CANNOT_BEAR = ("light", "finish", "partition", "glass or aluminium")


def is_column(element: Element) -> bool:
    return element.kind is Kind.COLUMN and element.prism is not None and element.twin_of is None


def carrier_of(column: Element, building: Building, ground: Ground) -> Element | None:
    """The element that takes the column's load, looking through the joint under it."""
    assert column.prism
    plan, base = column.prism.plan, column.solid.bottom
    under = [
        other
        for other in building.neighbours.within(plan, base - _DEEPEST_JOINT, column.solid.top, reach=0.0)
        if other is not column and other.twin_of is None and (other.solid.footprint & plan).area > 0.02 * plan.area
    ]
    reached = base
    for other in sorted(under, key=lambda other: -other.solid.top):
        fills_joint = other.kind in (Kind.BEAM, Kind.SLAB) or (other.kind is Kind.FOOTING and not other.is_concrete)
        if fills_joint and other.solid.top >= reached - _AIR_GAP and other.solid.bottom <= base:
            reached = min(reached, other.solid.bottom)

    def rank(other: Element) -> int | None:
        if other.solid.top < reached - _AIR_GAP:
            return None
        if other.kind in FOUNDATIONS:
            return (1 if other.is_concrete else 2) if other.solid.top < column.solid.top else None
        # A ground beam that frames into a column's foot is carried by it; higher up it is a transfer beam.
        if other.solid.bottom > base - TOUCH and (ground.reaches(column) or other.solid.bottom > base + TOUCH):
            return None
        if other.kind is Kind.COLUMN:
            shared = (other.solid.footprint & plan).area / min(plan.area, other.solid.footprint.area)
            return 0 if shared >= 0.45 else 5
        if other.kind is Kind.WALL:
            return 3 if other.is_concrete else 7
        return {Kind.BEAM: 4, Kind.SLAB: 6}.get(other.kind)

    ranked = [(order, -other.solid.top, other.step_id, other) for other in under if (order := rank(other)) is not None]
    return min(ranked)[-1] if ranked else None


def bearing_walls(building: Building, ground: Ground) -> set[Element]:
    """Concrete walls that stand on something, and masonry that runs down to the ground.

    Masonry that stands on a beam or a slab is infill. Counting it as a support would relieve the frame
    of load that the frame must carry.
    """
    bearing: set[Element] = set()
    walls = (e for e in building.neighbours.elements if e.kind is Kind.WALL)
    for wall in sorted(walls, key=lambda wall: wall.solid.bottom):
        plan, base = wall.solid.footprint, wall.solid.bottom
        under = [
            other
            for other in building.neighbours.within(plan, base - _FLOOR_DEPTH, base, reach=0.0)
            if other.solid.bottom < base - TOUCH
        ]
        if "load_bearing" in wall.given:
            stands = wall.value("load_bearing")
        elif wall.is_concrete:
            stands = ground.reaches(wall) or any(other.solid.top >= base - _AIR_GAP for other in under)
        elif (
            wall.load_bearing is False
            or wall.material.family in _CANNOT_BEAR
            or _thickness(wall) < (_THINNEST_BEARING_WALL)
        ):
            stands = False
        else:
            founded = union(other.solid.footprint for other in under if other in bearing or other.kind in FOUNDATIONS)
            on_a_floor = any(other.kind in (Kind.BEAM, Kind.SLAB) for other in under)
            framed = any(map(is_column, building.neighbours.around(wall)))
            on_ground = ground.reaches(wall) and (not on_a_floor or not framed)
            stands = on_ground or (founded & plan).area > 0.4 * plan.area
        if stands:
            bearing.add(wall)
    return bearing


def _thickness(wall: Element) -> Metres:
    plan = wall.solid.footprint
    return min(long_box(plan)[2], 2.4 * plan.area / plan.length)
