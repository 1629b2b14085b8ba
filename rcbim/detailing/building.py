"""Cages for a whole building, and a verdict for every element."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

from shapely.errors import GEOSException

from rcbim.codes import Code
from rcbim.detailing.beam import detail_beam
from rcbim.detailing.column import detail_stack
from rcbim.detailing.fit import Detailed, Finding
from rcbim.detailing.marks import mark_bars, member_labels
from rcbim.detailing.pad import detail_pad, top_of_mat
from rcbim.detailing.shapes import moved
from rcbim.model.checks import Status, failures
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.members import Action, ColumnStack, Takedown
from rcbim.model.outcomes import Cage, Reinforcement, Verdict

_NOT_DESIGNED = {
    Kind.SLAB: "slabs are not designed",
    Kind.WALL: "walls are not designed",
    Kind.STAIR: "stairs are not designed",
    Kind.PILE_CAP: "pile caps are not designed",
    Kind.PILE: "piles are not designed",
    Kind.OTHER: "it is no column, beam or pad",
}


@dataclass
class _Site:
    building: Building
    takedown: Takedown
    code: Code
    findings: dict[Element, Finding] = field(default_factory=dict)
    cages: dict[Element, Cage] = field(default_factory=dict)
    """By their first element."""
    obstacles: dict[Element, str] = field(default_factory=dict)

    def code_for(self, elements: Sequence[Element]) -> Code:
        """With the weakest concrete among them."""
        return self.code.with_concrete(min(element.material.fck or self.code.fck for element in elements))

    def record(self, detailed: Detailed) -> None:
        self.findings |= detailed.findings
        if detailed.cage:
            self.cages[detailed.cage.elements[0]] = detailed.cage

    def add(self, elements: Sequence[Element], detail: Callable[[Code], Detailed]) -> None:
        with self.guard(elements):
            reason = next((self.obstacles[element] for element in elements if element in self.obstacles), None)
            self.record(Detailed.unsupported(elements, reason) if reason else detail(self.code_for(elements)))

    def add_stack(self, stack: ColumnStack) -> None:
        pad = self.cages.get(stack.base) if stack.base and stack.base.kind is Kind.FOOTING else None
        with self.guard([element for lift in stack.lifts for element in lift.elements]):
            mat = top_of_mat(pad) if pad else None
            for detailed, starters in detail_stack(stack, self.building, self.code_for, self.obstacles, mat):
                if pad and starters and detailed.cage:
                    # They are fixed with the pad, so they are the pad's.
                    host, cage = pad.elements[0], detailed.cage
                    starters = [replace(bar_set, host=host) for bar_set in starters]
                    own = (moved(replace(bar_set, zone=2), cage.axes, pad.axes) for bar_set in starters)
                    self.cages[host] = replace(pad, bar_sets=(*pad.bar_sets, *own))
                    detailed.cage = replace(cage, incoming=tuple(starters))
                self.record(detailed)

    @contextmanager
    def guard(self, elements: Sequence[Element]) -> Iterator[None]:
        """One member of a shape that nobody foresaw must not stop the run, nor pass unnoticed."""
        try:
            yield
        except (ArithmeticError, GEOSException, LookupError, ValueError) as error:
            left = [element for element in elements if element not in self.findings]
            self.record(Detailed.unsupported(left, f"rcbim failed on its geometry ({error!r})"))


def reinforce(building: Building, takedown: Takedown, code: Code) -> Reinforcement:
    site = _Site(building, takedown, code)
    for element in building.elements:
        grade = element.material.fck or code.fck
        weak = f"its concrete ({grade:g} MPa) is outside the {code.strengths[0]} to {code.strengths[1]} MPa of the code"
        in_range = code.strengths[0] <= grade <= code.strengths[1]
        if reason := element.obstacle or takedown.obstacles.get(element) or (None if in_range else weak):
            site.obstacles[element] = reason
    for pad in takedown.pads:
        site.add([pad.element], partial(detail_pad, pad, building))
    for stack in takedown.columns:
        site.add_stack(stack)
    for line in takedown.beams:
        site.add(line.elements, partial(detail_beam, line, building))

    labels = member_labels(takedown)
    steel: dict[Element, float] = defaultdict(float)
    for cage in site.cages.values():
        for bar_set in cage.bar_sets:
            steel[bar_set.host] += bar_set.mass_kg
    verdicts = [replace(_verdict(e, site), label=labels.get(e, ""), steel_kg=steel[e]) for e in building.elements]
    order = {element: i for i, element in enumerate(labels)}
    cages = [replace(site.cages[first], label=labels[first]) for first in sorted(site.cages, key=order.__getitem__)]
    unmarked = Reinforcement(tuple(verdicts), tuple(cages))
    return replace(unmarked, cages=tuple(mark_bars(cages, unmarked.failed)))


def _verdict(element: Element, site: _Site) -> Verdict:
    takedown, finding = site.takedown, site.findings.get(element, Finding())
    failing = failures(finding.checks)
    if not element.is_concrete:
        status, reason = Status.IGNORED, _taken_for(element)
    elif failing:
        remedy = finding.remedy or "the model's concrete must be whole where the bars run"
        status, reason = Status.FAILED, f"{failing[0]}; {remedy}"
    elif finding.checks:
        status, reason = Status.DESIGNED, None
    else:
        reason = finding.obstacle or (element.solid.layers and _NOT_DESIGNED.get(element.kind)) or None
        status, reason = Status.UNSUPPORTED, reason or site.obstacles.get(element, "it is not part of the frame")
    return Verdict(
        element,
        status,
        reason,
        checks=tuple(finding.checks),
        notes=tuple(dict.fromkeys(takedown.notes.get(element, []) + finding.notes)),
        facts=tuple(finding.facts),
        axial=takedown.axial.get(element, Action() if element.kind is Kind.COLUMN else None),
        carried_by=takedown.carried_by.get(element, ()),
    )


def _taken_for(element: Element) -> str:
    material = element.material
    if element.twin_of is not None:
        return f"taken for a casing or a copy of {element.kind} #{element.twin_of}"
    if material.family == "unknown":
        return f"its material is unknown ({material.evidence}); if it is reinforced concrete, name it so in the model"
    return f"taken for {material.family}, by its {material.evidence}"
