"""Replacing the forces of the takedown with those of a frame or of another solver."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from rcbim.analysis.flow import Flow
from rcbim.analysis.foundations import foundations
from rcbim.analysis.frame.analyse import entering, under_wall
from rcbim.analysis.frame.from_model import ModelSkeleton
from rcbim.analysis.frame.results import Solved
from rcbim.analysis.given_forces import GivenForces
from rcbim.analysis.given_loads import given_source
from rcbim.analysis.loads import Loads, total
from rcbim.analysis.pads import Feet, Foot, turned
from rcbim.analysis.stacks import given_buckling, with_reduced_imposed
from rcbim.codes import Code
from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.foundations import Cap, Strip
from rcbim.model.members import Action, BeamLine, ColumnStack, Lift, Pad
from rcbim.model.plates import Wall
from rcbim.model.text import some


@dataclass
class Members:
    beams: list[BeamLine]
    stacks: list[ColumnStack]
    walls: list[Wall]
    refused: dict[Element, str]
    feet: Feet = field(default_factory=lambda: defaultdict(list))

    def change_lifts(self, change: Callable[[Lift], Lift]) -> None:
        self.stacks = [replace(stack, lifts=tuple(map(change, stack.lifts))) for stack in self.stacks]


def take_frame(solved: Solved, members: Members, flow: Flow, others: list[Flow], axial: dict[Element, Action]) -> None:
    skeleton, cases, solution = solved.skeleton, solved.cases, solved.solution
    for column in (column for column in axial if column in skeleton.sticks):
        members.refused.pop(column, None)
        base = np.array([(*column.solid.footprint.centroid.coords[0], column.solid.bottom)])
        axial[column] = cases.action(np.asarray(solved.at((column,), base))[0, 0])
    for index, (line, obstacle) in enumerate(map(solved.line, members.beams)):
        members.beams[index] = line
        members.refused |= dict.fromkeys(line.elements, obstacle) if obstacle else {}
    members.change_lifts(solved.lift)
    members.walls = list(map(solved.wall, members.walls))
    members.refused |= dict.fromkeys(solved.mechanism, f"it is part of a mechanism: {some(solved.mechanism, 8)}")

    # The frame's reactions replace what the takedown passed through its members.
    taken = total([loads for _, loads in entering(skeleton, flow)])
    if isinstance(skeleton, ModelSkeleton):
        model = flow.paths.building.analysis_model
        for push in model.pushes if model else ():
            flow.applied += {"G": Action(1.0), "Q": Action(0.0, 1.0)}.get(push.case.nature, Action()) * float(
                -push.force[2]
            )
    else:
        flow.grounded += sum((flow.lost.pop(e) for e in skeleton.sticks if e in flow.lost), Action()) + taken * -1
    flow.grounded += cases.action(solution.reactions[:, 2].sum(axis=0))
    if solved.mechanism:
        flow.lost[solved.mechanism[0]] += cases.action(solution.unheld.sum(axis=0))
    for foundation in (e for e in flow.paths.building.elements if e.kind in FOUNDATIONS):
        climatic = [each for other in others for each in other.received[foundation]]
        kept = flow.received[foundation] + [
            replace(each, values=np.c_[0 * each.spreads, each.values[:, 0].clip(min=0), each.values[:, 0].clip(max=0)])
            for each in climatic
        ]
        flow.received[foundation] = [each for each in kept if each.source not in skeleton.sticks]
        flow.moments[foundation] = []
    for holder, feet in solved.feet().items():
        for foot in feet if holder.kind in FOUNDATIONS else ():
            if foot.source.kind is Kind.WALL and flow.outlets_of(foot.source)[0]:
                for target, loads in under_wall(foot, flow):
                    flow.received[target or foot.source].append(loads)
            else:
                _stand(foot, holder, members.feet, flow)


def _stand(foot: Foot, holder: Element, feet: Feet, flow: Flow) -> None:
    """A strip under no columns reads loads along itself, so the foot is given in both forms."""
    feet[holder] = [
        *(each for each in feet[holder] if each.source is not foot.source or foot.source.kind is not Kind.COLUMN),
        foot,
    ]
    kept = [
        each for each in flow.received[holder] if each.source is not foot.source or foot.source.kind is not Kind.COLUMN
    ]
    flow.received[holder] = [*kept, Loads.single(foot.source, foot.place, foot.axial.folded, 0.3)]


def _foot_of(stack: ColumnStack, flow: Flow) -> Foot:
    lift = stack.lifts[0]
    axes, back = lift.prism.axes, lift.prism.axes.rotation.T
    # What frames into the column below its lowest lift, and its weight there, still reach the footing.
    below = total(flow.received[lift.elements[0]]) + lift.axial * -1 if not lift.higher else Action()
    place = np.array([axes.x, axes.y, lift.prism.bottom])
    return Foot(
        lift.elements[0],
        place,
        lift.axial + Action(below.G, below.Q),
        turned(lift.moments, back),
        turned(lift.shear, back),
    )


def take_given(building: Building, members: Members, flow: Flow, code: Code, axial: dict[Element, Action]) -> None:
    given = GivenForces(building, code)
    members.beams = list(map(given.line, members.beams))
    members.change_lifts(given.lift)
    members.change_lifts(
        lambda lift: (
            replace(
                lift, buckling_lengths=given_buckling(lift.elements[0], lift.buckling_lengths) or lift.buckling_lengths
            )
            if lift.elements[0].given
            else lift
        )
    )
    for stack in members.stacks:
        axial |= {e: lift.axial for lift in reversed(stack.lifts) for e in lift.elements if e.forces}
        base, lift = stack.base, stack.lifts[0]
        is_solved = any(foot.source in lift.elements for foot in members.feet.get(base, ())) if base else False
        if (
            base
            and base.kind in FOUNDATIONS
            and (lift.elements[0].forces or (not is_solved and lift.moments != Lift.moments))
        ):
            _stand(_foot_of(stack, flow), base, members.feet, flow)
    for footing in (e for e in building.elements if e.forces and e.kind in FOUNDATIONS):
        sources = [each.source for each in flow.received[footing] if each.source.kind is Kind.COLUMN]
        source, (N, moments, shear) = sources[0] if sources else given_source(footing), given.sections(footing, 0)[0]
        place = np.array([*(source if sources else footing).solid.footprint.centroid.coords[0], footing.solid.top])
        members.feet[footing], flow.received[footing] = [], []
        _stand(Foot(source, place, N, moments, shear), footing, members.feet, flow)


def on_top(foundation: Element, flow: Flow, feet: Feet) -> Action:
    exact = feet.get(foundation, [])
    others = [each for each in flow.received[foundation] if all(each.source is not foot.source for foot in exact)]
    return sum((foot.axial for foot in exact), total(others))


def reduce_imposed(members: Members, flow: Flow, code: Code) -> tuple[list[Pad], list[Strip], list[Cap]]:
    """The columns, and the foundations under them."""
    for index, stack in enumerate(members.stacks):
        if any(element.forces for lift in stack.lifts for element in lift.elements):
            continue
        members.stacks[index] = reduced = with_reduced_imposed(stack, code)
        if stack.base and stack.base.kind in FOUNDATIONS:
            own = [each for each in members.feet[stack.base] if each.source in stack.lifts[0].elements]
            foot, relief = (
                own[0] if own else _foot_of(stack, flow),
                reduced.lifts[0].axial.Q_max - stack.lifts[0].axial.Q_max,
            )
            _stand(replace(foot, axial=foot.axial + Action(0.0, relief)), stack.base, members.feet, flow)
    return foundations(flow, members.feet, code, members.refused)
