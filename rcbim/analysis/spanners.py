"""Stairs and sloping beams: members outside the level frame, which span along one line in plan."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Geometry

from rcbim.analysis.continuous import ContinuousBeam, loaded_beam
from rcbim.analysis.loads import Delivery, Loads
from rcbim.analysis.outlets import cells_of
from rcbim.codes import Code
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH, Axes, close_gaps, polygons, union
from rcbim.model.members import Action, Support
from rcbim.model.meshes import side_cut
from rcbim.model.stairs import Landing, Steps, Stretch
from rcbim.model.units import Array, Metres, steps_to_cover

_ONE_SUPPORT: Metres = 0.35
_WIDEST_SUPPORT: Metres = 0.9
_BIN: Metres = 0.05
_FIRMEST = (Kind.COLUMN, Kind.BEAM, Kind.FOOTING, Kind.PILE_CAP, Kind.WALL, Kind.SLAB)


@dataclass(eq=False)
class Run:
    """One line, along x. Its profile is (x, z)."""

    axes: Axes
    width: Metres
    elements: tuple[Element, ...]
    profile: Geometry
    stretches: tuple[Stretch, ...]
    steps: tuple[Steps, ...] = ()
    supports: list[Support] = field(default_factory=list)
    concrete: Geometry = None
    notes: list[str] = field(default_factory=list)
    onto: dict[Metres, "Run"] = field(default_factory=dict)
    """By position, the landings that hold it."""
    loads: list[Array] = field(default_factory=list)
    """Rows of x, G and Q."""

    @property
    def ends(self) -> tuple[Metres, Metres]:
        return self.profile.bounds[0], self.profile.bounds[2]

    @property
    def plan(self) -> Geometry:
        return self.axes.plan_outward(shapely.box(self.ends[0], -self.width / 2, self.ends[1], self.width / 2))

    def level(self, x: Array) -> Array:
        """Of its upper face, the steps left out."""
        points = [(at, s.level(at, on_top=True)) for s in self.stretches for at in (s.start, s.end)]
        return np.asarray(np.interp(x, *np.array(points).T))

    def distances(self, points: Array) -> Array:
        x, y, z = self.axes.inward(points).T
        beyond = np.maximum(np.maximum(self.ends[0] - x, x - self.ends[1]), 0)
        return np.asarray(
            beyond + (np.abs(y) - self.width / 2).clip(min=0) + (np.abs(z - self.level(x)) - 0.6).clip(min=0)
        )

    def beam(self, loads: list[Array], code: Code) -> ContinuousBeam:
        """Each load is shared between the two nearest of a row of short patches, which keeps its centre."""
        at = [support.position for support in self.supports]
        ends, (x, G, Q) = (
            (min(self.ends[0], at[0]), max(self.ends[1], at[-1])),
            np.concatenate([np.zeros((0, 3)), *loads]).T,
        )
        edges = np.linspace(*ends, steps_to_cover(ends[1] - ends[0], _BIN) + 1)
        place = np.clip((x - ends[0]) / (edges[1] - edges[0]) - 0.5, 0, len(edges) - 2 - 1e-9)
        low, share = place.astype(int), place % 1
        sums = [np.bincount(np.r_[low, low + 1], np.r_[v * (1 - share), v * share], len(edges) - 1) for v in (G, Q)]
        return loaded_beam(ends, at, np.column_stack([edges[:-1], edges[1:], *sums]).tolist(), code)


@dataclass(eq=False)
class Spanner:
    """Runs that share elements. Those that hold others come last."""

    runs: list[Run]
    elements: tuple[Element, ...]
    code: Code
    walking: list[Loads] = field(default_factory=list)
    """Finishes and imposed load."""
    landings: tuple[Landing, ...] = ()

    def pass_on(self, batches: list[Loads]) -> list[Delivery]:
        """A load goes to the nearest run, and is halved where two runs cross."""
        points, values = np.concatenate([b.points for b in batches]), np.concatenate([b.values for b in batches])
        distances = np.array([run.distances(points) for run in self.runs])
        nearest = distances < distances.min(axis=0) + 1e-4
        own = np.c_[values[:, 0], values[:, 1:].sum(axis=1)] / nearest.sum(axis=0)[:, None]
        fresh = {
            run: [np.c_[run.axes.inward(points[at])[:, 0], own[at]]] for run, at in zip(self.runs, nearest, strict=True)
        }
        deliveries = []
        for run in self.runs:
            run.loads += fresh[run]
            for support, reaction in zip(run.supports, run.beam(fresh[run], self.code).reactions(), strict=True):
                count = steps_to_cover(run.width, 0.25)
                across = ((np.arange(count) + 0.5) / count - 0.5) * run.width
                x = np.full(count, support.position)
                places, shares = run.axes.outward(np.c_[x, across, run.level(x)]), np.tile(reaction / count, (count, 1))
                if landing := run.onto.get(support.position):
                    fresh[landing].append(
                        np.c_[landing.axes.inward(places)[:, 0], shares[:, 0], shares[:, 1:].sum(axis=1)]
                    )
                    continue
                holder = support.elements[0] if support.elements else None
                if holder:
                    places[:, 2] = np.minimum(places[:, 2], holder.solid.top)
                deliveries.append((holder, Loads(run.elements[0], places, shares, np.full(count, run.width / count))))
        return deliveries


@dataclass
class Found:
    spanners: list[Spanner] = field(default_factory=list)
    obstacles: dict[Element, str] = field(default_factory=dict)


def surface_loads(source: Element, plan: Geometry, z: Metres, pressure: Action) -> Loads:
    cells, centres, _ = zip(*(cells_of(part, widest=0.2) for part in polygons(plan)), strict=True)
    areas = shapely.area(np.concatenate(cells))
    values = np.outer(areas * plan.area / areas.sum(), (pressure.G, pressure.Q_max, pressure.Q_min))
    return Loads(source, np.c_[np.concatenate(centres), np.full(len(areas), z)], values, np.zeros(len(areas)))


def bearings(run: Run, candidates: Iterable[Element], reach: Metres) -> list[Support]:
    """Where elements cross most of the run's width, within reach of its profile. The firmest come first."""
    found, zone = [], run.profile.buffer(reach, join_style="mitre")
    for element in sorted(candidates, key=lambda e: (not e.is_concrete, _FIRMEST.index(e.kind))):
        cuts = [side_cut(element.solid.triangles, run.axes, share * run.width) for share in (0.0, -0.3, 0.3)]
        cuts = [union(part for part in polygons(cut) if part.intersects(zone)) for cut in cuts]
        met = [cut for cut in cuts if not cut.is_empty]
        for part in polygons(met[0]) if len(met) > 1 else ():
            start, bottom, end, _ = part.bounds
            # What only stands on it is a load.
            if bottom > float(run.level(np.array((start + end) / 2))) - TOUCH and element.kind is not Kind.SLAB:
                continue
            if end - start > _WIDEST_SUPPORT:
                low, _, high, _ = (part & zone).bounds
                at_start = low + high < sum(run.ends)
                face = (
                    min(max(high - reach, low), run.ends[1]) if at_start else max(min(low + reach, high), run.ends[0])
                )
                start, end = (face - 0.2, face) if at_start else (face, face + 0.2)
            found.append(Support(round(start, 4), round((start + end) / 2, 4), round(end, 4), (element,)))
    return found


def hold(run: Run, supports: Iterable[Support]) -> None:
    """Add those that are not at a support that it has."""
    for support in supports:
        if all(abs(support.position - other.position) > _ONE_SUPPORT for other in run.supports):
            run.supports.append(support)
    run.supports.sort(key=lambda support: support.position)


def cast_concrete(run: Run, own: Array, others: Iterable[Element]) -> Geometry:
    """The section that is concrete across the run's whole width."""
    meshes = [own, *(element.solid.triangles for element in others if element.is_concrete)]
    window, half = run.profile.buffer(1.2).envelope, max(run.width / 2 - 0.02, 0.0)
    cuts = [union(side_cut(mesh, run.axes, y) & window for mesh in meshes) for y in (-half, 0.0, half)]
    common = shapely.intersection_all([close_gaps(cut, TOUCH) for cut in cuts])
    return union(part for part in polygons(common) if (part & run.profile).area > 0.01)


def heights_at(profile: Geometry, start: Metres, end: Metres) -> Array:
    """Rows of x, underside and top: evenly spaced, and on each side of every corner."""
    corners = shapely.get_coordinates(profile)[:, 0]
    x = np.r_[np.linspace(start, end, 9), corners - 1e-4, corners + 1e-4]
    x = x[(x >= start) & (x <= end)]
    knives = shapely.linestrings(np.stack([np.c_[x, np.full_like(x, z)] for z in (-1e4, 1e4)], axis=1))
    bounds = shapely.bounds(shapely.intersection(knives, profile))
    return np.asarray(np.c_[x, bounds[:, 1], bounds[:, 3]][~np.isnan(bounds[:, 0])])


def core_of(profile: Geometry, start: Metres, end: Metres, rise: float) -> Stretch:
    """The thickest band of this gradient that the middle of a length of profile holds."""
    margin = (end - start) / 4
    x, under, over = heights_at(profile, start + margin, end - margin).T
    soffit, top, slope = (under - rise * (x - start)).max(), (over - rise * (x - start)).min(), float(np.arctan(rise))
    return Stretch(start, end, round(float((top - soffit) * np.cos(slope)), 3), slope, round(float(soffit), 5))
