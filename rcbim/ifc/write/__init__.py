"""Cages to IFC."""

from rcbim.ifc.write.cages import add_cages
from rcbim.ifc.write.removal import without_own_bars

__all__ = ["add_cages", "without_own_bars"]
