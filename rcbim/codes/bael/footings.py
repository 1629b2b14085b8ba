"""Pad footings: the strut method of DTU 13.12, and the slab rules of BAEL for a thin pad."""

from rcbim.codes.bael.materials import GAMMA_B
from rcbim.model.units import MN, Metres, MPa


def soil_pressure(N: MN, A: Metres, B: Metres, e_a: Metres = 0.0, e_b: Metres = 0.0) -> MPa:
    """Meyerhof: uniform on the part of the base that is centred on the load."""
    return N / (max(A - 2 * abs(e_a), 1e-3) * max(B - 2 * abs(e_b), 1e-3))


def least_strut_depth(A: Metres, a: Metres) -> Metres:
    return (A - a) / 4


def struts_apply(A: Metres, a: Metres, d: Metres, e: Metres) -> bool:
    return d >= least_strut_depth(A, a) - 1e-9 and abs(e) <= A / 24


def tie_force(N: MN, A: Metres, a: Metres, d: Metres, e: Metres = 0.0) -> MN:
    """Depth beyond A − a is not counted, and a small offset raises the load to that of the heavier half."""
    return N * (1 + 3 * abs(e) / A) * (A - a) / (8 * min(d, A - a)) if a < A else 0.0


def needs_hooks(ls: Metres, A: Metres) -> bool:
    return ls > A / 4


def least_edge_height(phi: Metres) -> Metres:
    return max(0.15, 6 * phi + 0.06)


def punching_resistance(uc: Metres, h: Metres, fc28: MPa) -> MN:
    """A.5.2,42."""
    return 0.045 * uc * h * fc28 / GAMMA_B


def slab_shear_limit(fc28: MPa) -> MPa:
    """With no links, A.5.2,2."""
    return 0.07 * fc28 / GAMMA_B
