"""Columns, and the walls of DTU 23.1."""

import math
from dataclasses import dataclass

from rcbim.codes.bael.materials import GAMMA_B
from rcbim.codes.code import Code
from rcbim.codes.rules import Centred, ColumnRules, Offsets
from rcbim.codes.walls import WallRules
from rcbim.model.bars import bar_area
from rcbim.model.columns import ColumnBars, Shaft
from rcbim.model.elements import Section
from rcbim.model.members import Forces
from rcbim.model.units import CM2, MN, Metres, SquareMetres


def alpha(lam: float, loading_age_days: float) -> float:
    """B.8.4,1."""
    value = 0.85 / (1 + 0.2 * (lam / 35) ** 2) if lam <= 50 else 0.6 * (50 / lam) ** 2
    return value / _early_loading(loading_age_days)


def second_order_offset(lf: Metres, h: Metres, permanent: float, creep: float) -> Metres:
    """e2, A.4.3,5."""
    return 3 * lf**2 / (1e4 * h) * (2 + permanent * creep)


def _early_loading(days: float) -> float:
    return 1.0 if days >= 90 else 1.10 if days >= 28 else 1.20


def _resistance(code: Code, alpha: float, Br: SquareMetres, A: SquareMetres) -> Centred:
    """B.8.4,1."""
    fc = code.fck_at_loading
    numbers = f"{alpha:.3f} × ({Br:.4f} m2 × {fc:.3g} / 1.35 + {A / CM2:.2f} cm2 × {code.fyk:g} / 1.15)"
    return Centred(alpha * (Br * fc / (0.9 * GAMMA_B) + A * code.fyd), alpha, numbers)


@dataclass(frozen=True)
class Columns(ColumnRules):
    centred_method = "simplified"
    general_method = "second-order"

    def outside_centred(self, shaft: Shaft, inset: Metres) -> str | None:
        """B.8.4,1."""
        return f"λ = {shaft.greatest_slenderness:.0f} is over 70" if shaft.greatest_slenderness > 70 else None

    def is_centred(self, section: Section, forces: Forces) -> bool:
        """While the load stays within half the kern, B.8.2,1."""
        offsets = abs(forces.moments[0]) / section.size_x + abs(forces.moments[1]) / section.size_y
        return offsets <= forces.N / (16 if section.round else 12)

    def centred(self, shaft: Shaft, axis: int, steel: SquareMetres, inset: Metres) -> Centred:
        factor = alpha(shaft.slenderness(axis), self.code.settings.loading_age_days)
        return _resistance(self.code, factor, shaft.section.area_within(0.01), steel)

    def counted_steel(self, shaft: Shaft, axis: int, bars: ColumnBars) -> SquareMetres:
        """Over λ = 35 only the bars that stiffen the column most, B.8.4,1."""
        if shaft.slenderness(axis) <= 35:
            return bars.area
        square = not shaft.section.round and 0.9 <= shaft.size(0) / shaft.size(1) <= 1.1
        return 4 * bar_area(bars.diameter) if square else bars.on_faces(axis)

    def offsets(self, shaft: Shaft, axis: int, forces: Forces, bars: ColumnBars, steel: SquareMetres) -> Offsets:
        """A.4.3,5, which holds while lf / h ≤ max(15, 20 e1 / h)."""
        lf, h = shaft.buckling_lengths[axis], shaft.section.gyration(axis) * math.sqrt(12)
        ea = max(0.02, (shaft.height or lf) / 250)
        e1 = abs(forces.moments[axis]) / forces.N + ea
        e2 = second_order_offset(lf, h, forces.permanent, self.code.settings.creep)
        return Offsets(ea, e2, needs_stability_check=lf > max(15 * h, 20 * e1))

    def minimum_steel(self, section: Section, N: MN) -> SquareMetres:
        """A.8.1,21."""
        return max(4 * CM2 * section.perimeter, 0.002 * section.area)

    def maximum_steel(self, section: Section) -> SquareMetres:
        """A.8.1,21."""
        return 0.05 * section.area

    def greatest_bar_spacing(self, section: Section) -> Metres:
        """A.8.1,22."""
        return min(section.least + 0.10, 0.40)

    def greatest_tie_spacing(self, diameter: Metres, section: Section) -> Metres:
        """A.8.1,3."""
        return min(15 * diameter, 0.40, section.least + 0.10)

    def least_tie(self, diameter: Metres) -> Metres:
        """A.8.1,3."""
        return diameter / 3


@dataclass(frozen=True)
class Walls(WallRules):
    """DTU 23.1: 2 cm come off the thickness."""

    slenderness_limit = 80

    def crushing(self, thickness: Metres, steel: SquareMetres) -> MN:
        return _resistance(self.code, 1.0, thickness - 0.02, steel).force

    def plain(self, thickness: Metres, length: Metres) -> Centred:
        factor = 0.65 / (1 + 0.2 * (length * math.sqrt(12) / thickness / 30) ** 2)
        return _resistance(self.code, factor / _early_loading(self.code.settings.loading_age_days), thickness - 0.02, 0)

    def reinforced(self, thickness: Metres, length: Metres, steel: SquareMetres, given: float | None) -> Centred:
        factor = given or alpha(length * math.sqrt(12) / thickness, self.code.settings.loading_age_days)
        return _resistance(self.code, factor, thickness - 0.02, steel)

    def minimum_vertical(self, thickness: Metres, utilisation: float, edge: bool) -> SquareMetres:
        theta = 1.4 if edge else 1.0
        return thickness * max(0.001, 0.0015 * 400 * theta / self.code.fyk * (3 * min(utilisation, 1.0) - 1))

    def minimum_horizontal(self, thickness: Metres, vertical: SquareMetres) -> SquareMetres:
        return max(2 / 3 * vertical, 0.001 * thickness)

    def greatest_pitches(self, thickness: Metres) -> tuple[Metres, Metres]:
        return min(0.33, 2 * thickness), 0.33
