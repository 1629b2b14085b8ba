"""Choosing a column's bars and ties."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcbim.codes import Code
from rcbim.design.column import ColumnBars, ColumnDesign
from rcbim.model.bars import DIAMETERS, bar_area
from rcbim.model.checks import Check, all_pass
from rcbim.model.elements import Section
from rcbim.model.units import CM, MM, Array, Metres, mm, round_down, round_up, steps_to_cover

STANDOFF: Metres = 0.01
"""Main bars start this far above the rough face of the pour below."""
_DIAMETERS = DIAMETERS[3:]
_FIXING_COST = 1.2e-5
"""Of each tie and each metre of bar, as a volume of steel."""


@dataclass(frozen=True)
class ColumnCage:
    section: Section
    bars: ColumnBars
    tie: Metres
    code: Code

    @property
    def cover(self) -> Metres:
        return self.code.settings.cover_mm * MM

    @property
    def inset(self) -> Metres:
        """From a face to the centre of a bar. A thin corner bar sits out in the bend of the tie."""
        size, bend = self.bars.diameter / 2, self.code.bend_radius(self.tie, link=True) - self.tie / 2
        return self.cover + self.tie + size + (0 if self.section.round else max(bend - size, 0) * (1 - 0.5**0.5))

    @property
    def lap(self) -> Metres:
        return round_up(self.code.compression_lap(self.bars.diameter) + STANDOFF, 0.05)

    @property
    def tie_spacing(self) -> Metres:
        return round_down(self.code.columns.greatest_tie_spacing(self.bars.diameter, self.section.least), CM)

    def positions(self) -> tuple[Array, Array]:
        """Each bar's place in plan, and the way into the column from there."""
        x, y = self.section.size_x / 2 - self.inset, self.section.size_y / 2 - self.inset
        if self.section.round:
            angles = np.arange(self.bars.count) * math.tau / self.bars.count
            outward = np.c_[np.cos(angles), np.sin(angles)]
            return (x * outward).round(5), -outward
        xs, ys = np.linspace(-1, 1, self.bars.along_x), np.linspace(-1, 1, self.bars.along_y)
        places = np.array([(i, j) for j in ys for i in xs if abs(i) == 1 or abs(j) == 1])
        return (places * (x, y)).round(5), -np.trunc(places)

    def pitches(self) -> list[Metres]:
        if self.section.round:
            return [(self.section.size_x - 2 * self.inset) * math.sin(math.pi / self.bars.count)]
        sides = zip((self.section.size_x, self.section.size_y), (self.bars.along_x, self.bars.along_y), strict=True)
        return [(size - 2 * self.inset) / (count - 1) for size, count in sides]

    def spacing_checks(self) -> list[Check]:
        code, size = self.code, self.bars.diameter
        # At a lap the bars from below stand a diameter further in, and so closer together.
        gap = min(self.pitches()) - size - size * (2 if self.bars.count == 4 else 1) * 0.5**0.5
        widest = code.columns.greatest_bar_spacing(self.section.least)
        rows = [
            ("clear-spacing", "max(φ, 1.5 cg) ≤ gap between bars at a lap", code.clear_spacing(size)[0], gap),
            ("column-bar-spacing", "≤ min(a + 10 cm, 40 cm)", max(self.pitches()), widest),
            ("tie-diameter", "φl / 3 ≤ φt", size / 3, self.tie),
        ]
        return [Check(row[0], code.clause(row[0]), *row[1:], "mm", False) for row in rows]

    @property
    def cost(self) -> float:
        """Per metre of height."""
        along_x, along_y, section = self.bars.along_x, self.bars.along_y, self.section
        pins = 0 if section.round else along_x + along_y - 4
        ties = section.perimeter + (pins and (along_x - 2) * section.size_y + (along_y - 2) * section.size_x)
        course = ties * bar_area(self.tie) + _FIXING_COST * (1 + pins)
        return self.bars.area * (1 + self.lap / 3) + course / self.tie_spacing + _FIXING_COST * self.bars.count / 3

    def __str__(self) -> str:
        return f"{self.bars.count}HA{mm(self.bars.diameter)}"


def choose_cages(designs: Sequence[ColumnDesign]) -> list[ColumnCage] | None:
    """For lifts of one section: one pattern of bars, so that each can lap the next, and a diameter for each.

    A lift that no cage can carry gets the strongest that fits. None if no cage fits at all.
    """
    options = []
    for pattern in _patterns(designs[0].section, designs[0].code):
        cages = [_best(design, pattern) for design in designs]
        if fitting := [cage for cage in cages if cage] if all(cages) else None:
            excess = sum(_excess(design, cage.bars) for design, cage in zip(designs, fitting, strict=True))
            options.append((round(excess, 6), round(sum(cage.cost for cage in fitting), 12), fitting))
    return min(options, key=lambda option: option[:2])[2] if options else None


def smallest_cage(section: Section, code: Code) -> ColumnCage:
    return ColumnCage(section, ColumnBars(*next(_patterns(section, code)), _DIAMETERS[0]), DIAMETERS[0], code)


def larger_section(design: ColumnDesign) -> tuple[Section, ColumnCage] | None:
    """The first size, in steps of 5 cm on the smaller side, that carries the load."""
    section = design.section
    for _ in range(40):
        side = round_down(section.least, 0.05) + 0.05
        section = replace(section, size_x=max(section.size_x, side), size_y=max(section.size_y, side))
        grown = replace(design, section=section)
        if (cages := choose_cages([grown])) and all_pass(grown.checks(cages[0].bars)):
            return section, cages[0]
    return None


def _patterns(section: Section, code: Code) -> Iterator[tuple[int, int]]:
    if section.round:
        yield from ((count, 0) for count in range(6, 7 + int(section.perimeter / 0.1), 2))
        return
    widest = code.columns.greatest_bar_spacing(section.least)
    fewest = [
        steps_to_cover(size - 2 * code.settings.cover_mm * MM - 0.03, widest) + 1
        for size in (section.size_x, section.size_y)
    ]
    most = [
        max(low, min(low + 5, int(size / 0.07)))
        for low, size in zip(fewest, (section.size_x, section.size_y), strict=True)
    ]
    for along_x in range(fewest[0], most[0] + 1):
        for along_y in range(fewest[1], most[1] + 1):
            # A square cage has no wrong way round to be fixed in.
            if along_x == along_y or abs(section.size_x - section.size_y) > 0.02:
                yield along_x, along_y


def _best(design: ColumnDesign, pattern: tuple[int, int]) -> ColumnCage | None:
    strongest = None
    for size in _DIAMETERS:
        bars = ColumnBars(*pattern, size)
        if bars.area < design.minimum_steel:
            continue
        cage = ColumnCage(design.section, bars, next(tie for tie in DIAMETERS if tie >= size / 3), design.code)
        if bars.area > design.maximum_steel or not all_pass(cage.spacing_checks()):
            continue
        strongest = cage
        if not _excess(design, bars):
            break
    return strongest


def _excess(design: ColumnDesign, bars: ColumnBars) -> float:
    return sum(check.ratio - 1 for check in design.checks(bars) if not check.ok)
