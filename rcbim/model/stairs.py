"""Flights and landings."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely import Geometry

from rcbim.model.elements import Element
from rcbim.model.geometry import Axes
from rcbim.model.members import Envelopes, Support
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
    soffit: Metres = 0.0
    """Its level at `start`."""

    def level(self, x: Metres, inset: Metres = 0.0, on_top: bool = False) -> Metres:
        """Of a line that lies `inset` inside a face."""
        depth = self.thickness - inset if on_top else inset
        return self.soffit + (x - self.start) * math.tan(self.slope) + depth / math.cos(self.slope)


def joined(stretches: list[Stretch], ends: tuple[Metres, Metres]) -> tuple[Stretch, ...]:
    """From kink to kink of the soffit."""
    kinks = []
    for a, b in pairwise(stretches):
        turn, x = math.tan(a.slope) - math.tan(b.slope), (a.end + b.start) / 2
        shift = (b.level(x) - a.level(x)) / turn if abs(turn) > 0.01 else 0.0
        kinks.append(min(max(x + shift, (a.start + a.end) / 2), (b.start + b.end) / 2))
    spans = zip(stretches, pairwise([ends[0], *kinks, ends[1]]), strict=True)
    return tuple(replace(s, start=round(a, 4), end=round(b, 4), soffit=round(s.level(a), 5)) for s, (a, b) in spans)


@dataclass(frozen=True)
class Landing:
    plan: Geometry
    top: Metres


@dataclass(frozen=True, eq=False)
class StairSpan:
    """Flights and landings in one line, which span together along x. Sections are (x, z)."""

    axes: Axes
    width: Metres
    elements: tuple[Element, ...]
    stretches: tuple[Stretch, ...]
    steps: tuple[Steps, ...]
    profile: Geometry
    concrete: Geometry
    """With what it is cast into, where that is as wide as it is."""
    supports: tuple[Support, ...]
    forces: Envelopes
    """For each metre of width."""
    landings: tuple[Landing, ...] = ()
    """Those that it runs through, in the building's axes."""

    @property
    def plan(self) -> Geometry:
        start, _, end, _ = self.profile.bounds
        return self.axes.plan_outward(shapely.box(start, -self.width / 2, end, self.width / 2))


@dataclass(frozen=True, eq=False)
class Stairway:
    elements: tuple[Element, ...]
    spans: tuple[StairSpan, ...]
