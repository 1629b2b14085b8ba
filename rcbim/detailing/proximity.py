"""Which bars pass through each other, for any number of bars at once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rcbim.model.bars import BarShape
from rcbim.model.units import MM, Array, Metres, steps_to_cover

TOUCHING: Metres = 1.0 * MM
"""Bars that overlap by less only touch: their ribs are higher."""
_CELL: Metres = 0.2
_LONGEST_PART: Metres = 0.8
_SAGITTA: Metres = 0.5 * MM
_BATCH = 20_000


def gaps(first: Array, second: Array) -> Array:
    """The least distance between segments, which are (..., 2, 3) and broadcast."""
    # Coordinates first: sums over a last axis of three are slow.
    (p, q), (r, s) = (np.moveaxis(each, (-2, -1), (0, 1)) for each in (first, second))
    u, v, w = q - p, s - r, [p[axis] - r[axis] for axis in range(3)]
    a, b, c, d, e = (x[0] * y[0] + x[1] * y[1] + x[2] * y[2] for x, y in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    along = _within_one((b * e - c * d) / np.maximum(a * c - b * b, 1e-20))
    other = _within_one((b * along + e) / np.maximum(c, 1e-20))
    along = _within_one((b * other - d) / np.maximum(a, 1e-20))
    return np.asarray(np.sqrt(sum((w[i] + u[i] * along - v[i] * other) ** 2 for i in range(3))).round(7))


def _within_one(values: Array) -> Array:
    return np.asarray(np.minimum(np.maximum(values, 0.0), 1.0))


def segments(lines: Array) -> Array:
    """From (..., points, 3) to (..., points − 1, 2, 3)."""
    return np.stack([lines[..., :-1, :], lines[..., 1:, :]], axis=-2)


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Each range in turn: which one, and the values in it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - counts.cumsum() + counts)[owner]


@lru_cache(maxsize=8192)
def _parts(shape: BarShape) -> tuple[Array, Array]:
    """Lengths of leg and of bend, each as four points; and which of them are bent."""
    parts = []
    for start, end in shape.legs:
        count = steps_to_cover(math.dist(start, end), _LONGEST_PART)
        parts.append(start + ((np.arange(count)[:, None] + (0, 1, 1, 1)) / count)[..., None] * (end - start))
    straight = sum(map(len, parts))
    for bend in shape.bends:
        count = steps_to_cover(bend.angle, 6.3 * math.acos(1 - _SAGITTA / bend.radius))
        parts.append(bend.at((np.arange(count)[:, None] + np.arange(4) / 3) / count * bend.angle))
    points = np.concatenate(parts)
    return points, np.arange(len(points)) >= straight


class Shapes:
    """The parts of many shapes in one table."""

    def __init__(self, shapes: Sequence[BarShape]) -> None:
        points, bent = zip(*map(_parts, shapes), strict=True)
        self.counts = np.array([len(each) for each in points])
        self.starts = self.counts.cumsum() - self.counts
        self.points, self.bent = np.concatenate(points), np.concatenate(bent)
        self.radii = np.repeat([shape.diameter / 2 for shape in shapes], self.counts)
        low, high = self.points.min(axis=1), self.points.max(axis=1)
        self.middles, self.halves = (low + high) / 2, (high - low) / 2

    def cut(self, parts: Array, frames: Array, others: Array, their_frames: Array) -> Array:
        """Whether each part passes through the other. A frame is four rows: the axes and the origin."""
        found, limits = np.zeros(len(parts), dtype=bool), self.radii[parts] + self.radii[others] - TOUCHING
        classes = 2 * self.bent[parts] + self.bent[others]
        for kind, (own, theirs) in enumerate(((2, 2), (2, 4), (4, 2), (4, 4))):
            if len(at := np.flatnonzero(classes == kind)):
                first = segments(self.points[parts[at], :own] @ frames[at, :3] + frames[at, 3:])
                second = segments(self.points[others[at], :theirs] @ their_frames[at, :3] + their_frames[at, 3:])
                found[at] = gaps(first[:, :, None], second[:, None]).min(axis=(1, 2)) < limits[at]
        return found


@dataclass(frozen=True, eq=False)
class Cuts:
    """Pairs of parts that pass through each other, by their bars and their rows in the table of shapes."""

    bars: Array
    parts: Array
    other_bars: Array
    other_parts: Array

    @classmethod
    def joined(cls, many: Sequence["Cuts"]) -> "Cuts":
        return cls(*np.concatenate([np.zeros((4, 0), dtype=int), *([*vars(each).values()] for each in many)], axis=1))

    def only(self, chosen: Array) -> "Cuts":
        return Cuts(*(values[chosen] for values in vars(self).values()))


class Laid:
    """Bars in given places, with the box of each of their parts filed by the cells that it meets."""

    def __init__(self, table: Shapes, bars: Array, shapes: Array, frames: Array) -> None:
        self.table, self.bars, self.frames = table, bars, frames
        self.owners, self.parts = (each.astype(np.int32) for each in ranges(table.starts[shapes], table.counts[shapes]))
        self.low, self.high = (np.empty((3, len(self.parts)), dtype=np.float32) for _ in range(2))
        keys, rows = [], []
        for batch in _batches(len(self.parts)):
            parts, own = self.parts[batch], frames[self.owners[batch]]
            middles = np.einsum("ni,nij->nj", table.middles[parts], own[:, :3]) + own[:, 3]
            halves = np.einsum("ni,nij->nj", table.halves[parts], np.abs(own[:, :3]))
            halves += table.radii[parts, None] - TOUCHING / 2 + 0.1 * MM
            self.low[:, batch], self.high[:, batch] = (middles - halves).T, (middles + halves).T
            first, last = (_cells(each[:, batch]) for each in (self.low, self.high))
            x, y, z = last - first + 1
            row, index = ranges(0 * x, x * y * z)
            steps = index % x[row], index // x[row] % y[row], index // (x * y)[row]
            keys.append(_keys(first[:, row] + steps))
            rows.append((row + batch.start).astype(np.int32))
        order = np.argsort(whole := np.concatenate(keys), kind="stable")
        self.keys, self.rows = whole[order], np.concatenate(rows)[order]

    def cuts(self, other: "Laid", present: Array) -> Cuts:
        """With those of the other's bars that are `present`. Against itself, each pair is given once."""
        found = []
        for batch in _batches(len(self.keys)):
            keys = self.keys[batch]
            starts = np.arange(batch.start, batch.stop) + 1 if other is self else np.searchsorted(other.keys, keys)
            entry, theirs = ranges(starts, np.searchsorted(other.keys, keys, "right") - starts)
            a, b = self.rows[batch][entry], other.rows[theirs]
            for axis in (2, 1, 0):
                near = (self.low[axis][a] < other.high[axis][b]) & (other.low[axis][b] < self.high[axis][a])
                entry, a, b = entry[near], a[near], b[near]
            # Two boxes may share several cells: the one with the lowest corner of their overlap counts.
            kept = _keys(_cells(np.maximum(self.low[:, a], other.low[:, b]))) == keys[entry]
            kept &= present[other.owners[b]] & (self.bars[self.owners[a]] != other.bars[other.owners[b]])
            (own, parts), (their, others) = ((e.owners[i[kept]], e.parts[i[kept]]) for e, i in ((self, a), (other, b)))
            cut = self.table.cut(parts, self.frames[own], others, other.frames[their])
            found.append(Cuts(self.bars[own], parts, other.bars[their], others).only(cut))
        return Cuts.joined(found)


def _batches(count: int) -> Iterator[slice]:
    return (slice(start, min(start + _BATCH, count)) for start in range(0, count, _BATCH))


def _cells(points: Array) -> Array:
    return np.asarray(np.floor((points + 0.0713) / _CELL).astype(np.int64))


def _keys(cells: Array) -> Array:
    return np.asarray((cells[2] << 42) + (cells[1] << 21) + cells[0])
