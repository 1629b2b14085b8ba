"""The load cases, combinations and actions of a structural analysis model."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rcbim.ifc.files import Entity, IfcFile
from rcbim.ifc.placements import matrix_of
from rcbim.ifc.read.names import readable
from rcbim.ifc.read.units import Units
from rcbim.ifc.topology import area_vector, face_axes, loops_of
from rcbim.model.analytical import Curve, Point, Push, Surface
from rcbim.model.loading import NATURES, Case
from rcbim.model.measures import named_nature, nature_by_name
from rcbim.model.settings import Settings
from rcbim.model.units import Array

Item = Point | Curve | Surface
_SOURCES = {"DEAD_LOAD_G": "G", "COMPLETION_G1": "G", "LIVE_LOAD_Q": "Q", "SNOW_S": "S", "WIND_W": "W"}
_TYPES = {"PERMANENT_G": "G", "VARIABLE_Q": "Q"}
_OUTSIDE = (
    "EARTHQUAKE_E",
    "FIRE",
    "IMPACT",
    "IMPULSE",
    "TEMPERATURE_T",
    "SHRINKAGE",
    "CREEP",
    "SETTLEMENT_U",
    "PRESTRESSING_P",
)
_PIECES = 12
"""Into which a load that varies along a line is cut."""


class Actions:
    def __init__(self, model: IfcFile, settings: Settings, rules: dict[str, Any]) -> None:
        self.units, self.warnings = Units(model), list[str]()
        groups = model.by_type("IfcStructuralLoadGroup")
        plain = [group for group in groups if group.PredefinedType != "LOAD_COMBINATION"]
        nested = {member for group in plain for member, _ in _members(group)}
        self.members = {group: list(_actions(group)) for group in plain if group not in nested}
        self.cases = {group: self._case(group, settings, rules) for group in self.members}
        self.combinations = {
            readable(group.Name): self._factors(group) for group in groups if group.PredefinedType == "LOAD_COMBINATION"
        }
        grouped = {action for actions in self.members.values() for action, _ in actions}
        if loose := [(action, 1.0) for action in model.by_type("IfcStructuralAction") if action not in grouped]:
            self.members[None], self.cases[None] = loose, Case("no case", NATURES[settings.unknown_cases])
            self.warnings.append(f"{len(loose)} actions are in no load case, and are taken as {settings.unknown_cases}")

    @property
    def weights(self) -> dict[Case, float]:
        return {case: _self_weight(group) for group, case in self.cases.items()}

    def pushes(self, items: dict[Entity, Item], axes: dict[Entity, Array]) -> Iterator[Push]:
        """`axes` are those of each curve member."""
        unread = []
        for group, actions in self.members.items():
            for action, factor in actions if self.cases[group].nature else ():
                target = next((each.RelatingElement for each in _many(action.AssignedToStructuralItem)), None)
                if not (found := list(self._read(action, target, items.get(target), axes.get(target)))):
                    unread.append(f"#{action.id()}")
                for places, force, moment in found:
                    yield Push(self.cases[group], items.get(target), places, force * factor, moment * factor)
        if unread:
            self.warnings.append(
                f"{len(unread)} actions are not forces that rcbim reads, and are left out: {', '.join(unread[:5])}"
            )

    def wrench(self, load: Entity) -> Array:
        names = (f"{part}{axis}" for part in ("Force", "Moment") for axis in "XYZ")
        sizes = np.repeat([self.units.force, self.units.size("TORQUEUNIT", (1, 1))], 3)
        return np.asarray(np.array([getattr(load, name) or 0.0 for name in names]) * sizes)

    def _case(self, group: Entity, settings: Settings, rules: dict[str, Any]) -> Case:
        name, source = readable(group.Name) or f"#{group.id()}", group.ActionSource
        is_empty = not self.members[group] and not _self_weight(group)
        if (nature := named_nature(name, settings.project.cases)) is None:
            is_outside = source in _OUTSIDE or group.ActionType == "EXTRAORDINARY_A"
            nature = (
                ""
                if is_outside
                else _SOURCES.get(source) or nature_by_name(name, {}, rules) or _TYPES.get(group.ActionType)
            )
            if is_outside and not is_empty:
                self.warnings.append(
                    f'load case "{name}" ({source}) is left out: only G, Q, snow and wind are combined'
                )
        if nature is None or nature in ("uls", "sls"):
            nature = NATURES[settings.unknown_cases]
            if not is_empty:
                remedy = "name it under [cases], or set unknown_cases"
                self.warnings.append(
                    f'load case "{name}" is of unknown nature, and is taken as {settings.unknown_cases}; {remedy}'
                )
        if is_empty:
            self.warnings.append(f'load case "{name}" is empty')
        return Case(name, nature)

    def _factors(self, combination: Entity, depth: int = 0) -> dict[Case, float]:
        found: dict[Case, float] = {}
        for member, factor in _members(combination) if depth < 8 else ():
            inner = {self.cases[member]: 1.0} if member in self.cases else self._factors(member, depth + 1)
            found |= {case: found.get(case, 0.0) + factor * each for case, each in inner.items()}
        return found

    def _read(
        self, action: Entity, target: Entity | None, item: Item | None, axes: Array | None
    ) -> Iterator[tuple[Array, Array, Array]]:
        """Places, with the whole force and moment there."""
        load, own, metres = action.AppliedLoad, loops_of(action), self.units.length
        if (
            not own
            and action.is_a("IfcStructuralPointAction")
            and not isinstance(item, Point)
            and action.ObjectPlacement
        ):
            own = [matrix_of(action.ObjectPlacement)[None, :3, 3]]
        if not (loops := own or (loops_of(target) if target else [])) or load is None:
            return
        places, turn = loops[0] * metres, np.eye(3)
        if action.GlobalOrLocal == "LOCAL_COORDS":
            turn = (
                face_axes(item.outline)
                if isinstance(item, Surface)
                else matrix_of(action.ObjectPlacement)[:3, :3].T
                if axes is None
                else axes
            )
        projected = getattr(action, "ProjectedOrTrue", None) == "PROJECTED_LENGTH"
        if load.is_a("IfcStructuralLoadSingleForce"):
            force, moment = self.wrench(load).reshape(2, 3) @ turn
            yield places.mean(axis=0)[None], force, moment
        elif load.is_a("IfcStructuralLoadPlanarForce") and len(places) > 2:
            area = area_vector(places)
            area *= 1 - sum(np.linalg.norm(area_vector(hole * metres)) for hole in loops[1:]) / np.linalg.norm(area)
            pressure = self._vector(load, "PlanarForce", "PLANARFORCEUNIT", -2) @ turn
            yield places, pressure * (np.abs(area) if projected else np.linalg.norm(area)), np.zeros(3)
        elif len(places) == 2:
            yield from self._along(load, places, turn, projected)

    def _along(self, load: Entity, ends: Array, turn: Array, projected: bool) -> Iterator[tuple[Array, Array, Array]]:
        length = float(np.linalg.norm(ends[1] - ends[0]))
        way, values, at = (ends[1] - ends[0]) / length, [load, load], np.array([0.0, length])
        if load.is_a("IfcStructuralLoadConfiguration"):
            values = list(load.Values)
            at = np.array([each[0] for each in load.Locations]) * self.units.length if load.Locations else at
            at = at if len(at) == len(values) else np.linspace(0, length, len(values))
        if all(value.is_a("IfcStructuralLoadSingleForce") for value in values):
            for x, (force, moment) in zip(at, (self.wrench(each).reshape(2, 3) @ turn for each in values), strict=True):
                yield (ends[0] + way * x)[None], force, moment
        elif all(value.is_a("IfcStructuralLoadLinearForce") for value in values):
            rates = np.array([self._vector(value, "LinearForce", "LINEARFORCEUNIT", -1) for value in values]) @ turn
            rates = rates * np.sqrt((1 - way**2).clip(min=0)) if projected else rates
            for i in range(len(values) - 1):
                edges = np.linspace(0, 1, 2 if np.allclose(rates[i], rates[i + 1], atol=0) else _PIECES + 1)
                for pair in np.c_[edges[:-1], edges[1:]]:
                    x, rate = at[i] + pair * (at[i + 1] - at[i]), rates[i] + pair.mean() * (rates[i + 1] - rates[i])
                    yield ends[0] + np.outer(x, way), rate * abs(x[1] - x[0]), np.zeros(3)

    def _vector(self, load: Entity, name: str, unit_type: str, power: int) -> Array:
        return np.array([getattr(load, name + axis) or 0.0 for axis in "XYZ"]) * self.units.size(unit_type, (1, power))


def _many(related: Any) -> tuple[Entity, ...]:
    """An inverse attribute is one entity in some schemas, and a set in others."""
    return related if isinstance(related, tuple) else (related,) if related else ()


def _members(group: Entity) -> Iterator[tuple[Entity, float]]:
    for relation in _many(getattr(group, "IsGroupedBy", None)):
        yield from ((member, getattr(relation, "Factor", 1.0)) for member in relation.RelatedObjects)


def _actions(group: Entity, within: tuple[Entity, ...] = ()) -> Iterator[tuple[Entity, float]]:
    """With the factors of the groups that they are nested in. Some solvers write a coefficient of 0 for none."""
    for member, factor in _members(group):
        if member.is_a("IfcStructuralAction"):
            yield member, factor * (group.Coefficient or 1.0)
        elif member.is_a("IfcStructuralLoadGroup") and member not in within:
            inner = _actions(member, (*within, group))
            yield from ((action, each * factor * (group.Coefficient or 1.0)) for action, each in inner)


def _self_weight(group: Entity | None) -> float:
    return abs(float((getattr(group, "SelfWeightCoefficients", None) or (0, 0, 0))[2]))
