"""Which of two bars gives way, and how a fixer may move it without rebending it."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product

import numpy as np

from rcbim.model.bars import BarSet, Role
from rcbim.model.elements import FOUNDATIONS, Kind
from rcbim.model.units import MM, Array

_ACROSS = (8, 13, 20, 28, 38, 50, 65, 80)
_SLIDE = (12, 25, 40, 60)
_ROLL = (15, 35, 60, 90)
_COSTS = np.array([1.5, 5.0, 1.0, 0.6, 0.02, 0.03])
_MOST_MOVES = 420


@dataclass(frozen=True)
class Freedom:
    """In millimetres along the shape's own axes, and degrees about its length. A higher rank gives way."""

    rank: int
    slide: tuple[int, ...] = ()
    depth: tuple[int, ...] = ()
    """Signed: the way that its hooks turn is positive."""
    across: tuple[int, ...] = ()
    roll: tuple[int, ...] = ()
    flips: bool = False

    @cached_property
    def moves(self) -> Array:
        """Rows of slide, depth, across, roll and two half turns, the slightest first."""
        slide, across, roll = (
            (0, *(s * v for v in each for s in (1, -1))) for each in (self.slide, self.across, self.roll)
        )
        turns = (0, 180) if self.flips else (0,)
        rows = np.array(list(product(slide, (0, *self.depth), across, roll, turns, turns))[1:]).reshape(-1, 6)
        costs = (
            np.abs(rows) @ _COSTS
            + 45 * (rows[:, :4] != 0).sum(axis=1)
            + 0.3 * np.abs(rows[:, 2]) * (rows[:, :4] != 0).sum(axis=1)
        )
        return np.asarray(rows[np.argsort(costs, kind="stable")[:_MOST_MOVES]])

    @cached_property
    def frames(self) -> Array:
        """Each move, as axes and an origin within the bar's own."""
        found, roll = np.zeros((len(self.moves), 4, 3)), np.radians(self.moves[:, 3] + self.moves[:, 4])
        cos, sin, end = np.cos(roll).round(12), np.sin(roll).round(12), np.where(self.moves[:, 5], -1, 1)
        found[:, 0, 0], found[:, 1, 1], found[:, 1, 2], found[:, 2, 1], found[:, 2, 2] = (
            end,
            cos,
            sin,
            -sin * end,
            cos * end,
        )
        found[:, 3] = self.moves[:, :3] * MM
        return found

    @cached_property
    def beyond(self) -> Array:
        """For each move, those that go at least as far the same way."""
        own, other = self.moves[:, None], self.moves[None]
        return np.asarray(((own == 0) | ((own * other > 0) & (np.abs(other) >= np.abs(own)))).all(axis=2))


FIXED = Freedom(0)
_HOOKED = Freedom(1, roll=(12, 25, 40, 60))
_STARTER = Freedom(1, depth=(-6, 6, 12), across=(6, 12), roll=(20, 45, 70))
_LINK = Freedom(4, across=(4, *_ACROSS), flips=True)
_PIN = Freedom(5, (5,), (-5, 5, -10, 10, -18, 18), _ACROSS, flips=True)
_TIE = Freedom(2, _SLIDE[:2], (8, 15), _ACROSS[:5], _ROLL[:2])
_MAT = Freedom(3, _SLIDE[:2], (-8, 8, -15, 15, -25, 25), _ACROSS, _ROLL)
_SLAB = Freedom(6, _SLIDE[:2], (-5, 5, 10), _ACROSS, _ROLL)
_CHAPEAU = Freedom(6, _SLIDE, (-5, 5, 10), _ACROSS, _ROLL)
_STAIR = Freedom(3, (10,), (-5, 5), _ACROSS)
_WALL = Freedom(7, _SLIDE, (-6, 6, -12, 12, -20, 20, -30, 30), _ACROSS, _ROLL)
_SECONDARY = Freedom(8, (*_SLIDE, 90), (-6, 6, -12, 12, -20, 20, -30, 30), (*_ACROSS, 100), _ROLL)


def freedom_of(bar_set: BarSet, kind: Kind) -> Freedom:
    role, hooked = bar_set.role, max(map(abs, bar_set.shape.turns), default=0) > 45
    if role.is_link:
        return _LINK if role in (Role.CADRE, Role.HOOP) else _PIN
    if role is Role.MAIN:
        return _HOOKED if hooked else FIXED
    if role is Role.STARTER and not bar_set.spacing:
        found = _STARTER
    elif kind is Kind.BEAM:
        # Its bars are threaded, and checked, as it is designed. Those of a wing are not.
        return _SECONDARY if role is Role.SKIN else FIXED
    elif role in (Role.STARTER, Role.VERTICAL, Role.EDGE, Role.LINTEL):
        found = _WALL
    elif kind in FOUNDATIONS and role is not Role.SKIN:
        found = _TIE if role is Role.TIE else _MAT
    elif kind is Kind.STAIR and role is not Role.DISTRIBUTION:
        found = _STAIR
    else:
        found = {Role.BOTTOM: _SLAB, Role.CHAPEAU: _CHAPEAU}.get(role, _SECONDARY)
    return found if hooked else _without_roll(found)


@cache
def _without_roll(freedom: Freedom) -> Freedom:
    return replace(freedom, roll=())
