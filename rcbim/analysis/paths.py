"""The load path of a whole building: who carries whom."""

from dataclasses import dataclass

from rcbim.analysis.carriers import bearing_walls, carrier_of, is_column
from rcbim.analysis.ground import Ground
from rcbim.analysis.joints import Nodes, find_joints
from rcbim.analysis.lines import Line, join_beams
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.geometry import NO_STOREY, TOUCH


@dataclass(frozen=True)
class LoadPaths:
    building: Building
    ground: Ground
    carriers: dict[Element, Element | None]
    """For each column, what it stands on."""
    walls: set[Element]
    """Those that bear."""
    nodes: Nodes
    line_of: dict[Element, Line]
    """For the beams that can stand."""
    loose: list[Line]
    on_ground: set[Element]
    """Ground-bearing slabs."""


def find_paths(building: Building) -> LoadPaths:
    ground = Ground(building)
    carriers = {e: carrier_of(e, building, ground) for e in building.elements if is_column(e)}
    walls = bearing_walls(building, ground)
    nodes, loose = find_joints(join_beams(building), building, carriers, walls)
    line_of = {piece.element: line for line in nodes for piece in line.pieces}
    under_columns = set(carriers.values())

    def is_on_ground(slab: Element) -> bool:
        if "on_ground" in slab.given:
            return bool(slab.value("on_ground"))
        if "on-ground" in slab.tags:
            return ground.height_of(slab) < 1.5 * NO_STOREY
        if not ground.reaches(slab):
            return False
        # Cast on ground beams or foundation walls, it may span a crawl space: the safe reading for them.
        suspended = any(
            other in line_of
            or (other in walls and other.solid.top < slab.solid.top + TOUCH and other.solid.bottom < slab.solid.bottom)
            for other in building.neighbours.around(slab)
        )
        return slab in under_columns or not suspended

    on_ground = {e for e in building.neighbours.elements if e.kind is Kind.SLAB and is_on_ground(e)}
    return LoadPaths(building, ground, carriers, walls, nodes, line_of, loose, on_ground)
