"""From runs to real bars: stopped by the concrete, hooked, lapped past stock length, and cranked at laps."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from rcbim.codes import Code
from rcbim.design.long_bars import CRANK_SLOPE, LongBar, hook_gain
from rcbim.detailing.beam_runs import Run
from rcbim.detailing.fit import COVER_TOLERANCE
from rcbim.detailing.shapes import Bar, through, vector
from rcbim.model.bars import Placement, Role
from rcbim.model.concrete import Concrete
from rcbim.model.members import BeamLine
from rcbim.model.units import CM, MM, Metres, round_down, round_up, steps_to_cover

_LENGTH_STEP: Metres = 0.05


def long_bars(runs: list[Run], line: BeamLine, concrete: Concrete, code: Code) -> list[tuple[Run, LongBar]]:
    placed: list[tuple[Run, LongBar]] = []
    for run in sorted(runs, key=lambda run: (run.layer, run.start)):
        earlier = [bar for _, bar in placed]
        for y in run.lanes:
            whole = _within_concrete(run, y, line, concrete, code)
            for bar in _split(whole, line, code):
                bar = _cranked(bar, earlier)
                earlier.append(bar)
                placed.append((run, bar))
    return placed


def as_bar(run: Run, bar: LongBar, line: BeamLine, code: Code) -> Bar:
    radius = code.bend_radius(bar.diameter)
    (first, last), (crank, offset) = bar.tails, bar.crank
    start, end = bar.diameter / 2 * bool(first), bar.end - bar.start - bar.diameter / 2 * bool(last)
    points = [(start, radius + first), (start, offset)] if first else [(start, offset)]
    if offset:
        points += [(crank, offset), (crank + CRANK_SLOPE * offset, 0.0)]
    points += [(end, 0.0), (end, radius + last)] if last else [(end, 0.0)]
    middle = (bar.start + bar.end) / 2
    zone = min(range(len(line.spans)), key=lambda i: max(line.spans[i].start - middle, middle - line.spans[i].end))
    placement = Placement(vector((bar.start, bar.y, bar.z)), y=vector(bar.hook_way(bar.roll)))
    return Bar(run.role, through(bar.diameter, points, radius), placement, zone)


def _within_concrete(run: Run, y: Metres, line: BeamLine, concrete: Concrete, code: Code) -> LongBar:
    (start, first), (end, last) = (_end(run, y, side, line, concrete, code) for side in (0, 1))
    # A chapeau's free end is let out to make a round length.
    slack = round_up(end - start, _LENGTH_STEP) - (end - start)
    if run.layer and not last and end + slack < line.spans[-1].end - 0.1 and run.on_top:
        end += slack
    return LongBar(
        run.on_top,
        run.diameter,
        y,
        run.z,
        round(start, 5),
        round(end, 5),
        (first, last),
        below=run.design.below(run.on_top),
    )


def _end(run: Run, y: Metres, side: int, line: BeamLine, concrete: Concrete, code: Code) -> tuple[Metres, Metres]:
    """Where one end stops, and the tail of its hook if it stops short of its wish."""
    sign, cover = (-1, 1)[side], code.cover
    wish = sign * round_up(sign * (run.start, run.end)[side], CM)
    goal = sign * min(sign * wish + cover, sign * line.limits[side])
    home = (
        run.design.span if run.layer or not run.on_top or run.end - run.start <= run.design.span.length + MM else None
    )
    home = home or line.spans[-side]
    origin = min(max((home.start + home.end) / 2, run.start + CM), run.end - CM)
    room = run.diameter / 2 + cover - COVER_TOLERANCE + MM

    @cache
    def reach(rise: Metres) -> Metres:
        low, high = sorted((run.z, run.z + (-rise if run.on_top else rise)))
        edge = concrete.reach_along(origin, goal, (y - room, y + room), (low - room, high + room))
        return sign * round_down(sign * edge - cover, 5 * MM)

    stop = reach(0.0)
    if sign * (wish - stop) < 2 * CM or run.role is Role.SKIN:
        return sign * min(sign * wish, sign * stop), 0.0
    radius = code.bend_radius(run.diameter)
    near = min(line.spans, key=lambda span: max(span.start - stop, stop - span.end))
    height = min(near.height, home.height)
    longest = round_down((height + run.z if run.on_top else -run.z) - cover - 0.01 - radius, CM)
    if longest < 2 * run.diameter:
        return stop, 0.0
    # Inner layers turn inside the hooks of the outer ones.
    inside = run.layer * 2 * max(run.diameter, 0.02)
    tails = np.arange(min(round_up(5 * run.diameter, CM), longest), longest + MM, CM).round(3).tolist()
    tail = next((t for t in tails if hook_gain(run.diameter, t, code) >= sign * (wish - stop) + inside), longest)
    if (end := reach(radius + tail)) != stop:
        # The support is shallower than the beam: a shorter tail may go further in.
        options = [(reach(radius + t), t) for t in tails[: tails.index(tail) + 1][::3]] if tail in tails else []
        end, tail = max([(end, tail), *options], key=lambda option: (sign * option[0], option[1]))
    return end - sign * inside, tail


def _split(bar: LongBar, line: BeamLine, code: Code) -> list[LongBar]:
    """Lap where the moment on that face is least."""
    lap = round_up(
        max(1.1 * code.anchorage_length(bar.diameter, bar.below), code.lap_length(bar.diameter, bar.below)),
        _LENGTH_STEP,
    )
    hooks = [code.bend_radius(bar.diameter) + tail if tail else 0.0 for tail in bar.tails]
    stock = code.settings.stock_length_m - CM
    length = bar.end - bar.start + sum(hooks)
    if length <= stock:
        return [bar]
    remaining = steps_to_cover(length - lap, stock - lap) - 1
    latest = min(bar.start + stock - hooks[0], bar.end - lap)
    # One more piece is worth it if the fewest would force the lap into a peak.
    earliest = min(bar.end + hooks[1] - remaining * (stock - lap), latest)
    ends = np.arange(round_down(latest - bar.start, _LENGTH_STEP), 2 * lap, -_LENGTH_STEP) + bar.start
    moments = line.forces.uls.hogging if bar.on_top else line.forces.uls.sagging
    spread = lap / 2 + code.moment_shift(max(span.height for span in line.spans))
    demand = (moments * (np.abs(line.forces.uls.x - (ends[:, None] - lap / 2)) <= spread)).max(axis=1)
    scores = (demand / max(moments.max(), 1e-9)).round(1) + 0.45 * (ends < earliest - 1e-6)
    cut = round(float(ends[scores.argmin()]), 5) if len(ends) else latest
    rest = replace(bar, start=round(cut - lap, 5), tails=(0.0, bar.tails[1]))
    return [replace(bar, end=cut, tails=(bar.tails[0], 0.0)), *_split(rest, line, code)]


def _cranked(bar: LongBar, earlier: list[LongBar]) -> LongBar:
    """Set the start of a bar in, where it would run into the end of one laid before."""
    met = [
        other
        for other in earlier
        if other.start < bar.start < other.end + other.diameter and other.on_top == bar.on_top
        if math.hypot(other.y - bar.y, other.z - bar.z) < (other.diameter + bar.diameter) / 2 - MM
    ]
    if not met or bar.tails[0]:
        return bar
    inward = -1 if bar.on_top else 1
    offset = round(max((other.diameter + bar.diameter) / 2 + inward * (other.z - bar.z) for other in met), 5)
    length = round_up(max(*(other.end - bar.start for other in met), 4 * bar.diameter) + CM, CM)
    fits = length + CRANK_SLOPE * offset + 8 * bar.diameter < bar.end - bar.start
    return replace(bar, crank=(length, offset)) if fits else bar
