"""Who carries whom, and the loads taken down to the ground."""

from rcbim.analysis.takedown import take_down

__all__ = ["take_down"]
