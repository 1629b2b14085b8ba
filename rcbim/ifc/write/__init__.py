"""Cages to IFC."""

from rcbim.ifc.write.cages import add_cages
from rcbim.ifc.write.hosts import with_hosts
from rcbim.ifc.write.removal import without_own_bars

__all__ = ["add_cages", "with_hosts", "without_own_bars"]
