"""Parallel bars across a region of any shape, in a slab, a wall or a footing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from rcbim.codes import Code
from rcbim.detailing.shapes import Bar, legged, vector
from rcbim.model.bars import Placement, Role, Vector
from rcbim.model.units import CM, Array, Metres, round_down, round_up, steps_to_cover

_LENGTH_STEP: Metres = 0.05
_SHORTEST: Metres = 0.2


class Chord(NamedTuple):
    """A stretch of one lane."""

    lane: Metres
    start: Metres
    end: Metres


def spread(low: Metres, high: Metres, pitch: Metres) -> Array:
    """Lanes exactly a pitch apart, each serving half a pitch to either side. The outer ones stay within the limits."""
    count = steps_to_cover(high - low, pitch)
    return np.asarray(((low + high) / 2 + (np.arange(count) - (count - 1) / 2) * pitch).round(4))


def chords(region: Geometry, axis: int, lanes: Iterable[Metres], shortest: Metres = _SHORTEST) -> list[Chord]:
    """Where lines along an axis lie in a region."""
    at = np.fromiter(lanes, float)
    if region.is_empty or not len(at):
        return []
    ends = [np.c_[np.full(len(at), x), at] for x in (region.bounds[axis] - 1, region.bounds[axis + 2] + 1)]
    lines = shapely.linestrings(np.stack(ends, axis=1)[..., :: -1 if axis else 1])
    parts, index = shapely.get_parts(shapely.line_merge(shapely.intersection(lines, region)), return_index=True)
    bounds = shapely.bounds(parts)[:, axis::2].round(4).tolist()
    return sorted(Chord(float(at[i]), a, b) for i, (a, b) in zip(index, bounds, strict=True) if b - a >= shortest)


def within(chord: Chord, room: list[Chord], before: Metres = 0.0, after: Metres = 0.0) -> Chord | None:
    """The chord, let out at each end as far as the room of its lane allows."""
    shared = [(min(r.end, chord.end) - max(r.start, chord.start), r) for r in room if r.lane == chord.lane]
    length, best = max(shared, default=(0.0, chord))
    if length <= 0:
        return None
    return Chord(chord.lane, max(chord.start - before, best.start), min(chord.end + after, best.end))


@dataclass(frozen=True)
class Layer:
    """Bars of one size in one plane. `along` and `across` are axes of the member."""

    role: Role
    diameter: Metres
    along: int
    across: int
    level: Metres
    """On the third axis."""
    code: Code
    zone: int = 0
    pitch: Metres | None = None
    inward: int = 1
    """The way that its hooks turn, on the third axis."""

    @property
    def lap(self) -> Metres:
        return round_up(self.code.lap_length(self.diameter), _LENGTH_STEP)

    def bars(self, chord: Chord, tails: tuple[Metres, Metres] = (0.0, 0.0), exact: bool = False) -> Iterator[Bar]:
        """Cut to a round length unless `exact`. Past the stock length, pieces lap side by side."""
        radius, (lane, start, end) = self.code.bend_radius(self.diameter), chord
        length = round_down(end - start, CM if exact or all(tails) else _LENGTH_STEP)
        start += (end - start - length) * (0.5 if bool(tails[0]) == bool(tails[1]) else not tails[0])
        stock = self.code.settings.stock_length_m - 2 * (radius + max(tails)) * any(tails)
        count = steps_to_cover(length - self.lap, stock - self.lap)
        piece = min(round_up((length + (count - 1) * self.lap) / count, _LENGTH_STEP), length, stock)
        for i, at in enumerate(np.linspace(start, start + length - piece, count)):
            own = tails[0] * (i == 0), tails[1] * (i == count - 1)
            aside = lane + self.diameter * (i % 2 - 0.5) * (count > 1)
            placement = Placement(
                self._point(at, aside, self.level), self._point(1, 0, 0), self._point(0, 0, self.inward)
            )
            yield Bar(self.role, legged(piece, self.diameter, own, radius), placement, self.zone, self.pitch)

    def fill(self, region: Geometry, tail: Metres = 0.0) -> list[Bar]:
        """At its pitch. The region's two coordinates are the member's axes, in their order."""
        assert self.pitch
        axis, bounds = int(self.along > self.across), region.bounds
        lanes = () if region.is_empty else spread(bounds[1 - axis], bounds[3 - axis], self.pitch)
        return [bar for chord in chords(region, axis, lanes) for bar in self.bars(chord, (tail, tail))]

    def _point(self, along: float, across: float, third: float) -> Vector:
        point = [third] * 3
        point[self.along], point[self.across] = along, across
        return vector(round(float(value), 5) for value in point)


def straight_edges(region: Geometry) -> Iterator[tuple[Array, Array]]:
    """The ends of each, with the region on its left."""
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region.simplify(1e-3)))):
        yield from pairwise(shapely.get_coordinates(ring))
