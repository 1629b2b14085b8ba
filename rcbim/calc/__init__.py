"""One member from a calc file, by the same design and detailing as a whole model."""

from importlib import import_module
from pathlib import Path
from typing import Any

from rcbim.calc.answer import Answer
from rcbim.calc.inputs import Member
from rcbim.model.errors import RcbimError
from rcbim.model.keys import convert, with_grades
from rcbim.model.text import nearest, read_toml

KINDS = {
    "column": ("column", "Column"),
    "bending": ("bending", "Bending"),
    "shear": ("shear", "Shear"),
    "link-layout": ("bars", "LinkLayout"),
    "continuous-beam": ("beam", "Beam"),
    "anchorage": ("bars", "Anchorage"),
    "pad-footing": ("footing", "PadFooting"),
    "strip-footing": ("footing", "StripFooting"),
    "pile-cap": ("cap", "Cap"),
    "stair": ("stair", "Stair"),
    "wall": ("wall", "Wall"),
    "timber-member": ("timber", "Timber"),
}
"""The module and the class of each. Only the one asked for is loaded, for a quick start."""


def calculate(path: Path) -> Answer:
    keys = read_toml(path)
    try:
        return answer_to(keys)
    except RcbimError as error:
        raise RcbimError(f"{path}: {error}") from error


def answer_to(keys: dict[str, Any]) -> Answer:
    keys = {key: value.strip() if isinstance(value, str) else value for key, value in keys.items()}
    if "kind" not in keys:
        guess = nearest("kind", keys) if keys else ""
        hint = f" (the file has {guess})" if guess.lower().startswith("ki") else ""
        raise RcbimError(f"kind: it is missing{hint}; it is one of {', '.join(KINDS)}")
    if (kind := str(keys["kind"]).lower()) not in KINDS:
        raise RcbimError(f"kind: {kind!r} is unknown; did you mean {nearest(kind, KINDS)}?")
    keys = with_grades(keys, str(keys.get("code", "")).lower().startswith("ec") and "ductility" not in keys)
    return convert(keys | {"kind": kind}, keys_of(kind), f"a {kind}").answer()


def keys_of(kind: str) -> type[Member]:
    module, name = KINDS[kind]
    found: type[Member] = getattr(import_module(f"{__name__}.{module}"), name)
    return found
