"""Strengths, stress-strain laws, bond and cover."""

import math

from rcbim.codes.laws import E_S, Laws
from rcbim.model.units import MM, Metres, MPa

GAMMA_C = 1.5
GAMMA_S = 1.15

_DUCTILITY = {"A": (1.05, 0.025), "B": (1.08, 0.05), "C": (1.15, 0.075)}
"""k and εuk, annex C."""
_CLASSES = "12/15 16/20 20/25 25/30 30/37 35/45 40/50 45/55 50/60 55/67 60/75 70/85 80/95 90/105"
_DURABILITY = {
    "X0": (10, 10, 30),
    "XC1": (15, 10, 30),
    "XC2": (25, 20, 35),
    "XC3": (25, 20, 35),
    "XC4": (30, 25, 40),
    "XD1": (35, 30, 40),
    "XS1": (35, 30, 40),
    "XD2": (40, 35, 40),
    "XS2": (40, 35, 45),
    "XD3": (45, 40, 45),
    "XS3": (45, 40, 45),
}
"""cmin,dur in mm for classes S4 and S3 (table 4.4N), and the fck that earns S3 (table 4.3N)."""
_FROST = {"XF1": "XC4", "XF2": "XD3", "XF3": "XD1", "XF4": "XD3"}
"""The class whose cover a frost class takes: the most severe that the French annex gives for it."""


def strength_class(fck: MPa) -> str:
    return next((f"C{name}" for name in _CLASSES.split() if name.startswith(f"{fck:g}/")), f"fck = {fck:g} MPa")


def fctm(fck: MPa) -> MPa:
    """Table 3.1."""
    return float(0.30 * fck ** (2 / 3)) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)


def fctd(fck: MPa) -> MPa:
    """(3.16)."""
    return 0.7 * fctm(fck) / GAMMA_C


def Ecm(fck: MPa) -> MPa:
    """Table 3.1."""
    return float(22_000 * ((fck + 8) / 10) ** 0.3)


def fck_at(fck: MPa, days: float) -> MPa:
    """3.1.2 (5) and (6), with cement of class N."""
    return fck if days >= 28 else (fck + 8) * math.exp(0.25 * (1 - math.sqrt(28 / days))) - 8


def node_strength(fck: MPa) -> MPa:
    """ν' fcd, (6.57N)."""
    return (1 - fck / 250) * fck / GAMMA_C


def laws(fck: MPa, fyk: MPa, branch: str, ductility: str) -> Laws:
    """3.1.7 with αcc = 1, and 3.2.7."""
    fyd, (k, eps_uk) = fyk / GAMMA_S, _DUCTILITY[ductility]
    # The flat branch has no limit of strain.
    steel = (0.9 * eps_uk, (k - 1) * fyd / (eps_uk - fyd / E_S)) if branch == "inclined" else (1.0, 0.0)
    if fck <= 50:
        return Laws(fck / GAMMA_C, fyd, *steel)
    over, under = fck - 50, ((90 - fck) / 100) ** 4
    eps_cu = (2.6 + 35 * under) / 1e3
    eps_c2 = min((2 + 0.085 * over**0.53) / 1e3, eps_cu)
    return Laws(fck / GAMMA_C, fyd, *steel, eps_c2, eps_cu, 1.4 + 23.4 * under, 0.8 - over / 400, 1 - over / 200)


def bond_strength(phi: Metres, fck: MPa, good_bond: bool) -> MPa:
    """fbd, (8.2). The tensile strength counts up to that of C60."""
    return 2.25 * (1.0 if good_bond else 0.7) * min(1.0, (132 - phi / MM) / 100) * fctd(min(fck, 60))


def basic_anchorage(phi: Metres, sigma_sd: MPa, fck: MPa, good_bond: bool = True) -> Metres:
    """lb,rqd, (8.3)."""
    return phi * sigma_sd / (4 * bond_strength(phi, fck, good_bond))


def cover_factor(phi: Metres, cd: Metres, hooked: bool = False) -> float:
    """α1 α2, table 8.2."""
    alpha_2 = min(max(1 - 0.15 * (cd - (3 if hooked else 1) * phi) / phi, 0.7), 1.0)
    return alpha_2 * (0.7 if hooked and cd > 3 * phi else 1.0)


def least_anchorage(phi: Metres, lb_rqd: Metres) -> Metres:
    """(8.6)."""
    return max(0.3 * lb_rqd, 10 * phi, 0.1)


def lap_length(phi: Metres, lb_rqd: Metres, lapped_share: float = 1.0) -> Metres:
    """(8.10) and (8.11), with no credit for cover or links."""
    alpha_6 = min(max(math.sqrt(lapped_share / 0.25), 1.0), 1.5)
    return max(alpha_6 * lb_rqd, 15 * phi, 0.2)


def nominal_cover(exposure: str, fck: MPa, phi: Metres = 0.0) -> Metres:
    """(4.1) and (4.2), for a life of 50 years and Δcdev = 10 mm."""
    usual, reduced, strength = _DURABILITY[_FROST.get(exposure, exposure)]
    return max((reduced if fck >= strength else usual) * MM, phi, 10 * MM) + 10 * MM
