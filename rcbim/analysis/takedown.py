"""The descente de charges: beams continuous over pinned, non-settling supports, and columns under axial load."""

from collections import defaultdict

from rcbim.analysis.floors import concrete_floors
from rcbim.analysis.flow import Flow
from rcbim.analysis.foundations import foundations, pile_loads
from rcbim.analysis.loads import total
from rcbim.analysis.paths import find_paths
from rcbim.analysis.rafters import find_rafters, rafter_line
from rcbim.analysis.remarks import obstacles, remarks
from rcbim.analysis.spans import beam_line
from rcbim.analysis.stacks import column_stacks
from rcbim.analysis.stairways import find_stairways, loaded_stairway
from rcbim.analysis.walls import concrete_walls
from rcbim.analysis.weights import floor_loads
from rcbim.codes import Code
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.members import Action, BeamLine
from rcbim.model.settings import Settings
from rcbim.model.takedown import Balance, Takedown


def take_down(building: Building, code: Code, settings: Settings) -> Takedown:
    paths = find_paths(building)
    stairways, rafters = find_stairways(paths, code), find_rafters(paths, code)
    spanners = [*stairways.spanners, *rafters.spanners]
    floors = floor_loads(building, settings, {e for spanner in spanners for e in spanner.elements})
    flow = Flow(paths, floors, spanners)
    beams = _beam_lines(flow, code) + [rafter_line(spanner) for spanner in rafters.spanners]
    stacks = column_stacks(flow, settings.stock_length_m)
    refused = obstacles(flow) | stairways.obstacles | rafters.obstacles
    pads, strips, caps = foundations(flow, stacks, code, refused)
    walls, plates = concrete_walls(flow, code, refused), concrete_floors(flow, floors, code, refused)
    axial = {e: total(flow.received[e]) for e in building.elements if e.kind in (Kind.COLUMN, *FOUNDATIONS)}
    for cap in caps:
        axial |= {pile: axial[pile] + load for pile, load in zip(cap.piles, pile_loads(cap), strict=True)}
    lost = {element: action for element, action in flow.lost.items() if abs(action.G) + abs(action.Q) > 1e-7}
    all_lost = sum(flow.lost.values(), Action())
    return Takedown(
        beams=tuple(beams),
        columns=tuple(stacks),
        pads=tuple(pads),
        strips=tuple(strips),
        caps=tuple(caps),
        walls=tuple(walls),
        floors=tuple(plates),
        stairs=tuple(map(loaded_stairway, stairways.spanners)),
        axial=axial,
        carried_by=_carriers(flow, beams) | {cap.pad.element: cap.piles for cap in caps},
        lost=lost,
        balance={
            "G": Balance(flow.applied.G, flow.grounded.G, all_lost.G),
            "Q": Balance(flow.applied.Q, flow.grounded.Q, all_lost.Q),
        },
        notes=remarks(flow, floors, lost, spanners),
        obstacles=refused,
    )


def _beam_lines(flow: Flow, code: Code) -> list[BeamLine]:
    beams = []
    for grillage in flow.grillages:
        solution = grillage.solve(flow.received)
        for line in grillage.lines:
            first = line.pieces[0].element
            if first.is_concrete:
                loads = [batch for piece in line.pieces for batch in flow.received[piece.element]]
                torque = code.ultimate(flow.twists[first])[1]
                beams.append(beam_line(line, grillage.forces(line, solution), loads, torque, flow.paths.building, code))
    return beams


def _carriers(flow: Flow, beams: list[BeamLine]) -> dict[Element, tuple[Element, ...]]:
    carriers: dict[Element, dict[Element | None, None]] = defaultdict(dict, flow.carried_by)
    for beam in beams:
        for piece in beam.pieces:
            spans = [span for span in beam.spans if span.start < piece.end and span.end > piece.start]
            supports = [support for span in spans for support in (span.left, span.right) if support]
            carriers[piece.element] = dict.fromkeys(e for support in supports for e in support.elements)
    return {element: tuple(filter(None, found)) for element, found in carriers.items()}
