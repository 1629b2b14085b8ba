"""Sticks that are joined, held and loaded at any point, and then cut into the members of a frame."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rcbim.analysis.frame.solver import Member, Restraint, Rigidity, SpaceFrame
from rcbim.analysis.lines import connected_groups
from rcbim.model.analytical import Point
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH
from rcbim.model.units import Array, Metres

UP = np.array([0.0, 0.0, 1.0])


@dataclass(eq=False)
class Stick:
    element: Element
    ends: Array
    up: Array
    rigidity: Rigidity
    merge: Metres
    """Sites closer than this are one."""
    springs: Array = field(default_factory=lambda: np.full((2, 6), np.inf))
    sites: dict[Metres, int] = field(default_factory=dict)
    """By distance along it."""

    @cached_property
    def length(self) -> Metres:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @cached_property
    def way(self) -> Array:
        return np.asarray((self.ends[1] - self.ends[0]) / self.length)

    @property
    def is_upright(self) -> bool:
        return bool(abs(self.way[2]) > 0.99)

    def along(self, points: Array) -> Array:
        return np.asarray(((points - self.ends[0]) @ self.way).clip(0, self.length))

    def distance(self, point: Array) -> Metres:
        return float(np.linalg.norm(self.ends[0] + self.way * self.along(point) - point))


class Hold(NamedTuple):
    site: int
    stiffness: Array
    source: Element | None
    """What stands on it."""
    holder: Element | None
    point: Point | None = None


class Skeleton:
    def __init__(self) -> None:
        self.sticks: dict[Element, list[Stick]] = defaultdict(list)
        self.places: list[Array] = []
        self.holds: list[Hold] = []
        self._joined: list[tuple[int, int]] = []
        self._tied: list[list[int]] = []

    def add(self, stick: Stick) -> Stick:
        stick.sites |= {0.0: self.point(stick.ends[0]), stick.length: self.point(stick.ends[1])}
        self.sticks[stick.element].append(stick)
        return stick

    def point(self, place: Array) -> int:
        self.places.append(np.asarray(place, dtype=float))
        return len(self.places) - 1

    def site(self, on: Stick | Element, place: Array) -> int:
        """The point of a stick, or of an element's nearest stick, that is nearest to a place."""
        stick = on if isinstance(on, Stick) else min(self.sticks[on], key=lambda each: round(each.distance(place), 6))
        x = round(float(stick.along(place)), 5)
        nearest = min(stick.sites, key=lambda other: abs(other - x))
        if abs(nearest - x) > stick.merge:
            stick.sites[nearest := x] = self.point(stick.ends[0] + stick.way * x)
        return stick.sites[nearest]

    def join(self, *sites: int) -> None:
        self._joined += pairwise(sites)

    def tie_floor(self, slab: Element, touching: list[Element]) -> None:
        sites = []
        for stick in (stick for element in touching for stick in self.sticks.get(element, ())):
            low, high = sorted(stick.ends[:, 2])
            if stick.is_upright and low - 0.7 < slab.solid.top < high + 0.7:
                sites.append(self.site(stick, np.array([*stick.ends[0, :2], slab.solid.top])))
            elif high - low < TOUCH and stick.element.kind is not Kind.WALL:
                sites += stick.sites.values()
        self._tied.append(sites)

    @cached_property
    def node_of(self) -> Array:
        """By site. Nothing can be added once this is known."""
        found = np.zeros(len(self.places), dtype=int)
        for node, group in enumerate(connected_groups(len(self.places), self._joined)):
            found[group] = node
        return found

    @cached_property
    def members(self) -> dict[Stick, range]:
        found, count = {}, 0
        for stick in (stick for each in self.sticks.values() for stick in each):
            found[stick], count = range(count, count + len(stick.sites) - 1), count + len(stick.sites) - 1
        return found

    @cached_property
    def frame(self) -> SpaceFrame:
        node_of, places, members = self.node_of, np.array(self.places), []
        nodes = np.array([np.bincount(node_of, column) for column in places.T]).T / np.bincount(node_of)[:, None]
        for stick in self.members:
            for start, end in pairwise(sorted(stick.sites)):
                springs = np.where([[start == 0], [end == stick.length]], stick.springs, np.inf).ravel()
                first, last = stick.sites[start], stick.sites[end]
                members.append(
                    Member((node_of[first], node_of[last]), places[[first, last]], stick.up, stick.rigidity, springs)
                )
        restraints = [Restraint(node_of[hold.site], places[hold.site], hold.stiffness) for hold in self.holds]
        ties = [pair for sites in self._tied for pair in pairwise(node_of[sites].tolist())]
        return SpaceFrame(
            nodes, members, restraints, [group for group in connected_groups(len(nodes), ties) if group[1:]]
        )
