"""A drawing as plain shapes in millimetres of paper, which can be measured and placed before it is DXF."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcbim.model.units import Array

TEXT = 2.5
LINE = 1.8 * TEXT
MARK_RADIUS = 2.9
FIGURE_GAP = 0.7
"""Between a dimension's line and its figure."""
_MARK_INDENT = 2 * MARK_RADIUS + 1.5

_RING = np.c_[np.cos(np.linspace(0, math.tau, 25)), np.sin(np.linspace(0, math.tau, 25))]

Box = tuple[float, float, float, float]


@lru_cache(maxsize=16384)
def text_width(text: str, height: float = TEXT) -> float:
    """Of Arial, slightly over. An estimate gives the same sheet on every machine, whatever fonts it has."""
    narrow, wide = " .,:;'!|()-/ijltfrI", "mwMW%@"
    widths = (
        0.44 if c in narrow else 1.25 if c in wide else 1.45 if c > "\u2e80" else 1.0 if c.isupper() else 0.8
        for c in text
    )
    return height * sum(widths)


def wrap(text: str, width: float, height: float = TEXT) -> list[str]:
    lines, used = [""], 0.0
    for word in text.split(" "):
        used += text_width(f" {word}" if lines[-1] else word, height)
        if lines[-1] and used > width:
            lines.append("")
            used = text_width(word, height)
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines


def shorten(text: str, width: float, height: float = TEXT) -> str:
    while text_width(text, height) > width and len(text) > 4:
        text = text[:-4] + "..."
    return text


class Shape(NamedTuple):
    """A `line`, `text`, `circle`, `dot` or `dimension`.

    A line has a bulge at each point. A dimension's points are its two ends, a point on its line and the
    middle of its figure.
    """

    kind: str
    layer: str
    points: Array
    size: float = 0.0
    """A radius, a text height, or a dimension's scale."""
    text: str = ""
    align: float = 0.0
    """0 for the left of a text, 0.5 for its middle, 1 for its right."""
    upright: bool = False
    bulges: Sequence[float] = ()

    @property
    def figure(self) -> "Shape":
        """The text of a dimension."""
        length = abs(self.points[1] - self.points[0])[int(self.upright)] * self.size / 10
        text = self.text or f"{round(length, 1):g}"
        return Shape("text", self.layer, self.points[3:], TEXT, text, 0.5, self.upright)

    def outline(self) -> Array:
        """Of a line, a circle or a dot, with arcs as chords."""
        if self.kind != "line":
            return np.asarray(self.points + self.size * _RING)
        parts = [self.points[:1]]
        for start, end, bulge in zip(self.points, self.points[1:], self.bulges, strict=False):
            turns = 4 * math.atan(bulge) * np.linspace(0.125, 1, 8)
            chord = complex(*(end - start)) * (np.expm1(1j * turns) / np.expm1(1j * turns[-1]) if bulge else np.ones(1))
            parts.append(start + np.c_[chord.real, chord.imag])
        return np.concatenate(parts) if self.bulges else self.points

    def box(self) -> Box:
        (left, right), (bottom, top) = ((min(values), max(values)) for values in self.points.T.tolist())
        if self.kind == "text":
            width, half = text_width(self.text, self.size), 0.65 * self.size
            before, after = self.align * width, (1 - self.align) * width
            if self.upright:
                return left - half, bottom - before, right + half, top + after
            return left - before, bottom - half, right + after, top + half
        margin = 1.2 * TEXT if self.kind == "dimension" else self.size
        return left - margin, bottom - margin, right + margin, top + margin


class _Group(NamedTuple):
    items: Sequence["Shape | _Group"]
    x: float
    y: float


def _flattened(items: Iterable[Shape | _Group], x: float, y: float, found: list[Shape]) -> list[Shape]:
    shift = np.array([x, y])
    for item in items:
        if isinstance(item, _Group):
            _flattened(item.items, x + item.x, y + item.y, found)
        else:
            found.append(Shape(item.kind, item.layer, item.points + shift, *item[3:]) if x or y else item)
    return found


@dataclass
class Canvas:
    _items: list[Shape | _Group] = field(default_factory=list)
    """They are only ever added to. Another canvas is held whole, and moved only when its shapes are asked for."""
    _box: Box = (math.inf, math.inf, -math.inf, -math.inf)
    _measured: int = 0

    @property
    def shapes(self) -> list[Shape]:
        return _flattened(self._items, 0.0, 0.0, [])

    @property
    def is_empty(self) -> bool:
        return not self._items

    @property
    def box(self) -> Box:
        self._take_in()
        return self._box if self._items else (0.0, 0.0, 0.0, 0.0)

    def since(self, seen: int) -> tuple[list[Shape], int]:
        """The shapes added since the count that this last returned."""
        return _flattened(self._items[seen:], 0.0, 0.0, []), len(self._items)

    def _take_in(self, *others: Box) -> None:
        if boxes := [*others, *(item.box() for item in self._items[self._measured :] if isinstance(item, Shape))]:
            lefts, bottoms, rights, tops = zip(self._box, *boxes, strict=True)
            self._box, self._measured = (min(lefts), min(bottoms), max(rights), max(tops)), len(self._items)

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.box
        return right - left, top - bottom

    def line(self, layer: str, points: ArrayLike, bulges: Sequence[float] = ()) -> None:
        self._items.append(Shape("line", layer, np.array(points, dtype=float), bulges=bulges))

    def rectangle(self, layer: str, left: float, bottom: float, right: float, top: float) -> None:
        self.line(layer, [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])

    def outline(self, layer: str, geometry: shapely.Geometry) -> None:
        """The edges of areas, and any lines."""
        for part in shapely.get_parts(shapely.get_parts(geometry)):
            for edge in shapely.get_rings(part) if part.area else [part] * (part.length > 0):
                self.line(layer, shapely.get_coordinates(edge))

    def text(
        self,
        text: str,
        x: float,
        y: float,
        align: float = 0.0,
        height: float = TEXT,
        layer: str = "text",
        upright: bool = False,
    ) -> None:
        """`y` is the middle of the letters."""
        self._items.append(Shape("text", layer, np.array([[x, y]], dtype=float), height, text, align, upright))

    def dot(self, layer: str, x: float, y: float, radius: float) -> None:
        self._items.append(Shape("dot", layer, np.array([[x, y]], dtype=float), radius))

    def mark(self, mark: int, text: str, x: float, y: float) -> float:
        """A number in a circle that starts at `x`, then its text. Returns where that ends."""
        self._items.append(Shape("circle", "marks", np.array([[x + MARK_RADIUS, y]]), MARK_RADIUS))
        self.text(str(mark), x + MARK_RADIUS, y, 0.5, min(TEXT, 6.2 / len(str(mark))), "marks")
        if text:
            self.text(text, x + _MARK_INDENT, y)
        return x + mark_width(text)

    def dimension(
        self,
        start: ArrayLike,
        end: ArrayLike,
        at: float,
        scale: float,
        upright: bool = False,
        text: str = "",
        aside: bool = False,
    ) -> None:
        """Along x with its line at y = `at`, or upright with its line at x = `at`.

        With `aside`, a figure that does not fit between the ends stands before the first.
        """
        along = int(upright)
        points = np.array([start, end, start, start], dtype=float)
        points[:2] = points[np.argsort(points[:2, along])]
        length = points[1, along] - points[0, along]
        width = text_width(text or f"{round(length * scale / 10, 1):g}")
        points[2:, 1 - along] = at, at + (-1 if upright else 1) * (FIGURE_GAP + TEXT / 2)
        points[3, along] = points[0, along] + (-width / 2 - 1 if aside and width > length - 1 else length / 2)
        if length > 1e-3:
            self._items.append(Shape("dimension", "dimensions", points, scale, text, upright=upright))

    def place(self, other: "Canvas", left: float, top: float) -> None:
        box = other.box
        self.add(other, left - box[0], top - box[3])

    def add(self, other: "Canvas", x: float = 0.0, y: float = 0.0) -> None:
        if not other.is_empty:
            left, bottom, right, top = other.box
            self._items.append(_Group(tuple(other._items), x, y))
            self._take_in((left + x, bottom + y, right + x, top + y))

    def append(self, other: "Canvas", gap: float = 3.0, left: float | None = None) -> None:
        """Under what is there: at its own x, or starting at `left`."""
        if not other.is_empty:
            box = other.box
            self.add(other, 0.0 if left is None else left - box[0], self.box[1] - gap - box[3])


def mark_width(text: str) -> float:
    return _MARK_INDENT + text_width(text)


def paragraph(lines: Iterable[str], height: float = TEXT, layer: str = "text") -> Canvas:
    canvas = Canvas()
    for i, line in enumerate(lines):
        canvas.text(line, 0, -1.8 * height * i, height=height, layer=layer)
    return canvas


def in_rows(canvases: Iterable[Canvas], width: float, gap: float = 8.0) -> Canvas:
    """Left to right, then on to a new row."""
    whole, x, top = Canvas(), 0.0, 0.0
    for canvas in canvases:
        if x and x + canvas.size[0] > width:
            x, top = 0.0, whole.box[1] - gap
        whole.place(canvas, x, top)
        x += canvas.size[0] + gap
    return whole
