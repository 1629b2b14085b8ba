"""Choosing the meshes of a floor, and checking them."""

from dataclasses import dataclass, replace

import numpy as np

from rcbim.codes import Code
from rcbim.design.plate import Mesh, plate_checks, plate_steel
from rcbim.design.section import Moment
from rcbim.design.slab import PanelDesign, greatest, punching
from rcbim.detailing.imposed import imposed_mesh
from rcbim.detailing.meshes import lightest_mesh, plate_sizes
from rcbim.detailing.slab_patches import Patch, top_patches
from rcbim.model.bars import bar_area
from rcbim.model.checks import Check, all_pass, worst_of_each
from rcbim.model.outcomes import Facts
from rcbim.model.plates import Floor
from rcbim.model.units import Metres, shown

_RESERVES = (1.0, 1.2, 1.45, 1.75, 2.0)
"""On the bottom steel, for deflection."""
_WIDEST: Metres = 0.25


@dataclass(frozen=True, eq=False)
class FloorBars:
    floor: Floor
    code: Code
    bottom: dict[PanelDesign, tuple[Mesh, Mesh]]
    top: dict[Patch, Mesh]
    outer: int
    """The axis of the top bars that lie highest."""

    def over(self, panel: PanelDesign) -> list[Patch]:
        return [patch for patch in self.top if (patch.points(self.floor) & panel.inside).any()]

    def holding(self, panel: PanelDesign) -> tuple[Mesh | None, Mesh | None]:
        """The heaviest top bars along each axis."""
        meshes = [(patch.axis, self.top[patch]) for patch in self.over(panel)]
        x, y = (max((m for axis, m in meshes if axis == i), key=lambda m: m.area, default=None) for i in (0, 1))
        return x, y

    def checks(self, panel: PanelDesign) -> list[Check]:
        floor, code, bottom = self.floor, self.code, self.bottom[panel]
        checks = panel.checks(bottom) + panel.deflections(bottom[panel.main], self.holding(panel))
        for patch in self.over(panel):
            moment, h = _hogging(floor, patch, [panel], code)
            checks += plate_checks(code, moment, h, self.top[patch], f"top {'xy'[patch.axis]}")
        for prop in floor.props:
            if np.hypot(floor.x[:, None] - prop.x, floor.y - prop.y)[panel.inside].min(initial=9) < 0.6:
                meshes = list(filter(None, self.holding(panel))) if prop.under else []
                lightest = min(meshes or bottom, key=lambda mesh: mesh.area)
                checks += [replace(c, where=str(prop.element)) for c in punching(floor, prop, lightest, code)]
        return [replace(c, where=f"{panel.name}, {c.where}".rstrip(", ")) for c in worst_of_each(checks)]

    def facts(self, panel: PanelDesign) -> Facts:
        values: Facts = {"name": panel.name, "span_m": panel.span, "h_mm": panel.thickness, "V_uls_kN_m": panel.shear}
        for axis, name in enumerate("xy"):
            top = self.holding(panel)[axis]
            values |= {
                f"M_{name}_uls_kNm_m": panel.sagging(axis).uls,
                f"M_top_{name}_uls_kNm_m": greatest(self.floor.field.hogging, axis, panel.with_supports).uls,
                f"bars_{name}": str(self.bottom[panel][axis]),
                f"bars_top_{name}": top and str(top),
            }
        main = self.bottom[panel][panel.main]
        needed, least = (
            plate_steel(self.code, M, panel.thickness, main) for M in (panel.sagging(panel.main), Moment(0.0))
        )
        stressed = needed > max(1.05 * least, bar_area(0.008) / _WIDEST)
        values |= {"As_required_cm2_m": min(needed, 1.0), "As_provided_cm2_m": main.area}
        return shown(**values, governs="strength" if stressed else "minimum")


def choose_floor_bars(floor: Floor, code: Code) -> FloorBars:
    panels = [PanelDesign(floor, index, code) for index in range(len(floor.panels))]
    peaks = floor.field.plain_hogging[0].max(axis=(1, 2))
    outer, cover, top = int(peaks[1] > 1.02 * peaks[0] + 1e-6), code.slab_cover, dict[Patch, Mesh]()
    for axis in (outer, 1 - outer):
        for patch in top_patches(floor, panels, axis):
            top[patch] = imposed_mesh(code, "bars_top", cover) or _mesh(
                *_hogging(floor, patch, panels, code), cover, code
            )
        cover = max((mesh.depth for mesh in top.values()), default=cover)
    bars = FloorBars(floor, code, {}, top, outer)
    for panel in panels:
        options = (_bottom(panel, reserve) for reserve in _RESERVES)
        stiff = (each for each in options if all_pass(panel.deflections(each[panel.main], bars.holding(panel))))
        bars.bottom[panel] = next(stiff, None) or _bottom(panel, 1.0)
    return bars


def floor_remedy(checks: list[Check], thickness: Metres) -> str:
    """An estimate, since a thicker slab is also heavier: depth acts about squared on bending and on sag."""
    powers = {"slab-shear": 1.0, "punching": 0.7, "punching-at-face": 1.0}
    ratio = max(min(check.ratio, 4.0) ** powers.get(check.name, 0.5) for check in checks)
    return f"try a slab of {np.ceil(thickness * max(ratio, 1.05) * 100) * 10:.0f} mm, or add a support"


def _hogging(floor: Floor, patch: Patch, panels: list[PanelDesign], code: Code) -> tuple[Moment, Metres]:
    """At the faces of the supports, and never under the fixity that a pinned edge has in fact."""
    points, moments, depths = patch.points(floor), [Moment(0.0)], []
    for panel in (panel for panel in panels if (points & panel.inside).any()):
        moments += [greatest(floor.field.hogging, patch.axis, points & panel.with_supports)]
        moments += [panel.sagging(panel.main).times(code.end_fixity)]
        depths.append(panel.thickness)
    return Moment(*np.max(moments, axis=0).tolist()), min(depths or floor.thicknesses)


def _mesh(moment: Moment, h: Metres, cover: Metres, code: Code, reserve: float = 1.0, least: float = 0.0) -> Mesh:
    widest = min(code.slab_pitch(h, True), _WIDEST)
    return lightest_mesh(
        lambda m: max(reserve * plate_steel(code, moment, h, m), least), widest, cover, plate_sizes(code, h)
    )


def _bottom(panel: PanelDesign, reserve: float) -> tuple[Mesh, Mesh]:
    code, h = panel.code, panel.thickness
    main = imposed_mesh(code, "bars", code.slab_cover) or _mesh(
        panel.sagging(panel.main), h, code.slab_cover, code, reserve
    )
    other = imposed_mesh(code, "bars_y", main.depth) or _mesh(
        panel.sagging(1 - panel.main), h, main.depth, code, least=main.area / 4
    )
    return (other, main) if panel.main else (main, other)
