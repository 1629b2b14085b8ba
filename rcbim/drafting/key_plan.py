"""Key plans: each member's name and size, and the sheet that it is on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from rcbim.drafting.canvas import TEXT, Canvas, paragraph, text_width
from rcbim.drafting.wording import Words
from rcbim.model.checks import Status
from rcbim.model.elements import FOUNDATIONS, Building, Kind
from rcbim.model.geometry import Axes, group_by_level, union
from rcbim.model.outcomes import Verdict
from rcbim.model.units import Array

_SCALES = (50, 100, 200, 500, 1000, 5000)
_LABEL_MARGIN = 40.0
_CONTEXT_MARGIN = 25.0
_PITCH = 1.5 * TEXT


@dataclass(frozen=True)
class KeyPlan:
    canvas: Canvas
    scale: int
    storey: str


def levels_of(verdicts: Sequence[Verdict]) -> list[list[Verdict]]:
    """The pads, then each floor's beams with the columns under it."""
    named = [verdict for verdict in verdicts if verdict.label and verdict.element.prism]
    pads = [verdict for verdict in named if verdict.element.kind is Kind.FOOTING]
    frame = [verdict for verdict in named if verdict.element.kind is not Kind.FOOTING]
    # A column that stops under its beams belongs with them.
    tops = {verdict.element: verdict.element.solid.top for verdict in frame}
    for beam in (verdict for verdict in frame if verdict.element.kind is Kind.BEAM):
        for column in (e for e in beam.carried_by if e.kind is Kind.COLUMN and e in tops):
            tops[column] = max(tops[column], beam.element.solid.top)
    return ([pads] if pads else []) + group_by_level(frame, lambda verdict: tops[verdict.element])


def key_plan(
    members: list[Verdict],
    building: Building,
    sheets: dict[str, list[int]],
    words: Words,
    rooms: list[tuple[float, float]],
) -> KeyPlan:
    # Square to the building, and as near as that allows to the way up that the model has.
    turn = Axes(angle=round(building.axes.angle / (math.pi / 2) + 1e-6) * math.pi / 2)
    by_label: dict[str, list[Verdict]] = {}
    for verdict in members:
        by_label.setdefault(verdict.label, []).append(verdict)
    plans = {
        label: turn.plan_outward(union(v.element.prism.plan for v in same if v.element.prism))
        for label, same in by_label.items()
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
    canvas, labels = Canvas(), _Labels(list(on_paper.values()))
    is_foundation = members[0].element.kind is Kind.FOOTING
    top = max(verdict.element.solid.top for verdict in members)
    window = shapely.box(*bounds.ravel()).buffer(_CONTEXT_MARGIN * scale / 1000, join_style="mitre")
    for other in building.neighbours.elements:
        is_wall = other.kind is Kind.WALL and other.solid.bottom < top - 0.6 < other.solid.top
        if other.is_concrete and not other.prism and (other.kind in FOUNDATIONS if is_foundation else is_wall):
            canvas.outline("context", to_paper(turn.plan_outward(other.solid.footprint).boundary & window))
    for label, same in sorted(by_label.items(), key=lambda item: item[1][0].element.kind is Kind.BEAM):
        canvas.outline("concrete", on_paper[label])
        labels.add(
            canvas, on_paper[label], _lines(same, sheets.get(label, []), words), same[0].element.kind is Kind.BEAM
        )
    left, bottom, _, _ = canvas.box
    size = extent / scale
    canvas.dimension((0, bottom), (size[0], bottom), bottom - 6, scale)
    canvas.dimension((left, 0), (left, size[1]), left - 4, scale, upright=True)

    level = words.number(top + building.datum, 2, signed=True)
    name = words["foundations"] if is_foundation else words.say("level", level=level)
    whole = paragraph([f"{name} - {words.say('plan', scale=scale)}"], height=3.5)
    whole.append(canvas, 4, left=0)
    return KeyPlan(whole, scale, name)


def _lines(same: list[Verdict], sheets: list[int], words: Words) -> list[str]:
    first = same[0].element
    assert first.prism
    section = first.prism.section
    sizes = {
        Kind.BEAM: (section.size_y, first.prism.height),
        Kind.FOOTING: (section.size_x, section.size_y, first.prism.height),
    }
    size = words.size(*sizes[first.kind]) if first.kind in sizes else words.section(section)
    if first.kind is Kind.BEAM and same[0].facts:
        size = words.size(*(float(str(same[0].facts[0][key])) / 1000 for key in ("b_mm", "h_mm")))
    remarks = [words.say("on_sheet", sheets=", ".join(map(str, sheets)))] if sheets else []
    remarks += [words["status"][s] for s in (Status.FAILED, Status.UNSUPPORTED) if any(v.status is s for v in same)]
    return [f"{same[0].label} ({size})", " ".join(remarks)]


class _Labels:
    """Puts each name at the nearest place that is clear of the other names and, if it can, of the members."""

    def __init__(self, outlines: list[shapely.Geometry]) -> None:
        self.members = shapely.STRtree(outlines)
        self.taken = np.zeros((0, 4))

    def add(self, canvas: Canvas, plan: shapely.Geometry, lines: list[str], is_beam: bool) -> None:
        left, bottom, right, top = plan.bounds
        upright = is_beam and top - bottom > right - left
        size = np.array([max(map(text_width, lines)) + 1, len(lines) * _PITCH])[:: -1 if upright else 1]
        anchors, centres, costs = map(np.array, zip(*_places(plan, size, is_beam, upright), strict=True))
        boxes = np.c_[centres - size / 2, centres + size / 2]
        clashes = ((boxes[:, None, :2] < self.taken[:, 2:]) & (boxes[:, None, 2:] > self.taken[:, :2])).all(axis=2)
        crossed = np.bincount(self.members.query(shapely.box(*boxes.T), "intersects")[0], minlength=len(boxes))
        best = int((costs + 1000 * clashes.sum(axis=1) + 25 * crossed).argmin())
        self.taken = np.vstack([self.taken, boxes[best]])
        for i, line in enumerate(lines):
            shift = (i - (len(lines) - 1) / 2) * _PITCH
            x, y = centres[best] + ((shift, 0) if upright else (0, -shift))
            canvas.text(line, x, y, 0.5, upright=upright)
        if (box := shapely.box(*boxes[best])).distance(plan) > 2.5:
            canvas.outline("marks", shapely.shortest_line(box, shapely.Point(anchors[best])))


def _places(plan: shapely.Geometry, size: Array, is_beam: bool, upright: bool) -> Iterator[tuple[Array, Array, float]]:
    """A point of the member, a place for its name, and how much that place is disliked."""
    low, high = np.reshape(plan.bounds, (2, 2))
    for gap in (0.6, 5, 10, 16, 24):
        if is_beam:
            along = int(upright)
            for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9):
                middle = (low + high) / 2
                middle[along] = low[along] + share * (high - low)[along]
                anchor = shapely.get_coordinates(shapely.shortest_line(plan, shapely.Point(middle)))[0]
                half = min((high - low)[1 - along], plan.area / (high - low)[along]) / 2
                for side in (1, -1):
                    centre = anchor.copy()
                    centre[1 - along] += side * (half + gap + size[1 - along] / 2)
                    yield anchor, centre, 2 * gap + 5 * abs(share - 0.5)
        else:
            for i, way in enumerate(((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0))):
                yield (
                    (low + high) / 2,
                    (low + high) / 2 + np.array(way) * ((high - low + size) / 2 + gap),
                    2 * gap + 0.1 * i,
                )
