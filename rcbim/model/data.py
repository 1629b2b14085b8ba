"""The TOML files of mappings/ and drawings/."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent.parent
MAPPINGS = ("classes", "materials", "properties", "forces")


def load_text(folder: str, name: str) -> str:
    """A wheel holds the folder inside the package; a checkout holds it beside the package."""
    root = _PACKAGE if (_PACKAGE / folder).is_dir() else _PACKAGE.parent
    return (root / folder / name).read_text(encoding="utf-8")


@cache
def load_data(folder: str, name: str) -> dict[str, Any]:
    return tomllib.loads(load_text(folder, f"{name}.toml"))


def mappings(extra: dict[str, Any]) -> dict[str, Any]:
    """All the rules of mappings/, with an office's own before each list."""
    own = {key: value for name in MAPPINGS for key, value in load_data("mappings", name).items()}
    return own | {key: rules + own[key] for key, rules in extra.items()}


def overlaid(own: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """Table by table, with the other's values where it has them."""
    return own | {
        key: overlaid(own[key], value) if isinstance(own.get(key), dict) else value for key, value in other.items()
    }
