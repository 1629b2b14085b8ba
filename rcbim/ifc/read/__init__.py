"""IFC to model."""

from rcbim.ifc.read.building import read_building

__all__ = ["read_building"]
