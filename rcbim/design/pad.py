"""Pads: soil pressure, then struts where the pad is thick enough and bending where it is not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rcbim.codes import BentSection, Code, Steel
from rcbim.model.checks import Check
from rcbim.model.elements import Section
from rcbim.model.members import Action, Pad, PadLoad
from rcbim.model.units import KN, MN, Metres, MNm, SquareMetres, mm

_MINOR_SHARE = 0.15
_NO_LOAD = PadLoad(None, 0.0, 0.0, Section(0.0, 0.0), Action())


@dataclass(frozen=True)
class Step:
    """The pad is at least `height` thick within these bounds, which are given along x and along y."""

    bounds: tuple[tuple[Metres, Metres], tuple[Metres, Metres]]
    height: Metres

    def size(self, axis: int) -> Metres:
        return self.bounds[axis][1] - self.bounds[axis][0]


@dataclass(frozen=True)
class Cut:
    """An upright section across the pad, with the soil's push on the part outside it."""

    position: Metres
    side: int
    height: Metres
    width: Metres


@dataclass(frozen=True)
class PadDesign:
    steps: tuple[Step, ...]
    """From the base up."""
    weight: MN
    loads: tuple[PadLoad, ...]
    code: Code

    @cached_property
    def main(self) -> PadLoad:
        return max(self.loads, key=lambda load: load.axial.G + load.axial.Q, default=_NO_LOAD)

    @cached_property
    def axial(self) -> Action:
        return sum((load.axial for load in self.loads), Action())

    @property
    def ultimate_load(self) -> MN:
        return self.code.ultimate(self.axial)[1]

    @property
    def service_load(self) -> MN:
        return self.axial.G + self.axial.Q_max

    def size(self, axis: int) -> Metres:
        return self.steps[0].size(axis)

    def height(self, axis: int) -> Metres:
        """Under the face of the column."""
        return min(cut.height for cut in self._column_cuts(axis, 0.35))

    def offset(self, axis: int) -> Metres:
        """Of the resultant of the loads on top, from the centre."""
        moment = sum((load.axial * (load.x, load.y)[axis] + load.moments[axis] for load in self.loads), Action())
        loaded = [(moment.G + Q) / self.service_load for Q in (moment.Q_max, moment.Q_min) if self.service_load > 0]
        furthest = max(loaded, key=abs, default=0.0)
        return round(furthest, 5)

    @property
    def soil_pressure(self) -> float:
        load = self.service_load + self.weight
        e_x, e_y = (self.offset(axis) * self.service_load / load for axis in (0, 1))
        return self.code.footings.soil_pressure(load, self.size(0), self.size(1), e_x, e_y)

    def uses_struts(self, insets: tuple[Metres, Metres]) -> bool:
        """`insets` run from the underside to the centre of the bars along x and along y."""
        return all(
            self.code.footings.struts_apply(self.size(i), self._patch(i), self.height(i) - insets[i], self.offset(i))
            for i in (0, 1)
        )

    def required_steel(self, axis: int, insets: tuple[Metres, Metres]) -> tuple[SquareMetres, str, str]:
        """For the bars along an axis: the area, the rule that governs and its formula."""
        code, inset = self.code, insets[axis]
        size, patch, depth = self.size(axis), self._patch(axis), self.height(axis) - inset
        if self.uses_struts(insets):
            ultimate, service = (
                code.footings.tie_force(load, size, patch, depth, self.offset(axis))
                for load in (self.ultimate_load, self.service_load)
            )
            formula = (
                f"Nu (A − a) / (8 d fsu) = {self.ultimate_load / KN:.0f} kN × ({size:.2f} − {patch:.2f}) / "
                f"(8 × {depth:.3f} × {code.fyd:.0f})"
            )
            found = [(ultimate / code.fyd, "struts", formula)]
            if code.limits_cracking:
                formula = f"Nser (A − a) / (8 d σst), σst = {code.steel_stress_limit:.0f} MPa"
                found.append((service / code.steel_stress_limit, "struts", formula))
        else:
            mean_height = np.diff([0, *(step.height for step in self.steps)]) @ [s.size(1 - axis) for s in self.steps]
            whole = BentSection(float(mean_height) / self.steps[-1].height, depth)
            found = [(code.minimum_bending_steel(whole, self.height(axis)), "minimum-steel", "0.23 b d ft28 / fe")]
        return max(found + [(steel.tension, "bending", formula) for steel, formula in self._bending(axis, insets)])

    def _bending(self, axis: int, insets: tuple[Metres, Metres]) -> list[tuple[Steel, str]]:
        """At each step and, without struts, at 0.35 of the column's side from its axis."""
        found = []
        for cut in self._step_cuts(axis) + ([] if self.uses_struts(insets) else self._column_cuts(axis, 0.35)):
            lever = self._soil_beyond(axis, cut)[1]
            moment, d = lever * self.ultimate_load, max(cut.height - insets[axis], 1e-3)
            steel = self.code.bending_steel(moment, lever * self.service_load, BentSection(cut.width, d))
            formula = f"Mu = {moment / KN:.1f} kN.m at {cut.position:+.2f} m, b = {cut.width:.2f} m, d = {d:.3f} m"
            found.append((steel, formula))
        return found

    def checks(self, areas: tuple[SquareMetres, SquareMetres], insets: tuple[Metres, Metres]) -> list[Check]:
        code = self.code
        offsets = ", ".join(f"{abs(self.offset(axis)):.2f}" for axis in (0, 1))
        formula = (
            f"(Nser + weight) / ((A − 2 ex) (B − 2 ey)), Nser = {self.service_load / KN:.0f} kN at {offsets} m "
            f"from the centre, weight = {self.weight / KN:.1f} kN"
        )
        soil = code.settings.soil_sls_MPa
        checks = [Check("soil-pressure", code.clause("soil-pressure"), formula, self.soil_pressure, soil, "MPa")]
        for axis, name in enumerate("xy"):
            required, rule, formula = self.required_steel(axis, insets)
            strength, where = rule != "minimum-steel", f"bars {name}"
            checks.append(Check(rule, code.clause(rule), formula, required, areas[axis], "cm2", strength, where))
            for steel, formula in self._bending(axis, insets):
                if steel.compression:
                    cause = f"it is too thin to do without compression steel: {formula}"
                    checks.append(Check("thickness", code.clause("bending"), cause, 1, 0, "", where=where))
            checks += self._shear(axis, insets)
        return checks if self.uses_struts(insets) else [*checks, self._punching()]

    def _patch(self, axis: int) -> Metres:
        return min((self.main.patch.size_x, self.main.patch.size_y)[axis], self.size(axis))

    def _cut(self, axis: int, position: Metres, side: int) -> Cut:
        outside = position + side * 1e-4
        holding = [step for step in self.steps if step.bounds[axis][0] < outside < step.bounds[axis][1]]
        step = holding[-1] if holding else self.steps[0]
        return Cut(position, side, step.height, step.size(1 - axis))

    def _column_cuts(self, axis: int, share: float, beyond: Metres = 0.0) -> list[Cut]:
        centre = (self.main.x, self.main.y)[axis]
        return [self._cut(axis, centre + side * (share * self._patch(axis) + beyond), side) for side in (-1, 1)]

    def _step_cuts(self, axis: int) -> list[Cut]:
        centre, half = (self.main.x, self.main.y)[axis], self._patch(axis) / 2
        edges = {(edge, side) for step in self.steps[1:] for edge, side in zip(step.bounds[axis], (-1, 1), strict=True)}
        return [self._cut(axis, edge, side) for edge, side in sorted(edges) if side * (edge - centre) > half]

    def _soil_beyond(self, axis: int, cut: Cut) -> tuple[float, MNm]:
        """Shear and moment for a unit load. The greater of a uniform pressure and a linear one with no tension."""
        size, found = self.size(axis), [(0.0, 0.0)]
        start = cut.side * cut.position
        for e in (0.0, float(np.clip(cut.side * self.offset(axis), -0.49 * size, 0.49 * size))):
            contact = min(size, 3 * (size / 2 - abs(e)))
            low, high = (size / 2 - contact, size / 2) if e >= 0 else (-size / 2, contact - size / 2)
            if max(low, start) < high:
                x = np.interp((-(3**-0.5), 3**-0.5), (-1, 1), (max(low, start), high))
                middle = (low + high) / 2
                push = (1 + 12 * (e - middle) * (x - middle) / contact**2) / contact * (high - max(low, start)) / 2
                found.append((float(push.sum()), float(push @ (x - start))))
        return max(shear for shear, _ in found), max(moment for _, moment in found)

    def _shear(self, axis: int, insets: tuple[Metres, Metres]) -> list[Check]:
        """Wherever the overhang is more than twice the depth, so that no strut reaches the edge."""
        cuts = [c for c in self._step_cuts(axis) if self.size(axis) / 2 - c.side * c.position > 2 * c.height]
        if not self.uses_struts(insets):
            cuts += self._column_cuts(axis, 0.5, self.height(axis) / 2)
        stresses = []
        for cut in cuts:
            force, d = self._soil_beyond(axis, cut)[0] * self.ultimate_load, max(cut.height - insets[axis], 1e-3)
            stresses.append(
                (force / (cut.width * d), f"Vu / (b d) = {force / KN:.0f} kN / ({cut.width:.2f} × {d:.3f})")
            )
        if not stresses:
            return []
        (stress, formula), limit = max(stresses), self.code.footings.slab_shear_limit(self.code.fck)
        return [Check("slab-shear", self.code.clause("slab-shear"), formula, stress, limit, "MPa", where="xy"[axis])]

    def _punching(self) -> Check:
        height = min(cut.height for i in (0, 1) for cut in self._column_cuts(i, 0.5, self.height(i) / 2))

        def within(axis: int, beyond: Metres) -> tuple[Metres, int]:
            """The length of the spread patch that is on the pad, and how many of its two sides are."""
            edges = [cut.position for cut in self._column_cuts(axis, 0.5, beyond)]
            kept = np.clip(edges, *self.steps[0].bounds[axis])
            return float(kept[1] - kept[0]), int((kept == edges).sum())

        (length_x, sides_x), (length_y, sides_y) = within(0, height / 2), within(1, height / 2)
        perimeter = length_x * sides_y + length_y * sides_x
        force = self.ultimate_load * (1 - within(0, height)[0] * within(1, height)[0] / (self.size(0) * self.size(1)))
        resistance = self.code.footings.punching_resistance(perimeter, height, self.code.fck)
        formula = f"Qu ≤ 0.045 uc h fc28 / 1.5, uc = {perimeter:.2f} m, h = {mm(height)} mm"
        return Check("punching", self.code.clause("punching"), formula, round(force, 9), resistance, "kN")


def design_pad(pad: Pad, code: Code) -> PadDesign:
    steps: list[Step] = []
    for layer in pad.element.solid.layers:
        low_x, low_y, high_x, high_y = (round(v, 4) for v in pad.prism.axes.plan_inward(layer.plan).bounds)
        bounds = (low_x, high_x), (low_y, high_y)
        if steps and steps[-1].bounds == bounds:
            steps.pop()
        steps.append(Step(bounds, round(layer.top - pad.prism.bottom, 5)))
    half_x, half_y = pad.prism.section.size_x / 2, pad.prism.section.size_y / 2
    steps[0] = Step(((-half_x, half_x), (-half_y, half_y)), steps[0].height)
    return PadDesign(tuple(steps), pad.weight, pad.loads, code)


def pad_obstacle(design: PadDesign) -> str | None:
    if design.code.ultimate(design.axial)[0] < -1e-6:
        return "its load can pull upward, and uplift is not designed"
    main = design.main
    others = [
        str(load.source)
        for load in design.loads
        if _MINOR_SHARE * design.service_load < load.axial.G + load.axial.Q
        if max(abs(load.x - main.x) - main.patch.size_x / 2, abs(load.y - main.y) - main.patch.size_y / 2) > 0.3
    ]
    if others:
        return f"it carries {main.source} and {', '.join(others)} apart, and combined footings are not designed"
    return None
