"""The axis and the rigidity of a straight element of any section."""

import numpy as np
import shapely

from rcbim.analysis.frame.solver import Rigidity
from rcbim.model.elements import Element
from rcbim.model.geometry import polygons
from rcbim.model.meshes import face_vectors, plan_at
from rcbim.model.units import Array, Metres

_CRACKED_TORSION = 0.01
"""Concrete sheds the torsion that equilibrium does not need, so what is left must be carried: EC2 6.3.1."""
_ACROSS_WALL = 0.05
"""A wall is not designed for bending across its thickness, and so is not counted on for it."""


def axis_of(element: Element) -> Array | None:
    """Its two ends, if it is one slender straight piece."""
    triangles = element.solid.triangles
    faces, corners = face_vectors(triangles), triangles.reshape(-1, 3)
    areas = np.linalg.norm(faces, axis=1)
    # Its long faces are all square to its axis.
    way = np.linalg.eigh(faces.T @ (faces / np.maximum(areas, 1e-12)[:, None]))[1][:, 0]
    way *= np.sign(way[np.abs(way).round(6).argmax()])
    along = corners @ way
    across = corners - np.outer(along, way)
    middle = (across.min(axis=0) + across.max(axis=0)) / 2
    if np.ptp(along) < max(3 * np.ptp(across, axis=0).max(), 0.3):
        return None
    return np.asarray((middle + np.outer((along.min(), along.max()), way)).round(5))


def rigidity_of(element: Element, ends: Array, up: Array) -> Rigidity:
    """From a cut through its body."""
    x = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
    y = np.cross(up, x) / np.linalg.norm(np.cross(up, x))
    local = (element.solid.triangles - ends.mean(axis=0)) @ np.array([y, np.cross(x, y), x]).T
    low, high = local[..., 2].min(), local[..., 2].max()
    middle = 0.0 if low < 0 < high else (low + high) / 2
    cut = plan_at(local.round(6), middle + 1.37e-3)
    if cut.area < 1e-6:
        cut = shapely.multipoints(local.reshape(-1, 3)[:, :2]).convex_hull.buffer(1e-3)
    sums = np.zeros(2)
    for ring in shapely.get_rings(shapely.orient_polygons(polygons(cut))):
        points = shapely.get_coordinates(ring) - cut.centroid.coords[0]
        a, b = points[:-1], points[1:]
        sums += (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) @ (a**2 + a * b + b**2) / 12
    return _rigidity(element, cut.area, float(sums[1]), float(sums[0]))


def box_rigidity(element: Element, width: Metres, depth: Metres) -> Rigidity:
    return _rigidity(element, width * depth, width * depth**3 / 12, depth * width**3 / 12)


def wall_rigidity(element: Element, thickness: Metres, length: Metres) -> Rigidity:
    box = box_rigidity(element, thickness, length)
    return box._replace(Iz=box.Iz * _ACROSS_WALL, J=box.Iz * _ACROSS_WALL, shear_area=box.A / 1.2)


def _rigidity(element: Element, A: float, Iy: float, Iz: float) -> Rigidity:
    """J by Saint-Venant's approximation."""
    E, J = element.material.modulus, A**4 / (40 * (Iy + Iz)) * (_CRACKED_TORSION if element.is_concrete else 1)
    return Rigidity(E, A, Iy, Iz, J, E / {"steel": 2.6, "timber": 16}.get(element.material.family, 2.4))
