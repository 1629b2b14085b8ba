"""Bar shapes and their placements as IFC geometry, each written once and shared."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import ifcopenshell.util.unit
import numpy as np

from rcbim.ifc.files import Entity, IfcFile
from rcbim.model.bars import BarSet, BarShape, Bend
from rcbim.model.units import Array, steps_to_cover


class BarGeometry:
    def __init__(self, model: IfcFile) -> None:
        self.model = model
        self.metres = ifcopenshell.util.unit.calculate_unit_scale(model)
        self._radians = ifcopenshell.util.unit.calculate_unit_scale(model, "PLANEANGLEUNIT")
        self._context = body_context(model)
        self._shared: dict[tuple[object, ...], Entity] = {}
        self._is_2x3 = model.schema == "IFC2X3"
        self._targets: dict[tuple[float, ...], Entity] = {}
        self._shapes: dict[tuple[int, ...], Entity] = {}
        self.maps: dict[BarShape, Entity] = {}
        self.identity = model.createIfcAxis2Placement3D(self._point((0, 0, 0)))

    def length(self, metres: float) -> float:
        return round(round(float(metres), 7) / self.metres, 9) + 0.0

    def placement(self, matrix: Array, relative_to: Entity | None) -> Entity:
        """`matrix` is in the file's unit."""
        origin = self.model.createIfcCartesianPoint(matrix[:3, 3].tolist())
        axes = self.model.createIfcAxis2Placement3D(
            origin, self._direction(matrix[:3, 2]), self._direction(matrix[:3, 0])
        )
        return self.model.createIfcLocalPlacement(relative_to, axes)

    def placement_within(self, parent: Entity) -> Entity:
        """IFC2X3 lets no two products share a placement, nor a shape."""
        if self._is_2x3:
            return self.model.createIfcLocalPlacement(parent, self.identity)
        return self._once("IfcLocalPlacement", parent, self.identity)

    def representation(self, bar_set: BarSet) -> Entity:
        """One mapped item a bar: a hundredth of the size of a solid for each."""
        if bar_set.shape not in self.maps:
            self.maps[bar_set.shape] = self._map(bar_set.shape)
        source, frames = self.maps[bar_set.shape], bar_set.frames.copy()
        frames[:, 3] = (frames[:, 3].round(4) / self.metres).round(7)
        items = tuple(self._item(source, tuple(row)) for row in (frames.reshape(-1, 12).round(9) + 0.0).tolist())
        if (key := tuple(item.id() for item in items)) not in self._shapes or self._is_2x3:
            body = self.model.createIfcShapeRepresentation(self._context, "Body", "MappedRepresentation", items)
            self._shapes[key] = self.model.createIfcProductDefinitionShape(None, None, [body])
        return self._shapes[key]

    def _once(self, ifc_class: str, *values: Any) -> Entity:
        key = (ifc_class, *(value if value is None or isinstance(value, tuple) else value.id() for value in values))
        if key not in self._shared:
            self._shared[key] = self.model.create_entity(ifc_class, *values)
        return self._shared[key]

    def _point(self, metres: Iterable[float]) -> Entity:
        return self._once("IfcCartesianPoint", tuple(map(self.length, metres)))

    def _direction(self, ratios: Iterable[float]) -> Entity:
        return self._once("IfcDirection", tuple(round(float(ratio), 12) + 0.0 for ratio in ratios))

    def _item(self, source: Entity, frame: tuple[float, ...]) -> Entity:
        if frame not in self._targets:
            x, y, z = (self._once("IfcDirection", frame[start : start + 3]) for start in (0, 3, 6))
            origin = self._once("IfcCartesianPoint", frame[9:])
            self._targets[frame] = self.model.createIfcCartesianTransformationOperator3D(x, y, origin, None, z)
        return self._once("IfcMappedItem", source, self._targets[frame])

    def _map(self, shape: BarShape) -> Entity:
        radius = self.length(shape.diameter / 2)
        if self.model.schema == "IFC2X3":
            # Both parameters are mandatory. Revit counts the arcs in degrees whatever the file's unit, and
            # web-ifc draws only the first leg of a curve swept from 0 to 1.
            end = len(shape.legs) + sum(math.degrees(bend.angle) for bend in shape.bends)
            solid = self.model.createIfcSweptDiskSolid(self._composite_curve(shape), radius, None, 0.0, float(end))
        else:
            solid = self.model.createIfcSweptDiskSolid(self._indexed_curve(shape), radius)
        body = self.model.createIfcShapeRepresentation(self._context, "Body", "AdvancedSweptSolid", [solid])
        return self.model.createIfcRepresentationMap(self.identity, body)

    def _indexed_curve(self, shape: BarShape) -> Entity:
        points = [shape.legs[0][0], shape.legs[0][1]]
        segments = [self.model.createIfcLineIndex((1, 2))]
        for bend, (_, end) in zip(shape.bends, shape.legs[1:], strict=True):
            for first, last in pairwise(_arcs(bend, shape)):
                segments.append(self.model.createIfcArcIndex((len(points), len(points) + 1, len(points) + 2)))
                points += [bend.at((first + last) / 2), bend.at(last)]
            segments.append(self.model.createIfcLineIndex((len(points), len(points) + 1)))
            points.append(end)
        listed = self.model.createIfcCartesianPointList3D([list(map(self.length, point)) for point in points])
        return self.model.createIfcIndexedPolyCurve(listed, segments, False)

    def _composite_curve(self, shape: BarShape) -> Entity:
        model = self.model
        lines = [model.createIfcPolyline([self._point(start), self._point(end)]) for start, end in shape.legs]
        curves = lines[:1]
        for bend, line in zip(shape.bends, lines[1:], strict=True):
            spoke = self._direction((bend.start - bend.centre) / np.linalg.norm(bend.start - bend.centre))
            axes = model.createIfcAxis2Placement3D(self._point(bend.centre), self._direction(bend.normal), spoke)
            circle = model.createIfcCircle(axes, self.length(bend.radius))
            for ends in pairwise(_arcs(bend, shape)):
                trims = [[model.createIfcParameterValue(angle / self._radians)] for angle in ends]
                curves.append(model.createIfcTrimmedCurve(circle, *trims, True, "PARAMETER"))
            curves.append(line)
        joins = ["CONTSAMEGRADIENT"] * (len(curves) - 1) + ["DISCONTINUOUS"]
        segments = [
            model.createIfcCompositeCurveSegment(j, True, curve) for j, curve in zip(joins, curves, strict=True)
        ]
        return model.createIfcCompositeCurve(segments, False)


def _arcs(bend: Bend, shape: BarShape) -> list[float]:
    """Viewers give every arc the same few chords, so a hoop is cut into short ones or it would run through its bars."""
    count = steps_to_cover(bend.angle, math.pi / 8) if bend.radius > 8 * shape.diameter else 1
    return np.linspace(0, bend.angle, count + 1).tolist()


def body_context(model: IfcFile) -> Entity:
    def preference(context: Entity) -> tuple[bool, bool, bool, int]:
        is_part = context.is_a("IfcGeometricRepresentationSubContext")
        return context.ContextType != "Model", context.ContextIdentifier != "Body", is_part, context.id()

    return min(model.by_type("IfcGeometricRepresentationContext"), key=preference)
