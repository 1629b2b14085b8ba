"""A beam line: elevation, link chains, bars drawn out, shear against the links, and sections."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from rcbim.drafting.canvas import LINE, MARK_RADIUS, Canvas, in_rows, mark_width, text_width, wrap
from rcbim.drafting.panels import Panel, Subject, fits
from rcbim.drafting.views import View, section_callouts
from rcbim.model.bars import BarSet, Role
from rcbim.model.geometry import overlap, union
from rcbim.model.members import BeamLine, Span
from rcbim.model.outcomes import LinkChain
from rcbim.model.units import KN, Metres

_BEYOND: Metres = 0.25
_DIAGRAM_HEIGHT = 18.0
_WIDEST_AT_25 = 250.0


def beam_panels(subject: Subject, line: BeamLine) -> list[Panel]:
    """The whole line on the smallest paper that holds it. One too long for the largest is cut at supports."""
    parts: list[_Part] = []
    start, count = 0, len(line.spans)
    while start < count:
        longest_first = (
            _Part(replace(subject, room=room), line, range(start, end))
            for end in range(count, start, -1)
            for room in (subject.room, *subject.larger_rooms)
        )
        last = _Part(subject, line, range(start, start + 1))
        parts.append(next((part for part in longest_first if part.fits), last))
        start = parts[-1].zones.stop
    if len(parts) == 1:
        return [parts[0].panel("")]
    return [part.panel(subject.words.say("part", part=i, parts=len(parts))) for i, part in enumerate(parts, 1)]


class _Part:
    def __init__(self, subject: Subject, line: BeamLine, zones: range) -> None:
        self.subject, self.line, self.zones = subject, line, zones
        self.cage, self.words = subject.cage, subject.words
        self.spans = [line.spans[zone] for zone in zones]
        first, last = self.spans[0], self.spans[-1]
        self.start = min(first.left.start if first.left else first.start, line.limits[0] if 0 in zones else np.inf)
        self.end = max(
            last.right.end if last.right else last.end, line.limits[1] if last is line.spans[-1] else -np.inf
        )
        self.length = self.end - self.start + 2 * _BEYOND
        self.width = subject.room[0] - 16
        self.height = max(span.height for span in self.spans)

    @property
    def fits(self) -> bool:
        return self.length * 1000 / 50 <= self.width and fits(self._headed(self._body[0]), self.subject.room)

    def panel(self, suffix: str) -> Panel:
        body, scales = self._body
        bar_sets = tuple(s for cage in self.subject.cages for s in cage.bar_sets if s.zone in self.zones)
        volume = len(self.subject.cages) * sum(span.length * span.width * span.height for span in self.spans)
        return Panel(self.subject, self._headed(body, suffix), scales, bar_sets, volume)

    @cached_property
    def _body(self) -> tuple[Canvas, tuple[int, int]]:
        """At the largest scales that fit."""
        small = self.height <= 0.4 and max(span.width for span in self.spans) <= 0.3
        options = [(25, 10 if small else 20), (50, 20)]
        for scale, detail in options if self.length * 1000 / 25 <= min(self.width, _WIDEST_AT_25) else options[1:]:
            sections, letters = self._sections(detail)
            body = self._elevation(scale, letters)
            left, width = body.box[0], max(body.size[0], self.width)
            body.append(self._drawn_out(scale), 3)
            body.append(self._chains(width), 4, left)
            body.append(self._shear(scale), 3)
            body.append(in_rows(sections, width, 5), 4, left)
            if fits(self._headed(body), self.subject.room):
                break
        return body, (scale, detail)

    def _headed(self, body: Canvas, suffix: str = "") -> Canvas:
        sizes = ", ".join(dict.fromkeys(self.words.size(span.width, span.height) for span in self.spans))
        if self.line.slope:
            suffix = f"{self.words.say('sloping', angle=self.words.number(np.degrees(self.line.slope), 1))} {suffix}"
        canvas = self.subject.heading(sizes, self.width, suffix)
        canvas.append(body, 2, left=0)
        return canvas

    def _window(self) -> shapely.Geometry:
        return shapely.box(self.start - _BEYOND, -self.height - 0.2, self.end + _BEYOND, 0.2)

    def _elevation(self, scale: int, letters: list[tuple[Metres, str]]) -> Canvas:
        view, window = View(0, 2, scale), self._window()
        own = union(shapely.box(span.start, -span.height, span.end, 0) for span in self.line.spans)
        view.concrete(own, self.cage.concrete.cut(1, self.spans[0].offset), window)
        for bar_set in self.cage.bar_sets:
            if not bar_set.role.is_link or bar_set.role is Role.CADRE:
                view.bars(bar_set, window=window)
        top, bottom = view.paper(0.2), view.paper(-self.height - 0.2)
        for x, letter in letters:
            view.canvas.line("marks", [(view.paper(x), top - 2), (view.paper(x), top + 1.5)])
            view.canvas.line("marks", [(view.paper(x), bottom + 2), (view.paper(x), bottom - 0.5)])
            view.canvas.text(letter, float(view.paper(x)), top + 3.5, 0.5)

        supports = list({s.position: s for span in self.spans for s in (span.left, span.right) if s}.values())
        faces = sorted(
            {x for s in self.spans for x in (s.start, s.end)} | {x for s in supports for x in (s.start, s.end)}
        )
        for start, end in pairwise(faces):
            view.dimension((start, -self.height - 0.2), (end, -self.height - 0.2), -6)
        names = [
            ((span.start + span.end) / 2, self.words.say("span", number=zone + 1))
            for zone, span in zip(self.zones, self.spans, strict=True)
        ]
        names += [
            (s.position, self.subject.verdicts[s.elements[0]].label)
            for s in supports
            if s.elements[0] in self.subject.verdicts and len(self.subject.cages) == 1
        ]
        taken: list[tuple[float, float]] = []
        for x, name in (pair for pair in names if pair[1]):
            middle, half = float(view.paper(x)), text_width(name) / 2 + 0.5
            if all(overlap((middle - half, middle + half), other) < 0 for other in taken):
                taken.append((middle - half, middle + half))
                view.canvas.text(name, middle, bottom - 10, 0.5)
        view.dimension((self.start - _BEYOND, -self.spans[0].height), (self.start - _BEYOND, 0), -3, upright=True)
        return view.caption(f"{self.words.say('elevation', scale=scale)}   ({self.subject.level(0)})")

    def _drawn_out(self, scale: int) -> Canvas:
        """Each layer under its place in the elevation, with its length and where it starts from a face."""
        layers: dict[tuple[int, float, float], tuple[BarSet, list[int], list[BarSet]]] = {}
        for bar_set in (s for s in self.cage.bar_sets if not s.role.is_link):
            for i, (x, _, z) in enumerate(placement.origin for placement in bar_set.placements):
                if (
                    overlap((x, bar_set.centrelines[i, :, 0].max()), (self.spans[0].start, self.spans[-1].end)) > 0.05
                    or bar_set.zone in self.zones
                ):
                    key = bar_set.mark, round(x, 2), -self.height / 2 if bar_set.role is Role.SKIN else z
                    layers.setdefault(key, (bar_set, [i], []))[2].append(bar_set)
        window = shapely.box(self.start - _BEYOND, -9, self.end + _BEYOND, 9)
        rows: list[tuple[int, Canvas, list[tuple[float, float]]]] = []
        for (mark, x, z), (bar_set, first, each) in sorted(layers.items(), key=lambda item: -round(item[0][2], 2)):
            view = View(0, 2, scale)
            view.bars(bar_set, only=first, window=window)
            if view.canvas.is_empty:
                continue
            level = float(view.paper(bar_set.placements[first[0]].origin[2]))
            left, _, right, _ = view.canvas.box
            label = self.words.bars(bar_set, len(each), length=True)
            limits = view.paper([self.start - _BEYOND, self.end + _BEYOND])
            at = float(
                np.clip(
                    (left + right - mark_width(label)) / 2, limits[0], max(limits[1] - mark_width(label), limits[0])
                )
            )
            # Above the bar, and above its hooks if it is too short to fit between them.
            clear = level if left + 3 < at and at + mark_width(label) < right - 3 else view.canvas.box[3]
            view.canvas.mark(mark, label, at, clear + MARK_RADIUS + 0.8)
            face = min((f for span in self.spans for f in (span.start, span.end)), key=lambda f: abs(f - x))
            if x > self.spans[0].start + self.cage.cover + 0.02 or (x > self.start - _BEYOND and 0 not in self.zones):
                base = view.canvas.box[1]
                view.canvas.dimension((view.paper(x), base), (view.paper(face), base), base - 4.5, scale, aside=True)
            extent, face_group = (view.canvas.box[0] - 1, view.canvas.box[2] + 1), int(np.sign(z + self.height / 2))
            row = next(
                (r for r in rows if r[0] == face_group and all(overlap(extent, other) < 0 for other in r[2])), None
            )
            if row is None:
                rows.append(row := (face_group, Canvas(), []))
            row[1].add(view.canvas, y=-level)
            row[2].append(extent)
        canvas = rows[0][1]
        for _, row_canvas, _ in rows[1:]:
            canvas.append(row_canvas, 0.5)
        return canvas

    def _chains(self, width: float) -> Canvas:
        canvas, y = Canvas(), 0.0
        for zone, span in zip(self.zones, self.spans, strict=True):
            chain = self.cage.chains[zone]
            canvas.text(self.words.say("span", number=zone + 1), 0, y)
            counts: dict[int, tuple[BarSet, int]] = {}
            for s in (s for s in self.cage.bar_sets if s.zone == zone and s.role.is_link):
                counts[s.mark] = s, counts.get(s.mark, (s, 0))[1] + s.count
            x = 8.0
            for bar_set, count in counts.values():
                x = canvas.mark(bar_set.mark, self.words.bars(bar_set, count), x, y) + 4
            canvas.text(f"({self.words['layout'][chain.method]})", x, y)
            y -= 1
            for text in self._chain_texts(span, chain):
                for row in wrap(text, width - 8):
                    canvas.text(row, 8, y := y - LINE)
            y -= LINE + 2
        return canvas

    def _chain_texts(self, span: Span, chain: LinkChain) -> list[str]:
        words = self.words
        sides = {"from_left": chain.from_left, "from_right": chain.from_right}
        if chain.from_left == chain.from_right:
            sides = {"from_each_face": chain.from_left}
        texts = [words.say(key, chain=words.chain(steps)) for key, steps in sides.items() if steps]
        between = chain.positions[len(chain.from_left) - 1 : len(chain.positions) - len(chain.from_right) + 1]
        if len(between) > 1:
            step = (between[-1] - between[0]) / (len(between) - 1)
            texts[-1] += f" ; {words.say('middle', chain=words.chain([step] * (len(between) - 1)))}"
        return texts

    def _shear(self, scale: int) -> Canvas:
        view, envelope = View(0, 2, scale), self.line.forces.uls
        chains = [self.cage.chains[zone] for zone in self.zones]
        demands = []
        for span in self.spans:
            inside = (envelope.x >= span.start) & (envelope.x <= span.end)
            demands.append((envelope.x[inside], envelope.shear[inside]))
        demand, capacity = max(v.max(initial=0) for _, v in demands), max(chain.resistances.max() for chain in chains)
        height = _DIAGRAM_HEIGHT / max(demand, capacity)
        for span, chain, (x, shear) in zip(self.spans, chains, demands, strict=True):
            edges = np.repeat(view.paper(np.r_[span.start, chain.positions, span.end]), 2)
            steps = np.c_[edges, np.r_[0, np.repeat(chain.resistances, 2), 0] * height]
            view.canvas.outline("links", shapely.LineString(steps).simplify(0.05))
            if len(x) > 1:
                view.canvas.outline("diagram", shapely.LineString(np.c_[view.paper(x), shear * height]).simplify(0.05))
        view.canvas.line("dimensions", view.paper([(self.spans[0].start, 0), (self.spans[-1].end, 0)]))
        values = {"demand": f"{demand / KN:.0f}", "capacity": f"{capacity / KN:.0f}"}
        # The diagram is of the first member, which need not be the most loaded of its like.
        whose = f"{self.cage.label} - " if len(self.subject.cages) > 1 else ""
        return view.caption(whose + self.words.say("shear", **values))

    def _sections(self, scale: int) -> tuple[list[Canvas], list[tuple[Metres, str]]]:
        """At mid-span and beside the supports. Cuts that show the same share a letter."""
        drawn: dict[object, tuple[str, Canvas]] = {}
        letters: list[tuple[Metres, str]] = []
        for zone, span in zip(self.zones, self.spans, strict=True):
            near = min(0.12, span.length / 3)
            places = [] if span.is_cantilever else [(span.start + span.end) / 2]
            if span.left and (span.is_cantilever or (span.length > 1.0 and zone == self.zones[0])):
                places.append(span.start + near)
            if span.right and (span.is_cantilever or span.length > 1.0):
                places.append(span.end - near)
            for x in sorted(places):
                key, view = self._section(zone, span, x + 1e-4, scale)
                if key not in drawn:
                    letter = chr(ord("A") + len(drawn) % 26) * (1 + len(drawn) // 26)
                    drawn[key] = letter, view.caption(self.words.say("section", letter=letter, scale=scale))
                if not letters or x - letters[-1][0] > 0.2:
                    letters.append((x, drawn[key][0]))
        return [canvas for _, canvas in drawn.values()], letters

    def _section(self, zone: int, span: Span, x: Metres, scale: int) -> tuple[object, View]:
        view = View(1, 2, scale)
        left, right = span.offset - span.width / 2, span.offset + span.width / 2
        own = shapely.box(left, -span.height, right, 0)
        across = np.concatenate(
            [s.centrelines[0, :, 1] for s in self.cage.bar_sets if s.zone == zone and s.role.is_link]
        )
        left, right = (
            min(left, across.min() - self.cage.cover + 0.005),
            max(right, across.max() + self.cage.cover - 0.005),
        )
        window = shapely.box(left - 0.08, -span.height - 0.04, right + 0.08, 0.04)
        cut = self.cage.concrete.cut(0, x)
        is_winged = right - left > span.width + 0.02
        view.concrete(cut & shapely.box(left - 0.01, -span.height, right + 0.01, 0) if is_winged else own, cut, window)
        links = view.nearest_links((s for s in self.cage.bar_sets if s.zone == zone), x)
        callouts = section_callouts(view.cut(self.cage.bar_sets, x) + links, self.words, scale)
        view.callouts(callouts, float(view.paper(right + 0.08)) + 4)
        view.dimension((left, -span.height), (right, -span.height), -float(view.paper(0.04)) - 5)
        view.dimension((left, -span.height), (left, 0), -float(view.paper(0.08)) - 2, upright=True)
        return (span.width, span.height, *sorted((c.mark, c.text) for c in callouts)), view
