"""Where beam lines rest on columns, walls and footings, where they meet each other, and which can stand."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import scipy.linalg

from rcbim.analysis.carriers import is_column
from rcbim.analysis.lines import Line, connected_groups, prism_of
from rcbim.model.analytical import BEARING
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import TOUCH, overlap
from rcbim.model.members import Support
from rcbim.model.units import Metres, steps_to_cover

_ONE_SUPPORT: Metres = 0.2
"""Supports closer than this act as one: apart, they would clamp the beam between them."""
_AT_SUPPORT: Metres = 0.5
_POINT_SUPPORT: Metres = 1.5
_WALL_STEP: Metres = 2.0
_PARALLEL = 0.05


@dataclass(eq=False)
class Node:
    """A point of a line: a rigid support, a meeting with other lines, or both."""

    line: Line
    place: Support
    rigid: bool = False
    meets: list["Node"] = field(default_factory=list)


Nodes = dict[Line, list[Node]]


def find_joints(
    lines: list[Line], building: Building, carriers: dict[Element, Element | None], walls: set[Element]
) -> tuple[Nodes, list[Line]]:
    """The nodes of the lines that can stand, and the lines that cannot."""
    touching = {line: _touching(line, building) for line in lines}
    line_of = {piece.element: line for line in lines for piece in line.pieces}
    firm = {line: _firm_supports(line, touching[line], carriers, walls) for line in lines}
    for line in lines if building.analysis_model else ():
        firm[line] += _bodiless_supports(line, firm[line], building)
    order = {line: i for i, line in enumerate(lines)}
    crossings: dict[tuple[Line, Line], tuple[Support, Support]] = {}
    for line in lines:
        for element, other in ((e, line_of[e]) for e in touching[line] if e in line_of):
            is_new = order[other] > order[line] and (line, other) not in crossings
            if is_new and (met := _crossing(line, other, element)):
                crossings[line, other] = met

    held = {line: [support.position for support in firm[line]] for line in lines}
    for (line, other), (here, there) in crossings.items():
        held[line] += [here.position] if firm[other] else []
        held[other] += [there.position] if firm[line] else []
    nodes: Nodes = {}
    for line in lines:
        masonry = [wall for wall in touching[line] if wall in walls and not wall.is_concrete]
        props = [s for wall in masonry for s in _bearings(line, wall) if _is_outside(s, held[line])]
        nodes[line] = [Node(line, support, rigid=True) for support in _merged(firm[line] + props)]
    for (line, other), (here, there) in crossings.items():
        _connect(nodes, line, here, other, there)

    loose = _remove_mechanisms(nodes)
    return {line: sorted(own, key=lambda node: node.place.position) for line, own in nodes.items()}, loose


def grillages(nodes: Nodes) -> list[list[Line]]:
    """Groups of lines that meet, and so must be solved together."""
    lines = list(nodes)
    index = {line: i for i, line in enumerate(lines)}
    pairs = [(index[line], index[other.line]) for line in lines for node in nodes[line] for other in node.meets]
    return [[lines[i] for i in group] for group in connected_groups(len(lines), pairs)]


def _touching(line: Line, building: Building) -> list[Element]:
    own = {piece.element for piece in line.pieces}
    found = {
        other: None
        for piece in line.pieces
        # By its whole prism: a beam is often cut away just where it meets its support.
        for other in building.neighbours.within(prism_of(piece.element).plan, *piece.element.heights)
        if other not in own and other.twin_of is None
    }
    return list(found)


def _firm_supports(
    line: Line, touching: list[Element], carriers: dict[Element, Element | None], walls: set[Element]
) -> list[Support]:
    columns = [e for e in touching if is_column(e) and _is_under(line, e, carriers[e])]
    # Of a column and the one that stands on it, the lower takes the beam.
    columns = [column for column in columns if carriers[column] not in columns]
    supports = [support for column in columns for support in _bearings(line, column)]
    at_columns = [support.position for support in supports]
    for other in touching:
        if other in walls and other.is_concrete:
            supports += _bearings(line, other)
        elif other.kind in FOUNDATIONS and (stretch := line.stretch_of(other.solid.footprint)):
            # A column on the footing takes the beam, and passes its load to the same footing.
            under_column = any(stretch[0] - TOUCH <= x <= stretch[1] + TOUCH for x in at_columns)
            supports += [] if under_column else _bearings(line, other)
    return supports


def _bodiless_supports(line: Line, firm: list[Support], building: Building) -> list[Support]:
    """Those of an analysis model. The beam stands for them, since nothing else does."""
    assert building.analysis_model
    pieces, found = {piece.element.step_id: piece.element for piece in line.pieces}, []
    for curve in (curve for curve in building.analysis_model.curves if curve.element in pieces):
        for point, _ in curve.points:
            x = round(float(line.axes.inward(point.place)[0]), 4)
            if point.support is not None and point.support[2] and all(abs(x - s.position) > _AT_SUPPORT for s in firm):
                start = line.start if x - line.start < BEARING + TOUCH else x - 0.01
                end = line.end if line.end - x < BEARING + TOUCH else x + 0.01
                found.append(Support(start, x, end, (pieces[curve.element],), bool(point.support[3:5].any())))
    return found


def _is_under(line: Line, column: Element, carrier: Element | None) -> bool:
    if carrier and carrier.kind is Kind.BEAM and overlap(carrier.heights, (line.bottom, line.axes.z)) > TOUCH:
        return False
    on_a_floor = carrier is not None and carrier.kind in (Kind.SLAB, Kind.WALL) and carrier.solid.top > line.bottom
    return column.solid.bottom < (line.bottom + TOUCH if on_a_floor else line.axes.z - TOUCH)


def _bearings(line: Line, element: Element) -> list[Support]:
    """One support, or a row of them along a wall or a strip footing that runs under the line."""
    if element.kind is Kind.WALL and element.solid.bottom > line.bottom - TOUCH:
        return []
    plan = element.prism.plan if element.prism else element.solid.plan_between(line.bottom - 0.3, line.axes.z)
    if plan.is_empty or not (stretch := line.stretch_of(plan)):
        return []
    start, end = stretch
    if element.kind is not Kind.COLUMN:
        start, end = max(start, line.start - 0.3), min(end, line.end + 0.3)
    middle = round((start + end) / 2, 4)
    if end <= start:
        return []
    if element.kind is Kind.COLUMN or end - start <= _POINT_SUPPORT:
        return [Support(start, middle, end, (element,))]
    if element.prism:
        return [Support(middle - 0.15, middle, middle + 0.15, (element,))]
    row = np.linspace(start + 0.1, end - 0.1, steps_to_cover(end - start, _WALL_STEP) + 1).round(4).tolist()
    return [Support(x - 0.1, x, x + 0.1, (element,)) for x in row]


def _is_outside(support: Support, held: list[Metres]) -> bool:
    """Masonry between two of a beam's own supports is infill."""
    return not held or not min(held) - 0.5 < support.position < max(held) + 0.5


def _merged(supports: list[Support]) -> list[Support]:
    groups: list[list[Support]] = []
    for support in sorted(supports, key=lambda support: support.start):
        if groups and support.start < max(other.end for other in groups[-1]) + _ONE_SUPPORT:
            groups[-1].append(support)
        else:
            groups.append([support])
    merged = []
    for group in groups:
        takers = [support for support in group if support.elements[0].kind is Kind.COLUMN] or group
        position = round(sum(support.position for support in takers) / len(takers), 4)
        elements = tuple(dict.fromkeys(support.elements[0] for support in takers))
        merged.append(
            Support(min(s.start for s in takers), position, max(s.end for s in takers), elements, takers[0].fixed)
        )
    return merged


def _crossing(line: Line, other: Line, met: Element) -> tuple[Support, Support] | None:
    """Where two lines that touch pass load to each other, along each of them."""
    origin = line.axes.inward((other.axes.x, other.axes.y))
    heading = other.axes.direction @ line.axes.rotation[:2, :2]
    contact = line.stretch_of(prism_of(met).plan)
    if contact is None:
        return None
    if abs(heading[1]) > _PARALLEL:
        x = float(np.clip(origin[0] - origin[1] * heading[0] / heading[1], *contact))
    else:
        # End to end, or one on the end of the other. Side by side, each keeps its own load.
        start, end = max(contact[0], line.start), min(contact[1], line.end)
        if end - start > 1.0 or abs(origin[1]) > (line.width + other.width) / 2 - TOUCH + abs(origin[0] * heading[1]):
            return None
        x = (start + end) / 2
    own = line.piece_at(x).element
    x_other = float(other.axes.inward(line.axes.outward((x, 0)))[0])

    def place(on: Line, x: Metres, by: Element) -> Support:
        x = round(float(np.clip(x, on.start - 0.6, on.end + 0.6)), 4)
        half = prism_of(by).section.size_y / 2 / max(abs(heading[1]), 0.5 if abs(heading[1]) > _PARALLEL else 1.0)
        return Support(round(x - half, 4), x, round(x + half, 4), (by,))

    return place(line, x, met), place(other, x_other, own)


def _connect(nodes: Nodes, line: Line, here: Support, other: Line, there: Support) -> None:
    def existing(on: Line, place: Support, reach: Metres, rigid_only: bool = False) -> Node | None:
        def distance(node: Node) -> Metres:
            if node.rigid:
                return -overlap((node.place.start, node.place.end), (place.position, place.position))
            return math.inf if rigid_only else abs(node.place.position - place.position)

        nearest = min(nodes[on], key=distance, default=None)
        return nearest if nearest and distance(nearest) < reach else None

    # Each goes to its own support. Tied together so close to both, they would clamp each other.
    if existing(line, here, _AT_SUPPORT, rigid_only=True) and existing(other, there, _AT_SUPPORT, rigid_only=True):
        return
    first, second = existing(line, here, _ONE_SUPPORT), existing(other, there, _ONE_SUPPORT)
    if first is None:
        nodes[line].append(first := Node(line, here))
    if second is None:
        nodes[other].append(second := Node(other, there))
    first.meets.append(second)
    second.meets.append(first)


def _remove_mechanisms(nodes: Nodes) -> list[Line]:
    """Fix the joints of brackets, one at a time, then take out the lines that still move."""
    loose: list[Line] = []
    pending = grillages(nodes)
    while pending:
        lines = pending.pop()
        if not (moving := _moving(lines, nodes)):
            continue
        brackets = [node for line in moving for node in nodes[line] if _can_be_fixed(node)]
        if brackets:
            bracket = min(brackets, key=lambda node: round(node.line.end - node.line.start, 3))
            bracket.place = replace(bracket.place, fixed=True)
        else:
            loose += moving
            for line in moving:
                del nodes[line]
            lines = [line for line in lines if line in nodes]
            for line in lines:
                for node in nodes[line]:
                    node.meets = [other for other in node.meets if other.line in nodes]
                nodes[line] = [node for node in nodes[line] if node.rigid or node.meets]
        pending += [lines] if lines else []
    return loose


def _can_be_fixed(node: Node) -> bool:
    holder = node.place.elements[0]
    return node.rigid and not node.place.fixed and (holder.kind is Kind.COLUMN or holder.is_concrete)


def _moving(lines: list[Line], nodes: Nodes) -> list[Line]:
    """Those that could move as rigid bodies, each with a deflection a + b x."""
    anchored = {line for line in lines if sum(node.rigid + node.place.fixed for node in nodes[line]) >= 2}
    unsure = {line: 2 * i for i, line in enumerate(line for line in lines if line not in anchored)}
    if not unsure:
        return []

    def deflection(node: Node) -> np.ndarray:
        row = np.zeros(2 * len(unsure))
        if node.line in unsure:
            row[unsure[node.line] : unsure[node.line] + 2] = 1, node.place.position
        return row

    rows = [np.zeros(2 * len(unsure))]
    for line in unsure:
        for node in nodes[line]:
            rows += [deflection(node)] if node.rigid else []
            rows += [deflection(node) - deflection(other) for other in node.meets]
    # The tolerance takes for free what is held only by millimetres of misalignment.
    modes = scipy.linalg.null_space(np.array(rows), rcond=2e-4)
    return [line for line, i in unsure.items() if np.abs(modes[i : i + 2]).max(initial=0) > 1e-2]
