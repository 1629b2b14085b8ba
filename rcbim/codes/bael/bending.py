"""Simple bending of rectangular and T sections. Resistances and stresses take arrays, one value a station."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcbim.codes.bael.materials import E_S, MODULAR_RATIO, concrete_stress_limit, fbu, fsu, ft28
from rcbim.model.units import Array, Metres, MNm, MPa, SquareMetres

Values = Any
"""A number, or an array of them."""

_CONCRETE_STRAIN = 3.5e-3
_STEEL_STRAIN = 10e-3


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


def reduced_moment(Mu: MNm, b: Metres, d: Metres, fc28: MPa) -> float:
    """μ."""
    return Mu / (b * d**2 * fbu(fc28))


def minimum_steel(b: Metres, d: Metres, fc28: MPa, fe: MPa) -> SquareMetres:
    """Non-fragility of a rectangle, A.4.2,1."""
    return 0.23 * b * d * ft28(fc28) / fe


def minimum_steel_tee(section: BentSection, h: Metres, fc28: MPa, fe: MPa) -> SquareMetres:
    """A.4.2,1: the steel takes the cracking moment ft28 I / v with a lever arm of 0.81 h."""
    web, wings = section.b0 * h, section.wings * section.h0
    top = (web * h / 2 + wings * section.h0 / 2) / (web + wings)
    inertia = (web * h**2 + wings * section.h0**2) / 3 - (web + wings) * top**2
    return float(inertia * ft28(fc28) / (0.81 * h * (h - top) * fe))


def uls_steel(Mu: MNm, section: BentSection, fc28: MPa, fe: MPa) -> Steel:
    """A.4.3, with the rectangular block. Compression steel is added once the tension steel would not yield."""
    b0, d, h0 = section.b0, section.d, section.h0
    y_limit = d * _CONCRETE_STRAIN / (_CONCRETE_STRAIN + fsu(fe) / E_S)
    force, moment = _uls_block(y_limit, section, fc28)
    if Mu > moment:
        sigma_sc = min(fsu(fe), E_S * _CONCRETE_STRAIN * (1 - section.d2 / y_limit))
        return _with_compression_steel(Mu, force, moment, section, fsu(fe), sigma_sc)
    width, wing_force = b0 + section.wings, 0.0
    if Mu > width * h0 * fbu(fc28) * (d - h0 / 2):
        width, wing_force = b0, section.wings * h0 * fbu(fc28)
    mu = reduced_moment(Mu - wing_force * (d - h0 / 2), width, d, fc28)
    return Steel(((1 - math.sqrt(1 - 2 * mu)) * width * d * fbu(fc28) + wing_force) / fsu(fe))


def sls_steel(Mser: MNm, section: BentSection, fc28: MPa, sigma_st: MPa) -> Steel:
    """A.4.5, with the lever arm at which steel and concrete reach their limits together."""
    sigma_bc = concrete_stress_limit(fc28)
    y1 = section.d * MODULAR_RATIO * sigma_bc / (MODULAR_RATIO * sigma_bc + sigma_st)
    static, inertia = _compressed_concrete(y1, section)
    force = sigma_bc * static / y1
    Mrsb = sigma_bc * inertia / y1 + force * (section.d - y1)
    if Mser <= Mrsb:
        return Steel(float(Mser / Mrsb * force / sigma_st))
    sigma_sc = MODULAR_RATIO * sigma_bc * (y1 - section.d2) / y1
    return _with_compression_steel(Mser, force, Mrsb, section, sigma_st, sigma_sc)


def resisting_moment(As: Values, Asc: Values, section: BentSection, fc28: MPa, fe: MPa) -> Array:
    """A.4.3,3, pivots A and B."""
    d, d2 = section.d, section.d2

    def stresses(y: Array) -> tuple[Array, Array]:
        curvature = np.minimum(_CONCRETE_STRAIN / y, _STEEL_STRAIN / (d - y))
        return np.minimum(E_S * curvature * (d - y), fsu(fe)), np.clip(E_S * curvature * (y - d2), 0, fsu(fe))

    def excess_compression(y: Array) -> Array:
        sigma_st, sigma_sc = stresses(y)
        return _uls_block(y, section, fc28)[0] + Asc * sigma_sc - As * sigma_st

    y = _neutral_axis(excess_compression, d + np.zeros_like(As))
    return _uls_block(y, section, fc28)[1] + Asc * stresses(y)[1] * (d - d2)


def service_stresses(Mser: Values, As: Values, Asc: Values, section: BentSection) -> tuple[Array, Array]:
    """σbc and σst in the cracked section, A.4.5,1."""
    n, d, d2 = MODULAR_RATIO, section.d, section.d2
    y = _neutral_axis(
        lambda y: _compressed_concrete(y, section)[0] + n * Asc * (y - d2) - n * As * (d - y), d + np.zeros_like(As)
    )
    inertia = _compressed_concrete(y, section)[1] + n * Asc * (y - d2) ** 2 + n * As * (d - y) ** 2
    return Mser * y / inertia, n * Mser * (d - y) / inertia


def short_span_lever(span: Metres, h: Metres) -> Metres:
    """z of a span shorter than twice its height, annex E.5."""
    return 0.2 * (span + 2 * h) if span >= h else 0.6 * span


def _uls_block(y: Values, section: BentSection, fc28: MPa) -> tuple[Values, Values]:
    """The concrete's force, and its moment about the tension steel."""
    in_flange = np.minimum(0.8 * y, section.h0)
    web, wings = section.b0 * 0.8 * y * fbu(fc28), section.wings * in_flange * fbu(fc28)
    return web + wings, web * (section.d - 0.4 * y) + wings * (section.d - in_flange / 2)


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


def _neutral_axis(rising: Callable[[Array], Array], d: Array) -> Array:
    y, step = d / 2, d / 4
    for _ in range(22):
        y, step = np.where(rising(y) > 0, y - step, y + step), step / 2
    return y
