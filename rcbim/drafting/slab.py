"""A floor: a plan of its bottom bars, and one of its top bars."""

import numpy as np

from rcbim.drafting.canvas import paragraph, wrap
from rcbim.drafting.panels import Panel, Subject
from rcbim.drafting.runs import draw_runs
from rcbim.drafting.views import View
from rcbim.model.bars import BarSet, Role
from rcbim.model.geometry import union
from rcbim.model.plates import Floor, GroundSlab

_LARGEST = (660.0, 500.0)
"""What an A1 sheet has room for."""


def slab_panels(subject: Subject, floor: Floor | GroundSlab) -> list[Panel]:
    cage, words = subject.cage, subject.words
    thicknesses = floor.thicknesses if isinstance(floor, Floor) else (floor.thickness,)
    plan = union(cage.axes.plan_inward(element.solid.footprint) for element in cage.elements)
    low, high = np.reshape(plan.bounds, (2, 2))
    scale = next((each for each in (50, 100) if ((high - low) * 1000 / each <= _LARGEST).all()), 200)

    def face_of(bar_set: BarSet) -> str:
        if isinstance(floor, GroundSlab):
            return "mesh"
        return "top" if bar_set.role in (Role.CHAPEAU, Role.DISTRIBUTION) else "bottom"

    panels = []
    for face in dict.fromkeys(map(face_of, cage.bar_sets)):
        view, own = View(0, 1, scale), [bar_set for bar_set in cage.bar_sets if face_of(bar_set) == face]
        if isinstance(floor, Floor):
            view.outline("context", floor.supports.boundary - plan.boundary.buffer(0.002))
        view.outline("concrete", plan)
        view.dimension(low, (high[0], low[1]), -8)
        view.dimension(low, (low[0], high[1]), -5, upright=True)
        draw_runs(view, own, words)
        size = "e = " + "/".join(dict.fromkeys(map(words.cm, thicknesses)))
        canvas = subject.heading(size, max(view.canvas.size[0], 120), f"- {words['face'][face]}")
        canvas.append(view.caption(f"{words.say('plan', scale=scale)}   ({subject.level(0)})"), 2, left=0)
        outer = min(own, key=lambda bar_set: bar_set.placements[0].origin[2] * (-1 if face == "top" else 1))
        hint = words.say(f"{face}_hint", way=words["way"][abs(outer.placements[0].x[1]) > 0.5])
        canvas.append(paragraph(wrap(hint, max(view.canvas.size[0], 120))), 2, left=0)
        bar_sets = tuple(s for each in subject.cages for s in each.bar_sets if face_of(s) == face)
        panels.append(Panel(subject, canvas, (scale,), bar_sets, subject.volume * (face != "top")))
    return panels
