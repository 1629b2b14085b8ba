"""Required steel in; cages of real bars out."""

from rcbim.detailing.building import reinforce

__all__ = ["reinforce"]
