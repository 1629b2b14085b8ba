"""The building and its cages as the 3D view reads them, in whole millimetres."""

from typing import Any

import numpy as np

from rcbim.model.bars import BarShape
from rcbim.model.elements import Building, Element
from rcbim.model.outcomes import Reinforcement
from rcbim.model.units import MM, Array

_MOST_TRIANGLES = 400


def scene(building: Building, reinforcement: Reinforcement) -> dict[str, Any]:
    numbers = {verdict.element: number for number, verdict in enumerate(reinforcement.verdicts)}
    turn, shapes, cages = building.upright.matrix, dict[BarShape, int](), []
    for cage in reinforcement.cages:
        sets = []
        for bar_set in cage.bar_sets:
            by_axes: dict[tuple[float, ...], list[int]] = {}
            axes = (bar_set.frames[:, :2].reshape(-1, 6).round(3) + 0.0).tolist()
            for own, origin in zip(axes, _whole(bar_set.frames[:, 3]).tolist(), strict=True):
                by_axes.setdefault(tuple(v if v % 1 else int(v) for v in own), []).extend(origin)
            number = shapes.setdefault(bar_set.shape, len(shapes))
            sets += [[number, int(bar_set.role.is_link), own, origins] for own, origins in by_axes.items()]
        matrix = (turn @ cage.matrix)[:3] * (1, 1, 1, 1 / MM)
        cages.append({"of": [numbers[e] for e in cage.elements], "matrix": matrix.round(4).tolist(), "sets": sets})
    members = []
    for verdict in reinforcement.verdicts:
        corners, faces = np.unique(_whole(_triangles(verdict.element) @ turn[:3, :3].T), axis=0, return_inverse=True)
        members.append(
            [verdict.status, round(verdict.utilisation or 0, 2), corners.ravel().tolist(), faces.ravel().tolist()]
        )
    lines = [
        _whole(shape.polyline[np.r_[0, 1 : len(shape.polyline) - 1 : 2, -2:0]]).ravel().tolist() for shape in shapes
    ]
    return {"members": members, "cages": cages, "shapes": lines}


def _whole(metres: Array) -> Array:
    return np.asarray((metres / MM).round().astype(int))


def _triangles(element: Element) -> Array:
    """Their corners in a row. A fine mesh gives way to its hull."""
    points = element.solid.triangles.reshape(-1, 3)
    if len(points) <= 3 * _MOST_TRIANGLES or (element.is_concrete and len(points) <= 30 * _MOST_TRIANGLES):
        return points if element.solid.layers else points[:0]
    from scipy.spatial import ConvexHull

    points = np.unique(points.round(2), axis=0)
    return np.asarray(
        points[ConvexHull(points, qhull_options="QJ").simplices.ravel()] if len(points) > 3 else points[:0]
    )
