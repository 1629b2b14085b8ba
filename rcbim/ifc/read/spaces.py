"""Loads that the model gives to rooms, on the slabs under them."""

from dataclasses import replace

import shapely

from rcbim.ifc.files import IfcFile
from rcbim.ifc.read.meshes import Mesher
from rcbim.ifc.read.properties import Properties
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.geometry import union
from rcbim.model.loading import Room

_KEYS = ("imposed_kPa", "category", "finishes_kPa", "partitions_kPa")
_UNDER = 0.5


def with_space_loads(building: Building, model: IfcFile, properties: Properties) -> Building:
    rooms: dict[Element, list[Room]] = {}
    for space in (space for space in model.by_type("IfcSpace") if space.Representation):
        if not (given := {key: each for key, each in properties.of(space).items() if key in _KEYS}):
            continue
        mesh = building.axes.inward(Mesher(properties.units.length).triangles([space]))
        plan, floor = union(shapely.polygons(mesh[..., :2].round(4))), float(mesh[..., 2].min(initial=1e9))
        under = building.neighbours.within(plan, floor - _UNDER, floor + 0.1, 0.0) if len(mesh) else []
        if not (slabs := [element for element in under if element.kind is Kind.SLAB]):
            properties.warnings[f"the loads of space #{space.id()} are not used: no slab lies under it"] = None
        for slab in slabs:
            rooms.setdefault(slab, []).append(Room(plan & slab.solid.footprint, given))
    elements = tuple(replace(e, rooms=tuple(rooms[e])) if e in rooms else e for e in building.elements)
    return replace(building, elements=elements) if rooms else building
