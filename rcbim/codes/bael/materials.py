"""Strengths, stress limits and bond."""

import math

from rcbim.model.units import Metres, MPa, Radians

GAMMA_B = 1.5
GAMMA_S = 1.15
PLAIN_BARS_BELOW: MPa = 400
"""FeE215 and FeE235 are plain round bars."""
FRICTION = 0.4
"""Of steel on concrete in a bend, A.6.1,25."""


def ft28(fc28: MPa) -> MPa:
    """A.2.1,12."""
    return 0.6 + 0.06 * fc28


def fcj(fc28: MPa, days: float) -> MPa:
    """A.2.1,11."""
    if days >= 28:
        return fc28
    return fc28 * days / (4.76 + 0.83 * days if fc28 <= 40 else 1.40 + 0.95 * days)


def fbu(fc28: MPa) -> MPa:
    """A.4.3,41, for loads that last over 24 hours."""
    return 0.85 * fc28 / GAMMA_B


def instant_modulus(fc28: MPa) -> MPa:
    """Ei, A.2.1,21. The long-term modulus is a third of it."""
    return float(11_000 * fc28 ** (1 / 3))


def fsu(fe: MPa) -> MPa:
    """A.4.3,2."""
    return fe / GAMMA_S


def steel_stress_limit(fe: MPa, fc28: MPa, cracking: str, edition: int) -> MPa:
    """A.4.5,32 to 34."""
    if cracking == "non-damaging":
        return fe
    eta = 1.0 if fe < PLAIN_BARS_BELOW else 1.6
    root = math.sqrt(eta * ft28(fc28))
    if edition == 1991:
        return min(2 / 3 * fe, 110 * root) if cracking == "damaging" else min(fe / 2, 90 * root)
    xi = min(2 / 3 * fe, max(fe / 2, 110 * root))
    return xi if cracking == "damaging" else 0.8 * xi


def anchorage_length(phi: Metres, fe: MPa, fc28: MPa) -> Metres:
    """ls, A.6.1,21 and 22."""
    psi = 1.0 if fe < PLAIN_BARS_BELOW else 1.5
    return phi * fe / (4 * 0.6 * psi**2 * ft28(fc28))


def hook_equivalent(radius: Metres, angle: Radians, tail: Metres) -> Metres:
    """The straight length that anchors as much as a bend and its tail, A.6.1,25."""
    chi = math.exp(FRICTION * angle)
    return (chi - 1) / FRICTION * radius + chi * tail
