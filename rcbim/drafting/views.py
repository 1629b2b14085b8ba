"""Projections of a cage and cuts through it. Every view of every member is made of these."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcbim.drafting.canvas import LINE, MARK_RADIUS, Canvas
from rcbim.drafting.wording import Words
from rcbim.model.bars import BarSet, Role
from rcbim.model.units import Array, Metres

_THINNEST_DOT = 0.35


@dataclass(frozen=True)
class Callout:
    point: Array
    """On paper."""
    mark: int
    text: str


@dataclass
class View:
    """The member's axes `across` and `up` on paper, at 1:`scale`."""

    across: int
    up: int
    scale: float
    canvas: Canvas = field(default_factory=Canvas)

    @property
    def depth(self) -> int:
        return 3 - self.across - self.up

    def paper(self, metres: ArrayLike) -> Any:
        return np.asarray(metres, dtype=float) * 1000 / self.scale

    def project(self, points: Array) -> Array:
        return self.paper(points[..., [self.across, self.up]])

    def outline(self, layer: str, geometry: shapely.Geometry) -> None:
        self.canvas.outline(layer, shapely.transform(geometry, self.paper))

    def concrete(self, own: shapely.Geometry, around: shapely.Geometry, window: shapely.Geometry) -> None:
        """The member's outline, and its neighbours' where they are not cut off by the window."""
        self.outline("context", (around.boundary & window) - own.buffer(0.002) if around.area else around)
        self.outline("concrete", own.boundary & window.buffer(1e-4))

    def dimension(
        self,
        start: ArrayLike,
        end: ArrayLike,
        offset: float,
        upright: bool = False,
        text: str = "",
        aside: bool = False,
    ) -> None:
        """Between points in metres, `offset` on paper from the first."""
        first = self.paper(start)
        self.canvas.dimension(
            first, self.paper(end), first[int(not upright)] + offset, self.scale, upright, text, aside
        )

    def bars(
        self,
        bar_set: BarSet,
        layer: str | None = None,
        only: Sequence[int] | None = None,
        window: shapely.Geometry | None = None,
    ) -> None:
        """Bars that lie one behind another are drawn once."""
        layer = layer or ("links" if bar_set.role.is_link else "bars")
        shape, seen = bar_set.shape, set[bytes]()
        ends = self.project(bar_set.place(np.concatenate(shape.legs)))
        crowns = self.project(bar_set.place(np.array([b.at(b.angle / 2) for b in shape.bends]).reshape(-1, 3)))
        lines = self.project(bar_set.centrelines)
        frame = window and shapely.transform(window, self.paper)
        for i in range(bar_set.count) if only is None else only:
            low, high = lines[i].min(axis=0), lines[i].max(axis=0)
            if (key := (ends[i].round(2) + 0.0).tobytes()) in seen:
                continue
            seen.add(key)
            thin = int((high - low).argmin())
            if bar_set.role.is_link and (high - low)[thin] < self.paper(2 * shape.diameter):
                # Seen edge-on, a link is one line.
                low[thin] = high[thin] = (low[thin] + high[thin]) / 2
                if frame is None or shapely.intersects_xy(frame, *(low + high) / 2):
                    self.canvas.line(layer, [low, high])
            elif frame is not None and not frame.covers(shapely.box(*low, *(high + 1e-6))):
                self.canvas.outline(layer, shapely.clip_by_rect(shapely.LineString(lines[i]), *frame.bounds))
            elif abs(np.cross(bar_set.placements[i].x, bar_set.placements[i].y)[self.depth]) > 0.99:
                self.canvas.line(layer, ends[i], _bulges(ends[i], crowns[i]))
            else:
                self.canvas.line(layer, lines[i])

    def cut(
        self, bar_sets: Iterable[BarSet], position: Metres, window: shapely.Geometry | None = None
    ) -> list[tuple[BarSet, Array]]:
        """Dots where bars cross the plane at `position`. Returns them, on paper, by set."""
        found = []
        for bar_set in (bar_set for bar_set in bar_sets if not bar_set.role.is_link):
            starts, ends = bar_set.centrelines[:, :-1], bar_set.centrelines[:, 1:]
            before, after = starts[..., self.depth] - position, ends[..., self.depth] - position
            crossing = (before < 0) != (after < 0)
            share = (before[crossing] / (before - after)[crossing])[:, None]
            points = (starts[crossing] + share * (ends - starts)[crossing])[:, [self.across, self.up]]
            dots = self.paper(points if window is None else points[shapely.contains_xy(window, *points.T)])
            if len(dots):
                for dot in dots:
                    self.canvas.dot(
                        "bars", dot[0], dot[1], max(float(self.paper(bar_set.shape.diameter / 2)), _THINNEST_DOT)
                    )
                found.append((bar_set, dots))
        return found

    def nearest_links(self, bar_sets: Iterable[BarSet], position: Metres) -> list[tuple[BarSet, Array]]:
        """Of each kind of link, the course nearest the plane. Returns a point of each link, by set."""
        nearest: dict[int, tuple[Metres, BarSet, Array]] = {}
        for bar_set in (bar_set for bar_set in bar_sets if bar_set.role.is_link):
            gaps = np.abs([placement.origin[self.depth] - position for placement in bar_set.placements])
            if bar_set.mark not in nearest or gaps.min() < nearest[bar_set.mark][0] - 1e-6:
                nearest[bar_set.mark] = gaps.min(), bar_set, gaps
        found = []
        for least, bar_set, gaps in nearest.values():
            course = np.flatnonzero(gaps < least + 1e-6).tolist()
            self.bars(bar_set, only=course)
            # A third of the way along a long leg, and for a cadre the leg nearest the labels.
            legs = self.project(bar_set.place(np.array([a + (b - a) * 0.36 for a, b in bar_set.shape.legs])))[course]
            lengths = np.array([math.dist(*leg) for leg in bar_set.shape.legs])
            long = lengths > 0.3 * lengths.max() if len(lengths) < 8 else lengths < lengths.max() / 2
            found.append((bar_set, legs[:, long][:, int(legs[0, long, 0].argmax())]))
        return found

    def callouts(self, callouts: Sequence[Callout], x: float) -> None:
        """Labels in a column at `x`, each as near the height of its bar as the others allow."""
        ordered = sorted(callouts, key=lambda callout: (-round(callout.point[1], 1), callout.mark))
        pitch = 2 * MARK_RADIUS + 0.6
        heights: list[float] = []
        for callout in ordered:
            heights.append(min(callout.point[1], heights[-1] - pitch) if heights else callout.point[1])
        lift = float(np.mean([c.point[1] for c in ordered]) - np.mean(heights)) if ordered else 0.0
        for callout, height in zip(ordered, heights, strict=True):
            self.canvas.line("marks", [tuple(callout.point), (x - 2.5, height + lift), (x, height + lift)])
            self.canvas.mark(callout.mark, callout.text, x, height + lift)

    def caption(self, text: str) -> Canvas:
        left, _, _, top = self.canvas.box
        self.canvas.text(text, left, top + LINE)
        return self.canvas


def section_callouts(cut: list[tuple[BarSet, Array]], words: Words, scale: float = 0) -> list[Callout]:
    """One label for each mark or, given the view's scale, for each mark in each layer."""
    groups: dict[tuple[int, int], tuple[BarSet, list[Array]]] = {}
    for bar_set, points in cut:
        for point in points:
            level = round(point[1] * scale / 25) if bar_set.role is not Role.SKIN and not bar_set.role.is_link else 0
            groups.setdefault((bar_set.mark, level), (bar_set, []))[1].append(point)
    return [
        Callout(max(points, key=lambda p: (round(p[0], 2), p[1])), bar_set.mark, words.bars(bar_set, len(points)))
        for bar_set, points in groups.values()
    ]


def _bulges(ends: Array, crowns: Array) -> list[float]:
    """For points that are the ends of legs: an arc follows every second one."""
    bulges = [0.0] * len(ends)
    for i, crown in enumerate(crowns):
        start, end = ends[2 * i + 1], ends[2 * i + 2]
        chord, rise = end - start, crown - start
        bulges[2 * i + 1] = float(-2 * (chord[0] * rise[1] - chord[1] * rise[0]) / (chord @ chord))
    return bulges
