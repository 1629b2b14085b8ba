"""The line of a stair's main bars in its section: along a face, across a re-entrant corner, and into a support."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry

from rcbim.codes import Code
from rcbim.design.plate import Mesh
from rcbim.model.geometry import close_gaps, union
from rcbim.model.stairs import StairSpan, Stretch
from rcbim.model.units import CM, MM, Array, Metres, round_down

_PARALLEL = 0.02


def chains_of(span: StairSpan, on_top: bool) -> list[list[Stretch]]:
    """The stretches that one bar can follow. It never follows a corner that its pull would burst."""
    chains = [[span.stretches[0]]]
    for before, after in pairwise(span.stretches):
        if (after.slope - before.slope) * (-1 if on_top else 1) > _PARALLEL:
            chains[-1].append(after)
        else:
            chains.append([after])
    return chains


def face_paths(span: StairSpan, mesh: Mesh, on_top: bool, code: Code) -> list[Array]:
    """For each chain, the bar's corners as (x, z), from left to right."""
    room = _waist(span).buffer(-mesh.inset + 1.5 * MM)
    anchorage, radius = code.anchorage_length(mesh.diameter), code.bend_radius(mesh.diameter)

    def point(stretch: Stretch, x: Metres) -> Array:
        return np.array([x, stretch.level(x, mesh.inset, on_top)])

    def ending(own: Stretch, way: int) -> list[Array]:
        index, start = span.stretches.index(own) + way, point(own, (own.start + own.end) / 2)
        if 0 <= index < len(span.stretches):
            other = span.stretches[index]
            before, after = (own, other)[::way]
            from_x, onward = _meeting(before, after, mesh, on_top), [other.slope]
        else:
            support = span.supports[0 if way < 0 else -1]
            from_x, onward = support.end if way < 0 else support.start, [0.0]
            if abs((own.start, own.end)[way > 0] - support.position) > 0.5:
                from_x = (own.start, own.end)[way > 0]
        heading = way * np.array([math.cos(own.slope), math.sin(own.slope)])
        wanted = way * (from_x - start[0]) / math.cos(own.slope) + anchorage
        square = np.array([-heading[1], heading[0]]) * way * (-1 if on_top else 1)
        turns = [way * np.array([math.cos(slope), math.sin(slope)]) for slope in onward]
        return _anchored(
            room, start, heading, wanted, [*turns, square, np.array([0, 1.0]), np.array([0, -1.0])], radius
        )

    paths = []
    for chain in chains_of(span, on_top):
        kinks = [point(a, _meeting(a, b, mesh, on_top)) for a, b in pairwise(chain)]
        paths.append(np.array([*ending(chain[0], -1)[::-1], *kinks, *ending(chain[-1], 1)]).round(4))
    return paths


def _waist(span: StairSpan) -> Geometry:
    """The concrete less the steps."""
    steps, (left, _, right, _) = [], span.profile.bounds
    for flight in (stretch for stretch in span.stretches if stretch.slope):
        ends = [(x, flight.level(x, on_top=True)) for x in (flight.start - 1, flight.end + 1)]
        middle = flight.level((flight.start + flight.end) / 2)
        floor = max((s.soffit + s.thickness for s in span.stretches if not s.slope and s.soffit < middle), default=-1e3)
        above = shapely.Polygon([*ends, *((x, z + 0.4) for x, z in ends[::-1])])
        steps.append(above & shapely.box(left + 0.25, floor, right - 0.25, 1e3))
    return close_gaps(union([span.concrete - (union(steps) & span.profile.buffer(MM))]), 2 * MM)


def _meeting(before: Stretch, after: Stretch, mesh: Mesh, on_top: bool) -> Metres:
    """The x at which the bars of two stretches meet."""
    turn, x = math.tan(before.slope) - math.tan(after.slope), before.end
    gap = after.level(x, mesh.inset, on_top) - before.level(x, mesh.inset, on_top)
    return x + gap / turn if abs(turn) > _PARALLEL else x


def _reach(room: Geometry, start: Array, heading: Array, length: Metres) -> Metres:
    outside = shapely.LineString([start, start + heading * length]) - room
    return length if outside.is_empty else float(outside.distance(shapely.Point(start)))


def _anchored(
    room: Geometry, start: Array, heading: Array, wanted: Metres, turns: list[Array], radius: Metres
) -> list[Array]:
    """Straight on while there is room, and then the turn that anchors most. The first is preferred."""
    straight = round_down(_reach(room, start, heading, max(wanted, 0.1)), 5 * MM)
    corner, options = start + heading * straight, list[tuple[float, int, list[Array]]]()
    for turn in turns if straight < wanted - CM else ():
        angle = math.acos(np.clip(heading @ turn, -1, 1))
        least = radius * math.tan(angle / 2) + 0.02
        for back in (0.0, CM, 2 * CM) if 0.2 < angle < 2.2 and straight > least + 2 * CM else ():
            at = corner - heading * back
            leg = round_down(_reach(room, at, turn, max(wanted - straight + back + radius / 2, least + 0.04)), CM)
            if leg >= least:
                options.append((-round(min(leg - back, wanted - straight), 1), len(options), [at, at + turn * leg]))
    return min(options, key=lambda option: option[:2])[2] if options else [corner]
