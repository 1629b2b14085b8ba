"""From triangles to a stack of prisms."""

from itertools import pairwise

import numpy as np

from rcbim.model.geometry import GRID, Layer, Solid
from rcbim.model.meshes import face_vectors, is_sloping, plan_at
from rcbim.model.units import Array, Metres, steps_to_cover

_SAME_LEVEL: Metres = 0.001
_SLOPE_STEP: Metres = 0.05
_MOST_LEVELS = 48


def slice_solid(triangles: Array) -> Solid:
    layers: list[Layer] = []
    for bottom, top in pairwise(_levels(triangles) if len(triangles) else []):
        # Just off the middle, so that the plane meets no corner.
        plan = plan_at(triangles, (bottom + top) / 2 + GRID / 7)
        if plan.is_empty:
            continue
        if layers and layers[-1].top == bottom and (plan ^ layers[-1].plan).area < 1e-6:
            layers[-1] = Layer(layers[-1].plan, layers[-1].bottom, top)
        else:
            layers.append(Layer(plan, bottom, top))
    return Solid(tuple(layers), triangles)


def _levels(triangles: Array) -> list[Metres]:
    heights = triangles[:, :, 2]
    faces = face_vectors(triangles)
    levels, where = np.unique(heights, return_inverse=True)
    if len(levels) > _MOST_LEVELS:
        # Keep the ends, and the levels where the plan changes most.
        change = np.bincount(where.ravel(), np.repeat(np.abs(faces[:, 2]), 3)).round(6)
        change[[0, -1]] = np.inf
        levels = np.sort(levels[np.argsort(-change, kind="stable")[:_MOST_LEVELS]])
    levels = levels[np.diff(levels, prepend=-np.inf) > _SAME_LEVEL]
    slopes = heights[is_sloping(faces)]
    step = max(_SLOPE_STEP, float(np.ptp(heights)) / _MOST_LEVELS)
    found = [float(levels[0])]
    for bottom, top in pairwise(levels):
        middle = (bottom + top) / 2
        sloping = ((slopes.min(axis=1) < middle) & (slopes.max(axis=1) > middle)).any()
        found += np.linspace(bottom, top, (steps_to_cover(top - bottom, step) if sloping else 1) + 1)[1:].tolist()
    return [round(level, 5) for level in found]
