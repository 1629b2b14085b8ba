"""Finding free paper for a label."""

import numpy as np
import shapely

from rcbim.drafting.canvas import MARK_RADIUS, TEXT, Canvas, Shape, mark_width, text_width
from rcbim.model.units import Array

_TEXT = 1e5
_COSTS = {"bars": 40.0, "links": 40.0, "incoming": 40.0, "marks": 4.0, "dimensions": 4.0}
"""For each millimetre of line under a label. Any other line costs 1.5."""
_MARGIN = 90


class Labeller:
    """A map of what is drawn, in squares of a millimetre. Each label takes the cheapest place near its anchors."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas, box = canvas, np.reshape(canvas.box, (2, 2))
        self.origin = np.floor(box[0]) - _MARGIN
        self.costs = np.zeros((np.ceil(box[1]) + _MARGIN - self.origin).astype(int))
        self._seen = 0

    def place(self, size: tuple[float, float], anchors: Array) -> tuple[Array, Array]:
        """The lower left corner of a free box, and the anchor nearest to it."""
        self._take_in()
        width, height = int(np.ceil(size[0])) + 1, int(np.ceil(size[1])) + 1
        cells = anchors - self.origin
        for reach in (12, 40, 100, len(self.costs) + len(self.costs.T)):
            low = np.maximum(cells.min(axis=0) - reach - (width, height), 0).astype(int)
            high = (cells.max(axis=0) + reach + (width, height)).astype(int)
            sums = np.pad(self.costs[low[0] : high[0], low[1] : high[1]].cumsum(0).cumsum(1), ((1, 0), (1, 0)))
            covered = sums[width:, height:] - sums[:-width, height:] - sums[width:, :-height] + sums[:-width, :-height]
            x, y = (np.arange(count) + start for count, start in zip(covered.shape, low, strict=True))
            gaps = np.array([np.hypot(_gap(x, width, a)[:, None], _gap(y, height, b)) for a, b in cells])
            # A mark reads best at the start of its label, so that end is drawn to the anchor.
            pull = 0.03 * np.abs(x - cells[:, 0].mean())[:, None] + 0.01 * np.abs(y + height / 2 - cells[:, 1].mean())
            total = covered + 2.5 * gaps.min(axis=0) + pull
            for _ in range(8):
                i, j = np.unravel_index(total.round(2).argmin(), total.shape)
                anchor = cells[gaps[:, i, j].argmin()]
                leader = np.linspace(anchor, anchor.clip((x[i], y[j]), (x[i] + width, y[j] + height)), 24)[3:]
                if self.costs[tuple(leader.astype(int).T)].max() < _TEXT:
                    break
                total[max(i - 8, 0) : i + 9, max(j - 3, 0) : j + 4] += 30
            if covered[i, j] < (_COSTS["bars"] if reach < 20 else _TEXT):
                break
        return self.origin + np.array([x[i], y[j]]) + 0.5, anchors[gaps[:, i, j].argmin()]

    def mark(self, mark: int, text: str, anchors: Array) -> None:
        size = mark_width(text) if text else 2 * MARK_RADIUS, 2 * MARK_RADIUS
        corner, anchor = self.place(size, anchors)
        self.canvas.mark(mark, text, corner[0], corner[1] + MARK_RADIUS)
        self.lead(corner, size, anchor)

    def text(self, text: str, anchors: Array) -> None:
        size = text_width(text), 1.3 * TEXT
        corner, anchor = self.place(size, anchors)
        self.canvas.text(text, corner[0], corner[1] + size[1] / 2)
        self.lead(corner, size, anchor, 2.5)

    def lead(self, corner: Array, size: tuple[float, float], anchor: Array, least: float = 0.0) -> None:
        box = shapely.box(*corner, *(corner + size))
        if box.distance(shapely.Point(anchor)) > least:
            self.canvas.outline("marks", shapely.shortest_line(box, shapely.Point(anchor)))

    def _take_in(self) -> None:
        shapes, self._seen = self.canvas.since(self._seen)
        for shape in shapes:
            if shape.kind == "line":
                self._stroke(shape.points, _COSTS.get(shape.layer, 1.5))
            elif shape.kind == "dimension":
                self._stroke(_dimension_line(shape), _COSTS["dimensions"])
                self._fill(shape.figure.box(), _TEXT)
            else:
                self._fill(shape.box(), _COSTS["bars"] if shape.kind == "dot" else _TEXT)

    def _fill(self, box: tuple[float, ...], cost: float) -> None:
        low, high = np.maximum(np.reshape(box, (2, 2)) - self.origin, 0).astype(int)
        self.costs[low[0] : high[0] + 1, low[1] : high[1] + 1] = cost

    def _stroke(self, points: Array, cost: float) -> None:
        along = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
        steps = np.linspace(0, along[-1], int(along[-1] / 0.8) + 2)
        i, j = (np.interp(steps, along, points[:, k] - self.origin[k]).clip(0, self.costs.shape[k] - 1) for k in (0, 1))
        cells = i.astype(int), j.astype(int)
        self.costs[cells] = np.maximum(self.costs[cells], cost)


def _gap(starts: Array, size: int, at: float) -> Array:
    return np.maximum(np.maximum(starts - at, at - starts - size), 0)


def _dimension_line(shape: Shape) -> Array:
    across, feet = int(not shape.upright), shape.points[:2].copy()
    feet[:, across] = shape.points[2, across]
    return np.array([shape.points[0], *feet, shape.points[1]])
