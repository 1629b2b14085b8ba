"""Checks of a span on its bars as placed: real depth, real anchorage, real link spacing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rcbim.codes import Code
from rcbim.design.beam import Moments, SpanDesign
from rcbim.model.bars import bar_area
from rcbim.model.checks import Check
from rcbim.model.units import CM2, KN, MM, Array, Metres, SquareMetres, mm

CRANK_SLOPE = 10
"""A crank runs this many times its offset."""


@dataclass(frozen=True)
class LongBar:
    """A bar along the beam. `start` and `end` are its outer ends; a tail is the straight part after a 90° bend."""

    on_top: bool
    diameter: Metres
    y: Metres
    z: Metres
    start: Metres
    end: Metres
    tails: tuple[Metres, Metres] = (0.0, 0.0)
    crank: tuple[Metres, Metres] = (0.0, 0.0)
    """The length at its start that is set in to pass a lapped bar, and by how much."""

    def level(self, x: Array) -> Array:
        length, offset = self.crank
        inward = np.interp(x, (self.start + length, self.start + length + CRANK_SLOPE * offset + MM), (offset, 0))
        return self.z + (-inward if self.on_top else inward)

    def developed(self, x: Array, code: Code, held: tuple[Metres, Metres] = (-math.inf, math.inf)) -> Array:
        """The share of its strength that is anchored at `x`. An end beyond `held` counts as fully anchored."""
        gains = [hook_gain(self.diameter, tail, code) for tail in self.tails]
        before = np.inf if self.start < held[0] else x - self.start + gains[0]
        after = np.inf if self.end > held[1] else self.end - x + gains[1]
        share = np.clip(np.minimum(before, after) / code.anchorage_length(self.diameter), 0, 1)
        return share * ((x >= self.start) & (x <= self.end))


@dataclass(frozen=True, eq=False)
class Links:
    diameter: Metres
    legs: int
    positions: Array
    holds_every_bar: bool

    @property
    def area(self) -> SquareMetres:
        return self.legs * bar_area(self.diameter)


def hook_gain(diameter: Metres, tail: Metres, code: Code) -> Metres:
    """What a 90° bend adds to the anchorage of a straight bar that ends at the same place."""
    radius = code.bend_radius(diameter)
    return code.hook_equivalent(radius, math.pi / 2, tail) - radius - diameter / 2 if tail else 0.0


def link_intervals(design: SpanDesign, links: Links) -> tuple[Array, Array]:
    """The edges of the intervals from face to face, and the spacing that each stands for."""
    edges = np.r_[design.span.start, links.positions, design.span.end]
    spacings = np.diff(edges)
    # The first link is half a spacing from the face. Past the last link of a tip there is only cover.
    for side, neighbour in ((0, 1), (1, -2)):
        spacings[-side] = 2 * spacings[-side] if design.support(side) else spacings[neighbour]
    return edges, spacings


def span_checks(design: SpanDesign, bars: Sequence[LongBar], links: Links, d: Metres) -> list[Check]:
    bars = [bar for bar in bars if bar.end > design.span.extent[0] and bar.start < design.span.extent[1]]
    widest = link_intervals(design, links)[1].max()
    tied = [
        b for b in bars if links.holds_every_bar and design.code.compression_bar_tie_spacing(b.diameter) >= widest - MM
    ]
    checks = [
        *_bending(design, False, [bar for bar in bars if not bar.on_top], [bar for bar in tied if bar.on_top]),
        *_bending(design, True, [bar for bar in bars if bar.on_top], [bar for bar in tied if not bar.on_top]),
        *_shear(design, links, d, min(bar.diameter for bar in bars)),
        *(check for side in (0, 1) for check in _support(design, side, [bar for bar in bars if not bar.on_top], d)),
    ]
    return [replace(check, where=f"{design.name}, {check.where}".rstrip(", ")) for check in checks]


def _steel_at(design: SpanDesign, bars: Sequence[LongBar], x: Array, on_top: bool) -> tuple[Array, Array]:
    """The anchored area at each station, and its centre's distance from its face."""
    # At a pinned end the rule for anchoring Vu replaces the shifted moment.
    held = [
        design.face(side) + sign * (0.02 if design.is_pinned_end(side) and not on_top else math.inf)
        for side, sign in ((0, -1), (1, 1))
    ]
    area, static = np.full_like(x, 1e-12), np.full_like(x, 1e-12 * 0.05)
    for bar in bars:
        working = bar_area(bar.diameter) * bar.developed(x, design.code, (held[0], held[1]))
        area, static = (
            area + working,
            static + working * (-bar.level(x) if on_top else bar.level(x) + design.span.height),
        )
    return area, static / area


def _bending(design: SpanDesign, on_top: bool, tension: list[LongBar], compression: list[LongBar]) -> list[Check]:
    code, moments = design.code, design.moments(on_top)
    if moments.uls.max() < 1e-6:
        return []
    area, inset = _steel_at(design, tension, moments.x, on_top)
    far_area, far_inset = _steel_at(design, compression, moments.x, not on_top)
    section = design.section(on_top, moments.x, inset, far_inset)
    resisted = code.resisting_moment(area, far_area, section) * (area > 1e-9)
    # Where no bar is anchored a stress means nothing; the curtailment check fails there.
    concrete, steel = code.service_stresses(moments.sls * (area > 1e-9), area, far_area, section)
    face = "top" if on_top else "bottom"

    def check(rule: str, at: int, formula: str, demand: float, capacity: float, unit: str, strength: bool) -> Check:
        numbers = f"As = {area[at] / CM2:.2f} cm2, d = {mm(section.d[at])} mm"
        numbers += f", A's = {far_area[at] / CM2:.2f} cm2" if far_area[at] > 1e-6 else ""
        width = design.span.width + np.broadcast_to(section.wings, area.shape)[at]
        where = f"{face}, x = {moments.x[at] - design.span.start:.2f} m"
        formula = f"{formula}; {numbers}, b = {mm(width)} mm"
        return Check(rule, code.clause(rule), formula, demand, capacity, unit, strength, where)

    ratios = (moments.uls / np.maximum(resisted, 1e-9)).round(7)
    worst, stressed = int(ratios.argmax()), int(concrete.round(6).argmax())
    checks = []
    for part in _peaks(design, on_top, moments):
        at = int(np.searchsorted(moments.x, part.x[part.peak]))
        least = design.minimum_steel(on_top, float(inset[at]))
        checks.append(check("bending", at, "Mu ≤ MRu", moments.uls[at], resisted[at], "kN.m", True))
        placed = sum(bar_area(bar.diameter) for bar in tension if bar.start <= moments.x[at] <= bar.end)
        checks.append(check("minimum-steel", at, "non-fragility", least, placed, "cm2", False))
        share = design.required_steel(on_top, part, float(inset[at]), float(far_inset[at])).compression_share
        if share:
            formula, limit = "share of Mu on compression steel", code.compression_steel_share
            checks.append(check("compression-steel", at, formula, share, limit, "%", False))
    formula = "Mu shifted by 0.8 h ≤ MRu of the anchored bars"
    checks.append(check("curtailment", worst, formula, moments.uls[worst], resisted[worst], "kN.m", False))
    formula = f"σbc ≤ 0.6 fc28, Mser = {moments.sls[stressed] / KN:.1f} kN.m"
    checks.append(
        check("concrete-stress", stressed, formula, concrete[stressed], code.concrete_stress_limit, "MPa", True)
    )
    if code.limits_cracking:
        at = int(steel.round(5).argmax())
        formula = f"σst, Mser = {moments.sls[at] / KN:.1f} kN.m"
        checks.append(check("steel-stress", at, formula, steel[at], code.steel_stress_limit, "MPa", True))
    return checks


def _peaks(design: SpanDesign, on_top: bool, moments: Moments) -> list[Moments]:
    """Hogging peaks at each support; sagging, and hogging in a cantilever, peak once."""
    if not on_top or design.span.is_cantilever:
        return [moments]
    middle = (design.span.start + design.span.end) / 2
    halves = moments.between(-math.inf, middle), moments.between(middle, math.inf)
    return [half for half in halves if half.uls.max() >= 1e-6]


def _shear(design: SpanDesign, links: Links, d: Metres, least_bar: Metres) -> list[Check]:
    code, span, (x, shear) = design.code, design.span, design.shear
    edges, spacings = link_intervals(design, links)
    density = design.link_density(d)
    needed = np.array([greatest_between(x, density, *interval) for interval in pairwise(edges)])
    worst = int((needed * spacings).round(10).argmax())
    course = f"At = {links.legs} × HA{mm(links.diameter)}"
    stress = f"τu = Vu / (b0 d) = {shear.max() / KN:.1f} kN / ({span.width:.2f} × {d:.3f})"
    strength = (
        f"b0 (τu − {code.concrete_shear:.2f}) / (0.9 fsu) + hangers ≤ At / st; {course}, st = {mm(spacings[worst])} mm"
    )
    widest = code.shear.greatest_spacing(links.area, span.width, d, code.fyk)
    # Nothing thinner than 6 mm is sold.
    thickest = max(code.shear.greatest_link_diameter(span.height, span.width, least_bar), 6 * MM)
    rows = [
        ("shear-stress", stress, shear.max() / (span.width * d), code.shear_stress_limit, "MPa", True),
        ("links", strength, needed[worst], links.area / spacings[worst], "cm2/m", False),
        ("link-spacing", f"st ≤ min(0.9 d, 40 cm, At fe / 0.4 b0); {course}", spacings.max(), widest, "mm", False),
        ("link-diameter", "φt ≤ min(h / 35, b0 / 10, φl)", links.diameter, thickest, "mm", False),
    ]
    return [Check(row[0], code.clause(row[0]), *row[1:]) for row in rows]


def greatest_between(x: Array, values: Array, start: Metres, end: Metres) -> float:
    """A jump at either end belongs to the next interval."""
    start, end = start + 1e-5, end - 1e-5
    return float(max(np.interp((start, end), x, values).max(), values[(x > start) & (x < end)].max(initial=0)))


def _support(design: SpanDesign, side: int, bottom: list[LongBar], d: Metres) -> list[Check]:
    code, face, force = design.code, design.face(side), design.anchored_force(side, d)
    if force <= 0:
        return []
    where = ("left", "right")[side] + " support"
    # Only the end that goes into this support matters here.
    held = (face, math.inf) if side else (-math.inf, face)
    anchored = sum(bar_area(bar.diameter) * bar.developed(np.array([face]), code, held)[0] for bar in bottom)
    formula = f"Vu + Mu / 0.9 d ≤ anchored As fsu, anchored As = {anchored / CM2:.2f} cm2"
    checks = [
        Check("end-anchorage", code.clause("end-anchorage"), formula, force, anchored * code.fyd, "kN", where=where)
    ]
    if design.is_pinned_end(side):
        bearing = max([1e-3, *(bar.end - face if side else face - bar.start for bar in bottom)]) - 0.02
        stress = code.shear.bearing_stress(design.face_shear(side), design.span.width, max(bearing, 1e-3), d)
        formula, limit = f"2 Vu / (a b0), a = {mm(bearing)} mm", code.shear.bearing_stress_limit(code.fck)
        checks.append(Check("bearing-strut", code.clause("bearing-strut"), formula, stress, limit, "MPa", where=where))
    return checks
