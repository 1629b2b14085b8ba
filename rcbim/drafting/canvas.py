"""A drawing as plain shapes in millimetres of paper, which can be measured and placed before it is DXF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from rcbim.model.data import load_data
from rcbim.model.units import Array

SHEET: dict[str, Any] = load_data("drawings", "sheet")
TEXT: float = SHEET["text_height"]
LINE = 1.8 * TEXT
MARK_RADIUS = 2.9

Box = tuple[float, float, float, float]


def text_width(text: str, height: float = TEXT) -> float:
    """Of Arial, slightly over. An estimate gives the same sheet on every machine, whatever fonts it has."""
    narrow, wide = " .,:;'!|()-/ijltfrI", "mwMW%@"
    widths = (
        0.44 if c in narrow else 1.25 if c in wide else 1.45 if c > "\u2e80" else 1.0 if c.isupper() else 0.8
        for c in text
    )
    return height * sum(widths)


def wrap(text: str, width: float, height: float = TEXT) -> list[str]:
    lines = [""]
    for word in text.split(" "):
        if lines[-1] and text_width(f"{lines[-1]} {word}", height) > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines


def shorten(text: str, width: float, height: float = TEXT) -> str:
    while text_width(text, height) > width and len(text) > 4:
        text = text[:-4] + "..."
    return text


@dataclass(frozen=True)
class Shape:
    """A `line`, `text`, `circle`, `dot` or `dimension`.

    A line has a bulge at each point. A dimension's points are its two ends and a point on its line.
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
    def box(self) -> Box:
        low, high = self.points.min(axis=0), self.points.max(axis=0)
        if self.kind == "text":
            width, along = text_width(self.text, self.size), int(self.upright)
            low, high = low - 0.65 * self.size, high + 0.65 * self.size
            low[along] = self.points[0, along] - self.align * width
            high[along] = low[along] + width
        elif self.kind != "line":
            margin = LINE if self.kind == "dimension" else self.size
            low, high = low - margin, high + margin
        return float(low[0]), float(low[1]), float(high[0]), float(high[1])


@dataclass
class Canvas:
    shapes: list[Shape] = field(default_factory=list)

    @property
    def box(self) -> Box:
        boxes = np.array([shape.box for shape in self.shapes] or [(0.0, 0.0, 0.0, 0.0)])
        return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.box
        return right - left, top - bottom

    def line(self, layer: str, points: ArrayLike, bulges: Sequence[float] = ()) -> None:
        self.shapes.append(Shape("line", layer, np.array(points, dtype=float), bulges=bulges))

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
        self.shapes.append(Shape("text", layer, np.array([[x, y]], dtype=float), height, text, align, upright))

    def dot(self, layer: str, x: float, y: float, radius: float) -> None:
        self.shapes.append(Shape("dot", layer, np.array([[x, y]], dtype=float), radius))

    def mark(self, mark: int, text: str, x: float, y: float) -> float:
        """A number in a circle that starts at `x`, then its text. Returns where that ends."""
        self.shapes.append(Shape("circle", "marks", np.array([[x + MARK_RADIUS, y]]), MARK_RADIUS))
        self.text(str(mark), x + MARK_RADIUS, y, 0.5, min(TEXT, 6.2 / len(str(mark))), "marks")
        if text:
            self.text(text, x + 2 * MARK_RADIUS + 1, y)
        return x + mark_width(text)

    def dimension(
        self, start: ArrayLike, end: ArrayLike, at: float, scale: float, upright: bool = False, text: str = ""
    ) -> None:
        """Along x with its line at y = `at`, or upright with its line at x = `at`."""
        points = np.array([start, end, start], dtype=float)
        points[2, int(not upright)] = at
        if abs(points[0] - points[1])[int(upright)] > 1e-3:
            self.shapes.append(Shape("dimension", "dimensions", points, scale, text, upright=upright))

    def place(self, other: "Canvas", left: float, top: float) -> None:
        box = other.box
        self.add(other, left - box[0], top - box[3])

    def add(self, other: "Canvas", x: float = 0.0, y: float = 0.0) -> None:
        shift = np.array([x, y])
        self.shapes += [
            Shape(s.kind, s.layer, s.points + shift, s.size, s.text, s.align, s.upright, s.bulges) for s in other.shapes
        ]

    def append(self, other: "Canvas", gap: float = 3.0, left: float | None = None) -> None:
        """Under what is there: at its own x, or starting at `left`."""
        if other.shapes:
            box = other.box
            self.add(other, 0.0 if left is None else left - box[0], self.box[1] - gap - box[3])


def mark_width(text: str) -> float:
    return 2 * MARK_RADIUS + 1 + text_width(text)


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
