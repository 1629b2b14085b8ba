"""The bars that frame a wall and its openings."""

from collections.abc import Iterator

import numpy as np
import shapely

from rcbim.design.lintel import LintelDesign
from rcbim.detailing import shapes
from rcbim.detailing.fit import Finding
from rcbim.detailing.lanes import Chord, Layer, chords, spread, straight_edges, within
from rcbim.detailing.shapes import Bar, legged, vector
from rcbim.detailing.wall_frame import EDGE_BAR, WallFrame
from rcbim.model.bars import DIAMETERS, Placement, Role, bar_area
from rcbim.model.checks import all_pass
from rcbim.model.geometry import grow
from rcbim.model.units import CM, Array, Metres, mm, round_down, round_up, shown

_IN_FROM_EDGE: Metres = 0.025
"""Beyond the cover, which puts a bar inside the U that closes the edge."""


def edge_bars(frame: WallFrame) -> Iterator[Bar]:
    """At ends and jambs, under sills, at each floor, and across the corners of openings."""
    code, cover = frame.code, frame.code.slab_cover
    anchorage, core = round_up(code.anchorage_length(EDGE_BAR), 0.05), grow(frame.room, -_IN_FROM_EDGE)
    limits = frame.wider & shapely.box(-9, CM, 1e3, frame.top)
    soffits = {round(lintel.bottom + cover + EDGE_BAR / 2 + _IN_FROM_EDGE, 2) for lintel in frame.wall.lintels}
    edges = list(straight_edges(core))
    for start, end in edges:
        run = np.abs(end - start)
        axis = int(run[1] > run[0])
        if run[1 - axis] > 1e-3 or run[axis] < 0.25:
            continue
        chord = Chord(round(start[1 - axis], 4), *sorted((start[axis], end[axis])))
        if axis == 0 and (end[0] > start[0]) and (chord.lane < 0.15 or round(chord.lane, 2) in soffits):
            continue
        yield from _pair(frame, Role.EDGE if axis else Role.TIE, EDGE_BAR, axis, chord, limits, anchorage)
    for floor in (z for z in frame.wall.floors if z < frame.wall.elevation.bounds[3] - 0.3):
        for chord in chords(frame.room, 0, [round(floor - 0.08, 4)]):
            yield from _pair(frame, Role.TIE, EDGE_BAR, 0, chord, limits, anchorage)
    for (a, corner), (b, c) in zip(edges, edges[1:] + edges[:1], strict=True) if len(frame.faces) > 1 else ():
        yield from _diagonal(frame, a, corner, c if np.allclose(b, corner) else _following(edges, corner), anchorage)


def lintel_bars(frame: WallFrame) -> tuple[list[Bar], Finding]:
    code, bars, finding = frame.code, list[Bar](), Finding()
    for lintel in frame.wall.lintels:
        design, where = LintelDesign(lintel, frame.wall.thickness, code), f"lintel at x = {lintel.start:.2f} m"
        inset, count = code.slab_cover + EDGE_BAR / 2 + _IN_FROM_EDGE, len(frame.faces)
        room = 2 * frame.level(1, 2, 0.0) - 0.02 if count > 1 else 0.03
        sizes, areas = [size for size in DIAMETERS[2:-1] if 2 * size <= room] or [EDGE_BAR], []
        # The tie at the top of the wall is also the top steel of a lintel that needs little.
        for on_top, z in ((False, lintel.bottom + inset), (True, lintel.bottom + design.height - inset - 0.02)):
            size = next((size for size in sizes if count * bar_area(size) >= design.steel(on_top)), sizes[-1])
            chord, reach = Chord(round(z, 4), lintel.start, lintel.end), round_up(code.anchorage_length(size), 0.05)
            laid = list(_pair(frame, Role.LINTEL, size, 0, chord, frame.wider, reach))
            if on_top and design.height < 2 * inset + 0.05:
                laid, size = [], EDGE_BAR
            areas.append(count * bar_area(size) * (bool(laid) or on_top))
            bars += laid
        links = _links(frame, design, design.link_density(areas[0])) if count > 1 else []
        density = 2 * bar_area(links[0].shape.diameter) / links[0].spacing if links and links[0].spacing else 0.0
        bars += links
        finding.checks += design.checks((areas[0], areas[1]), density, where)
        finding.facts.append(
            shown(name=where, span_m=design.span, h_mm=design.height, M_uls_kNm=design.moment, As_provided_cm2=areas[0])
        )
    if not all_pass(finding.checks):
        finding.remedy = (
            f"it needs a deeper lintel, a narrower opening or a wall thicker than {mm(frame.wall.thickness)} mm"
        )
    return bars, finding


def _pair(
    frame: WallFrame, role: Role, size: Metres, axis: int, chord: Chord, room: shapely.Geometry, reach: Metres
) -> Iterator[Bar]:
    """A bar at each face, anchored beyond the chord where there is concrete."""
    if whole := within(chord, chords(room, axis, [chord.lane]), reach, reach):
        for face in frame.faces:
            layer = Layer(role, size, 2 * axis, 2 - 2 * axis, frame.level(face, 2 - axis, size), frame.code)
            yield from layer.bars(whole)


def _following(edges: list[tuple[Array, Array]], corner: Array) -> Array:
    return next(end for start, end in edges if np.allclose(start, corner))


def _diagonal(frame: WallFrame, before: Array, corner: Array, after: Array, anchorage: Metres) -> Iterator[Bar]:
    """At mid-thickness, across the crack that starts at a re-entrant corner."""
    lengths = [float(np.hypot(*leg)) for leg in (corner - before, after - corner)]
    incoming, outgoing = (corner - before) / lengths[0], (after - corner) / lengths[1]
    if min(lengths) < 0.5 or incoming[0] * outgoing[1] - incoming[1] * outgoing[0] > -0.7:
        return
    heading = (incoming + outgoing) / np.hypot(*(incoming + outgoing))
    line = shapely.LineString([corner - heading * anchorage, corner + heading * anchorage]) & frame.room
    if line.geom_type == "LineString" and line.length > anchorage:
        start, length = min(line.coords, key=lambda point: heading @ point), round_down(line.length, 0.1)
        at = Placement(vector((start[0], 0, start[1])), vector((heading[0], 0, heading[1])), (0.0, 1.0, 0.0))
        yield Bar(Role.TRIMMER, legged(length, EDGE_BAR, (0.0, 0.0), 0.0), at)


def _links(frame: WallFrame, design: LintelDesign, density: float) -> list[Bar]:
    """In the plane of the vertical bars."""
    code, lintel, height = frame.code, design.lintel, round_down(design.height - 2 * frame.code.slab_cover - CM, CM)
    if not density or height < 0.08:
        return []
    for size in DIAMETERS[:3]:
        area = 2 * bar_area(size)
        pitch = max(round_down(min(area / density, code.shear.greatest_spacing(area, design.web), 0.25), CM), 0.06)
        if pitch >= 0.1:
            break
    width = round(frame.wall.thickness - 2 * (code.slab_cover + frame.horizontal.diameter), 3)
    shape, z = shapes.cadre(width, height, size, code), lintel.bottom + code.slab_cover + height / 2 + 0.005
    lanes = spread(lintel.start, lintel.end, pitch)
    return [Bar(Role.CADRE, shape, Placement(vector((x, 0, z)), (0, 1, 0), (0, 0, 1)), 0, pitch) for x in lanes]
