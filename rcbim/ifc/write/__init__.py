"""Cages to IFC."""

from rcbim.ifc.write.alone import spatial_copy
from rcbim.ifc.write.cages import add_cages
from rcbim.ifc.write.hosts import add_hosts, with_hosts
from rcbim.ifc.write.removal import remove_own_bars, without_own_bars

__all__ = ["add_cages", "add_hosts", "remove_own_bars", "spatial_copy", "with_hosts", "without_own_bars"]
