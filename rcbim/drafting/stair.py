"""A stair: the section along it, with its main bars drawn out below."""

from itertools import pairwise

import numpy as np

from rcbim.drafting.canvas import Canvas, paragraph, wrap
from rcbim.drafting.labelling import Labeller
from rcbim.drafting.panels import Panel, Subject, fits
from rcbim.drafting.views import View
from rcbim.model.bars import BarSet, Role
from rcbim.model.geometry import grow
from rcbim.model.stairs import StairSpan


def stair_panel(subject: Subject, span: StairSpan) -> Panel:
    words, width = subject.words, subject.room[0] - 10
    waist = min((s for s in span.stretches if s.slope), key=lambda s: s.thickness, default=span.stretches[0]).thickness
    steps = [words.say("steps", count=s.count, riser=words.cm(s.riser), going=words.cm(s.going)) for s in span.steps]
    for scale in (25, 50, 100):
        canvas = subject.heading(words.size(span.width, waist), width)
        canvas.append(paragraph(wrap(" ; ".join([*steps, words["stair_hint"]]), width)), 1.5)
        canvas.append(_section(subject, span, scale), 2, left=0)
        if fits(canvas, subject.room):
            break
    volume = len(subject.cages) * span.profile.area * span.width
    return Panel(subject, canvas, (scale,), subject.bar_sets, volume)


def _section(subject: Subject, span: StairSpan, scale: int) -> Canvas:
    cage, words, view = subject.cage, subject.words, View(0, 2, scale)
    left, bottom, right, top = span.profile.bounds
    view.concrete(span.profile, span.concrete, grow(span.profile.envelope, 0.4))
    groups: dict[tuple[Role, int, int], list[BarSet]] = {}
    for bar_set in cage.bar_sets:
        groups.setdefault((bar_set.role, bar_set.mark, bar_set.zone), []).append(bar_set)
    labels, drawn_out = [], list[tuple[Role, int, np.ndarray, BarSet]]()
    for (role, mark, _), same in groups.items():
        text = words.bars(same[0], sum(bar_set.count for bar_set in same), length=True, spacing=True)
        if role is Role.DISTRIBUTION:
            origins = np.array([placement.origin for bar_set in same for placement in bar_set.placements])
            dots = view.project(origins)
            for x, y in dots:
                view.canvas.dot("bars", x, y, 0.4)
            labels.append((mark, text, dots[len(dots) // 4 :][:6]))
        else:
            view.bars(same[0], only=[0])
            corners = view.project(same[0].place(np.array(same[0].shape.corners))[0])
            longest = int(np.hypot(*np.diff(corners, axis=0).T).argmax())
            labels.append((mark, text, np.linspace(corners[longest], corners[longest + 1], 7)[2:-2]))
            drawn_out.append((role, mark, corners, same[0]))
    for start, end in pairwise([left, *(stretch.end for stretch in span.stretches)]):
        view.dimension((start, bottom - 0.4), (end, bottom - 0.4), -6, aside=start == left)
    view.dimension((left, bottom - 0.4), (right, bottom - 0.4), -12)
    view.dimension((left - 0.4, bottom), (left - 0.4, top), -3, upright=True)
    x, y = view.paper((right + 0.4, top))
    view.canvas.line("dimensions", [(x, y), (x + 14, y)])
    view.canvas.text(subject.level(top), x + 1, y + 2.2)
    labeller = Labeller(view.canvas)
    for label in labels:
        labeller.mark(*label)
    canvas = view.caption(words.say("long_section", scale=scale))
    canvas.append(_drawn_out(drawn_out, subject), 3)
    return canvas


def _drawn_out(bars: list[tuple[Role, int, np.ndarray, BarSet]], subject: Subject) -> Canvas:
    """The top bars, and under them the bottom bars, each leg with its length."""
    canvas, figures = Canvas(), []
    for i, (role, mark, corners, bar_set) in enumerate(bars):
        points = corners - (0, 26 * (role is Role.BOTTOM) + 12 * (i % 2))
        canvas.line("bars", points)
        figures.append((mark, (points[:-1] + points[1:]) / 2, bar_set.shape.outside_lengths))
    labeller = Labeller(canvas)
    for mark, middles, lengths in figures:
        for middle, length in zip(middles, lengths, strict=True):
            labeller.text(subject.words.number(round(length * 100)), middle[None])
        labeller.mark(mark, "", middles[[int(np.argmax(lengths))]])
    return canvas
