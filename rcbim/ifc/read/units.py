"""A file's own units, as meganewtons, metres and tonnes."""

import ifcopenshell.util.unit

from rcbim.ifc.files import Entity, IfcFile
from rcbim.model.measures import Dimension

_BASES = {"NEWTON": 1e-6, "PASCAL": 1e-6, "GRAM": 1e-6}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
MEASURES: dict[str, tuple[str, Dimension]] = {
    "IfcLengthMeasure": ("LENGTHUNIT", (0, 1)),
    "IfcPositiveLengthMeasure": ("LENGTHUNIT", (0, 1)),
    "IfcNonNegativeLengthMeasure": ("LENGTHUNIT", (0, 1)),
    "IfcForceMeasure": ("FORCEUNIT", (1, 0)),
    "IfcTorqueMeasure": ("TORQUEUNIT", (1, 1)),
    "IfcLinearForceMeasure": ("LINEARFORCEUNIT", (1, -1)),
    "IfcPlanarForceMeasure": ("PLANARFORCEUNIT", (1, -2)),
    "IfcPressureMeasure": ("PRESSUREUNIT", (1, -2)),
    "IfcModulusOfElasticityMeasure": ("MODULUSOFELASTICITYUNIT", (1, -2)),
}


def size_of(unit: Entity) -> float:
    if unit.is_a("IfcDerivedUnit"):
        size = 1.0
        for part in unit.Elements:
            size *= size_of(part.Unit) ** part.Exponent
        return size
    if unit.is_a("IfcConversionBasedUnit"):
        return float(unit.ConversionFactor.ValueComponent.wrappedValue) * size_of(unit.ConversionFactor.UnitComponent)
    prefix = ifcopenshell.util.unit.get_prefix_multiplier(getattr(unit, "Prefix", None))
    return float(prefix ** _POWERS.get(unit.Name, 1) * _BASES.get(unit.Name, 1.0))


class Units:
    def __init__(self, model: IfcFile) -> None:
        assigned = (unit for each in model.by_type("IfcUnitAssignment")[:1] for unit in each.Units)
        self._units = {unit.UnitType: unit for unit in assigned if hasattr(unit, "UnitType")}
        self.length = size_of(self._units["LENGTHUNIT"]) if "LENGTHUNIT" in self._units else 1.0
        self.force = size_of(self._units["FORCEUNIT"]) if "FORCEUNIT" in self._units else 1e-6

    def size(self, unit_type: str, dimension: Dimension) -> float:
        """A unit that the file does not assign is made of its force and its length; a pressure is then in Pa."""
        if unit_type in self._units:
            return size_of(self._units[unit_type])
        return 1e-6 if unit_type == "PRESSUREUNIT" else float(self.force ** dimension[0] * self.length ** dimension[1])

    @property
    def density(self) -> float:
        return size_of(self._units["MASSDENSITYUNIT"]) if "MASSDENSITYUNIT" in self._units else 1e-3
