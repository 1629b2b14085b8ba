"""Threading a beam's bars through its joints: between column bars, under crossing bars, and round them with hooks."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from rcbim.design.long_bars import CRANK_SLOPE, LongBar
from rcbim.detailing.beam_choice import Grid
from rcbim.detailing.beam_runs import Run
from rcbim.detailing.obstacles import Obstacles, Sort
from rcbim.detailing.proximity import gaps, segments
from rcbim.model.bars import Role
from rcbim.model.geometry import overlap
from rcbim.model.members import BeamLine
from rcbim.model.units import MM, Array, Metres, round_up

_SLACK: Metres = 0.6 * MM
_DEEPEST_DROP = 0.25
"""Of the beam's height."""
_MOST_LEVELS = 8
_LOOSE_CORNER: Metres = 0.025
_FURTHEST_ASIDE: Metres = 0.08
_PULLS = np.arange(0, 0.125, 0.005)
_QUARTER = np.array([(math.sin(turn) - 1, 1 - math.cos(turn)) for turn in np.radians([0, 15, 30, 45, 60, 75, 90, 90])])
_CUTS = (0.0, 0.03, 0.07, 0.13, 0.25)
_ROLLS = (0, 8, -8, 15, -15, 25, -25, 40, -40, 60, -60)
_ROLL_COST: Metres = 0.6 * MM
"""Of a degree, as a length of anchorage lost."""


def thread_runs(runs: list[Run], line: BeamLine, grid: Grid, obstacles: Obstacles) -> list[Run]:
    """Each at the level nearest its face where its bars find free lanes. One that finds none is `blocked`."""
    obstacles = obstacles.only(obstacles.sorts != Sort.TIE)
    runs = sorted(runs, key=lambda run: (run.role is Role.SKIN, run.layer, not run.on_top, run.start))
    first = _thread(runs, line, grid, obstacles, {})
    asides = np.array([run.aside for run in first if not run.layer and run.role is not Role.SKIN])
    if np.ptp(asides, axis=0).max() < _LOOSE_CORNER or any(run.blocked for run in first):
        return first
    # Every corner of a link needs its bar, so all follow the one that had to move most.
    lanes: dict[object, Metres] = {}
    for run, placed in zip(runs, first, strict=True):
        for y, taken in zip(run.lanes, placed.lanes, strict=True) if not run.layer else ():
            lanes[y] = max(taken, lanes.get(y, y), key=partial(_distance, y))
    second = _thread(runs, line, grid, obstacles, lanes)
    return first if any(run.blocked for run in second) else second


def _distance(first: Metres, second: Metres) -> Metres:
    return abs(first - second)


def _thread(
    runs: list[Run], line: BeamLine, grid: Grid, obstacles: Obstacles, lanes: dict[object, Metres]
) -> list[Run]:
    """`lanes` are those wanted in place of the nominal ones."""
    placed: list[Run] = []
    for run in runs:
        start, end = max(run.start, line.limits[0] + grid.code.cover), min(run.end, line.limits[1] - grid.code.cover)
        beside = [other for other in placed if overlap((other.start, other.end), (start - 0.01, end + 0.05)) > 0]
        kin = [other for other in beside if _shares_face(other, run)]
        lapped = [
            other for other in kin if other.layer == run.layer and other.start < run.start < other.end + _abreast(other)
        ]
        near = obstacles.between(start - 0.01, end + 0.05)
        for other in (other for other in beside if other not in lapped):
            for low, high, level in other.levels:
                ends = [[(low, y, level), (high, y, level)] for y in other.lanes]
                near = near.with_bar(np.array(ends), other.diameter).between(start - 0.01, end + 0.05)
        least = max((other.drop for other in kin if other.layer < run.layer), default=0.0)
        face = -1 if run.on_top else run.design.index
        wanted = [lanes.get((y, face), lanes.get(y, y)) for y in run.lanes]
        tried = [(9.0 + len(run.lanes), replace(run, z=run.z + run.inward * least, drop=least, blocked=True))]
        for option in islice(_threadings(run, least, wanted, lapped, near, grid), _MOST_LEVELS):
            tried.append(option)
            if not option[1].blocked:
                break
        placed.append(min(tried, key=lambda option: option[0])[1])
        for y, taken in zip(run.lanes, placed[-1].lanes, strict=True):
            lanes = {y: taken, (y, face): taken} | lanes
    return placed


def clear_hooks(bars: list[tuple[Run, LongBar]], grid: Grid, obstacles: Obstacles) -> list[tuple[Run, LongBar]]:
    """A hook is turned about its bar or, failing that, brought in or shortened. Bottom bars choose first."""
    first = _clear_each(bars, grid, obstacles)
    # The bars of a layer are then cut alike, as the shortest.
    keys, alike = [(run, bar.start, bar.end, bar.tails) for run, bar in bars], dict[object, LongBar]()
    for key, (_, bar) in zip(keys, first, strict=True):
        other = alike.get(key, bar)
        ends = max(bar.start, other.start), min(bar.end, other.end)
        alike[key] = replace(bar, start=ends[0], end=ends[1], tails=min(bar.tails, other.tails))
    even = [
        (run, replace(bar, start=alike[key].start, end=alike[key].end, tails=alike[key].tails))
        for key, (run, bar) in zip(keys, bars, strict=True)
    ]
    if all(replace(a, roll=0.0) == b for (_, a), (_, b) in zip(first, even, strict=True)) or any(
        run.blocked for run, _ in first
    ):
        return first
    second = _clear_each(even, grid, obstacles)
    return first if any(run.blocked for run, _ in second) else second


def _clear_each(bars: list[tuple[Run, LongBar]], grid: Grid, obstacles: Obstacles) -> list[tuple[Run, LongBar]]:
    hooked = [index for index, (_, bar) in enumerate(bars) if any(bar.tails)]
    if not hooked:
        return bars
    straights = [_straight(bar, grid) for _, bar in bars]
    owners, found = np.repeat(np.arange(len(bars)), 3), list(bars)
    sizes = np.array([bar.diameter / 2 for _, bar in bars])
    own = Obstacles(segments(np.array(straights)).reshape(-1, 2, 3), sizes[owners], np.full(len(owners), Sort.FIRM))
    for index in sorted(hooked, key=lambda index: (bars[index][0].layer, bars[index][1].on_top)):
        run, bar = bars[index]
        others = obstacles + own.only(owners != index)
        options = _with_shorter_tails(bar)[: 1 if run.blocked else None]
        cleared = next(filter(None, (_cleared(run, each, grid, others) for each in options)), None)
        found[index] = run, bar = (run, cleared) if cleared else (replace(run, blocked=True), bar)
        for side in (side for side in (0, 1) if bar.tails[side]):
            obstacles = obstacles.with_bar(_hook(bar, side, bar.roll, grid), bar.diameter)
        own.segments[owners == index] = segments(_straight(bar, grid))
    return found


def _shares_face(first: Run, second: Run) -> bool:
    if Role.SKIN in (first.role, second.role) or first.on_top != second.on_top:
        return False
    return first.on_top or first.design.span.height == second.design.span.height


def _abreast(run: Run) -> Metres:
    """Two ends that come closer may touch, once they are rounded."""
    return run.diameter + 0.021


def _threadings(
    run: Run, least: Metres, wanted: list[Metres], lapped: list[Run], near: Obstacles, grid: Grid
) -> Iterator[tuple[float, Run]]:
    """At each level that no mesh bars, with the number of bars that would be cut there."""
    heights, reach = near.segments[..., 2], near.radii + run.diameter / 2 - _SLACK
    past = np.r_[(run.inward * (heights - run.z)).max(axis=1) + reach + _SLACK, least + np.arange(0, 0.1, 0.01)]
    drops = np.unique(np.ceil(past / MM - 1e-3) * MM)
    drops = drops[(drops >= least - 1e-6) & (drops <= least + _DEEPEST_DROP * run.design.span.height)]
    for drop in drops.round(4).tolist():
        at = replace(run, z=round(run.z + run.inward * drop, 5), drop=drop)
        for other in (o for o in lapped if abs(o.z - at.z) < (o.diameter + run.diameter) / 2 - MM):
            offset = (other.diameter + run.diameter) / 2 + run.inward * (other.z - at.z)
            at = replace(at, crank=(other.end - run.start + 0.03, offset))
        blocks = np.concatenate([_blocks(near.between(a - 0.01, b + 0.05), z, run.diameter) for a, b, z in at.levels])
        if not ((blocks[:, 0] < run.lanes[0]) & (blocks[:, 1] > run.lanes[-1])).any():
            cut, lanes = _free_lanes(at, wanted, blocks, grid)
            aside = lanes[0] - run.lanes[0], run.lanes[-1] - lanes[-1]
            yield cut + 10 * drop * bool(cut), replace(at, lanes=lanes, aside=aside, blocked=bool(cut))


def _blocks(near: Obstacles, z: Metres, diameter: Metres) -> Array:
    """The stretches of y in which a bar at this level would meet an obstacle."""
    reach, heights = near.radii + diameter / 2 - _SLACK, near.segments[..., 2] - z
    met = (heights.max(axis=1) > -reach) & (heights.min(axis=1) < reach)
    heights, reach, y = heights[met], reach[met, None], near.segments[met, :, 1]
    rise = heights[:, 1:] - heights[:, :1]
    # Along the part of each that is within reach, the chords that the level cuts in a ball round it.
    ends = np.where(np.abs(rise) > 1e-6, (reach * (-1, 1) - heights[:, :1]) / np.where(rise, rise, 1), (0, 1))
    along = np.linspace(ends[:, 0].clip(0, 1), ends[:, 1].clip(0, 1), 7).T
    half = np.sqrt((reach**2 - (heights[:, :1] + along * rise) ** 2).clip(min=0)) * 1.04
    middle, endless = y[:, :1] + along * (y[:, 1:] - y[:, :1]), near.sorts[met] == Sort.MESH
    return np.c_[(middle - half).min(axis=1) - 9 * endless, (middle + half).max(axis=1) + 9 * endless]


def _free_lanes(run: Run, wanted: list[Metres], blocks: Array, grid: Grid) -> tuple[int, tuple[Metres, ...]]:
    """As near those wanted as the bars' clear spacing allows."""

    def cuts(y: Array) -> Array:
        met = (y[:, None] > blocks[:, 0]) & (y[:, None] < blocks[:, 1])
        return np.asarray(met.any(axis=1) + met.sum(axis=1) // 4)

    pitch = min([run.diameter + grid.code.clear_spacing(run.diameter)[0], *np.diff(run.lanes)]) - 1e-4
    if not cuts(np.array(wanted)).any() and np.diff(wanted).min(initial=9) >= pitch:
        return 0, tuple(wanted)
    spare = 0.0 if run.role is Role.SKIN else min(grid.edge(run.diameter) - grid.margin - run.diameter / 2, 2 * MM)
    y = np.arange(run.lanes[0] - spare, run.lanes[-1] + spare + 1e-6, MM)
    met, step, costs = cuts(y), math.ceil(pitch / MM), list[Array]()
    for lane in wanted:
        before = np.r_[np.full(step, np.inf), np.minimum.accumulate(costs[-1])][: len(y)] if costs else 0.0
        costs.append(np.where(np.abs(y - lane) < _FURTHEST_ASIDE, (y - lane) ** 2 + met + before, np.inf).round(12))
    if not np.isfinite(costs[-1].min()):
        return len(blocks), run.lanes
    lanes, limit = [], len(y)
    for cost in reversed(costs):
        index = int(cost[:limit].argmin())
        lanes.append(round(float(y[index]), 4))
        limit = index - step + 1
    return int(costs[-1].min()), tuple(reversed(lanes))


def _straight(bar: LongBar, grid: Grid) -> Array:
    radius, (length, offset) = grid.code.bend_radius(bar.diameter), bar.crank
    start, end = bar.start + radius * bool(bar.tails[0]), bar.end - radius * bool(bar.tails[1])
    x = np.array([start, start + length, start + length + CRANK_SLOPE * offset + MM, end]).clip(max=end)
    return np.c_[x, np.full(4, bar.y), bar.level(x)]


def _hook(bar: LongBar, side: int, roll: float, grid: Grid) -> Array:
    points = _QUARTER * grid.code.bend_radius(bar.diameter) - (bar.diameter / 2, 0)
    points[-1, 1] += bar.tails[side]
    axes = np.array([((-1, 1)[side], 0, 0), bar.hook_way(roll)])
    return np.asarray(points @ axes + ((bar.start, bar.end)[side], bar.y, bar.z))


def _with_shorter_tails(bar: LongBar) -> list[LongBar]:
    options = (tuple(round(max(tail - cut, min(tail, 3 * bar.diameter)), 2) for tail in bar.tails) for cut in _CUTS)
    return [replace(bar, tails=(first, last)) for first, last in dict.fromkeys(options)]


def _cleared(run: Run, bar: LongBar, grid: Grid, obstacles: Obstacles) -> LongBar | None:
    span, radius = run.design.span, grid.code.bend_radius(bar.diameter)
    room, best = span.width / 2 - grid.margin - bar.diameter / 2, (math.inf, bar)
    reach = bar.diameter, radius + _PULLS[-1] + bar.diameter
    ends = {
        side: obstacles.only(~np.isin(obstacles.sorts, (Sort.MESH, Sort.FLIGHT))).between(
            x - reach[side], x + reach[1 - side]
        )
        for side, x in enumerate((bar.start, bar.end))
        if bar.tails[side]
    }
    for roll in _ROLLS:
        aside = bar.y + (radius + max(bar.tails)) * math.sin(math.radians(roll)) - span.offset
        if abs(roll) * _ROLL_COST >= best[0]:
            break
        if roll and (abs(aside) > room or (bar.crank[1] and abs(roll) > 15)):
            continue
        pulls, cost = [0.0, 0.0], abs(roll) * _ROLL_COST
        for side in (side for side in ends if cost < best[0]):
            pulls[side] = _pull(_hook(bar, side, roll, grid), side, bar.diameter, ends[side], best[0] - cost)
            cost += pulls[side]
        if cost < best[0]:
            best = cost, replace(bar, start=round(bar.start + pulls[0], 5), end=round(bar.end - pulls[1], 5), roll=roll)
    return best[1] if best[0] < math.inf else None


def _pull(hook: Array, side: int, diameter: Metres, near: Obstacles, most: Metres) -> Metres:
    """How far in a hook must come to be clear, if that is under `most`."""
    way, reach = np.array([(1.0, -1.0)[side], 0, 0]), near.radii + diameter / 2 - _SLACK
    low, high = hook.min(axis=0), hook.max(axis=0)
    lines, is_tie = near.segments, near.sorts == Sort.TIE
    met = (lines.max(axis=1) + reach[:, None] > low) & (lines.min(axis=1) - reach[:, None] < high)
    met = met[:, 1] & (met[:, 2] | is_tie)
    firm, tie, own = met & ~is_tie, met & is_tie, segments(hook)
    for pulls in (pulls[pulls < most] for pulls in (_PULLS[:4], _PULLS[4:]) if pulls[0] < most):
        moved = own + pulls[:, None, None, None] * way
        clear = np.ones(len(pulls), dtype=bool)
        if tie.any():
            clear = (gaps(moved[:, -1:] * (1, 1, 0), lines[tie] * (1, 1, 0)) >= reach[tie]).all(axis=1)
        if firm.any() and clear.any():
            # The tail alone rules most out.
            clear[clear] = (gaps(moved[clear, -1:], lines[firm]) >= reach[firm]).all(axis=1)
            clear[clear] = (gaps(moved[clear, :-1, None], lines[firm]) >= reach[firm]).all(axis=(1, 2))
        if clear.any():
            return round_up(float(pulls[clear.argmax()]), MM)
    return math.inf
