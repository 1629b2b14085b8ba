"""Building, loading and solving the frame."""

from collections.abc import Collection

import numpy as np

from rcbim.analysis.flow import Flow
from rcbim.analysis.frame.from_model import ModelSkeleton
from rcbim.analysis.frame.loading import Cases, Colour, Loader
from rcbim.analysis.frame.results import Solved
from rcbim.analysis.frame.skeleton import Skeleton, Stick
from rcbim.analysis.loads import Loads
from rcbim.analysis.pads import Foot
from rcbim.codes import Code
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.errors import RcbimError
from rcbim.model.geometry import group_by_level, long_box
from rcbim.model.loading import Case
from rcbim.model.members import BeamLine
from rcbim.model.takedown import Reaction
from rcbim.model.units import MN, Array


def solve_frame(
    skeleton: Skeleton, flow: Flow, others: dict[Case, Flow], beams: Collection[BeamLine], code: Code
) -> Solved:
    """`flow` has taken G and Q to the frame's members, and `others` the snow and the wind that press on floors."""
    building, model = flow.paths.building, flow.paths.building.analysis_model
    pushes = model.pushes if model and isinstance(skeleton, ModelSkeleton) else ()
    sideways = [(e, load) for e in building.neighbours.elements for load in e.loads if any(load.force[:2])]
    named = [*others, *(push.case for push in pushes), *(load.case for _, load in (*sideways, *building.storey_loads))]
    cases = Cases(
        named,
        dict.fromkeys(case for point in (model.points if model else ()) for case in point.reactions if case.nature),
    )
    for slab in (e for e in building.neighbours.elements if _is_diaphragm(e, flow)):
        skeleton.tie_floor(slab, building.neighbours.around(slab))
    loader = Loader(skeleton, cases, _colouring(beams))
    for case, each in ((None, flow), *others.items()):
        for element, loads in entering(skeleton, each):
            loader.drop(element, loads, case)
    if isinstance(skeleton, ModelSkeleton) and model:
        weighed = [column for case, column in cases.reported.items() if model.cases.get(case)]
        for stick, weight in stick_weights(skeleton).items():
            loader.weigh(stick, weight, [0, *weighed])
        for push in pushes:
            loader.push(push, skeleton)
    for element, load in sideways:
        _push_heads(
            loader,
            [element] if element in skeleton.sticks else building.neighbours.around(element),
            load.case,
            load.force,
            str(element),
        )
    for storey, load in building.storey_loads:
        _push_heads(
            loader, [e for e in building.elements if e.storey == storey], load.case, load.force, f"storey {storey}"
        )
    return Solved(skeleton, cases, skeleton.frame.solve(loader.loading()), code)


def entering(skeleton: Skeleton, flow: Flow) -> list[tuple[Element, Loads]]:
    """What the frame's members get from their own weight and from all that is not frame."""
    return [
        (element, loads)
        for element in skeleton.sticks
        for loads in flow.received[element]
        if loads.source is element or loads.source not in skeleton.sticks
    ]


def stick_weights(skeleton: ModelSkeleton) -> dict[Stick, MN]:
    """A column weighs from joint to joint, and a beam only between its offsets."""
    found = {}
    for curve, stick in skeleton.of_curve.items():
        along = [
            0.0,
            stick.length,
            *((point.place - stick.ends[0]) @ stick.way for point, _ in curve.points if stick.is_upright),
        ]
        found[stick] = stick.element.material.unit_weight * stick.rigidity.A * float(np.ptp(along))
    return found


def reactions_of(solved: Solved, building: Building) -> tuple[Reaction, ...]:
    """Of an analysis model's supports, in its world: for each nature, and for each case that it stores."""
    turn, found = np.kron(np.eye(2), building.axes.rotation), []
    for hold, values in zip(solved.skeleton.holds, solved.solution.reactions, strict=True):
        if hold.point:
            action = solved.cases.action(values)
            winds = {case.name: wind for case, wind in zip(solved.cases.winds, action.W, strict=True)}
            own = {"G": action.G, "Q": action.Q_max + action.Q_min, "S": action.S, **winds}
            found += [Reaction(hold.point.name, name, turn @ each, None) for name, each in own.items() if np.any(each)]
            for case, stored in hold.point.reactions.items():
                if case in solved.cases.reported:
                    found.append(
                        Reaction(
                            hold.point.name, case.name, turn @ values[:, solved.cases.reported[case]], turn @ stored
                        )
                    )
    return tuple(found)


def under_wall(foot: Foot, flow: Flow) -> list[tuple[Element | None, Loads]]:
    """A wall's load and moment as a load along it, on whatever is under each part."""
    outlets, way = flow.outlets_of(foot.source)[0], long_box(foot.source.solid.footprint)[0].direction
    x = (outlets.points - outlets.points.mean(axis=0)) @ way
    offset = float((foot.place[:2] - outlets.points.mean(axis=0)) @ way)
    moment = foot.moments[0] * float(way[0]) + foot.moments[1] * float(way[1]) + foot.axial * offset
    shares = [(foot.axial * (1 / len(x)) + moment * float(at / max(x @ x, 1e-9))).folded for at in x]
    return outlets.deliver(foot.source, np.array([(each.G, each.Q_max, each.Q_min) for each in shares]))


def _is_diaphragm(slab: Element, flow: Flow) -> bool:
    level = slab.kind is Kind.SLAB and slab.solid.top - slab.solid.bottom < 0.6
    return level and slab not in flow.paths.on_ground and (slab.is_concrete or "joists" in slab.tags)


def _push_heads(loader: Loader, elements: list[Element], case: Case, force: tuple[float, ...], what: str) -> None:
    """Shared equally among the heads of the columns and walls or, with none, among the other members."""
    sticks = [stick for element in elements for stick in loader.skeleton.sticks.get(element, ())]
    if not sticks:
        raise RcbimError(f"the horizontal load on {what} meets no column, beam or wall of the frame")
    upright = [stick for stick in sticks if stick.is_upright] or sticks
    level = max(
        group_by_level(upright, lambda stick: stick.ends[:, 2].max()), key=lambda g: (len(g), g[0].ends[:, 2].max())
    )
    for stick in level:
        head = stick.ends[stick.ends[:, 2].argmax()] if stick.is_upright else stick.ends.mean(axis=0)
        loader.apply(loader.skeleton.site(stick, head), case, np.array([*force[:2], 0.0]) / len(level))


def _colouring(beams: Collection[BeamLine]) -> Colour:
    levels = [floor[0].axes.z - 0.5 for floor in group_by_level(beams, lambda line: line.axes.z)]
    line_of = {element: line for line in beams for element in line.elements}

    def colour(element: Element, points: Array) -> Array:
        found = 4 * (np.searchsorted(levels, points[:, 2]) % 2)
        if line := line_of.get(element):
            span = np.searchsorted([each.extent[1] for each in line.spans[:-1]], line.axes.inward(points)[:, 0])
            found += 2 * (abs(line.axes.direction[1]) > 0.7) + span % 2
        return np.asarray(found)

    return colour
