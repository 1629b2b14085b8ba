"""A thin plate on a rectangular grid, in bicubic elements (Bogner, Fox and Schmit), with Poisson's ratio at 0.

Loads and deflections are downward, moments positive sagging. A point is held by a stiff spring, so that supports
need not follow the grid.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from scipy.ndimage import distance_transform_edt

from rcbim.model.units import Array

_HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], dtype=float)
_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_FLOATING = 1e-9
"""Of a support's stiffness, under every node: a mechanism then shows as a vast deflection."""


def _shapes(t: Array, size: Array, order: int) -> Array:
    """A derivative of the four cubics, at `t` along cells of these sizes."""
    values = np.polynomial.polynomial.polyval(t, np.polynomial.polynomial.polyder(_HERMITE.T, order)).T
    return np.asarray(values * size[:, None] ** (np.array([0, 1, 0, 1]) - order))


def sample_points(lines: Array) -> Array:
    """Two in each cell, where its moments are most accurate."""
    return np.asarray((lines[:-1, None] + np.diff(lines)[:, None] * (0.5 + np.array([-1, 1]) / 12**0.5)).ravel())


@dataclass(frozen=True, eq=False)
class Plate:
    x: Array
    y: Array
    rigidity: Array
    """Of each cell; 0 where there is no slab."""
    springs: Array
    """Rows of x, y and stiffness."""

    def operator(self, points: Array, orders: tuple[int, int] = (0, 0)) -> scipy.sparse.csr_array:
        """From the freedoms to a derivative of the deflection at points, each in the nearest cell that has slab."""
        cells = [
            (np.searchsorted(lines, at) - 1).clip(0, len(lines) - 2)
            for lines, at in zip((self.x, self.y), points.T, strict=True)
        ]
        i, j = self._nearest_solid[:, cells[0], cells[1]]
        along, across = (
            _shapes(((at - lines[cell]) / np.diff(lines)[cell]).clip(0, 1), np.diff(lines)[cell], order)
            for lines, at, cell, order in zip((self.x, self.y), points.T, (i, j), orders, strict=True)
        )
        values = (along[:, :, None] * across[:, None, :]).ravel()
        rows = np.repeat(np.arange(len(points)), 16)
        return scipy.sparse.csr_array((values, (rows, self._freedoms(i, j).ravel())), (len(points), self._size))

    def solve(self, points: Array, forces: Array) -> Array:
        """For forces at points, one column a load case."""
        i, j = np.nonzero(self.rigidity)
        (m_x, s_x, b_x), (m_y, s_y, b_y) = (_integrals(np.diff(lines)) for lines in (self.x, self.y))
        terms = (b_x, m_y, 1), (m_x, b_y, 1), (s_x, s_y, 2)
        cells = sum(k * np.einsum("nac,nbd->nabcd", a[i], b[j]).reshape(-1, 256) for a, b, k in terms)
        freedoms = self._freedoms(i, j)
        where = np.repeat(freedoms, 16, axis=1).ravel(), np.tile(freedoms, 16).ravel()
        matrix = scipy.sparse.csc_array(((cells * self.rigidity[i, j, None]).ravel(), where), (self._size,) * 2)
        held = self.operator(self.springs[:, :2])
        matrix += held.T @ (held * self.springs[:, 2:])
        used = np.unique(freedoms)
        matrix = matrix.tocsc()[used][:, used] + _FLOATING * self.rigidity.max() * scipy.sparse.eye_array(len(used))
        factors = scipy.sparse.linalg.splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        found = np.zeros((self._size, forces.shape[1]))
        found[used] = factors.solve(np.asfortranarray((self.operator(points).T @ forces)[used]))
        return found

    @property
    def _size(self) -> int:
        return 4 * len(self.x) * len(self.y)

    def _freedoms(self, i: Array, j: Array) -> Array:
        along, across = 2 * i[:, None] + np.arange(4), 2 * j[:, None] + np.arange(4)
        return np.asarray((along[:, :, None] * 2 * len(self.y) + across[:, None, :]).reshape(-1, 16))

    @cached_property
    def _nearest_solid(self) -> Array:
        return np.asarray(distance_transform_edt(self.rigidity == 0, return_distances=False, return_indices=True))


def _integrals(sizes: Array) -> list[Array]:
    """For each cell, of the products of the cubics, of their slopes and of their curvatures."""
    found = []
    for order in range(3):
        values = np.array([_shapes(np.full(len(sizes), (t + 1) / 2), sizes, order) for t in _GAUSS])
        found.append(np.einsum("g,gna,gnb,n->nab", _WEIGHTS / 2, values, values, sizes))
    return found
