"""One section in simple bending, whatever member it belongs to: the steel it needs, and its checks."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rcbim.codes import Code, Reinforced, Steel
from rcbim.model.checks import Check
from rcbim.model.units import CM2, KN, Values, mm

Describe = Callable[[int], tuple[str, str]]
"""For a station: the section's numbers, and where it is."""


class Moment(NamedTuple):
    """Sizes, on one face."""

    uls: Values
    sls: Values = 0.0
    lasting: Values = 0.0

    def times(self, factor: float) -> "Moment":
        return Moment(*(value * factor for value in self))


def required_steel(code: Code, moment: Moment, bars: Reinforced, minimum: float | None = None) -> Steel:
    """For strength, stresses and cracks, with bars of the size and at the depth of `bars`. Never under the minimum."""
    steel = code.bending_steel(moment.uls, moment.sls, bars.section)
    tension = max(steel.tension, code.minimum_bending_steel(bars.section, bars.h) if minimum is None else minimum)
    if moment.lasting > 0 and tension < np.inf:
        tension = code.crack_steel(moment.lasting, replace(bars, As=tension, Asc=steel.compression))
    return replace(steel, tension=tension)


def section_checks(
    code: Code, moment: Moment, bars: Reinforced, where: str = "", per_metre: bool = False
) -> list[Check]:
    numbers = describe_section(bars)
    resisted = code.resisting_moment(np.array(bars.As), bars.Asc, bars.section)
    least, area = code.minimum_bending_steel(bars.section, bars.h), "cm2/m" if per_metre else "cm2"
    checks = [
        code.check("bending", moment.uls, float(resisted), "kN.m/m" if per_metre else "kN.m", numbers, where=where)
    ]
    return [
        *checks[: int(moment.uls > 0)],
        code.detail("minimum-steel", least, bars.As, area, where=where),
        *amount_checks(code, moment, bars, where),
        *service_checks(code, moment, bars, lambda at: (numbers, where)),
    ]


def amount_checks(code: Code, moment: Moment, bars: Reinforced, where: str) -> list[Check]:
    """The limits on how much steel may make up for a small section."""
    checks, most = [], code.maximum_bending_steel(bars.section.b0, bars.h)
    share = code.bending_steel(moment.uls, 0.0, bars.section).compression_share
    if share and code.compression_steel_share < 1:
        checks.append(code.detail("compression-steel", share, code.compression_steel_share, "%", where=where))
    if max(bars.As, bars.Asc) > most / 2:
        checks.append(code.detail("maximum-steel", max(bars.As, bars.Asc), most, "cm2", where=where))
    return checks


def service_checks(code: Code, moment: Moment, bars: Reinforced, describe: Describe) -> list[Check]:
    """Each at its worst station."""
    if not np.any(moment.sls):
        return []
    service, (concrete, steel) = code.service, bars.stresses(moment.sls)
    width, widest = service.crack_width(moment.lasting, bars) or (0.0, None)
    rows = (
        ("concrete-stress", concrete, service.concrete_limit, "MPa", "Mser", moment.sls),
        ("steel-stress", steel, service.steel_limit, "MPa", "Mser", moment.sls),
        ("crack-width", width, widest, "mm", "Mqp", moment.lasting),
    )
    checks = []
    for rule, values, limit, unit, symbol, moments in rows:
        if limit:
            at = int(np.round(values / limit, 7).argmax())
            numbers, where = describe(at)
            numbers = f"{symbol} = {np.ravel(moments)[at] / KN:.1f} kN.m, {numbers}"
            checks.append(code.check(rule, np.ravel(values)[at], limit, unit, numbers, where=where))
    return checks


def describe_section(bars: Reinforced) -> str:
    section = bars.section
    numbers = f"As = {bars.As / CM2:.2f} cm2, d = {mm(section.d)} mm, b = {mm(section.b0 + section.wings)} mm"
    return numbers + (f", A's = {bars.Asc / CM2:.2f} cm2" if bars.Asc > 1e-6 else "")
