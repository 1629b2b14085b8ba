"""The cages of a stairway, one for each line of flights and landings."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from rcbim.codes import Code
from rcbim.design.plate import Mesh
from rcbim.design.stair import StairBars, StairDesign
from rcbim.detailing.fit import Detailed, Finding, cover_check
from rcbim.detailing.lanes import Layer, chords, spread
from rcbim.detailing.shapes import Bar, gather, nearest_hosts, through, vector
from rcbim.detailing.stair_choice import choose_stair_bars, stair_facts, stair_remedy
from rcbim.detailing.stair_paths import chains_of, face_paths
from rcbim.model.bars import BarSet, Placement, Role
from rcbim.model.checks import Check, all_pass
from rcbim.model.concrete import Concrete, Profile
from rcbim.model.geometry import grow, polygons, union
from rcbim.model.meshes import side_cut
from rcbim.model.outcomes import Cage
from rcbim.model.stairs import Landing, StairSpan, Stairway
from rcbim.model.units import CM, MM, MN, Array, Metres, mm, round_down

_SHORT_BEARING = "for its bars to anchor, the model must join its whole waist to what holds it, over its whole width"


def detail_stairway(stairway: Stairway, code: Code) -> list[Detailed]:
    laid: dict[StairSpan, Metres] = {}
    found = []
    for number, span in enumerate(stairway.spans, 1):
        # Where two spans cross in a landing, the later lies inside the bars of the earlier.
        cover = max([code.slab_cover, *(depth for other, depth in laid.items() if _crosses(span, other))])
        design = StairDesign(span.stretches, tuple(s.position for s in span.supports), span.forces, code)
        bars = choose_stair_bars(design, cover=cover)
        laid[span] = max(bars.bottom.depth, bars.top.depth)
        found.append(_detail(span, stairway, design, bars, f"span {number}" if len(stairway.spans) > 1 else ""))
    return found


def stair_cage(span: StairSpan, stairway: Stairway, bars: StairBars, code: Code) -> Cage:
    paths = {on_top: face_paths(span, mesh, on_top, code) for on_top, mesh in ((False, bars.bottom), (True, bars.top))}
    lines = shapely.union_all([shapely.LineString(path) for face in paths.values() for path in face])
    placed: list[Bar] = []
    for on_top, mesh in ((False, bars.bottom), (True, bars.top)):
        placed += _main_bars(span, paths[on_top], mesh, on_top, code)
        placed += _bars_across(span, stairway, bars, on_top, lines, code)
        placed += _fillers(span, stairway, mesh, on_top, code)
    concrete = Concrete.extruded(span.profile.envelope, (-span.width / 2, span.width / 2))
    bar_sets, profile = tuple(_hosted(placed, span)), Profile(span.concrete, _across(span))
    return Cage(span, span.elements, span.axes, bar_sets, concrete, code.fck, code.slab_cover, profile=profile)


def _across(span: StairSpan) -> tuple[Metres, Metres]:
    """Its width, with that of its landings."""
    bounds = [span.axes.plan_inward(plan).bounds for plan in (span.plan, *(each.plan for each in span.landings))]
    return min(each[1] for each in bounds), max(each[3] for each in bounds)


def _detail(span: StairSpan, stairway: Stairway, design: StairDesign, bars: StairBars, name: str) -> Detailed:
    code, checks = design.code, design.checks(bars)
    remedy = None if all_pass(checks) else stair_remedy(design)
    cage, anchorage = stair_cage(span, stairway, bars, code), list(_anchorage(span, bars.bottom, code))
    covered = cover_check(cage.bar_sets, Profile(span.concrete), code.slab_cover, code)
    checks = [replace(c, where=", ".join(filter(None, (name, c.where)))) for c in (*checks, *anchorage, covered)]
    notes = [note for steps in span.steps if (note := steps.discomfort)]
    flights = [
        {"risers": each.count, "riser_mm": each.riser / MM, "going_mm": each.going / MM, "blondel_mm": each.stride / MM}
        for each in span.steps
    ]
    shape = {"waist_mm": design.thinnest / MM, "slope_deg": math.degrees(max(abs(s.slope) for s in span.stretches))}
    facts = {"name": name or "stair"} | shape | {"flights": flights} | stair_facts(design, bars)
    finding = Finding(
        checks,
        notes,
        [facts],
        remedy="; ".join(filter(None, (remedy, None if all_pass(anchorage) else _SHORT_BEARING))) or None,
    )
    return Detailed(dict.fromkeys(span.elements, finding), cage if covered.ok else None)


def _crosses(span: StairSpan, other: StairSpan) -> bool:
    return bool(set(span.landings) & set(other.landings) and abs(span.axes.direction @ other.axes.direction) < 0.7)


def _anchorage(span: StairSpan, mesh: Mesh, code: Code) -> Iterator[Check]:
    """What the bottom bars have beyond each end support's face, and beyond each corner that they cross."""
    paths, forces = face_paths(span, mesh, False, code), span.forces.uls

    def check(force: MN, path: Array, x: Metres, way: int, where: str) -> Check:
        length = _length_beyond(path[::way], x, way, code.bend_radius(mesh.diameter))
        anchored = min(length / code.anchorage_length(mesh.diameter), 1.0) * mesh.area * code.fyd
        return code.check("end-anchorage", force, anchored, "kN/m", f"{mm(length)} mm beyond it", where=where)

    for side, way in ((0, -1), (1, 1)):
        support = span.supports[-side]
        shear = float(np.interp(support.position - way * 0.01, forces.x, forces.shear))
        yield check(
            shear, paths[-side], support.start if side else support.end, way, f"{('left', 'right')[side]} support"
        )
    for (before, after), (chain, _) in zip(pairwise(paths), pairwise(chains_of(span, False)), strict=True):
        x, lever = chain[-1].end, 0.9 * (min(stretch.thickness for stretch in span.stretches) - mesh.inset)
        pull = float(np.interp(x, forces.x, forces.sagging)) / lever
        yield max(
            (check(pull, path, x, way, "corner") for path, way in ((before, 1), (after, -1))), key=lambda c: c.ratio
        )


def _length_beyond(path: Array, x: Metres, way: int, radius: Metres) -> Metres:
    beyond, legs = way * (path[:, 0] - x), np.hypot(*np.diff(path, axis=0).T)
    if beyond.max() <= 0:
        return 0.0
    first = int((beyond > 0).argmax())
    partial = legs[first - 1] * beyond[first] / (beyond[first] - beyond[first - 1]) if first else 0.0
    return max(float(partial + legs[first:].sum() - 0.4 * radius * (first < len(legs))), 0.0)


def _lanes(span: StairSpan, mesh: Mesh, code: Code) -> Array:
    """With room beside each for the bars that it crosses or laps."""
    half = span.width / 2 - code.slab_cover - 3 * mesh.diameter
    return spread(-span.width / 2, span.width / 2, mesh.pitch).clip(-half, half)


def _main_bars(span: StairSpan, paths: list[Array], mesh: Mesh, on_top: bool, code: Code) -> list[Bar]:
    bars, size = [], mesh.diameter
    for i, path in enumerate(paths):
        shape = through(size, (path - path[0]).tolist(), code.bend_radius(size))
        aside = (2 * on_top + i % 2 - 1.5) * 1.2 * size
        for y in _lanes(span, mesh, code):
            placement = Placement(vector((path[0, 0], y + aside, path[0, 1])))
            bars.append(Bar(Role.TOP if on_top else Role.BOTTOM, shape, placement, 0, mesh.pitch))
    return bars


def _owner(landing: Landing, stairway: Stairway) -> StairSpan | None:
    """The span that gives a landing its bars across. Spans that cross give them to each other."""
    spans = [span for span in stairway.spans if landing in span.landings]
    return None if any(_crosses(spans[0], other) for other in spans) else spans[0]


def _bars_across(
    span: StairSpan, stairway: Stairway, bars: StairBars, on_top: bool, main: shapely.Geometry, code: Code
) -> Iterator[Bar]:
    """Inside the main bars, and clear of those that pass through the waist at a corner."""
    mesh, cover = bars.across, code.slab_cover
    inset = (bars.top if on_top else bars.bottom).depth + mesh.diameter / 2
    room, reach = span.profile.buffer(-cover - mesh.diameter / 2), (mesh.diameter + bars.bottom.diameter) / 2
    plans = {each: grow(span.axes.plan_inward(each.plan), -cover) for each in span.landings}
    for stretch in span.stretches:
        for lane in spread(stretch.start, stretch.end, mesh.pitch * math.cos(stretch.slope)):
            places = [
                (lane + shift, stretch.level(lane + shift, inset, on_top)) for shift in (0, 0.03, -0.03, 0.06, -0.06)
            ]
            free = (
                p
                for p in places
                if room.contains(shapely.Point(p)) and main.distance(shapely.Point(p)) > reach - 2.5 * MM
            )
            if (place := next(free, None)) is None:
                continue
            x, z = round(place[0], 4), place[1]
            layer = Layer(Role.DISTRIBUTION, mesh.diameter, 1, 0, z, code, int(on_top), mesh.pitch)
            on = [each for each, plan in plans.items() if not stretch.slope and abs(each.top - z) < 0.5]
            wide = [(each, c) for each in on for c in chords(plans[each], 1, [x]) if c.start < 0 < c.end]
            if not wide:
                half = round_down(span.width - 2 * cover, CM) / 2
                yield from layer.bars(chords(shapely.box(x - 1, -half, x + 1, half), 1, [x])[0], exact=True)
            elif _owner(wide[0][0], stairway) is span:
                yield from layer.bars(wide[0][1], exact=True)


def _fillers(span: StairSpan, stairway: Stairway, mesh: Mesh, on_top: bool, code: Code) -> Iterator[Bar]:
    """In the parts of a landing that lie between its flights."""
    for landing in (each for each in span.landings if _owner(each, stairway) is span):
        covered = union(other.plan for other in stairway.spans if landing in other.landings)
        bare = span.axes.plan_inward(grow(landing.plan, -code.slab_cover - mesh.diameter) - covered)
        flats = [s for s in span.stretches if not s.slope and abs(s.level(s.start, on_top=True) - landing.top) < 0.1]
        for flat in flats[:1]:
            role, level = Role.TOP if on_top else Role.BOTTOM, flat.level(flat.start, mesh.inset, on_top)
            own = bare & shapely.box(flat.start + code.slab_cover, -99, flat.end - code.slab_cover, 99)
            for part in (part for part in polygons(own) if part.bounds[3] - part.bounds[1] > mesh.pitch / 2):
                yield from Layer(role, mesh.diameter, 0, 1, level, code, 1, mesh.pitch).fill(part)


def _hosted(bars: list[Bar], span: StairSpan) -> list[BarSet]:
    if len(span.elements) == 1:
        return gather((bar, span.elements[0]) for bar in bars)
    middles = shapely.points(np.array([bar.middle for bar in bars])[:, ::2])
    cuts = [side_cut(element.solid.triangles, span.axes) for element in span.elements]
    return nearest_hosts(bars, span.elements, np.nan_to_num(shapely.distance(middles[:, None], cuts), nan=9.0).round(2))
