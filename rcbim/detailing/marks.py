"""Names for members and marks for bars."""

from collections.abc import Sequence
from dataclasses import replace

from rcbim.model.bars import BarSet
from rcbim.model.elements import Element, Kind
from rcbim.model.geometry import group_by_level
from rcbim.model.outcomes import Cage
from rcbim.model.takedown import Takedown

PREFIXES = {Kind.FOOTING: "S", Kind.PILE_CAP: "SP", Kind.COLUMN: "P", Kind.WALL: "V", Kind.STAIR: "E", Kind.SLAB: "D"}


def member_labels(takedown: Takedown) -> dict[Element, str]:
    """S1 for a pad, P1.2 for the second column up the first stack, 201 for the first beam line of level 2."""
    labels = _numbered("S", [(pad.element,) for pad in takedown.pads], by_level=False)
    labels |= _numbered("SF", [(strip.pad.element,) for strip in takedown.strips], by_level=False)
    labels |= _numbered(PREFIXES[Kind.PILE_CAP], [(cap.pad.element,) for cap in takedown.caps], by_level=False)
    stacks = sorted(takedown.columns, key=lambda s: _reading_order(s.lifts[0].prism.axes.x, s.lifts[0].prism.axes.y))
    for number, stack in enumerate(stacks, 1):
        for storey, lift in enumerate(stack.lifts, 1):
            label = next((labels[e] for e in lift.elements if e in labels), f"P{number}.{storey}")
            labels |= dict.fromkeys(lift.elements, label)
    for level, lines in enumerate(group_by_level(takedown.beams, lambda line: line.axes.z), 1):
        lines.sort(key=lambda line: (abs(line.axes.direction[1]) > 0.7, _reading_order(line.axes.x, line.axes.y)))
        for number, line in enumerate(lines, 1):
            labels |= dict.fromkeys(line.elements, f"{level}{number:0{max(2, len(str(len(lines))))}}")
    labels |= _numbered(PREFIXES[Kind.WALL], [(wall.element,) for wall in takedown.walls])
    labels |= _numbered(PREFIXES[Kind.SLAB], [floor.elements for floor in takedown.floors])
    return labels | _numbered(PREFIXES[Kind.STAIR], [stairway.elements for stairway in takedown.stairs])


def _numbered(prefix: str, members: list[tuple[Element, ...]], by_level: bool = True) -> dict[Element, str]:
    def place(member: tuple[Element, ...]) -> tuple[int, float]:
        return _reading_order(*member[0].solid.footprint.centroid.coords[0])

    levels = group_by_level(members, lambda member: min(e.solid.bottom for e in member)) if by_level else [members]
    ordered = (member for level in levels for member in sorted(level, key=place))
    return {element: f"{prefix}{number}" for number, member in enumerate(ordered, 1) for element in member}


def mark_bars(cages: Sequence[Cage], failed: frozenset[Element]) -> list[Cage]:
    """One mark for all like bars of the model. Non-conforming bars never share a mark with good ones."""
    marks: dict[object, int] = {}

    def marked(bar_set: BarSet) -> BarSet:
        return replace(bar_set, mark=marks.setdefault((bar_set.shape.key, bar_set.host in failed), len(marks) + 1))

    own = [tuple(map(marked, cage.bar_sets)) for cage in cages]
    return [
        replace(cage, bar_sets=bar_sets, incoming=tuple(map(marked, cage.incoming)))
        for cage, bar_sets in zip(cages, own, strict=True)
    ]


def _reading_order(x: float, y: float) -> tuple[int, float]:
    return round(y / 0.7 + 0.013), round(x, 3)
