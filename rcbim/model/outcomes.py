"""What a run concludes: a cage for each member and a verdict for each element."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rcbim.model.bars import BarSet, Role
from rcbim.model.checks import Check, Status, failures
from rcbim.model.concrete import Concrete, Profile
from rcbim.model.elements import Element, Kind
from rcbim.model.foundations import Cap, Strip
from rcbim.model.geometry import Axes
from rcbim.model.members import Action, BeamLine, Lift, Pad
from rcbim.model.plates import Floor, GroundSlab, Wall
from rcbim.model.schedule import MarkTotal, totals_by_mark
from rcbim.model.stairs import StairSpan
from rcbim.model.units import Array, Metres, MPa

Facts = dict[str, object]
"""The design values of one span, lift or layer, for reports. Keys carry their unit."""


@dataclass(frozen=True, eq=False)
class LinkChain:
    """The links of one span."""

    from_left: tuple[Metres, ...]
    """Distances from the face to the first link, then from link to link."""
    from_right: tuple[Metres, ...]
    positions: Array
    method: str
    """`constant`, `caquot`, `caquot-tightened` or `envelope`."""
    resistances: Array = field(default_factory=lambda: np.zeros(0))
    """The shear that the links resist, in each interval from face to face."""


@dataclass(frozen=True, eq=False)
class Cage:
    """The bars of one member, in its own axes."""

    member: BeamLine | tuple[Lift, ...] | Pad | Strip | Cap | Wall | Floor | GroundSlab | StairSpan
    elements: tuple[Element, ...]
    axes: Axes
    bar_sets: tuple[BarSet, ...]
    concrete: Concrete
    fck: MPa
    cover: Metres
    chains: tuple[LinkChain, ...] = ()
    incoming: tuple[BarSet, ...] = ()
    """Starter bars that belong to the member below."""
    label: str = ""
    moments: tuple[Array, ...] = ()
    """For each face of each span, rows of the station and of the moment that its bars resist; sagging is positive."""
    profile: Profile | None = None
    """Truer than `concrete`, for a member with sloping faces."""

    @property
    def kind(self) -> Kind:
        return self.elements[0].kind

    @property
    def storey(self) -> str:
        return self.elements[0].storey

    @property
    def matrix(self) -> Array:
        """From its own axes to the building's. Those of a sloping beam lie along its slope."""
        return line_matrix(self.axes, self.member.slope if isinstance(self.member, BeamLine) else 0.0)

    @property
    def as_drawn(self) -> "Cage":
        """With every bar at the spacing that the sheets give."""
        return replace(
            self, bar_sets=tuple(replace(s, placements=s.nominal) if s.nominal else s for s in self.bar_sets)
        )

    def lacks_cover(self, points: Array, clearance: Metres) -> Array:
        return (self.profile or self.concrete).lacks_cover(points, clearance)


def line_matrix(axes: Axes, slope: float) -> Array:
    cos, sin = np.cos(slope), np.sin(slope)
    return np.asarray(axes.matrix @ np.array([[cos, 0, -sin, 0], [0, 1, 0, 0], [sin, 0, cos, 0], [0, 0, 0, 1]]))


@dataclass(frozen=True)
class Clash:
    """Bars of two elements, or of one, that pass through each other."""

    elements: tuple[Element, Element]
    roles: tuple[Role, Role]
    place: tuple[Metres, ...]
    """Near the first of them, in the building's axes."""
    bars: int


@dataclass(frozen=True, eq=False)
class Verdict:
    element: Element
    status: Status
    reason: str | None = None
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    facts: tuple[Facts, ...] = ()
    axial: Action | None = None
    carried_by: tuple[Element, ...] = ()
    label: str = ""
    steel_kg: float = 0.0
    clashes: tuple[Clash, ...] = ()

    @property
    def failures(self) -> list[Check]:
        return failures(self.checks)

    @property
    def utilisation(self) -> float | None:
        """The highest ratio among the strength checks and any rule that fails."""
        return max((check.ratio for check in self.checks if check.strength or not check.ok), default=None)


@dataclass(frozen=True, eq=False)
class Reinforcement:
    verdicts: tuple[Verdict, ...]
    cages: tuple[Cage, ...]

    @cached_property
    def failed(self) -> frozenset[Element]:
        """Their bars are stamped as non-conforming in every output."""
        return frozenset(verdict.element for verdict in self.verdicts if verdict.status is Status.FAILED)

    @property
    def steel_kg(self) -> float:
        return sum(verdict.steel_kg for verdict in self.verdicts)

    @cached_property
    def totals(self) -> list[MarkTotal]:
        return totals_by_mark((bar_set for cage in self.cages for bar_set in cage.bar_sets), self.failed)

    def of_storey(self, storey: str) -> "Reinforcement":
        """A member that reaches into the storey is kept whole."""
        cages = tuple(cage for cage in self.cages if any(element.storey == storey for element in cage.elements))
        caged = {element for cage in cages for element in cage.elements}
        return Reinforcement(tuple(v for v in self.verdicts if v.element.storey == storey or v.element in caged), cages)
