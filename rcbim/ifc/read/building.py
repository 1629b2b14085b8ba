"""Reading every element that is structure or weighs on it."""

from collections import Counter

import ifcopenshell.util.element
import ifcopenshell.util.placement
import ifcopenshell.util.unit
from shapely.errors import GEOSException

from rcbim.ifc.files import Entity, Source
from rcbim.ifc.read.classes import is_structural_material, read_claim, read_load_bearing
from rcbim.ifc.read.context import correct_by_context
from rcbim.ifc.read.materials import read_material
from rcbim.ifc.read.meshes import NO_TRIANGLES, Mesher, body_parts, own_axes
from rcbim.ifc.read.names import readable
from rcbim.ifc.read.shapes import recognise
from rcbim.ifc.read.slicing import slice_solid
from rcbim.model.elements import Building, Element
from rcbim.model.settings import Settings


def read_building(source: Source, settings: Settings) -> Building:
    model = source.model
    metres = ifcopenshell.util.unit.calculate_unit_scale(model)
    mesher = Mesher()
    taken = []
    left_out: Counter[str] = Counter()
    root = "IfcBuiltElement" if model.schema == "IFC4X3" else "IfcBuildingElement"
    for entity in sorted(model.by_type(root), key=lambda entity: entity.id()):
        parts = body_parts(entity)
        # IFC2X3 counts bars and layers among the building elements.
        if not parts or entity.is_a("IfcBuildingElementComponent"):
            continue
        if claim := read_claim(entity):
            described = entity if ifcopenshell.util.element.get_material(entity) else parts[0]
            material = read_material(described, claim.kind, metres, settings)
            if not claim.needs_material or is_structural_material(material.family):
                taken.append((entity, claim, material, mesher.triangles(parts)))
                continue
        left_out[entity.is_a()] += 1

    axes = own_axes([mesh for *_, mesh in taken])
    elements = []
    for entity, claim, material, mesh in taken:
        try:
            # The nudge keeps round figures off the edges where rounding could go either way.
            solid = slice_solid((axes.inward(mesh) + 1.3e-7).round(5))
            shape = recognise(claim.kind, claim.tags, solid)
        except (GEOSException, ValueError):
            solid = slice_solid(NO_TRIANGLES)
            shape = recognise(claim.kind, claim.tags, solid)
        elements.append(
            Element(
                step_id=entity.id(),
                global_id=entity.GlobalId or "",
                name=readable(entity.Name),
                ifc_class=entity.is_a(),
                storey=_storey(entity),
                kind=shape.kind,
                material=material,
                solid=solid,
                prism=shape.prism,
                load_bearing=read_load_bearing(entity),
                tags=claim.tags,
                evidence=(claim.evidence, shape.evidence),
                obstacle=shape.obstacle,
            )
        )
    name = next((readable(p.Name) or readable(p.LongName) for p in model.by_type("IfcProject")), "")
    datum = axes.z - _project_zero(source) * metres
    return Building(name, model.schema, axes, datum, correct_by_context(elements), dict(sorted(left_out.items())))


def _storey(entity: Entity) -> str:
    storey = ifcopenshell.util.element.get_container(entity, ifc_class="IfcBuildingStorey")
    return readable(storey.Name) if storey else ""


def _project_zero(source: Source) -> float:
    """The height of ±0.00 in the world, in the file's unit: a site may lie at its true altitude."""
    for storey in source.model.by_type("IfcBuildingStorey"):
        if storey.Elevation is not None and storey.ObjectPlacement:
            return float(
                ifcopenshell.util.placement.get_local_placement(storey.ObjectPlacement)[2, 3] - storey.Elevation
            )
    return 0.0
