"""Loads on their way down."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rcbim.model.elements import Element
from rcbim.model.members import Action
from rcbim.model.units import Array, Metres


@dataclass(frozen=True, eq=False)
class Loads:
    """Downward forces that come from one element."""

    source: Element
    points: Array
    """(n, 3)."""
    values: Array
    """(n, 3): G, Q_max and Q_min."""
    spreads: Array
    """The length of beam that each one covers, should it land on one."""

    @classmethod
    def single(cls, source: Element, point: ArrayLike, action: Action, spread: Metres = 0.0) -> "Loads":
        values = np.array([[action.G, action.Q_max, action.Q_min]])
        return cls(source, np.array([point], dtype=float), values, np.array([spread]))

    @property
    def total(self) -> Action:
        return Action(*self.values.sum(axis=0).tolist())

    def only(self, chosen: Array) -> "Loads":
        return Loads(self.source, self.points[chosen], self.values[chosen], self.spreads[chosen])


Delivery = tuple[Element | None, Loads]
"""Loads and the element that receives them; None is the ground."""


def total(batches: list[Loads]) -> Action:
    return sum((loads.total for loads in batches), Action())
