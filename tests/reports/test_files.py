from pathlib import Path

import pytest

from rcbim import RcbimError
from rcbim.reports.files import write_files
from tests.frames import frame, portal, run


def listing(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_file_that_cannot_be_replaced_leaves_every_earlier_output_whole(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": b"old", "b": b"old", "c": b"old"})
    before, replace = listing(tmp_path), Path.replace

    def locked(path, target):
        if path.name == "c":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(RcbimError, match=r"c: cannot be written: permission denied"):
        write_files(tmp_path, {"a": b"new", "new": b"new", "c": b"new"}, stale=["b"])
    assert listing(tmp_path) == before


def test_a_rerun_removes_its_own_stale_sheets_and_no_other_file(tmp_path):
    run(frame()).write(tmp_path)
    (tmp_path / "drawings" / "099_poutres.dxf").write_text("the engineer's own")
    run(frame()).write(tmp_path, only=["csv"])
    files = run(portal()).write(tmp_path)
    assert {path.name for path in (tmp_path / "drawings").iterdir()} == {
        "099_poutres.dxf",
        *(path.name for path in files if path.suffix == ".dxf"),
    }
