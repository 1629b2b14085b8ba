"""The note's figures. They are drawn in millimetres, and coloured by the style sheet."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from markupsafe import Markup, escape

from rcbim.drafting.canvas import Canvas
from rcbim.drafting.page import dimension_parts
from rcbim.drafting.wording import Words
from rcbim.model.members import BeamLine
from rcbim.model.outcomes import Cage
from rcbim.model.units import KN, Array
from rcbim.reports.phrases import Phrases

_WIDTH, _HEIGHT = 110.0, 30.0


def path(style: str, lines: Iterable[Array], closed: bool = False) -> str:
    """With y up."""
    points = (" ".join(f"{x:g},{y:g}" for x, y in ((line * (1, -1)).round(1) + 0.0).tolist()) for line in lines)
    return f'<path class="{style}" d="{"".join(f"M{each}" + "z" * closed for each in points if each)}"/>'


def area(style: str, plan: shapely.Geometry) -> str:
    return path(style, map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(plan))), closed=True)


def text(words: str, x: float, y: float, align: float = 0.5, upright: bool = False) -> str:
    place = f'transform="translate({x:.1f},{-y:.1f})rotate(-90)"' if upright else f'x="{x:.1f}" y="{-y:.1f}"'
    return f'<text class="{("l", "c", "r")[round(2 * align)]}" {place}>{escape(words)}</text>'


def figure(parts: Iterable[str], box: Sequence[float]) -> Markup:
    left, bottom, right, top = np.add(box, (-2, -2, 2, 2))
    view = f"{left:.1f} {-top:.1f} {right - left:.1f} {top - bottom:.1f}"
    return Markup(f'<svg viewBox="{view}" width="{right - left:.0f}mm">{"".join(parts)}</svg>')


def of_canvas(canvas: Canvas, words: Words) -> Markup:
    shapes = [part for s in canvas.shapes for part in (dimension_parts(s, words) if s.kind == "dimension" else [s])]
    parts = [
        path(layer, (shape.outline() for shape in shapes if shape.kind == "line" and shape.layer == layer))
        for layer in dict.fromkeys(shape.layer for shape in shapes if shape.kind == "line")
    ]
    for shape, (x, y) in ((shape, shape.points[0]) for shape in shapes if shape.kind != "line"):
        circle = f'<circle class="{shape.kind}" cx="{x:.1f}" cy="{-y:.1f}" r="{shape.size:.2f}"/>'
        parts.append(text(shape.text, x, y, shape.align, shape.upright) if shape.kind == "text" else circle)
    return figure(parts, canvas.box)


def diagrams(line: BeamLine, cage: Cage | None, say: Phrases) -> list[Markup]:
    """The ultimate moments, drawn on the side in tension, and the shear; each against what the bars resist."""
    forces, spans = line.forces.uls, line.spans
    moments = [np.c_[forces.x, -forces.sagging], np.c_[forces.x, forces.hogging]]
    resisted = [each.T * (1, -1) for each in cage.moments] if cage else []
    steps = [
        np.c_[np.repeat(np.r_[span.start, chain.positions, span.end], 2)[1:-1], np.repeat(chain.resistances, 2)]
        for span, chain in zip(spans, cage.chains if cage else (), strict=False)
    ]
    return [
        _diagram(line, moments, resisted, say["moment"], say),
        _diagram(line, [np.c_[forces.x, forces.shear]], steps, say["shear"], say),
    ]


def _diagram(line: BeamLine, demands: list[Array], capacities: list[Array], title: str, say: Phrases) -> Markup:
    points = np.concatenate([*demands, *capacities, [(line.spans[0].start, 0.0)]])
    scale = np.array([_WIDTH, _HEIGHT]) / np.maximum(np.ptp(points, axis=0), 1e-6)
    (left, bottom), (right, top) = points.min(axis=0) * scale, points.max(axis=0) * scale

    def drawn(lines: Iterable[Array]) -> list[Array]:
        simple = (shapely.LineString(each * scale).simplify(0.1) for each in lines if len(each) > 1)
        return list(map(shapely.get_coordinates, simple))

    supports = {support.position for span in line.spans for support in (span.left, span.right) if support}
    parts = [
        path("demand", drawn(np.r_[[(each[0, 0], 0)], each, [(each[-1, 0], 0)]] for each in demands)),
        path("capacity", drawn(capacities)),
        path("context", (np.array([(x * scale[0], bottom), (x * scale[0], top)]) for x in sorted(supports))),
        text(title, left, top + 7, 0),
    ]
    for x, value in (each[np.abs(each[:, 1]).argmax()] for each in demands):
        at = float(np.clip(x * scale[0], left + 5, right - 5)), value * scale[1] + np.copysign(2, value)
        parts += [text(say.number(abs(value) / KN), *at)] if abs(value) > 1e-5 else []
    return figure(parts, (left, bottom - 3, right, top + 8))
