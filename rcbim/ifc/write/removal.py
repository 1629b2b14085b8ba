"""Taking out the bars of an earlier run, and nothing else."""

import ifcopenshell.util.element

from rcbim.ifc.files import Entity, IfcFile
from rcbim.ifc.write.cages import CAGE_TYPE


def without_own_bars(model: IfcFile) -> IfcFile:
    """The model itself if it has none. Otherwise it is spent, and a new one is returned."""
    cages = [cage for cage in model.by_type("IfcElementAssembly") if cage.ObjectType == CAGE_TYPE]
    if not cages:
        return model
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
    doomed = {f"#{entity.id()}" for entity in _used_only_by(own, model)}
    # Removing them one by one takes minutes on a large model.
    lines = (line for line in model.to_string().split("\n") if line.partition("=")[0] not in doomed)
    return IfcFile.from_string("\n".join(lines))


def _used_only_by(roots: set[Entity], model: IfcFile) -> set[Entity]:
    """The roots, and every resource that nothing else refers to."""
    found, references, pending = set(roots), dict[Entity, int](), list(roots)
    while pending:
        for used in set(model.traverse(pending.pop(), max_levels=1)[1:]):
            shared = used.is_a("IfcObjectDefinition") or used.is_a("IfcRepresentationContext")
            if used.id() and used not in found and not shared:
                if used not in references:
                    references[used] = len(set(model.get_inverse(used)))
                references[used] -= 1
                if not references[used]:
                    found.add(used)
                    pending.append(used)
    return found
