"""The one unit system (m, MN, MPa) and rounding that floating-point noise cannot tip."""

import math
from typing import Any

from numpy.typing import NDArray

Metres = float
SquareMetres = float
MN = float
MNm = float
MPa = float
Radians = float
Array = NDArray[Any]
Values = Any
"""A number, or an array of them."""

MM = 1e-3
CM = 1e-2
CM2 = 1e-4
KN = 1e-3
KPA = 1e-3

_NOISE = 1e-6


def round_down(value: float, step: float) -> float:
    return round(math.floor(value / step + _NOISE) * step, 9)


def round_up(value: float, step: float) -> float:
    return round(math.ceil(value / step - _NOISE) * step, 9)


def steps_to_cover(length: float, step: float) -> int:
    """The fewest equal parts of `length` that are each at most `step` long."""
    return max(1, math.ceil(length / step - _NOISE))


def mm(length: Metres) -> int:
    """Whole millimetres, halves up."""
    return math.floor(length / MM + 0.5 + 1e-4)


_SUFFIXES = {"mm": MM, "cm2": CM2, "kN": KN, "kNm": KN, "kPa": KPA, "deg": math.pi / 180}


def shown(**values: Any) -> dict[str, Any]:
    """From the inner units to the one that each name ends in. A last `_m` may also mean "for each metre"."""

    def scaled(value: Any, unit: float) -> Any:
        if isinstance(value, list | tuple):
            return [scaled(item, unit) for item in value]
        return None if value is None else float(value) / unit

    units = {name: _SUFFIXES.get(name.removesuffix("_m").rpartition("_")[2]) for name in values}
    return {name: scaled(value, unit) if (unit := units[name]) else value for name, value in values.items()}
