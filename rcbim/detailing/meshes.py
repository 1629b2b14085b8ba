"""Choosing evenly spaced bars."""

from collections.abc import Callable
from functools import cache

from rcbim.codes import Code
from rcbim.design.plate import Mesh
from rcbim.model.bars import DIAMETERS, bar_area
from rcbim.model.units import CM, CM2, Metres, SquareMetres

PITCHES = tuple(round(pitch * CM, 2) for pitch in (30, 25, 20, 18, 15, 12, 10))
_FIXING_COST = 0.2 * CM2
"""Of each bar, as an area of steel."""


def lightest_mesh(
    required: Callable[[Mesh], SquareMetres],
    widest: Metres,
    cover: Metres,
    sizes: tuple[Metres, ...],
    inset: Metres | None = None,
) -> Mesh:
    """The cheapest that gives what is required, or else the heaviest. An `inset` overrides the cover."""
    allowed = tuple(pitch for pitch in PITCHES if pitch <= widest + 1e-9) or (round(widest, 3),)
    meshes = [Mesh(size, pitch, inset or cover + size / 2) for size, pitch in _by_cost(sizes, allowed)]
    # Sizes and spacings change the need far less than this.
    hopeful = 0.6 * required(min(meshes, key=lambda mesh: (mesh.diameter, mesh.pitch)))
    enough = (mesh for mesh in meshes if mesh.area >= hopeful and mesh.area >= required(mesh))
    return next(enough, None) or max(meshes, key=lambda mesh: mesh.area)


def mesh_for(area: SquareMetres, widest: Metres, cover: Metres, sizes: tuple[Metres, ...]) -> Mesh:
    return lightest_mesh(lambda mesh: area, widest, cover, sizes)


def plate_sizes(code: Code, h: Metres, least: Metres = DIAMETERS[1]) -> tuple[Metres, ...]:
    """Bars are at most a tenth of the thickness: BAEL A.7.2,1, and good practice under any code."""
    return code.sizes(least, min(max(h / 10, DIAMETERS[2]), DIAMETERS[-2]))


@cache
def _by_cost(sizes: tuple[Metres, ...], pitches: tuple[Metres, ...]) -> list[tuple[Metres, Metres]]:
    options = [(size, pitch) for size in sizes for pitch in pitches]
    return sorted(options, key=lambda option: round((bar_area(option[0]) + _FIXING_COST) / option[1], 12))
