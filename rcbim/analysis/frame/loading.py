"""Loads onto a skeleton, sorted into the cases that are solved."""

from collections.abc import Callable, Iterable

import numpy as np

from rcbim.analysis.frame.from_model import ModelSkeleton
from rcbim.analysis.frame.skeleton import UP, Skeleton, Stick
from rcbim.analysis.frame.solver import Loading
from rcbim.analysis.loads import Loads
from rcbim.model.analytical import Curve, Point, Push
from rcbim.model.elements import Element, Kind
from rcbim.model.loading import ANY_WIND, Case
from rcbim.model.members import Action
from rcbim.model.units import Array

PATTERNS = 8
"""Imposed load is patterned by alternate spans, each way, on alternate floors."""
_RELIEF, _SNOW = PATTERNS + 1, PATTERNS + 2
Colour = Callable[[Element, Array], Array]
"""For points on an element, the pattern that each belongs to."""


class Cases:
    """G, the patterns of Q, what relieves Q, snow, each wind, each case to report, and two pushes that measure sway."""

    def __init__(self, named: Iterable[Case], reported: Iterable[Case]) -> None:
        winds = dict.fromkeys(case for case in named if case.nature == "W")
        self.winds = [case for case in winds if case != ANY_WIND] or list(winds)
        self.reported = {case: _SNOW + 1 + len(self.winds) + i for i, case in enumerate(reported)}
        self.count = _SNOW + 3 + len(self.winds) + len(self.reported)

    def columns(self, case: Case, colour: int = 0) -> list[int]:
        winds = [_SNOW + 1 + i for i, wind in enumerate(self.winds) if case in (wind, ANY_WIND)]
        own = {"G": [0], "Q": [1 + colour], "S": [_SNOW], "W": winds}[case.nature]
        return own + [column for each, column in self.reported.items() if each == case]

    def action(self, values: Array, sway: float = 1.0) -> Action:
        """From cases along the last axis. `sway` raises the wind's share for second order."""
        values = np.moveaxis(values.round(9) + 0.0, -1, 0)
        imposed, rows = values[1:_SNOW], values.tolist() if values.ndim == 1 else values
        most, least = imposed.clip(min=0).sum(axis=0), imposed.clip(max=0).sum(axis=0)
        winds = tuple(each * sway for each in rows[_SNOW + 1 : _SNOW + 1 + len(self.winds)])
        return Action(
            rows[0],
            most if values.ndim > 1 else float(most),
            least if values.ndim > 1 else float(least),
            rows[_SNOW],
            winds,
        )


class Loader:
    """Every site must exist before `loading` is asked for."""

    def __init__(self, skeleton: Skeleton, cases: Cases, colour: Colour) -> None:
        self.skeleton, self.cases, self.colour = skeleton, cases, colour
        self._spread: list[tuple[Stick, Array]] = []
        """Rows of case, start, end and force."""
        self._at_sites: list[tuple[int, Array]] = []
        """Rows of case, place, force and moment."""

    def weigh(self, stick: Stick, weight: float, columns: list[int]) -> None:
        self._spread.append((stick, np.array([(column, 0, stick.length, 0, 0, -weight) for column in columns])))

    def drop(self, element: Element, loads: Loads, case: Case | None = None) -> None:
        """What the takedown brings to an element: G and Q, or the one case that stands in the place of G."""
        sticks = self.skeleton.sticks[element]
        gaps = [
            np.linalg.norm(s.ends[0] + np.outer(s.along(loads.points), s.way) - loads.points, axis=1) for s in sticks
        ]
        for index, stick in enumerate(sticks):
            own = loads.only(np.argmin(np.round(gaps, 6), axis=0) == index)
            ones = np.ones(len(own.points))
            parts = [(column * ones, 0) for column in self.cases.columns(case)] if case else []
            parts = parts or [(0 * ones, 0), (1 + self.colour(element, own.points), 1), (_RELIEF * ones, 2)]
            for columns, part in parts:
                if (on := own.values[:, part] != 0).any():
                    self._drop(stick, own.only(on), columns[on], -np.outer(own.values[on, part], UP))

    def push(self, push: Push, skeleton: ModelSkeleton) -> None:
        if isinstance(push.on, Curve):
            stick = skeleton.of_curve[push.on]
            columns = self.cases.columns(push.case, int(self.colour(stick.element, push.places.mean(axis=0)[None])[0]))
            if not push.moment.any():
                ends = np.sort(stick.along(push.places))[[0, -1]]
                self._spread.append((stick, np.array([(column, *ends, *push.force) for column in columns])))
                return
            sites = [skeleton.site(stick, push.places[0])]
        elif isinstance(push.on, Point):
            sites = [skeleton.site_of(push.on)]
        else:
            held = [site for stick in self._sticks for site in stick.sites.values()]
            places = np.array(skeleton.places)[held]
            sites = [held[int(np.linalg.norm(places - place, axis=1).round(6).argmin())] for place in push.places]
        for site in sites:
            self.apply(site, push.case, push.force / len(sites), push.moment / len(sites))

    def apply(self, site: int, case: Case, force: Array, moment: Array | tuple[float, ...] = (0, 0, 0)) -> None:
        place = self.skeleton.places[site]
        self._at_sites.append(
            (site, np.array([(column, *place, *force, *moment) for column in self.cases.columns(case)]))
        )

    def loading(self) -> Loading:
        skeleton, patches, nodal = self.skeleton, [np.zeros((0, 7))], [np.zeros((0, 8))]
        for stick, rows in self._spread:
            stations, (start, end) = sorted(stick.sites), rows[:, 1:3].T
            start, end = (
                np.minimum(start, stick.length - 1e-6),
                np.maximum(end, np.minimum(start, stick.length - 1e-6) + 1e-6),
            )
            for member, left, right in zip(skeleton.members[stick], stations, stations[1:], strict=False):
                low, high = np.maximum(start, left), np.minimum(end, right)
                shares = ((high - low) / (end - start))[:, None] * rows[:, 3:]
                patches.append(
                    np.c_[np.full(len(rows), member), rows[:, 0], low - left, high - left, shares][high > low]
                )
        for site, rows in self._at_sites:
            node = skeleton.node_of[site]
            moments = rows[:, 7:] + np.cross(rows[:, 1:4] - skeleton.frame.nodes[node], rows[:, 4:7])
            nodal.append(np.c_[np.full(len(rows), node), rows[:, 0], rows[:, 4:7], moments])
        return Loading(
            self.cases.count, self._with_sway(np.concatenate(patches), 4), self._with_sway(np.concatenate(nodal), 2)
        )

    @property
    def _sticks(self) -> list[Stick]:
        return [stick for each in self.skeleton.sticks.values() for stick in each]

    def _drop(self, stick: Stick, loads: Loads, columns: Array, forces: Array) -> None:
        x = stick.along(loads.points)
        if not stick.is_upright:
            half = np.minimum(loads.spreads, stick.length) / 2
            x = x.clip(half, stick.length - half)
            self._spread.append((stick, np.c_[columns, x - half, x + half, forces]))
            return
        # At the site at or above it: on a column's axis, and in a wall's plane.
        stations = np.array(sorted(stick.sites))
        above = np.searchsorted(stations, x - stick.merge * stick.way[2]).clip(0, len(stations) - 1)
        aside = np.outer((loads.points - stick.ends[0]) @ stick.up, stick.up) * (stick.element.kind is Kind.WALL)
        for index in np.unique(above).tolist():
            site, on = stick.sites[stations[index]], above == index
            self._at_sites.append((site, np.c_[columns, self.skeleton.places[site] + aside, forces, 0 * forces][on]))

    def _with_sway(self, rows: Array, first: int) -> Array:
        """G and Q again, turned to push along x and along y. `first` is where the force starts in a row."""
        found, weighing = [rows], rows[rows[:, 1] <= PATTERNS]
        for axis in (0, 1):
            turned = weighing.copy()
            turned[:, 1], turned[:, first:] = self.cases.count - 2 + axis, 0.0
            turned[:, first + axis] = -weighing[:, first + 2]
            found.append(turned)
        return np.concatenate(found)
