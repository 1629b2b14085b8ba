"""Direct stiffness for straight bars in bending: factorised once, solved for every load case.

Each bar has four freedoms: deflection and rotation at each end. Bars that cross share a deflection and
keep their own rotations, which makes a grillage with no torsion. Up and anticlockwise are positive;
loads are given as downward.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

from rcbim.model.units import Array

Indices = NDArray[np.int_]

_UNIT_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


@dataclass(frozen=True)
class Patches:
    """Uniform loads, each of total `force` from `start` to `end` along a bar, in one load case."""

    bar: Indices
    start: Array
    end: Array
    force: Array
    case: Indices
    cases: int


@dataclass(frozen=True)
class Solution:
    patches: Patches
    end_forces: Array
    """What the nodes put on the bars: (bars, 4, cases)."""
    reactions: Array
    """(freedoms, cases); zero where free."""

    def internal_forces(self, bar: int, x: Array) -> tuple[Array, Array]:
        """Shear and sagging moment at `x` along a bar: (stations, cases) each."""
        lift, couple = self.end_forces[bar, :2]
        shear, moment = np.tile(lift, (len(x), 1)), np.outer(x, lift) - couple
        own = self.patches.bar == bar
        start, end, force = self.patches.start[own], self.patches.end[own], self.patches.force[own]
        reached = np.clip(x[:, None], start, end)
        passed = force * (reached - start) / (end - start)
        np.subtract.at(shear.T, self.patches.case[own], passed.T)
        np.subtract.at(moment.T, self.patches.case[own], (passed * (x[:, None] - (start + reached) / 2)).T)
        return shear, moment


@dataclass(frozen=True)
class Frame:
    lengths: Array
    rigidities: Array
    freedoms: Indices
    """(bars, 4)."""
    held: NDArray[np.bool_]
    """By freedom."""

    @cached_property
    def _bar_stiffness(self) -> Array:
        ones = np.ones_like(self.lengths)
        scale = np.column_stack([ones, self.lengths, ones, self.lengths])
        return (self.rigidities / self.lengths**3)[:, None, None] * _UNIT_STIFFNESS * scale[:, None] * scale[..., None]

    @cached_property
    def _factors(self) -> scipy.sparse.linalg.SuperLU:
        rows, columns = np.repeat(self.freedoms, 4, axis=1), np.tile(self.freedoms, 4)
        size = len(self.held)
        whole = scipy.sparse.csc_array((self._bar_stiffness.ravel(), (rows.ravel(), columns.ravel())), (size, size))
        free = np.flatnonzero(~self.held)
        return scipy.sparse.linalg.splu(whole[free][:, free])

    def solve(self, patches: Patches) -> Solution:
        clamped = self._clamped_end_forces(patches)
        displacements = np.zeros((len(self.held), patches.cases))
        displacements[~self.held] = self._factors.solve(-self._gather(clamped)[~self.held])
        end_forces = self._bar_stiffness @ displacements[self.freedoms] + clamped
        return Solution(patches, end_forces, self._gather(end_forces) * self.held[:, None])

    def _gather(self, end_forces: Array) -> Array:
        total = np.zeros((len(self.held), end_forces.shape[2]))
        np.add.at(total, self.freedoms, end_forces)
        return total

    def _clamped_end_forces(self, patches: Patches) -> Array:
        forces = np.zeros((len(self.lengths), patches.cases, 4))
        length = self.lengths[patches.bar]
        # Two Gauss points integrate the cubic shape functions exactly.
        for offset in (-(3**-0.5), 3**-0.5):
            t = (patches.start + patches.end + offset * (patches.end - patches.start)) / (2 * length)
            shape = [(1 + 2 * t) * (1 - t) ** 2, length * t * (1 - t) ** 2, t**2 * (3 - 2 * t), length * t**2 * (t - 1)]
            np.add.at(forces, (patches.bar, patches.case), (np.array(shape) * patches.force / 2).T)
        return forces.transpose(0, 2, 1)
