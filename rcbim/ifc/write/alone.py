"""A file with a model's project, site and storeys and nothing else, to hold the bars for federation."""

from datetime import datetime

from rcbim.ifc.files import IfcFile
from rcbim.ifc.write.author import Author


def spatial_copy(model: IfcFile, date: datetime) -> IfcFile:
    """The model is spent. The copy keeps its GlobalIds, units and position."""
    copy = IfcFile.from_string(model.to_string().partition("\nDATA;")[0] + "\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n")
    places = [e for e in model.by_type("IfcSpatialStructureElement") if not e.is_a("IfcSpace")]
    for place in places:
        place.Representation = None
    # Units first, so that nothing copied after them is converted.
    copies = {entity: copy.add(entity) for entity in (*model.by_type("IfcProject"), *places)}
    for kind in ("IfcGeometricRepresentationContext", *["IfcCoordinateOperation"] * (model.schema != "IFC2X3")):
        for entity in model.by_type(kind):
            copy.add(entity)
    author = Author(copy, date)
    for relation in model.by_type("IfcRelAggregates"):
        if relation.RelatingObject in copies and (parts := [copies[e] for e in relation.RelatedObjects if e in copies]):
            whole = copies[relation.RelatingObject]
            author.rooted("IfcRelAggregates", relation.GlobalId, RelatingObject=whole, RelatedObjects=parts)
    return copy
