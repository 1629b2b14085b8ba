"""BAEL as the object that design and detailing are given: the formulas, bound to materials."""

from dataclasses import dataclass, replace
from typing import ClassVar

from rcbim.codes.bael import bending, materials
from rcbim.codes.bael import columns as column_rules
from rcbim.codes.bael import footings as footing_rules
from rcbim.codes.bael import shear as shear_rules
from rcbim.codes.bael.bending import BentSection, Steel, Values
from rcbim.model.members import Action
from rcbim.model.settings import Settings
from rcbim.model.units import CM2, MM, Array, Metres, MNm, MPa, Radians

_CLAUSES = {
    "slenderness": "B.8.4,1",
    "compression": "B.8.4,1",
    "tension": "A.6.1,22",
    "column-minimum-steel": "A.8.1,21",
    "column-maximum-steel": "A.8.1,21",
    "column-bar-spacing": "A.8.1,22",
    "tie-diameter": "A.8.1,3",
    "tie-spacing": "A.8.1,3",
    "ties-in-lap": "A.8.1,3",
    "starter-anchorage": "A.6.1,24",
    "bending": "A.4.3",
    "curtailment": "A.4.1,5",
    "concrete-stress": "A.4.5,2",
    "steel-stress": "A.4.5,3",
    "minimum-steel": "A.4.2,1",
    "compression-steel": "B.6.6,1",
    "shear-stress": "A.5.1,21",
    "links": "A.5.1,23",
    "link-spacing": "A.5.1,22",
    "link-diameter": "A.7.2,2",
    "end-anchorage": "A.5.1,312",
    "bearing-strut": "A.5.1,313",
    "skin-steel": "A.8.3",
    "clear-spacing": "A.7.2,5",
    "cover": "A.7.1",
    "punching": "A.5.2,42",
    "slab-shear": "A.5.2,2",
}


@dataclass(frozen=True)
class Bael:
    edition: int
    fck: MPa
    settings: Settings

    columns = column_rules
    footings = footing_rules
    shear = shear_rules

    uls_factors: ClassVar = ((1.35, 1.5), (1.0, 1.5))
    """On G and Q, A.3.3,21; the second for where weight helps."""
    sls_factors: ClassVar = ((1.0, 1.0),)
    least_fck: ClassVar[MPa] = 12
    greatest_fck: ClassVar[MPa] = 60
    compression_steel_share: ClassVar = 0.4
    """B.6.6,1."""
    end_fixity: ClassVar = 0.15
    """Of the span moment, taken as hogging at an end that the analysis pins, B.6.2."""
    span_to_depth: ClassVar = 16
    """Beyond it deflection must be calculated, B.6.5,1."""

    @property
    def title(self) -> str:
        return "BAEL 91" if self.edition == 1991 else "BAEL 91 mod. 99"

    def with_concrete(self, fck: MPa | None) -> "Bael":
        return replace(self, fck=fck) if fck else self

    def clause(self, rule: str) -> str:
        return f"BAEL {_CLAUSES[rule]}" if rule in _CLAUSES else "DTU 13.12"

    def ultimate(self, action: Action) -> tuple[float, float]:
        """The least and the greatest value."""
        values = [g * action.G + q * Q for g, q in self.uls_factors for Q in (action.Q_min, action.Q_max)]
        return min(values), max(values)

    @property
    def fyk(self) -> MPa:
        return self.settings.fyk_MPa

    @property
    def fyd(self) -> MPa:
        return materials.fsu(self.fyk)

    @property
    def fck_at_loading(self) -> MPa:
        return materials.fcj(self.fck, self.settings.loading_age_days)

    @property
    def concrete_stress_limit(self) -> MPa:
        return materials.concrete_stress_limit(self.fck)

    @property
    def steel_stress_limit(self) -> MPa:
        return materials.steel_stress_limit(self.fyk, self.fck, self.settings.cracking, self.edition)

    @property
    def limits_cracking(self) -> bool:
        return self.settings.cracking != "non-damaging"

    @property
    def shear_stress_limit(self) -> MPa:
        return shear_rules.stress_limit(self.fck, self.settings.cracking)

    @property
    def concrete_shear(self) -> MPa:
        return shear_rules.concrete_share(self.fck, self.settings.cracking, self.settings.construction_joint)

    def bending_steel(self, Mu: MNm, Mser: MNm, section: BentSection) -> Steel:
        """What ULS and SLS together require."""
        uls = bending.uls_steel(Mu, section, self.fck, self.fyk)
        if Mser <= 0:
            return uls
        # With no crack limit only the concrete is checked, at the stress that the ULS steel will have.
        stress = self.steel_stress_limit if self.limits_cracking else self.fyd * min(Mser / Mu, 1.0)
        sls = bending.sls_steel(Mser, section, self.fck, stress)
        if not self.limits_cracking and not sls.compression:
            return uls
        return Steel(max(uls.tension, sls.tension), max(uls.compression, sls.compression), uls.compression_share)

    def minimum_bending_steel(self, section: BentSection, h: Metres) -> float:
        rectangle = bending.minimum_steel(section.b0, section.d, self.fck, self.fyk)
        if not section.wings:
            return rectangle
        return max(rectangle, bending.minimum_steel_tee(section, h, self.fck, self.fyk))

    def resisting_moment(self, As: Values, Asc: Values, section: BentSection) -> Array:
        return bending.resisting_moment(As, Asc, section, self.fck, self.fyk)

    def service_stresses(self, Mser: Values, As: Values, Asc: Values, section: BentSection) -> tuple[Array, Array]:
        return bending.service_stresses(Mser, As, Asc, section)

    def short_span_factor(self, span: Metres, h: Metres) -> float:
        """By how much a short span's smaller lever arm raises the tie force over that of a beam."""
        return max(1.0, 0.85 * h / bending.short_span_lever(span, h)) if span < 2 * h else 1.0

    def moment_shift(self, h: Metres) -> Metres:
        """A.4.1,5."""
        return 0.8 * h

    def flange_overhang(self, span: Metres, from_end_support: Values) -> tuple[Metres, Values]:
        """The two limits of A.4.1,3 that do not depend on the slab."""
        return span / 10, 2 / 3 * from_end_support

    def anchorage_length(self, diameter: Metres) -> Metres:
        return materials.anchorage_length(diameter, self.fyk, self.fck)

    def compression_lap(self, diameter: Metres) -> Metres:
        """A.6.1,24."""
        return 0.6 * self.anchorage_length(diameter)

    def hook_equivalent(self, radius: Metres, angle: Radians, tail: Metres) -> Metres:
        return materials.hook_equivalent(radius, angle, tail)

    def bend_radius(self, diameter: Metres, link: bool = False) -> Metres:
        """On the centreline: a mandrel of 10 φ for anchorages (A.6.1,25) and of 4 φ for links."""
        return (2.5 if link else 5.5) * diameter

    def link_tail(self, diameter: Metres, angle: int) -> Metres:
        """After a hook of 135° or 180°, A.6.1,255."""
        return (5 if angle >= 180 else 10) * diameter

    def clear_spacing(self, diameter: Metres) -> tuple[Metres, Metres]:
        """Side by side, and between layers, A.7.2,5."""
        aggregate = self.settings.aggregate_mm * MM
        return max(diameter, 1.5 * aggregate), max(diameter, aggregate)

    def compression_bar_tie_spacing(self, diameter: Metres) -> Metres:
        """A.4.1,2."""
        return 15 * diameter

    def skin_steel(self, h: Metres) -> float:
        """Per metre of each side face, A.8.3 and A.4.5,34."""
        if h <= 0.60 + 1e-6:
            return 0.0
        return (5 if self.settings.cracking == "very-damaging" else 3) * CM2
