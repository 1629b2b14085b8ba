"""Flights and landings."""

import math
from dataclasses import dataclass

from rcbim.model.units import Metres, Radians, mm

BLONDEL: tuple[Metres, Metres] = (0.59, 0.64)
"""The range of two risers and a going."""


@dataclass(frozen=True)
class Steps:
    count: int
    riser: Metres
    going: Metres

    @classmethod
    def fitted(cls, rise: Metres, run: Metres) -> "Steps":
        """With as many goings as risers: the fewest that keep Blondel's rule."""
        count = max(math.ceil((2 * rise + run) / BLONDEL[1] - 1e-6), 1)
        return cls(count, rise / count, run / count)

    @property
    def slope(self) -> Radians:
        return math.atan2(self.riser, self.going)

    @property
    def stride(self) -> Metres:
        return 2 * self.riser + self.going

    @property
    def discomfort(self) -> str | None:
        if BLONDEL[0] - 1e-3 <= self.stride <= BLONDEL[1] + 1e-3:
            return None
        sizes = f"2 × {mm(self.riser)} + {mm(self.going)} = {mm(self.stride)} mm"
        return f"Blondel's rule is not met: {sizes} is outside {mm(BLONDEL[0])} to {mm(BLONDEL[1])}"


@dataclass(frozen=True)
class Stretch:
    """A flight or a landing, from `start` to `end` in plan. Its thickness is square to its soffit."""

    start: Metres
    end: Metres
    thickness: Metres
    slope: Radians = 0.0
