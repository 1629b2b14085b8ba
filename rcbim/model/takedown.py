"""All that the analysis hands to design."""

from dataclasses import dataclass, field

from shapely import Geometry

from rcbim.model.elements import Element
from rcbim.model.foundations import Cap, Strip
from rcbim.model.members import Action, BeamLine, ColumnStack, Pad
from rcbim.model.plates import Floor, GroundSlab, Wall
from rcbim.model.stairs import Stairway
from rcbim.model.units import MN, Array


@dataclass(frozen=True)
class Balance:
    applied: MN
    reactions: MN
    unsupported: MN


@dataclass(frozen=True, eq=False)
class Reaction:
    """Three forces and three moments, in the model's world."""

    support: str
    case: str
    found: Array
    stored: Array | None


@dataclass(frozen=True, eq=False)
class Tributary:
    """A zone of a floor, cut into cells that each load one support. None is the ground."""

    zone: Geometry
    cells: Array
    supports: tuple[Element | None, ...]


@dataclass(frozen=True, eq=False)
class Takedown:
    beams: tuple[BeamLine, ...]
    columns: tuple[ColumnStack, ...]
    pads: tuple[Pad, ...]
    strips: tuple[Strip, ...]
    caps: tuple[Cap, ...]
    walls: tuple[Wall, ...]
    floors: tuple[Floor | GroundSlab, ...]
    stairs: tuple[Stairway, ...]
    axial: dict[Element, Action]
    """At the base of each column, and on top of each foundation and pile."""
    carried_by: dict[Element, tuple[Element, ...]]
    lost: dict[Element, Action]
    """Load that reaches no support, by the element where it stops."""
    balance: dict[str, Balance]
    notes: dict[Element, list[str]]
    obstacles: dict[Element, str]
    """Why an element could not be analysed as a member."""
    method: str = "takedown"
    """Or `frame`, or `analysis-model`."""
    sway: float = 1.0
    """On the effects of wind, for second order."""
    reactions: tuple[Reaction, ...] = ()
    warnings: tuple[str, ...] = ()
    received: dict[Element, dict[Element, Action]] = field(default_factory=dict)
    """For each element, what each other one puts on it. Its own weight comes from itself."""
    tributaries: dict[Element, list[Tributary]] = field(default_factory=dict)
    volumes: dict[Element, float] = field(default_factory=dict)
    """With what two elements share counted once."""
