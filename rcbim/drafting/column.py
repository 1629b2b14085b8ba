"""A column: elevation with levels, laps and tie zones, and a section for each lift."""

from itertools import groupby, pairwise

import numpy as np
import shapely

from rcbim.drafting.canvas import Canvas, in_rows, text_width
from rcbim.drafting.panels import Panel, Subject, fits
from rcbim.drafting.views import Callout, View, section_callouts
from rcbim.model.bars import BarSet, Role
from rcbim.model.members import Lift
from rcbim.model.units import Metres, mm

_SIDE: Metres = 0.2
_WIDTH = 115.0


def column_panel(subject: Subject, lifts: tuple[Lift, ...]) -> Panel:
    section = lifts[0].prism.section
    detail = 10 if max(section.size_x, section.size_y) <= 0.45 else 20
    sections, letters = _sections(subject, lifts, detail)
    for scale in (25, 50):
        elevation = _elevation(subject, lifts, scale, letters)
        canvas = subject.heading(subject.words.section(section), _WIDTH)
        canvas.append(elevation, 2, left=0)
        canvas.append(in_rows(sections, max(_WIDTH, elevation.size[0])), 3, left=0)
        if not fits(canvas, subject.room):
            canvas = subject.heading(subject.words.section(section), _WIDTH)
            canvas.append(in_rows([elevation, in_rows(sections, 0)], np.inf), 2, left=0)
        if fits(canvas, subject.room):
            break
    volume = len(subject.cages) * sum(section.area * lift.prism.height for lift in lifts)
    return Panel(subject, canvas, (scale, detail), subject.bar_sets, volume)


def _heights(bar_set: BarSet) -> tuple[Metres, Metres]:
    return float(bar_set.centrelines[..., 2].min()), float(bar_set.centrelines[..., 2].max())


def _elevation(subject: Subject, lifts: tuple[Lift, ...], scale: int, letters: list[tuple[Metres, str]]) -> Canvas:
    cage, words, view = subject.cage, subject.words, View(0, 2, scale)
    half = float(np.abs(lifts[0].prism.section.plan.bounds[::2]).max())
    left, _, right, _ = lifts[0].prism.section.plan.bounds
    levels = [0.0, *(lift.prism.top - cage.axes.z for lift in lifts)]
    low, high = (
        min(-0.3, *(_heights(s)[0] - 0.1 for s in cage.bar_sets)),
        max(levels[-1], *(_heights(s)[1] for s in cage.bar_sets)),
    )
    window = shapely.box(-half - _SIDE, low, half + _SIDE, high + 0.05)
    view.concrete(shapely.box(left, 0, right, levels[-1]), cage.concrete.cut(1, 0.0), window)
    for bar_set in (s for s in cage.incoming if not s.role.is_link):
        view.bars(bar_set, "incoming", window=window)
    for bar_set in (s for s in cage.bar_sets if s.role is not Role.EPINGLE):
        view.bars(bar_set, window=window)

    edge = -half - _SIDE
    for level in levels:
        x, y = view.paper((edge, level))
        view.canvas.line("dimensions", [(x - 36, y), (x, y)])
        view.canvas.text(subject.level(level), x - 36, y + 2.2)
    for bottom, top in pairwise(levels):
        view.dimension((edge, bottom), (edge, top), -18, upright=True)
    for zone, bottom in enumerate(levels[:-1]):
        _tie_zones(view, [s for s in cage.bar_sets if s.zone == zone], bottom, edge, subject)
        standing = [
            s for s in (*cage.incoming, *cage.bar_sets) if not s.role.is_link and _heights(s)[0] < bottom - 0.04
        ]
        if laps := [_heights(s)[1] for s in standing if _heights(s)[1] > bottom + 0.1]:
            view.dimension((edge, bottom), (edge, max(laps)), -11, upright=True)
    if high > levels[-1] + 0.1:
        view.dimension((edge, levels[-1]), (edge, high), -11, upright=True)
    for z, letter in letters:
        x, y = view.paper((-half, z))
        view.canvas.line("marks", [(x - 3, y), (x - 0.5, y)])
        view.canvas.text(letter, x - 2, y + 2.2, 0.5)
    view.callouts(_callouts(view, subject), float(view.paper(half + _SIDE)) + 4)
    return view.caption(words.say("elevation", scale=scale))


def _tie_zones(view: View, bar_sets: list[BarSet], bottom: Metres, edge: Metres, subject: Subject) -> None:
    outer = max((s for s in bar_sets if s.role in (Role.CADRE, Role.HOOP)), key=lambda s: s.shape.cut_length)
    levels = sorted(p.origin[2] for s in bar_sets if s.mark == outer.mark for p in s.placements)
    for gap, run in groupby(pairwise([bottom, *levels]), key=lambda pair: mm(pair[1] - pair[0])):
        pairs = list(run)
        text = subject.words.chain([gap / 1000] * len(pairs))
        # The first tie's figure stands under the floor. Any other zone too short for one is left to the marks.
        is_first = pairs[0][0] == 0
        if is_first or view.paper(pairs[-1][1] - pairs[0][0]) > text_width(text):
            view.dimension((edge, pairs[0][0]), (edge, pairs[-1][1]), -3, True, text, aside=is_first)


def _callouts(view: View, subject: Subject) -> list[Callout]:
    words, cage = subject.words, subject.cage
    groups: dict[tuple[int, int, Metres | None], list[BarSet]] = {}
    for bar_set in cage.bar_sets:
        groups.setdefault((bar_set.zone, bar_set.mark, bar_set.spacing), []).append(bar_set)
    callouts = []
    for bar_sets in groups.values():
        first, count = bar_sets[0], sum(bar_set.count for bar_set in bar_sets)
        points = np.concatenate([bar_set.centrelines.reshape(-1, 3) for bar_set in bar_sets])
        if first.role.is_link:
            levels = sorted(p.origin[2] for bar_set in bar_sets for p in bar_set.placements)
            z = levels[len(levels) // 2]
        else:
            z = float(np.interp(0.7 if first.role is Role.MAIN else 0.3, (0, 1), _heights(first)))
        x = points[:, 0].max() if first.role.is_link else max(p.origin[0] for p in first.placements)
        text = words.bars(first, count, length=not first.role.is_link, spacing=True)
        callouts.append(Callout(view.paper((x, z)), first.mark, text))
    for bar_set in {s.mark: s for s in cage.incoming if not s.role.is_link}.values():
        point = view.paper((max(p.origin[0] for p in bar_set.placements), -0.2))
        callouts.append(Callout(point, bar_set.mark, words["incoming"]))
    return callouts


def _sections(subject: Subject, lifts: tuple[Lift, ...], scale: int) -> tuple[list[Canvas], list[tuple[Metres, str]]]:
    cage, section = subject.cage, lifts[0].prism.section
    left, bottom, right, top = section.plan.bounds
    drawn: dict[object, tuple[str, Canvas]] = {}
    letters = []
    for zone, lift in enumerate(lifts):
        z = lift.prism.bottom - cage.axes.z + 0.45 * lift.prism.height
        view = View(0, 1, scale)
        view.outline("concrete", section.plan)
        own = [s for s in cage.bar_sets if s.zone == zone and _heights(s)[0] < z + 0.4 and _heights(s)[1] > z - 0.4]
        callouts = section_callouts(view.cut(own, z) + view.nearest_links(own, z), subject.words)
        view.callouts(callouts, float(view.paper(right)) + 6)
        view.dimension((left, bottom), (right, bottom), -6)
        if not section.round:
            view.dimension((left, bottom), (left, top), -3, upright=True)
        key = tuple(sorted((callout.mark, callout.text) for callout in callouts))
        if key not in drawn:
            letter = chr(ord("A") + len(drawn))
            drawn[key] = letter, view.caption(subject.words.say("section", letter=letter, scale=scale))
        letters.append((z, drawn[key][0]))
    return [canvas for _, canvas in drawn.values()], letters
