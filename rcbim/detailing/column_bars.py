"""The bars of one lift of a column: main bars, ties, and the starters that come up into it."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from rcbim.design.long_bars import CRANK_SLOPE, hook_gain
from rcbim.detailing import shapes
from rcbim.detailing.column_choice import ColumnCage
from rcbim.detailing.fit import COVER_TOLERANCE
from rcbim.detailing.shapes import Bar, through, upright, vector
from rcbim.model.bars import BarShape, Placement, Role
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Winged
from rcbim.model.units import CM, MM, Array, Metres, round_down, round_up, steps_to_cover

_FIRST_TIE: Metres = 0.05
_DEEPEST_INSET: Metres = 0.15
_ALONG_X, _ALONG_Y = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)


@dataclass(frozen=True)
class Starters:
    bars: list[Bar]
    anchored: Metres
    """Their developed length below the lift."""
    straight: Metres
    """The part of it above any bend."""


def room_plan(cage: ColumnCage) -> shapely.Geometry:
    """The concrete that the cage needs round it."""
    return cage.section.plan.buffer(-cage.cover).buffer(cage.cover - COVER_TOLERANCE + MM)


def lap_between(lower: ColumnCage, upper: ColumnCage) -> Metres:
    return max(lower.lap, upper.lap)


def main_bars(cage: ColumnCage, bottom: Metres, top: Metres, above: ColumnCage | None, zone: int) -> list[Bar]:
    """Ending at `top`, or cranked in just under it to stand a lap inside the cage above."""
    size, radius = cage.bars.diameter, cage.code.bend_radius(cage.bars.diameter)
    places, inward = cage.positions()
    length = top - bottom
    if above is None:
        bars, tail = [], cage.head_tail
        for place, way, own in zip(places, inward, cage.bars.diameters, strict=True):
            # The hooks of the corners chase each other round. Those of the faces cross under them.
            end = round_down(length, CM) - cage.head_step * (0 if not tail or way.all() else 1 + bool(way[0]))
            points = [(0, 0), (end - size / 2, 0), (end - size / 2, radius + tail)] if tail else [(0, 0.0), (end, 0.0)]
            turn = math.radians(32 if way.all() else 12) * bool(tail)
            heading = way * math.cos(turn) + way[::-1] * (1, -1) * math.sin(turn)
            bars.append(Bar(Role.MAIN, through(float(own), points, radius), upright(place, bottom, heading), zone))
        return bars
    # One offset serves corner and face bars alike, so that they share a mark.
    offset = round_up((size + above.bars.diameter) / 2 + max(above.inset - cage.inset, 0) * 2**0.5, 5 * MM)
    start = max(length - CRANK_SLOPE * offset - _FIRST_TIE, length / 2)
    end = round_up(length + lap_between(cage, above), CM)
    points = [(0, 0), (start, 0), (length - _FIRST_TIE, offset), (end, offset)]
    return [
        Bar(Role.MAIN, through(float(own), points, radius), upright(place, bottom, way), zone)
        for place, way, own in zip(places, inward, cage.bars.diameters, strict=True)
    ]


def close_zones(cage: ColumnCage, lap: Metres, joint: Metres) -> tuple[Metres, Metres]:
    """The lengths at the foot and at the head that have closer ties."""
    if cage.end_tie_spacing == cage.tie_spacing:
        return lap, 0.0
    side = max(cage.section.size_x, cage.section.size_y)
    return max(lap, side) + _FIRST_TIE, joint + side


def tie_levels(
    cage: ColumnCage, bottom: Metres, top: Metres, zones: tuple[Metres, Metres]
) -> list[tuple[Metres, Metres]]:
    """Each tie's level and the spacing of its zone: at least three at the foot, then evenly to the head."""
    first, last, (foot, head) = bottom + _FIRST_TIE, top - _FIRST_TIE * (1 + isinstance(cage.section, Winged)), zones
    levels, close = [(first, cage.tie_spacing)], cage.end_tie_spacing
    if head and last - first < foot + head + cage.tie_spacing:
        return _evenly(levels, last, close)
    if foot and last - first > foot:
        gaps = steps_to_cover(foot - _FIRST_TIE, close) if head else steps_to_cover(foot - 2 * _FIRST_TIE, close)
        step = close if head else round_down((foot - 2 * _FIRST_TIE) / max(gaps, 2), CM)
        levels = [(first + i * step, step) for i in range(max(gaps, 2) + 1)]
    at_head = (
        [(last - i * close, close) for i in range(steps_to_cover(head - _FIRST_TIE, close), -1, -1)] if head else []
    )
    at_head = [level for level in at_head if level[0] > levels[-1][0] + _FIRST_TIE]
    return _evenly(levels, at_head[0][0] if at_head else last, cage.tie_spacing) + at_head[1:]


def _evenly(levels: list[tuple[Metres, Metres]], last: Metres, widest: Metres) -> list[tuple[Metres, Metres]]:
    start = levels[-1][0]
    if last - start < _FIRST_TIE:
        return levels
    count = steps_to_cover(last - start, widest)
    spacing = min(round_up((last - start) / count, 5 * MM), widest)
    if len(levels) == 1:
        levels = [(start, spacing)]
    return levels + [(min(start + i * spacing, last), spacing) for i in range(1, count + 1)]


def ties(cage: ColumnCage, levels: list[tuple[Metres, Metres]], zone: int, inset: Metres = 0.0) -> list[Bar]:
    """A cadre or a hoop at each level, and an épingle across each pair of bars that no corner holds."""
    code, section, size = cage.code, cage.section, cage.tie
    course: list[tuple[Role, BarShape, Array, bool]] = []
    places, inward = cage.positions()
    limbs = section.limbs if isinstance(section, Winged) else (section.plan.bounds,)
    for i, (low, high) in enumerate(np.reshape(limbs, (-1, 2, 2))):
        (width, depth), (x0, y0) = (high - low - 2 * (cage.cover + inset)).round(3).tolist(), (low + high) / 2
        lift = 5.5 * size * i
        if section.round:
            course.append((Role.HOOP, shapes.hoop(width, size, code), np.zeros(3), False))
            continue
        course.append((Role.CADRE, shapes.cadre(width, depth, size, code), np.array([x0, y0, lift]), False))
        across_x, across_y = shapes.epingle(width, size, code), shapes.epingle(depth, size, code)
        for (x, y), way in zip(places, inward, strict=True) if not inset else ():
            at_start = np.abs((x, y) - low - cage.inset) < 2 * MM
            if tuple(way) == (0, 1) and at_start[1] and low[0] < x < high[0] and (len(limbs) == 1 or depth < width):
                course.append((Role.EPINGLE, across_y, np.array([x, y0, lift + 1.7 * size]), True))
            elif tuple(way) == (1, 0) and at_start[0] and low[1] < y < high[1] and (len(limbs) == 1 or width < depth):
                course.append((Role.EPINGLE, across_x, np.array([x0, y, lift - 1.7 * size]), False))
    return [
        Bar(
            role,
            shape,
            Placement(vector(at + np.array([0, 0, z])), *((_ALONG_Y, _ALONG_X) if turned else (_ALONG_X, _ALONG_Y))),
            zone,
            pitch,
        )
        for role, shape, at, turned in course
        for z, pitch in levels
    ]


def starters(
    cage: ColumnCage, level: Metres, rise: Metres, lapped: Metres, mat: Metres | None, concrete: Concrete, zone: int
) -> Starters | None:
    """Bars from `rise` above `level` down to a lap under `lapped`, or to the `mat` of a pad.

    They stand just inside the main bars, or as much further in as a joint narrower than the column needs.
    """
    size, radius = cage.bars.diameter, cage.code.bend_radius(cage.bars.diameter)
    clearance = size / 2 + cage.cover - COVER_TOLERANCE
    corners, inward = cage.positions()
    options = []
    for extra in np.arange(0, min(_DEEPEST_INSET, cage.section.least / 2 - cage.inset - 3 * size), 0.01).tolist() or [
        0.0
    ]:
        inset = (size if cage.section.round else 0.75 * size) + extra
        places = corners * (1 - inset / np.abs(corners).max(axis=0))
        if isinstance(cage.section, Winged):
            places = corners + inward * inset
        if not cage.section.round:
            places += inward * (np.abs(inward).sum(axis=1) == 1)[:, None] * 0.25 * size
        # Bars that lap apart need that much more length (A.6.1,223).
        wanted = level - lapped + cage.lap + extra if mat is None else level - mat
        hull = shapely.multipoints(places).convex_hull
        hull = shapely.minimum_bounding_circle(hull) if cage.section.round else hull
        ring = hull.buffer(clearance + cage.tie + MM)
        if isinstance(cage.section, Winged):
            ring &= cage.section.plan.buffer(-inset)
        floor = concrete.reach_vertically(level + rise, level - wanted - cage.cover, ring) + cage.cover
        options.append((round_down(level - floor, CM), wanted, extra, inset, places))
        if options[-1][0] > wanted - CM:
            break
    depth, wanted, extra, inset, places = max(options, key=lambda option: round(option[0] - option[2], 1))
    if depth < 0.05:
        return None
    rise = rise and round_up(rise + extra, CM)
    inward = inward / np.hypot(*inward.T)[:, None]
    foot, knee = round_up(radius + 10 * size, 0.05), size / 2 - depth
    straight = (mat is None and depth > wanted - CM) or depth < radius + 2 * size
    toes = {way: np.c_[places + inward * way * foot, np.full(len(places), level + knee)] for way in (-1, 1)}
    way = next((way for way in toes if not straight and not concrete.lacks_cover(toes[way], clearance).any()), 0)
    shape = through(size, ((knee, way * foot), (knee, 0), (rise, 0)) if way else ((-depth, 0), (rise, 0)), radius)
    bars = [Bar(Role.STARTER, shape, upright(place, level, to), zone) for place, to in zip(places, inward, strict=True)]
    # Ties hold them where no cage does: in a pad, or through a narrow joint.
    bare = depth - radius - _FIRST_TIE if mat is not None else level - lapped
    if bare > 0.15:
        gaps = steps_to_cover(bare - _FIRST_TIE, cage.tie_spacing if mat is None else 0.4)
        spacing = round_down((bare - _FIRST_TIE) / gaps, CM)
        bars += ties(cage, [(level - _FIRST_TIE - i * spacing, spacing) for i in range(gaps + 1)], zone, inset)
    hook = hook_gain(size, foot - radius, cage.code) if way else 0.0
    straight_part = depth - (level - lapped)
    return Starters(bars, min(shape.cut_length - rise - (level - lapped), straight_part + hook), straight_part)
