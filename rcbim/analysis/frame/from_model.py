"""A frame from a structural analysis model."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from rcbim.analysis.frame.sections import rigidity_of, wall_rigidity
from rcbim.analysis.frame.skeleton import Hold, Skeleton, Stick
from rcbim.model.analytical import AnalysisModel, Curve, Point, Surface
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import long_box
from rcbim.model.units import Array, Metres

_SAME: Metres = 0.02


class ModelSkeleton(Skeleton):
    def __init__(self, model: AnalysisModel, building: Building) -> None:
        super().__init__()
        self._elements = {element.step_id: element for element in building.elements}
        self.of_curve: dict[Curve, Stick] = {}
        self._of_point = {point: self.point(point.place) for point in model.points}
        self._standing: dict[int, Element] = {}
        for curve in model.curves:
            self._add_curve(curve)
        self._join_what_meets()
        self._add_walls(model)
        for point, site in self._of_point.items():
            if point.support is not None:
                under = building.neighbours.within(
                    shapely.Point(point.place[:2]), point.place[2] - 1, point.place[2] + 0.5
                )
                holder = next((element for element in under if element.kind in FOUNDATIONS[:2]), None)
                self.holds.append(Hold(site, point.support, self._standing.get(site), holder, point))

    def site_of(self, point: Point) -> int:
        return self._of_point[point]

    def _add_curve(self, curve: Curve) -> None:
        element = self._elements[curve.element]
        stick = self.of_curve[curve] = self.add(
            Stick(element, curve.ends, curve.up, rigidity_of(element, curve.ends, curve.up), _SAME)
        )
        for point, springs in curve.points:
            site = self.site(stick, point.place)
            self.join(site, self._of_point[point])
            if stick.is_upright or self._of_point[point] not in self._standing:
                self._standing[self._of_point[point]] = element
            for end, x in enumerate((0.0, stick.length)):
                stick.springs[end] = springs if stick.sites[x] == site else stick.springs[end]

    def _join_what_meets(self) -> None:
        """Solvers join what lies in one place, and a node that lies on a member, without saying so."""
        tree = KDTree(places := np.array(self.places))
        for pair in sorted(tree.query_pairs(_SAME / 2)):
            self.join(*pair)
        for stick in self.of_curve.values():
            for site in sorted(tree.query_ball_point(stick.ends.mean(axis=0), stick.length / 2)):
                if stick.distance(places[site]) < _SAME / 2:
                    self.join(site, self.site(stick, places[site]))

    def _add_walls(self, model: AnalysisModel) -> None:
        """Each is a column on its axis, and all that meets its top or its foot is one body.

        Masonry takes part only where it runs down to a support: on beams it is infill.
        """
        walls = [s for s in model.surfaces if s.element and self._elements[s.element].kind is Kind.WALL and s.thickness]
        points, lows = shapely.points(np.array(self.places)[:, :2]), np.array(self.places)[:, 2]
        tree, firm = (
            shapely.STRtree(points),
            {site for point, site in self._of_point.items() if point.support is not None},
        )
        corners = dict[tuple[float, ...], int]()
        for wall in sorted(walls, key=lambda wall: wall.outline[:, 2].min()):
            element, line = self._elements[wall.element or 0], shapely.multipoints(wall.outline[:, :2]).convex_hull
            bottom, top = wall.outline[:, 2].min(), wall.outline[:, 2].max()
            on = [
                i
                for i in tree.query(line, "dwithin", distance=_SAME).tolist()
                if bottom - _SAME < lows[i] < top + _SAME
            ]
            if not element.is_concrete and not any(site in firm and lows[site] < bottom + _SAME for site in on):
                continue
            stick = self.add(self._pier(wall, element, line))
            for site in sorted(on):
                self.join(site, self.site(stick, self.places[site]))
                self._standing.setdefault(site, element)
            for corner in wall.outline:
                site = self.site(stick, corner)
                self.join(site, corners.setdefault(tuple(corner.round(2) + 0.0), site))
            firm |= set(on)

    def _pier(self, wall: Surface, element: Element, line: shapely.Geometry) -> Stick:
        axes, length, _ = long_box(line.buffer(1e-4, cap_style="flat"))
        ends: Array = np.array([(axes.x, axes.y, z) for z in (wall.outline[:, 2].min(), wall.outline[:, 2].max())])
        return Stick(element, ends, axes.rotation[:, 0], wall_rigidity(element, wall.thickness, length), 0.3)
