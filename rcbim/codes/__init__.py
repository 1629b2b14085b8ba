"""Design codes: formulas with their clauses. No geometry and no input or output."""

from rcbim.codes.bael.bending import BentSection, Steel
from rcbim.codes.bael.code import Bael
from rcbim.model.settings import Settings

__all__ = ["BentSection", "Code", "Steel", "make_code"]

Code = Bael
"""What design and detailing are written against."""

_REGISTRY = {"bael99": (Bael, 1999), "bael91": (Bael, 1991)}


def make_code(settings: Settings) -> Code:
    family, edition = _REGISTRY[settings.code]
    return family(edition, settings.fck_MPa, settings)
