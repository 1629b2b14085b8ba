"""Taking out the bars of an earlier run, and nothing else."""

import ifcopenshell.util.element

from rcbim.ifc.files import Entity, IfcFile
from rcbim.ifc.write.cages import CAGE_TYPE


def without_own_bars(model: IfcFile) -> IfcFile:
    """The model itself if it has none. Otherwise it is spent, and a new one is returned, which is the faster way."""
    if not (doomed := {f"#{entity.id()}" for entity in _released(model)}):
        return model
    lines = (line for line in model.to_string().split("\n") if line.partition("=")[0] not in doomed)
    return IfcFile.from_string("\n".join(lines))


def remove_own_bars(model: IfcFile) -> None:
    for entity in _released(model):
        model.remove(entity)


def _released(model: IfcFile) -> list[Entity]:
    """What rcbim wrote, each before what it refers to, with its ties to the rest of the model undone."""
    cages = [cage for cage in model.by_type("IfcElementAssembly") if cage.ObjectType == CAGE_TYPE]
    bars = [bar for cage in cages for relation in cage.IsDecomposedBy for bar in relation.RelatedObjects]
    own = {*cages, *bars, *filter(None, map(ifcopenshell.util.element.get_type, bars))}
    relations = {other for entity in own for other in model.get_inverse(entity) if other.is_a("IfcRelationship")}
    for relation in relations:
        # Another program may have put its own elements in the same relation.
        name = next((n for n in ("RelatedObjects", "RelatedElements") if hasattr(relation, n)), None)
        kept = [related for related in getattr(relation, name) if related not in own] if name else []
        if name and kept and not any(value in own for value in relation if hasattr(value, "is_a")):
            setattr(relation, name, kept)
        else:
            own.add(relation)
    return _used_only_by(sorted(own, key=lambda entity: (not entity.is_a("IfcRelationship"), entity.id())), model)


def _used_only_by(roots: list[Entity], model: IfcFile) -> list[Entity]:
    """The roots, and every resource that nothing else refers to."""
    found, references, pending = dict.fromkeys(roots), dict[Entity, int](), list(roots)
    while pending:
        for used in set(model.traverse(pending.pop(), max_levels=1)[1:]):
            shared = used.is_a("IfcObjectDefinition") or used.is_a("IfcRepresentationContext")
            if used.id() and used not in found and not shared:
                if used not in references:
                    references[used] = len(set(model.get_inverse(used)))
                references[used] -= 1
                if not references[used]:
                    found[used] = None
                    pending.append(used)
    return list(found)
