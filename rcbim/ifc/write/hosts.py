"""A physical element for each analytical member: one that the model has, or else a new one to hold the bars."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime

import ifcopenshell.util.element
import ifcopenshell.util.unit
import numpy as np
import shapely

from rcbim.ifc.files import Entity, Source
from rcbim.ifc.read import read_building
from rcbim.ifc.read.analytical import is_usable
from rcbim.ifc.topology import curve_axes, face_axes, loops_of, material_of, physical_of
from rcbim.ifc.write.author import Author
from rcbim.ifc.write.geometry import body_context
from rcbim.model.analytical import BEARING
from rcbim.model.elements import Building, Kind
from rcbim.model.settings import Settings
from rcbim.model.units import Array

_NEAR = 0.35
_DEPTHS = ("YDim", "OverallDepth", "Depth")


def with_hosts(source: Source, settings: Settings, date: datetime) -> Source:
    """The source is spent: its model is changed, and the one returned has the new text."""
    return replace(source, text=source.model.to_string()) if add_hosts(source, settings, date) else source


def add_hosts(source: Source, settings: Settings, date: datetime) -> bool:
    """Whether any were lacking."""
    model = source.model
    members = [each for each in model.by_type("IfcStructuralMember") if not physical_of(each) and loops_of(each)]
    if not members or not is_usable(model, settings):
        return False
    building, maker = read_building(source, settings, physical_only=True), _Maker(source, date)
    for member in members:
        found = _match(building, building.axes.inward(maker.extent(member) * maker.metres))
        if host := model.by_id(found) if found else maker.make(member):
            maker.rooted("IfcRelAssignsToProduct", member.GlobalId, RelatedObjects=[member], RelatingProduct=host)
    maker.finish()
    return True


def _match(building: Building, corners: Array) -> int | None:
    """The element of the same sort that its middle lies in."""
    middle, size = corners.mean(axis=0), np.ptp(corners, axis=0)
    if len(corners) == 2:
        kinds: tuple[Kind, ...] = (Kind.COLUMN, Kind.PILE) if size[2] > np.hypot(*size[:2]) else (Kind.BEAM, Kind.OTHER)
    else:
        kinds = (Kind.WALL,) if abs(face_axes(corners)[2, 2]) < 0.1 else (Kind.SLAB, Kind.STAIR, Kind.FOOTING)
    probes = shapely.points(((corners + middle) / 2)[:, :2])
    near = building.neighbours.within(shapely.multipoints(probes).convex_hull, middle[2], middle[2], _NEAR)
    gaps = [(shapely.distance(e.solid.footprint, probes).mean(), e.step_id) for e in near if e.kind in kinds]
    return min(gaps)[1] if gaps and min(gaps)[0] < _NEAR else None


class _Maker(Author):
    """The tops of beams and slabs lie on their analytical lines and faces, as they do on a floor plan."""

    def __init__(self, source: Source, date: datetime) -> None:
        super().__init__(source.model, date)
        self.metres, self.context = ifcopenshell.util.unit.calculate_unit_scale(self.model), body_context(self.model)
        self.contained, self.made_of = defaultdict[Entity, list[Entity]](list), defaultdict[Entity, list[Entity]](list)

    def extent(self, member: Entity) -> Array:
        """A curve runs from joint to joint, whatever its offsets."""
        corners = loops_of(member)[0]
        if len(corners) != 2 or not np.ptp(corners, axis=0).any():
            return corners
        way = curve_axes(member, corners)[0]
        along = [0.0, float((corners[1] - corners[0]) @ way)]
        for connection in (each.RelatedStructuralConnection for each in member.ConnectedBy):
            for x in [float((loop[0] - corners[0]) @ way) for loop in loops_of(connection)[:1]]:
                # A beam that only a support holds needs concrete there to anchor its bars.
                alone = len(connection.ConnectsStructuralMembers) == 1 and abs(way[2]) < 0.5
                held = (
                    alone
                    and connection.AppliedCondition
                    and any(getattr(v, "wrappedValue", v) for v in list(connection.AppliedCondition)[1:4])
                )
                along += [x - BEARING / self.metres, x + BEARING / self.metres] if held else [x]
        return np.asarray(corners[0] + np.outer((min(along), max(along)), way))

    def make(self, member: Entity) -> Entity | None:
        made = self._stick(member) if len(loops_of(member)[0]) == 2 else self._sheet(member)
        if made is None:
            return None
        model, (ifc_class, solid) = self.model, made
        body = model.createIfcShapeRepresentation(self.context, "Body", "SweptSolid", [solid])
        host = self.rooted(
            ifc_class,
            member.GlobalId,
            Name=member.Name,
            Description="Made by rcbim from an analytical member",
            ObjectPlacement=model.createIfcLocalPlacement(None, self._placement(np.zeros(3), np.eye(3))),
            Representation=model.createIfcProductDefinitionShape(None, None, [body]),
        )
        if container := ifcopenshell.util.element.get_container(member) or self._storey(
            self.extent(member)[:, 2].max()
        ):
            self.contained[container].append(host)
        if material := material_of(member):
            self.made_of[material].append(host)
        return host

    def finish(self) -> None:
        for container, hosts in self.contained.items():
            self.rooted(
                "IfcRelContainedInSpatialStructure",
                hosts[0].GlobalId,
                RelatedElements=hosts,
                RelatingStructure=container,
            )
        for material, hosts in self.made_of.items():
            self.rooted("IfcRelAssociatesMaterial", hosts[0].GlobalId, RelatedObjects=hosts, RelatingMaterial=material)

    def _storey(self, z: float) -> Entity | None:
        storeys = self.model.by_type("IfcBuildingStorey") or self.model.by_type("IfcBuilding")
        return min(storeys, key=lambda each: abs((getattr(each, "Elevation", 0) or 0) - z), default=None)

    def _stick(self, member: Entity) -> tuple[str, Entity] | None:
        ends, profile = self.extent(member), _profile(member)
        if profile is None or not np.ptp(ends, axis=0).any():
            return None
        x, y, z = curve_axes(member, ends)
        depth = next(
            (getattr(profile, name) for name in _DEPTHS if hasattr(profile, name)), 2 * getattr(profile, "Radius", 0)
        )
        width = getattr(profile, "XDim", getattr(profile, "OverallWidth", depth))
        drop = (abs(z[2]) * depth + abs(y[2]) * width) / 2 * (abs(x[2]) < 0.01)
        at = self._placement(ends[0] - (0, 0, drop), np.array([y, z, x]))
        return "IfcColumn" if abs(x[2]) > 0.9 else "IfcBeam", self._extrusion(
            profile, at, np.linalg.norm(ends[1] - ends[0])
        )

    def _sheet(self, member: Entity) -> tuple[str, Entity] | None:
        model, loops, thickness = self.model, loops_of(member), getattr(member, "Thickness", None)
        if not thickness or len(loops[0]) < 3 or not material_of(member):
            return None
        axes = face_axes(loops[0])
        axes = axes * np.c_[[1, -1, -1]] if axes[2, 2] < 0 else axes
        is_wall, rings = abs(axes[2, 2]) < 0.1, []
        for loop in loops:
            corners = [
                model.createIfcCartesianPoint(point) for point in ((loop - loops[0][0]) @ axes[:2].T).round(6).tolist()
            ]
            rings.append(model.createIfcPolyline([*corners, corners[0]]))
        if len(rings) > 1:
            profile = model.createIfcArbitraryProfileDefWithVoids("AREA", None, rings[0], rings[1:])
        else:
            profile = model.createIfcArbitraryClosedProfileDef("AREA", None, rings[0])
        at = self._placement(loops[0][0] - axes[2] * thickness * (0.5 if is_wall else 1), axes)
        return "IfcWall" if is_wall else "IfcSlab", self._extrusion(profile, at, thickness)

    def _placement(self, origin: Array, axes: Array) -> Entity:
        z, x = (self.model.createIfcDirection((axes[i].round(12) + 0.0).tolist()) for i in (2, 0))
        return self.model.createIfcAxis2Placement3D(self.model.createIfcCartesianPoint(origin.round(8).tolist()), z, x)

    def _extrusion(self, profile: Entity, placement: Entity, depth: float | np.floating) -> Entity:
        up = self.model.createIfcDirection((0.0, 0.0, 1.0))
        return self.model.createIfcExtrudedAreaSolid(profile, placement, up, round(float(depth), 8))


def _profile(member: Entity) -> Entity | None:
    for relation in member.HasAssociations:
        if relation.is_a("IfcRelAssociatesProfileProperties"):
            return relation.RelatingProfileProperties.ProfileDefinition
    material = ifcopenshell.util.element.get_material(member, should_skip_usage=True)
    return next(
        (each.Profile for each in getattr(material, "MaterialProfiles", ())), getattr(material, "Profile", None)
    )
