import csv
import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from rcbim.cli import main
from sample_models.builder import Builder
from tests.frames import frame


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def test_a_run_writes_outputs_that_agree_and_exits_0(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = invoke("run", frame(slab=0).write(tmp_path / "bâtiment A.ifc"))
    folder = tmp_path / "bâtiment A-rcbim"
    assert done.exit_code == 0
    assert {path.name for path in folder.iterdir()} == {
        "bâtiment A.rebar.ifc",
        "drawings",
        "report.html",
        "results.json",
        "schedule.abs",
        "schedule.csv",
        "schedule.xlsx",
    }
    with (folder / "schedule.csv").open(encoding="utf-8") as file:
        assert sum(float(row["mass_kg"]) for row in csv.DictReader(file)) == pytest.approx(
            results(folder)["steel_kg"], abs=0.1
        )
    assert "Taking the loads down" in done.stderr
    assert all(words in done.stdout for words in ("designed", "Steel:", "Defaults relied on", "results.json"))


def test_a_pad_that_fails_makes_the_run_exit_1(tmp_path):
    done = invoke(
        "run", frame(pad=0.45).write(tmp_path / "m.ifc"), "-o", tmp_path / "out", "--only", "csv", "--code", "bael91"
    )
    assert done.exit_code == 1
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"results.json", "schedule.csv"}
    assert results(tmp_path / "out")["code"] == "bael91"


def test_one_storey_still_carries_those_above(tmp_path):
    path = frame(storeys=2).write(tmp_path / "m.ifc")
    invoke("run", path, "-o", tmp_path, "--storey", "Storey 1", "--only", "json")
    found = results(tmp_path)["elements"]
    assert {row["storey"] for row in found} == {"Storey 1"}
    assert found[0]["N_Q_kN"] == pytest.approx(5 * 3.5, rel=1e-3)
    assert "'Storey 2'" in invoke("run", path, "-o", tmp_path, "--storey", "Attic").stderr


def steel_only():
    model = Builder()
    model.column("x", (0, 0), (0.2, 0.2), 0, 3, "S275")
    return model.model.to_string().encode()


WHOLE = frame().model.to_string().encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no such file"),
        (b"", "empty"),
        (b"%PDF-1.7\n\xff\xfe", "not an IFC file"),
        (b"PK\x03\x04", "zip"),
        (WHOLE[: len(WHOLE) // 2], "cut short"),
        (WHOLE.replace(b"'IFC4'", b"'IFC2X_FINAL'"), "IFC2X_FINAL"),
        (WHOLE[: len(WHOLE) // 2] + WHOLE[len(WHOLE) // 2 + 1500 :], "damaged"),
        (steel_only(), "no reinforced concrete"),
    ],
    ids=["missing", "empty", "pdf", "zip", "truncated", "schema", "damaged", "steel"],
)
def test_a_file_that_cannot_be_used_exits_2_with_its_cause(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "m.ifc").write_bytes(content)
    done = invoke("run", tmp_path / "m.ifc", "-o", tmp_path / "out")
    assert done.exit_code == 2
    assert "m.ifc" in done.stderr
    assert cause in done.stderr.splitlines()[-1]
    assert not (tmp_path / "out").exists()


def test_an_output_folder_that_is_a_file_exits_2(tmp_path):
    path = frame().write(tmp_path / "m.ifc")
    done = invoke("run", path, "-o", path)
    assert (done.exit_code, path.read_bytes()) == (2, WHOLE)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_raw_accents_read_as_escaped_ones_do(tmp_path, encoding):
    text = WHOLE.decode().replace("\\X2\\00E9\\X0\\", "é").replace("\n", "\r\n")
    assert "Béton" in text
    (tmp_path / "m.ifc").write_bytes(text.encode(encoding))
    found = json.loads(invoke("inspect", tmp_path / "m.ifc", "--json").stdout)["elements"]
    assert {row["material_evidence"] for row in found} == {"material 'Béton armé'"}


def test_inspect_says_what_was_taken_for_what_and_why(tmp_path):
    model = Builder()
    model.column("[bold]x", (0, 0), (0.2, 0.3), 0, 3, "C24")
    done = CliRunner(env={"COLUMNS": "200"}).invoke(main, ["inspect", str(model.write(tmp_path / "m.ifc"))])
    assert done.exit_code == 0
    assert all(words in done.stdout for words in ("[bold]x", "column, timber", "upright prism", "material 'C24'"))


def test_two_runs_give_the_same_bytes(tmp_path):
    """Whatever the hash seed, the locale, and the number of processes."""
    path = frame(xs=(0, 5, 9), schema="IFC2X3").write(tmp_path / "m.ifc")
    outputs = []
    for seed in ("1", "2"):
        environment = os.environ | {"SOURCE_DATE_EPOCH": "1700000000", "PYTHONHASHSEED": seed}
        environment |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"} if seed == "1" else {}
        subprocess.run(
            [sys.executable, "-m", "rcbim", "run", path, "-o", tmp_path / seed, "--jobs", seed, "--pdf"],
            env=environment,
            check=False,
        )
        outputs.append({file.name: file.read_bytes() for file in (tmp_path / seed).rglob("*.*")})
    assert len(outputs[0]) > 5
    assert outputs[0] == outputs[1]
