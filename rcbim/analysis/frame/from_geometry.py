"""A frame from the bodies of the elements."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np
import shapely

from rcbim.analysis.frame.sections import axis_of, box_rigidity, rigidity_of, wall_rigidity
from rcbim.analysis.frame.skeleton import UP, Hold, Skeleton, Stick
from rcbim.analysis.joints import Node
from rcbim.analysis.lines import Line, prism_of
from rcbim.analysis.paths import LoadPaths
from rcbim.model.elements import FOUNDATIONS, Element, Kind
from rcbim.model.geometry import TOUCH, overlap
from rcbim.model.plates import Wall
from rcbim.model.settings import Settings
from rcbim.model.units import Array, Metres

_JOINT: Metres = 0.15
_FLOOR: Metres = 0.6
_FIXED, _PINNED = np.full(6, np.inf), np.array([np.inf, np.inf, np.inf, 0, 0, np.inf])
_RESTING = np.array([1e-3, 1e-3, np.inf, 0, 0, 0])
"""On masonry or on a slab, which are not checked for any push."""


def skeleton_of(paths: LoadPaths, walls: Collection[Wall], settings: Settings) -> Skeleton:
    skeleton = Skeleton()
    _add_walls(skeleton, paths, walls)
    for column in paths.carriers:
        _add_column(skeleton, column, paths)
    for line, nodes in paths.nodes.items():
        _add_line(skeleton, line, nodes)
    for column, carrier in paths.carriers.items():
        stick = skeleton.sticks[column][0]
        if carrier is not None and carrier in skeleton.sticks:
            skeleton.join(stick.sites[0.0], skeleton.site(carrier, stick.ends[0]))
        elif carrier or paths.ground.reaches(column):
            founded = carrier is None or carrier.kind in FOUNDATIONS or carrier in paths.on_ground
            fixed = settings.column_bases == "fixed" and founded
            skeleton.holds.append(Hold(stick.sites[0.0], _FIXED if fixed else _PINNED, column, carrier))
    for nodes in paths.nodes.values():
        for node in nodes:
            _connect(skeleton, node)
    _add_loose_sticks(skeleton, paths)
    return skeleton


def _add_walls(skeleton: Skeleton, paths: LoadPaths, walls: Collection[Wall]) -> None:
    """Each that runs down to the ground is a column on its axis. Walls that meet are one body at each floor."""
    for wall in sorted(walls, key=lambda wall: wall.axes.z):
        founded = wall.base is None or wall.base.kind in FOUNDATIONS or wall.base in paths.on_ground
        under = [
            e
            for e in paths.building.neighbours.around(wall.element, 0.5)
            if e.kind is Kind.WALL and e in skeleton.sticks
        ]
        touching = [e for e in under if e.solid.footprint.distance(wall.element.solid.footprint) <= TOUCH]
        below = [e for e in touching if e.solid.top < wall.axes.z + _FLOOR]
        if (not founded and wall.base not in skeleton.sticks) or wall.elevation.bounds[3] < 1.0:
            continue
        (left, _, right, top), solid = wall.elevation.bounds, wall.elevation.area / wall.elevation.envelope.area
        ends = wall.axes.outward([((left + right) / 2, 0, z) for z in (0, top)])
        rigidity = wall_rigidity(wall.element, wall.thickness * solid**2, right - left)
        stick = skeleton.add(Stick(wall.element, ends, wall.axes.rotation[:, 0], rigidity, _FLOOR))
        if founded:
            skeleton.holds.append(Hold(stick.sites[0.0], _FIXED, wall.element, wall.base))
        for other in below if not founded else ():
            skeleton.join(stick.sites[0.0], skeleton.site(other, ends[0]))
        for other in (e for e in touching if overlap(e.heights, wall.element.heights) > 1.0):
            for z in (*wall.floors, top):
                if (place := ends[0] + UP * z)[2] < other.solid.top + _FLOOR:
                    skeleton.join(skeleton.site(stick, place), skeleton.site(other, place))


def _add_column(skeleton: Skeleton, column: Element, paths: LoadPaths) -> None:
    prism, carrier = prism_of(column), paths.carriers[column]
    foot = max(prism.bottom, carrier.solid.top) if carrier and carrier.kind in FOUNDATIONS else prism.bottom
    ends = np.array([(prism.axes.x, prism.axes.y, z) for z in (min(foot, prism.top - 0.01), prism.top)])
    up = prism.axes.rotation[:, 0]
    skeleton.add(Stick(column, ends, up, rigidity_of(column, ends, up), _JOINT))


def _add_line(skeleton: Skeleton, line: Line, nodes: list[Node]) -> None:
    """At the level of its top, so that the floor does not put axial load in it."""
    first, last = nodes[0].place, nodes[-1].place
    start = first.position if line.start > first.start - _JOINT else line.start
    end = last.position if line.end < last.end + _JOINT else line.end
    edges = np.maximum.accumulate([start, *(min((a.end + b.start) / 2, end) for a, b in pairwise(line.pieces)), end])
    sticks = []
    for piece, (left, right) in zip(line.pieces, pairwise(edges), strict=True):
        element, prism = piece.element, prism_of(piece.element)
        ends = line.axes.outward([(left, 0, 0), (max(right, left + 0.02), 0, 0)])
        web = box_rigidity(element, prism.section.size_y, line.axes.z - prism.bottom)
        sticks.append(
            skeleton.add(
                Stick(element, ends, UP, web if element.is_concrete else rigidity_of(element, ends, UP), _JOINT)
            )
        )
    for before, after in pairwise(sticks):
        skeleton.join(before.sites[before.length], after.sites[0.0])


def _connect(skeleton: Skeleton, node: Node) -> None:
    def at(node: Node) -> tuple[Element, Array]:
        return node.line.piece_at(node.place.position).element, node.line.axes.outward((node.place.position, 0, 0))

    beam, place = at(node)
    site, stick = skeleton.site(beam, place), skeleton.sticks[beam][0]
    skeleton.join(site, *(skeleton.site(*at(other)) for other in node.meets))
    for holder in node.place.elements if node.rigid else ():
        if holder not in skeleton.sticks:
            stiffness = _FIXED if node.place.fixed else _PINNED if holder.kind in FOUNDATIONS else _RESTING
            skeleton.holds.append(Hold(site, stiffness, beam, holder))
            break
        skeleton.join(site, skeleton.site(holder, place))
        if holder.kind is Kind.WALL and abs(skeleton.sticks[holder][0].up @ stick.way) < 0.7 and not node.place.fixed:
            # A wall does not clamp a beam that ends square to it.
            for end, (x, limit) in enumerate(((0.0, node.line.start), (stick.length, node.line.end))):
                if stick.sites[x] == site and abs(node.place.position - limit) < _FLOOR:
                    stick.springs[end, 4] = 0.0


def _add_loose_sticks(skeleton: Skeleton, paths: LoadPaths) -> None:
    """Rafters, braces and purlins, from those that touch the frame outward."""
    near, kinds = paths.building.neighbours, (Kind.BEAM, Kind.COLUMN, Kind.OTHER)
    free = [e for e in near.elements if e.kind in kinds and e not in skeleton.sticks and e.twin_of is None]
    axes = {
        e: ends
        for e in free
        if e.material.family in ("concrete", "steel", "timber") and (ends := axis_of(e)) is not None
    }
    while axes:
        count = len(axes)
        for element, ends in list(axes.items()):
            others = [e for e in near.around(element) if e in skeleton.sticks and _touch(element, e)]
            if not others:
                continue
            up = UP if abs(ends[1, 2] - ends[0, 2]) < 0.99 * np.linalg.norm(ends[1] - ends[0]) else np.eye(3)[0]
            stick = skeleton.add(Stick(element, axes.pop(element), up, rigidity_of(element, ends, up), _JOINT))
            for other in others:
                place = min((_nearest(stick, each) for each in skeleton.sticks[other]), key=stick.distance)
                skeleton.join(skeleton.site(stick, place), skeleton.site(other, place))
            for end, x in zip(ends, (0.0, stick.length), strict=True):
                firm = (
                    e for e in near.within(shapely.Point(end[:2]), end[2], end[2], 0.25) if e not in skeleton.sticks
                )
                for holder in [e for e in firm if e in paths.walls or e.kind in FOUNDATIONS][:1]:
                    stiffness = _PINNED if holder.kind in FOUNDATIONS else _RESTING
                    skeleton.holds.append(Hold(stick.sites[x], stiffness, element, holder))
        if len(axes) == count:
            return


def _touch(first: Element, second: Element) -> bool:
    return not first.solid.contact(second.solid, 2 * TOUCH).is_empty


def _nearest(stick: Stick, other: Stick) -> Array:
    """The point of the other that is nearest to it."""
    place = stick.ends.mean(axis=0)
    for _ in range(30):
        place = other.ends[0] + other.way * other.along(stick.ends[0] + stick.way * stick.along(place))
    return np.asarray(place)
