"""The analysis of a whole building.

Loads always go down by the descente de charges, which also finds the members. A frame, or the forces of another
solver, then replace the forces of the members that they cover.
"""

from collections import defaultdict

from rcbim.analysis.floors import concrete_floors
from rcbim.analysis.flow import Flow
from rcbim.analysis.foundations import foundations, pile_loads
from rcbim.analysis.frame.analyse import reactions_of, solve_frame, stick_weights
from rcbim.analysis.frame.from_geometry import skeleton_of
from rcbim.analysis.frame.from_model import ModelSkeleton
from rcbim.analysis.loading import is_pushed, load_flow, other_flows
from rcbim.analysis.loads import total
from rcbim.analysis.paths import find_paths
from rcbim.analysis.rafters import find_rafters, rafter_line
from rcbim.analysis.remarks import obstacles, remarks
from rcbim.analysis.replacing import Members, on_top, reduce_imposed, take_frame, take_given
from rcbim.analysis.spans import beam_line
from rcbim.analysis.stacks import column_stacks
from rcbim.analysis.stairways import find_stairways, loaded_stairway
from rcbim.analysis.walls import concrete_walls
from rcbim.analysis.weights import unit_weight_of
from rcbim.codes import Code
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.errors import RcbimError
from rcbim.model.members import Action, BeamLine
from rcbim.model.settings import Settings
from rcbim.model.takedown import Balance, Takedown
from rcbim.model.text import some


def take_down(building: Building, code: Code, settings: Settings) -> Takedown:
    method, paths, model = _method(building, settings), find_paths(building), building.analysis_model
    skeleton = ModelSkeleton(model, building) if model and method == "analysis-model" else None
    stairways, rafters = find_stairways(paths, code), find_rafters(paths, code)
    spanners = [*stairways.spanners, *rafters.spanners]
    flow, weights = Flow(paths, spanners, set(skeleton.sticks) if skeleton else ()), defaultdict[Element, float](float)
    for stick, weight in stick_weights(skeleton).items() if skeleton else ():
        weights[stick.element] += weight
    floors = load_flow(flow, settings, weights, snow_apart=method != "takedown")

    refused = obstacles(flow) | stairways.obstacles | rafters.obstacles
    beams = _beam_lines(flow, code) + [rafter_line(spanner) for spanner in rafters.spanners]
    members = Members(beams, column_stacks(flow, settings.stock_length_m), concrete_walls(flow, code, refused), refused)
    axial = {e: total(flow.received[e]) for e in building.elements if e.kind is Kind.COLUMN}
    solved, received = None, flow.by_source()
    if method != "takedown" and (frame := skeleton or skeleton_of(paths, members.walls, settings)).sticks:
        others = other_flows(flow, floors)
        solved = solve_frame(frame, flow, others, beams, code)
        take_frame(solved, members, flow, list(others.values()), axial)
    take_given(building, members, flow, code, axial)

    pads, strips, caps = foundations(flow, members.feet, code, refused)
    axial |= {e: on_top(e, flow, members.feet) for e in building.elements if e.kind in FOUNDATIONS}
    for cap in caps:
        axial |= {pile: axial[pile] + load for pile, load in zip(cap.piles, pile_loads(cap), strict=True)}
    if settings.reduce_imposed:
        pads, strips, caps = reduce_imposed(members, flow, code)
    lost = {element: action for element, action in flow.lost.items() if abs(action.G) + abs(action.Q) > 1e-7}
    all_lost = sum(flow.lost.values(), Action())
    return Takedown(
        beams=tuple(members.beams),
        columns=tuple(members.stacks),
        pads=tuple(pads),
        strips=tuple(strips),
        caps=tuple(caps),
        walls=tuple(members.walls),
        floors=tuple(concrete_floors(flow, floors, code, refused)),
        stairs=tuple(map(loaded_stairway, stairways.spanners)),
        axial=axial,
        carried_by=_carriers(flow, beams) | {cap.pad.element: cap.piles for cap in caps},
        lost=lost,
        balance={
            "G": Balance(flow.applied.G, flow.grounded.G, all_lost.G),
            "Q": Balance(flow.applied.Q, flow.grounded.Q, all_lost.Q),
        },
        notes=remarks(flow, floors, lost, spanners, solved.skeleton.sticks if solved else ()),
        obstacles=refused,
        received=received,
        tributaries=flow.tributaries(),
        volumes={e: weight / unit_weight_of(e) for e, weight in flow.weights.items() if unit_weight_of(e)},
        method=method,
        sway=solved.sway if solved else 1.0,
        reactions=reactions_of(solved, building) if solved else (),
        warnings=(f"these members form a mechanism: {some(solved.mechanism, 8)}",)
        if solved and solved.mechanism
        else (),
    )


def _method(building: Building, settings: Settings) -> str:
    model = building.analysis_model
    if settings.analysis == "takedown" and (is_pushed(building) or (model and model.pushes)):
        cause = "an analysis model's loads" if model else "wind or a horizontal load"
        raise RcbimError(f"setting analysis: takedown cannot carry {cause}; use frame")
    if model and settings.analysis != "takedown":
        return "analysis-model"
    return "frame" if settings.analysis == "frame" or is_pushed(building) else "takedown"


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
