"""Passing loads from element to element, highest first, until they reach the ground or nothing."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from itertools import pairwise

import numpy as np

from rcbim.analysis.grillage import Grillage
from rcbim.analysis.joints import grillages
from rcbim.analysis.lines import prism_of
from rcbim.analysis.loads import Delivery, Loads, total
from rcbim.analysis.outlets import cells_of, resting_outlets, slab_outlets, stair_outlets, wall_outlets
from rcbim.analysis.paths import LoadPaths
from rcbim.analysis.spanners import Spanner, surface_loads
from rcbim.analysis.tributary import STEP, Outlet, Outlets, covered_areas
from rcbim.analysis.weights import FloorLoad, net_layers, unit_weight_of
from rcbim.model.elements import FOUNDATIONS, Element, Kind
from rcbim.model.geometry import Layer, overlap, union
from rcbim.model.members import Action
from rcbim.model.takedown import Tributary
from rcbim.model.units import MN, Array, Metres

Taker = Element | Grillage | Spanner

_MOST_PASSES = 40
"""Elements that only hold each other up would hand their load round for ever."""


class Flow:
    def __init__(self, paths: LoadPaths, spanners: Sequence[Spanner] = (), stops: Collection[Element] = ()) -> None:
        """Loads stop at `stops`, which are solved by other means."""
        self.paths, self.spanners, self.stops = paths, spanners, stops
        self.grillages = [Grillage(lines, paths.nodes) for lines in grillages(paths.nodes)]
        self.weights: dict[Element, MN] = {}
        self._taker_of: dict[Element, Taker] = {e: spanner for spanner in spanners for e in spanner.elements}
        self._taker_of |= {p.element: g for g in self.grillages for line in g.lines for p in line.pieces}
        self._outlets: dict[Element, tuple[Outlets, dict[Metres, Outlets]]] = {}
        self.holding_slabs: dict[Element, list[Outlet]] = {}
        self._clear()

    def again(self) -> "Flow":
        """On the same paths, with no load yet."""
        flow = copy(self)
        flow._taker_of = {e: taker for e, taker in self._taker_of.items() if isinstance(taker, Grillage)}
        flow._clear()
        return flow

    def weigh(self, floors: dict[Element, FloorLoad], known: dict[Element, MN]) -> None:
        """Every element's own weight and floor loads. The `known` weights are counted, and applied elsewhere."""
        self.weights |= known
        self.applied += Action(sum(known.values()))
        for element in (element for element in self.paths.building.neighbours.elements if element not in known):
            layers = net_layers(element, self.paths.building, self.paths.on_ground)
            self.weights[element] = unit_weight_of(element) * sum(layer.volume for layer in layers)
            self.spread(element, layers, floors.get(element))
        self.put((loads.source, loads) for spanner in self.spanners for loads in spanner.walking)

    def put(self, applied: Iterable[tuple[Element, Loads]]) -> None:
        for element, loads in applied:
            self.applied += loads.total
            self._send((element, loads))

    def spread(self, element: Element, layers: list[Layer], floor: FloorLoad | None) -> None:
        """Count an element's own loads, and start them on their way."""
        unit_weight = unit_weight_of(element)
        own = Action(unit_weight * sum(layer.volume for layer in layers))
        if floor:
            own += Action(floor.finishes, floor.imposed) * floor.plan.area
        self.applied += own
        prism = element.prism
        if self._is_terminal(element):
            self.grounded += own
            self.carried_by[element][None] = None
        elif prism and element in self.paths.carriers:
            self._send((element, Loads.single(element, (prism.axes.x, prism.axes.y, prism.top), own)))
        elif isinstance(self._taker_of.get(element), Spanner) or (
            element in self.stops and element.kind is not Kind.WALL
        ):
            for layer in (layer for layer in layers if layer.volume > 0):
                weights = Action(unit_weight * (layer.top - layer.bottom))
                self._send((element, surface_loads(element, layer.plan, (layer.bottom + layer.top) / 2, weights)))
        elif element.kind is Kind.WALL or prism:
            self._send((element, self._weight_by_length(element, layers)))
        elif outlets := self.outlets_of(element)[0]:
            surfaces = [*layers, Layer(floor.plan, 0, 0)] if floor else layers
            rates = [(unit_weight * (layer.top - layer.bottom), 0.0, 0.0) for layer in layers]
            rates += [(floor.finishes, floor.imposed, 0.0)] if floor else []
            plan = union(surface.plan for surface in surfaces)
            areas = outlets.share_surface(plan, surfaces, "joists" in element.tags and "span_deg" not in element.given)
            for delivery in outlets.deliver(element, areas.T @ np.array(rates)):
                self._send(delivery)
        else:
            self.lost[element] += own

    def _clear(self) -> None:
        self.received: dict[Element, list[Loads]] = defaultdict(list)
        self.moments: dict[Element, list[tuple[Metres, Array, Action]]] = defaultdict(list)
        """From brackets: the level, the bracket's direction and its moment."""
        self.twists: dict[Element, Action] = defaultdict(Action)
        self.carried_by: dict[Element, dict[Element | None, None]] = defaultdict(dict)
        self.applied, self.grounded = Action(), Action()
        self.lost: dict[Element, Action] = defaultdict(Action)
        self._waiting: dict[Taker, dict[Element, list[Loads]]] = {}
        self._queue: list[tuple[float, int, Taker]] = []

    def _weight_by_length(self, element: Element, layers: list[Layer]) -> Loads:
        """In short lengths and, where floors cross it, storey by storey."""
        cells, centres, step = cells_of(element.solid.footprint)
        areas = [covered_areas(cells, layer.plan) for layer in layers]
        points, volumes = [], []
        floors = self.outlets_of(element)[1] if element.kind is Kind.WALL else {}
        for band in pairwise(sorted({*element.heights, *floors})):
            points.append(np.column_stack([centres, np.full(len(cells), sum(band) / 2)]))
            volumes.append([max(overlap(band, (layer.bottom, layer.top)), 0) for layer in layers] @ np.array(areas))
        values = np.outer(np.concatenate(volumes), (element.material.unit_weight, 0, 0))
        return Loads(element, np.concatenate(points), values, np.full(len(values), step))

    def _is_terminal(self, element: Element) -> bool:
        return element.kind in FOUNDATIONS or element in self.paths.on_ground

    def outlets_of(self, element: Element) -> tuple[Outlets, dict[Metres, Outlets]]:
        if element not in self._outlets:
            if element.kind is Kind.WALL:
                self._outlets[element] = wall_outlets(element, self.paths)
            elif element.kind is Kind.SLAB:
                self._outlets[element] = slab_outlets(element, self.paths, self.holding_slabs), {}
            else:
                find = stair_outlets if element.kind is Kind.STAIR else resting_outlets
                self._outlets[element] = find(element, self.paths), {}
        return self._outlets[element]

    def tributaries(self) -> dict[Element, list[Tributary]]:
        return {element: own.tributaries for element, (own, _) in self._outlets.items() if element.kind is Kind.SLAB}

    def by_source(self) -> dict[Element, dict[Element, Action]]:
        found: dict[Element, dict[Element, Action]] = {}
        for element, batches in self.received.items():
            own = found[element] = defaultdict(Action)
            for batch in batches:
                own[batch.source] += batch.total
        return found

    def _send(self, delivery: Delivery) -> None:
        target, loads = delivery
        if target is not loads.source:
            self.carried_by[loads.source][target] = None
        if target is not None:
            self.received[target].append(loads)
        if target is None or self._is_terminal(target):
            self.grounded += loads.total
            return
        if target in self.stops:
            return
        taker = self._taker_of.get(target, target)
        if taker not in self._waiting:
            self._waiting[taker] = defaultdict(list)
            heapq.heappush(self._queue, (-target.solid.bottom, target.step_id, taker))
        self._waiting[taker][target].append(loads)

    def run(self) -> None:
        passes: Counter[Taker] = Counter()
        while self._queue:
            taker = heapq.heappop(self._queue)[-1]
            waiting = self._waiting.pop(taker)
            passes[taker] += 1
            if passes[taker] > _MOST_PASSES:
                for element, batches in waiting.items():
                    self.lost[element] += total(batches)
            elif isinstance(taker, Grillage):
                self._pass_beams(taker, waiting)
            elif isinstance(taker, Spanner):
                for delivery in taker.pass_on([batch for batches in waiting.values() for batch in batches]):
                    self._send(delivery)
            elif taker in self.paths.carriers:
                self._pass_column(taker, total(waiting[taker]))
            else:
                self._pass_points(taker, waiting[taker])

    def _pass_beams(self, grillage: Grillage, loads: dict[Element, list[Loads]]) -> None:
        for node, force, moment in grillage.reactions(grillage.solve(loads)):
            line, place = node.line, node.place
            beam, share = line.piece_at(place.position).element, 1 / len(place.elements)
            for holder in place.elements:
                point = line.axes.outward((place.position, 0, 0))
                self._send((holder, Loads.single(beam, point, force * share, STEP)))
                if place.fixed:
                    self.moments[holder].append((line.axes.z, line.axes.direction, moment * share))

    def _pass_column(self, column: Element, axial: Action) -> None:
        prism, carrier = prism_of(column), self.paths.carriers[column]
        if carrier is None and not self.paths.ground.reaches(column):
            self.lost[column] += axial
        else:
            foot = (prism.axes.x, prism.axes.y, prism.bottom)
            self._send((carrier, Loads.single(column, foot, axial, prism.section.least)))

    def _pass_points(self, element: Element, batches: list[Loads]) -> None:
        base, crossing = self.outlets_of(element)
        points, values = np.concatenate([b.points for b in batches]), np.concatenate([b.values for b in batches])
        loads = Loads(element, points, values, np.zeros(len(points)))
        for level, outlets in crossing.items():
            stopped = (loads.points[:, 2] > level) & (outlets.distances(loads.points).min(axis=1) < STEP / 2)
            for delivery in outlets.deliver(element, outlets.share_points(loads.only(stopped))):
                self._send(delivery)
            loads = loads.only(~stopped)
        if not base:
            self.lost[element] += loads.total
            return
        for delivery in base.deliver(element, base.share_points(loads)):
            self._send(delivery)
        if element.kind is Kind.BEAM:
            self._note_twist(loads, base)

    def _note_twist(self, loads: Loads, outlets: Outlets) -> None:
        """A beam that stands out of the side of another, held by nothing else, twists it."""
        targets = {outlet.target for outlet in outlets.all}
        lines = {self.paths.line_of.get(target) if target else None for target in targets}
        if len(lines) == 1 and (line := lines.pop()):
            levers = line.axes.inward(loads.points)[:, 1]
            self.twists[line.pieces[0].element] += Action(*np.abs(levers @ loads.values).tolist())
