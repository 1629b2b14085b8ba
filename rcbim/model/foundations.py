"""Strip footings and pile caps, with their loads."""

from dataclasses import dataclass

from shapely import Polygon

from rcbim.model.elements import Element, Section
from rcbim.model.members import Action, Envelopes, Pad, PadLoad
from rcbim.model.units import Array, Metres


@dataclass(frozen=True, eq=False)
class Strip:
    """A footing along x, under a wall or under columns in a row."""

    pad: Pad
    line: Action
    """The most that the soil takes from a metre of it, its own weight left out."""
    least: float
    """The least, at ULS."""
    wall: Metres
    offset: Metres
    """The thickness of what stands on it, and how far off its axis that is."""
    columns: tuple[PadLoad, ...] = ()
    forces: Envelopes | None = None
    """Along it, where it has columns."""


@dataclass(frozen=True, eq=False)
class Cap:
    pad: Pad
    plan: Polygon
    piles: tuple[Element, ...]
    places: Array
    """Of the piles, in the cap's axes."""
    pile: Section
    embedded: Metres
    """How far the piles reach into it."""
