"""The cells of a CSV or xlsx file, however an office saved it."""

import csv
import io
import re
import zipfile
from pathlib import Path

from rcbim.model.errors import RcbimError
from rcbim.model.text import folded, read_text

Cell = str | float
Rows = list[list[Cell]]
_LARGEST = 200_000_000


def read_sheets(path: Path, sheet: str | None, encoding: str | None) -> dict[str, Rows]:
    """By name. A CSV file is one sheet for each separator that it might have."""
    if path.suffix.lower() in (".xls", ".ods"):
        raise RcbimError(f"{path}: save it as .xlsx or .csv")
    if path.is_file() and zipfile.is_zipfile(path):
        return _workbook(path, sheet)
    try:
        text = re.sub(r'\A"?sep=."?\n', "\n", read_text(path, encoding or "cp1252"))
        return {
            mark: [list(row) for row in csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)]
            for mark in ";\t,|"
        }
    except LookupError as error:
        raise RcbimError(f"{path}: {encoding!r} is not the name of an encoding") from error
    except csv.Error as error:
        raise RcbimError(f"{path}: is not a table: {error}") from error


def number_mark(cells: list[Cell], separator: str) -> str | None:
    """The decimal mark, if the cells settle it: 1,234 alone does not."""
    texts = [re.sub(r"[^\d.,]", "", cell) for cell in cells if isinstance(cell, str)]
    for text in texts:
        marks = re.findall(r"[.,]", text)
        if len(set(marks)) == 2:
            return str(marks[-1])
        if len(marks) == 1 and not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            return str(marks[0])
    commas = any("," in text for text in texts)
    return "." if not commas and (separator != ";" or not any("." in text for text in texts)) else None


def number(cell: Cell, mark: str) -> float | None:
    """None if it is not one. An empty cell is 0."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"[\s'’]", "", cell).replace("−", "-").replace("–", "-")
    text = re.sub(r"^\((.*)\)$|^(.+)-$", lambda found: f"-{found[1] or found[2]}", text)
    other = "," if mark == "." else "."
    if other in text and not re.fullmatch(rf"[-+]?\d{{1,3}}(\{other}\d{{3}})+(\{mark}\d*)?", text):
        return None
    text = text.replace(other, "").replace(mark, ".")
    if text in ("", "-"):
        return 0.0
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", text) else None


def _workbook(path: Path, sheet: str | None) -> dict[str, Rows]:
    import openpyxl

    def cell(value: object) -> Cell:
        return float(value) if isinstance(value, int | float) else "" if value is None else str(value)

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise RcbimError(f"{path}: unzips to over {_LARGEST // 10**6} MB, which no table of forces needs")
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
        pages = [page for page in book.worksheets if sheet is None or folded(page.title) == folded(sheet)]
        found = {page.title: [list(map(cell, row)) for row in page.iter_rows(values_only=True)] for page in pages}
    except (OSError, KeyError, ValueError, SyntaxError, zipfile.BadZipFile) as error:
        raise RcbimError(f"{path}: cannot be read as xlsx: {error}") from error
    if not found:
        raise RcbimError(f"{path}: has no sheet named {sheet!r}; it has {', '.join(book.sheetnames)}")
    return found
