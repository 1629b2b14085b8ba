"""Strengths and section checks of solid and glued timber."""

import math
from dataclasses import dataclass

from rcbim.model.units import Metres, MPa


@dataclass(frozen=True)
class Grade:
    fm: MPa
    fc0: MPa
    fv: MPa
    E05: MPa
    glued: bool


GRADES = {
    "C18": Grade(18, 18, 3.4, 6000, False),
    "C24": Grade(24, 21, 4.0, 7400, False),
    "C30": Grade(30, 23, 4.0, 8000, False),
    "GL24h": Grade(24, 24, 3.5, 9600, True),
    "GL28h": Grade(28, 28, 3.5, 10500, True),
    "GL32h": Grade(32, 32, 3.5, 11800, True),
}
"""EN 338 and EN 14080."""

_KMOD = {
    "permanent": (0.6, 0.5),
    "long": (0.7, 0.55),
    "medium": (0.8, 0.65),
    "short": (0.9, 0.7),
    "instantaneous": (1.1, 0.9),
}
"""Table 3.1: in service classes 1 and 2, and in class 3."""
DURATIONS = tuple(_KMOD)


def design_factor(grade: Grade, service_class: int, duration: str) -> float:
    """kmod / γM, (2.14)."""
    return _KMOD[duration][service_class == 3] / (1.25 if grade.glued else 1.3)


def kh(grade: Grade, h: Metres) -> float:
    """(3.1) and (3.2)."""
    return float(max(min((0.6 / h) ** 0.1, 1.1) if grade.glued else min((0.15 / h) ** 0.2, 1.3), 1.0))


def kc(grade: Grade, slenderness: float) -> float:
    """(6.21) to (6.29)."""
    relative = slenderness / math.pi * (grade.fc0 / grade.E05) ** 0.5
    k = 0.5 * (1 + (0.1 if grade.glued else 0.2) * (relative - 0.3) + relative**2)
    return float(1 / (k + (k**2 - relative**2) ** 0.5)) if relative > 0.3 else 1.0
