"""Floor plans that show which member takes which part of a slab."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from markupsafe import Markup

from rcbim.model.elements import Building, Element, Kind
from rcbim.model.geometry import group_by_level, union
from rcbim.model.takedown import Takedown
from rcbim.reports.note import svg
from rcbim.reports.phrases import Phrases

_SIZE = (175.0, 200.0)
_TINTS = 6


def tributary_plans(
    building: Building, takedown: Takedown, labels: dict[Element, str], say: Phrases
) -> Iterator[tuple[str, Markup]]:
    slabs = [slab for slab, zones in takedown.tributaries.items() if zones and slab in labels]
    for level in group_by_level(slabs, lambda slab: slab.solid.top):
        shares = defaultdict[Element | None, list[shapely.Geometry]](list)
        for zone in (zone for slab in level for zone in takedown.tributaries[slab]):
            for support in dict.fromkeys(zone.supports):
                cells = zone.cells[[each is support for each in zone.supports]]
                shares[support].append(shapely.union_all(cells) & zone.zone)
        title = say.words.say("level", level=say.words.number(level[0].solid.top + building.datum, 2, signed=True))
        yield title, _plan({support: union(parts) for support, parts in shares.items()}, building, labels, say)


def _tints(plans: list[shapely.Geometry]) -> list[int]:
    """Each takes the tint that the fewest of its neighbours have."""
    tints, tree = np.full(len(plans), _TINTS), shapely.STRtree(plans)
    for index, plan in enumerate(plans):
        used = np.bincount(tints[tree.query(plan, "dwithin", distance=0.01)], minlength=_TINTS)
        tints[index] = used[:_TINTS].argmin()
    return list(tints.tolist())


def _plan(
    shares: dict[Element | None, shapely.Geometry], building: Building, labels: dict[Element, str], say: Phrases
) -> Markup:
    turned = {support: building.upright.plan_outward(plan) for support, plan in shares.items() if plan.area > 1e-3}
    bounds = np.reshape(shapely.total_bounds([*turned.values()] or [shapely.box(0, 0, 1, 1)]), (2, 2))
    scale = min(*(_SIZE / (bounds[1] - bounds[0])), 20.0)

    def on_paper(plan: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(plan, lambda points: (points - bounds[0]) * scale).simplify(0.25)

    parts, names, taken = [], [], list[shapely.Geometry]()
    for tint, (support, plan) in zip(_tints([*turned.values()]), turned.items(), strict=True):
        parts.append(svg.area(f"tint t{tint}", drawn := on_paper(plan)))
        name = (labels.get(support) or f"#{support.step_id}") if support else say["ground"]
        x, y = max(shapely.get_parts(drawn), key=lambda part: part.area).centroid.coords[0] if drawn.area else (0, 0)
        box = shapely.box(x - 6, y - 3, x + 6, y + 3)
        if drawn.area > 60 and not shapely.intersects(box, taken).any():
            taken.append(box)
            names += [svg.text(name, x, y + 1.5), svg.text(f"{say.number(plan.area)} m²", x, y - 1.5)]
    for support in filter(None, turned):
        style = "post" if support.kind is Kind.COLUMN else "support"
        parts.append(svg.area(style, on_paper(building.upright.plan_outward(support.solid.footprint))))
    return svg.figure([*parts, *names], (0, 0, *(bounds[1] - bounds[0]) * scale))
