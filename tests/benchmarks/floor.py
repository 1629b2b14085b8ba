"""The least that any such tool must do: open a model, mesh its structure on one thread, and save it."""

import sys
from contextlib import suppress

import ifcopenshell
import ifcopenshell.geom

model, settings = ifcopenshell.open(sys.argv[1]), ifcopenshell.geom.settings()
for kind in ("IfcColumn", "IfcBeam", "IfcFooting", "IfcPile", "IfcSlab", "IfcWall", "IfcStair", "IfcStairFlight"):
    for element in (element for element in model.by_type(kind) if element.Representation):
        with suppress(RuntimeError):
            ifcopenshell.geom.create_shape(settings, element)
model.write(sys.argv[2])
