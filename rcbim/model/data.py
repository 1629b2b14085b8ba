"""The TOML files of mappings/ and drawings/."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent.parent


@cache
def load_data(folder: str, name: str) -> dict[str, Any]:
    """A wheel holds the folder inside the package; a checkout holds it beside the package."""
    root = _PACKAGE if (_PACKAGE / folder).is_dir() else _PACKAGE.parent
    return tomllib.loads((root / folder / f"{name}.toml").read_text(encoding="utf-8"))
