"""Reading the text files that users type, however their editor saved them."""

import codecs
import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from rcbim.model.errors import RcbimError

_MARKS = (
    ("utf-32", (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    ("utf-16", (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u201c\u201d\u2018\u2019\u2212\u2013", "  \"\"''--")
UNDECODED = "\ufffd"
"""Stands for a byte of an encoding that the file does not name."""


def read_text(path: Path, legacy: str | None = None) -> str:
    """`legacy` is the encoding of a file that has no mark and is not UTF-8."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RcbimError(f"{path}: cannot be read: {(error.strerror or str(error)).lower()}") from error
    encoding = next((name for name, marks in _MARKS if data.startswith(marks)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    text = data.decode(encoding, errors="replace")
    if legacy and encoding == "utf-8" and UNDECODED in text:
        text = data.decode(legacy, errors="replace")
    return re.sub("\r\n?", "\n", text).translate(_INVISIBLE)


def read_toml(path: Path) -> dict[str, Any]:
    """Quotes, spaces and minus signs that a word processor changed are changed back."""
    text = read_text(path)
    try:
        found = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        try:
            found = tomllib.loads(text.translate(_TYPOGRAPHY))
        except tomllib.TOMLDecodeError as error:
            raise RcbimError(f"{path}: is not TOML: {error}{_hint(text, str(error))}") from error
    if UNDECODED in repr(found):
        line = next(i for i, row in enumerate(text.split("\n"), 1) if UNDECODED in row.partition("#")[0] + " ")
        raise RcbimError(f"{path}: line {line} has letters in an unknown encoding; save the file as UTF-8")
    return found


@cache
def folded(text: str) -> str:
    """In lower case, with single spaces and no Latin accents: the marks on kana and Cyrillic make other letters."""
    letters = (unicodedata.normalize("NFD", c)[0] if c < "ɐ" else c for c in unicodedata.normalize("NFKC", text))
    return " ".join("".join(letters).lower().split())


def spelt_as(value: Any, known: Iterable[str | None]) -> Any:
    """The known word that this one is, whatever its case."""
    return next((word for word in known if word and word.casefold() == str(value).strip().casefold()), value)


def nearest(name: str, known: Iterable[str]) -> str:
    """The name most like this one. Case counts least, and a unit that differs little."""

    def likeness(other: str) -> float:
        pairs = (name, other), (name.lower(), other.lower()), (name.lower().split("_")[0], other.lower().split("_")[0])
        return sum(
            weight * difflib.SequenceMatcher(None, *pair).ratio() for weight, pair in zip((1, 4, 2), pairs, strict=True)
        )

    return max(known, key=likeness)


def _hint(text: str, error: str) -> str:
    if not (place := re.search(r"line (\d+)", error)):
        return ""
    row = text.split("\n")[int(place[1]) - 1].strip()
    advice = {
        r"=\s*-?\d+,\d": "; write decimals with a point",
        r"=\s*(True|False|TRUE|FALSE)\b": "; write true and false in lower case",
        r"=\s*[A-Za-z]": "; put text in quotes",
    }
    return f": {row[:60]!r}" + next((hint for pattern, hint in advice.items() if re.search(pattern, row)), "")


def some(items: Sequence[object], most: int) -> str:
    """The first few, and a count of the rest."""
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most} more" if len(items) > most else "")
