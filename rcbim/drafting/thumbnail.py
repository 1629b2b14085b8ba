"""One small cut through a cage, for the calculation note."""

import numpy as np
import shapely

from rcbim.drafting.canvas import Canvas
from rcbim.drafting.views import View, section_callouts
from rcbim.drafting.wording import Words
from rcbim.model.foundations import Cap, Strip
from rcbim.model.members import BeamLine, Pad
from rcbim.model.outcomes import Cage
from rcbim.model.plates import Wall
from rcbim.model.stairs import StairSpan
from rcbim.model.units import Metres

_SIZE = 45.0
Bounds = tuple[Metres, Metres, Metres, Metres]


def thumbnail(cage: Cage, zone: int, words: Words) -> Canvas:
    """`zone` is the span of a beam."""
    across, up, at, bounds = _plane(cage, zone)
    window = shapely.box(*bounds)
    view = View(across, up, 1000 * max(bounds[2] - bounds[0], 2 * (bounds[3] - bounds[1])) / (2 * _SIZE))
    if isinstance(cage.member, StairSpan):
        cut = cage.member.profile
    else:
        cut = cage.concrete.plan_through(at - 0.01, at + 0.01) if up == 1 else cage.concrete.cut(view.depth, at)
    view.outline("concrete", cut & window)
    found = view.cut(cage.bar_sets, at + 1e-4, window)
    for bar_set in cage.bar_sets:
        depths = bar_set.centrelines[..., view.depth]
        gaps = np.where(np.ptp(depths, axis=1) < 0.05, np.abs(depths.mean(axis=1) - at), np.inf)
        if gaps.min() <= 0.51 * (bar_set.spacing or 0.4):
            view.bars(bar_set, only=np.flatnonzero(gaps < gaps.min() + 0.012).tolist(), window=window.buffer(0.001))
    if isinstance(cage.member, BeamLine | tuple):
        view.callouts(section_callouts(found, words), float(view.paper(bounds[2])) + 5)
    view.dimension(bounds[:2], (bounds[2], bounds[1]), -6)
    view.dimension(bounds[:2], (bounds[0], bounds[3]), -3, upright=True)
    return view.canvas


def _plane(cage: Cage, zone: int) -> tuple[int, int, Metres, Bounds]:
    """The axes across and up the paper, the place of the cut on the third, and what it shows."""
    member = cage.member
    if isinstance(member, BeamLine):
        span = member.spans[zone]
        x = span.start + span.length * (0.5 if not span.is_cantilever else 0.1 if span.left else 0.9)
        return 1, 2, x, (span.offset - span.width / 2, -span.height, span.offset + span.width / 2, 0.0)
    if isinstance(member, tuple):
        return 0, 1, 0.55 * member[0].prism.height, member[0].prism.section.plan.bounds
    if isinstance(member, StairSpan):
        return 0, 2, 0.0, member.profile.bounds
    if isinstance(member, Wall):
        left, _, right, top = member.elevation.bounds
        return 0, 1, min(1.2, top / 2), (left, -member.thickness / 2, min(right, left + 1.0), member.thickness / 2)
    element = cage.elements[0]
    plan, (bottom, top) = cage.axes.plan_inward(element.solid.footprint), (z - cage.axes.z for z in element.heights)
    (left, low, right, high), inside = plan.bounds, plan.representative_point()
    if isinstance(member, Strip):
        return 1, 2, inside.x, (low, bottom, high, top)
    if isinstance(member, Pad | Cap):
        return 0, 2, (low + high) / 2 + 0.01, (left, bottom, right, top)
    edge = (plan & shapely.LineString([(left, inside.y), (right, inside.y)])).bounds[0]
    return 0, 2, inside.y, (edge, bottom, min(edge + 1.5, right), top)
