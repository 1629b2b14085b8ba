"""The cages of a stack of columns, from the bottom up, each lapped to the one below."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from rcbim.codes import Code
from rcbim.design.column import ColumnDesign, column_obstacle, design_lift
from rcbim.detailing import column_bars
from rcbim.detailing.column_choice import STANDOFF, ColumnCage, choose_cages, larger_section, smallest_cage
from rcbim.detailing.fit import Detailed, Finding, cover_check, unsound
from rcbim.detailing.shapes import Bar, gather, host_bars, moved
from rcbim.model.bars import BarSet, Role
from rcbim.model.checks import Check, all_pass
from rcbim.model.concrete import Concrete
from rcbim.model.elements import Building, Element
from rcbim.model.geometry import TOUCH, Axes
from rcbim.model.members import ColumnStack, Lift
from rcbim.model.outcomes import Cage, Facts
from rcbim.model.units import CM2, KN, Metres, mm


@dataclass(eq=False)
class _Column:
    """Lifts that share elements, and so share a verdict on whether they can be caged."""

    lifts: list[Lift]
    code: Code
    concrete: Concrete
    refusal: Detailed | None = None

    @property
    def elements(self) -> tuple[Element, ...]:
        return _elements(self.lifts)

    @property
    def axes(self) -> Axes:
        return _axes(self.lifts)


@dataclass(frozen=True)
class _Below:
    """How the bars of the lift underneath end, in the building's axes."""

    top: Metres
    lap: Metres = 0.0
    """Above `top`, if they run on."""
    bar_sets: tuple[BarSet, ...] = ()


def detail_stack(
    stack: ColumnStack,
    building: Building,
    code_for: Callable[[tuple[Element, ...]], Code],
    obstacles: dict[Element, str],
    mat: Metres | None,
) -> Iterator[tuple[Detailed, list[BarSet]]]:
    """Each column, with the starters that belong in the pad under it. `mat` is the top of that pad's bars."""
    columns = [_column(lifts, building, code_for(_elements(lifts)), obstacles) for lifts in _sharing(stack.lifts)]
    cages: dict[Lift, ColumnCage] = {}
    for _, alike in groupby(columns, lambda c: c if c.refusal else (c.lifts[0].prism.axes, c.lifts[0].prism.section)):
        run = [column for column in alike if not column.refusal]
        designs = {lift: design_lift(lift, column.code) for column in run for lift in column.lifts}
        if chosen := designs and choose_cages(list(designs.values())):
            cages |= zip(designs, chosen, strict=True)
    below: _Below | None = None
    for column in columns:
        if column.refusal or column.lifts[0] not in cages:
            below = None
            yield column.refusal or _no_cage_fits(column), []
        else:
            detailed, for_pad, below = _detail(column, stack, cages, below, mat if column is columns[0] else None)
            yield detailed, for_pad


def _elements(lifts: list[Lift]) -> tuple[Element, ...]:
    return tuple(dict.fromkeys(element for lift in lifts for element in lift.elements))


def _axes(lifts: list[Lift]) -> Axes:
    return replace(lifts[0].prism.axes, z=lifts[0].prism.bottom)


def _sharing(lifts: tuple[Lift, ...]) -> list[list[Lift]]:
    groups: list[list[Lift]] = []
    for lift in lifts:
        if groups and set(lift.elements) & set(_elements(groups[-1])):
            groups[-1].append(lift)
        else:
            groups.append([lift])
    return groups


def _column(lifts: list[Lift], building: Building, code: Code, obstacles: dict[Element, str]) -> _Column:
    axes, elements, section = _axes(lifts), _elements(lifts), lifts[0].prism.section
    window = section.plan.envelope.buffer(0.6, join_style="mitre")
    concrete = Concrete.around(building, axes, window, (-2.5, lifts[-1].prism.top - axes.z + 1.5))
    reasons = [obstacles.get(element) for element in elements] + [column_obstacle(lift, code) for lift in lifts]
    if reason := next(filter(None, reasons), None):
        return _Column(lifts, code, concrete, Detailed.unsupported(elements, reason))
    prisms = [(section.plan, (max(e.solid.bottom - axes.z, 0.0), e.solid.top - axes.z)) for e in elements]
    refusal = unsound(elements, prisms, concrete, axes, building, code)
    designs = [design_lift(lift, code) for lift in lifts]
    if refusal and (cages := choose_cages(designs)):
        passes = all(all_pass(design.checks(cage.bars)) for design, cage in zip(designs, cages, strict=True))
        for finding in refusal.findings.values() if passes else ():
            finding.remedy = finding.remedy and f"{finding.remedy}: the full {section} would pass with {cages[0]}"
    return _Column(lifts, code, concrete, refusal)


def _no_cage_fits(column: _Column) -> Detailed:
    design = design_lift(column.lifts[0], column.code)
    least = smallest_cage(design.section, column.code)
    worst = max([*least.spacing_checks(), *design.checks(least.bars)[2:]], key=lambda check: check.ratio)
    return Detailed.without_cage(column.elements, worst, _remedy(design))


def _laps_into(lift: Lift, stack: ColumnStack, cages: dict[Lift, ColumnCage]) -> ColumnCage | None:
    """The cage above, if this lift's bars can simply run on into it."""
    following = stack.lifts[stack.lifts.index(lift) + 1 :][:1]
    if not following or following[0] not in cages or following[0].prism.height < 1.2:
        return None
    same = (following[0].prism.axes, following[0].prism.section) == (lift.prism.axes, lift.prism.section)
    return cages[following[0]] if same else None


def _detail(
    column: _Column, stack: ColumnStack, cages: dict[Lift, ColumnCage], below: _Below | None, mat: Metres | None
) -> tuple[Detailed, list[BarSet], _Below | None]:
    axes, code, concrete = column.axes, column.code, column.concrete
    findings = {element: Finding() for element in column.elements}
    incoming = [moved(bar_set, Axes(), axes) for bar_set in below.bar_sets] if below else []
    bars: list[Bar] = []
    for_pad: list[Bar] = []
    for zone, lift in enumerate(column.lifts):
        cage, design = cages[lift], design_lift(lift, code)
        checks, notes = design.checks(cage.bars) + cage.spacing_checks(), []
        bottom, lap = round(lift.prism.bottom - axes.z, 5), below.lap if below else 0.0
        if not lap:
            on_mat, lapped = None if zone or mat is None else mat - axes.z, below.top - axes.z if below else bottom
            if found := column_bars.starters(cage, bottom, cage.lap, min(lapped, bottom), on_mat, concrete, zone):
                (bars if on_mat is None else for_pad).extend(found.bars)
                checks.append(_starter_check(design, cage, found.anchored))
                lap = cage.lap
            else:
                notes.append("it has no starter bars: the model has no concrete under it to anchor them in")
        if design.pull:
            notes.append(f"a beam can lift it by {design.pull / KN:.0f} kN; what it stands on must hold it down")
        own, levels, below = _lift_bars(lift, zone, lap, column, stack, cages)
        bars += own
        checks += _tie_checks(cage, [level - bottom for level in levels], lap)
        name = f"lift {zone + 1}" if len(column.lifts) > 1 else ""
        for finding in (findings[element] for element in lift.elements):
            finding.checks += [replace(check, where=name) for check in checks]
            finding.notes += notes
            finding.facts.append(_facts(name, design, cage))
            if not all_pass(checks) and not finding.remedy:
                finding.remedy = _remedy(design)

    extents = {e: (e.solid.bottom - axes.z, e.solid.top - axes.z) for e in column.elements}
    bar_sets, pad_sets = host_bars(bars, extents, axis=2), gather((bar, column.elements[0]) for bar in for_pad)
    cover = cages[column.lifts[0]].cover
    covered = cover_check(bar_sets + pad_sets, concrete, cover, code)
    for finding in findings.values():
        finding.checks.append(covered)
    if not covered.ok:
        return Detailed(findings), [], None
    if below and below.lap:
        lapping = (s for s in bar_sets if s.role is Role.MAIN and s.zone == len(column.lifts) - 1)
        below = replace(below, bar_sets=tuple(moved(bar_set, axes, Axes()) for bar_set in lapping))
    result = Cage(tuple(column.lifts), column.elements, axes, tuple(bar_sets), concrete, code.fck, cover)
    return Detailed(findings, replace(result, incoming=tuple(incoming))), pad_sets, below


def _lift_bars(
    lift: Lift, zone: int, lap: Metres, column: _Column, stack: ColumnStack, cages: dict[Lift, ColumnCage]
) -> tuple[list[Bar], list[Metres], _Below]:
    """Main bars and ties, as far as the concrete goes; the levels of the ties; and how the bars end."""
    cage, concrete, datum = cages[lift], column.concrete, column.axes.z
    bottom, floor = round(lift.prism.bottom - datum, 5), round(lift.prism.top - datum, 5)
    room = column_bars.room_plan(cage)
    if concrete.reach_vertically(bottom + TOUCH, bottom - cage.cover, room) > bottom - cage.cover:
        bottom += cage.cover
    head = min(max(element.solid.top for element in lift.elements) - datum, floor)
    whole_to = concrete.reach_vertically(max(head - 0.1, bottom), floor + cage.cover, room)
    above = _laps_into(lift, stack, cages) if whole_to > floor else None
    top = floor if above else round(whole_to - cage.cover, 5)
    levels = column_bars.tie_levels(cage, bottom, top, lap)
    bars = column_bars.main_bars(cage, bottom + STANDOFF, top, above, zone) + column_bars.ties(cage, levels, zone)
    # Beams narrower than the column are tied to it by dowels, unless the column above brings its own.
    if lift is stack.lifts[-1] and floor - whole_to > 0.2:
        dowels = column_bars.starters(cage, floor - cage.cover - 0.02, 0.0, top, None, concrete, zone)
        bars += dowels.bars if dowels and dowels.anchored > 0 else []
    ending = _Below(top + datum, column_bars.lap_between(cage, above) if above else 0.0)
    return bars, [level for level, _ in levels], ending


def _starter_check(design: ColumnDesign, cage: ColumnCage, anchored: Metres) -> Check:
    code = design.code
    # Buckling plays no part at the foot, so α is that of a squat column.
    share = min(design.steel_for(code.columns.alpha(0, code.settings.loading_age_days)) / cage.bars.area, 1.0)
    needed = max(share * code.compression_lap(cage.bars.diameter), 10 * cage.bars.diameter)
    formula = f"max(0.6 ls × {share:.2f}, 10 φ) ≤ length below the column"
    return Check("starter-anchorage", code.clause("starter-anchorage"), formula, needed, max(anchored, 0), "mm", False)


def _tie_checks(cage: ColumnCage, heights: list[Metres], lap: Metres) -> list[Check]:
    code = cage.code
    widest = code.columns.greatest_tie_spacing(cage.bars.diameter, cage.section.least)
    spacing = float(np.diff(heights).max(initial=0))
    rows = [("tie-spacing", "st ≤ min(15 φl, 40 cm, a + 10 cm)", spacing, widest, "mm")]
    if lap and heights[-1] > lap:
        rows.append(("ties-in-lap", f"along {mm(lap)} mm", 3, sum(height <= lap for height in heights), ""))
    return [Check(row[0], code.clause(row[0]), *row[1:], False) for row in rows]


def _facts(name: str, design: ColumnDesign, cage: ColumnCage) -> Facts:
    return {
        "name": name or "column",
        "section_mm": str(design.section),
        "buckling_length_m": max(design.buckling_lengths),
        "slenderness": design.slenderness,
        "alpha": design.alpha,
        "N_uls_kN": design.load / KN,
        "As_required_cm2": design.required_steel / CM2,
        "As_provided_cm2": cage.bars.area / CM2,
        "bars": str(cage),
        "tie_mm": mm(cage.tie),
    }


def _remedy(design: ColumnDesign) -> str:
    cages = choose_cages([design])
    if cages and all_pass(design.checks(cages[0].bars)):
        return f"it would pass with {mm(cages[0].lap + 2 * cages[0].cover)} mm of unbroken concrete under its section"
    if found := larger_section(design):
        return f"a section of {found[0]} mm would pass under the same load, with {found[1]}"
    return "no section up to 2 m larger passes"
