"""Columns one on another, cut into lifts at the floors that hold them."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from rcbim.analysis.flow import Flow
from rcbim.analysis.lines import prism_of
from rcbim.analysis.loads import total
from rcbim.codes import Code
from rcbim.model.elements import FOUNDATIONS, Element, Kind, Prism
from rcbim.model.geometry import TOUCH, overlap
from rcbim.model.members import Action, ColumnStack, Lift
from rcbim.model.units import Array, Metres, steps_to_cover

_SHORTEST_LIFT: Metres = 1.5
"""Bars are not lapped twice in less: the length under a ground beam goes with the storey above."""
_LAP_ALLOWANCE: Metres = 2.0
_ONE_FLOOR: Metres = 0.6

Hold = tuple[Metres, Array | None]
"""A level, and the direction of the beam that holds the column there; None for a slab."""


def column_stacks(flow: Flow, stock_length: Metres) -> list[ColumnStack]:
    carriers = {column: carrier for column, carrier in flow.paths.carriers.items() if column.is_concrete}
    above: dict[Element, Element] = {}
    for column, carrier in sorted(carriers.items(), key=lambda pair: -prism_of(pair[0]).section.area):
        if carrier is not None and carrier in carriers:
            above.setdefault(carrier, column)
    holds = _holds(flow)
    stacks = []
    for column in (column for column in carriers if column not in above.values()):
        chain = [column]
        while chain[-1] in above:
            chain.append(above[chain[-1]])
        held = [hold for member in chain for hold in holds[member]]
        lifts = _lifts(chain, held, carriers[column], flow, stock_length - _LAP_ALLOWANCE)
        stacks.append(ColumnStack(tuple(lifts), carriers[column]))
    return stacks


def given_buckling(element: Element, free: tuple[Metres, Metres]) -> tuple[Metres, Metres] | None:
    """Two figures are for movement along the shorter side and then along the longer."""
    lengths, factors = element.value("buckling_length_m"), element.value("buckling_factor")
    if lengths is None and factors is None:
        return None
    swapped = element.prism is not None and element.prism.section.size_x > element.prism.section.size_y
    x, y = (
        np.broadcast_to(lengths or factors, 2)[:: -1 if swapped else 1] * (1.0 if lengths else np.array(free))
    ).tolist()
    return round(x, 4), round(y, 4)


def with_reduced_imposed(stack: ColumnStack, code: Code) -> ColumnStack:
    """The top storey's load, which is a roof's, is not reduced."""
    roof, lifts = stack.lifts[-1].axial.Q_max, []
    for floors, lift in enumerate(reversed(stack.lifts)):
        relief = Action(0.0, max(lift.axial.Q_max - roof, 0.0) * (code.imposed_reduction(floors) - 1))
        lifts.append(replace(lift, axial=lift.axial + relief, higher=tuple((N + relief, M) for N, M in lift.higher)))
    return replace(stack, lifts=tuple(reversed(lifts)))


def _holds(flow: Flow) -> dict[Element, list[Hold]]:
    paths = flow.paths
    holds: dict[Element, list[Hold]] = defaultdict(list)
    for line, nodes in paths.nodes.items():
        # A bracket leads nowhere, so it holds nothing.
        for node in nodes if len(nodes) > 1 else ():
            for holder in node.place.elements if node.rigid else ():
                holds[holder].append((line.axes.z, line.axes.direction))
    for column, carrier in paths.carriers.items():
        for other in paths.building.neighbours.around(column):
            floor = other.kind is Kind.SLAB and other.is_concrete and other not in paths.on_ground
            if floor or (other is carrier and other.kind in FOUNDATIONS):
                holds[column].append((other.solid.top, None))
    return holds


def _lifts(chain: list[Element], holds: list[Hold], base: Element | None, flow: Flow, longest: Metres) -> list[Lift]:
    shafts = [[chain[0]]]
    for lower, upper in pairwise(chain):
        if _is_same_shaft(prism_of(lower), prism_of(upper)):
            shafts[-1].append(upper)
        else:
            shafts.append([upper])
    levels = sorted({level for level, _ in holds})
    floors = [low for low, high in pairwise([*levels, math.inf]) if high - low > _ONE_FLOOR]

    foot = chain[0].solid.bottom
    if base and base.is_concrete and base.solid.bottom < foot + TOUCH and base.kind in (*FOUNDATIONS, Kind.BEAM):
        foot = max(foot, base.solid.top)
    ends = [foot]
    for shaft, following in zip(shafts, [*shafts[1:], None], strict=True):
        head = shaft[-1].solid.top
        joint = [z for z in floors if head - TOUCH <= z <= head + _SHORTEST_LIFT]
        ends.append(max([*joint[:1], following[0].solid.bottom if following else head]))
    lifts = []
    for shaft, (bottom, top) in zip(shafts, pairwise(ends), strict=True):
        cuts = [bottom]
        for floor in floors:
            if min(floor - cuts[-1], top - floor) >= _SHORTEST_LIFT - 1e-6:
                cuts.append(floor)
        for low, high in pairwise([*cuts, max(top, bottom + TOUCH)]):
            for heights in pairwise(np.linspace(low, high, steps_to_cover(high - low, longest) + 1).round(5).tolist()):
                prism = replace(prism_of(shaft[0]), bottom=heights[0], top=heights[1])
                lifts.append((prism, shaft))
    owners = [_elements_in(prism, shaft, [other for other, its in lifts if its is shaft]) for prism, shaft in lifts]
    return [
        Lift(
            prism,
            own,
            _buckling(prism, holds, ends),
            _axial(own[0], prism, flow),
            _weight(own, prism, flow),
            _moments(chain, prism, flow),
            _joint(own, prism, flow),
        )
        for (prism, _), own in zip(lifts, owners, strict=True)
    ]


def _is_same_shaft(lower: Prism, upper: Prism) -> bool:
    aligned = (lower.plan ^ upper.plan).area < 0.01 * lower.plan.area
    return bool(aligned and lower.section.round == upper.section.round)


def _elements_in(prism: Prism, shaft: list[Element], siblings: list[Prism]) -> tuple[Element, ...]:
    """Those that fill much of the lift, and any stub that lies in it more than in another."""

    def shared(element: Element, lift: Prism) -> Metres:
        return overlap(element.heights, (lift.bottom, lift.top))

    found = [
        element
        for element in shaft
        if shared(element, prism) > 0.35 * prism.height or max(siblings, key=lambda s: shared(element, s)) is prism
    ]
    return tuple(found or [max(shaft, key=lambda element: shared(element, prism))])


def _buckling(prism: Prism, holds: list[Hold], ends: list[Metres]) -> tuple[Metres, Metres]:
    """The storey height, for each direction: a beam holds a column only along its own length."""
    lengths = []
    for direction in prism.axes.rotation[:2, :2].T:
        held = {z for z, along in holds if along is None or abs(along @ direction) > 0.45}
        levels = sorted({ends[0], ends[-1], *(z for z in held if ends[0] < z < ends[-1])})
        free = [b - a for a, b in pairwise(levels) if overlap((a, b), (prism.bottom, prism.top)) > TOUCH]
        lengths.append(round(max(free, default=prism.height), 4))
    return lengths[0], lengths[1]


def _axial(lowest: Element, prism: Prism, flow: Flow) -> Action:
    """At the foot of the lift, whose lowest element may run on down through other storeys."""
    above = np.clip((lowest.solid.top - prism.bottom) / prism_of(lowest).height, 0, 1)
    carried = [b.only(b.points[:, 2] > prism.bottom + TOUCH) for b in flow.received[lowest] if b.source is not lowest]
    if prism.bottom <= lowest.solid.bottom + TOUCH:
        return total(flow.received[lowest])
    return total(carried) + Action(flow.weights[lowest] * float(above))


def _weight(elements: tuple[Element, ...], prism: Prism, flow: Flow) -> float:
    shares = (max(overlap(e.heights, (prism.bottom, prism.top)), 0) / prism_of(e).height for e in elements)
    return sum(flow.weights[element] * share for element, share in zip(elements, shares, strict=True))


def _moments(chain: list[Element], prism: Prism, flow: Flow) -> tuple[Action, Action]:
    """A bracket's whole moment goes to each lift that meets its joint."""
    found = [Action(), Action()]
    for column in chain:
        for level, direction, moment in flow.moments[column]:
            if prism.bottom - _ONE_FLOOR < level < prism.top + _ONE_FLOOR:
                shares = direction @ prism.axes.rotation[:2, :2]
                found = [sum_ + moment * float(share) for sum_, share in zip(found, shares, strict=True)]
    return found[0], found[1]


def _joint(elements: tuple[Element, ...], prism: Prism, flow: Flow) -> Metres:
    """The shallowest beam at its head."""
    near = {other for element in elements for other in flow.paths.building.neighbours.around(element)}
    beams = [e for e in near if e in flow.paths.line_of and abs(e.solid.top - prism.top) < _ONE_FLOOR]
    return round(min((prism.top - beam.solid.bottom for beam in beams), default=Lift.joint), 4)
