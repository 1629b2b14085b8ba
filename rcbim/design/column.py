"""Columns under centred load."""

from dataclasses import dataclass

from rcbim.codes import Code
from rcbim.model.bars import bar_area
from rcbim.model.checks import Check
from rcbim.model.elements import Section
from rcbim.model.members import Action, Lift
from rcbim.model.units import CM2, KN, MN, Metres, SquareMetres, mm, round_up

_LEAST_JOINT: Metres = 0.15


@dataclass(frozen=True)
class ColumnBars:
    """Bars along each side, corners included; a round column has `along_x` in all."""

    along_x: int
    along_y: int
    diameter: Metres

    @property
    def count(self) -> int:
        return 2 * (self.along_x + self.along_y) - 4 if self.along_y else self.along_x

    @property
    def area(self) -> SquareMetres:
        return self.count * bar_area(self.diameter)


@dataclass(frozen=True)
class ColumnDesign:
    section: Section
    buckling_lengths: tuple[Metres, Metres]
    load: MN
    code: Code
    pull: MN = 0.0
    """Where a beam's end lifts under some pattern of load."""

    @property
    def slendernesses(self) -> list[float]:
        sizes = zip(self.buckling_lengths, (self.section.size_x, self.section.size_y), strict=True)
        return [self.code.columns.slenderness(length, size, self.section.round) for length, size in sizes]

    @property
    def slenderness(self) -> float:
        return max(self.slendernesses)

    @property
    def alpha(self) -> float:
        return self._alpha(self.slenderness)

    @property
    def reduced_area(self) -> SquareMetres:
        return self.code.columns.reduced_area(self.section.size_x, self.section.size_y, self.section.round)

    @property
    def strength_steel(self) -> SquareMetres:
        return self.steel_for(self.alpha)

    @property
    def minimum_steel(self) -> SquareMetres:
        return self.code.columns.minimum_steel(self.section.perimeter, self.section.area)

    @property
    def required_steel(self) -> SquareMetres:
        return max(self.strength_steel, self.minimum_steel)

    @property
    def maximum_steel(self) -> SquareMetres:
        return self.code.columns.maximum_steel(self.section.area)

    def steel_for(self, alpha: float) -> SquareMetres:
        code = self.code
        return code.columns.strength_steel(self.load, alpha, self.reduced_area, code.fck_at_loading, code.fyk)

    def resistance(self, bars: ColumnBars) -> tuple[MN, float, SquareMetres]:
        """In the weaker direction, with its α and the steel that counts there."""
        found = []
        for slenderness, on_face in zip(self.slendernesses, (bars.along_y, bars.along_x), strict=True):
            alpha, steel = (
                self._alpha(slenderness),
                self._counting(bars, slenderness, on_face) * bar_area(bars.diameter),
            )
            force = self.code.columns.resistance(
                alpha, self.reduced_area, steel, self.code.fck_at_loading, self.code.fyk
            )
            found.append((force, alpha, steel))
        return min(found)

    def checks(self, bars: ColumnBars) -> list[Check]:
        code, clause = self.code, self.code.clause
        force, alpha, steel = self.resistance(bars)
        formula = (
            f"Nu ≤ α (Br fc / 1.35 + A fe / 1.15) = {alpha:.3f} × ({self.reduced_area:.4f} m2 × "
            f"{code.fck_at_loading:.3g} / 1.35 + {steel / CM2:.2f} cm2 × {code.fyk:g} / 1.15)"
        )
        lengths = " and ".join(f"{length:.2f}" for length in self.buckling_lengths)
        limit = code.columns.SLENDERNESS_LIMIT
        least, most = "column-minimum-steel", "column-maximum-steel"
        checks = [
            Check("compression", clause("compression"), formula, self.load, force, "kN"),
            Check(
                "slenderness", clause("slenderness"), f"lf / i, lf = {lengths} m", self.slenderness, limit, "", False
            ),
            Check(least, clause(least), "max(4 cm2/m × u, 0.2 % B) ≤ A", self.minimum_steel, bars.area, "cm2", False),
            Check(most, clause(most), "A ≤ 5 % B", bars.area, self.maximum_steel, "cm2", False),
        ]
        if self.pull:
            # Straight bars in the thinnest floor that a beam can be: that bounds every lap and anchorage.
            anchored = min(_LEAST_JOINT / code.anchorage_length(bars.diameter), 1.0)
            stress = min(code.fyd, code.steel_stress_limit)
            formula = f"Nu ≤ A σs × {_LEAST_JOINT:.2f} m / ls, σs = {stress:.0f} MPa"
            checks.append(Check("tension", clause("tension"), formula, self.pull, bars.area * stress * anchored, "kN"))
        return checks

    def _alpha(self, slenderness: float) -> float:
        return self.code.columns.alpha(slenderness, self.code.settings.loading_age_days)

    def _counting(self, bars: ColumnBars, slenderness: float, on_face: int) -> float:
        """In a slender column only the bars that stiffen it most count."""
        if slenderness <= self.code.columns.ALL_BARS_COUNT_UP_TO:
            return bars.count
        if self.section.round:
            # A ring has half the inertia of the same bars on two faces.
            return bars.count / 2
        return 4 if 0.9 <= self.section.size_x / self.section.size_y <= 1.1 else 2 * on_face


def design_lift(lift: Lift, code: Code) -> ColumnDesign:
    # Its own weight does not help at its head.
    least = code.ultimate(lift.axial + Action(-lift.weight))[0]
    load, pull = max(code.ultimate(lift.axial)[1], 0.0), round(max(-least, 0.0), 6)
    return ColumnDesign(lift.prism.section, lift.buckling_lengths, load, code, pull)


def column_obstacle(lift: Lift, code: Code) -> str | None:
    """Why the lift is outside the domain of centred compression."""
    design, section = design_lift(lift, code), lift.prism.section
    least, most = code.ultimate(lift.axial)
    for moment, size in zip(lift.moments, (section.size_x, section.size_y), strict=True):
        greatest = max(map(abs, code.ultimate(moment)))
        # Centred while the load stays within half the kern (B.8.2,1).
        if greatest > max(least, 1e-9) * size / (16 if section.round else 12):
            return (
                f"a bracket bends it (Mu = {greatest / KN:.1f} kN.m with Nu = {most / KN:.0f} kN), "
                "and only centred compression is designed"
            )
    limit = code.columns.SLENDERNESS_LIMIT
    if design.slenderness > limit:
        side = round_up(section.least * design.slenderness / limit, 0.05)
        return (
            f"its slenderness is {design.slenderness:.0f}, beyond the {limit} of {code.clause('slenderness')}; "
            f"a least side of {mm(side)} mm would bring it within the method"
        )
    return None
