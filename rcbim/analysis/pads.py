"""What stands on each foundation, and where."""

import numpy as np

from rcbim.analysis.flow import Flow
from rcbim.analysis.loads import Loads, total
from rcbim.model.elements import Element, Kind, Prism, Section, Winged
from rcbim.model.members import Action, ColumnStack, Pad, PadLoad


def loaded_pad(element: Element, flow: Flow, stacks: list[ColumnStack], prism: Prism) -> Pad:
    by_source: dict[Element, list[Loads]] = {}
    for batch in flow.received[element]:
        by_source.setdefault(batch.source, []).append(batch)
    loads = []
    for source, batches in by_source.items():
        points = prism.axes.inward(np.concatenate([batch.points for batch in batches]))[:, :2]
        weights = np.abs(np.concatenate([batch.values for batch in batches])).sum(axis=1) + 1e-12
        x, y = np.average(points, axis=0, weights=weights).round(5).tolist()
        loads.append(
            PadLoad(source, x, y, _patch(source, prism), total(batches), _moments(source, element, prism, stacks))
        )
    for _, direction, moment in flow.moments[element]:
        along_x, along_y = (direction @ prism.axes.rotation[:2, :2]).tolist()
        loads.append(PadLoad(None, 0, 0, Section(0, 0), Action(), (moment * along_x, moment * along_y)))
    return Pad(element, prism, flow.weights[element], tuple(loads))


def _patch(source: Element, prism: Prism) -> Section:
    """The loaded area, in the pad's axes. A round or turned column counts as the square that fits in it."""
    if source.kind is Kind.COLUMN and source.prism:
        section, (cos, sin) = source.prism.section, np.abs(source.prism.axes.direction @ prism.axes.rotation[:2, :2])
        if isinstance(section, Winged):
            return Section(side := round(section.area**0.5, 3), side)
        if section.round or min(cos, sin) > 0.1:
            side = round(section.least / 2**0.5, 3)
            return Section(side, side)
        return section if cos > sin else Section(section.size_y, section.size_x)
    contact = prism.axes.plan_inward(source.solid.footprint & prism.plan)
    low_x, low_y, high_x, high_y = (0, 0, 0.2, 0.2) if contact.is_empty else contact.bounds
    if source.kind is not Kind.WALL:
        side = round(min(high_x - low_x, high_y - low_y), 3)
        return Section(side, side)
    return Section(round(high_x - low_x, 3), round(high_y - low_y, 3))


def _moments(source: Element, pad: Element, prism: Prism, stacks: list[ColumnStack]) -> tuple[Action, Action]:
    """A bracket on the lowest lift bends it down to the pad."""
    lift = next((stack.lifts[0] for stack in stacks if stack.base is pad and source in stack.lifts[0].elements), None)
    if lift is None:
        return Action(), Action()
    turn = (prism.axes.rotation.T @ lift.prism.axes.rotation)[:2, :2].tolist()
    along_x, along_y = (lift.moments[0] * row[0] + lift.moments[1] * row[1] for row in turn)
    return along_x, along_y
