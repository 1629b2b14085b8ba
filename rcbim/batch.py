"""Work in other processes. Each of several models has its own, so that none can stop the others."""

import gc
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from threading import Thread

from rcbim.model.errors import RcbimError

_SUFFIXES = (".ifc", ".ifczip")


@dataclass(frozen=True)
class Outcome:
    model: Path
    folder: Path
    exit_status: int
    summary: str


def find_models(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the models in it, less those that rcbim wrote."""
    found = []
    for path in paths:
        inside = sorted(each for each in path.iterdir() if _is_model(each)) if path.is_dir() else [path]
        if not inside:
            raise RcbimError(f"{path}: the folder holds no .ifc or .ifczip file")
        found += inside
    return list(dict.fromkeys(found))


def run_all(models: Sequence[Path], out: Path, options: Sequence[str], jobs: int) -> Iterator[Outcome]:
    """In the order given."""
    taken, folders = set[str](), []
    for model in models:
        names = (model.stem, *(f"{model.stem}-{number}" for number in range(2, len(models) + 2)))
        folders.append(out / next(name for name in names if name.casefold() not in taken))
        taken.add(folders[-1].name.casefold())
    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(lambda model, folder: _run(model, folder, options), models, folders)


@contextmanager
def second_process(wanted: bool) -> Iterator[Executor | None]:
    """It is spawned, as on Windows, and loads its libraries while the first reads the model."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(1, get_context("spawn")) if wanted else None
        if pool:
            pool.submit(_warm_up)
    except (OSError, NotImplementedError):
        pool = None
    with pool or nullcontext():
        yield pool


def _warm_up() -> None:
    from multiprocessing import parent_process

    def follow() -> None:
        """If the first process is killed, nothing else tells this one to stop."""
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=follow, daemon=True).start()
    gc.set_threshold(200_000, 50, 100)
    for name in ("rcbim.result", "ezdxf"):
        import_module(name)


def _is_model(path: Path) -> bool:
    name = path.name.lower()
    return (
        name.endswith(_SUFFIXES)
        and not name.endswith((".rebar.ifc", ".bars.ifc"))
        and not name.startswith(".")
        and path.is_file()
    )


def _run(model: Path, folder: Path, options: Sequence[str]) -> Outcome:
    command = [sys.executable, "-m", "rcbim", "run", "--jobs=1", f"--out={folder}", *options, "--", str(model)]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", env=environment, check=False
    )
    if done.returncode not in (0, 1) or "Wrote " not in done.stdout:
        cause = done.stderr.partition("Error: ")[2].strip() or f"{model}: it stopped with status {done.returncode}"
        return Outcome(model, folder, 2, cause)
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    counts = Counter(element["status"] for element in results["elements"])
    listed = ", ".join(f"{counts[status]} {status}" for status in ("designed", "failed", "unsupported", "ignored"))
    return Outcome(model, folder, done.returncode, f"{model}: {listed}; {results['steel_kg']:.0f} kg; in {folder}")
