"""A few lines to an IFC model: for the sample, and for the tests' models."""

import math
import uuid
from collections.abc import Sequence
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import numpy as np

Entity = ifcopenshell.entity_instance
Point = Sequence[float]

UNITS = {"m": 1.0, "mm": 0.001, "ft": 0.3048}
CONCRETE = "Béton armé"


def rectangle(x0: float, y0: float, x1: float, y1: float) -> list[Point]:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


class Builder:
    """Sizes are given in metres, whatever the file's unit. `site` is x, y, z and a turn in degrees."""

    def __init__(self, name: str = "Test", schema: str = "IFC4", unit: str = "m", site: Point = (0, 0, 0, 0)) -> None:
        self.model = model = ifcopenshell.file(schema=schema)
        model.header.file_name.time_stamp = "2026-01-01T00:00:00"
        model.header.file_name.preprocessor_version = model.header.file_name.originating_system = "rcbim"
        self._name, self._metres, self._count = name, UNITS[unit], 0
        self._history = self._owner_history() if schema == "IFC2X3" else None
        self._materials: dict[str, Entity] = {}
        self._contents: dict[Entity, Entity] = {}
        world = model.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self._axes((0, 0, 0)))
        self._body = model.create_entity(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=world,
            TargetView="MODEL_VIEW",
        )
        project = self.rooted("IfcProject", Name=name, RepresentationContexts=[world], UnitsInContext=self._units(unit))
        turn = math.radians(site[3])
        placement = model.createIfcLocalPlacement(None, self._axes(site[:3], x=(math.cos(turn), math.sin(turn), 0)))
        self._site = self._part_of(project, "IfcSite", "Site", placement)
        self._building = self._part_of(self._site, "IfcBuilding", name, self._placed(placement, 0))
        self._storey, self._level = self._building, 0.0

    def rooted(self, ifc_class: str, **attributes: object) -> Entity:
        self._count += 1
        global_id = ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, f"{self._name}/{self._count}").hex)
        return self.model.create_entity(ifc_class, GlobalId=global_id, OwnerHistory=self._history, **attributes)

    def storey(self, name: str, level: float) -> None:
        """What is added from now on lies in this storey."""
        placement = self._placed(self._building.ObjectPlacement, level)
        self._storey, self._level = self._part_of(self._building, "IfcBuildingStorey", name, placement), level
        self._storey.Elevation = level / self._metres

    def prism(
        self, outline: Sequence[Point], bottom: float, top: float, holes: Sequence[Sequence[Point]] = ()
    ) -> Entity:
        return self._extrusion(self._profile(outline, holes), self._axes((0, 0, bottom - self._level)), top - bottom)

    def box(self, centre: Point, size: Point, bottom: float, top: float, turn: float = 0.0) -> Entity:
        """`size` is two sides, or one diameter; `turn` is in radians."""
        at = self.model.createIfcAxis2Placement2D(self._point((0, 0)))
        if len(size) == 1:
            profile = self.model.createIfcCircleProfileDef("AREA", None, at, size[0] / 2 / self._metres)
        else:
            profile = self.model.createIfcRectangleProfileDef("AREA", None, at, *(side / self._metres for side in size))
        axes = self._axes((*centre, bottom - self._level), x=(math.cos(turn), math.sin(turn), 0))
        return self._extrusion(profile, axes, top - bottom)

    def side_view(self, outline: Sequence[Point], y0: float, y1: float) -> Entity:
        """An outline in x and z, from y0 to y1."""
        return self._extrusion(self._profile(outline), self._axes((0, y1, -self._level), z=(0, -1, 0)), y1 - y0)

    def faces(self, faces: Sequence[Sequence[Point]], closed: bool = True) -> Entity:
        """A BRep, or a surface model."""
        model = self.model
        loops = [model.createIfcPolyLoop([self._point((x, y, z - self._level)) for x, y, z in face]) for face in faces]
        bounded = [model.createIfcFace([model.createIfcFaceOuterBound(loop, True)]) for loop in loops]
        if closed:
            return model.createIfcFacetedBrep(model.createIfcClosedShell(bounded))
        return model.createIfcShellBasedSurfaceModel([model.createIfcOpenShell(bounded)])

    def element(
        self,
        ifc_class: str,
        name: str,
        items: Sequence[Entity],
        material: str | None = CONCRETE,
        load_bearing: bool | None = None,
        predefined: str | None = None,
    ) -> Entity:
        model = self.model
        kind = {"IfcFacetedBrep": "Brep", "IfcShellBasedSurfaceModel": "SurfaceModel"}.get(
            items[0].is_a(), "SweptSolid"
        )
        body = model.createIfcShapeRepresentation(self._body, "Body", kind, items)
        element = self.rooted(
            ifc_class,
            Name=name,
            ObjectPlacement=self._placed(self._storey.ObjectPlacement, 0),
            Representation=model.createIfcProductDefinitionShape(None, None, [body]),
        )
        if predefined:
            element.PredefinedType = predefined
        if self._storey not in self._contents:
            self._contents[self._storey] = self.rooted(
                "IfcRelContainedInSpatialStructure", RelatingStructure=self._storey
            )
        contents = self._contents[self._storey]
        contents.RelatedElements = [*(contents.RelatedElements or ()), element]
        if material:
            if material not in self._materials:
                made = model.createIfcMaterial(material)
                self._materials[material] = self.rooted("IfcRelAssociatesMaterial", RelatingMaterial=made)
            self._materials[material].RelatedObjects = [*(self._materials[material].RelatedObjects or ()), element]
        if load_bearing is not None:
            value = model.createIfcPropertySingleValue("LoadBearing", None, model.createIfcBoolean(load_bearing))
            common = self.rooted("IfcPropertySet", Name=f"Pset_{ifc_class[3:]}Common", HasProperties=[value])
            self.rooted("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=common)
        return element

    def column(
        self, name: str, centre: Point, size: Point, bottom: float, top: float, material: str = CONCRETE
    ) -> Entity:
        return self.element("IfcColumn", name, [self.box(centre, size, bottom, top)], material)

    def beam(self, name: str, start: Point, end: Point, size: Point, top: float, material: str = CONCRETE) -> Entity:
        """`size` is its width and height."""
        return self.element("IfcBeam", name, [self._bar(start, end, size[0], top - size[1], top)], material)

    def wall(
        self,
        name: str,
        start: Point,
        end: Point,
        thickness: float,
        heights: Point,
        material: str = CONCRETE,
        load_bearing: bool | None = None,
    ) -> Entity:
        return self.element("IfcWall", name, [self._bar(start, end, thickness, *heights)], material, load_bearing)

    def slab(
        self, name: str, outline: Sequence[Point], thickness: float, top: float, holes: Sequence[Sequence[Point]] = ()
    ) -> Entity:
        return self.element("IfcSlab", name, [self.prism(outline, top - thickness, top, holes)], predefined="FLOOR")

    def pad(self, name: str, centre: Point, size: Point, top: float, predefined: str = "PAD_FOOTING") -> Entity:
        """`size` is its two sides and its height."""
        return self.element("IfcFooting", name, [self.box(centre, size[:2], top - size[2], top)], predefined=predefined)

    def write(self, path: Path) -> Path:
        path.write_bytes(self.model.to_string().encode())
        return path

    def _bar(self, start: Point, end: Point, width: float, bottom: float, top: float) -> Entity:
        run = np.subtract(end, start)
        return self.box(np.add(start, end) / 2, (math.hypot(*run), width), bottom, top, math.atan2(run[1], run[0]))

    def _point(self, metres: Point) -> Entity:
        return self.model.createIfcCartesianPoint([round(float(value) / self._metres, 10) for value in metres])

    def _axes(self, origin: Point, z: Point = (0, 0, 1), x: Point = (1, 0, 0)) -> Entity:
        directions = (self.model.createIfcDirection([round(float(ratio), 15) for ratio in way]) for way in (z, x))
        return self.model.createIfcAxis2Placement3D(self._point(origin), *directions)

    def _placed(self, parent: Entity, level: float) -> Entity:
        return self.model.createIfcLocalPlacement(
            parent, self.model.createIfcAxis2Placement3D(self._point((0, 0, level)))
        )

    def _profile(self, outline: Sequence[Point], holes: Sequence[Sequence[Point]] = ()) -> Entity:
        rings = [list(map(self._point, ring)) for ring in (outline, *holes)]
        outer, *inner = (self.model.createIfcPolyline([*ring, ring[0]]) for ring in rings)
        if inner:
            return self.model.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, inner)
        return self.model.createIfcArbitraryClosedProfileDef("AREA", None, outer)

    def _extrusion(self, profile: Entity, axes: Entity, depth: float) -> Entity:
        up = self.model.createIfcDirection((0.0, 0.0, 1.0))
        return self.model.createIfcExtrudedAreaSolid(profile, axes, up, round(depth / self._metres, 10))

    def _part_of(self, whole: Entity, ifc_class: str, name: str, placement: Entity) -> Entity:
        part = self.rooted(ifc_class, Name=name, ObjectPlacement=placement, CompositionType="ELEMENT")
        self.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])
        return part

    def _units(self, unit: str) -> Entity:
        model = self.model
        length = model.createIfcSIUnit(None, "LENGTHUNIT", "MILLI" if unit == "mm" else None, "METRE")
        if unit == "ft":
            factor = model.createIfcMeasureWithUnit(model.createIfcLengthMeasure(UNITS[unit]), length)
            dimensions = model.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = model.createIfcConversionBasedUnit(dimensions, "LENGTHUNIT", "foot", factor)
        others = (("AREAUNIT", None, "SQUARE_METRE"), ("PLANEANGLEUNIT", None, "RADIAN"), ("MASSUNIT", "KILO", "GRAM"))
        return model.createIfcUnitAssignment([length, *(model.createIfcSIUnit(None, *other) for other in others)])

    def _owner_history(self) -> Entity:
        model = self.model
        maker = model.createIfcOrganization(None, "rcbim")
        user = model.createIfcPersonAndOrganization(model.createIfcPerson(None, "rcbim user"), maker)
        application = model.createIfcApplication(maker, "1", "rcbim model builder", "rcbim-builder")
        return model.createIfcOwnerHistory(user, application, None, "ADDED", None, None, None, 0)
