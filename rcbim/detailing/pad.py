"""The mat of a pad."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rcbim.codes import Code
from rcbim.design.pad import PadDesign, Step, design_pad, pad_obstacle
from rcbim.detailing import shapes
from rcbim.detailing.fit import Detailed, Finding, cover_check
from rcbim.detailing.shapes import Bar, gather, vector
from rcbim.model.bars import DIAMETERS, Placement, Role, bar_area
from rcbim.model.checks import Check, all_pass
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Building
from rcbim.model.members import Pad
from rcbim.model.outcomes import Cage, Facts
from rcbim.model.units import CM, CM2, KN, MM, Metres, mm, round_down, round_up, steps_to_cover

_WIDEST_PITCH: Metres = 0.25
_CLOSEST_PITCH: Metres = 0.10
_FIRST_BAR: Metres = 0.05
"""In from the cover, which keeps it clear of the other layer's hooks."""


@dataclass(frozen=True)
class Mat:
    """One layer of bars, running along `axis`."""

    axis: int
    diameter: Metres
    count: int
    pitch: Metres
    length: Metres
    inset: Metres
    hook: int
    """Degrees; 0 for straight ends."""
    tail: Metres

    @property
    def area(self) -> float:
        return self.count * bar_area(self.diameter)


def detail_pad(pad: Pad, building: Building, code: Code) -> Detailed:
    design = design_pad(pad, code)
    if obstacle := pad_obstacle(design):
        return Detailed.unsupported([pad.element], obstacle)
    axes, cover = replace(pad.prism.axes, z=pad.prism.bottom), code.settings.foundation_cover_mm * MM
    mats = choose_mats(design)
    if mats is None:
        needed, room = 2 * cover + 2 * DIAMETERS[2] + 0.03, min(design.steps[0].height, pad.prism.section.least / 2)
        check = Check("cover", code.clause("cover"), "two layers and their cover", needed, room, "mm", False)
        return Detailed.without_cage([pad.element], check, _remedy(design))
    window = pad.prism.section.plan.buffer(0.3, join_style="mitre")
    concrete = Concrete.around(building, axes, window, (-0.2, pad.prism.height + 1.5))
    bar_sets = gather((bar, pad.element) for mat in mats for bar in _bars(mat, code))
    checks, covered = mat_checks(design, mats), cover_check(bar_sets, concrete, cover, code)
    finding = Finding([*checks, covered], _notes(design), _facts(design, mats))
    finding.remedy = None if all_pass(checks) else _remedy(design)
    cage = Cage(pad, (pad.element,), axes, tuple(bar_sets), concrete, code.fck, cover)
    return Detailed({pad.element: finding}, cage if covered.ok else None)


def top_of_mat(cage: Cage) -> Metres:
    """The level that starter bars stand on, in the building's axes."""
    return cage.axes.z + max(s.placements[0].origin[2] + s.shape.diameter / 2 for s in cage.bar_sets)


def choose_mats(design: PadDesign) -> tuple[Mat, Mat] | None:
    """The bars along x and along y; those along the longer side lie lowest."""
    cover, lower = design.code.settings.foundation_cover_mm * MM, int(design.size(1) > design.size(0))
    options = []
    for sizes in ((a, b) for a in DIAMETERS[2:-1] for b in DIAMETERS[2:-1] if 0.6 < a / b < 1.7):
        insets = [cover + size / 2 for size in sizes]
        insets[1 - lower] += sizes[lower]
        mats = [_mat(design, axis, sizes[axis], (insets[0], insets[1])) for axis in (0, 1)]
        if mats[0] and mats[1]:
            pair = mats[0], mats[1]
            excess = sum(c.ratio for c in mat_checks(design, pair) if not c.ok and c.name != "soil-pressure")
            cost = sum((mat.area + 0.15 * CM2 * mat.count) * (mat.length + 2 * mat.tail) for mat in pair)
            options.append((round(excess, 2), round(cost * (1 if sizes[0] == sizes[1] else 1.03), 12), pair))
    return min(options, key=lambda option: option[:2])[2] if options else None


def mat_checks(design: PadDesign, mats: tuple[Mat, Mat]) -> list[Check]:
    code = design.code
    checks = design.checks((mats[0].area, mats[1].area), (mats[0].inset, mats[1].inset))
    for mat, name in zip(mats, "xy", strict=True):
        hook = code.hook_equivalent(code.bend_radius(mat.diameter), math.radians(mat.hook), mat.tail)
        share = min(design.required_steel(mat.axis, (mats[0].inset, mats[1].inset))[0] / mat.area, 1.0)
        needed, room = share * code.anchorage_length(mat.diameter), design.size(mat.axis) / 4 + hook
        formula = f"{share:.2f} ls ≤ A / 4" + (f" + the {mat.hook}° hook" if mat.hook else ": straight ends")
        checks.append(Check("bar-ends", code.clause("bar-ends"), formula, needed, room, "mm", False, f"bars {name}"))
    edge = code.footings.least_edge_height(max(mat.diameter for mat in mats))
    formula = "max(15 cm, 6 φ + 6 cm) ≤ height at the edge"
    return [
        *checks,
        Check("edge-height", code.clause("edge-height"), formula, edge, design.steps[0].height, "mm", False),
    ]


def _mat(design: PadDesign, axis: int, size: Metres, insets: tuple[Metres, Metres]) -> Mat | None:
    code = design.code
    cover, radius = code.settings.foundation_cover_mm * MM, code.bend_radius(size)
    length, spread = round_down(design.size(axis) - 2 * cover, CM), design.size(1 - axis) - 2 * (cover + _FIRST_BAR)
    headroom = design.steps[0].height - cover - insets[axis] - size / 2
    if headroom < 0 or spread < _CLOSEST_PITCH or length < 4 * radius:
        return None
    required = design.required_steel(axis, insets)[0]
    count = max(steps_to_cover(required, bar_area(size)), steps_to_cover(spread, _WIDEST_PITCH) + 1)
    count = min(count, int(spread / _CLOSEST_PITCH + 1e-6) + 1)
    hook, tail = 0, 0.0
    if code.footings.needs_hooks(code.anchorage_length(size), design.size(axis)):
        tail = round_up(6 * size, CM)
        if radius + (radius + tail) * 0.5**0.5 <= headroom and length > 2 * (2 * radius + tail):
            hook = 135
        else:
            tail = min(round_up(12 * size, CM), round_down(headroom - radius, CM))
            hook, tail = (90, tail) if tail >= 2 * size else (0, 0.0)
    return Mat(axis, size, count, round_down(spread / (count - 1), 5 * MM), length, insets[axis], hook, tail)


def _bars(mat: Mat, code: Code) -> list[Bar]:
    shape = shapes.hooked(mat.length, mat.diameter, mat.hook, mat.tail, code)
    along, across = np.eye(3)[mat.axis], np.eye(3)[1 - mat.axis]
    offsets = (np.arange(mat.count) - (mat.count - 1) / 2) * mat.pitch
    places = [Placement(vector(across * offset + (0, 0, mat.inset)), vector(along)) for offset in offsets]
    return [Bar(Role.MAT, shape, place, mat.axis, mat.pitch) for place in places]


def _notes(design: PadDesign) -> list[str]:
    if design.service_load <= 0:
        return ["nothing is modelled on it: it is designed for its own weight only"]
    offset = max(abs(design.offset(axis)) for axis in (0, 1))
    if offset > 0.05:
        return [f"its load is {mm(offset)} mm off centre; no ground beam is counted on to balance it"]
    return []


def _facts(design: PadDesign, mats: tuple[Mat, Mat]) -> list[Facts]:
    insets = mats[0].inset, mats[1].inset
    return [
        {
            "name": f"bars {'xy'[mat.axis]}",
            "method": "struts" if design.uses_struts(insets) else "bending",
            "N_uls_kN": design.ultimate_load / KN,
            "side_mm": mm(design.size(mat.axis)),
            "d_mm": mm(design.height(mat.axis) - mat.inset),
            "As_required_cm2": design.required_steel(mat.axis, insets)[0] / CM2,
            "As_provided_cm2": mat.area / CM2,
            "bars": f"{mat.count}HA{mm(mat.diameter)}",
            "ends": "hooks" if mat.hook else "straight",
        }
        for mat in mats
    ]


def _remedy(design: PadDesign) -> str:
    """The smallest flat pad, centred under the load, that passes."""
    settings, main = design.code.settings, design.main
    loads = tuple(replace(load, x=load.x - main.x, y=load.y - main.y) for load in design.loads)
    least = math.sqrt(max(design.service_load, 0) / settings.soil_sls_MPa / (design.size(0) * design.size(1)))
    for scale in np.arange(max(least, 1.0), max(least, 1.0) + 1.5, 0.025):
        size_x, size_y = (round_up(design.size(axis) * scale, 0.05) for axis in (0, 1))
        struts = max(size_x - main.patch.size_x, size_y - main.patch.size_y) / 4 + settings.foundation_cover_mm * MM
        height = round_up(max(struts + 0.03, min(design.steps[-1].height, 0.5), 0.3), 0.05)
        step = Step(((-size_x / 2, size_x / 2), (-size_y / 2, size_y / 2)), height)
        grown = PadDesign((step,), size_x * size_y * height * settings.concrete_kN_m3 * KN, loads, design.code)
        mats = choose_mats(grown) if grown.soil_pressure <= settings.soil_sls_MPa else None
        if mats and all_pass(mat_checks(grown, mats)):
            found = f"a pad of {mm(size_x)}×{mm(size_y)}×{mm(height)} mm centred under the load would pass"
            if design.soil_pressure > settings.soil_sls_MPa:
                found += f"; as it is, it needs soil good for {round_up(design.soil_pressure, 0.01):g} MPa"
            return found
    return "no pad of up to 2.5 times its sides passes: it needs another kind of foundation"
