"""A pad: plan and two sections, with both layers, the starters and the blinding."""

import numpy as np
import shapely

from rcbim.drafting.canvas import LINE, Canvas, in_rows
from rcbim.drafting.panels import Panel, Subject, fits
from rcbim.drafting.views import Callout, View
from rcbim.model.bars import BarSet, Role
from rcbim.model.elements import Element
from rcbim.model.geometry import Axes, close_gaps, union
from rcbim.model.members import Pad
from rcbim.model.units import Array, Metres

BLINDING: Metres = 0.05


def pad_panel(subject: Subject, pad: Pad) -> Panel:
    section, width = pad.prism.section, subject.room[0]
    for scale in (25, 50):
        canvas = subject.heading(subject.words.size(section.size_x, section.size_y, pad.prism.height), width - 10)
        sections = [_section(subject, pad, axis, scale) for axis in (0, 1)]
        canvas.append(in_rows([_plan(subject, pad, scale), in_rows(sections, 0, 3)], width, 5), 2, left=0)
        if fits(canvas, (width, 0.62 * subject.room[1])):
            break
    return Panel(subject, canvas, (scale,), subject.bar_sets, subject.volume)


def silhouette(element: Element, axes: Axes, axis: int) -> shapely.Geometry:
    """From its own faces, so that a taper is a slope and not the steps that the analysis uses."""
    faces = axes.inward(element.solid.triangles)[:, :, [axis, 2]].round(4)
    return close_gaps(union(shapely.polygons(faces)), 0.002).simplify(0.001)


def _starters(subject: Subject) -> list[BarSet]:
    return [bar_set for bar_set in subject.cage.bar_sets if bar_set.role is Role.STARTER]


def _column_centre(subject: Subject) -> Array:
    origins = [placement.origin for bar_set in _starters(subject) for placement in bar_set.placements]
    return np.mean(origins, axis=0) if origins else np.zeros(3)


def _plan(subject: Subject, pad: Pad, scale: int) -> Canvas:
    cage, view = subject.cage, View(0, 1, scale)
    x, y = pad.prism.section.size_x / 2, pad.prism.section.size_y / 2
    view.outline("concrete", pad.prism.section.plan)
    if len(layers := pad.element.solid.layers) > 1:
        view.outline("context", cage.axes.plan_inward(layers[-1].plan))
    for load in (load for load in pad.loads if load.source and load.source.kind in ("column", "wall")):
        assert load.source
        view.outline("context", cage.axes.plan_inward(load.source.solid.footprint) & pad.prism.section.plan)
    callouts = []
    mats = [s for s in cage.bar_sets if s.role is Role.MAT]
    lowest = min(s.placements[0].origin[2] for s in mats)
    for bar_set in mats:
        view.bars(bar_set)
        last, layer = (
            bar_set.centrelines[-1],
            "lower_layer" if bar_set.placements[0].origin[2] == lowest else "upper_layer",
        )
        point = (last[:, 0].max(), last[0, 1]) if bar_set.zone == 0 else (last[0, 0], -0.55 * y)
        callouts.append(Callout(view.paper(point), bar_set.mark, subject.words[layer]))
    view.cut(_starters(subject), pad.prism.height + 0.05)
    view.callouts(callouts, float(view.paper(x)) + 4)
    centre = _column_centre(subject)
    if _starters(subject):
        view.dimension((-x, -y), (centre[0], -y), -6)
        view.dimension((-x, -y), (-x, centre[1]), -3, upright=True)
    view.dimension((-x, -y), (x, -y), -12)
    view.dimension((-x, -y), (-x, y), -9, upright=True)
    left, top = view.paper((-x, y))
    for letter, (start, end) in zip(
        "AB", (((left, view.paper(centre[1])), (-1, 0)), ((view.paper(centre[0]), top), (0, 1))), strict=True
    ):
        tick = np.array(start) + np.outer((14, 17) if letter == "A" else (1, 4), end)
        view.canvas.line("marks", tick)
        view.canvas.text(letter, tick[1, 0] + 2.2 * end[0], tick[1, 1] + 2.2 * end[1], 0.5)
    return view.caption(subject.words.say("plan", scale=scale))


def _section(subject: Subject, pad: Pad, axis: int, scale: int) -> Canvas:
    cage, words, view = subject.cage, subject.words, View(axis, 2, scale)
    half, height = (pad.prism.section.size_x, pad.prism.section.size_y)[axis] / 2, pad.prism.height
    position = float(_column_centre(subject)[1 - axis])
    own = silhouette(pad.element, cage.axes, axis)
    top = max([height + 0.1, *(float(s.centrelines[..., 2].max()) + 0.05 for s in _starters(subject))])
    around = cage.concrete.cut(1 - axis, position)
    view.outline("concrete", own)
    view.outline("context", around.boundary & shapely.box(-half, height + 0.001, half, top))
    view.outline("context", shapely.box(-half - BLINDING, -BLINDING, half + BLINDING, 0))

    callouts = []
    for bar_set in cage.bar_sets:
        points = view.project(bar_set.centrelines.reshape(-1, 3))
        point = points[np.lexsort((points[:, 0].round(1), points[:, 1].round(1)))[-1]]
        is_mat = bar_set.role in (Role.MAT, Role.TOP_MAT)
        if is_mat and bar_set.zone != axis:
            view.cut([bar_set], position + 1e-4)
        else:
            view.bars(bar_set)
        if bar_set.zone == axis if is_mat else axis == 0:
            text = words.bars(bar_set, bar_set.count, length=not bar_set.role.is_link, spacing=True)
            callouts.append(Callout(point, bar_set.mark, text))
    view.callouts(callouts, float(view.paper(half + BLINDING)) + 4)
    view.dimension((-half, -BLINDING), (half, -BLINDING), -6)
    edge = pad.element.solid.layers[0].top - cage.axes.z
    for i, level in enumerate((edge, height) if edge < height - 0.02 else (height,)):
        view.dimension((-half, 0), (-half, level), -float(view.paper(BLINDING)) - 3 - 6 * i, upright=True)
    if not axis:
        x, y = view.paper((-half, -BLINDING))
        view.canvas.text(f"{words['blinding']} ({subject.level(0)})", x, y - 6 - LINE)
    return view.caption(words.say("section", letter="AB"[axis], scale=scale))
