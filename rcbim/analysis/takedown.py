"""The descente de charges: beams continuous over pinned, non-settling supports, and columns under axial load."""

from collections import defaultdict

from rcbim.analysis.flow import Flow
from rcbim.analysis.loads import total
from rcbim.analysis.pads import loaded_pad
from rcbim.analysis.paths import find_paths
from rcbim.analysis.remarks import obstacles, remarks
from rcbim.analysis.spans import beam_line
from rcbim.analysis.stacks import column_stacks
from rcbim.analysis.weights import floor_loads
from rcbim.codes import Code
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.members import Action, Balance, BeamLine, Takedown
from rcbim.model.settings import Settings


def take_down(building: Building, code: Code, settings: Settings) -> Takedown:
    floors = floor_loads(building, settings)
    flow = Flow(find_paths(building), floors)
    beams = _beam_lines(flow, code)
    stacks = column_stacks(flow, settings.stock_length_m)
    pads = [e for e in building.elements if e.kind is Kind.FOOTING and e.prism and e.is_concrete]
    lost = {element: action for element, action in flow.lost.items() if abs(action.G) + abs(action.Q) > 1e-7}
    all_lost = sum(flow.lost.values(), Action())
    return Takedown(
        beams=tuple(beams),
        columns=tuple(stacks),
        pads=tuple(loaded_pad(pad, flow, stacks) for pad in pads),
        axial={e: total(flow.received[e]) for e in building.elements if e.kind in (Kind.COLUMN, *FOUNDATIONS)},
        carried_by=_carriers(flow, beams),
        lost=lost,
        balance={
            "G": Balance(flow.applied.G, flow.grounded.G, all_lost.G),
            "Q": Balance(flow.applied.Q, flow.grounded.Q, all_lost.Q),
        },
        notes=remarks(flow, floors, lost),
        obstacles=obstacles(flow),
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
