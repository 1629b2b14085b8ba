"""Shear in beams with upright links."""

from rcbim.codes.bael.bending import Values
from rcbim.codes.bael.materials import GAMMA_B, fsu, ft28
from rcbim.model.units import MN, Metres, MNm, MPa


def stress_limit(fc28: MPa, cracking: str) -> MPa:
    """A.5.1,211."""
    return min(0.20 * fc28 / GAMMA_B, 5.0) if cracking == "non-damaging" else min(0.15 * fc28 / GAMMA_B, 4.0)


def concrete_share(fc28: MPa, cracking: str, construction_joint: bool) -> MPa:
    """0.3 ftj k, A.5.1,23."""
    k = 0 if construction_joint or cracking == "very-damaging" else 1
    return 0.3 * min(ft28(fc28), 3.3) * k


def link_density(tau_u: Values, b0: Metres, fe: MPa, concrete: MPa) -> Values:
    """At / st, A.5.1,23; negative where the concrete is enough."""
    return b0 * (tau_u - concrete) / (0.9 * fsu(fe))


def resisted_shear(density: Values, b0: Metres, d: Metres, fe: MPa, concrete: MPa) -> Values:
    """A.5.1,23, solved for Vu."""
    return (0.9 * fsu(fe) * density + concrete * b0) * d


def greatest_spacing(At: float, b0: Metres, d: Metres, fe: MPa) -> Metres:
    """A.5.1,22."""
    return min(0.9 * d, 0.40, At * fe / (0.4 * b0))


def greatest_link_diameter(h: Metres, b0: Metres, phi_l: Metres) -> Metres:
    """A.7.2,2."""
    return min(h / 35, b0 / 10, phi_l)


def bearing_stress(Vu: MN, b0: Metres, a: Metres, d: Metres) -> MPa:
    """In the strut at an end support, A.5.1,313."""
    return 2 * Vu / (b0 * min(a, 0.9 * d))


def bearing_stress_limit(fc28: MPa) -> MPa:
    """A.5.1,313."""
    return 0.8 * fc28 / GAMMA_B


def torsion_stress(Tu: MNm, b: Metres, h: Metres) -> MPa:
    """In the equivalent hollow section, A.5.4,2."""
    e = min(b, h) / 6
    return Tu / (2 * (b - e) * (h - e) * e)
