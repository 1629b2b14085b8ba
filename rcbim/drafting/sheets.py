"""The set of sheets: panels packed by kind, each sheet with its nomenclature and title block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from rcbim.codes import Code
from rcbim.drafting.beam import beam_panels
from rcbim.drafting.canvas import SHEET, Canvas, in_rows, paragraph
from rcbim.drafting.column import column_panel
from rcbim.drafting.dxf import TITLE_HEIGHT, to_dxf
from rcbim.drafting.foundation import foundation_panel
from rcbim.drafting.key_plan import key_plan, levels_of
from rcbim.drafting.nomenclature import WIDTH, nomenclature
from rcbim.drafting.pad import pad_panel
from rcbim.drafting.panels import Panel, Subject, fits, group_identical
from rcbim.drafting.slab import slab_panels
from rcbim.drafting.stair import stair_panel
from rcbim.drafting.wall import wall_panel
from rcbim.drafting.wording import Words
from rcbim.model.elements import Building, Element, Kind
from rcbim.model.foundations import Cap, Strip
from rcbim.model.members import BeamLine, Pad
from rcbim.model.outcomes import Cage, Reinforcement
from rcbim.model.plates import Floor, GroundSlab, Wall
from rcbim.model.schedule import totals_by_mark
from rcbim.model.stairs import StairSpan
from rcbim.model.units import mm

_PADDING = 3.0
_FORMATS: list[tuple[float, float]] = [tuple(size) for size in SHEET["formats"].values()]


@dataclass(frozen=True)
class _Sheet:
    topic: str
    drawing: Canvas
    side: Canvas
    """What stands over the title block."""
    scales: tuple[int, ...]
    storey: str
    cages: Sequence[Cage]

    @property
    def paper(self) -> tuple[float, float]:
        """The smallest format that holds it; past the largest, a roll."""
        border = 2 * SHEET["margin"] + 2 * _PADDING
        width = self.drawing.size[0] + WIDTH + border
        height = max(self.drawing.size[1], self.side.size[1] + TITLE_HEIGHT) + border
        return next((size for size in _FORMATS if size[0] >= width and size[1] >= height), (width, height))


def draw_sheets(
    building: Building, reinforcement: Reinforcement, code: Code, project: str, date: datetime
) -> dict[str, bytes]:
    """DXF files by name. The names hold no text of the model."""
    words = Words(code.settings.language)
    levels = levels_of(reinforcement.verdicts)
    members = list(_pack(_panels(building, reinforcement, words), reinforcement.failed, words))
    numbers: dict[str, list[int]] = {}
    for number, sheet in enumerate(members, len(levels) + 1):
        for label in dict.fromkeys(cage.label for cage in sheet.cages):
            numbers.setdefault(label, []).append(number)
    plans = [key_plan(level, building, numbers, words, [_room(size) for size in _FORMATS]) for level in levels]
    legend = Canvas()
    legend.place(paragraph(words["legend"]), _PADDING, -_PADDING)
    sheets = [_Sheet("plan", plan.canvas, legend, (plan.scale,), plan.storey, ()) for plan in plans] + members

    given = {"PROJECT": project, "DATE": date.strftime(words["date"])} | code.settings.project.title_block
    return _files(sheets, reinforcement.cages, code, given)


def draw_member(
    building: Building, reinforcement: Reinforcement, code: Code, source: str, date: datetime
) -> list[bytes]:
    """The sheets of a calculation, whose loads are those of its own file."""
    words = Words(code.settings.language)
    sheets = list(_pack(_panels(building, reinforcement, words), reinforcement.failed, words))
    given = dict.fromkeys(("LOADS", "ASSUMPTIONS"), words.say("as_calculated", file=source))
    given |= {"PROJECT": source, "DATE": date.strftime(words["date"]), "SOIL": "-"}
    return list(_files(sheets, reinforcement.cages, code, given).values())


def _files(sheets: list[_Sheet], cages: Sequence[Cage], code: Code, given: dict[str, str]) -> dict[str, bytes]:
    words, files = Words(code.settings.language), {}
    for number, sheet in enumerate(sheets, 1):
        (width, height), margin = sheet.paper, SHEET["margin"]
        content = Canvas()
        content.place(sheet.drawing, margin + _PADDING, height - margin - _PADDING)
        content.add(sheet.side, width - margin - WIDTH, height - margin)
        fields = _fields(sheet, sheet.cages or cages, code, words) | given | {"SHEET": f"{number} / {len(sheets)}"}
        name = f"{number:03}_{words['file'][sheet.topic]}.dxf"
        files[name] = to_dxf(content, (width, height), sheet.scales[0], fields, words)
    return files


def _room(paper: tuple[float, float]) -> tuple[float, float]:
    border = 2 * SHEET["margin"] + 2 * _PADDING
    return paper[0] - border - WIDTH, paper[1] - border


def _panels(building: Building, reinforcement: Reinforcement, words: Words) -> Iterator[Panel]:
    verdicts = {verdict.element: verdict for verdict in reinforcement.verdicts}
    for cages in group_identical(reinforcement.cages):
        subject, member = Subject(cages, verdicts, words, building.datum, _room(_FORMATS[0])), cages[0].member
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


def _pack(panels: Iterator[Panel], failed: frozenset[Element], words: Words) -> Iterator[_Sheet]:
    """A panel joins the last sheet of its kind, scale and concrete if there is room."""

    def sheet(packed: list[Panel]) -> _Sheet:
        cages = [cage for panel in packed for cage in panel.subject.cages]
        totals = totals_by_mark((bar_set for panel in packed for bar_set in panel.bar_sets), failed)
        scales = tuple(dict.fromkeys(scale for panel in packed for scale in panel.scales))
        drawing = in_rows((panel.canvas for panel in packed), _room(_FORMATS[0])[0], 6)
        table = nomenclature(totals, sum(panel.volume for panel in packed), words)
        return _Sheet(cages[0].kind, drawing, table, scales, ", ".join(dict.fromkeys(c.storey for c in cages)), cages)

    sheets: list[tuple[list[Panel], _Sheet]] = []
    last: dict[tuple[Kind, int, float], int] = {}
    for panel in panels:
        key = panel.subject.cage.kind, panel.scales[0], panel.subject.cage.fck
        if key in last:
            packed, before = sheets[last[key]]
            has_room = before.paper == _FORMATS[0] and fits(
                in_rows([before.drawing, panel.canvas], panel.subject.room[0], 6), panel.subject.room
            )
            if has_room and (fuller := sheet([*packed, panel])).paper == _FORMATS[0]:
                sheets[last[key]] = [*packed, panel], fuller
                continue
        last[key] = len(sheets)
        sheets.append(([panel], sheet([panel])))
    return (made for _, made in sheets)


def _fields(sheet: _Sheet, cages: Sequence[Cage], code: Code, words: Words) -> dict[str, str]:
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
