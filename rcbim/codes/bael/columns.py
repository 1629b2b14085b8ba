"""Columns in centred compression."""

import math

from rcbim.codes.bael.materials import GAMMA_B, fsu
from rcbim.model.units import CM2, MN, Metres, MPa, SquareMetres

SLENDERNESS_LIMIT = 70
"""B.8.4,1."""
ALL_BARS_COUNT_UP_TO = 35
"""B.8.4,1."""


def slenderness(lf: Metres, size: Metres, circular: bool) -> float:
    """λ = lf / i."""
    return (4 if circular else 2 * math.sqrt(3)) * lf / size


def alpha(lam: float, loading_age_days: float) -> float:
    """B.8.4,1."""
    value = 0.85 / (1 + 0.2 * (lam / 35) ** 2) if lam <= 50 else 0.6 * (50 / lam) ** 2
    return value / (1.0 if loading_age_days >= 90 else 1.10 if loading_age_days >= 28 else 1.20)


def reduced_area(a: Metres, b: Metres, circular: bool) -> SquareMetres:
    """Br, B.8.4,1."""
    return (a - 0.02) * (b - 0.02) * (math.pi / 4 if circular else 1)


def resistance(alpha: float, Br: SquareMetres, A: SquareMetres, fc: MPa, fe: MPa) -> MN:
    """B.8.4,1."""
    return alpha * (Br * fc / (0.9 * GAMMA_B) + A * fsu(fe))


def strength_steel(Nu: MN, alpha: float, Br: SquareMetres, fc: MPa, fe: MPa) -> SquareMetres:
    """B.8.4,1, solved for A."""
    return max(0.0, (Nu / alpha - Br * fc / (0.9 * GAMMA_B)) / fsu(fe))


def minimum_steel(perimeter: Metres, B: SquareMetres) -> SquareMetres:
    """A.8.1,21."""
    return max(4 * CM2 * perimeter, 0.002 * B)


def maximum_steel(B: SquareMetres) -> SquareMetres:
    """A.8.1,21."""
    return 0.05 * B


def greatest_bar_spacing(a: Metres) -> Metres:
    """A.8.1,22."""
    return min(a + 0.10, 0.40)


def greatest_tie_spacing(phi_l: Metres, a: Metres) -> Metres:
    """A.8.1,3."""
    return min(15 * phi_l, 0.40, a + 0.10)
