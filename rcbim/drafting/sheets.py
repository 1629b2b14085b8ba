"""The set of sheets: panels packed by kind, each sheet with its nomenclature and title block."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import product

import numpy as np

from rcbim.codes import Code
from rcbim.drafting.beam import beam_panels
from rcbim.drafting.canvas import Canvas, in_rows, paragraph
from rcbim.drafting.column import column_panel
from rcbim.drafting.foundation import foundation_panel
from rcbim.drafting.key_plan import key_plan, levels_of
from rcbim.drafting.nomenclature import WIDTH, nomenclature, table_height
from rcbim.drafting.pad import pad_panel
from rcbim.drafting.page import Page
from rcbim.drafting.panels import Panel, Subject, group_identical
from rcbim.drafting.slab import slab_panels
from rcbim.drafting.stair import stair_panel
from rcbim.drafting.wall import wall_panel
from rcbim.drafting.wording import Words
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.foundations import Cap, Strip
from rcbim.model.members import BeamLine, Pad
from rcbim.model.outcomes import Cage, Reinforcement
from rcbim.model.plates import Floor, GroundSlab, Wall
from rcbim.model.schedule import MarkTotal, totals_by_mark
from rcbim.model.stairs import StairSpan
from rcbim.model.units import mm

_PADDING = 3.0
_MOST_COLUMNS = 3


@dataclass(frozen=True)
class _Sheet:
    topic: str
    drawing: Canvas
    scales: tuple[int, ...]
    storey: str
    cages: Sequence[Cage] = ()
    totals: Sequence[MarkTotal] = ()
    volume: float = 0.0


@dataclass(frozen=True, eq=False)
class _Stationery:
    words: Words
    smallest: str

    @cached_property
    def formats(self) -> list[tuple[float, float]]:
        formats = self.words.sheet["formats"]
        return [(width, height) for width, height in formats.values() if width >= formats[self.smallest][0]]

    def room(self, paper: tuple[float, float], columns: int = 1) -> tuple[float, float]:
        border, side = 2 * self.words.sheet["margin"] + 2 * _PADDING, max(columns * WIDTH, self.words.title_size[0])
        return paper[0] - border - side, paper[1] - border

    def fit(self, sheet: _Sheet) -> tuple[tuple[float, float], int]:
        """The smallest format that holds it, or past the largest a roll; and the columns of its nomenclature."""
        for paper, columns in product(self.formats, range(1, _MOST_COLUMNS + 1)):
            height = table_height(-(-len(sheet.totals) // columns)) + self.words.title_size[1] - 2 * _PADDING
            lacks = np.subtract((sheet.drawing.size[0], max(sheet.drawing.size[1], height)), self.room(paper, columns))
            if (lacks <= 0).all():
                return paper, columns
        width, height = np.ceil(paper + lacks.clip(min=0)).tolist()
        return (width, height), columns


def draw_sheets(
    building: Building, reinforcement: Reinforcement, code: Code, project: str, date: datetime, method: str
) -> list[Page]:
    """Their names hold no text of the model."""
    settings = code.settings
    stationery, levels = (
        _Stationery(Words(settings.language, settings.project), settings.paper),
        levels_of(reinforcement.verdicts),
    )
    words, members = (
        stationery.words,
        _pack(_panels(building, reinforcement, stationery), reinforcement.failed, stationery),
    )
    numbers: dict[str, list[int]] = {}
    for number, sheet in enumerate(members, len(levels) + 1):
        for label in dict.fromkeys(cage.label for cage in sheet.cages):
            numbers.setdefault(label, []).append(number)
    plans = [
        key_plan(level, building, numbers, words, list(map(stationery.room, stationery.formats))) for level in levels
    ]
    sheets = [_Sheet("plan", plan.canvas, (plan.scale,), plan.storey) for plan in plans] + members
    given = {"PROJECT": project, "DATE": date.strftime(words["date"])}
    if building.has_own_loads:
        given["LOADS"] = words["own_loads"]
    if building.has_wind:
        given["NOTICE"] = words["notice_with_wind"]
    return _pages(sheets, reinforcement.cages, code, stationery, given | settings.project.title_block, method)


def draw_member(
    building: Building, reinforcement: Reinforcement, code: Code, source: str, date: datetime
) -> list[Page]:
    """The sheets of a calculation, whose loads are those of its own file."""
    words = Words(code.settings.language)
    stationery = _Stationery(words, code.settings.paper)
    sheets = _pack(_panels(building, reinforcement, stationery), reinforcement.failed, stationery)
    given = dict.fromkeys(("LOADS", "ASSUMPTIONS"), words.say("as_calculated", file=source))
    given |= {"PROJECT": source, "DATE": date.strftime(words["date"]), "SOIL": "-"}
    return _pages(sheets, reinforcement.cages, code, stationery, given, "takedown")


def _pages(
    sheets: list[_Sheet], cages: Sequence[Cage], code: Code, stationery: _Stationery, given: dict[str, str], method: str
) -> list[Page]:
    words, pages, margin = stationery.words, [], stationery.words.sheet["margin"]
    for number, sheet in enumerate(sheets, 1):
        ((width, height), columns), content = stationery.fit(sheet), Canvas()
        content.place(sheet.drawing, margin + _PADDING, height - margin - _PADDING)
        if sheet.totals:
            content.add(
                nomenclature(sheet.totals, sheet.volume, words, columns), width - margin - WIDTH, height - margin
            )
        else:
            content.place(paragraph(words["legend"]), width - margin - WIDTH + _PADDING, height - margin - _PADDING)
        fields = _fields(sheet, sheet.cages or cages, code, words, method) | given
        fields["SHEET"] = f"{number} / {len(sheets)}"
        topic = re.sub(r"[^\w-]", "-", words["file"][sheet.topic])
        pages.append(
            Page(
                f"{number:0{max(3, len(str(len(sheets))))}}_{topic}",
                content,
                (width, height),
                sheet.scales[0],
                fields,
                words,
            )
        )
    return pages


def _panels(building: Building, reinforcement: Reinforcement, stationery: _Stationery) -> Iterator[Panel]:
    verdicts = {verdict.element: verdict for verdict in reinforcement.verdicts}
    # A4 holds what happens to fit it: no member is cut up or shrunk for it.
    room, *larger = (stationery.room(paper) for paper in stationery.formats if paper[0] > 400)
    for cages in group_identical([cage.as_drawn for cage in reinforcement.cages]):
        subject, member = (
            Subject(cages, verdicts, stationery.words, building.datum, room, tuple(larger[:2])),
            cages[0].member,
        )
        if isinstance(member, BeamLine):
            yield from beam_panels(subject, member)
        elif isinstance(member, Pad):
            yield pad_panel(subject, member)
        elif isinstance(member, Strip | Cap):
            yield foundation_panel(subject, member)
        elif isinstance(member, Wall):
            yield wall_panel(subject, member)
        elif isinstance(member, StairSpan):
            yield stair_panel(subject, member)
        elif isinstance(member, Floor | GroundSlab):
            yield from slab_panels(subject, member)
        else:
            yield column_panel(subject, member)


def _pack(panels: Iterator[Panel], failed: frozenset[Element], stationery: _Stationery) -> list[_Sheet]:
    """A panel joins one of the last sheets of its kind, scale and concrete, if that needs no larger paper."""

    def sheet(packed: list[Panel], width: float) -> _Sheet:
        cages = [cage for panel in packed for cage in panel.subject.cages]
        totals = totals_by_mark((bar_set for panel in packed for bar_set in panel.bar_sets), failed)
        scales = tuple(dict.fromkeys(scale for panel in packed for scale in panel.scales))
        drawing, storeys = in_rows((panel.canvas for panel in packed), width, 6), dict.fromkeys(c.storey for c in cages)
        return _Sheet(cages[0].kind, drawing, scales, ", ".join(storeys), cages, totals, sum(p.volume for p in packed))

    sheets: list[tuple[list[Panel], _Sheet]] = []
    open_sheets: dict[tuple[Kind, int, float], list[int]] = defaultdict(list)
    for panel in panels:
        own = open_sheets[panel.subject.cage.kind, panel.scales[0], panel.subject.cage.fck]
        for index in own[-3:]:
            packed, paper = [*sheets[index][0], panel], stationery.fit(sheets[index][1])[0]
            if stationery.fit(fuller := sheet(packed, stationery.room(paper)[0]))[0] == paper:
                sheets[index] = packed, fuller
                break
        else:
            own.append(len(sheets))
            sheets.append(([panel], sheet([panel], 0.0)))
    return [made for _, made in sheets]


def _fields(sheet: _Sheet, cages: Sequence[Cage], code: Code, words: Words, method: str) -> dict[str, str]:
    settings, number = code.settings, words.number
    labels = " ".join(dict.fromkeys(cage.label for cage in sheet.cages))
    loads = {
        "finishes": settings.finishes_kPa,
        "floors": settings.floor_imposed_kPa,
        "roofs": settings.roof_imposed_kPa,
        "weight": settings.concrete_kN_m3,
    }
    assumptions = {
        "cracking": words["cracking"][settings.cracking] + (f" ({settings.exposure})" if settings.exposure else ""),
        "joint": words["joint"][str(settings.construction_joint).lower()],
        "lf": words["lf"]["takedown" if method == "takedown" else "frame"],
        "days": number(settings.loading_age_days),
    }
    return {
        "STOREY": sheet.storey or "-",
        "SUBJECT": f"{words['subject'][sheet.topic]} {labels}".strip(),
        "CODE": code.title,
        "CONCRETE": code.concrete_grade(sorted({cage.fck for cage in cages} or {code.fck})),
        "STEEL": f"HA {code.steel_grade}",
        "COVER": "/".join(
            number(cover / 10) for cover in sorted({mm(cage.cover) for cage in cages} or {mm(code.cover)})
        )
        + " cm",
        "SOIL": number(settings.soil_sls_MPa, 2),
        "LOADS": words.say("loads", **{name: number(value) for name, value in loads.items()}),
        "ASSUMPTIONS": words.say("assumptions", **assumptions),
        "NOTICE": words["notice"],
        "SCALES": ", ".join(f"1:{scale}" for scale in sheet.scales),
        "REVISION": "A",
    }
