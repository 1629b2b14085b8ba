"""Bars added up by mark: the one source of the schedule and of each sheet's nomenclature."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from rcbim.model.bars import BarSet, BarShape, Role
from rcbim.model.elements import Element


@dataclass
class MarkTotal:
    mark: int
    shape: BarShape
    conforming: bool
    count: int = 0
    mass_kg: float = 0.0
    roles: dict[Role, None] = field(default_factory=dict)
    hosts: dict[Element, None] = field(default_factory=dict)


def totals_by_mark(bar_sets: Iterable[BarSet], failed: frozenset[Element]) -> list[MarkTotal]:
    totals: dict[int, MarkTotal] = {}
    for bar_set in bar_sets:
        total = totals.setdefault(bar_set.mark, MarkTotal(bar_set.mark, bar_set.shape, bar_set.host not in failed))
        total.count += bar_set.count
        total.mass_kg += bar_set.mass_kg
        total.roles[bar_set.role] = total.hosts[bar_set.host] = None
    return [totals[mark] for mark in sorted(totals)]
