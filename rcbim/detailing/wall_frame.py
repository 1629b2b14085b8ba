"""Where a wall's bars can lie: in its elevation, and through its thickness."""

from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Geometry

from rcbim.codes import Code
from rcbim.design.plate import Mesh
from rcbim.detailing.meshes import mesh_for, plate_sizes
from rcbim.model.bars import DIAMETERS
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Building
from rcbim.model.geometry import TOUCH, close_gaps, grow, polygons, union
from rcbim.model.meshes import side_cut
from rcbim.model.plates import Wall
from rcbim.model.units import MM, Metres

EDGE_BAR = DIAMETERS[2]
"""Two give the 1.2 cm2 that DTU 23.1 asks for at ends and at floors."""
_REACH: Metres = 1.0


@dataclass(frozen=True, eq=False)
class WallFrame:
    wall: Wall
    code: Code
    vertical: Mesh
    horizontal: Mesh
    faces: tuple[int, ...]
    """-1 and 1, or 0 for one mesh at mid-thickness."""
    concrete: Concrete
    section: Geometry
    """Its elevation, with what it is cast into where that is as thick as it is."""

    @classmethod
    def of(cls, wall: Wall, meshes: tuple[Mesh, Mesh], building: Building, code: Code) -> "WallFrame":
        (_, _, length, height), half = wall.elevation.bounds, wall.thickness / 2
        faces = (0,) if half < meshes[0].inset + 1.5 * EDGE_BAR + 0.01 else (-1, 1)
        if len(faces) == 1:
            vertical, horizontal = (
                mesh_for(2 * m.area, m.pitch, half, plate_sizes(code, wall.thickness)) for m in meshes
            )
            meshes = vertical, horizontal
        plan = shapely.box(-_REACH, -half - 0.5, length + _REACH, half + 0.5)
        concrete = Concrete.around(building, wall.axes, plan, (-_REACH, height + _REACH))
        window = shapely.box(-_REACH, -_REACH, length + _REACH, height + _REACH)
        near = [e.solid.triangles for e in building.neighbours.around(wall.element) if e.is_concrete]
        sides = [
            close_gaps(union([wall.elevation, *(side_cut(mesh, wall.axes, y) & window for mesh in near)]), TOUCH)
            for y in (4 * MM - half, half - 4 * MM)
        ]
        section = union(part for part in polygons(sides[0] & sides[1]) if (part & wall.elevation).area > 0)
        return cls(wall, code, *meshes, faces, concrete, section)

    @cached_property
    def room(self) -> Geometry:
        return grow(self.wall.elevation, -self.code.slab_cover - EDGE_BAR / 2)

    @cached_property
    def wider(self) -> Geometry:
        return grow(self.section, -self.code.slab_cover - EDGE_BAR / 2)

    @property
    def top(self) -> Metres:
        """That of the floor over it, less the cover and the floor's own top bars."""
        return max([self.wall.elevation.bounds[3], *self.wall.floors]) - self.code.slab_cover - 0.025

    def level(self, face: int, layer: int, diameter: Metres) -> Metres:
        """The y of a bar. From a face, the layers are the horizontal bars, the vertical bars, and those that trim."""
        sizes = self.horizontal.diameter, max(self.vertical.diameter, EDGE_BAR)
        if not face:
            return round((-(sizes[1] + diameter) / 2, 0.0, (sizes[1] + diameter) / 2)[layer], 5)
        return round(face * (self.wall.thickness / 2 - self.code.slab_cover - sum(sizes[:layer]) - diameter / 2), 5)
