"""Axial load with biaxial bending, by strain compatibility about the three pivots: BAEL A.4.3,3, EC2 6.1."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from rcbim.codes.laws import Laws
from rcbim.model.elements import Section
from rcbim.model.units import MN, Array, Metres, MNm

_STRIPS = 64
_DIRECTIONS = 13
"""Of the neutral axis, in a quadrant."""
_GREATEST_STRAIN = 0.045
"""Stands for the strain of a flat branch, which has no limit."""


@dataclass(frozen=True)
class _Strips:
    """The section in strips along the neutral axis: (direction, strip)."""

    normals: Array
    """Towards the compressed edge."""
    reach: Array
    """From the centroid to that edge, and the section's whole depth."""
    depth: Array
    areas: Array
    centres: Array


@dataclass(frozen=True, eq=False)
class Interaction:
    """The failure surface. A moment is the load's offset along x or y times the load."""

    section: Section
    places: Array
    areas: Array
    laws: Laws

    @property
    def axial_range(self) -> tuple[MN, MN]:
        """From pure tension to pure compression."""
        forces = self._surface[0, :, 0]
        return float(forces[0]), float(forces[-1])

    def resisting_moment(self, N: MN, Mx: MNm, My: MNm) -> MNm:
        """At this axial load, in the direction of these moments."""
        low, high = self.axial_range
        if not low < N < high:
            return 0.0
        forces = np.maximum.accumulate(self._surface[..., 0], axis=1)
        rows, after = np.arange(len(forces)), (forces < N).sum(axis=1)
        share = (N - forces[rows, after - 1]) / (forces[rows, after] - forces[rows, after - 1])
        before = self._surface[rows, after - 1, 1:]
        contour = before + share[:, None] * (self._surface[rows, after, 1:] - before)
        return _reach(contour, np.array([Mx, My]) if Mx or My else np.array([1.0, 0.0]))

    def stable_eccentricity(self, N: MN, axis: int, length: Metres, creep: float) -> Metres:
        """The greatest first-order offset that stays stable: the model column of BAEL A.4.4 and EC2 5.8.6."""
        laws = replace(self.laws, eps_c2=self.laws.eps_c2 * (1 + creep), eps_cu=self.laws.eps_cu * (1 + creep))
        strips, direction = _strips(self.section), axis * (_DIRECTIONS - 1)
        concrete, steel, depth = strips.centres[direction, :, axis], self.places[:, axis], strips.depth[direction]
        curvature = np.geomspace(1e-4, laws.eps_cu + 0.01, 60)[:, None] / depth
        strain, step = np.zeros_like(curvature), laws.eps_cu
        for _ in range(20):
            pushes = laws.concrete(strain + curvature * concrete) * strips.areas[direction]
            bars = laws.steel(strain + curvature * steel) * self.areas
            excess = pushes.sum(axis=1) + bars.sum(axis=1) - N
            strain, step = strain - np.sign(excess)[:, None] * step, step / 2
        whole = (strain + curvature * strips.reach[direction])[:, 0] <= laws.eps_cu
        offsets = (pushes @ concrete + bars @ steel) / N - curvature[:, 0] * length**2 / math.pi**2
        return float(offsets[whole & (np.abs(excess) < 0.01 * N + 1e-4)].max(initial=0.0))

    @cached_property
    def _surface(self) -> Array:
        """N, Mx and My: (direction, state, 3), from tension to compression."""
        strips = _strips(self.section)
        below = strips.reach[:, None] - strips.normals @ self.places.T
        top, curvature, concrete = _concrete(self.section, tuple(below.max(axis=1).round(3)), self.laws)
        forces = self.laws.steel(top[..., None] - curvature[..., None] * below[:, None, :]) * self.areas
        return concrete + forces @ np.c_[np.ones(len(self.places)), self.places]


@lru_cache(maxsize=64)
def _strips(section: Section) -> _Strips:
    sizes = np.array([section.size_x, section.size_y])
    turns = np.linspace(0, math.tau, 4 * (_DIRECTIONS - 1), endpoint=False)
    # Evenly spread on the square that the section is a stretch of, so that the moments are too.
    normals = np.c_[np.cos(turns), np.sin(turns)].round(12) / sizes
    normals /= np.hypot(*normals.T)[:, None]
    fibres, outline = section.fibres(_STRIPS), section.outline
    reach = (normals @ outline.T).max(axis=1)
    depth = reach - (normals @ outline.T).min(axis=1)
    index = ((reach[:, None] - normals @ fibres.T) / depth[:, None] * _STRIPS).astype(int).clip(0, _STRIPS - 1)
    index = (index + _STRIPS * np.arange(len(normals))[:, None]).ravel()
    counts, *sums = (
        np.bincount(index, np.tile(values, len(normals)), len(normals) * _STRIPS).reshape(-1, _STRIPS)
        for values in (np.ones(len(fibres)), *fibres.T)
    )
    centres = np.stack(sums, axis=-1) / np.maximum(counts, 1)[..., None]
    return _Strips(normals, reach, depth, counts * section.area / len(fibres), centres)


@lru_cache(maxsize=256)
def _concrete(section: Section, depths: tuple[Metres, ...], laws: Laws) -> tuple[Array, Array, Array]:
    """For each direction and state: the strain at the compressed edge, the curvature, and the concrete's forces."""
    strips, d, limit = _strips(section), np.array(depths)[:, None], min(laws.eps_ud, _GREATEST_STRAIN)
    h, ones = strips.depth[:, None], np.ones_like(d)
    pulled = -np.array([limit, *np.linspace(2 * laws.eps_yd, 0, 5)]) * ones
    x = h * np.linspace(0, 1, 49)[1:] ** 1.3
    bent = np.minimum(laws.eps_cu / x, limit / np.maximum(d - x, 1e-9))
    pressed = laws.eps_cu / h * np.linspace(1, 0, 13)[1:]
    curvature = np.c_[(pulled + limit) / d, bent, pressed]
    top = np.c_[pulled, bent * x, laws.eps_c2 + pressed * h * (1 - laws.eps_c2 / laws.eps_cu)]
    below = strips.reach[:, None] - (strips.centres * strips.normals[:, None]).sum(axis=-1)
    forces = laws.concrete(top[..., None] - curvature[..., None] * below[:, None]) * strips.areas[:, None]
    return top, curvature, forces @ np.concatenate([np.ones_like(below)[..., None], strips.centres], axis=-1)


def _reach(contour: Array, towards: Array) -> float:
    """From the origin to a closed contour; nothing if the origin is outside it."""
    unit = towards / math.hypot(*towards)
    along, across = contour @ unit, contour @ (-unit[1], unit[0])
    crossing = (across <= 0) != (np.roll(across, -1) <= 0)
    share = across[crossing] / (across - np.roll(across, -1))[crossing]
    met = along[crossing] + share * (np.roll(along, -1) - along)[crossing]
    return float(met.max()) if len(met) and met.min() < 0 < met.max() else 0.0
