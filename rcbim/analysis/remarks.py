"""What the takedown assumed or could not do, said on the elements concerned."""

import math
from collections import defaultdict
from collections.abc import Collection

import shapely

from rcbim.analysis.flow import Flow
from rcbim.analysis.lines import prism_of
from rcbim.analysis.spanners import Spanner
from rcbim.analysis.weights import FloorLoad, unit_weight_of
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import TOUCH
from rcbim.model.members import Action
from rcbim.model.units import KN, KPA, MM, mm


def obstacles(flow: Flow) -> dict[Element, str]:
    found = {}
    for line in flow.paths.loose:
        for piece in line.pieces:
            holders = ", ".join(str(e or "the ground") for e in flow.carried_by[piece.element])
            fate = f"its load is passed to {holders}" if holders else "its load reaches no support"
            found[piece.element] = f"it has too few supports to stand as a beam; {fate}"
    for column, carrier in flow.paths.carriers.items():
        if carrier is None and not flow.paths.ground.reaches(column):
            found[column] = "nothing is modelled under it, above the lowest level; its load reaches no support"
    return found


def remarks(
    flow: Flow,
    floors: dict[Element, FloorLoad],
    lost: dict[Element, Action],
    spanners: list[Spanner],
    framed: Collection[Element],
) -> dict[Element, list[str]]:
    notes: dict[Element, list[str]] = defaultdict(list)
    paths = flow.paths
    for element, action in lost.items():
        notes[element].append(f"G = {action.G / KN:.1f} kN and Q = {action.Q / KN:.1f} kN reach no support from here")
    for element, floor in floors.items():
        use = "roof" if floor.is_roof else "floor"
        loads = f"finishes {floor.finishes / KPA:g} kPa, imposed {floor.imposed / KPA:g} kPa"
        notes[element].append(f"loaded as a {use} over {floor.plan.area:.1f} m2: {loads}")
        if "joists" in element.tags:
            notes[element].append(
                f"its joists cross each panel the short way; it weighs {unit_weight_of(element) / KN:g} kN/m3"
            )
        if element in paths.on_ground:
            notes[element].append("taken as ground-bearing: it loads the soil, not the frame")
        elif element.kind is Kind.SLAB and paths.ground.reaches(element):
            notes[element].append("at ground level, but taken as spanning between what it touches")
    for run in (run for spanner in spanners for run in spanner.runs):
        for element in (element for element in run.elements if element not in framed):
            notes[element] += run.notes
    for element in paths.building.elements:
        if element.forces:
            notes[element].append(f"its forces are those of {element.forces[0].origin.removeprefix('model: ')}")
        if "rough" in element.tags:
            notes[element].append("its shape is read from its plain data, without any openings or cuts")
        for other in _would_carry(element, flow) if not element.solid.layers else ():
            notes[other].append(f"its load may be short of that of {element}, whose body cannot be read")
    for column, carrier in paths.carriers.items():
        notes[column] += _column_remarks(column, carrier, flow) if column not in flow.stops else []
    for beam, line in paths.line_of.items():
        holders = {e for node in paths.nodes[line] for e in node.place.elements}
        for other in paths.building.neighbours.around(beam):
            if other.kind is Kind.WALL and other not in holders and other.solid.top < beam.solid.top:
                if other.load_bearing and other.solid.bottom < beam.solid.bottom:
                    notes[beam].append(f"{other}, under it, is taken as infill and not as a support")
            elif other in paths.line_of and paths.line_of[other] is not line and _runs_beside(beam, other):
                notes[beam].append(f"{other} is cast along it; the two are designed apart")
        gaps = [e.solid.footprint.distance(beam.solid.footprint) for e in holders if e.is_concrete]
        if gap := max((gap for gap in gaps if MM < gap <= TOUCH), default=0.0):
            notes[beam].append(f"the model leaves {mm(gap)} mm of air at a joint, which is taken as cast concrete")
        if beam not in framed and any(node.place.fixed for node in paths.nodes[line]):
            notes[beam].append("a bracket: it needs its support's fixity to stand, so that joint is rigid")
    return notes


def _would_carry(unread: Element, flow: Flow) -> list[Element]:
    """What its axis meets, and all that carries that. With no axis, all concrete from its storey down."""
    near = flow.paths.building.neighbours
    if (points := unread.trace) is None:
        top = max((e.solid.top for e in near.elements if e.storey == unread.storey), default=math.inf)
        return [element for element in near.elements if element.is_concrete and element.solid.bottom < top + TOUCH]
    found = near.within(shapely.multipoints(points[:, :2]).convex_hull, points[:, 2].min() - 1, points[:, 2].max(), 0.3)
    for element in found:
        found += [other for other in flow.carried_by.get(element, ()) if other and other not in found]
    return [element for element in found if element.is_concrete]


def _column_remarks(column: Element, carrier: Element | None, flow: Flow) -> list[str]:
    prism = prism_of(column)
    notes = []
    if carrier is None and flow.paths.ground.reaches(column):
        notes.append("nothing is modelled under it: it rests on the ground, and its foundation is not designed")
    if carrier and carrier.kind is Kind.SLAB and carrier not in flow.paths.on_ground:
        notes.append(f"it stands on {carrier} alone, which is not checked for it")
    if carrier and carrier.kind is Kind.COLUMN and carrier.prism:
        offset = math.hypot(prism.axes.x - carrier.prism.axes.x, prism.axes.y - carrier.prism.axes.y)
        if offset > carrier.prism.section.least / 6:
            notes.append(f"its axis is {mm(offset)} mm off that of {carrier}; the floor must take the moment")
    if all(batch.source is column for batch in flow.received[column]):
        notes.append("nothing is modelled on it: it carries its own weight only, and its head is taken as held")
    return notes


def _runs_beside(beam: Element, other: Element) -> bool:
    a, b = prism_of(beam), prism_of(other)
    along = abs(float(a.axes.inward((b.axes.x, b.axes.y))[0]))
    shared = (a.section.size_x + b.section.size_x) / 2 - along
    return abs(float(a.axes.direction @ b.axes.direction)) > 0.999 and shared > 1.0
