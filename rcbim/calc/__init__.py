"""One member from a calc file, by the same design and detailing as a whole model."""

from pathlib import Path

from rcbim.calc.answer import Answer
from rcbim.calc.bars import Anchorage, LinkLayout
from rcbim.calc.beam import Beam
from rcbim.calc.bending import Bending
from rcbim.calc.cap import Cap
from rcbim.calc.column import Column
from rcbim.calc.footing import PadFooting, StripFooting
from rcbim.calc.inputs import Member, parse
from rcbim.calc.shear import Shear
from rcbim.calc.stair import Stair
from rcbim.calc.timber import Timber
from rcbim.calc.wall import Wall
from rcbim.model.errors import RcbimError
from rcbim.model.text import read_toml

KINDS: dict[str, type[Member]] = {
    "column": Column,
    "bending": Bending,
    "shear": Shear,
    "link-layout": LinkLayout,
    "continuous-beam": Beam,
    "anchorage": Anchorage,
    "pad-footing": PadFooting,
    "strip-footing": StripFooting,
    "pile-cap": Cap,
    "stair": Stair,
    "wall": Wall,
    "timber-member": Timber,
}


def calculate(path: Path) -> Answer:
    keys = read_toml(path)
    try:
        return parse(keys, KINDS).answer()
    except RcbimError as error:
        raise RcbimError(f"{path}: {str(error).removeprefix('setting ')}") from error
