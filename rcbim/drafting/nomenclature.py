"""A sheet's bar list, with a dimensioned sketch of each shape."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rcbim.drafting.canvas import LINE, Canvas, paragraph
from rcbim.drafting.wording import Words
from rcbim.model.bars import BarShape, Role
from rcbim.model.schedule import MarkTotal
from rcbim.model.units import mm

WIDTH = 130.0
_COLUMNS = {"mark": 14, "count": 11, "bar": 13, "shape": 64, "length": 14, "mass": 14}
_ROW = 9.0
_SMALL = 2.0


def table_height(rows: int) -> float:
    """With its heading and its totals."""
    return 12 + _ROW * rows + 6 * LINE


def nomenclature(totals: Sequence[MarkTotal], volume: float, words: Words, columns: int = 1) -> Canvas:
    """Its last column starts at x = 0."""
    canvas, rows = Canvas(), -(-len(totals) // columns)
    for column in range(columns):
        canvas.add(_table(totals[column * rows : (column + 1) * rows], words), (column + 1 - columns) * WIDTH)
    canvas.add(_footer(totals, volume, words), 2, -12 - _ROW * rows - 0.8 * LINE)
    return canvas


def _table(totals: Sequence[MarkTotal], words: Words) -> Canvas:
    canvas = Canvas()
    edges = np.cumsum([0, *_COLUMNS.values()]) * WIDTH / sum(_COLUMNS.values())
    middles = dict(zip(_COLUMNS, (edges[:-1] + edges[1:]) / 2, strict=True))
    canvas.text(words["table"]["title"], WIDTH / 2, -3, 0.5)
    for name, x in middles.items():
        canvas.text(words["table"][name], x, -9, 0.5)
    rules = [0.0, -6.0, *(-12 - _ROW * i for i in range(len(totals) + 1))]
    for total, top in zip(totals, rules[2:], strict=False):
        y, size = top - _ROW / 2, mm(total.shape.diameter)
        canvas.mark(total.mark, "", 1, y)
        if not total.conforming:
            canvas.text(words["short_stamp"], 8, y, layer="stamp")
        cells = {
            "count": str(total.count),
            "bar": f"HA{size}",
            "length": words.number(total.shape.cut_length, 2),
            "mass": words.number(total.mass_kg, 1),
        }
        for name, text in cells.items():
            canvas.text(text, middles[name], y, 0.5)
        canvas.add(_sketch(total.shape, next(iter(total.roles)), words), middles["shape"], y)
    for y in rules:
        canvas.line("table", [(0, y), (WIDTH, y)])
    for x in edges:
        canvas.line("table", [(x, 0 if x in edges[[0, -1]] else -6), (x, rules[-1])])

    return canvas


def _footer(totals: Sequence[MarkTotal], volume: float, words: Words) -> Canvas:
    by_size: dict[int, float] = defaultdict(float)
    for total in totals:
        by_size[mm(total.shape.diameter)] += total.mass_kg
    steel = sum(by_size.values())
    sizes = [f"HA{size} {words.number(mass, 1)} kg" for size, mass in sorted(by_size.items())]
    figures = {
        "steel": words.number(steel, 1),
        "volume": words.number(volume, 2),
        "ratio": f"{steel / (volume or 1):.0f}",
    }
    return paragraph(
        [
            *(" ; ".join(sizes[i : i + 3]) for i in range(0, len(sizes), 3)),
            words.say("totals" if volume else "steel_total", **figures),
            words["mandrels"],
            words["set_aside"],
        ]
    )


def _is_plain(shape: BarShape) -> bool:
    """One long leg with a hook at either end, and perhaps a crank."""
    inner = range(1, len(shape.turns))
    longest = int(np.argmax(shape.outside_lengths))
    return all(i == longest or min(abs(shape.turns[i - 1]), abs(shape.turns[i])) < 15 for i in inner)


@lru_cache(maxsize=4096)
def _sketch(shape: BarShape, role: Role, words: Words) -> Canvas:
    """Not to scale, about the origin. Lengths are outside dimensions."""
    canvas, legs = Canvas(), shape.outside_lengths

    def figure(length: float) -> str:
        return words.number(round(mm(length) / 5) / 2)

    def label(text: str, x: float, y: float, align: float) -> None:
        canvas.text(text, x, y, align, _SMALL)

    if role.is_link:
        points = shape.polyline[:, :2] - (shape.polyline[:, :2].min(axis=0) + shape.polyline[:, :2].max(axis=0)) / 2
        extent = np.ptp(points, axis=0)
        size = {Role.CADRE: (11, 6.5), Role.HOOP: (6.5, 6.5)}.get(role, (14, 2.5))
        canvas.line("links", points / extent * size - (22, 0))
        outside = extent + shape.diameter
        sizes = {Role.CADRE: f"{figure(legs[1])} × {figure(legs[2])}", Role.HOOP: f"Ø {figure(outside[0])}"}
        angle = abs(shape.turns[0]) if role in sizes else 180
        hook = f"{angle}° + {figure(float(np.linalg.norm(np.subtract(*shape.legs[0]))))}"
        label(f"{sizes.get(role, figure(outside[0]))}  ({hook})", -13, 0, 0)
        return canvas

    if len(legs) > 2 and not _is_plain(shape):
        points = np.array(shape.corners)[:, :2]
        points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) / (np.ptp(points, axis=0) / (15, 6.5)).max()
        canvas.line("bars", points - (22, 0))
        label(" / ".join(map(figure, legs)), -13, 1.7, 0)
        label(" / ".join(f"{turn}°" for turn in shape.turns), -13, -1.7, 0)
        return canvas
    # Each leg is drawn at a fixed size and in its true direction; a crank is made steep enough to see.
    main = int(np.argmax(legs))
    headings = np.radians(np.r_[0, np.cumsum([turn * 5 if abs(turn) < 15 else turn for turn in shape.turns])])
    headings -= headings[main]
    along = np.abs(np.sin(headings)) < 0.1
    lengths = np.where(along, 11.0, 4.0)
    lengths[main] = 42 - sum(lengths[i] * max(np.cos(headings[i]), 0) for i in range(len(legs)) if i != main)
    points = np.r_[[[0, 0]], np.cumsum(lengths[:, None] * np.c_[np.cos(headings), np.sin(headings)], axis=0)]
    if points[:, 1].mean() < points[main, 1] - 1e-6:
        points[:, 1] *= -1
    points -= (points[:, 0].min() + points[:, 0].max()) / 2, points[:, 1].min() + 3.2
    canvas.line("bars", points)
    for i, (length, turn) in enumerate(zip(legs, (*shape.turns, 0), strict=True)):
        x, y = (points[i] + points[i + 1]) / 2
        if along[i]:
            # A short leg's figure stands at its outer end, clear of the crank's.
            label(figure(length), x if i == main else x + np.sign(x) * 3.5, y + 1.9, 0.5)
        elif i in (0, len(legs) - 1):
            angle = abs(turn or shape.turns[-1])
            side = 1 if x > 0 else -1
            label(figure(length), side * 22, 1.6 * (angle != 90), side < 0)
            if angle != 90:
                label(f"{angle}°", side * 22, -1.6, side < 0)
        else:
            offset = length * np.sin(np.radians(abs(turn)))
            label(f"{figure(length)}/{figure(offset)}", x, 2.7, 0.5)
    return canvas
