"""A structural analysis model: its members, supports and stored reactions."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from rcbim.ifc.files import Entity, IfcFile, Source
from rcbim.ifc.read.actions import Actions, Item
from rcbim.ifc.read.names import readable
from rcbim.ifc.read.units import Units
from rcbim.ifc.topology import area_vector, curve_axes, loops_of, material_of, physical_of
from rcbim.model.analytical import RIGID, AnalysisModel, Curve, Point, Push, Surface
from rcbim.model.elements import Building, Element, Kind, Material
from rcbim.model.geometry import union
from rcbim.model.loading import Case, Load
from rcbim.model.settings import Settings
from rcbim.model.units import KN, Array

_GRAVITY = 9.80665
_WEIGHTS, _MODULI = (2 * KN, 90 * KN), (500, 250_000)
"""Outside these, a material's figure is a slip of units."""


def is_usable(model: IfcFile, settings: Settings) -> bool:
    """Authoring tools also export analytical lines with no supports, which say nothing."""
    held = any(each.AppliedCondition for each in model.by_type("IfcStructuralConnection"))
    return settings.use_analysis_model and held and bool(model.by_type("IfcStructuralMember"))


def with_analysis_model(building: Building, source: Source, settings: Settings, rules: dict[str, Any]) -> Building:
    model, known = source.model, {element.step_id for element in building.neighbours.elements}
    if not is_usable(model, settings):
        unused = len(model.by_type("IfcStructuralAction")) if settings.use_analysis_model else 0
        warning = f"its analysis model has no supports, so its {unused} actions are not used"
        return replace(building, warnings=(*building.warnings, warning)) if unused else building
    actions = Actions(model, settings, rules)
    units, items, axes, skipped = actions.units, dict[Entity, Item](), dict[Entity, Array](), list[str]()
    points = {each: _points(each, actions) for each in model.by_type("IfcStructuralConnection")}
    items |= {connection: found[0] for connection, found in points.items() if len(found) == 1}
    hosts: dict[int, Entity] = {}
    for member in model.by_type("IfcStructuralMember"):
        loops, physical = loops_of(member), physical_of(member)
        host = physical.id() if physical and physical.id() in known else None
        if loops and len(loops[0]) > 2:
            items[member] = Surface(host, loops[0] * units.length, (member.Thickness or 0.0) * units.length)
        elif loops and host and np.ptp(loops[0], axis=0).any():
            axes[member] = curve_axes(member, loops[0])
            links = [
                (point, _stiffness(each.AppliedCondition, units, True))
                for each in member.ConnectedBy
                for point in points[each.RelatedStructuralConnection]
            ]
            items[member] = Curve(host, loops[0] * units.length, axes[member][2], tuple(links))
        else:
            skipped.append(f"#{member.id()}")
        hosts |= {host: member} if host else {}
    pushes = tuple(actions.pushes(items, axes))
    found = AnalysisModel(
        tuple(point for each in points.values() for point in each),
        tuple(item for item in items.values() if isinstance(item, Curve)),
        tuple(item for item in items.values() if isinstance(item, Surface)),
        pushes,
        actions.weights,
        actions.combinations,
        bool(pushes),
    ).inward(building.axes)
    warnings = actions.warnings
    if skipped:
        warnings.append(
            f"{len(skipped)} analytical members curve or have no section, and are left out: {', '.join(skipped[:5])}"
        )
    if not any(found.cases.values()):
        warnings.append("the analysis model has no self-weight case; self-weight is added")
    materials = {host: material_of(member) for host, member in hosts.items()}
    elements = [
        _as_analysed(e, materials[e.step_id], found, units, warnings) if e.step_id in hosts else e
        for e in building.elements
    ]
    elements, pushes = _onto_slabs(elements, found.pushes)
    changes: dict[str, Any] = {"elements": tuple(elements), "analysis_model": replace(found, pushes=pushes)}
    return replace(building, warnings=(*building.warnings, *dict.fromkeys(warnings)), **changes)


def _points(connection: Entity, actions: Actions) -> list[Point]:
    """A line or a face that is held becomes its corners."""
    loops, units = loops_of(connection), actions.units
    support = _stiffness(connection.AppliedCondition, units, False)
    stored: dict[Case, Array] = {}
    for activity in (each.RelatedStructuralActivity for each in connection.AssignedStructuralActivity):
        if activity.is_a("IfcStructuralReaction") and activity.AppliedLoad.is_a("IfcStructuralLoadSingleForce"):
            groups = (
                getattr(getattr(each, "RelatingGroup", None), "ResultForLoadGroup", None)
                for each in activity.HasAssignments
            )
            stored |= {
                actions.cases[group]: actions.wrench(activity.AppliedLoad)
                for group in groups
                if group and group in actions.cases
            }
    name = readable(connection.Name) or f"#{connection.id()}"
    return [
        Point(name, place * units.length, support if support.any() else None, stored)
        for loop in loops[:1]
        for place in loop
    ]


def _stiffness(condition: Entity | None, units: Units, unset: bool) -> Array:
    """True, or a negative number in IFC2X3, is rigid."""
    if condition is None:
        return RIGID if unset else np.zeros(6)
    sizes = np.repeat([units.size("LINEARSTIFFNESSUNIT", (1, -1)), units.size("ROTATIONALSTIFFNESSUNIT", (1, 1))], 3)
    values = [getattr(each, "wrappedValue", each) for each in (*list(condition)[1:7], None, None, None)[:6]]
    given: list[Any] = [unset if value is None else value for value in values]
    is_node = condition.is_a("IfcBoundaryNodeCondition")
    return np.array(
        [
            np.inf if v is True or v < 0 or (v and not is_node) else v * size
            for v, size in zip(given, sizes, strict=True)
        ]
    )


def _figures(material: Entity, units: Units) -> dict[str, float]:
    sizes = {
        "MassDensity": units.density * _GRAVITY * KN,
        "YoungModulus": units.size("MODULUSOFELASTICITYUNIT", (1, -2)),
    }
    found: dict[str, float] = {}
    for properties in (each for each in material.file.get_inverse(material) if each.is_a("IfcMaterialProperties")):
        listed = {
            p.Name: p.NominalValue.wrappedValue
            for p in getattr(properties, "Properties", ())
            if getattr(p, "NominalValue", None)
        }
        found |= {
            name: value * size
            for name, size in sizes.items()
            if (value := listed.get(name, getattr(properties, name, None)))
        }
    return found


def _as_analysed(
    element: Element, source: Entity | None, model: AnalysisModel, units: Units, warnings: list[str]
) -> Element:
    material: Material = element.material
    figures = _figures(source, units) if source else {}
    for name, field, (low, high) in (("MassDensity", "unit_weight", _WEIGHTS), ("YoungModulus", "modulus", _MODULI)):
        if name in figures and low <= figures[name] <= high:
            material = replace(material, **{field: figures[name]})  # type: ignore[arg-type]
        elif name in figures and source:
            size = f"{figures[name] / KN:.4g} kN/m3" if field == "unit_weight" else f"{figures[name]:.4g} MPa"
            warnings.append(f"{name} of {readable(source.Name)!r} comes to {size}, which cannot be, and is not used")
    return replace(element, material=replace(material, unit_weight=material.unit_weight * model.weight_factor))


def _onto_slabs(elements: list[Element], pushes: tuple[Push, ...]) -> tuple[list[Element], tuple[Push, ...]]:
    """What presses on a slab goes down through it, as its own weight does."""
    slabs = {element.step_id: element for element in elements if element.kind in (Kind.SLAB, Kind.STAIR, Kind.FOOTING)}
    loads, kept = dict[Element, list[Load]](), []
    for push in pushes:
        slab = slabs.get(push.on.element or 0) if isinstance(push.on, Surface) else None
        count, plan = len(push.places), push.places[:, :2]
        if slab is None or (count > 2 and abs(area_vector(push.places)[2]) < 1e-4):
            kept.append(push)
            continue
        place = (
            union([shapely.make_valid(shapely.Polygon(plan))]) if count > 2 else shapely.multipoints(plan).convex_hull
        )
        if count > 2 and (place ^ slab.solid.footprint).area < 0.15 * place.area:
            place, size = None, slab.solid.footprint.area
        else:
            size = place.area or place.length or 1.0
        extent = "surface" if count > 2 else "line" if count == 2 else "point"
        origin = f"model: load case {push.case.name}"
        loads.setdefault(slab, []).append(
            Load(push.case, (0.0, 0.0, float(push.force[2]) / size), extent, origin, place)
        )
        if push.force[:2].any() or push.moment.any():
            kept.append(replace(push, force=push.force * (1, 1, 0)))
    return [replace(e, loads=tuple(loads[e])) if e in loads else e for e in elements], tuple(kept)
