"""Beams of L or T section: the web is designed, and each wing is tied into it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from rcbim.codes import Code
from rcbim.detailing import shapes
from rcbim.detailing.lanes import Chord, Layer, spread
from rcbim.detailing.shapes import Bar, vector
from rcbim.model.bars import DIAMETERS, Placement, Role
from rcbim.model.concrete import Concrete
from rcbim.model.geometry import polygons
from rcbim.model.members import Flange, Span
from rcbim.model.units import CM, Metres, round_down

_NARROWEST_WEB: Metres = 0.12
_PITCH: Metres = 0.2
Wing = tuple[Metres, Metres, Metres, Metres]
"""The bounds, in y and z, of a part that is wider than the web."""


def split_section(span: Span, concrete: Concrete, code: Code) -> tuple[Span, list[Wing]] | None:
    """If it has one section all along, in which one web runs the whole height."""
    box = shapely.box(span.offset - span.width / 2, -span.height, span.offset + span.width / 2, 0)
    cuts = [concrete.cut(0, span.start + share * span.length) & box for share in (0.5, 0.1, 0.3, 0.7, 0.9)]
    gaps = [gap for gap in polygons(box - cuts[0]) if gap.area > 1e-3]
    if not gaps or any((cut ^ cuts[0]).area > 0.03 * box.area for cut in cuts):
        return None
    webs = polygons(box - shapely.union_all([shapely.box(gap.bounds[0], -9, gap.bounds[2], 9) for gap in gaps]))
    if len(webs) != 1 or (width := round(webs[0].bounds[2] - webs[0].bounds[0], 4)) < _NARROWEST_WEB:
        return None
    parts = [part.bounds for part in polygons(cuts[0] - webs[0]) if part.area > 0.9 * part.envelope.area > 1e-3]
    wings: dict[tuple[Metres, Metres], Wing] = {}
    for left, bottom, right, top in parts:
        key = round(bottom, 2), round(top, 2)
        low, _, high, _ = wings.get(key, webs[0].bounds)
        wings[key] = min(low, left), bottom, max(high, right), top
    web = replace(span, width=width, offset=round(webs[0].centroid.x, 4))
    for left, bottom, right, top in wings.values():
        if top > -0.005 and not span.is_cantilever and not span.flange:
            widest = code.flange_overhang(span.length, 2, span.length)
            overhangs = min(webs[0].bounds[0] - left, widest), min(right - webs[0].bounds[2], widest)
            web = replace(web, flange=Flange(overhangs, top - bottom))
    return web, list(wings.values())


def wing_bars(span: Span, zone: int, wing: Wing, code: Code) -> Iterator[Bar]:
    """A link through the web and round the wing, with bars in the corners that the web does not fill."""
    left, bottom, right, top = wing
    link, size = DIAMETERS[1], DIAMETERS[2]
    width, height = (round_down(side - 2 * code.cover, CM) for side in (right - left, top - bottom))
    if height < 5 * link:
        return
    closed, middle = height > 8 * link, np.array([left + right, bottom + top]) / 2
    shape = shapes.cadre(width, height, link, code) if closed else shapes.etrier(width, link, code)
    for x in spread(span.start + code.cover, span.end - code.cover, _PITCH):
        yield Bar(Role.CADRE, shape, Placement(vector((x, *middle)), (0, 1, 0), (0, 0, 1)), zone, _PITCH)
    inside = height / 2 - link - size / 2
    for side in (-1, 1):
        y = float(middle[0] + side * (width / 2 - 3 * link))
        for z in middle[1] + np.array([-inside, inside] if closed else [0.0]):
            if abs(y - span.offset) > span.width / 2:
                chord = Chord(round(y, 4), span.start + code.cover, span.end - code.cover)
                yield from Layer(Role.SKIN, size, 0, 1, z, code, zone).bars(chord)
