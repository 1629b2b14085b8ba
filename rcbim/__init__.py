"""From an IFC model of a concrete building to its reinforcement."""

from importlib import import_module
from typing import TYPE_CHECKING

from rcbim.model import VERSION as __version__
from rcbim.model.errors import RcbimError
from rcbim.model.settings import Settings

if TYPE_CHECKING:
    from rcbim.pipeline import run
    from rcbim.project.file import read_project
    from rcbim.result import Result

__all__ = ["RcbimError", "Result", "Settings", "__version__", "read_project", "run"]

_ON_DEMAND = {"run": "rcbim.pipeline", "Result": "rcbim.result", "read_project": "rcbim.project.file"}


def __getattr__(name: str) -> object:
    # The IFC and DXF libraries take a second to load, which `rcbim --help` should not wait for.
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'rcbim' has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
