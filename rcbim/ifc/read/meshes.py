"""Triangles from the geometry kernel, and the building's own axes."""

import math
from contextlib import suppress
from typing import Any

import ifcopenshell.geom
import numpy as np
from shapely.errors import GEOSException

from rcbim.ifc.files import Entity
from rcbim.ifc.placements import is_on_grid, matrix_of
from rcbim.ifc.read.parametric import item_triangles, placed
from rcbim.model.geometry import Axes, tightest_box
from rcbim.model.units import Array

NO_TRIANGLES: Array = np.zeros((0, 3, 3))

_AXIS_VOTERS = 300
_LARGEST = 2000.0
"""In metres. A larger element is a slip of units."""


def body_parts(entity: Entity) -> list[Entity]:
    """The element itself, or the layers that it was exported as."""
    if entity.Representation:
        return [entity]
    parts = (part for relation in entity.IsDecomposedBy for part in relation.RelatedObjects)
    return [part for part in parts if part.is_a("IfcBuildingElementPart") and part.Representation]


class Mesher:
    def __init__(self, metres: float) -> None:
        self._settings, self._metres = ifcopenshell.geom.settings(), metres
        self.rough: set[Entity] = set()
        """Those read from their plain data, without their openings and cuts."""

    def triangles(self, parts: list[Entity]) -> Array:
        """In world metres; none if any part cannot be read."""
        try:
            found = np.concatenate([self._triangles(part) for part in parts])
        except (AttributeError, GEOSException, LookupError, RuntimeError, TypeError, ValueError):
            return NO_TRIANGLES
        is_sane = len(found) and np.isfinite(found).all() and np.ptp(found, axis=(0, 1)).max() < _LARGEST
        return found if is_sane else NO_TRIANGLES

    def trace(self, entity: Entity) -> Array | None:
        settings = ifcopenshell.geom.settings()
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES)
        with suppress(RuntimeError):
            shape = ifcopenshell.geom.create_shape(settings, entity)
            if len(points := np.reshape(shape.geometry.verts, (-1, 3))) > 1:
                return placed(points, np.reshape(shape.transformation.matrix, (4, 4)).T)
        return None

    def _triangles(self, part: Entity) -> Array:
        if not is_on_grid(part.ObjectPlacement):
            with suppress(RuntimeError):
                # Meshed in its own axes and placed here, so that a site 500 km out loses no precision.
                shape = ifcopenshell.geom.create_shape(self._settings, part)
                if len(found := _of_mesh(shape.geometry)):
                    return placed(found, np.reshape(shape.transformation.matrix, (4, 4)).T)
        matrix = matrix_of(part.ObjectPlacement)
        matrix[:3, 3] *= self._metres
        body, *_ = filter(_is_body, part.Representation.Representations)
        with suppress(RuntimeError):
            if not part.HasOpenings and len(found := _of_mesh(ifcopenshell.geom.create_shape(self._settings, body))):
                return placed(found, matrix)
        found = np.concatenate([item_triangles(item) for item in body.Items])
        self.rough.add(part)
        return placed(found * self._metres, matrix)


def _is_body(representation: Entity) -> bool:
    return representation.RepresentationIdentifier in ("Body", "Facetation", None)


def _of_mesh(mesh: Any) -> Array:
    return np.asarray(np.reshape(mesh.verts, (-1, 3))[np.array(mesh.faces, dtype=int).reshape(-1, 3)])


def own_axes(meshes: list[Array]) -> Axes:
    """Axes that follow the building, wherever it stands and however it is turned.

    Every later tie is broken in these axes, which is why moving a model changes no bar.
    """
    clouds = [mesh.reshape(-1, 3) for mesh in meshes if len(mesh)]
    if not clouds:
        return Axes()
    boxes = [tightest_box(cloud[:, :2]) for cloud in clouds]
    voters = sorted(boxes, key=lambda box: -round(max(box[1:]) + 1e-5, 3))[:_AXIS_VOTERS]
    angles = np.array([axes.angle for axes, _, _ in voters])
    agree = np.abs(np.sin(2 * (angles[:, None] - angles))) < 1e-3
    votes = agree @ np.array([max(box[1:]) for box in voters])
    angle = float(angles[np.argmax(votes >= votes.max() - 0.01)])

    points = np.concatenate(clouds)
    anchor = points[0]
    centres = np.array([(axes.x, axes.y) for axes, _, _ in boxes])

    def candidate(quarters: int) -> tuple[tuple[float, list[list[float]]], Axes]:
        turned = Axes(anchor[0], anchor[1], anchor[2], angle + quarters * math.pi / 2)
        local = (points - anchor) @ turned.rotation
        x, y, z = turned.outward(local.min(axis=0)).tolist()
        axes = Axes(x, y, z, turned.angle)
        # The long side lies along x, and the file's first elements are nearest the origin.
        return (-round(float(np.ptp(local[:, 0])) + 1e-4, 2), (axes.inward(centres) + 1e-4).round(2).tolist()), axes

    return min(map(candidate, range(4)), key=lambda scored: scored[0])[1]
