"""What the engineer can set. Names carry their unit, since this is an edge of the program."""

import math
from dataclasses import dataclass, fields

from rcbim.model.errors import RcbimError

CODES = ("bael99", "bael91")
OUTPUTS = ("ifc", "dxf", "csv", "json")
CRACKING_CLASSES = ("non-damaging", "damaging", "very-damaging")
LANGUAGES = ("fr", "en")

# Wide enough for any building, narrow enough to catch a value typed in the wrong unit.
_RANGES = {
    "fck_MPa": (12, 60),
    "fyk_MPa": (400, 500),
    "concrete_kN_m3": (15, 35),
    "loading_age_days": (3, math.inf),
    "cover_mm": (10, 100),
    "foundation_cover_mm": (20, 150),
    "aggregate_mm": (8, 40),
    "finishes_kPa": (0, 100),
    "floor_imposed_kPa": (0, 100),
    "roof_imposed_kPa": (0, 100),
    "soil_sls_MPa": (0.01, 10),
    "stock_length_m": (6, 24),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    code: str = "bael99"
    language: str = "fr"
    storey: str | None = None
    fck_MPa: float = 25
    """For concrete whose grade the model does not give."""
    fyk_MPa: float = 500
    concrete_kN_m3: float = 25
    cracking: str = "non-damaging"
    loading_age_days: float = 90
    construction_joint: bool = True
    cover_mm: float = 30
    foundation_cover_mm: float = 50
    aggregate_mm: float = 20
    finishes_kPa: float = 1.5
    floor_imposed_kPa: float = 2.5
    roof_imposed_kPa: float = 1.0
    soil_sls_MPa: float = 0.20
    stock_length_m: float = 12
    caquot_series_cm: tuple[float, ...] = (7, 8, 9, 10, 11, 13, 16, 20, 25, 30, 35, 40)

    def __post_init__(self) -> None:
        for name, choices in (("code", CODES), ("cracking", CRACKING_CLASSES), ("language", LANGUAGES)):
            if getattr(self, name) not in choices:
                raise RcbimError(f"setting {name}: {getattr(self, name)!r} is not one of {', '.join(choices)}")
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if not isinstance(value, int | float) or not low <= value <= high:
                raise RcbimError(f"setting {name}: {value!r} is not a number from {low} to {high}")
        series = tuple(self.caquot_series_cm)
        if not series or series[0] < 5 or list(series) != sorted(set(series)):
            raise RcbimError(f"setting caquot_series_cm: {series!r} must rise from 5 cm or more")
        object.__setattr__(self, "caquot_series_cm", series)

    def is_default(self, name: str) -> bool:
        return any(field.name == name and field.default == getattr(self, name) for field in fields(self))
