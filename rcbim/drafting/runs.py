"""Meshes as they are drawn: one bar for each run of like bars, with a line across to show its extent."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rcbim.drafting.labelling import Labeller
from rcbim.drafting.views import View
from rcbim.drafting.wording import Words
from rcbim.model.bars import BarSet, Placement
from rcbim.model.units import Array, mm

_TICK = 0.9
_SHARES = (0.42, 0.62, 0.27, 0.75, 0.52, 0.15)


@dataclass(frozen=True, eq=False)
class _Run:
    bar_set: BarSet
    placements: list[Placement]
    along: Array
    lanes: Array
    """Across the bars, on paper."""


def draw_runs(view: View, bar_sets: Iterable[BarSet], words: Words) -> None:
    labels, drawn = [], np.zeros((0, 2, 2))
    for run in _runs(view, bar_sets):
        side = np.array([-run.along[1], run.along[0]])
        options = (_bar(view, run, int(share * len(run.lanes))) for share in _SHARES)
        points = next((p for p in options if _is_clear(p, drawn)), _bar(view, run, 0))
        drawn = np.concatenate([drawn, [[points.min(axis=0), points.max(axis=0)]]])
        view.canvas.line("links" if run.bar_set.role.is_link else "bars", points)
        legs = np.diff(points, axis=0)
        longest = int(np.hypot(*legs.T).argmax())
        if np.ptp(run.lanes) > 1.5:
            crossing = points[longest] + legs[longest] * _SHARES[len(drawn) % 4]
            ends = crossing + np.outer(run.lanes[[0, -1]] - crossing @ side, side)
            view.canvas.line("dimensions", ends)
            view.canvas.dot("dimensions", crossing[0], crossing[1], 0.5)
            for end in ends:
                view.canvas.line("dimensions", end + np.outer((-_TICK, _TICK), run.along + side))
        text = words.bars(run.bar_set, len(run.placements), spacing=np.ptp(run.lanes) > 1.5)
        labels.append((run.bar_set.mark, text, points[longest] + np.outer((0.2, 0.35, 0.5, 0.65, 0.8), legs[longest])))
    labeller = Labeller(view.canvas)
    for mark, text, anchors in labels:
        labeller.mark(mark, text, anchors)


def _runs(view: View, bar_sets: Iterable[BarSet]) -> list[_Run]:
    groups: dict[object, tuple[BarSet, Array, list[tuple[float, Placement]]]] = {}
    for bar_set in bar_sets:
        for placement in bar_set.placements:
            along, origin = (np.array(v)[[view.across, view.up]] for v in (placement.x, placement.origin))
            along = along if along.any() else np.array(placement.y)[[view.across, view.up]]
            key = bar_set.role, bar_set.mark, bar_set.spacing, tuple(along.round(3)), round(mm(origin @ along) / 30)
            lane = float(view.paper(origin) @ (-along[1], along[0]))
            groups.setdefault(key, (bar_set, along, []))[2].append((lane, placement))
    runs = []
    for bar_set, along, members in groups.values():
        members.sort(key=lambda member: member[0])
        lanes = np.array([lane for lane, _ in members])
        breaks = np.flatnonzero(np.diff(lanes) > view.paper(1.8 * (bar_set.spacing or 0.06))) + 1
        for part in np.split(np.arange(len(lanes)), breaks):
            runs.append(_Run(bar_set, [members[i][1] for i in part], along, lanes[part]))
    return runs


def _bar(view: View, run: _Run, index: int) -> Array:
    """A hook that points at the reader is folded into the paper."""
    placement, corners = run.placements[index], np.array(run.bar_set.shape.corners)[:, :2]
    x, y = (np.array(v, dtype=float)[[view.across, view.up]] for v in (placement.x, placement.y))
    if run.bar_set.role.is_link:
        corners = np.array([corners.min(axis=0), corners.max(axis=0)])
    elif not y.any():
        y = np.array([-abs(x[1]), abs(x[0])]) * np.sign(placement.y[view.depth])
    return np.asarray(view.project(np.array(placement.origin)) + view.paper(corners @ [x, y]))


def _is_clear(points: Array, boxes: Array) -> bool:
    """Whether a bar would be drawn on none of those that have these boxes."""
    shared = np.minimum(points.max(axis=0), boxes[:, 1]) - np.maximum(points.min(axis=0), boxes[:, 0])
    return bool(((shared.min(axis=1) < -2.5) | (shared.max(axis=1) < 4)).all())
