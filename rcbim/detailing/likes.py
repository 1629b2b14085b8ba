"""Members of one shape whose forces are close, so that one cage can serve them all."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

import numpy as np

from rcbim.model.units import Array

T = TypeVar("T")
_TWINS = 0.002
_MOST_TRIED = 2


class Likes(Generic[T]):
    def __init__(self, tolerance: float) -> None:
        self.tolerance, self._known = max(tolerance, 1e-6), defaultdict[Hashable, list[tuple[Array, T]]](list)

    def add(self, shape: Hashable, forces: Array, answer: T) -> None:
        """Each row of `forces` is measured against its own greatest value."""
        self._known[shape].append((forces, answer))

    def near(self, shape: Hashable, forces: Array) -> list[tuple[T, bool]]:
        """The answers of the nearest members, each with whether its forces are all but the same."""
        known = [(theirs, answer) for theirs, answer in self._known[shape] if theirs.shape == forces.shape]
        if not known:
            return []
        theirs = np.array([each for each, _ in known])
        gaps = (np.abs(theirs - forces).max(axis=2) / np.abs(theirs).max(axis=2).clip(min=1e-3)).max(axis=1).round(5)
        nearest = np.argsort(gaps, kind="stable")[:_MOST_TRIED]
        return [(known[i][1], bool(gaps[i] < _TWINS)) for i in nearest if gaps[i] <= self.tolerance]
