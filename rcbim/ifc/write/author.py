"""Making rooted entities, the same at every run."""

import uuid
from collections import Counter
from datetime import datetime

import ifcopenshell.guid

from rcbim.ifc.files import Entity, IfcFile
from rcbim.model import VERSION

_NAMESPACE = uuid.UUID("6f1c7f0e-5b0a-4c55-9d55-7263626d6966")


class Author:
    def __init__(self, model: IfcFile, date: datetime) -> None:
        self.model, self.is_2x3 = model, model.schema == "IFC2X3"
        self.history = self._owner_history(date) if self.is_2x3 else None
        self.seeds: Counter[str] = Counter()
        self.taken = {entity.GlobalId for entity in model.by_type("IfcRoot")}

    def rooted(self, ifc_class: str, seed: str, **attributes: object) -> Entity:
        """Its GlobalId derives from the seed, so that a rerun gives the same one."""
        key = f"{ifc_class}/{seed}"
        while True:
            self.seeds[key] += 1
            global_id = ifcopenshell.guid.compress(uuid.uuid5(_NAMESPACE, f"{key}/{self.seeds[key]}").hex)
            if global_id not in self.taken:
                break
        return self.model.create_entity(ifc_class, GlobalId=global_id, OwnerHistory=self.history, **attributes)

    def _owner_history(self, date: datetime) -> Entity:
        """IFC2X3 demands one, and in it a person: the model's own user, or else a role."""
        model = self.model
        known = (each for each in model.by_type("IfcApplication") if each.ApplicationIdentifier == "rcbim")
        application = next(known, None)
        application = application or model.createIfcApplication(
            model.createIfcOrganization(None, "rcbim"), VERSION, "rcbim", "rcbim"
        )
        user = next(iter(model.by_type("IfcPersonAndOrganization")), None) or model.createIfcPersonAndOrganization(
            model.createIfcPerson(None, "rcbim user"), application.ApplicationDeveloper
        )
        return model.createIfcOwnerHistory(user, application, None, "ADDED", None, None, None, int(date.timestamp()))
