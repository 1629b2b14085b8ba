"""Beam lines that meet, solved together over non-settling supports, with imposed load patterned by span."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rcbim.analysis.envelopes import pattern
from rcbim.analysis.joints import Node, Nodes
from rcbim.analysis.lines import Line, connected_groups, prism_of
from rcbim.analysis.loads import Loads
from rcbim.analysis.stiffness import Frame, Patches, Solution
from rcbim.model.elements import Element
from rcbim.model.members import Action
from rcbim.model.units import Array, Metres, steps_to_cover

_STATION_STEP: Metres = 0.05
_SHORTEST: Metres = 0.02


@dataclass(frozen=True)
class LineForces:
    """Each row is G, Q_max and Q_min. A node has two stations, one on each side."""

    x: Array
    shear: Array
    moment: Array
    lift: dict[Node, Action]
    """The upward force on the line at each node."""


class Grillage:
    def __init__(self, lines: list[Line], nodes: Nodes) -> None:
        self.lines, self.nodes = lines, {line: nodes[line] for line in lines}
        self._points = {line: self._points_of(line) for line in lines}
        firsts = np.cumsum([0, *(len(points) for points in self._points.values())]).tolist()
        self._first_point = dict(zip(lines, firsts, strict=False))
        self._first_bar = {line: self._first_point[line] - i for i, line in enumerate(lines)}

        every_node = [node for line in lines for node in nodes[line]]
        shared = [(self._point(node), self._point(other)) for node in every_node for other in node.meets]
        self._deflection = np.zeros(firsts[-1], dtype=int)
        for freedom, group in enumerate(connected_groups(firsts[-1], shared)):
            self._deflection[group] = freedom
        self._rotation = self._deflection.max() + 1 + np.arange(firsts[-1])
        held = np.zeros(self._rotation[-1] + 1, dtype=bool)
        for node in every_node:
            held[self._deflection[self._point(node)]] |= node.rigid
            held[self._rotation[self._point(node)]] = node.place.fixed

        lengths, rigidities, freedoms = [], [], []
        for line, points in self._points.items():
            for i, (start, end) in enumerate(pairwise(points), self._first_point[line]):
                lengths.append(end - start)
                rigidities.append(_rigidity(line, (start + end) / 2))
                freedoms.append([table[point] for point in (i, i + 1) for table in (self._deflection, self._rotation)])
        self._frame = Frame(np.array(lengths), np.array(rigidities), np.array(freedoms), held)

    def solve(self, loads: dict[Element, list[Loads]]) -> Solution:
        """Case 0 is G. Each stretch between nodes then has a case for its imposed load, and one for any relief."""
        rows = []
        for line, points in self._points.items():
            batches = [batch for piece in line.pieces for batch in loads.get(piece.element, ())]
            if not batches:
                continue
            values = np.concatenate([batch.values for batch in batches])
            half = np.concatenate([batch.spreads for batch in batches]).clip(_SHORTEST, points[-1] - points[0]) / 2
            x = line.axes.inward(np.concatenate([batch.points for batch in batches]))[:, 0]
            x = x.clip(points[0] + half, points[-1] - half)
            for bar, (left, right) in enumerate(pairwise(points), self._first_bar[line]):
                start, end = np.maximum(x - half, left), np.minimum(x + half, right)
                for part in range(3):
                    on = (end - start > 1e-9) & (values[:, part] != 0)
                    force = (values[:, part] * (end - start) / (2 * half))[on]
                    case = np.full(len(force), 2 * bar + part if part else 0)
                    rows.append(
                        np.column_stack([np.full(len(force), bar), start[on] - left, end[on] - left, force, case])
                    )
        bars, starts, ends, forces, cases = np.concatenate([np.zeros((0, 5)), *rows]).T
        used = np.union1d([0], cases)
        return self._frame.solve(
            Patches(bars.astype(int), starts, ends, forces, np.searchsorted(used, np.asarray(cases)), len(used))
        )

    def reactions(self, solution: Solution) -> Iterator[tuple[Node, Action, Action]]:
        """At each rigid support, the force and the moment; the moment is positive for load on the side of +x."""
        rigid = [node for line in self.lines for node in self.nodes[line] if node.rigid]
        freedoms = [self._deflection[self._point(node)] for node in rigid]
        sharing = np.bincount(freedoms)
        for node, freedom in zip(rigid, freedoms, strict=True):
            force = pattern(solution.reactions[freedom]) / sharing[freedom]
            moment = pattern(solution.reactions[self._rotation[self._point(node)]])
            yield node, Action(*force.tolist()), Action(*moment.tolist())

    def forces(self, line: Line, solution: Solution) -> LineForces:
        points, first = self._points[line], self._first_bar[line]
        faces = [face for node in self.nodes[line] for face in (node.place.start, node.place.end)]
        stations, shears, moments = [], [], []
        for bar, (left, right) in enumerate(pairwise(points), first):
            even = np.linspace(left, right, 2 * steps_to_cover(right - left, 2 * _STATION_STEP) + 1)
            x = np.union1d(even.round(6), [face for face in faces if left < face < right])
            shear, moment = solution.internal_forces(bar, x - left)
            stations.append(x)
            shears.append(pattern(shear))
            moments.append(pattern(moment))
        ends = solution.end_forces[first : first + len(points) - 1]
        lift = np.pad(ends[:, 0], ((0, 1), (0, 0))) + np.pad(ends[:, 2], ((1, 0), (0, 0)))
        at_nodes = {n: Action(*pattern(lift[self._point(n) - self._first_point[line]])) for n in self.nodes[line]}
        return LineForces(np.concatenate(stations), np.concatenate(shears), np.concatenate(moments), at_nodes)

    def _points_of(self, line: Line) -> Array:
        points = sorted({node.place.position for node in self.nodes[line]})
        # Changes of section and free ends are points too.
        ends = [line.start, line.end, *((a.end + b.start) / 2 for a, b in pairwise(line.pieces))]
        for i, x in enumerate(ends):
            inside = points[0] < x < points[-1]
            if min(abs(x - point) for point in points) > (0.4 if i > 1 else _SHORTEST) and (i > 1 or not inside):
                points = sorted([*points, x])
        return np.array(points if len(points) > 1 else [points[0], points[0] + _SHORTEST])

    def _point(self, node: Node) -> int:
        return self._first_point[node.line] + int(np.abs(self._points[node.line] - node.place.position).argmin())


def _rigidity(line: Line, x: Metres) -> float:
    """EI of the plain web. A steel profile counts for the share of its box that it fills."""
    element = line.piece_at(x).element
    prism = prism_of(element)
    fill = 1.0 if element.is_concrete else element.solid.volume / (prism.section.area * prism.height)
    return element.material.modulus * fill * prism.section.size_y * (line.axes.z - prism.bottom) ** 3 / 12
