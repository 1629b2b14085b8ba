"""Writing outputs whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from rcbim.model.errors import RcbimError


def check_writable(folder: Path) -> None:
    """Creates nothing, so that it can be asked before the work is done."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise RcbimError(f"{folder}: cannot be written: {nearest} is a file, not a folder")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise RcbimError(f"{folder}: cannot be written: {(error.strerror or str(error)).lower()}") from error


def write_files(folder: Path, contents: dict[str, bytes], stale: Iterable[str] = ()) -> list[Path]:
    """Write all the files, by path within the folder, and remove the stale ones; or else change nothing."""
    check_writable(folder)
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not a TemporaryDirectory's own files: those would keep its private permissions on Windows.
        staging = folder / ".rcbim-writing"
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir()
        moves: list[tuple[Path, Path]] = []
        try:
            for i, content in enumerate(contents.values()):
                (staging / f"new-{i}").write_bytes(content)
            for i, name in enumerate([*contents, *(name for name in stale if name not in contents)]):
                target = folder / name
                if target.is_file():
                    moves.append((target, target.replace(staging / f"old-{i}")))
                if name in contents:
                    target.parent.mkdir(exist_ok=True)
                    moves.append((staging / f"new-{i}", (staging / f"new-{i}").replace(target)))
        except BaseException:
            # A sheet that is open in a CAD program cannot be replaced: put back what was.
            for source, moved in reversed(moves):
                moved.replace(source)
            shutil.rmtree(staging, ignore_errors=True)
            raise
        shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise RcbimError(f"{target}: cannot be written: {(error.strerror or str(error)).lower()}") from error
    return [folder / name for name in contents]


def now() -> datetime:
    """The time that outputs are stamped with."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch), UTC) if epoch else datetime.now().astimezone()
    except (ValueError, OverflowError, OSError) as error:
        raise RcbimError(f"SOURCE_DATE_EPOCH: {epoch!r} is not a time in whole seconds") from error
