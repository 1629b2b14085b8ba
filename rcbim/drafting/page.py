"""A finished sheet, as every format of file takes it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rcbim.drafting.canvas import TEXT, Canvas, Shape, shorten, text_width
from rcbim.drafting.wording import Words

CAPTION, _SMALLEST = 1.6, 1.8
TICK, GAP, OVERRUN = 0.7, 0.8, 1.0
"""Of a dimension: its ticks, and where its extension lines start and end."""


@dataclass(frozen=True, eq=False)
class Page:
    name: str
    content: Canvas
    paper: tuple[float, float]
    scale: int
    fields: dict[str, str]
    words: Words

    @property
    def corner(self) -> tuple[float, float]:
        """Of the title block: the bottom right of the frame."""
        return self.paper[0] - self.words.sheet["margin"], self.words.sheet["margin"]

    def border(self, layer: str) -> Canvas:
        canvas, (right, margin) = Canvas(), self.corner
        canvas.rectangle(layer, margin, margin, right, self.paper[1] - margin)
        return canvas

    def frame(self, layer: str) -> Canvas:
        """With the title block as plain lines and text."""
        canvas = self.border(layer)
        canvas.add(title_lines(self.words, layer), *self.corner)
        for _, text, x, y, height in self.entries():
            canvas.text(text, x, y + height / 2, height=height, layer=layer)
        return canvas

    def entries(self) -> Iterator[tuple[str, str, float, float, float]]:
        """Each field's tag, text, the start of its baseline, and its height."""
        for tag, x, y, width, _ in title_cells(self.words):
            # With room for the wider letters that some programs put in place of Arial.
            text = self.fields.get(tag, "")
            height = min(TEXT, max(0.87 * (width - 2) / max(text_width(text, 1), 1), _SMALLEST))
            yield tag, shorten(text, width - 2 + 1e-6, height), self.corner[0] + x + 1, self.corner[1] + y + 1.8, height


def title_cells(words: Words) -> Iterator[tuple[str, float, float, float, float]]:
    """Each cell's tag, left, bottom, width and height, from the corner."""
    y = words.title_size[1]
    for row in words.sheet["title_block"]["rows"]:
        x, y = -words.title_size[0], y - row["height"]
        for tag, width in row["cells"]:
            yield tag, x, y, width, row["height"]
            x += width


def title_lines(words: Words, layer: str) -> Canvas:
    canvas = Canvas()
    for tag, x, y, width, height in title_cells(words):
        canvas.rectangle(layer, x, y, x + width, y + height)
        canvas.text(words["captions"].get(tag, tag.capitalize()), x + 1, y + height - 1.8, height=CAPTION, layer=layer)
    return canvas


def dimension_parts(shape: Shape, words: Words) -> list[Shape]:
    """Its lines and its figure."""
    along, ends, canvas = int(shape.upright), shape.points[:2], Canvas()
    feet, way = ends.copy(), np.eye(2)[1 - along]
    feet[:, 1 - along] = shape.points[2, 1 - along]
    for end, foot in zip(ends, feet, strict=True):
        sign = way * np.sign((foot - end) @ way)
        canvas.line(shape.layer, [end + sign * GAP, foot + sign * OVERRUN])
        canvas.line(shape.layer, [foot - TICK, foot + TICK])
    canvas.line(shape.layer, feet)
    text = shape.text or words.cm(abs(ends[1, along] - ends[0, along]) * shape.size / 1000)
    canvas.text(text, shape.points[3, 0], shape.points[3, 1], 0.5, layer=shape.layer, upright=shape.upright)
    return canvas.shapes
