"""Choosing the meshes of a wall."""

from dataclasses import replace
from functools import cache

from rcbim.design.plate import Mesh
from rcbim.design.wall import WallDesign
from rcbim.detailing.imposed import imposed_mesh
from rcbim.detailing.meshes import lightest_mesh, mesh_for, plate_sizes
from rcbim.model.bars import DIAMETERS
from rcbim.model.checks import all_pass
from rcbim.model.outcomes import Facts
from rcbim.model.units import Metres, SquareMetres, shown


def choose_wall_meshes(design: WallDesign) -> tuple[Mesh, Mesh]:
    """Vertical and horizontal, for each face. The horizontal bars lie outside, and so hold the others."""
    code, sizes = design.code, plate_sizes(design.code, design.thickness)
    pitches, outer = code.walls.greatest_pitches(design.thickness), DIAMETERS[0]

    @cache
    def required(diameter: Metres, inset: Metres) -> SquareMetres:
        return design.required_vertical(Mesh(diameter, 0.2, inset)) / 2

    while True:
        vertical = imposed_mesh(code, "bars", code.slab_cover + outer) or lightest_mesh(
            lambda m: required(m.diameter, m.inset), pitches[0], code.slab_cover + outer, sizes
        )
        needed, thicker = design.required_horizontal(vertical) / 2, code.sizes(outer, max(sizes[-1], outer))
        horizontal = imposed_mesh(code, "bars_y", code.slab_cover) or mesh_for(
            needed, pitches[1], code.slab_cover, thicker
        )
        if horizontal.diameter == outer:
            return vertical, horizontal
        outer = horizontal.diameter


def wall_remedy(design: WallDesign) -> str:
    for extra in range(1, 61):
        grown = replace(design, thickness=round(design.thickness + extra / 100, 2))
        if all_pass(grown.checks(*choose_wall_meshes(grown))):
            return f"a wall of {grown.thickness * 1e3:.0f} mm would pass under the same load"
    return "no wall up to 600 mm thicker passes"


def wall_facts(design: WallDesign, vertical: Mesh, horizontal: Mesh) -> Facts:
    return shown(
        thickness_mm=design.thickness,
        buckling_length_m=design.buckling_length,
        slenderness=design.slenderness,
        alpha=design.concrete.alpha,
        N_top_uls_kN_m=design.head,
        N_mid_uls_kN_m=design.middle,
        stress_top_MPa=design.head / design.thickness,
        stress_mid_MPa=design.middle / design.thickness,
        N_concrete_kN_m=design.concrete.force,
        As_strength_cm2_m=design.strength_steel(vertical),
        As_min_cm2_m=design.minimum_vertical(),
        As_horizontal_cm2_m=design.required_horizontal(vertical),
        bars_vertical=f"{vertical} on each face",
        bars_horizontal=f"{horizontal} on each face",
    )
