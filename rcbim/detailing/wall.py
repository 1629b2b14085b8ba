"""The cage of a wall: its meshes, what closes their edges, and its starters."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from rcbim.codes import Code
from rcbim.design.wall import WallDesign
from rcbim.detailing import shapes
from rcbim.detailing.fit import COVER_TOLERANCE, Detailed, Finding, cover_check
from rcbim.detailing.lanes import Chord, Layer, chords, spread, within
from rcbim.detailing.shapes import Bar, gather, through, vector
from rcbim.detailing.wall_choice import choose_wall_meshes, wall_facts, wall_remedy
from rcbim.detailing.wall_frame import WallFrame
from rcbim.detailing.wall_openings import edge_bars, lintel_bars
from rcbim.model.bars import Placement, Role
from rcbim.model.checks import all_pass
from rcbim.model.concrete import Profile
from rcbim.model.elements import Building
from rcbim.model.outcomes import Cage
from rcbim.model.plates import Wall
from rcbim.model.units import CM, Metres, round_down, round_up

_THINNEST: Metres = 0.08
_TIE_PITCH: Metres = 0.5


def detail_wall(wall: Wall, building: Building, code: Code, mat: Metres | None = None) -> Detailed:
    """`mat` is the top of the bars of the footing under it, in the building's axes."""
    design = WallDesign(
        wall.thickness, wall.buckling_length, wall.head, wall.middle, code, wall.edge, None, wall.pull, wall.shear
    )
    if wall.thickness < max(_THINNEST, 2 * code.slab_cover + 0.025):
        check = code.detail("cover", max(_THINNEST, 2 * code.slab_cover + 0.025), wall.thickness, "mm", "a mesh")
        return Detailed.without_cage([wall.element], check, "it must be thicker to hold bars")
    meshes = choose_wall_meshes(design)
    frame, checks = WallFrame.of(wall, meshes, building, code), design.checks(*meshes)
    if frame.room.is_empty:
        return Detailed.unsupported([wall.element], "it is too small to hold bars")
    finding = Finding(checks, list(wall.notes), [{"name": "wall"} | wall_facts(design, *meshes)])
    finding.remedy = None if all_pass(checks) else wall_remedy(design)
    if finding.remedy and wall.buckling_length > 1.2 * wall.elevation.bounds[3]:
        finding.remedy += ", or model the floor that holds its top"
    is_tied = bool(design.strength_steel(meshes[0]))
    if is_tied and len(frame.faces) == 1:
        checks.append(
            code.detail("method-domain", 1, 0, "", "it needs compression steel, and is too thin for two meshes")
        )
        finding.remedy = "it must be thick enough for a mesh on each face"
    cage, lintels = wall_cage(frame, is_tied, mat)
    finding += lintels
    if len(frame.faces) == 1:
        finding.notes.append(
            f"it is thin, so both meshes are one, at mid-thickness: {frame.vertical}, {frame.horizontal}"
        )
    if not any(bar_set.role is Role.STARTER for bar_set in cage.bar_sets):
        finding.notes.append("it has no starter bars: the model has no concrete under it to anchor them in")
    own = [bar_set for bar_set in cage.bar_sets if bar_set.role is not Role.STARTER]
    finding.checks.append(covered := cover_check(own, Profile(frame.section), code.slab_cover, code))
    return Detailed({wall.element: finding}, cage if covered.ok else None)


def wall_cage(frame: WallFrame, is_tied: bool, mat: Metres | None = None) -> tuple[Cage, Finding]:
    """And what its lintels need."""
    wall, code = frame.wall, frame.code
    lintels, finding = lintel_bars(frame)
    uprights = _uprights(frame)
    bars = [*_vertical_bars(frame, uprights), *_horizontal_bars(frame), *edge_bars(frame), *lintels]
    bars += [*_starters(frame, uprights, mat), *(_cross_ties(frame, uprights) if is_tied else ())]
    bar_sets = tuple(gather((bar, wall.element) for bar in bars))
    return Cage(wall, (wall.element,), wall.axes, bar_sets, frame.concrete, code.fck, code.slab_cover), finding


def _uprights(frame: WallFrame) -> list[Chord]:
    """From the wall's foot up into the floor over it. Edge bars stand at its ends."""
    left, _, right, _ = frame.room.bounds
    lanes = spread(left + 0.1, right - 0.1, frame.vertical.pitch)
    wider = chords(frame.wider & shapely.box(left, CM, right, frame.top), 1, lanes)
    found = (within(chord, wider, 2 * frame.code.slab_cover, 1.0) for chord in chords(frame.room, 1, lanes))
    return [chord for chord in found if chord]


def _vertical_bars(frame: WallFrame, uprights: list[Chord]) -> Iterator[Bar]:
    """They lap above each floor that crosses the wall."""
    mesh = frame.vertical
    for face in frame.faces:
        layer = Layer(
            Role.VERTICAL, mesh.diameter, 2, 0, frame.level(face, 1, mesh.diameter), frame.code, 0, mesh.pitch
        )
        for lane, start, end in uprights:
            cuts = [z for z in frame.wall.floors if start + 1 < z < end - layer.lap - 0.5]
            for i, (low, high) in enumerate(pairwise([start, *cuts, end])):
                yield from layer.bars(Chord(lane + i % 2 * mesh.diameter, low, min(high + layer.lap, end)))


def _horizontal_bars(frame: WallFrame) -> Iterator[Bar]:
    """A U closes each end, and reaches into the wall or the column that it meets."""
    mesh, code, (_, bottom, _, top) = frame.horizontal, frame.code, frame.room.bounds
    lanes, size = spread(bottom + 0.05, top - 0.05, mesh.pitch), mesh.diameter
    layers = [Layer(Role.HORIZONTAL, size, 0, 2, frame.level(f, 0, size), code, 0, mesh.pitch) for f in frame.faces]
    above = (lanes + size).round(4)
    room, wider, lap = chords(frame.room, 0, above), chords(frame.wider, 0, above), layers[0].lap
    for chord in chords(frame.room, 0, lanes):
        yield from (bar for layer in layers for bar in layer.bars(chord))
        own = within(chord._replace(lane=round(chord.lane + size, 4)), room)
        if len(layers) == 1 or not own or not (closed := within(own, wider, 0.35, 0.35)):
            continue
        ends = (closed.start, own.start, 1), (closed.end, own.end, -1)
        for i, (end, inner, way) in enumerate(ends):
            leg = round_down(min(round_up(abs(inner - end) + lap + 0.02, 0.05), way * (own[2 - i] - end) - size), 0.05)
            crowded = own.end - own.start < 2 * lap + 0.15
            if leg >= 0.15 and not (crowded and i and abs(inner - end) < CM):
                half = layers[1].level
                shape = through(size, ((leg, -half), (0, -half), (0, half), (leg, half)), code.bend_radius(size, True))
                at = Placement(
                    vector((end + way * size / 2, 0, own.lane - 2 * size * (crowded and i))), (way, 0, 0), (0, 1, 0)
                )
                yield Bar(Role.CLOSER, shape, at, 0, mesh.pitch)


def _starters(frame: WallFrame, uprights: list[Chord], mat: Metres | None) -> Iterator[Bar]:
    """Beside each vertical bar: a lap deep in a wall below, or down to a foot in a footing or a floor."""
    mesh, code = frame.vertical, frame.code
    size, radius = mesh.diameter, code.bend_radius(mesh.diameter)
    lap = round_up(code.lap_length(size, compressed=not frame.wall.pull) + 0.03, 0.05)
    standing = {round(c.lane - size, 4): c.end for c in uprights if c.start < 0.06 and c.end > lap}
    floor = -lap if mat is None else max(mat - frame.wall.axes.z, -2 * lap)
    below = frame.section.buffer(-code.slab_cover - size / 2) & shapely.box(-9, floor, 1e3, lap)
    for lane, start, _ in (
        chord for chord in chords(below, 1, standing) if chord.start < -0.07 and chord.end > lap - CM
    ):
        depth, foot = round_down(-start, CM), round_up(radius + 10 * size, 0.05)
        for face in frame.faces:
            y, way = frame.level(face, 1, size), face or 1
            toes = np.array([(lane, y + way * foot * share, size / 2 - depth) for share in (0.5, 1)])
            bent = depth < lap - CM or mat is not None
            bent &= (
                depth > radius + 2 * size
                and not frame.concrete.lacks_cover(toes, code.slab_cover - COVER_TOLERANCE + size).any()
            )
            points = ((size / 2 - depth, foot), (size / 2 - depth, 0), (lap, 0)) if bent else ((-depth, 0), (lap, 0))
            at = Placement(vector((lane, y, 0)), (0.0, 0.0, 1.0), (0.0, way, 0.0))
            yield Bar(Role.STARTER, through(size, points, radius), at, 0, mesh.pitch)


def _cross_ties(frame: WallFrame, uprights: list[Chord]) -> Iterator[Bar]:
    """Four to the square metre hold bars that work in compression: DTU 23.1, EC2 9.6.4."""
    mesh = frame.horizontal
    shape = shapes.epingle(round(frame.wall.thickness - 2 * frame.code.slab_cover, 3), mesh.diameter, frame.code)
    _, bottom, _, top = frame.room.bounds
    levels = spread(bottom + 0.05, top - 0.05, mesh.pitch)[:: max(int(_TIE_PITCH / mesh.pitch), 1)] + 3 * mesh.diameter
    every, room = max(int(_TIE_PITCH / frame.vertical.pitch), 1), frame.room.buffer(-0.03)
    for lane in sorted({chord.lane for chord in uprights})[::every]:
        for z in levels[shapely.contains_xy(room, lane, levels)]:
            yield Bar(Role.EPINGLE, shape, Placement(vector((lane, 0, z)), (0, 1, 0), (1, 0, 0)))
