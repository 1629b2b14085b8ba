"""A bar along a beam, and how much of it works at each station."""

import math
from dataclasses import dataclass

import numpy as np

from rcbim.codes import Code
from rcbim.model.units import MM, Array, Metres

CRANK_SLOPE = 10
"""A crank runs this many times its offset."""


@dataclass(frozen=True)
class LongBar:
    """A bar along the beam. `start` and `end` are its outer ends; a tail is the straight part after a 90° bend."""

    on_top: bool
    diameter: Metres
    y: Metres
    z: Metres
    start: Metres
    end: Metres
    tails: tuple[Metres, Metres] = (0.0, 0.0)
    crank: tuple[Metres, Metres] = (0.0, 0.0)
    """The length at its start that is set in to pass a lapped bar, and by how much."""
    below: Metres = 0.0
    """The depth of fresh concrete under it."""

    roll: float = 0.0
    """Degrees by which its hooks are turned aside."""

    def hook_way(self, roll: float) -> tuple[float, float, float]:
        return 0.0, math.sin(math.radians(roll)), (-1 if self.on_top else 1) * math.cos(math.radians(roll))

    def level(self, x: Array) -> Array:
        length, offset = self.crank
        if not offset:
            return np.full_like(x, self.z)
        inward = np.interp(x, (self.start + length, self.start + length + CRANK_SLOPE * offset + MM), (offset, 0))
        return self.z + (-inward if self.on_top else inward)

    def developed(self, x: Array, code: Code, held: tuple[Metres, Metres] = (-math.inf, math.inf)) -> Array:
        """The share of its strength that is anchored at `x`. An end beyond `held` counts as fully anchored."""
        gains = [hook_gain(self.diameter, tail, code) for tail in self.tails]
        before = np.inf if self.start < held[0] else x - self.start + gains[0]
        after = np.inf if self.end > held[1] else self.end - x + gains[1]
        share = np.clip(np.minimum(before, after) / code.anchorage_length(self.diameter, self.below), 0, 1)
        return share * ((x >= self.start) & (x <= self.end))


def hook_gain(diameter: Metres, tail: Metres, code: Code) -> Metres:
    """What a 90° bend adds to the anchorage of a straight bar that ends at the same place."""
    radius = code.bend_radius(diameter)
    return code.hook_equivalent(diameter, math.pi / 2, tail) - radius - diameter / 2 if tail else 0.0
