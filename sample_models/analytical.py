"""A few lines to a structural analysis model, in kilonewtons."""

import numpy as np

from sample_models.builder import CONCRETE, Builder, Entity, Point


class AnalysisBuilder(Builder):
    def __init__(self, name: str = "Test", unit: str = "m") -> None:
        super().__init__(name, "IFC4", unit)
        model = self.model
        units = model.by_type("IfcUnitAssignment")[0]
        units.Units = [*units.Units, model.createIfcSIUnit(None, "FORCEUNIT", "KILO", "NEWTON")]
        whole = self.rooted("IfcStructuralAnalysisModel", Name=name, PredefinedType="LOADING_3D")
        self._items = self.rooted("IfcRelAssignsToGroup", RelatingGroup=whole)
        self._origin = whole.SharedPlacement = model.createIfcLocalPlacement(None, self._axes((0, 0, 0)))
        self._joints: dict[tuple[float, ...], Entity] = {}
        self._cases: dict[str, Entity] = {}
        self._concrete = model.createIfcMaterial(f"{CONCRETE} C30/37")

    def joint(self, place: Point) -> Entity:
        if tuple(place) not in self._joints:
            shape = self._topology("Vertex", self._vertex(place))
            self._joints[tuple(place)] = self._item("IfcStructuralPointConnection", f"N{len(self._joints) + 1}", shape)
        return self._joints[tuple(place)]

    def support(self, place: Point, held: str = "111111") -> None:
        """`held` has a digit for each of three movements and three turns."""
        self.joint(place).AppliedCondition = self._condition(held)

    def member(self, name: str, start: Point, end: Point, size: Point, hinges: tuple[int, ...] = ()) -> Entity:
        """`size` is its width and depth. A column's depth is along x."""
        model = self.model
        shape = self._topology("Edge", model.createIfcEdge(self._vertex(start), self._vertex(end)))
        up = model.createIfcDirection((1.0, 0.0, 0.0) if start[:2] == end[:2] else (0.0, 0.0, 1.0))
        member = self._item("IfcStructuralCurveMember", name, shape, PredefinedType="RIGID_JOINED_MEMBER", Axis=up)
        profile = model.createIfcRectangleProfileDef("AREA", None, None, *(side / self._metres for side in size))
        section = model.createIfcMaterialProfileSet(
            None, None, [model.createIfcMaterialProfile(None, None, self._concrete, profile)]
        )
        self.rooted("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=section)
        for side, place in enumerate((start, end)):
            self.rooted(
                "IfcRelConnectsStructuralMember",
                RelatingStructuralMember=member,
                RelatedStructuralConnection=self.joint(place),
                AppliedCondition=self._condition("111100") if side in hinges else None,
            )
        return member

    def case(self, name: str, source: str = "NOTDEFINED", self_weight: bool = False) -> None:
        kind = {"DEAD_LOAD_G": "PERMANENT_G", "NOTDEFINED": "NOTDEFINED"}.get(source, "VARIABLE_Q")
        self._cases[name] = self.rooted(
            "IfcStructuralLoadCase",
            Name=name,
            PredefinedType="LOAD_CASE",
            ActionType=kind,
            ActionSource=source,
            SelfWeightCoefficients=(0.0, 0.0, -1.0) if self_weight else None,
        )

    def line_load(self, case: str, member: Entity, force: Point, axes: str = "GLOBAL_COORDS") -> None:
        load = self.model.createIfcStructuralLoadLinearForce(None, *np.multiply(force, self._metres).tolist())
        self._act("IfcStructuralLinearAction", case, member, load, GlobalOrLocal=axes, PredefinedType="CONST")

    def point_load(self, case: str, place: Point, force: Point) -> None:
        load = self.model.createIfcStructuralLoadSingleForce(None, *map(float, force))
        self._act("IfcStructuralPointAction", case, self.joint(place), load, GlobalOrLocal="GLOBAL_COORDS")

    def _act(self, ifc_class: str, case: str, on: Entity, load: Entity, **attributes: object) -> None:
        action = self.rooted(ifc_class, AppliedLoad=load, **attributes)
        self.rooted("IfcRelConnectsStructuralActivity", RelatingElement=on, RelatedStructuralActivity=action)
        relation = next(iter(self._cases[case].IsGroupedBy), None)
        relation = relation or self.rooted("IfcRelAssignsToGroup", RelatingGroup=self._cases[case])
        relation.RelatedObjects = [*(relation.RelatedObjects or ()), action]

    def _item(self, ifc_class: str, name: str, shape: Entity, **attributes: object) -> Entity:
        item = self.rooted(ifc_class, Name=name, ObjectPlacement=self._origin, Representation=shape, **attributes)
        self._items.RelatedObjects = [*(self._items.RelatedObjects or ()), item]
        return item

    def _vertex(self, place: Point) -> Entity:
        return self.model.createIfcVertexPoint(self._point(place))

    def _topology(self, kind: str, item: Entity) -> Entity:
        shape = self.model.createIfcTopologyRepresentation(self._body.ParentContext, "Reference", kind, [item])
        return self.model.createIfcProductDefinitionShape(None, None, [shape])

    def _condition(self, held: str) -> Entity:
        return self.model.createIfcBoundaryNodeCondition(None, *(self.model.createIfcBoolean(d == "1") for d in held))
