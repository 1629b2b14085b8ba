"""The shapes that a bending shop makes, and gathering bars into sets."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from rcbim.codes import Code
from rcbim.model.bars import BarSet, BarShape, Placement, Role, Vector
from rcbim.model.elements import Element
from rcbim.model.geometry import Axes
from rcbim.model.units import MM, Array, Metres, round_down

_CROWN: Metres = 2 * MM
"""A half turn is two quarter bends with this between them, since no leg may have zero length."""


@dataclass(frozen=True)
class Bar:
    role: Role
    shape: BarShape
    placement: Placement
    zone: int = 0
    spacing: Metres | None = None

    @property
    def middle(self) -> Array:
        """Between its two ends."""
        x, y, _ = np.add(self.shape.corners[0], self.shape.corners[-1]) / 2
        return np.asarray(self.placement.origin + x * np.array(self.placement.x) + y * np.array(self.placement.y))


def vector(values: Iterable[float]) -> Vector:
    x, y, z = values
    return round(float(x), 9) + 0.0, round(float(y), 9) + 0.0, round(float(z), 9) + 0.0


def through(diameter: Metres, points: Sequence[tuple[Metres, Metres]], radius: Metres) -> BarShape:
    """A flat bar through sharp corners."""
    corners = tuple(vector((round(x, 5), round(y, 5), 0)) for x, y in points)
    return _shared(BarShape(diameter, corners, (radius,) * (len(corners) - 2)))


@lru_cache(maxsize=8192)
def _shared(shape: BarShape) -> BarShape:
    """Equal shapes become one, which is measured once."""
    return shape


def bent(
    diameter: Metres,
    straights: Sequence[Metres],
    turns: Sequence[float],
    radii: Sequence[Metres],
    anchor: tuple[int, Metres, Metres],
    pitch: Sequence[float] | None = None,
) -> BarShape:
    """Straights and bends (in degrees) in turn. `anchor` is the leg that runs along +x, and where it starts.

    `pitch` lifts each corner out of the plane, in diameters, so that a closed link passes beside itself.
    """
    angles = np.radians(turns)
    tangents = np.r_[0, np.array(radii) * np.tan(np.abs(angles) / 2), 0]
    headings = np.r_[0, np.cumsum(angles)]
    leg, x, y = anchor
    headings -= headings[leg]
    steps = (np.array(straights) + tangents[:-1] + tangents[1:])[:, None] * np.c_[np.cos(headings), np.sin(headings)]
    corners = np.r_[[[0.0, 0.0]], np.cumsum(steps, axis=0)]
    corners += (x - tangents[leg], y) - corners[leg]
    lifts = 1.1 * diameter * np.array(pitch if pitch is not None else [0.0] * len(corners))
    return BarShape(diameter, tuple(map(vector, np.c_[corners, lifts].round(7))), tuple(radii))


@lru_cache(maxsize=1024)
def cadre(width: Metres, height: Metres, diameter: Metres, code: Code) -> BarShape:
    """A closed link of these outside sizes about the origin, with two 135° hooks in one corner."""
    radius, tail = code.bend_radius(diameter, link=True), code.link_tail(diameter, 135)
    across, down = (max(size - diameter - 2 * radius, _CROWN) for size in (width, height))
    # In a narrow link the tails are cut to stay inside it.
    tail = min(tail, round_down((min(across, down) + radius) * 2**0.5 - radius, 5 * MM))
    anchor = (1, -across / 2, down / 2 + radius)
    pitch = (-0.5, -0.5, -0.2, 0, 0.2, 0.5, 0.5)
    turns = (-135, -90, -90, -90, -135)
    return bent(diameter, (tail, across, down, across, down, tail), turns, [radius] * 5, anchor, pitch)


@lru_cache(maxsize=1024)
def lapped_cadre(width: Metres, height: Metres, diameter: Metres, code: Code) -> BarShape:
    """Closed by a lap over its whole top, with each end turned down along a side. Nothing of it lies inside."""
    radius = code.bend_radius(diameter, link=True)
    across, down = (max(size - diameter - 2 * radius, _CROWN) for size in (width, height))
    tail, pitch = min(code.link_tail(diameter, 90), down), (-0.55, -0.55, -0.55, -0.45, 0.45, 0.55, 0.55, 0.55)
    straights, anchor = (tail, across, down, across, down, across, tail), (1, -across / 2, down / 2 + radius)
    return bent(diameter, straights, [-90] * 6, [radius] * 6, anchor, pitch)


@lru_cache(maxsize=1024)
def epingle(length: Metres, diameter: Metres, code: Code) -> BarShape:
    """One leg along x about the origin, `length` overall, with a 180° hook round a bar at each end."""
    radius = code.bend_radius(diameter, link=True)
    leg = max(length - diameter - 2 * radius, _CROWN)
    tail = min(code.link_tail(diameter, 180), 0.45 * leg)
    anchor = (2, -leg / 2, -radius - _CROWN / 2)
    return bent(diameter, (tail, _CROWN, leg, _CROWN, tail), [90] * 4, [radius] * 4, anchor)


@lru_cache(maxsize=1024)
def etrier(length: Metres, diameter: Metres, code: Code) -> BarShape:
    """Two legs along x about the origin, closed round one bar at each end."""
    radius = code.bend_radius(diameter, link=True)
    leg, tail = max(length - diameter - 2 * radius, _CROWN), code.link_tail(diameter, 180)
    straights = (tail, _CROWN, leg, _CROWN, leg, _CROWN, tail)
    pitch = (-0.5, -0.5, -0.5, 0, 0, 0.7, 0.7, 0.7)
    return bent(diameter, straights, [90] * 6, [radius] * 6, (2, -leg / 2, -radius - _CROWN / 2), pitch)


@lru_cache(maxsize=1024)
def hoop(size: Metres, diameter: Metres, code: Code) -> BarShape:
    """A round link of this outside diameter about the origin: a turn and a quarter, with a hook at each end."""
    hook, radius = code.bend_radius(diameter, link=True), (size - diameter - _CROWN) / 2
    tail = min(code.link_tail(diameter, 135), radius / 2)
    pitch = (-0.7, -0.7, -0.6, -0.3, 0, 0.3, 0.6, 0.7, 0.7)
    anchor = (1, -_CROWN / 2, -radius - _CROWN / 2)
    return bent(
        diameter, (tail, *[_CROWN] * 6, tail), (135, *[90] * 5, 135), (hook, *[radius] * 5, hook), anchor, pitch
    )


@lru_cache(maxsize=1024)
def hooked(length: Metres, diameter: Metres, angle: int, tail: Metres, code: Code) -> BarShape:
    """A bar along x about the origin, `length` overall, turned up at both ends unless `angle` is 0."""
    if not angle:
        return through(diameter, ((-length / 2, 0), (length / 2, 0)), 0)
    radius = code.bend_radius(diameter)
    leg = length - diameter - 2 * radius
    return bent(diameter, (tail, leg, tail), (angle, angle), (radius, radius), (1, -leg / 2, 0))


@lru_cache(maxsize=4096)
def legged(length: Metres, diameter: Metres, tails: tuple[Metres, Metres], radius: Metres) -> BarShape:
    """From the origin along x, `length` overall, with a square bend towards y at each end that has a tail."""
    start, end = diameter / 2 * bool(tails[0]), length - diameter / 2 * bool(tails[1])
    points = [(start, radius + tails[0])] * bool(tails[0]) + [(start, 0.0), (end, 0.0)]
    return through(diameter, points + [(end, radius + tails[1])] * bool(tails[1]), radius)


def upright(point: Array, z: Metres, towards: Array) -> Placement:
    """For a shape whose x is up and whose y points `towards` in plan."""
    return Placement(vector((*point, z)), (0.0, 0.0, 1.0), vector((*towards / math.hypot(*towards), 0)))


def gather(bars: Iterable[tuple[Bar, Element]]) -> list[BarSet]:
    """Like bars of one host and one zone make a set."""
    sets: dict[tuple[Role, BarShape, Element, int, Metres | None], list[Placement]] = {}
    for bar, host in bars:
        sets.setdefault((bar.role, bar.shape, host, bar.zone, bar.spacing), []).append(bar.placement)
    return [
        BarSet(role, shape, tuple(at), host, zone, spacing) for (role, shape, host, zone, spacing), at in sets.items()
    ]


def host_bars(bars: Sequence[Bar], extents: dict[Element, tuple[Metres, Metres]], axis: int) -> list[BarSet]:
    """Give each bar to the element that its middle lies in, and every element at least its nearest bar."""
    middles = []
    for bar in bars:
        first, last = bar.shape.corners[0], bar.shape.corners[-1]
        along = (first[0] + last[0]) / 2 * bar.placement.x[axis] * (not bar.role.is_link)
        middles.append(bar.placement.origin[axis] + along)
    low, high = np.array(list(extents.values())).T
    distances = np.maximum(low - np.c_[middles], np.c_[middles] - high).round(6)
    return nearest_hosts(bars, list(extents), distances)


def nearest_hosts(bars: Sequence[Bar], elements: Sequence[Element], distances: Array) -> list[BarSet]:
    """`distances` is (bars, elements). Every element gets at least its nearest bar."""
    owners = distances.argmin(axis=1)
    for index in range(len(elements)):
        if index not in owners:
            spare = np.bincount(owners)[owners] > 1
            owners[np.where(spare, distances[:, index], np.inf).argmin()] = index
    return gather((bar, elements[owner]) for bar, owner in zip(bars, owners, strict=True))


def moved(bar_set: BarSet, source: Axes, target: Axes) -> BarSet:
    """The same bars, in another member's axes."""
    turn = source.rotation.T @ target.rotation
    placements = (
        Placement(vector(target.inward(source.outward(p.origin))), vector(p.x @ turn), vector(p.y @ turn))
        for p in bar_set.placements
    )
    return replace(bar_set, placements=tuple(placements))
