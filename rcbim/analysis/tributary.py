"""Sharing surface and point loads among the places where an element is held."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from rcbim.analysis.loads import Delivery, Loads
from rcbim.model.elements import Element
from rcbim.model.geometry import TOUCH, Layer, grow, long_box, polygons, union
from rcbim.model.takedown import Tributary
from rcbim.model.units import Array, Metres

STEP: Metres = 0.2
"""Supports are sampled this finely."""
ONE_WAY_RATIO = 0.4
"""A panel with lx / ly below this spans one way (BAEL A.8.2,4)."""


@dataclass(frozen=True, eq=False)
class Outlet:
    """A short length of support."""

    point: Array
    """In plan."""
    z: Metres
    target: Element | None
    """None is the ground."""
    length: Metres = STEP
    heading: tuple[float, float] = (0.0, 0.0)
    """Along the support, if it is a line."""
    half_width: Metres = 0.1


class Outlets:
    def __init__(self, outlets: Sequence[Outlet]) -> None:
        unique: dict[bytes, Outlet] = {}
        places = (np.array([outlet.point for outlet in outlets]) + 1e-5).round(3) + 0.0
        for outlet, place in zip(outlets, places, strict=True):
            unique.setdefault(place.tobytes(), outlet)
        self.all = list(unique.values())
        self.tributaries: list[Tributary] = []
        """Of the first surface that was shared."""

    def __bool__(self) -> bool:
        return bool(self.all)

    @cached_property
    def points(self) -> Array:
        return np.array([outlet.point for outlet in self.all]).reshape(-1, 2)

    def distances(self, points: Array) -> Array:
        return np.linalg.norm(points[:, None, :2] - self.points, axis=2).round(6)

    def deliver(self, source: Element, values: Array) -> list[Delivery]:
        """Hand over one row of values for each outlet."""
        rows: dict[Element | None, list[int]] = {}
        for i in np.flatnonzero(values.any(axis=1)).tolist():
            rows.setdefault(self.all[i].target, []).append(i)
        places = np.array([(*outlet.point, outlet.z, outlet.length) for outlet in self.all])
        return [(target, Loads(source, places[i, :3], values[i], places[i, 3])) for target, i in rows.items()]

    def share_points(self, loads: Loads) -> Array:
        """By the lever rule between the nearest outlet and the nearest one on the other side, if there is one."""
        distances = self.distances(loads.points)
        rows = np.arange(len(distances))
        nearest = distances.argmin(axis=1)
        near = distances[rows, nearest]
        away = loads.points[:, :2] - self.points[nearest]
        ahead = np.einsum("ijk,ik->ij", self.points - loads.points[:, None, :2], away)
        opposite = np.where(ahead > 0.9 * distances * near[:, None], distances, np.inf)
        other = opposite.argmin(axis=1)
        far_share = np.where(near > STEP, near / (near + opposite[rows, other] + 1e-9), 0.0)[:, None]
        values = np.zeros((len(self.all), 3))
        np.add.at(values, nearest, loads.values * (1 - far_share))
        np.add.at(values, other, loads.values * far_share)
        return values

    def share_surface(self, plan: Geometry, layers: Sequence[Layer], one_way: bool = False) -> Array:
        """For each layer, the area that goes to each outlet: (layers, outlets).

        Each point goes to its nearest outlet, which in a rectangular panel draws the 45° lines.
        """
        zones = self._one_way_panels(plan, one_way)
        zones.append((plan - union(panel for panel, _ in zones), np.arange(len(self.all))))
        areas = np.zeros((len(layers), len(self.all)))
        tributaries = []
        for zone, chosen in zones:
            if zone.area > 0:
                cells = nearest_cells(self.points[chosen], zone)
                tributaries.append(Tributary(zone, cells, tuple(self.all[index].target for index in chosen)))
                for row, layer in zip(areas, layers, strict=True):
                    row[chosen] += covered_areas(cells, union([layer.plan & zone]))
        self.tributaries = self.tributaries or tributaries
        return areas

    def _one_way_panels(self, plan: Geometry, always: bool) -> list[tuple[Geometry, Array]]:
        """Long rectangular panels held along both long sides, with the outlets of those sides.

        `always` is for joists, which cross any panel the short way.
        """
        headings = np.array([outlet.heading for outlet in self.all])
        if not (lined := np.flatnonzero(headings.any(axis=1))).size:
            return []
        half_lengths, half_widths = np.array([(o.length / 2 + STEP, o.half_width) for o in self.all]).T
        reach = (headings * half_lengths[:, None])[lined]
        sticks = np.stack([self.points[lined] - reach, self.points[lined] + reach], axis=1)
        supports = shapely.union_all(_in_line(sticks, headings[lined], half_widths[lined]), grid_size=1e-4)
        found = []
        for part in polygons(plan - supports):
            panel = shapely.Polygon(part.exterior)
            axes, length, width = long_box(panel)
            stocky = width + 2 * TOUCH >= ONE_WAY_RATIO * (length + 2 * TOUCH) - 1e-6
            if not always and (panel.area < 0.85 * length * width or stocky):
                continue
            x, y = axes.inward(self.points).T
            beside = (np.abs(headings @ axes.direction) > 0.99) & (np.abs(x) < length / 2 + STEP)
            sides = [beside & (np.abs(y - side * (width / 2 + half_widths)) < 0.1) for side in (-1, 1)]
            if always and all(side.any() for side in sides):
                along = beside & shapely.dwithin(panel, shapely.points(self.points), half_widths + 0.1)
                found.append((grow(part, TOUCH) & plan, np.flatnonzero(along)))
            elif all(sum(self.all[i].length for i in np.flatnonzero(side)) > 0.85 * length for side in sides):
                found.append((grow(part, TOUCH) & plan, np.flatnonzero(sides[0] | sides[1])))
        return found


def _in_line(ends: Array, headings: Array, half_widths: Array) -> Array:
    """The strips that short supports make. Those that follow each other are joined first, which is far quicker."""
    alike = (np.abs(np.diff(np.c_[headings, half_widths], axis=0)) < 1e-9).all(axis=1)
    along, steps = headings[1:], np.diff(ends[:, 0], axis=0)
    ahead, aside = (steps * along).sum(axis=1), steps[:, 0] * along[:, 1] - steps[:, 1] * along[:, 0]
    starts = np.flatnonzero(np.r_[True, ~(alike & (np.abs(aside) < 1e-6) & (ahead > 0) & (ahead < 2 * STEP))])
    joined = shapely.linestrings(np.stack([ends[starts, 0], ends[np.r_[starts[1:], len(ends)] - 1, 1]], axis=1))
    return np.asarray(shapely.buffer(joined, half_widths[starts] + TOUCH, cap_style="flat"))


def nearest_cells(points: Array, plan: Geometry) -> Array:
    """For each point, the polygon of all that is nearer to it than to the others."""
    frame = (plan.envelope | shapely.multipoints(points).envelope).envelope.buffer(1.0).envelope
    if len(points) == 1:
        return np.array([frame])
    # A micron of scatter: points on a regular grid lie four to a circle, which the diagram handles badly.
    scatter = np.random.default_rng(0).uniform(-1e-6, 1e-6, points.shape)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points + scatter), extend_to=frame, ordered=True)
    return shapely.make_valid(shapely.get_parts(diagram))


def covered_areas(cells: Array, plan: Geometry) -> Array:
    """The area of `plan` in each of the cells, which between them cover it."""
    shapely.prepare(plan)
    inside = shapely.contains_properly(plan, cells)
    areas = np.where(inside, shapely.area(cells), 0.0)
    cut = ~inside & shapely.intersects(plan, cells)
    if plan.area > plan.envelope.area - 1e-9:
        areas[cut] = shapely.area(shapely.clip_by_rect(cells[cut], *plan.bounds)) if cut.any() else 0.0
    else:
        areas[cut] = shapely.area(shapely.intersection(cells[cut], plan))
    return areas
