"""Key plans: each member's name and size, and the sheet that it is on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from rcbim.drafting.canvas import TEXT, Canvas, paragraph, text_width
from rcbim.drafting.labelling import Labeller
from rcbim.drafting.wording import Words
from rcbim.model.checks import Status
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import group_by_level, long_box, union
from rcbim.model.outcomes import Verdict
from rcbim.model.units import Metres

_SCALES = (50, 100, 200, 500, 1000, 5000)
_LABEL_MARGIN = 40.0
_CONTEXT_MARGIN = 25.0
_PITCH = 1.5 * TEXT
_LABEL_ORDER = {Kind.BEAM: 1, Kind.WALL: 1, Kind.STAIR: 2, Kind.SLAB: 3}
"""Those with least choice of place go first."""


@dataclass(frozen=True)
class KeyPlan:
    canvas: Canvas
    scale: int
    storey: str


def levels_of(verdicts: Sequence[Verdict]) -> list[list[Verdict]]:
    """The foundations, then each floor with the columns, walls and stairs under it."""
    named = [verdict for verdict in verdicts if verdict.label]
    footings = [verdict for verdict in named if verdict.element.kind in FOUNDATIONS]
    frame = [verdict for verdict in named if verdict.element.kind not in FOUNDATIONS]
    tops: dict[Element, Metres] = {verdict.element: verdict.element.solid.top for verdict in frame}
    stairs = [verdict for verdict in frame if verdict.element.kind is Kind.STAIR]
    for stair in stairs:
        tops[stair.element] = max(other.element.solid.top for other in stairs if other.label == stair.label)
    # A column that stops under its beams belongs with them.
    for beam in (verdict for verdict in frame if verdict.element.kind is Kind.BEAM):
        for column in (e for e in beam.carried_by if e.kind is Kind.COLUMN and e in tops):
            tops[column] = max(tops[column], beam.element.solid.top)
    return ([footings] if footings else []) + group_by_level(frame, lambda verdict: tops[verdict.element])


def key_plan(
    members: list[Verdict],
    building: Building,
    sheets: dict[str, list[int]],
    words: Words,
    rooms: list[tuple[float, float]],
) -> KeyPlan:
    turn = building.upright
    by_label: dict[str, list[Verdict]] = {}
    for verdict in members:
        by_label.setdefault(verdict.label, []).append(verdict)
    plans = {
        label: turn.plan_outward(union(_plan(verdict.element) for verdict in same)) for label, same in by_label.items()
    }
    bounds = np.reshape(shapely.total_bounds(list(plans.values())), (2, 2))
    extent = (bounds[1] - bounds[0]) * 1000
    # The smallest sheet at 1:100 or larger; smaller scales leave the names no room.
    options = [
        (scale, room) for scale in _SCALES for room in rooms if (extent / scale + 2 * _LABEL_MARGIN <= room).all()
    ]
    scale = min(options, key=lambda option: (max(option[0], 100), option[1]), default=(_SCALES[-1], None))[0]

    def to_paper(plan: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(plan, lambda points: (points - bounds[0]) * 1000 / scale)

    on_paper = {label: to_paper(plan) for label, plan in plans.items()}
    canvas = Canvas()
    is_foundation = members[0].element.kind in FOUNDATIONS
    shown = {verdict.element for verdict in members}
    top = max(verdict.element.solid.top for verdict in members)
    window = shapely.box(*bounds.ravel()).buffer(_CONTEXT_MARGIN * scale / 1000, join_style="mitre")
    for other in building.neighbours.elements:
        is_wall = other.kind is Kind.WALL and other.solid.bottom < top - 0.6 < other.solid.top
        if other.is_concrete and other not in shown and (other.kind in FOUNDATIONS if is_foundation else is_wall):
            canvas.outline("context", to_paper(turn.plan_outward(other.solid.footprint).boundary & window))
    for label, same in sorted(by_label.items(), key=lambda item: item[1][0].element.kind is not Kind.SLAB):
        canvas.outline("context" if same[0].element.kind is Kind.SLAB else "concrete", on_paper[label])
    labeller = Labeller(canvas)
    for label, same in sorted(by_label.items(), key=lambda item: _LABEL_ORDER.get(item[1][0].element.kind, 0)):
        _label(labeller, on_paper[label], _lines(same, sheets.get(label, []), words), same[0].element.kind)
    left, bottom, _, _ = canvas.box
    size = extent / scale
    canvas.dimension((0, bottom), (size[0], bottom), bottom - 6, scale)
    canvas.dimension((left, 0), (left, size[1]), left - 4, scale, upright=True)

    level = words.number(top + building.datum, 2, signed=True)
    name = words["foundations"] if is_foundation else words.say("level", level=level)
    whole = paragraph([f"{name} - {words.say('plan', scale=scale)}"], height=3.5)
    whole.append(canvas, 4, left=0)
    return KeyPlan(whole, scale, name)


def _plan(element: Element) -> shapely.Geometry:
    return element.prism.plan if element.prism else element.solid.footprint


def _size(verdict: Verdict, words: Words) -> str:
    element, (_, length, width) = verdict.element, long_box(_plan(verdict.element))
    height, facts = element.solid.top - element.solid.bottom, verdict.facts[0] if verdict.facts else {}
    if element.kind is Kind.COLUMN and element.prism:
        return words.section(element.prism.section)
    if element.kind is Kind.BEAM and facts:
        return words.size(*(float(str(facts[key])) / 1000 for key in ("b_mm", "h_mm")))
    if element.prism and element.kind is Kind.FOOTING:
        return words.size(element.prism.section.size_x, element.prism.section.size_y, height)
    thickness = next((float(str(facts[key])) / 1000 for key in ("thickness_mm", "waist_mm", "h_mm") if key in facts), 0)
    sizes = {Kind.BEAM: (width, height), Kind.FOOTING: (width, height), Kind.PILE_CAP: (length, width, height)}
    return words.size(*sizes[element.kind]) if element.kind in sizes else f"e = {words.cm(thickness)}" * bool(thickness)


def _lines(same: list[Verdict], sheets: list[int], words: Words) -> list[str]:
    size = _size(same[0], words)
    remarks = [words.say("on_sheet", sheets=", ".join(map(str, sheets)))] if sheets else []
    remarks += [words["status"][s] for s in (Status.FAILED, Status.UNSUPPORTED) if any(v.status is s for v in same)]
    return [f"{same[0].label} ({size})" if size else same[0].label, " ".join(remarks)]


def _label(labeller: Labeller, plan: shapely.Geometry, lines: list[str], kind: Kind) -> None:
    """Along a beam or a wall, and in the open on a slab."""
    low, high = np.reshape(plan.bounds, (2, 2))
    is_long = kind in (Kind.BEAM, Kind.WALL) or max(high - low) > 4 * min(high - low)
    upright = is_long and high[1] - low[1] > high[0] - low[0]
    size = (max(map(text_width, lines)) + 0.5, len(lines) * _PITCH)[:: -1 if upright else 1]
    targets = np.tile((low + high) / 2, (5, 1))
    targets[:, int(upright)] += (
        np.array([0, -0.12, 0.12, -0.24, 0.24]) * (high - low)[int(upright)] * (kind in _LABEL_ORDER)
    )
    anchors = shapely.get_coordinates(shapely.shortest_line(plan, shapely.points(targets)))[::2]
    corner, anchor = labeller.place((size[0], size[1]), anchors)
    for i, line in enumerate(lines):
        shift = (i - (len(lines) - 1) / 2) * _PITCH
        x, y = corner + np.divide(size, 2) + ((shift, 0) if upright else (0, -shift))
        labeller.canvas.text(line, x, y, 0.5, upright=upright)
    if shapely.box(*corner, *(corner + size)).distance(plan) > 2.5:
        labeller.lead(corner, (size[0], size[1]), anchor)
