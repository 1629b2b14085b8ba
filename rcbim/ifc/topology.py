"""The points, edges and faces of structural items, in the world and in the file's unit of length."""

import ifcopenshell.util.element
import numpy as np
import shapely

from rcbim.ifc.files import Entity
from rcbim.ifc.placements import matrix_of
from rcbim.model.units import Array


def loops_of(item: Entity) -> list[Array]:
    """One point, two ends, or a face's outline and then its holes. None for an item with no shape, or a curved one."""
    shapes = [part for each in getattr(item.Representation, "Representations", ()) for part in each.Items]
    if not shapes:
        return []
    shape, matrix = shapes[0], matrix_of(item.ObjectPlacement)
    if shape.is_a("IfcVertexPoint"):
        loops = [[shape.VertexGeometry.Coordinates]]
    elif shape.is_a("IfcEdge"):
        curved = shape.is_a("IfcEdgeCurve") and shape.EdgeGeometry.is_a("IfcConic")
        loops = [] if curved else [_ends(shape)]
    elif shape.is_a("IfcFace"):
        bounds = sorted(shape.Bounds, key=lambda bound: not bound.is_a("IfcFaceOuterBound"))
        loops = [_corners(bound.Bound) for bound in bounds]
    else:
        return []
    found = [np.array([[*point, 0.0][:3] for point in loop]) @ matrix[:3, :3].T + matrix[:3, 3] for loop in loops]
    if shape.is_a("IfcFace") and sum(bound.is_a("IfcFaceOuterBound") for bound in shape.Bounds) > 1:
        return _merged(found)
    return found


def face_axes(outline: Array) -> Array:
    """Rows of x, y and the normal, which the outline goes round anticlockwise."""
    normal = area_vector(outline) / np.linalg.norm(area_vector(outline))
    x = np.cross((0, 0, 1), normal) if abs(normal[2]) < 0.999 else np.array([1.0, 0, 0]) - normal[0] * normal
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(normal, x), normal])


def area_vector(outline: Array) -> Array:
    return np.asarray(np.cross(outline - outline[0], np.roll(outline, -1, axis=0) - outline[0]).sum(axis=0) / 2)


def curve_axes(member: Entity, ends: Array) -> Array:
    """Rows of x along it, y, and z."""
    x = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    axis = getattr(member, "Axis", None)
    ups = [matrix_of(member.ObjectPlacement)[:3, :3] @ axis.DirectionRatios] if axis else []
    y = next(y for up in (*ups, (0, 0, 1), (1, 0, 0)) if np.linalg.norm(y := np.cross(up, x)) > 1e-3)
    return np.array([x, y / np.linalg.norm(y), np.cross(x, y / np.linalg.norm(y))])


def physical_of(member: Entity) -> Entity | None:
    related = [each.RelatingProduct for each in member.HasAssignments if each.is_a("IfcRelAssignsToProduct")]
    related += [each.RelatingElement for each in getattr(member, "ReferencesElement", ())]
    return next((each for each in related if each.is_a("IfcElement") and each.Representation), None)


def material_of(member: Entity) -> Entity | None:
    return next(iter(ifcopenshell.util.element.get_materials(member) or ()), None)


def _ends(edge: Entity) -> list[tuple[float, ...]]:
    if edge.is_a("IfcOrientedEdge"):
        return _ends(edge.EdgeElement)[:: 1 if edge.Orientation else -1]
    return [edge.EdgeStart.VertexGeometry.Coordinates, edge.EdgeEnd.VertexGeometry.Coordinates]


def _corners(loop: Entity) -> list[tuple[float, ...]]:
    if loop.is_a("IfcPolyLoop"):
        return [point.Coordinates for point in loop.Polygon]
    return [_ends(edge)[0] for edge in loop.EdgeList]


def _merged(cells: list[Array]) -> list[Array]:
    """Some solvers write their mesh as the bounds of one face."""
    axes, origin = face_axes(cells[0]), cells[0][0]
    whole = shapely.union_all(
        [shapely.Polygon((cell - origin) @ axes[:2].T).buffer(0) for cell in cells], grid_size=1e-6
    )
    rings = shapely.get_rings(max(shapely.get_parts(whole), key=lambda part: part.area).simplify(1e-5))
    return [shapely.get_coordinates(ring)[:-1] @ axes[:2] + origin for ring in rings]
