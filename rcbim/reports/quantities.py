"""Concrete, formwork and steel for each member, and how closely the steel fits the need."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from rcbim.model.elements import FOUNDATIONS, Building, Element, Kind
from rcbim.model.geometry import TOUCH, grow, union
from rcbim.model.meshes import face_vectors
from rcbim.model.outcomes import Reinforcement, Verdict
from rcbim.model.plates import GroundSlab
from rcbim.model.takedown import Takedown
from rcbim.model.units import SquareMetres

_MOST_LAYERS = 6


@dataclass(frozen=True)
class Quantity:
    verdict: Verdict
    concrete_m3: float
    formwork: SquareMetres


def quantities(building: Building, takedown: Takedown, reinforcement: Reinforcement) -> list[Quantity]:
    on_soil = {floor.element for floor in takedown.floors if isinstance(floor, GroundSlab)}
    return [
        Quantity(verdict, takedown.volumes.get(e, 0.0), _formwork(e, building, e in on_soil or e.kind in FOUNDATIONS))
        for verdict in reinforcement.verdicts
        if (e := verdict.element).is_concrete and e.solid.layers
    ]


def economy(reinforcement: Reinforcement, takedown: Takedown) -> dict[str, dict[str, float | None]]:
    """By kind, for the members that have bars. The ratio is over the sections that strength governs."""
    sums = defaultdict[Kind, Any](lambda: np.zeros(4))
    for verdict in (verdict for verdict in reinforcement.verdicts if verdict.steel_kg):
        areas = np.sum([(0, 0), *(_areas(list(verdict.facts)) if not verdict.failures else ())], axis=0)
        sums[verdict.element.kind] += (verdict.steel_kg, takedown.volumes.get(verdict.element, 0.0), *areas)
    return {
        str(kind): {
            "steel_kg": steel,
            "concrete_m3": volume,
            "kg_m3": steel / volume if volume else None,
            "provided_over_required": provided / required if required else None,
        }
        for kind in Kind
        if kind in sums
        for steel, volume, required, provided in [sums[kind].tolist()]
    }


def _areas(facts: object) -> Iterator[tuple[float, float]]:
    if isinstance(facts, dict) and facts.get("governs") == "strength":
        yield next(
            (facts[f"As_required_{u}"], facts[f"As_provided_{u}"])
            for u in ("cm2", "cm2_m")
            if f"As_required_{u}" in facts
        )
    for inner in facts.values() if isinstance(facts, dict) else facts if isinstance(facts, list) else ():
        yield from _areas(inner)


def _formwork(element: Element, building: Building, on_soil: bool) -> SquareMetres:
    """Sides and soffits that are not cast against other concrete, nor on the soil."""
    if element.kind is Kind.PILE:
        return 0.0
    if len(element.solid.layers) > _MOST_LAYERS:
        faces = face_vectors(element.solid.triangles)
        areas = np.linalg.norm(faces, axis=1)
        return float(areas[(faces[:, 2] < 0.3 * areas) & ~(on_soil & (faces[:, 2] < -0.99 * areas))].sum())
    near = [e for e in building.neighbours.around(element) if e.is_concrete and len(e.solid.layers) <= _MOST_LAYERS]
    others, total = [layer for other in near for layer in other.solid.layers], 0.0
    for layer in element.solid.layers:
        inner = {z for other in others for z in (other.bottom, other.top) if layer.bottom < z < layer.top}
        for bottom, top in pairwise(sorted({layer.bottom, layer.top, *inner})):
            beside = union(other.plan for other in others if other.bottom < (bottom + top) / 2 < other.top)
            total += (top - bottom) * _open_length(layer.plan, beside)
        if not on_soil:
            under = (
                o.plan
                for o in (*others, *element.solid.layers)
                if o.bottom < layer.bottom - TOUCH / 2 < o.top + TOUCH / 2
            )
            total += (layer.plan - union(under)).area * (
                element.kind not in (Kind.COLUMN, Kind.WALL) or layer.bottom > element.solid.bottom
            )
    return round(float(total), 4)


def _open_length(plan: shapely.Geometry, beside: shapely.Geometry) -> float:
    """Of its edge, where the air is just outside it."""
    if beside.is_empty:
        return float(plan.length)
    return float((grow(plan, 2e-3).boundary - beside).length * plan.length / grow(plan, 2e-3).length)
