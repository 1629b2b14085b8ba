"""The cage of a beam line."""

import math
from dataclasses import dataclass, replace

import shapely

from rcbim.codes import Code
from rcbim.design.beam import SpanDesign, beam_obstacle, design_spans
from rcbim.design.beam_checks import span_checks
from rcbim.detailing.beam_bars import as_bar, long_bars
from rcbim.detailing.beam_choice import (
    Choice,
    Grid,
    Pick,
    Row,
    area_of,
    choose_bars,
    common_strip,
    zones_of,
)
from rcbim.detailing.beam_links import choose_course, link_bars, link_diameters, space_links
from rcbim.detailing.beam_runs import Run, lay_out_runs
from rcbim.detailing.beam_wings import split_section, wing_bars
from rcbim.detailing.fit import Detailed, Finding, cover_check, unsound
from rcbim.detailing.imposed import imposed_rows, unimposed
from rcbim.detailing.shapes import Bar, host_bars
from rcbim.model.bars import DIAMETERS, Role, bar_area
from rcbim.model.checks import Check, all_pass, failures
from rcbim.model.concrete import Concrete, Profile
from rcbim.model.elements import Building
from rcbim.model.geometry import Layer, overlap
from rcbim.model.members import BeamLine, Span
from rcbim.model.outcomes import Cage, Facts, LinkChain
from rcbim.model.units import CM, CM2, KN, Metres, mm

_GROWTH = (
    (0, 0),
    (0, 0.05),
    (0, 0.1),
    (0.05, 0.1),
    (0.1, 0.15),
    (0.1, 0.3),
    (0.2, 0.4),
    (0.2, 0.6),
    (0.3, 0.9),
    (0.5, 1.4),
)
"""Widths and heights to add, in search of a section that passes."""


@dataclass(frozen=True)
class _Trial:
    bars: list[Bar]
    chains: list[LinkChain]
    checks: list[list[Check]]
    facts: list[Facts]
    raised_for: str | None = None

    @property
    def failures(self) -> float:
        return sum(check.ratio for checks in self.checks for check in checks if not check.ok)


def detail_beam(line: BeamLine, building: Building, code: Code) -> Detailed:
    if obstacle := beam_obstacle(line, code):
        return Detailed.unsupported(line.elements, obstacle)
    height, side = max(s.height for s in line.spans), max(s.width / 2 + abs(s.offset) for s in line.spans)
    window = shapely.box(line.limits[0] - 0.4, -side - 0.4, line.limits[1] + 0.4, side + 0.4)
    if line.profile:
        concrete = Concrete.extruded(line.profile, (-side, side))
    else:
        concrete = Concrete.around(building, line.axes, window, (-height - 0.4, 0.4))
    splits = [split_section(span, concrete, code) or (span, []) for span in line.spans]
    line = replace(line, spans=tuple(_with_square_tip(span, concrete) for span, _ in splits))
    prisms = [(_plan(span), (-span.height, 0.0)) for span in line.spans]
    if not line.profile and (refusal := unsound(line.elements, prisms, concrete, line.axes, building, code)):
        return refusal
    trial = _best_trial(line, concrete, code)
    if trial is None:
        return Detailed.without_cage(line.elements, _too_small(line, code), _remedy(line, code))

    cover = code.cover
    wings = [bar for i, (span, its) in enumerate(splits) for wing in its for bar in wing_bars(span, i, wing, code)]
    bar_sets = host_bars(trial.bars + wings, {piece.element: (piece.start, piece.end) for piece in line.pieces}, axis=0)
    covered = cover_check(bar_sets, Profile(line.profile) if line.profile else concrete, cover, code)
    remedy = _remedy(line, code) if trial.failures and covered.ok else None
    findings = {}
    for piece in line.pieces:
        shares = [overlap((span.start, span.end), (piece.start, piece.end)) for span in line.spans]
        own = [i for i, share in enumerate(shares) if share > 0.05 or share == max(shares)]
        checks = [check for i in own for check in trial.checks[i]] + [covered]
        notes = [note for i in own for note in _notes(SpanDesign(line, i, code))]
        if any(top < -0.005 for i in own for *_, top in splits[i][1]):
            notes.append("its web is designed; the links of its ledge are a minimum, not designed for what rests on it")
        if trial.raised_for and not trial.failures:
            notes.append(f"the steel of its line is raised above what bending needs, for {trial.raised_for}")
        if trial.failures and all_pass(checks):
            notes.append("it is continuous with a span that fails; resizing that span will change its forces")
        findings[piece.element] = Finding(checks, notes, [trial.facts[i] for i in own], remedy=remedy)
    cage = Cage(line, line.elements, line.axes, tuple(bar_sets), concrete, code.fck, cover, tuple(trial.chains))
    return Detailed(findings, cage if covered.ok else None)


def _plan(span: Span) -> shapely.Geometry:
    return shapely.box(span.start, span.offset - span.width / 2, span.end, span.offset + span.width / 2)


def _with_square_tip(span: Span, concrete: Concrete) -> Span:
    """A tip that is cut askew or mitred ends where its whole section does."""
    across = span.offset - span.width / 2 + 0.025, span.offset + span.width / 2 - 0.025
    heights, trim = (0.025 - span.height, -0.025), min(span.width, span.length - 0.1)
    if span.left is None:
        span = replace(span, start=concrete.reach_along(span.start + trim, span.start, across, heights))
    if span.right is None:
        span = replace(span, end=concrete.reach_along(span.end - trim, span.end, across, heights))
    return span


def _best_trial(line: BeamLine, concrete: Concrete, code: Code) -> _Trial | None:
    """The cheapest cage that passes as placed or, if none does, the one that comes nearest."""
    designs = design_spans(line, code)
    if min(span.height for span in line.spans) < 2 * code.cover + 0.06:
        return None
    zones, narrowest = zones_of(designs), common_strip(designs)
    choices = []
    legs = min(code.shear.greatest_leg_spacing(s.height, s.height - code.cover - 0.016) for s in line.spans)
    fewest = Grid(code, DIAMETERS[0], 2, legs).fewest_across(narrowest)
    imposed = imposed_rows(code, "bars") or imposed_rows(code, "bars_top")
    for across in [max(imposed[0][0], 2)] if imposed else range(fewest, fewest + 4):
        grids = [Grid(code, link, across, legs) for link in link_diameters(designs)]
        costs = [
            sum(
                choose_course(d, g.link, g.count_in(common_strip([d]), narrowest), 0.85 * d.span.height).cost
                for d in designs
            )
            for g in grids
        ]
        for cost, grid in sorted(zip(costs, grids, strict=True), key=lambda pair: pair[0]):
            if choice := choose_bars(zones, grid):
                choices.append((round(cost + choice.cost, 12), choice))
                break
    ranked = [choice for _, choice in sorted(choices, key=lambda pair: pair[0])]
    trials = []
    for reserve, choice in ((reserve, choice) for reserve in (1.0, 1.15, 1.3, 1.6) for choice in ranked[:2]):
        boosted = choice if reserve == 1 else choose_bars(zones, choice.grid, reserve) or choice
        trials.append(_build(line, designs, boosted, concrete, code))
        if not trials[-1].failures:
            first = failures(check for checks in trials[0].checks for check in checks)
            return replace(trials[-1], raised_for=first[0].name if reserve > 1 else None)
        if not _may_pass(line, code):
            break
    return min(trials, key=lambda trial: round(trial.failures / 2), default=None)


def _build(line: BeamLine, designs: list[SpanDesign], choice: Choice, concrete: Concrete, code: Code) -> _Trial:
    grid, runs = choice.grid, lay_out_runs(choice)
    placed = long_bars(runs, line, concrete, code)
    working = [bar for run, bar in placed if run.role is not Role.SKIN]
    trial = _Trial([as_bar(run, bar, line, code) for run, bar in placed], [], [], [])
    for design, bottom in zip(designs, choice.bottom, strict=True):
        picks = [bottom, *(pick for pick in choice.top if any(other is design for other, _ in pick.zone.parts))]
        d = design.span.height - max(grid.inset(pick.stack) for pick in picks)
        # Bars that work in compression must each be tied, and closely.
        pressed = [(bottom if pick.zone.on_top else choice.top[0]).stack[0] for pick in picks if pick.compression]
        widest = min((code.compression_bar_tie_spacing(row.diameter) for row in pressed), default=math.inf)
        course = choose_course(design, grid.link, bottom.stack[0].count, d, hold_all=bool(pressed))
        chain, links = space_links(design, course, d, widest)
        trial.bars.extend(link_bars(design, course, links, runs))
        trial.chains.append(chain)
        trial.checks.append(span_checks(design, working, links, d) + _layout_checks(design, runs))
        trial.facts.append(_facts(design, picks, chain, d))
    return trial


def _layout_checks(design: SpanDesign, runs: list[Run]) -> list[Check]:
    code, span = design.code, design.span
    inside = [run for run in runs if overlap((run.start, run.end), (span.start, span.end)) > 0 and len(run.lanes) > 1]
    gaps = [(code.clear_spacing(r.diameter)[0], r.lanes[1] - r.lanes[0] - r.diameter + 1e-4) for r in inside]
    needed, gap = max(gaps, key=lambda pair: pair[0] / max(pair[1], 1e-6))
    checks = [code.detail("clear-spacing", needed, gap, "mm", where=design.name)]
    if least := code.skin_steel(span.width, span.height):
        skin = sum(bar_area(run.diameter) for run in runs if run.role is Role.SKIN and run.design is design)
        checks.append(code.detail("skin-steel", least, skin / span.height, "cm2/m", where=design.name))
    return checks


def _facts(design: SpanDesign, picks: list[Pick], chain: LinkChain, d: Metres) -> Facts:
    span = design.span

    def steel(pick: Pick) -> Facts:
        return {
            "M_uls_kNm": max(float(m.uls.max()) for other, m in pick.zone.parts if other is design) / KN,
            "M_sls_kNm": max(float(m.sls.max()) for other, m in pick.zone.parts if other is design) / KN,
            "As_required_cm2": min(pick.required / CM2, 9999),
            "As_compression_cm2": min(pick.compression / CM2, 9999),
            "As_provided_cm2": area_of(pick.stack) / CM2,
            "bars": " + ".join(map(str, pick.stack)),
        }

    return {
        "name": design.name,
        "method": design.line.forces.method,
        "clear_span_m": span.length,
        "b_mm": mm(span.width),
        "h_mm": mm(span.height),
        "d_mm": mm(d),
        "flange_width_mm": mm(span.width + sum(span.flange.overhangs)) if span.flange else None,
        "V_uls_kN": float(design.shear[1].max()) / KN,
        "bottom": steel(picks[0]),
        "top": [steel(pick) for pick in picks[1:]],
        "link_layout": chain.method,
        "links_from_left_mm": list(map(mm, chain.from_left)),
        "links_from_right_mm": list(map(mm, chain.from_right)),
    }


def _notes(design: SpanDesign) -> list[str]:
    span, notes = design.span, []
    if fallback := design.line.forces.fallback:
        notes.append(f"{fallback}; its moments are by the {design.line.forces.method} method")
    prisms = [p.element.prism for p in design.line.pieces if overlap((span.start, span.end), (p.start, p.end)) > 0.05]
    if any(prism and (prism.section.size_y > span.width + CM or prism.height > span.height + CM) for prism in prisms):
        size = f"{mm(span.width)}×{mm(span.height)}"
        notes.append(f"{design.name} is designed on the {size} mm that is concrete along its whole length")
    if design.short_span_factor > 1:
        factor = design.short_span_factor
        notes.append(f"{design.name} is short for its height: its moments are raised by {factor:.2f} for the lever arm")
    return notes


def _too_small(line: BeamLine, code: Code) -> Check:
    grid, (low, high) = Grid(code, DIAMETERS[0], 2), common_strip(design_spans(line, code))
    needed = high - low - grid.clear_gap((low, high), Row(DIAMETERS[2], 2)) + code.clear_spacing(DIAMETERS[2])[0]
    room = min(high - low, *(span.height for span in line.spans))
    return code.detail("clear-spacing", needed, min(room, 0.99 * needed), "mm", "its bars, links and cover do not fit")


def _remedy(line: BeamLine, code: Code) -> str:
    """A size that passes under the same forces, given room to anchor in its supports."""
    whole = Concrete((Layer(shapely.box(line.limits[0], -9, line.limits[1], 9), -9, 9),))
    is_imposed, code = unimposed(code) is not code, unimposed(code)
    for wider, deeper in _GROWTH:
        spans = tuple(replace(span, width=span.width + wider, height=span.height + deeper) for span in line.spans)
        grown = replace(line, spans=spans)
        if _may_pass(grown, code) and (trial := _best_trial(grown, whole, code)) and not trial.failures:
            if not deeper and is_imposed:
                return "it would pass as it is, with other bars than those imposed"
            if not deeper:
                return "it would pass as it is if the model's concrete ran on, as wide and deep, through its supports"
            sizes = " and ".join(dict.fromkeys(f"{mm(span.width)}×{mm(span.height)}" for span in spans))
            return f"a section of {sizes} mm would pass under the same forces, if its supports are as wide and deep"
    return "no section up to 500 mm wider and 1400 mm deeper passes: it needs longer bearings or more supports"


def _may_pass(line: BeamLine, code: Code) -> bool:
    """A quick test that spares building a hopeless cage."""
    return all(code.shear.strut_check(design.web(design.span.height)).ok for design in design_spans(line, code))
