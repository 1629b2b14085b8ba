"""Putting every vertical load on the building."""

from dataclasses import replace

from rcbim.analysis.flow import Flow
from rcbim.analysis.given_loads import facade_loads, point_loads, pressures, room_loads
from rcbim.analysis.weights import FloorLoad, floor_loads
from rcbim.model.elements import Building, Element
from rcbim.model.loading import Case
from rcbim.model.members import Action
from rcbim.model.settings import Settings
from rcbim.model.units import MN

_SNOW = Case("S", "S")
_UNITS = {"G": Action(1.0), "Q": Action(0.0, 1.0)}


def is_pushed(building: Building) -> bool:
    loads = (load for element in building.elements for load in element.loads)
    return bool(building.storey_loads) or any(any(load.force[:2]) or load.case.nature == "W" for load in loads)


def load_flow(flow: Flow, settings: Settings, weights: dict[Element, MN], snow_apart: bool) -> dict[Element, FloorLoad]:
    """G and Q, down to the ground. Snow that is not kept apart is imposed load; on a roof, the greater of the two."""
    building, units = flow.paths.building, _UNITS | ({} if snow_apart else {"S": _UNITS["Q"]})
    floors = floor_loads(building, settings, {element for spanner in flow.spanners for element in spanner.elements})
    given = pressures(floors, lambda case: _UNITS.get(case.nature))
    snow = pressures(floors, lambda case: _UNITS["G"] if case.nature == "S" else None)
    for element, floor in floors.items():
        extra, depth = given.get(element, Action()), floor.snow + snow.get(element, Action()).G
        imposed = floor.imposed + extra.Q
        imposed = imposed if snow_apart else max(imposed, depth) if floor.is_roof else imposed + depth
        floors[element] = replace(floor, finishes=floor.finishes + extra.G, imposed=imposed, snow=depth)
    flow.weigh(floors, weights)
    flow.put(
        [
            *point_loads(building, floors, lambda case: units.get(case.nature)),
            *room_loads(floors, settings),
            *facade_loads(building, floors),
        ]
    )
    flow.run()
    return floors


def other_flows(flow: Flow, floors: dict[Element, FloorLoad]) -> dict[Case, Flow]:
    """Snow, and each wind that presses down or lifts, on the same paths and in the place of G."""
    building, found = flow.paths.building, {}
    cases = [load.case for element in building.elements for load in element.loads if load.force[2]]
    has_snow = any(floor.snow for floor in floors.values()) or any(case.nature == "S" for case in cases)
    for case in [_SNOW] * has_snow + list(dict.fromkeys(case for case in cases if case.nature == "W")):

        def chosen(other: Case, case: Case = case) -> Action | None:
            return _UNITS["G"] if other == case or other.nature == case.nature == "S" else None

        found[case] = again = flow.again()
        even = {e: Action(floor.snow) for e, floor in floors.items()} if case is _SNOW else pressures(floors, chosen)
        for element in (element for element, pressure in even.items() if pressure.G):
            again.spread(element, [], FloorLoad(floors[element].plan, even[element].G, 0.0, True))
        again.put(point_loads(building, floors, chosen))
        again.run()
    return found
