"""Deflection: by the ratio of span to depth or, where that fails, by integrating the curvature."""

import numpy as np

from rcbim.codes import Code
from rcbim.codes.rules import Bent
from rcbim.model.checks import Check
from rcbim.model.units import Array


def deflection_checks(
    code: Code,
    x: Array,
    span: Bent,
    behind: tuple[Array, Bent] | None = None,
    stretch: Array | float = 1.0,
) -> list[Check]:
    """A cantilever's stations start at its root, as do those of the span `behind` it.

    `stretch` is the length of a sloping member for each metre in plan.
    """
    if not np.abs(span.sls).max() > 1e-9:
        return []
    ratio = code.service.slenderness_check(span)
    if ratio.ok:
        return [ratio]
    roots = code.service.curvatures(behind[1]) if behind else None
    checks = []
    for i, (rule, curvature, limit) in enumerate(code.service.curvatures(span)):
        rise = _integral(x, _integral(x, curvature * stretch))
        if span.system != "cantilever":
            sag = (rise[-1] * (x - x[0]) / (x[-1] - x[0]) - rise).max()
        else:
            turn = 0.0
            if behind and roots:
                back = behind[0] - behind[0][0]
                turn = max(-np.trapezoid(roots[i][1] * (1 - back / back[-1]), back), 0.0)
            sag = turn * (x[-1] - x[0]) - rise[-1]
        numbers = f"calculated because {ratio.demand:.1f} is outside the span to depth rule; l = {span.length:.2f} m"
        checks.append(code.check(rule, max(float(sag), 0.0), limit, "mm", numbers))
    return checks


def _integral(x: Array, values: Array) -> Array:
    return np.r_[0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(x))]
