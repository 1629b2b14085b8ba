"""A member built of plain solids, so that a calculation is detailed and drawn as a model is."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from rcbim.codes import Code
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Building, Element, Kind, Material, Prism, Section
from rcbim.model.geometry import Axes, Layer, Solid
from rcbim.model.outcomes import Cage
from rcbim.model.units import KN, Array, Metres


@dataclass
class Mockup:
    code: Code
    elements: list[Element] = field(default_factory=list)
    cage: Cage | None = None

    @property
    def building(self) -> Building:
        return Building("", "", Axes(), 0.0, tuple(self.elements), {})

    def add(
        self, kind: Kind, section: Section, heights: tuple[Metres, Metres], x: Metres = 0, y: Metres = 0
    ) -> Element:
        prism = Prism(Axes(x, y), section, *heights)
        ring = shapely.get_coordinates(prism.plan)
        low, high = (np.c_[ring, np.full(len(ring), z)] for z in heights)
        return self.add_solid(kind, Solid((Layer(prism.plan, *heights),), _sides(low, high)), prism)

    def add_profile(self, kind: Kind, profile: shapely.Polygon, width: Metres) -> Element:
        """A section in x and z."""
        ring = shapely.get_coordinates(profile)
        near, far = (np.c_[ring[:, 0], np.full(len(ring), y), ring[:, 1]] for y in (width / 2, -width / 2))
        return self.add_solid(kind, Solid(Concrete.extruded(profile, (-width / 2, width / 2)).bands, _sides(near, far)))

    def add_solid(self, kind: Kind, solid: Solid, prism: Prism | None = None) -> Element:
        concrete = Material("concrete", self.code.settings.concrete_kN_m3 * KN, 30_000, "", self.code.fck)
        self.elements.append(Element(len(self.elements) + 1, "", "", "", "", kind, concrete, solid, prism))
        return self.elements[-1]


def _sides(low: Array, high: Array) -> Array:
    """Triangles between two like rings."""
    return np.stack([np.r_[low[:-1], low[1:]], np.r_[low[1:], high[1:]], np.r_[high[:-1], high[:-1]]], axis=1)
