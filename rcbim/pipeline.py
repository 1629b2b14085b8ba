"""The stages, in order."""

import os
from collections import Counter

from rcbim.analysis.takedown import take_down
from rcbim.codes import make_code
from rcbim.detailing.building import reinforce
from rcbim.ifc.files import IfcFile, load_model
from rcbim.ifc.read import read_building
from rcbim.model.elements import Building
from rcbim.model.errors import RcbimError
from rcbim.model.settings import Settings
from rcbim.result import Progress, Result

Model = str | os.PathLike[str] | IfcFile


def run(model: Model, settings: Settings | None = None, *, progress: Progress | None = None) -> Result:
    """Design a model, given as a path or an open file. Nothing is written, printed or altered."""
    settings, report = settings or Settings(), progress or (lambda stage: None)
    code = make_code(settings)
    if code.fyk < 400:
        raise RcbimError(f"setting fyk_MPa: {code.fyk:g} is for plain bars, and cages are made of high-bond bars")

    report("Reading the model")
    source = load_model(model)
    building = read_building(source, settings)
    _refuse_if_pointless(building, settings, source.place)

    report("Taking the loads down")
    takedown = take_down(building, code, settings)

    report("Designing and detailing")
    reinforcement = reinforce(building, takedown, code)
    if settings.storey is not None:
        reinforcement = reinforcement.of_storey(settings.storey)
    return Result(source.name, settings, source.text, building, takedown, reinforcement)


def inspect(model: Model) -> Building:
    """What was recognised, as what, and why."""
    return read_building(load_model(model), Settings())


def _refuse_if_pointless(building: Building, settings: Settings, place: str) -> None:
    concrete = [element for element in building.elements if element.is_concrete]
    if not concrete:
        families = Counter(element.material.family for element in building.elements)
        found = ", ".join(f"{count} of {family} material" for family, count in families.items())
        hint = (
            f"its elements are {found} (rcbim inspect says why)" if found else "it has no building element with a body"
        )
        raise RcbimError(f"{place}: no reinforced concrete to design: {hint}")
    storeys = sorted({element.storey for element in concrete})
    if settings.storey is not None and settings.storey not in storeys:
        raise RcbimError(
            f"{place}: no concrete in a storey named {settings.storey!r}; it has {', '.join(map(repr, storeys))}"
        )
