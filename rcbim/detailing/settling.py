"""Setting bars aside, whole, until none passes through another; and naming those that still do."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rcbim.detailing.fit import COVER_TOLERANCE, probes
from rcbim.detailing.freedoms import freedom_of
from rcbim.detailing.proximity import Cuts, Laid, Shapes, ranges
from rcbim.model.bars import BarSet, Placement
from rcbim.model.outcomes import Cage, Clash
from rcbim.model.units import MM, Array

_ROUNDS = 30
_MOST_EFFORT = 0.2
_PLAIN_ROUNDS = 2
"""Most bars are clear after one or two tries, before it pays to learn from what blocked them."""


def settle(cages: Sequence[Cage]) -> tuple[list[Cage], list[Clash]]:
    if not any(cage.bar_sets for cage in cages):
        return list(cages), []
    yard = _Yard(cages)
    cuts = yard.piles[0].cuts(yard.piles[0], np.ones(len(yard.frames), dtype=bool))
    for yields in (True, False, True):
        # The bar of higher rank moves. If it cannot, the other does, which may make room for the first.
        first_moves = (yard.order[cuts.bars] > yard.order[cuts.other_bars]) == yields
        movers = np.unique(np.where(first_moves, cuts.bars, cuts.other_bars))
        cuts = yard.cuts_of(yard.move(movers))
    return yard.cages(), yard.clashes(cuts)


class _Yard:
    """Every bar of the building, by number."""

    def __init__(self, cages: Sequence[Cage]) -> None:
        self._cages = cages
        self.sets = [(cage, bar_set) for cage in cages for bar_set in cage.bar_sets]
        counts, shapes = [s.count for _, s in self.sets], {s.shape: None for _, s in self.sets}
        numbers = {shape: number for number, shape in enumerate(shapes)}
        freedoms = [freedom_of(bar_set, cage.kind) for cage, bar_set in self.sets]
        self.freedoms = list(dict.fromkeys(freedoms))
        self.set_of = np.repeat(np.arange(len(counts)), counts)
        self.shape_of = np.array([numbers[s.shape] for _, s in self.sets])[self.set_of]
        self.freedom_of = np.array([self.freedoms.index(each) for each in freedoms])[self.set_of]
        self.cage_of = np.repeat(np.arange(len(cages)), [len(cage.bar_sets) for cage in cages])[self.set_of]
        self.order = np.array([each.rank for each in freedoms])[self.set_of] * len(self.set_of) + np.arange(sum(counts))
        self.matrices = np.array([cage.matrix.T[:, :3] for cage in cages])
        self.nominal = np.concatenate([bar_set.frames for _, bar_set in self.sets])
        self.local, self.table = self.nominal.copy(), Shapes(list(shapes))
        bars = np.arange(len(self.local))
        self.frames = self._outward(bars, self.local)
        self.piles, self.pile_of = [self._lay(bars, self.frames.copy())], np.zeros(len(bars), dtype=int)

    def cuts_of(self, bars: Array) -> Cuts:
        return self._cuts(self._lay(bars, self.frames[bars])) if len(bars) else Cuts.joined([])

    def move(self, movers: Array) -> Array:
        """Each takes the first of its moves that clears every bar and keeps its cover. Returns those with none."""
        counts = np.array([len(each.moves) for each in self.freedoms])[self.freedom_of[movers]]
        open_moves = np.arange(counts.max(initial=1)) < counts[:, None]
        stuck, exposure = np.ones(len(movers), dtype=bool), np.full(len(movers), -1)
        for turn in range(_ROUNDS):
            if not len(rows := np.flatnonzero(stuck & open_moves.any(axis=1))):
                break
            bars, choice = movers[rows], open_moves[rows].argmax(axis=1)
            open_moves[rows, choice] = False
            local = self._moved(bars, choice)
            laid = self._lay(bars, self._outward(bars, local))
            cuts, mutual = self._cuts(laid), laid.cuts(laid, np.ones(len(bars), dtype=bool))
            free = ~np.isin(bars, np.r_[cuts.bars, np.maximum(mutual.bars, mutual.other_bars)])
            if turn >= _PLAIN_ROUNDS and len(bars) * turn > _MOST_EFFORT * max(len(self.frames), 10_000):
                # So many are stuck that the joints are at fault, not the bars.
                open_moves[rows[~free]] = False
            elif turn >= _PLAIN_ROUNDS:
                self._close_blocked(cuts, movers, open_moves)
            exposed = np.zeros(len(bars), dtype=int)
            exposed[free] = self._exposure(bars[free], local[free])
            unknown = rows[(exposed > 0) & (exposure[rows] < 0)]
            exposure[unknown] = self._exposure(movers[unknown], self.nominal[movers[unknown]])
            for index in np.flatnonzero(exposed > exposure[rows].clip(min=0)):
                beyond, free[index] = self.freedoms[self.freedom_of[bars[index]]].beyond[choice[index]], False
                open_moves[rows[index], : len(beyond)] &= ~beyond
            if free.any():
                stuck[rows[free]] = False
                self._put(bars[free], local[free])
        return np.asarray(movers[stuck])

    def cages(self) -> list[Cage]:
        moved, sets = np.unique(self.set_of[self.pile_of > 0]), {}
        for index, start in zip(moved.tolist(), np.searchsorted(self.set_of, moved).tolist(), strict=True):
            bar_set = self.sets[index][1]
            frames = (self.local[start : start + bar_set.count].round(9) + 0.0).tolist()
            placements = tuple(Placement(tuple(origin), tuple(x), tuple(y)) for x, y, _, origin in frames)
            sets[bar_set] = replace(bar_set, placements=placements, nominal=bar_set.nominal or bar_set.placements)
        return [replace(cage, bar_sets=tuple(sets.get(s, s) for s in cage.bar_sets)) for cage in self._cages]

    def clashes(self, cuts: Cuts) -> list[Clash]:
        """One for each pair of elements."""
        found: dict[frozenset[object], tuple[list[BarSet], Array, set[int]]] = {}
        for bar, part, other in sorted(zip(cuts.bars.tolist(), cuts.parts, cuts.other_bars.tolist(), strict=True)):
            pair, frame = [self.sets[self.set_of[each]][1] for each in (bar, other)], self.frames[bar]
            place = self.table.middles[part] @ frame[:3] + frame[3]
            found.setdefault(frozenset(s.host for s in pair), (pair, place, set()))[2].update((bar, other))
        return [
            Clash((a.host, b.host), (a.role, b.role), tuple(place.round(2).tolist()), len(bars))
            for (a, b), place, bars in found.values()
        ]

    def _lay(self, bars: Array, frames: Array) -> Laid:
        return Laid(self.table, bars, self.shape_of[bars], frames)

    def _cuts(self, laid: Laid) -> Cuts:
        return Cuts.joined([laid.cuts(pile, self.pile_of[pile.bars] == i) for i, pile in enumerate(self.piles)])

    def _put(self, bars: Array, local: Array) -> None:
        """Bars that have moved are filed in one pile of their own, so that the rest are never filed again."""
        self.local[bars], self.frames[bars] = local, self._outward(bars, local)
        self.pile_of[bars] = len(self.piles)
        while len(self.piles) > 1 and len(self.piles[-1].bars) < 3 * len(bars):
            self.piles.pop()
            bars = np.flatnonzero(self.pile_of >= len(self.piles))
            self.pile_of[bars] = len(self.piles)
        self.piles.append(self._lay(bars, self.frames[bars]))

    def _outward(self, bars: Array, local: Array) -> Array:
        return _within(local, self.matrices[self.cage_of[bars]])

    def _moved(self, bars: Array, choice: Array) -> Array:
        moves = np.zeros((len(bars), 4, 3))
        for number in np.unique(self.freedom_of[bars]).tolist():
            own = self.freedom_of[bars] == number
            moves[own] = self.freedoms[number].frames[choice[own]]
        return _within(moves, self.nominal[bars])

    def _close_blocked(self, cuts: Cuts, movers: Array, open_moves: Array) -> None:
        """Rule out every other move that the same parts would block."""
        cuts = cuts.only(np.unique(np.c_[cuts.bars, cuts.other_bars], axis=0, return_index=True)[1])
        cuts = cuts.only(np.arange(len(cuts.bars)) - np.searchsorted(cuts.bars, cuts.bars) < 3)
        for start in range(0, len(cuts.bars), 400):
            some = cuts.only(np.arange(start, min(start + 400, len(cuts.bars))))
            rows = np.searchsorted(movers, some.bars)
            pair, move = np.nonzero(open_moves[rows] & (open_moves[rows].cumsum(axis=1) <= 60))
            frames = self._outward(some.bars[pair], self._moved(some.bars[pair], move))
            cut = self.table.cut(some.parts[pair], frames, some.other_parts[pair], self.frames[some.other_bars[pair]])
            open_moves[rows[pair[cut]], move[cut]] = False

    def _exposure(self, bars: Array, local: Array) -> Array:
        """How many points of each bar would lack cover. Those that lack more than the tolerance count twice."""
        found = np.zeros(len(bars), dtype=int)
        groups: dict[tuple[Cage, float], list[int]] = {}
        for row, index in enumerate(self.set_of[bars].tolist()):
            groups.setdefault((self.sets[index][0], self.sets[index][1].shape.diameter), []).append(row)
        for (cage, size), rows in groups.items():
            own = [probes(self.sets[self.set_of[bars[row]]][1].shape) for row in rows]
            counts = np.array([len(each) for each in own])
            owner = np.array(rows)[ranges(counts, counts)[0]]
            points = np.einsum("ni,nij->nj", np.concatenate(own), local[owner, :3]) + local[owner, 3]
            short = np.flatnonzero(cage.lacks_cover(points, size / 2 + cage.cover - 1.5 * MM))
            np.add.at(found, owner[short], 1)
            if len(short):
                np.add.at(found, owner[short], cage.lacks_cover(points[short], size / 2 + cage.cover - COVER_TOLERANCE))
        return found


def _within(inner: Array, outer: Array) -> Array:
    found = inner @ outer[:, :3]
    found[:, 3] += outer[:, 3]
    return np.asarray(found)
