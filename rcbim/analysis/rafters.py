"""Sloping beams. Each spans on its own, with upright reactions."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely.affinity

from rcbim.analysis.carriers import is_column
from rcbim.analysis.paths import LoadPaths
from rcbim.analysis.spanners import Found, Run, Spanner, bearings, cast_concrete, core_of, heights_at, hold
from rcbim.codes import Code
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH, long_box
from rcbim.model.members import BeamLine, Envelope, Envelopes, Piece, Span, Support
from rcbim.model.meshes import side_cut

_STEEPEST = math.radians(40)


def find_rafters(paths: LoadPaths, code: Code) -> Found:
    found = Found()
    for beam in paths.building.neighbours.elements:
        if beam.kind is Kind.BEAM and beam.is_concrete and not beam.prism and not beam.obstacle:
            if isinstance(run := _run(beam, paths), str):
                found.obstacles[beam] = run
            else:
                found.spanners.append(Spanner([run], (beam,), code))
    return found


def rafter_line(rafter: Spanner) -> BeamLine:
    """In axes along its upper face."""
    (run,), (stretch,) = rafter.runs, rafter.runs[0].stretches
    cos, sin, top = math.cos(stretch.slope), math.sin(stretch.slope), stretch.level(0.0, on_top=True)

    def along(x: float | np.ndarray) -> np.ndarray:
        """At mid-depth."""
        return np.round(x / cos - stretch.thickness / 2 * sin / cos, 6)

    def sloped(envelope: Envelope) -> Envelope:
        return replace(envelope, x=along(envelope.x), shear=envelope.shear * cos)

    def tilted(support: Support) -> Support:
        start, position, end = along(np.array([support.start, support.position, support.end])).tolist()
        return Support(start, position, end, support.elements)

    forces = Envelopes.of(map(sloped, run.beam(run.loads, rafter.code).solve("elastic").each))
    supports = list(map(tilted, run.supports))
    lean, ends, spans = abs(stretch.thickness / 2 * sin / cos), [float(along(x)) for x in run.ends], []
    for left, right in pairwise([None, *supports, None]):
        start, end = left.end if left else ends[0] + lean, right.start if right else ends[1] - lean
        if end - start > 0.2:
            spans.append(
                Span(round(start, 4), round(end, 4), left, right, run.width, stretch.thickness, point_loaded=True)
            )
    limits = min(ends[0], supports[0].start) - lean, max(ends[1], supports[-1].end) + lean
    profile = shapely.affinity.affine_transform(run.concrete, (cos, sin, -sin, cos, -top * sin, -top * cos))
    pieces = (Piece(run.elements[0], ends[0], ends[1]),)
    return BeamLine(
        replace(run.axes, z=top), pieces, tuple(spans), limits, forces, slope=stretch.slope, profile=profile
    )


def _run(beam: Element, paths: LoadPaths) -> Run | str:
    box, length, width = long_box(beam.solid.footprint)
    axes = box.shifted(-length / 2)
    profile = side_cut(beam.solid.triangles, axes)
    if profile.geom_type != "Polygon" or profile.is_empty or beam.solid.volume < 0.9 * profile.area * width:
        return "it slopes, and is not a straight beam of rectangular section"
    x, under, over = heights_at(profile, 0.2 * length, 0.8 * length).T
    stretch = core_of(profile, 0.0, length, round(float(np.polyfit(x, under, 1)[0]), 5))
    if max(np.ptp(levels - math.tan(stretch.slope) * x) for levels in (under, over)) > 0.01:
        return "it tapers or is cranked, and only beams of one section and one slope are designed"
    if abs(stretch.slope) > _STEEPEST:
        return "it is steeper than 40°, and works as a strut"
    run = Run(axes, width, (beam,), profile, (stretch,))
    near = paths.building.neighbours.around(beam)
    hold(run, bearings(run, [e for e in near if is_column(e) or e in paths.line_of or e in paths.walls], TOUCH))
    if len(run.supports) < 2:
        return "it slopes and has too few supports to stand as a beam; thrust is not designed"
    run.concrete = cast_concrete(run, beam.solid.triangles, near)
    run.notes.append(
        f"it slopes by {abs(math.degrees(stretch.slope)):.0f}°: its reactions are upright, and axial load is left out"
    )
    return run
