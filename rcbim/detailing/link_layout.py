"""Spacing the links of a span: the Caquot series where it applies, always within what the shear needs."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rcbim.model.outcomes import LinkChain
from rcbim.model.settings import Settings
from rcbim.model.units import CM, MM, Metres, round_down, steps_to_cover

Allowed = Callable[[Metres, Metres], Metres]
"""The widest spacing that shear allows between two distances from the left face."""

CLOSEST: Metres = 0.05


def series_of(settings: Settings) -> list[Metres]:
    return [round(size * CM, 4) for size in settings.caquot_series_cm]


def lay_out_links(
    length: Metres,
    allowed: Allowed,
    widest: Metres,
    series: Sequence[Metres],
    caquot: bool,
    tips: tuple[Metres | None, Metres | None] = (None, None),
) -> LinkChain:
    """`tips` gives, for an end that is free, how far from it the last link stands."""
    cap = max(round_down(widest, CM), CLOSEST)
    close = [size for size in (CLOSEST, CLOSEST + CM) if size < series[0]]
    values = [size for size in (*close, *series) if size < cap - 1e-9] + [cap]
    free = [tip for tip in tips if tip is not None]
    reach = length - free[0] if free else length / 2
    repeats = steps_to_cover(length if free else length / 2, 1.0) if caquot else None

    def mirrored(start: Metres, end: Metres) -> Metres:
        return allowed(length - end, length - start)

    walks = [
        _walk(reach, side, values, repeats) if tip is None else ([tip], False)
        for side, tip in zip((allowed, mirrored), tips, strict=True)
    ]
    left, right = (steps for steps, _ in walks)
    while length - sum(left) - sum(right) < CLOSEST and max(len(left), len(right)) > 1:
        (left if len(left) >= len(right) else right).pop()
    start, end = sum(left), length - sum(right)
    if end - start < CLOSEST / 2:
        return LinkChain((round(length / 2, 3),), (), np.array([length / 2]), "constant")
    fill = np.linspace(start, end, steps_to_cover(end - start, max(min(allowed(start, end), cap), CLOSEST)) + 1)
    positions = np.r_[np.cumsum(left), fill[1:-1].round(3), length - np.cumsum(right)[::-1]].round(6)
    if all(step == cap for step in left[1:] + right[1:]) and allowed(0, length) >= cap:
        method = "constant"
    else:
        method = "envelope" if not caquot else "caquot-tightened" if any(t for _, t in walks) else "caquot"
    return LinkChain(tuple(left), tuple(right), positions, method)


def _walk(reach: Metres, allowed: Allowed, values: list[Metres], repeats: int | None) -> tuple[list[Metres], bool]:
    """From a face: half a spacing, then each value `repeats` times, or with None as soon as shear allows."""

    def widest_at(position: Metres, share: float, limit: int) -> int:
        fits = (i for i in range(limit, 0, -1) if values[i] <= allowed(position, position + share * values[i]) + 1e-9)
        return next(fits, 0)

    first = widest_at(0.0, 0.5, len(values) - 1)
    steps = [min(round_down(values[first] / 2, 5 * MM), max(round_down(reach / 2, 5 * MM), 0.025))]
    tightened = False
    while True:
        planned = min(first + (len(steps) - 1) // repeats if repeats else math.inf, len(values) - 1)
        chosen = widest_at(sum(steps), 1.0, int(planned))
        if sum(steps) + values[chosen] > reach + 1e-9:
            return steps, tightened
        tightened |= chosen < planned
        steps.append(values[chosen])
