"""A metre of stair, spanning along its flights and landings together."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from rcbim.codes import Code
from rcbim.codes.rules import Bent
from rcbim.design.deflection import deflection_checks
from rcbim.design.plate import Mesh, plate_checks, plate_shear, plate_steel
from rcbim.design.section import Moment
from rcbim.model.checks import Check, worst_of_each
from rcbim.model.members import Envelopes
from rcbim.model.stairs import Stretch
from rcbim.model.units import Array, Metres, SquareMetres


@dataclass(frozen=True)
class StairBars:
    bottom: Mesh
    top: Mesh
    across: Mesh


@dataclass(frozen=True, eq=False)
class StairDesign:
    stretches: tuple[Stretch, ...]
    supports: tuple[Metres, ...]
    forces: Envelopes
    """On pinned supports."""
    code: Code

    @property
    def thinnest(self) -> Metres:
        return min(stretch.thickness for stretch in self.stretches)

    @cached_property
    def M0(self) -> Moment:
        forces = self.forces
        return Moment(*(float(each.sagging.max()) for each in (forces.uls, forces.sls, forces.lasting)))

    def moment(self, stretch: Stretch, on_top: bool) -> Moment:
        """The greatest in a stretch. Its ends may be held, which the two factors of the settings stand for."""
        settings, forces, inside = self.code.settings, self.forces, self._inside(stretch)
        peaks = [(e.hogging if on_top else e.sagging)[inside].max(initial=0) for e in (forces.uls, forces.sls)]
        peaks.append((forces.lasting.hogging if on_top else forces.lasting.sagging)[inside].max(initial=0))
        if not on_top:
            return Moment(*map(float, peaks)).times(settings.stair_span_factor)
        held = any(stretch.start - 0.3 <= x <= stretch.end + 0.3 for x in self.supports)
        return Moment(*map(float, np.maximum(peaks, self.M0.times(settings.stair_support_factor * held))))

    def required(self, mesh: Mesh, on_top: bool) -> SquareMetres:
        return max(plate_steel(self.code, self.moment(s, on_top), s.thickness, mesh) for s in self.stretches)

    def strength_steel(self, mesh: Mesh, on_top: bool) -> SquareMetres:
        """Before any minimum."""
        sections = ((self.moment(s, on_top), mesh.within(s.thickness).section) for s in self.stretches)
        return max(self.code.bending_steel(M.uls, M.sls, section).tension for M, section in sections)

    def checks(self, bars: StairBars) -> list[Check]:
        code, checks = self.code, []
        for stretch in self.stretches:
            for where, mesh in (("bottom", bars.bottom), ("top", bars.top)):
                checks += plate_checks(code, self.moment(stretch, where == "top"), stretch.thickness, mesh, where)
            shear = self.forces.uls.shear[self._inside(stretch)].max(initial=0) * math.cos(stretch.slope)
            checks.append(plate_shear(code, shear, stretch.thickness, min(bars.bottom, bars.top, key=_area)))
        return [
            *worst_of_each(checks + self.deflections(bars)),
            code.detail("distribution-steel", max(bars.bottom.area, bars.top.area) / 4, bars.across.area, "cm2/m"),
            code.detail("bar-spacing", bars.across.pitch, code.slab_pitch(self.thinnest, False), "mm", where="across"),
        ]

    def deflections(self, bars: StairBars) -> list[Check]:
        """Of each span and overhang, as if it were all as thin as its thinnest part."""
        x, checks = self.forces.uls.x, []
        for start, end in pairwise(self.supports):
            stations, bent = self._bent(start, end, bars, "simple")
            slopes = [next((s.slope for s in self.stretches if s.start <= start + at <= s.end), 0) for at in stations]
            checks += deflection_checks(self.code, stations, bent, stretch=1 / np.cos(slopes))
        for root, tip, other in ((self.supports[0], x[0], 1), (self.supports[-1], x[-1], -2)):
            if abs(tip - root) > 0.5:
                behind = self._bent(root, self.supports[other], bars, "end-span")
                checks += deflection_checks(self.code, *self._bent(root, tip, bars, "cantilever"), behind)
        return checks

    def _bent(self, start: Metres, end: Metres, bars: StairBars, system: str) -> tuple[Array, Bent]:
        forces, x = self.forces, np.linspace(start, end, 41)
        sls, lasting, permanent = (
            np.interp(x, each.x, each.upper if system == "simple" else each.lower)
            for each in (forces.sls, forces.lasting, forces.permanent)
        )
        if system == "simple":
            relief = 1 - self.code.settings.stair_span_factor
            sls, lasting, permanent = (M - relief * max(M.max(), 0.0) for M in (sls, lasting, permanent))
        h, on_top = self.thinnest, system == "cantilever"
        required = self.strength_steel(bars.top if on_top else bars.bottom, on_top)
        faces = bars.bottom.within(h), bars.top.within(h)
        early = permanent * self.code.settings.early_load_share
        return np.abs(x - start), Bent(abs(end - start), system, sls, lasting, early, *faces, required, brittle=False)

    def _inside(self, stretch: Stretch) -> Array:
        x = self.forces.uls.x
        return np.asarray((x >= stretch.start - 1e-6) & (x <= stretch.end + 1e-6))


def _area(mesh: Mesh) -> SquareMetres:
    return mesh.area
