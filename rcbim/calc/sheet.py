"""A calculation's member on a sheet. Only this loads the DXF library."""

from dataclasses import replace
from pathlib import Path

from rcbim.calc.answer import Answer
from rcbim.detailing.marks import PREFIXES, mark_bars
from rcbim.drafting import draw_member, to_dxf
from rcbim.model.checks import Status
from rcbim.model.errors import RcbimError
from rcbim.model.outcomes import Reinforcement, Verdict
from rcbim.reports.files import now, write_files


def write_sheets(answer: Answer, source: Path, target: Path, language: str) -> list[Path]:
    """A beam too long for one sheet goes on into NAME-2.dxf and so on."""
    if target.resolve() == source.resolve():
        raise RcbimError(f"{target}: is the calc file itself; give --dxf another name")
    mockup = None if isinstance(answer.mockup, str) else answer.mockup()
    if mockup is None or mockup.cage is None:
        raise RcbimError(f"{source}: cannot be drawn: {'no cage fits in it' if mockup else answer.mockup}")
    cage = replace(mockup.cage, label=f"{PREFIXES.get(mockup.cage.kind, '10')}1")
    status = Status.DESIGNED if answer.ok else Status.FAILED
    verdicts = tuple(
        Verdict(element, status, None, tuple(answer.checks), label=cage.label) for element in cage.elements
    )
    found = Reinforcement(verdicts, tuple(mark_bars([cage], Reinforcement(verdicts, ()).failed)))
    code = replace(mockup.code, settings=replace(mockup.code.settings, language=language))
    sheets = list(map(to_dxf, draw_member(mockup.building, found, code, source.name, now())))
    names = [target.name, *(f"{target.stem}-{i}{target.suffix}" for i in range(2, len(sheets) + 1))]
    return write_files(target.parent, dict(zip(names, sheets, strict=True)))
