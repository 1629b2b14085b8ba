"""Checks of a span on its bars as placed: real depth, real anchorage, real link spacing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rcbim.codes import Code
from rcbim.codes.rules import Web
from rcbim.design.beam import SpanDesign
from rcbim.design.beam_faces import Face, deflection_of
from rcbim.design.long_bars import LongBar
from rcbim.model.bars import bar_area
from rcbim.model.checks import Check
from rcbim.model.units import CM2, MM, Array, Metres, SquareMetres, mm


@dataclass(frozen=True, eq=False)
class Links:
    diameter: Metres
    legs: int
    positions: Array
    holds_every_bar: bool
    leg_spacing: Metres

    @property
    def area(self) -> SquareMetres:
        return self.legs * bar_area(self.diameter)


def link_intervals(design: SpanDesign, links: Links) -> tuple[Array, Array]:
    """The edges of the intervals from face to face, and the spacing that each stands for."""
    edges = np.r_[design.span.start, links.positions, design.span.end]
    spacings = np.diff(edges)
    # The first link is half a spacing from the face. Past the last link of a tip there is only cover.
    for side, neighbour in ((0, 1), (1, -2)):
        spacings[-side] = 2 * spacings[-side] if design.support(side) else spacings[neighbour]
    return edges, spacings


def span_checks(
    design: SpanDesign, bars: Sequence[LongBar], links: Links, d: Metres
) -> tuple[list[Check], list[Array]]:
    """And for each face, its stations and the moment that it resists."""
    own = [bar for bar in bars if bar.end > design.span.extent[0] and bar.start < design.span.extent[1]]
    widest = link_intervals(design, links)[1].max()
    tied = [
        b for b in own if links.holds_every_bar and design.code.compression_bar_tie_spacing(b.diameter) >= widest - MM
    ]
    bottom, top = (Face(design, on_top, own, tied, links.diameter) for on_top in (False, True))
    checks = [
        *bottom.checks(),
        *top.checks(),
        *deflection_of(bottom, top, bars),
        *_shear(design, links, d, min(bar.diameter for bar in own)),
        *(check for side in (0, 1) for check in _support(design, side, [bar for bar in own if not bar.on_top], d)),
    ]
    resisted = [np.array([face.moments.x, sign * face.resistance[0]]) for face, sign in ((bottom, 1), (top, -1))]
    return [replace(check, where=f"{design.name}, {check.where}".rstrip(", ")) for check in checks], resisted


def link_checks(
    code: Code, web: Web, links: Links, needed: float, spacings: tuple[Metres, Metres], bar: Metres
) -> list[Check]:
    """`spacings` are that where `needed` is tightest, and the widest. `bar` is the thinnest that the links hold."""
    rules, course = code.shear, f"{links.legs} legs of {mm(links.diameter)} mm"
    numbers = f"{rules.link_numbers(web)}; {course} at {mm(spacings[0])} mm"
    # Nothing thinner than 6 mm is sold.
    thickest, across = (
        max(rules.greatest_link_diameter(web.h, web.b, bar), 6 * MM),
        rules.greatest_leg_spacing(web.h, web.d),
    )
    return [
        rules.strut_check(web),
        code.detail("links", needed, links.area / spacings[0], "cm2/m", numbers),
        code.detail("link-spacing", spacings[1], rules.greatest_spacing(links.area, web), "mm", course),
        code.detail("link-diameter", links.diameter, thickest, "mm"),
        *([code.detail("leg-spacing", links.leg_spacing, across, "mm")] if across < math.inf else []),
    ]


def _shear(design: SpanDesign, links: Links, d: Metres, least_bar: Metres) -> list[Check]:
    edges, spacings = link_intervals(design, links)
    density = design.link_density(d, links.legs)
    needed = np.array([greatest_between(design.shear[0], density, *interval) for interval in pairwise(edges)])
    worst = int((needed * spacings).round(10).argmax())
    checks = link_checks(design.code, design.web(d), links, needed[worst], (spacings[worst], spacings.max()), least_bar)
    return checks + ([design.code.shear.torsion_check(design.web(d), design.torsion.stress)] if design.torsion else [])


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
    numbers = f"anchored As = {anchored / CM2:.2f} cm2"
    checks = [code.check("end-anchorage", force, anchored * code.fyd, "kN", numbers, where=where)]
    if design.is_pinned_end(side):
        bearing = max([1e-3, *(bar.end - face if side else face - bar.start for bar in bottom)]) - 0.02
        checks.append(
            replace(code.shear.bearing_check(design.face_shear(side), design.web(d), max(bearing, 1e-3)), where=where)
        )
    return checks
