"""What each code must say about a metre of bearing wall."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from rcbim.codes.rules import Centred
from rcbim.model.units import MN, Metres, SquareMetres

if TYPE_CHECKING:
    from rcbim.codes.code import Code


@dataclass(frozen=True)
class WallRules(ABC):
    code: "Code"

    slenderness_limit: ClassVar[float]

    @abstractmethod
    def crushing(self, thickness: Metres, steel: SquareMetres) -> MN:
        """At the head, where the wall cannot buckle."""

    @abstractmethod
    def plain(self, thickness: Metres, length: Metres) -> Centred:
        """With no steel counted. `length` is the buckling length."""

    def reinforced(self, thickness: Metres, length: Metres, steel: SquareMetres, given: float | None) -> Centred | None:
        """With α as `given`, if it is. None where the wall is to be designed as a column."""
        return None

    @abstractmethod
    def minimum_vertical(self, thickness: Metres, utilisation: float, edge: bool) -> SquareMetres:
        """On both faces together."""

    @abstractmethod
    def minimum_horizontal(self, thickness: Metres, vertical: SquareMetres) -> SquareMetres: ...

    @abstractmethod
    def greatest_pitches(self, thickness: Metres) -> tuple[Metres, Metres]:
        """Of the vertical and of the horizontal bars."""
