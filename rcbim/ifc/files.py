"""Opening a model, with a clear error for each way in which that fails."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import ifcopenshell

from rcbim.model.errors import RcbimError

IfcFile: TypeAlias = ifcopenshell.file
Entity: TypeAlias = ifcopenshell.entity_instance

_SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3")
_STRING_OR_COMMENT = re.compile(r"'[^']*'|/\*.*?\*/", re.DOTALL)
_HARMLESS = re.compile(
    "STYLE|COLOUR|PRESENTATION|PROPERT|QUANTIT|OWNERHISTORY|CLASSIF|DOCUMENT|GROUP|BOUNDARY|RELCONNECTS"
)
"""Entities that exporters leave with broken references, and that no load or size comes from."""
_END = b"END-ISO-10303-21"


@dataclass(frozen=True, eq=False)
class Source:
    """A model, and its text: the bars are written into a fresh copy, never into the caller's."""

    name: str
    place: str
    """How errors name it."""
    text: str
    model: IfcFile


def load_model(model: str | os.PathLike[str] | IfcFile) -> Source:
    if not isinstance(model, str | os.PathLike):
        text = model.to_string()
        return Source("model", "the model", text, parse_model(text, "the model"))
    path = Path(model)
    try:
        content = path.read_bytes()
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else (error.strerror or str(error)).lower()
        raise RcbimError(f"{path}: cannot be read: {cause}") from error
    text = _step_text(path, content)
    parsed = parse_model(text, str(path))
    _refuse_if_damaged(path, text, parsed)
    return Source(path.stem, str(path), text, parsed)


def parse_model(text: str, path: str) -> IfcFile:
    declared = re.search(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", text)
    schema = declared[1].upper() if declared else "missing from the header"
    if schema.split("_")[0] not in _SCHEMAS:
        raise RcbimError(f"{path}: its schema is {schema}; rcbim reads {', '.join(_SCHEMAS)}")
    try:
        return ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, OSError, RuntimeError) as error:
        raise RcbimError(f"{path}: cannot be read as {schema}: {error}") from error


def _refuse_if_damaged(path: Path, text: str, model: IfcFile) -> None:
    """The parser skips what it cannot read, and a building with members missing would look whole."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    missing = set(map(int, re.findall(r"#(\d+)", bare))) - {entity.id() for entity in model}
    for statement in re.finditer(r"#(\d+)\s*=\s*(\w+)[^;]*", bare) if missing else ():
        absent = missing.intersection(map(int, re.findall(r"#(\d+)", statement[0])))
        if absent and not _HARMLESS.search(statement[2]):
            line = bare.count("\n", 0, statement.start()) + 1
            raise RcbimError(f"{path}: the file is damaged at line {line}: #{min(absent)} is missing or unreadable")


def _step_text(path: Path, content: bytes) -> str:
    if content.startswith(b"PK"):
        raise RcbimError(f"{path}: this is a zip archive; unzip it and give the .ifc file inside")
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", errors="replace").encode()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if not text.strip():
        raise RcbimError(f"{path}: the file is empty")
    if "ISO-10303-21" not in text[:4096]:
        raise RcbimError(f"{path}: not an IFC file: it does not start with ISO-10303-21")
    if _END not in content:
        raise RcbimError(f"{path}: the file is cut short at line {text.count(chr(10)) + 1}; export it again")
    return text if text.isascii() else "".join(c if c.isascii() else _escape(c) for c in text)


def _escape(character: str) -> str:
    """Editors and some exporters write raw accents, which STEP allows only as escapes."""
    code = ord(character)
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"
