"""A strip footing or a pile cap: its plan, and sections through it."""

import numpy as np
import shapely

from rcbim.drafting.canvas import Canvas, in_rows
from rcbim.drafting.labelling import Labeller
from rcbim.drafting.pad import BLINDING, silhouette
from rcbim.drafting.panels import Panel, Subject, fits
from rcbim.drafting.runs import draw_runs
from rcbim.drafting.views import View
from rcbim.model.bars import BarSet, Role
from rcbim.model.elements import Kind
from rcbim.model.foundations import Cap, Strip


def foundation_panel(subject: Subject, member: Strip | Cap) -> Panel:
    prism, width = member.pad.prism, subject.room[0]
    length, breadth = prism.section.size_x, prism.section.size_y
    is_cap = isinstance(member, Cap)
    scale = 25 if length < 3.5 else 50 if length < 22 else 100
    detail = scale if is_cap else 20
    sizes = (length, breadth, prism.height) if is_cap else (breadth, prism.height)
    canvas = subject.heading(subject.words.size(*sizes), width - 10)
    views = [_plan(subject, member, scale, False)]
    if any(bar_set.role is Role.TOP_MAT for bar_set in subject.cage.bar_sets):
        views.append(_plan(subject, member, scale, True))
    views += [_section(subject, member, axis, detail) for axis in ((0, 1) if is_cap else (1,))]
    body = in_rows(views, width, 5)
    canvas.append(body if fits(body, subject.room) else in_rows(views, max(1.6 * width, body.size[0]), 5), 2, left=0)
    return Panel(subject, canvas, tuple(dict.fromkeys((scale, detail))), subject.bar_sets, subject.volume)


def _plan(subject: Subject, member: Strip | Cap, scale: int, on_top: bool) -> Canvas:
    cage, words, view = subject.cage, subject.words, View(0, 1, scale)
    plan = cage.axes.plan_inward(member.pad.element.solid.footprint)
    low, high = np.reshape(plan.bounds, (2, 2))
    sources = [load.source for load in member.pad.loads if load.source and load.source.kind in (Kind.COLUMN, Kind.WALL)]
    for other in sources if on_top or isinstance(member, Strip) else member.piles:
        view.outline("context", cage.axes.plan_inward(other.solid.footprint).boundary & plan)
    view.outline("concrete", plan)
    view.dimension(low, (high[0], low[1]), -6)
    view.dimension(low, (low[0], high[1]), -3, upright=True)
    roles = (Role.TOP_MAT,) if on_top else (Role.MAT, Role.TIE, Role.CADRE)
    starters = [bar_set for bar_set in cage.bar_sets if bar_set.role is Role.STARTER]
    view.cut(starters, member.pad.prism.height + 0.05)
    zones = {bar_set.zone for bar_set in starters}
    draw_runs(view, [s for s in cage.bar_sets if s.role in roles and s.zone not in zones], words)
    return view.caption(f"{words.say('plan', scale=scale)} - {words['face']['top' if on_top else 'bottom']}")


def _section(subject: Subject, member: Strip | Cap, axis: int, scale: int) -> Canvas:
    """What runs along the section is drawn whole, and what crosses it is cut."""
    cage, words, view, height = subject.cage, subject.words, View(axis, 2, scale), member.pad.prism.height
    own = silhouette(member.pad.element, cage.axes, axis)
    left, _, right, _ = own.bounds
    starters = [bar_set for bar_set in cage.bar_sets if bar_set.role is Role.STARTER]
    at = float(np.median([p.origin[1 - axis] for p in starters[0].placements])) if starters else 0.0
    top = max([height + 0.1, *(float(bar_set.centrelines[..., 2].max()) + 0.05 for bar_set in starters)])
    view.outline("context", cage.concrete.cut(1 - axis, at).boundary & shapely.box(left, height + 0.001, right, top))
    if isinstance(member, Cap):
        for pile in member.piles:
            view.outline("context", silhouette(pile, cage.axes, axis).boundary & shapely.box(left, -0.3, right, 0.2))
    else:
        view.outline("context", shapely.box(left - BLINDING, -BLINDING, right + BLINDING, 0))
    view.outline("concrete", own)
    labels: dict[int, tuple[list[BarSet], np.ndarray]] = {}
    for bar_set in cage.bar_sets:
        crossing = abs(bar_set.placements[0].x[1 - axis]) > 0.3 and not bar_set.role.is_link
        if not crossing:
            view.bars(bar_set)
        cut = view.cut([bar_set], at + 1e-4) if crossing else [(bar_set, _along(view, bar_set))]
        for _, points in cut if axis or bar_set.role is not Role.STARTER else ():
            labels.setdefault(bar_set.mark, ([], points[-3:]))[0].append(bar_set)
    view.dimension((left, -0.05), (right, -0.05), -6 - float(view.paper(0.25)) * isinstance(member, Cap))
    view.dimension((left - BLINDING, 0), (left - BLINDING, height), -3, upright=True)
    labeller = Labeller(view.canvas)
    for mark, (same, anchors) in labels.items():
        count = sum(bar_set.count for bar_set in cage.bar_sets if bar_set.mark == mark)
        named = same[0].role in (Role.STARTER, Role.SKIN) or same[0].role.is_link
        labeller.mark(mark, words.bars(same[0], count, spacing=True) if named else "", anchors)
    return view.caption(f"{words.say(('long_section', 'cross_section')[axis], scale=scale)}   ({subject.level(0)})")


def _along(view: View, bar_set: BarSet) -> np.ndarray:
    start, end = max(bar_set.shape.legs, key=lambda leg: float(np.linalg.norm(leg[1] - leg[0])))
    return np.asarray(view.project(bar_set.place(np.linspace(start, end, 6)[2:-1]))[-1])
