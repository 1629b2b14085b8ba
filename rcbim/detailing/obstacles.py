"""The bars of other members that a beam's own must find their way through."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import numpy as np

from rcbim.detailing.proximity import segments
from rcbim.model.bars import Role
from rcbim.model.elements import Kind
from rcbim.model.members import BeamLine
from rcbim.model.outcomes import Cage, line_matrix
from rcbim.model.units import Array


class Sort(IntEnum):
    FIRM = 0
    MESH = 1
    """It can be moved aside, so it matters only where it crosses, and only by its level."""
    TIE = 2
    """It can be moved up or down, so it matters only to a hook."""
    FLIGHT = 3
    """It can be moved aside too, but it slopes, and its hooks cannot be turned."""
    WALL = 4
    """As a tie, where it crosses."""


_MESHES = (Role.BOTTOM, Role.TOP, Role.CHAPEAU, Role.MAT, Role.TOP_MAT, Role.TIE)


@dataclass(frozen=True, eq=False)
class Obstacles:
    """In the axes of a beam line."""

    segments: Array
    radii: Array
    sorts: Array

    @classmethod
    def none(cls) -> "Obstacles":
        return cls(np.zeros((0, 2, 3)), np.zeros(0), np.zeros(0, dtype=int))

    @classmethod
    def of(cls, line: BeamLine, cages: Iterable[Cage]) -> "Obstacles":
        matrix, side = line_matrix(line.axes, line.slope), max(s.width / 2 + abs(s.offset) for s in line.spans)
        low = np.array([line.limits[0] - 0.05, -side, -max(span.height for span in line.spans)])
        high, found = np.array([line.limits[1] + 0.05, side, 0.0]), cls.none()
        for own in map(_of_cage, cages):
            local = ((own.segments - matrix[:3, 3]) @ matrix[:3, :3]).round(5)
            run = np.abs(local[:, 1] - local[:, 0])
            kept = (local.max(axis=1) > low).all(axis=1) & (local.min(axis=1) < high).all(axis=1)
            kept &= (
                ~np.isin(own.sorts, (Sort.MESH, Sort.FLIGHT, Sort.WALL))
                | (run[:, 1] > 0.3 * run[:, 0])
                | (run[:, :2].sum(axis=1) < 1e-3)
            )
            found += cls(local, own.radii, np.where(own.sorts == Sort.WALL, Sort.TIE, own.sorts)).only(kept)
        # Only their plan matters, and in plan the ties of a column are one.
        ties = found.only(is_tie := found.sorts == Sort.TIE)
        distinct = np.unique(ties.segments[..., :2].round(2).reshape(-1, 4), axis=0, return_index=True)[1]
        return found.only(~is_tie) + ties.only(distinct)

    def only(self, chosen: Array) -> "Obstacles":
        return Obstacles(self.segments[chosen], self.radii[chosen], self.sorts[chosen])

    def between(self, start: float, end: float) -> "Obstacles":
        x = self.segments[..., 0]
        return self.only((x.max(axis=1) + self.radii > start) & (x.min(axis=1) - self.radii < end))

    def with_bar(self, line: Array, diameter: float) -> "Obstacles":
        own = segments(np.asarray(line, dtype=float)).reshape(-1, 2, 3)
        return self + Obstacles(own, np.full(len(own), diameter / 2), np.full(len(own), Sort.FIRM))

    def __add__(self, other: "Obstacles") -> "Obstacles":
        return Obstacles(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))


@lru_cache(maxsize=512)
def _of_cage(cage: Cage) -> Obstacles:
    """In the building's axes."""
    lines, radii, sorts = [np.zeros((0, 2, 3))], [np.zeros(0)], [np.zeros(0, dtype=int)]
    for bar_set in cage.bar_sets:
        role, shape = bar_set.role, bar_set.shape
        if role in (Role.CADRE, Role.HOOP) and bar_set.placements[0].y[2] == 0:
            sort, own = Sort.TIE, segments(shape.polyline[9:-9:3]) if role is Role.HOOP else np.array(shape.legs[1:-1])
        elif role is Role.HORIZONTAL:
            sort, own = Sort.WALL, np.array(shape.legs)
        elif role is Role.EPINGLE and cage.kind is Kind.COLUMN:
            sort, own = Sort.TIE, segments(shape.polyline[::3])
        elif (
            role is Role.MAIN
            or (role is Role.STARTER and not bar_set.spacing)
            or (cage.kind is Kind.BEAM and not role.is_link)
        ):
            sort, own = Sort.FIRM, segments(shape.polyline)
        elif role in _MESHES and cage.kind is Kind.STAIR:
            sort, own = Sort.FLIGHT, segments(shape.polyline)
        elif role in _MESHES and cage.kind is not Kind.WALL:
            # The hooks of a slab's bars can be turned.
            sort, own = Sort.MESH, np.array([max(shape.legs, key=lambda leg: math.dist(*leg))])
        else:
            continue
        lines.append(bar_set.place(own.reshape(-1, 3)).reshape(-1, 2, 3))
        radii.append(np.full(len(lines[-1]), shape.diameter / 2))
        sorts.append(np.full(len(lines[-1]), sort))
    matrix = cage.matrix
    return Obstacles(
        np.concatenate(lines) @ matrix[:3, :3].T + matrix[:3, 3], np.concatenate(radii), np.concatenate(sorts)
    )


def forget_cages() -> None:
    _of_cage.cache_clear()
