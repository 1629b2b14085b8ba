"""Simple bending of rectangular and T sections: BAEL A.4.3 and A.4.5, EC2 6.1 and 7.2.

Resistances and stresses take arrays, one value a station.
"""

import math
from dataclasses import dataclass

import numpy as np

from rcbim.codes.laws import MODULAR_RATIO, Laws
from rcbim.model.units import Array, Metres, MNm, MPa, SquareMetres, Values

_TRIES = np.arange(17)


@dataclass(frozen=True)
class BentSection:
    """Web `b0`, tension steel at `d`, compression steel at `d2`, and a flange `h0` thick that adds `wings` to b0."""

    b0: Values
    d: Values
    d2: Values = 0.0
    wings: Values = 0.0
    h0: Values = 0.0


@dataclass(frozen=True)
class Steel:
    tension: SquareMetres
    compression: SquareMetres = 0.0
    compression_share: float = 0.0
    """Of the moment."""


@dataclass(frozen=True)
class Reinforced:
    """A section with its bars. `cover` and `pitch` are those of the outer tension bars."""

    section: BentSection
    h: Metres
    As: Values
    Asc: Values = 0.0
    diameter: Values = 0.016
    cover: Values = 0.035
    pitch: Values = 0.0

    def cracked(self, n: float = MODULAR_RATIO) -> tuple[Values, Values]:
        """The depth of the neutral axis, and the inertia."""
        section = self.section
        steel, static = n * (self.As + self.Asc), n * (self.As * section.d + self.Asc * section.d2)

        def root(width: Values, area: Values, moment: Values) -> Values:
            return 2 * moment / (area + np.sqrt(area**2 + 2 * width * moment))

        wings = section.wings * section.h0
        y = root(section.b0 + section.wings, steel, static)
        y = np.where(y <= section.h0, y, root(section.b0, steel + wings, static + wings * section.h0 / 2))
        return y, _compressed_concrete(y, section)[1] + self._steel_inertia(y, n)

    def uncracked(self, n: float = MODULAR_RATIO) -> tuple[Values, Values]:
        """The depth of the centroid, and the inertia."""
        section = self.section
        web, wings = section.b0 * self.h, section.wings * section.h0
        static = (web * self.h + wings * section.h0) / 2 + n * (self.As * section.d + self.Asc * section.d2)
        y = static / (web + wings + n * (self.As + self.Asc))
        parts = ((web, self.h), (wings, section.h0))
        return y, sum(area * (h**2 / 12 + (y - h / 2) ** 2) for area, h in parts) + self._steel_inertia(y, n)

    def stresses(self, Mser: Values) -> tuple[Values, Values]:
        """In the concrete and in the tension steel of the cracked section."""
        y, inertia = self.cracked()
        return Mser * y / inertia, MODULAR_RATIO * Mser * (self.section.d - y) / inertia

    def _steel_inertia(self, y: Values, n: float) -> Values:
        return n * (self.Asc * (y - self.section.d2) ** 2 + self.As * (self.section.d - y) ** 2)


def reduced_moment(Mu: MNm, b: Metres, d: Metres, laws: Laws) -> float:
    """μ."""
    return Mu / (b * d**2 * laws.block_stress)


def uls_steel(Mu: MNm, section: BentSection, laws: Laws) -> Steel:
    """With the rectangular block. Compression steel is added once the tension steel would not yield."""
    b0, d, h0, stress = section.b0, section.d, section.h0, laws.block_stress
    if Mu <= 0:
        return Steel(0.0)
    y_limit = d * laws.eps_cu / (laws.eps_cu + laws.eps_yd)
    force, moment = _uls_block(y_limit, section, laws)
    if Mu > moment:
        sigma_sc = float(laws.steel(laws.eps_cu * (1 - section.d2 / y_limit)))
        return _with_compression_steel(Mu, force, moment, section, laws.fyd, sigma_sc)
    width, wing_force = b0 + section.wings, 0.0
    if Mu > width * h0 * stress * (d - h0 / 2):
        width, wing_force = b0, section.wings * h0 * stress
    block = d * (1 - math.sqrt(1 - 2 * reduced_moment(Mu - wing_force * (d - h0 / 2), width, d, laws)))
    y = max(block / laws.block_depth, 1e-9)
    sigma_st = laws.steel(min(laws.eps_cu * (d - y) / y, laws.eps_ud)) if laws.hardening else laws.fyd
    return Steel(float((block * width * stress + wing_force) / sigma_st))


def sls_steel(Mser: MNm, section: BentSection, sigma_bc: MPa, sigma_st: MPa) -> Steel:
    """With the lever arm at which steel and concrete reach their limits together."""
    y1 = section.d * MODULAR_RATIO * sigma_bc / (MODULAR_RATIO * sigma_bc + sigma_st)
    static, inertia = _compressed_concrete(y1, section)
    force = sigma_bc * static / y1
    Mrsb = sigma_bc * inertia / y1 + force * (section.d - y1)
    if Mser <= Mrsb:
        return Steel(float(Mser / Mrsb * force / sigma_st))
    sigma_sc = MODULAR_RATIO * sigma_bc * (y1 - section.d2) / y1
    return _with_compression_steel(Mser, force, Mrsb, section, sigma_st, sigma_sc)


def uls_resistance(As: Values, Asc: Values, section: BentSection, laws: Laws) -> tuple[Array, Array]:
    """The resisting moment about pivot A or B, and the depth of the neutral axis."""
    if not laws.hardening and not np.any(Asc):
        force, width = As * laws.fyd / laws.block_stress, section.b0 + section.wings
        block = np.maximum(force / width, (force - section.wings * section.h0) / section.b0)
        if np.all((y := block / laws.block_depth) <= section.d * laws.eps_cu / (laws.eps_cu + laws.eps_yd)):
            return _uls_block(y, section, laws)[1] + np.zeros_like(As), y
    rows = np.array(np.broadcast_arrays(As, Asc, *vars(section).values()), dtype=float)
    shape, rows = rows.shape[1:], rows.reshape(len(rows), -1)
    # Neighbouring stations are mostly alike.
    changes = np.r_[True, (rows[:, 1:] != rows[:, :-1]).any(axis=0)]
    moment, y = _balanced(rows[0, changes, None], rows[1, changes, None], BentSection(*rows[2:, changes, None]), laws)
    return moment[changes.cumsum() - 1].reshape(shape), y[changes.cumsum() - 1].reshape(shape)


def _balanced(As: Array, Asc: Array, section: BentSection, laws: Laws) -> tuple[Array, Array]:
    """For a column of sections, by trying ever closer depths of the neutral axis."""
    d, d2, index = section.d, section.d2, np.arange(len(As))[:, None]

    def stresses(y: Array) -> tuple[Array, Array]:
        curvature = np.minimum(laws.eps_cu / y, laws.eps_ud / (d - y))
        return laws.steel(curvature * (d - y)), laws.steel(np.maximum(curvature * (y - d2), 0))

    low, step = d * 1e-9, d * (1 - 2e-9)
    for _ in range(3):
        step = step / 16
        tension, compression = stresses(y := low + step * _TRIES)
        excess = _uls_block(y, section, laws)[0] + Asc * compression - As * tension
        below = np.minimum((excess[:, 1:] <= 0).sum(axis=1, keepdims=True), 15)
        low = low + step * below
    under, over = excess[index, below], excess[index, below + 1]
    y = low + step * (under / (under - over)).clip(0, 1)
    return (_uls_block(y, section, laws)[1] + Asc * stresses(y)[1] * (d - d2))[:, 0], y[:, 0]


def _uls_block(y: Values, section: BentSection, laws: Laws) -> tuple[Values, Values]:
    """The concrete's force, and its moment about the tension steel."""
    block = laws.block_depth * y
    in_flange = np.minimum(block, section.h0)
    web, wings = section.b0 * block * laws.block_stress, section.wings * in_flange * laws.block_stress
    return web + wings, web * (section.d - block / 2) + wings * (section.d - in_flange / 2)


def _compressed_concrete(y: Values, section: BentSection) -> tuple[Values, Values]:
    """Its first and second moments of area about the neutral axis."""
    width, under = section.b0 + section.wings, np.maximum(y - section.h0, 0)
    return (width * y**2 - section.wings * under**2) / 2, (width * y**3 - section.wings * under**3) / 3


def _with_compression_steel(
    M: MNm, force: float, moment: MNm, section: BentSection, sigma_st: MPa, sigma_sc: MPa
) -> Steel:
    """The concrete gives `force` and `moment`; a couple of steel takes the rest."""
    if sigma_sc <= 0:
        return Steel(math.inf, math.inf, 1.0)
    couple = (M - moment) / (section.d - section.d2)
    return Steel(float((force + couple) / sigma_st), float(couple / sigma_sc), float(1 - moment / M))
