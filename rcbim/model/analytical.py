"""A structural analysis model as it was read. Members are named by the number of their physical element."""

from dataclasses import dataclass, field, replace

import numpy as np

from rcbim.model.geometry import Axes
from rcbim.model.loading import Case
from rcbim.model.units import Array, Metres

RIGID = np.full(6, np.inf)
BEARING: Metres = 0.4
"""How far a beam is taken to run into a support that has no body."""


@dataclass(frozen=True, eq=False)
class Point:
    name: str
    place: Array
    support: Array | None = None
    """The stiffness of its three movements and three turns."""
    reactions: dict[Case, Array] = field(default_factory=dict)
    """As the file stores them."""


@dataclass(frozen=True, eq=False)
class Curve:
    element: int
    ends: Array
    up: Array
    points: tuple[tuple[Point, Array], ...]
    """Those that it is connected to, each with the stiffness of that connection in its own axes."""


@dataclass(frozen=True, eq=False)
class Surface:
    element: int | None
    """None for one that only gathers load."""
    outline: Array
    thickness: Metres


@dataclass(frozen=True, eq=False)
class Push:
    """A force in all, spread evenly between two places or acting at one."""

    case: Case
    on: Point | Curve | Surface | None
    places: Array
    force: Array
    moment: Array = field(default_factory=lambda: np.zeros(3))


@dataclass(frozen=True, eq=False)
class AnalysisModel:
    points: tuple[Point, ...]
    curves: tuple[Curve, ...]
    surfaces: tuple[Surface, ...]
    pushes: tuple[Push, ...]
    cases: dict[Case, float]
    """Each with its factor on self-weight."""
    combinations: dict[str, dict[Case, float]]
    has_loads: bool

    @property
    def weight_factor(self) -> float:
        """Self-weight always acts, even where the model leaves it out."""
        return max(sum(self.cases.values()), 1.0)

    def inward(self, axes: Axes) -> "AnalysisModel":
        turn = np.kron(np.eye(2), axes.rotation)
        moved: dict[object, Point] = {
            p: Point(
                p.name, axes.inward(p.place), _turned(p.support, turn), {c: r @ turn for c, r in p.reactions.items()}
            )
            for p in self.points
        }
        curves = {
            c: Curve(c.element, axes.inward(c.ends), c.up @ axes.rotation, tuple((moved[p], k) for p, k in c.points))
            for c in self.curves
        }
        surfaces = {s: replace(s, outline=axes.inward(s.outline)) for s in self.surfaces}
        new: dict[object, Point | Curve | Surface] = {**moved, **curves, **surfaces}  # type: ignore[dict-item]
        pushes = (
            Push(p.case, new.get(p.on), axes.inward(p.places), p.force @ axes.rotation, p.moment @ axes.rotation)
            for p in self.pushes
        )
        parts = tuple(moved.values()), tuple(curves.values()), tuple(surfaces.values()), tuple(pushes)
        return AnalysisModel(*parts, self.cases, self.combinations, self.has_loads)


def _turned(stiffness: Array | None, turn: Array) -> Array | None:
    """Each direction takes that of the one nearest to it, which is exact for a quarter turn and for a pin."""
    return None if stiffness is None else stiffness[np.abs(turn + 1e-9 * np.eye(6)).argmax(axis=0)]
