"""Members with their forces: what the analysis hands to design."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from shapely import Geometry

from rcbim.model.elements import Element, Prism, Section
from rcbim.model.geometry import Axes
from rcbim.model.units import MN, Array, Metres, MNm, Radians


@dataclass(frozen=True)
class Action:
    """A permanent part, and the most and least that patterns of imposed load can add to it."""

    G: float = 0.0
    Q_max: float = 0.0
    Q_min: float = 0.0

    @property
    def Q(self) -> float:
        """With imposed load everywhere."""
        return self.Q_max + self.Q_min

    def __add__(self, other: "Action") -> "Action":
        return Action(self.G + other.G, self.Q_max + other.Q_max, self.Q_min + other.Q_min)

    def __mul__(self, factor: float) -> "Action":
        return Action(self.G * factor, *sorted((self.Q_max * factor, self.Q_min * factor), reverse=True))


@dataclass(frozen=True)
class Forces:
    """One combination on a column or a foundation. Compression is positive."""

    N: MN
    moments: tuple[MNm, MNm] = (0.0, 0.0)
    """The load's offset along x and y, times the load."""
    permanent: float = 1.0
    """G / (G + Q)."""


@dataclass(frozen=True)
class Support:
    """Positions are along the beam line; `start` and `end` are the faces."""

    start: Metres
    position: Metres
    end: Metres
    elements: tuple[Element, ...]
    fixed: bool = False


@dataclass(frozen=True)
class Flange:
    """The slab that works with a span in sagging."""

    overhangs: tuple[Metres, Metres]
    thickness: Metres
    drop: Metres = 0.0
    """From the top of the beam down to the top of the slab's concrete."""


@dataclass(frozen=True)
class Span:
    """From face to face, or to the tip of a cantilever. The top of the line is z = 0."""

    start: Metres
    end: Metres
    left: Support | None
    right: Support | None
    width: Metres
    height: Metres
    offset: Metres = 0.0
    flange: Flange | None = None
    point_loaded: bool = False

    @property
    def length(self) -> Metres:
        return round(self.end - self.start, 6)

    @property
    def extent(self) -> tuple[Metres, Metres]:
        """From axis to axis."""
        return self.left.position if self.left else self.start, self.right.position if self.right else self.end

    @property
    def is_cantilever(self) -> bool:
        return self.left is None or self.right is None


@dataclass(frozen=True, eq=False)
class Envelope:
    """At stations `x`: the greatest and the least moment, positive sagging, and the greatest size of the shear."""

    x: Array
    upper: Array
    lower: Array
    shear: Array

    @cached_property
    def sagging(self) -> Array:
        return self.upper.clip(min=0)

    @cached_property
    def hogging(self) -> Array:
        return (-self.lower).clip(min=0)


@dataclass(frozen=True, eq=False)
class Envelopes:
    uls: Envelope
    sls: Envelope
    lasting: Envelope
    permanent: Envelope
    method: str = "elastic"
    redistribution: float = 1.0
    """The least share of its elastic moment that a support keeps."""
    fallback: str | None = None
    """Why the method is not the one asked for."""

    @property
    def each(self) -> tuple[Envelope, ...]:
        return self.uls, self.sls, self.lasting, self.permanent

    @classmethod
    def of(cls, each: Iterable[Envelope]) -> "Envelopes":
        uls, sls, lasting, permanent = each
        return cls(uls, sls, lasting, permanent)


@dataclass(frozen=True)
class HungLoad:
    """The ultimate reaction of a beam that frames into the side of this one."""

    position: Metres
    width: Metres
    force: MN


@dataclass(frozen=True)
class Piece:
    """Where one element lies along its member."""

    element: Element
    start: Metres
    end: Metres


@dataclass(frozen=True, eq=False)
class BeamLine:
    axes: Axes
    pieces: tuple[Piece, ...]
    spans: tuple[Span, ...]
    limits: tuple[Metres, Metres]
    """How far its bars may run: to the far faces of what it ends in."""
    forces: Envelopes
    hung_loads: tuple[HungLoad, ...] = ()
    torque: MNm = 0.0
    """Ultimate, from beams that stand out of its side with no other support."""
    slope: Radians = 0.0
    """By how much its x rises. Everything else is measured along and square to that."""
    profile: Geometry | None = None
    """Of a sloping beam with its supports, as (x, z)."""

    @property
    def elements(self) -> tuple[Element, ...]:
        return tuple(piece.element for piece in self.pieces)


@dataclass(frozen=True, eq=False)
class Lift:
    """One storey of a column, from floor level to floor level."""

    prism: Prism
    elements: tuple[Element, ...]
    buckling_lengths: tuple[Metres, Metres]
    """For movement along the section's x and y."""
    axial: Action
    """At its foot."""
    weight: MN = 0.0
    moments: tuple[Action, Action] = (Action(), Action())
    """From brackets, as the load's offset along x and y times the load."""
    joint: Metres = 0.15
    """The depth of the floor at its head."""


@dataclass(frozen=True, eq=False)
class ColumnStack:
    lifts: tuple[Lift, ...]
    base: Element | None
    """What the lowest lift stands on; None for the ground or for nothing."""


@dataclass(frozen=True)
class PadLoad:
    """What one element puts on a pad, in the pad's axes."""

    source: Element | None
    x: Metres
    y: Metres
    patch: Section
    axial: Action
    moments: tuple[Action, Action] = (Action(), Action())


@dataclass(frozen=True, eq=False)
class Pad:
    element: Element
    prism: Prism
    weight: MN
    loads: tuple[PadLoad, ...]

    @property
    def main_load(self) -> PadLoad:
        nothing = PadLoad(None, 0.0, 0.0, Section(0.0, 0.0), Action())
        return max(self.loads, key=lambda load: abs(load.axial.G + load.axial.Q), default=nothing)

    def resultant(self, x: Metres, y: Metres) -> tuple[Action, tuple[Action, Action]]:
        """The load on it, and the moments about a point."""
        along_x, along_y = (
            sum((load.axial * (load.x - x, load.y - y)[i] + load.moments[i] for load in self.loads), Action())
            for i in (0, 1)
        )
        return sum((load.axial for load in self.loads), Action()), (along_x, along_y)
