"""Design codes: formulas with their clauses. No input or output."""

from rcbim.codes.bael.code import Bael
from rcbim.codes.bending import BentSection, Reinforced, Steel
from rcbim.codes.code import Code
from rcbim.codes.ec2.code import Ec2
from rcbim.model.errors import RcbimError
from rcbim.model.settings import Settings

__all__ = ["BentSection", "Code", "Reinforced", "Steel", "make_code"]

_REGISTRY: dict[str, type[Bael | Ec2]] = {"bael99": Bael, "bael91": Bael, "ec2-fr": Ec2, "ec2": Ec2}


def make_code(settings: Settings) -> Code:
    """Refuses settings that mean nothing under the code: they would be ignored without a word."""
    code = _REGISTRY[settings.code](settings.fck_MPa, settings)
    refusals = code.refusals()
    if not code.strengths[0] <= settings.fck_MPa <= code.strengths[1]:
        refusals["fck_MPa"] = "it covers {} to {} MPa".format(*code.strengths)
    if settings.footing_method not in ("auto", *code.footings.methods):
        refusals["footing_method"] = f"it has {', '.join(code.footings.methods)}"
    for name, reason in refusals.items():
        raise RcbimError(f"setting {name}: {getattr(settings, name)!r} is not for {code.title}: {reason}")
    return code
