"""Design codes: formulas with their clauses. No input or output."""

from dataclasses import replace

from rcbim.codes.bael.code import Bael
from rcbim.codes.bending import BentSection, Reinforced, Steel
from rcbim.codes.code import Code
from rcbim.codes.combinations import Combination
from rcbim.codes.ec2.code import Ec2
from rcbim.model.elements import Building
from rcbim.model.errors import RcbimError
from rcbim.model.settings import Settings

__all__ = ["BentSection", "Code", "Reinforced", "Steel", "make_code", "with_combinations_of"]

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


def with_combinations_of(code: Code, building: Building) -> Code:
    """An analysis model's own ultimate combinations, if the settings ask. Each nature takes its greatest factor."""
    if code.settings.combinations == "code":
        return code
    rows = []
    for factors in building.analysis_model.combinations.values() if building.analysis_model else ():
        g, q, s, w = (
            max((abs(f) for case, f in factors.items() if case.nature == each), default=0.0) for each in "GQSW"
        )
        rows.append(Combination(g, q, s, w, "uls"))
    if not any(row.g > 1 for row in rows):
        raise RcbimError("setting combinations: the model has no ultimate combination of its own")
    return replace(code, own_factors=tuple(dict.fromkeys(rows)))
