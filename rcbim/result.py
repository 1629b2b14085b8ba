"""What `rcbim.run` returns, with a writer for each output."""

import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcbim.codes import make_code
from rcbim.drafting import draw_sheets
from rcbim.ifc.files import parse_model
from rcbim.ifc.write import add_cages, without_own_bars
from rcbim.model.checks import Status
from rcbim.model.elements import Building
from rcbim.model.errors import RcbimError
from rcbim.model.outcomes import Cage, Reinforcement, Verdict
from rcbim.model.settings import OUTPUTS, Settings
from rcbim.model.takedown import Takedown
from rcbim.reports.assumptions import defaults_relied_on, warnings_of
from rcbim.reports.files import now, write_files
from rcbim.reports.results import results_json
from rcbim.reports.schedule import schedule_csv

Progress = Callable[[str], None]
"""Called with the name of each stage as it starts."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    name: str
    settings: Settings
    _source: str
    _building: Building
    _takedown: Takedown
    _reinforcement: Reinforcement

    @property
    def members(self) -> tuple[Verdict, ...]:
        """One verdict for each element, in file order."""
        return self._reinforcement.verdicts

    @property
    def cages(self) -> tuple[Cage, ...]:
        return self._reinforcement.cages

    @property
    def steel_kg(self) -> float:
        return self._reinforcement.steel_kg

    @property
    def ok(self) -> bool:
        """Whether every concrete member is designed."""
        return all(member.status in (Status.DESIGNED, Status.IGNORED) for member in self.members)

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        model = self._building.analysis_model
        defaults = defaults_relied_on(
            self.settings, self._reinforcement, self._takedown, bool(model and model.has_loads)
        )
        warnings = warnings_of(self._building, self._takedown, self._reinforcement)
        return results_json(self._reinforcement, self._takedown, self.settings, defaults, warnings)

    def write_ifc(self, path: str | os.PathLike[str]) -> Path:
        return _write_one(path, self._ifc())

    def write_schedule(self, path: str | os.PathLike[str]) -> Path:
        return _write_one(path, self._schedule())

    def write_results(self, path: str | os.PathLike[str]) -> Path:
        return _write_one(path, _json(self.to_dict()))

    def write_drawings(self, folder: str | os.PathLike[str]) -> list[Path]:
        return write_files(Path(folder), self._sheets())

    def write(
        self, folder: str | os.PathLike[str], only: Iterable[str] = OUTPUTS, progress: Progress | None = None
    ) -> list[Path]:
        """results.json and the outputs named, all together or not at all."""
        folder, only, report = Path(folder), set(only), progress or (lambda stage: None)
        if unknown := only - set(OUTPUTS):
            raise RcbimError(f"output {min(unknown)!r} is not one of {', '.join(OUTPUTS)}")
        contents = {}
        sheets = earlier = _listed_sheets(folder / "results.json")
        if "ifc" in only:
            report("Writing the bars into the IFC")
            contents[f"{self.name}.rebar.ifc"] = self._ifc()
        if "dxf" in only:
            report("Drawing the sheets")
            drawn = self._sheets()
            contents |= {f"drawings/{name}": content for name, content in drawn.items()}
            sheets = list(drawn)
        if "csv" in only:
            contents["schedule.csv"] = self._schedule()
        contents["results.json"] = _json(self.to_dict() | {"sheets": sheets})
        return write_files(folder, contents, stale=[f"drawings/{name}" for name in earlier if name not in sheets])

    def _ifc(self) -> bytes:
        model = without_own_bars(parse_model(self._source, self.name))
        add_cages(
            model,
            self._building.axes,
            self._reinforcement,
            make_code(self.settings).steel_grade,
            self.settings.code,
            now(),
        )
        return str(model.to_string()).encode()

    def _schedule(self) -> bytes:
        return schedule_csv(self._reinforcement, make_code(self.settings).steel_grade).encode()

    def _sheets(self) -> dict[str, bytes]:
        project = self._building.name or self.name
        return draw_sheets(self._building, self._reinforcement, make_code(self.settings), project, now())


def _write_one(path: str | os.PathLike[str], content: bytes) -> Path:
    return write_files(Path(path).parent, {Path(path).name: content})[0]


def _json(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, ensure_ascii=False, indent=1) + "\n").encode()


def _listed_sheets(results: Path) -> list[str]:
    """The sheets of the run before: the only files that a run ever removes."""
    try:
        names = json.loads(results.read_text(encoding="utf-8"))["sheets"]
        return [name for name in names if name == Path(name).name and name.endswith(".dxf")]
    except (OSError, ValueError, LookupError, TypeError):
        return []
