"""Choosing a stair's bars."""

from dataclasses import replace

from rcbim.design.plate import Mesh
from rcbim.design.stair import StairBars, StairDesign
from rcbim.detailing.imposed import imposed_mesh
from rcbim.detailing.meshes import lightest_mesh, mesh_for, plate_sizes
from rcbim.model.checks import all_pass
from rcbim.model.outcomes import Facts
from rcbim.model.units import Metres, shown

_RESERVES = (1.0, 1.15, 1.3, 1.5, 1.75, 2.0)
"""On the bottom steel, for deflection. Past these a thicker waist is the remedy."""


def choose_stair_bars(
    design: StairDesign, inset: Metres | None = None, stiffen: bool = True, cover: Metres = 0.0
) -> StairBars:
    """Main bars lie outermost, at `inset` if it is imposed. With `stiffen`, steel is added against deflection."""
    code, h = design.code, design.thinnest
    widest, sizes, cover = min(code.slab_pitch(h, True), 0.25), plate_sizes(code, h), max(cover, code.slab_cover)

    def main(on_top: bool, reserve: float) -> Mesh:
        imposed = imposed_mesh(code, "bars_top" if on_top else "bars", cover)
        return imposed or lightest_mesh(lambda m: reserve * design.required(m, on_top), widest, cover, sizes, inset)

    def bars(reserve: float) -> StairBars:
        bottom, top = main(False, reserve), main(True, 1.0)
        pitch, quarter = min(code.slab_pitch(h, False), 0.3), max(bottom.area, top.area) / 4
        return StairBars(bottom, top, mesh_for(quarter, pitch, bottom.depth, sizes))

    options = map(bars, _RESERVES if stiffen else ())
    return next((option for option in options if all_pass(design.deflections(option))), None) or bars(1.0)


def stair_remedy(design: StairDesign) -> str:
    for extra in range(1, 31):
        h = round(design.thinnest + extra / 100, 2)
        grown = replace(design, stretches=tuple(replace(s, thickness=max(s.thickness, h)) for s in design.stretches))
        if all_pass(grown.checks(choose_stair_bars(grown))):
            return f"a waist and landings of {h * 1e3:.0f} mm would pass under the same forces"
    return "no waist up to 300 mm thicker passes: it needs another support"


def stair_facts(design: StairDesign, bars: StairBars) -> Facts:
    moments = [max(design.moment(stretch, on_top).uls for stretch in design.stretches) for on_top in (False, True)]
    section = bars.bottom.within(design.thinnest).section
    return shown(
        span_m=design.supports[-1] - design.supports[0],
        d_mm=section.d,
        M0_uls_kNm_m=design.M0.uls,
        M_span_uls_kNm_m=moments[0],
        M_support_uls_kNm_m=moments[1],
        V_uls_kN_m=design.forces.uls.shear.max(),
        As_span_cm2_m=design.strength_steel(bars.bottom, False),
        As_support_cm2_m=design.strength_steel(bars.top, True),
        As_min_cm2_m=design.code.minimum_bending_steel(section, design.thinnest),
        As_distribution_cm2_m=max(bars.bottom.area, bars.top.area) / 4,
        bars_bottom=str(bars.bottom),
        bars_top=str(bars.top),
        bars_distribution=str(bars.across),
    )
