"""A wall: its elevation with the bars of both faces, and a horizontal section."""

import numpy as np
import shapely

from rcbim.drafting.canvas import Canvas, paragraph, wrap
from rcbim.drafting.labelling import Labeller
from rcbim.drafting.panels import Panel, Subject
from rcbim.drafting.runs import draw_runs
from rcbim.drafting.views import View
from rcbim.model.bars import Role
from rcbim.model.geometry import grow
from rcbim.model.plates import Wall
from rcbim.model.units import Metres

_SHOWN: Metres = 1.3
"""Of the wall's length, in its section."""


def wall_panel(subject: Subject, wall: Wall) -> Panel:
    cage, words, (left, _, right, top) = subject.cage, subject.words, wall.elevation.bounds
    scale = 25 if right < 3.5 and top < 3.6 else 50 if right < 30 else 100
    view = View(0, 2, scale)
    view.concrete(wall.elevation, cage.concrete.cut(1, 0.0), grow(wall.elevation.envelope, 0.35))
    view.dimension((left, -0.35), (right, -0.35), -12 if wall.lintels else -6)
    view.dimension((left - 0.35, 0), (left - 0.35, top), -3, upright=True)
    for lintel in wall.lintels:
        view.dimension((lintel.start, -0.35), (lintel.end, -0.35), -6)
    z = next((z for z in (1.2, 0.5 * top) if z < top - 0.1), 0.0)
    x, y = view.paper((right + 0.35, z)) + np.array([4, 0])
    view.canvas.line("marks", [(x - 2, y), (x + 2, y)])
    view.canvas.text("A", x, y + 2.2, 0.5)
    pins = [bar_set for bar_set in cage.bar_sets if bar_set.role is Role.EPINGLE]
    draw_runs(view, [bar_set for bar_set in (*cage.bar_sets, *cage.incoming) if bar_set not in pins], words)
    for bar_set in pins:
        middle = view.project(np.array(bar_set.placements[bar_set.count // 3].origin))
        view.canvas.dot("links", middle[0], middle[1], 0.5)
        text = f"{words.bars(bar_set, bar_set.count)} ({words.number(bar_set.count / wall.elevation.area, 0)}/m²)"
        Labeller(view.canvas).mark(bar_set.mark, text, middle[None])
    width = max(view.canvas.size[0], 120)
    canvas = subject.heading(f"e = {words.cm(wall.thickness)}", width)
    canvas.append(view.caption(f"{words.say('elevation', scale=scale)}   ({subject.level(0)})"), 2, left=0)
    canvas.append(paragraph(wrap(words["wall_hint"], width)), 2, left=0)
    canvas.append(_section(subject, wall, z), 3, left=0)
    return Panel(subject, canvas, (scale, 10), subject.bar_sets, subject.volume)


def _section(subject: Subject, wall: Wall, z: Metres) -> Canvas:
    """Through one end."""
    cage, view, half = subject.cage, View(0, 1, 10), wall.thickness / 2
    left = wall.elevation.bounds[0]
    window = shapely.box(left - 0.3, -half - 0.08, left + _SHOWN, half + 0.08)
    solid = shapely.get_parts(wall.elevation & shapely.LineString([(-1, z), (1e3, z)]))
    own = shapely.union_all([shapely.box(part.bounds[0], -half, part.bounds[2], half) for part in solid if part.length])
    view.concrete(own, cage.concrete.plan_through(z - 0.01, z + 0.01), window)
    anchors = {}
    for bar_set in (s for s in cage.bar_sets if s.role is not Role.TRIMMER):
        points = bar_set.centrelines
        near = (np.abs(points[..., 2].mean(axis=1) - z) <= 0.51 * (bar_set.spacing or 0)) & (
            points[..., 0].min(1) < left + 1
        )
        if bar_set.role in (Role.HORIZONTAL, Role.CLOSER) and near.any():
            view.bars(bar_set, only=np.flatnonzero(near).tolist(), window=window)
            line = shapely.LineString(points[near][-1, :, :2]) & window
            anchors[bar_set.mark] = view.paper(shapely.get_coordinates(line.interpolate(0.7, normalized=True)))
    for bar_set, dots in view.cut([s for s in cage.bar_sets if s.role in (Role.VERTICAL, Role.EDGE)], z, window):
        anchors[bar_set.mark] = dots[:4]
    view.dimension((left - 0.3, -half), (left - 0.3, half), -2, upright=True)
    labeller = Labeller(view.canvas)
    for mark, points in anchors.items():
        labeller.mark(mark, "", points)
    return view.caption(subject.words.say("section", letter="A", scale=10))
