"""The cadres, étriers and épingles of a beam."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcbim.design.beam import SpanDesign
from rcbim.design.beam_checks import Links, greatest_between, link_intervals
from rcbim.detailing import shapes
from rcbim.detailing.beam_runs import Run
from rcbim.detailing.imposed import imposed_mesh
from rcbim.detailing.link_layout import lay_out_links, series_of
from rcbim.detailing.shapes import Bar, vector
from rcbim.model.bars import DIAMETERS, Placement, Role, bar_area
from rcbim.model.outcomes import LinkChain
from rcbim.model.units import Metres

_COMFORTABLE: Metres = 0.10
"""Closer links are slow to fix and to pour through."""
_FIXING_COST = 1.2e-5
"""Of each piece, as a volume of steel."""
_SIDEWAYS, _UPWARD, _DOWNWARD = (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, -1.0)


@dataclass(frozen=True)
class Course:
    """A cadre, and what holds each inner bar: nothing, an épingle (1 leg) or an étrier (2 legs)."""

    diameter: Metres
    inner_bars: int
    inner_legs: int
    cost: float = 0.0

    @property
    def legs(self) -> int:
        return 2 + self.inner_bars * self.inner_legs

    def leg_spacing(self, width: Metres, cover: Metres) -> Metres:
        return (width - 2 * cover - self.diameter) / (1 + self.inner_bars * bool(self.inner_legs))


def link_diameters(designs: Sequence[SpanDesign]) -> list[Metres]:
    code = designs[0].code
    thickest = min(code.shear.greatest_link_diameter(d.span.height, d.span.width, 0.012) for d in designs)
    imposed = imposed_mesh(code, "links")
    return [imposed.diameter] if imposed else list(code.sizes(0.0, thickest))


def choose_course(design: SpanDesign, diameter: Metres, across: int, d: Metres, hold_all: bool = False) -> Course:
    span, code = design.span, design.code
    density = design.link_density(d)
    may_be_bare = across == 3 and span.width <= 0.3 + 1e-6 and not hold_all
    may_be_bare &= span.width - 2 * code.cover - diameter <= code.shear.greatest_leg_spacing(span.height, d)
    options = []
    for inner_legs in (0,) if across == 2 else (0, 1, 2) if may_be_bare else (1, 2):
        course = Course(diameter, across - 2, inner_legs)
        area = course.legs * bar_area(diameter)
        widest = code.shear.greatest_spacing(area, design.web(d))
        spacings = np.minimum(area / np.maximum(density, 1e-9), widest)
        steel = area * span.height + 2 * bar_area(diameter) * span.width
        each = steel + _FIXING_COST * (1 + course.inner_bars * bool(inner_legs))
        crowding = max(1.0, min(_COMFORTABLE, widest) / spacings.min()) ** 3
        options.append(replace(course, cost=round(float(each * span.length * np.mean(1 / spacings) * crowding), 12)))
    return min(options, key=lambda course: course.cost)


def space_links(design: SpanDesign, course: Course, d: Metres, widest: Metres = math.inf) -> tuple[LinkChain, Links]:
    span, code = design.span, design.code
    area, x, density = course.legs * bar_area(course.diameter), design.shear[0] - span.start, design.link_density(d)

    def allowed(start: Metres, end: Metres) -> Metres:
        return area / max(greatest_between(x, density, start, end), 1e-9)

    widest = min(widest, code.shear.greatest_spacing(area, design.web(d)))
    at_tip = code.cover + 3 * course.diameter
    tips = None if span.left else at_tip, None if span.right else at_tip
    chain = lay_out_links(span.length, allowed, widest, series_of(code.settings), not span.point_loaded, tips)
    if imposed := imposed_mesh(code, "links"):
        chain = lay_out_links(span.length, lambda *_: imposed.pitch, imposed.pitch, [imposed.pitch], False, tips)
    holds_all = not course.inner_bars or bool(course.inner_legs)
    links = Links(
        course.diameter,
        course.legs,
        chain.positions + span.start,
        holds_all,
        course.leg_spacing(span.width, code.cover),
    )
    spacings = link_intervals(design, links)[1]
    resistances = code.shear.resisted_shear(area / spacings, design.web(d))
    return replace(chain, positions=links.positions, resistances=resistances), links


def link_bars(design: SpanDesign, course: Course, links: Links, runs: Sequence[Run]) -> list[Bar]:
    span, code, size = design.span, design.code, course.diameter
    width, height = (round(side - 2 * code.cover, 3) for side in (span.width, span.height))
    own = [run for run in runs if run.design is design]
    lanes = next(run.lanes for run in own if run.role is Role.BOTTOM and run.layer == 0)
    cadre = shapes.cadre(width, height, size, code)
    inner_role, inner_shape = (Role.ETRIER, shapes.etrier) if course.inner_legs == 2 else (Role.EPINGLE, shapes.epingle)
    inner = inner_shape(height, size, code)
    across = shapes.epingle(width, DIAMETERS[0], code)
    bars = []
    for i, x in enumerate(links.positions):
        # The hooks go on the face that has no inner layers for their tails to cross.
        crowded = {run.on_top for run in runs if run.layer and run.start - 0.03 < x < run.end + 0.08}
        hooks = _DOWNWARD if crowded == {True} else _UPWARD
        at = Placement(vector((x, span.offset, -span.height / 2)), _SIDEWAYS, hooks)
        bars.append(Bar(Role.CADRE, cadre, at, design.index))
        # Beside the cadre, on the side of mid-span.
        beside = (1 if x < (span.start + span.end) / 2 else -1) * 2.4 * size
        for y in lanes[1:-1] if course.inner_legs else ():
            at = Placement(vector((x + beside, y, -span.height / 2)), _UPWARD, _SIDEWAYS)
            bars.append(Bar(inner_role, inner, at, design.index))
        # The skin bars are tied across at every third cadre.
        for run in (run for run in own if run.role is Role.SKIN) if i % 3 == min(1, len(links.positions) - 1) else ():
            at = Placement(vector((x - beside * 0.7, span.offset, run.z)), _SIDEWAYS, _UPWARD)
            bars.append(Bar(Role.EPINGLE, across, at, design.index))
    return bars
